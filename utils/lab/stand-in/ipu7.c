// SPDX-License-Identifier: GPL-2.0-only
/* The IPU7, as a device for intel-ipu7-isys to bind to. */

#include <linux/module.h>
#include <linux/of.h>

#include "ipu.h"

#include "ipu7/abi/ipu7_fw_isys_abi.h"
#include "ipu7/ipu7.h"
#include "ipu7/ipu7-boot.h"
#include "ipu7/ipu7-bus.h"
#include "ipu7/ipu7-dma.h"
#include "ipu7/ipu7-isys-csi2-regs.h"
#include "ipu7/ipu7-mmu.h"
#include "ipu7/ipu7-platform-regs.h"
#include "ipu7/ipu7-syscom.h"

#define PORT_REGISTER(port, offset) (IS_IO_CSI2_GPREGS_BASE + 0x1000 * (port) + (offset))

struct ipu7_stand_in {
	struct ipu ipu;
	struct ipu7_device device;
	struct ipu7_bus_device isys;
	struct ipu7_isys_pdata isys_data;

	struct ipu7_insys_send_queue_token commands[IPU_STREAMS];
	struct ipu7_insys_resp *response;
};

/* There is no firmware to load. */
DOES_NOTHING(ipu7_boot_release_boot_config, struct ipu7_bus_device *isys);
RETURNS_ZERO(ipu7_boot_start_fw, const struct ipu7_bus_device *isys);
RETURNS_ZERO(ipu7_boot_stop_fw, const struct ipu7_bus_device *isys);
RETURNS_ZERO(ipu7_mmu_hw_init, struct ipu7_mmu *mmu);
DOES_NOTHING(ipu7_mmu_hw_cleanup, struct ipu7_mmu *mmu);
DOES_NOTHING(ipu7_dma_sync_single, struct ipu7_bus_device *isys, dma_addr_t address, size_t size);
RETURNS_ZERO(ipu_buttress_get_isys_freq, struct ipu7_device *device, u32 *frequency);
RETURNS_ZERO(ipu_buttress_start_tsc_sync, struct ipu7_device *device);
DOES_NOTHING(ipu_buttress_wakeup_is_uc, const struct ipu7_device *device);

/* The queues' memory is the firmware's own, and here leads back to us. */
int ipu7_boot_init_boot_config(struct ipu7_bus_device *isys, struct syscom_queue_config *queues, int count,
			       u32 frequency, dma_addr_t configuration, u8 major)
{
	isys->syscom->queue_mem = container_of(isys, struct ipu7_stand_in, isys);
	return 0;
}
EXPORT_SYMBOL_GPL(ipu7_boot_init_boot_config);

/* The time stamp counter counts nanoseconds. */
void ipu_buttress_tsc_read(struct ipu7_device *device, u64 *ticks)
{
	*ticks = ktime_get_ns();
}
EXPORT_SYMBOL_GPL(ipu_buttress_tsc_read);

u64 ipu_buttress_tsc_ticks_to_ns(u64 ticks, const struct ipu7_device *device)
{
	return ticks;
}
EXPORT_SYMBOL_GPL(ipu_buttress_tsc_ticks_to_ns);

int ipu7_dma_map_sgtable(struct ipu7_bus_device *isys, struct sg_table *table, enum dma_data_direction direction,
			 unsigned long attributes)
{
	return ipu_map(table);
}
EXPORT_SYMBOL_GPL(ipu7_dma_map_sgtable);

void ipu7_dma_unmap_sgtable(struct ipu7_bus_device *isys, struct sg_table *table, enum dma_data_direction direction,
			    unsigned long attributes)
{
	ipu_unmap(table);
}
EXPORT_SYMBOL_GPL(ipu7_dma_unmap_sgtable);

void *ipu7_dma_alloc(struct ipu7_bus_device *isys, size_t size, dma_addr_t *address, gfp_t flags,
		     unsigned long attributes)
{
	return ipu_allocate(size, address, flags);
}
EXPORT_SYMBOL_GPL(ipu7_dma_alloc);

void ipu7_dma_free(struct ipu7_bus_device *isys, size_t size, void *memory, dma_addr_t address,
		   unsigned long attributes)
{
	kfree(memory);
}
EXPORT_SYMBOL_GPL(ipu7_dma_free);

static void respond(struct ipu *ipu, unsigned int handle, struct ipu7_insys_resp response)
{
	struct ipu7_stand_in *stand_in = container_of(ipu, struct ipu7_stand_in, ipu);

	response.stream_id = handle;
	response.timestamp[0] = lower_32_bits(ipu->streams[handle].start_time);
	response.timestamp[1] = upper_32_bits(ipu->streams[handle].start_time);
	stand_in->response = &response;
	stand_in->isys.auxdrv_data->isr(&stand_in->isys);
	stand_in->response = NULL;
}

#define RESPOND(ipu, handle, name, ...) \
	respond(ipu, handle, (struct ipu7_insys_resp){ .type = IPU_INSYS_RESP_TYPE_##name, __VA_ARGS__ })

static void open_stream(struct ipu_stream *stream, const struct ipu7_insys_stream_cfg *configuration)
{
	stream->port = configuration->port_id % IPU_PORTS;
	stream->pins = min(configuration->nof_output_pins, IPU_PINS);

	for (unsigned int i = 0; i < stream->pins; i++) {
		const struct ipu7_insys_output_pin *pin = &configuration->output_pins[i];

		stream->planes[i].stride = pin->stride;
		stream->planes[i].packing = pin->ft == IPU_INSYS_FRAME_FORMAT_RAW16 ? LAB_PACK_16 : LAB_PACK_CSI2_10;
	}
}

static void run_command(struct ipu *ipu, unsigned int handle, const struct ipu7_insys_send_queue_token *command)
{
	struct ipu_stream *stream = &ipu->streams[handle];
	void *payload = (void *)command->buf_handle;

	guard(spinlock_irqsave)(&ipu->lock);
	switch (command->send_type) {
	case IPU_INSYS_SEND_TYPE_STREAM_OPEN:
		open_stream(stream, payload);
		RESPOND(ipu, handle, STREAM_OPEN_DONE);
		break;
	case IPU_INSYS_SEND_TYPE_STREAM_START_AND_CAPTURE:
		stream->started = true;
		kfifo_put(&stream->requests, payload);
		RESPOND(ipu, handle, STREAM_START_AND_CAPTURE_ACK);
		break;
	case IPU_INSYS_SEND_TYPE_STREAM_CAPTURE:
		kfifo_put(&stream->requests, payload);
		break;
	case IPU_INSYS_SEND_TYPE_STREAM_ABORT:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_ABORT_ACK);
		break;
	case IPU_INSYS_SEND_TYPE_STREAM_FLUSH:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_FLUSH_ACK);
		break;
	case IPU_INSYS_SEND_TYPE_STREAM_CLOSE:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_CLOSE_ACK);
		break;
	}
}

void *ipu7_syscom_get_token(struct ipu7_syscom_context *context, int queue)
{
	struct ipu7_stand_in *stand_in = context->queue_mem;

	if (in_range(queue, IPU_INSYS_INPUT_MSG_QUEUE, IPU_STREAMS))
		return &stand_in->commands[queue - IPU_INSYS_INPUT_MSG_QUEUE];

	return queue == IPU_INSYS_OUTPUT_MSG_QUEUE ? stand_in->response : NULL;
}
EXPORT_SYMBOL_GPL(ipu7_syscom_get_token);

void ipu7_syscom_put_token(struct ipu7_syscom_context *context, int queue)
{
	struct ipu7_stand_in *stand_in = context->queue_mem;
	const unsigned int handle = queue - IPU_INSYS_INPUT_MSG_QUEUE;

	if (queue == IPU_INSYS_OUTPUT_MSG_QUEUE)
		stand_in->response = NULL;
	else
		run_command(&stand_in->ipu, handle, &stand_in->commands[handle]);
}
EXPORT_SYMBOL_GPL(ipu7_syscom_put_token);

static bool port_is_enabled(struct ipu *ipu, unsigned int port)
{
	return lab_read(&ipu->rx, PORT_REGISTER(port, PHY_SHUTDOWN));
}

static dma_addr_t address_of(const void *request, unsigned int pin)
{
	return ((const struct ipu7_insys_buffset *)request)->output_pins[pin].addr;
}

static void frame_started(struct ipu *ipu, unsigned int handle)
{
	RESPOND(ipu, handle, FRAME_SOF);
}

static void pin_ready(struct ipu *ipu, unsigned int handle, unsigned int pin)
{
	const struct ipu7_insys_buffset *request = ipu->streams[handle].active;

	RESPOND(ipu, handle, PIN_DATA_READY, .pin_id = pin, .pin = request->output_pins[pin],
		.buf_id = (uintptr_t)request);
}

static const struct ipu_generation generation = {
	.driver = &(struct device_driver){ .name = "intel-ipu7" },
	.module = "intel_ipu7",
	.port_is_enabled = port_is_enabled,
	.address = address_of,
	.frame_started = frame_started,
	.pin_ready = pin_ready,
};

static const u32 port_offsets[IPU_PORTS];

static const struct ipu_isys_internal_pdata variant = {
	.csi2 = { .nports = IPU_PORTS, .offsets = port_offsets, .gpreg = IS_IO_CSI2_GPREGS_BASE },
	.num_parallel_streams = IPU_STREAMS,
};

static int ipu7_probe(struct platform_device *pdev)
{
	struct ipu7_stand_in *stand_in = kzalloc(sizeof(*stand_in), GFP_KERNEL);

	if (!stand_in || ipu_init(&stand_in->ipu, &generation, pdev))
		return -ENOMEM;

	for (unsigned int port = 0; port < IPU_PORTS; port++)
		lab_write(&stand_in->ipu.rx, PORT_REGISTER(port, PHY_READY), 1);
	/* Any bit makes the handler look for a response, and the firmware's own would keep it looking. */
	lab_write(&stand_in->ipu.rx, IS_BASE + TO_SW_IRQ_CNTL_STATUS, TO_SW_IRQ_MASK & ~TO_SW_IRQ_FW);

	stand_in->device.pdev = &stand_in->ipu.pci;
	stand_in->device.base = stand_in->ipu.rx.registers;
	stand_in->device.hw_ver = IPU_VER_7;
	stand_in->device.ipu7_bus_ready_to_probe = true;

	stand_in->isys_data.base = stand_in->ipu.rx.registers;
	stand_in->isys_data.ipdata = &variant;
	stand_in->isys.isp = &stand_in->device;
	stand_in->isys.pdata = &stand_in->isys_data;

	return ipu_add(&stand_in->ipu, &stand_in->isys.auxdev, pdev);
}

static const struct of_device_id ipu7_ids[] = {
	{ .compatible = "padwalk,lab-ipu7" },
	{}
};

static struct platform_driver ipu7_driver = {
	.probe = ipu7_probe,
	.driver = {
		.name = "padwalk-lab-ipu7",
		.of_match_table = ipu7_ids,
		.suppress_bind_attrs = true,
	},
};
builtin_platform_driver(ipu7_driver);

MODULE_DESCRIPTION("An Intel IPU7 for padwalk's lab");
MODULE_LICENSE("GPL");
