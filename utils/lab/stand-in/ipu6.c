// SPDX-License-Identifier: GPL-2.0-only
/* The IPU6 SE, whose PHY needs no answers, as a device for intel-ipu6-isys to bind to. */

#include <linux/module.h>
#include <linux/of.h>

#include "ipu.h"

#include "ipu6/ipu6.h"
#include "ipu6/ipu6-bus.h"
#include "ipu6/ipu6-cpd.h"
#include "ipu6/ipu6-dma.h"
#include "ipu6/ipu6-fw-com.h"
#include "ipu6/ipu6-fw-isys.h"
#include "ipu6/ipu6-mmu.h"
#include "ipu6/ipu6-platform-isys-csi2-reg.h"

/* The driver knows only the name of this. */
struct ipu6_fw_com_context {
	struct ipu ipu;
	struct ipu6_device device;
	struct ipu6_bus_device isys;
	struct ipu6_isys_pdata isys_data;

	struct ipu6_fw_send_queue_token commands[IPU6SE_ISYS_NUM_STREAMS];
	struct ipu6_fw_isys_resp_info_abi *response;
	struct ipu6_fw_proxy_send_queue_token proxy_command;
	struct ipu6_fw_isys_proxy_resp_info_abi proxy_response;
};

/* There is no firmware to load. */
RETURNS_ZERO(ipu6_buttress_map_fw_image, struct ipu6_bus_device *isys, const struct firmware *image,
	     struct sg_table *table);
DOES_NOTHING(ipu6_buttress_unmap_fw_image, struct ipu6_bus_device *isys, struct sg_table *table);
RETURNS_ZERO(ipu6_cpd_create_pkg_dir, struct ipu6_bus_device *isys, const void *image);
DOES_NOTHING(ipu6_cpd_free_pkg_dir, struct ipu6_bus_device *isys);
DOES_NOTHING(ipu6_configure_spc, struct ipu6_device *device, const struct ipu6_hw_variants *variant,
	     int index, void __iomem *base, u64 *directory, dma_addr_t address);
RETURNS_ZERO(ipu6_mmu_hw_init, struct ipu6_mmu *mmu);
DOES_NOTHING(ipu6_mmu_hw_cleanup, struct ipu6_mmu *mmu);
RETURNS_ZERO(ipu6_buttress_start_tsc_sync, struct ipu6_device *device);
RETURNS_ZERO(ipu6_fw_com_open, struct ipu6_fw_com_context *firmware);
RETURNS_ZERO(ipu6_fw_com_close, struct ipu6_fw_com_context *firmware);
RETURNS_ZERO(ipu6_fw_com_release, struct ipu6_fw_com_context *firmware, unsigned int force);

bool ipu6_buttress_auth_done(struct ipu6_device *device)
{
	return true;
}
EXPORT_SYMBOL_GPL(ipu6_buttress_auth_done);

/* The time stamp counter counts nanoseconds. */
void ipu6_buttress_tsc_read(struct ipu6_device *device, u64 *ticks)
{
	*ticks = ktime_get_ns();
}
EXPORT_SYMBOL_GPL(ipu6_buttress_tsc_read);

u64 ipu6_buttress_tsc_ticks_to_ns(u64 ticks, const struct ipu6_device *device)
{
	return ticks;
}
EXPORT_SYMBOL_GPL(ipu6_buttress_tsc_ticks_to_ns);

int ipu6_dma_map_sgtable(struct ipu6_bus_device *isys, struct sg_table *table, enum dma_data_direction direction,
			 unsigned long attributes)
{
	return ipu_map(table);
}
EXPORT_SYMBOL_GPL(ipu6_dma_map_sgtable);

void ipu6_dma_unmap_sgtable(struct ipu6_bus_device *isys, struct sg_table *table, enum dma_data_direction direction,
			    unsigned long attributes)
{
	ipu_unmap(table);
}
EXPORT_SYMBOL_GPL(ipu6_dma_unmap_sgtable);

void *ipu6_dma_alloc(struct ipu6_bus_device *isys, size_t size, dma_addr_t *address, gfp_t flags,
		     unsigned long attributes)
{
	return ipu_allocate(size, address, flags);
}
EXPORT_SYMBOL_GPL(ipu6_dma_alloc);

void ipu6_dma_free(struct ipu6_bus_device *isys, size_t size, void *memory, dma_addr_t address,
		   unsigned long attributes)
{
	kfree(memory);
}
EXPORT_SYMBOL_GPL(ipu6_dma_free);

static void respond(struct ipu *ipu, unsigned int handle, struct ipu6_fw_isys_resp_info_abi response)
{
	struct ipu6_fw_com_context *firmware = container_of(ipu, struct ipu6_fw_com_context, ipu);

	response.stream_handle = handle;
	response.timestamp[0] = lower_32_bits(ipu->streams[handle].start_time);
	response.timestamp[1] = upper_32_bits(ipu->streams[handle].start_time);
	firmware->response = &response;
	firmware->isys.auxdrv_data->isr(&firmware->isys);
	firmware->response = NULL;
}

#define RESPOND(ipu, handle, name, ...) \
	respond(ipu, handle, (struct ipu6_fw_isys_resp_info_abi){ .type = IPU6_FW_ISYS_RESP_TYPE_##name, __VA_ARGS__ })

static void open_stream(struct ipu_stream *stream, const struct ipu6_fw_isys_stream_cfg_data_abi *configuration)
{
	stream->port = configuration->src % IPU_PORTS;
	stream->pins = min(configuration->nof_output_pins, IPU_PINS);

	for (unsigned int i = 0; i < stream->pins; i++) {
		const struct ipu6_fw_isys_output_pin_info_abi *pin = &configuration->output_pins[i];

		stream->planes[i].stride = pin->stride;
		stream->planes[i].packing = pin->ft == IPU6_FW_ISYS_FRAME_FORMAT_RAW16 ? LAB_PACK_16 : LAB_PACK_CSI2_10;
	}
}

static void run_command(struct ipu *ipu, unsigned int handle, const struct ipu6_fw_send_queue_token *command)
{
	struct ipu_stream *stream = &ipu->streams[handle];
	void *payload = (void *)command->buf_handle;

	guard(spinlock_irqsave)(&ipu->lock);
	switch (command->send_type) {
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_OPEN:
		open_stream(stream, payload);
		RESPOND(ipu, handle, STREAM_OPEN_DONE);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_START:
		stream->started = true;
		RESPOND(ipu, handle, STREAM_START_ACK);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_START_AND_CAPTURE:
		stream->started = true;
		kfifo_put(&stream->requests, payload);
		RESPOND(ipu, handle, STREAM_START_AND_CAPTURE_ACK);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_CAPTURE:
		kfifo_put(&stream->requests, payload);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_STOP:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_STOP_ACK);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_FLUSH:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_FLUSH_ACK);
		break;
	case IPU6_FW_ISYS_SEND_TYPE_STREAM_CLOSE:
		ipu_stop_stream(stream);
		RESPOND(ipu, handle, STREAM_CLOSE_ACK);
		break;
	}
}

void *ipu6_send_get_token(struct ipu6_fw_com_context *firmware, int queue)
{
	if (queue == IPU6_BASE_PROXY_SEND_QUEUES)
		return &firmware->proxy_command;
	if (!in_range(queue, IPU6_BASE_MSG_SEND_QUEUES, ARRAY_SIZE(firmware->commands)))
		return NULL;

	return &firmware->commands[queue - IPU6_BASE_MSG_SEND_QUEUES];
}
EXPORT_SYMBOL_GPL(ipu6_send_get_token);

void ipu6_send_put_token(struct ipu6_fw_com_context *firmware, int queue)
{
	const unsigned int handle = queue - IPU6_BASE_MSG_SEND_QUEUES;

	/* Proxy commands write registers that only save power. */
	if (queue == IPU6_BASE_PROXY_SEND_QUEUES)
		firmware->proxy_response.request_id = firmware->proxy_command.request_id;
	else
		run_command(&firmware->ipu, handle, &firmware->commands[handle]);
}
EXPORT_SYMBOL_GPL(ipu6_send_put_token);

void *ipu6_recv_get_token(struct ipu6_fw_com_context *firmware, int queue)
{
	if (queue == IPU6_BASE_PROXY_RECV_QUEUES)
		return &firmware->proxy_response;

	return firmware->response;
}
EXPORT_SYMBOL_GPL(ipu6_recv_get_token);

void ipu6_recv_put_token(struct ipu6_fw_com_context *firmware, int queue)
{
	if (queue != IPU6_BASE_PROXY_RECV_QUEUES)
		firmware->response = NULL;
}
EXPORT_SYMBOL_GPL(ipu6_recv_put_token);

void *ipu6_fw_com_prepare(struct ipu6_fw_com_cfg *configuration, struct ipu6_bus_device *isys,
			  void __iomem *base)
{
	return container_of(isys, struct ipu6_fw_com_context, isys);
}
EXPORT_SYMBOL_GPL(ipu6_fw_com_prepare);

bool ipu6_fw_com_ready(struct ipu6_fw_com_context *firmware)
{
	return true;
}
EXPORT_SYMBOL_GPL(ipu6_fw_com_ready);

static bool port_is_enabled(struct ipu *ipu, unsigned int port)
{
	return lab_read(&ipu->rx, CSI_REG_PORT_BASE(port) + CSI_REG_CSI_FE_ENABLE);
}

static dma_addr_t address_of(const void *request, unsigned int pin)
{
	return ((const struct ipu6_fw_isys_frame_buff_set_abi *)request)->output_pins[pin].addr;
}

static void frame_started(struct ipu *ipu, unsigned int handle)
{
	RESPOND(ipu, handle, FRAME_SOF);
}

/* The driver reuses a request once it is named, so only the last pin names it. */
static void pin_ready(struct ipu *ipu, unsigned int handle, unsigned int pin)
{
	const struct ipu_stream *stream = &ipu->streams[handle];
	const struct ipu6_fw_isys_frame_buff_set_abi *request = stream->active;

	RESPOND(ipu, handle, PIN_DATA_READY, .pin_id = pin, .pin = request->output_pins[pin],
		.buf_id = pin + 1 == stream->pins ? (uintptr_t)request : 0);
}

static const struct ipu_generation generation = {
	.driver = &(struct device_driver){ .name = "intel-ipu6" },
	.module = "intel_ipu6",
	.port_is_enabled = port_is_enabled,
	.address = address_of,
	.frame_started = frame_started,
	.pin_ready = pin_ready,
};

static const struct ipu6_isys_internal_pdata variant = {
	.csi2 = {
		.nports = IPU_PORTS,
		.ctrl0_irq_edge = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_EDGE,
		.ctrl0_irq_clear = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_CLEAR,
		.ctrl0_irq_mask = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_MASK,
		.ctrl0_irq_enable = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_ENABLE,
		.ctrl0_irq_lnp = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_LEVEL_NOT_PULSE,
		.ctrl0_irq_status = IPU6_REG_ISYS_CSI_TOP_CTRL0_IRQ_STATUS,
		.fw_access_port_ofs = CSI_REG_HUB_FW_ACCESS_PORT_OFS,
		/* With irq_mask at zero, the driver finds no errors in plain memory. */
	},
	.num_parallel_streams = IPU6SE_ISYS_NUM_STREAMS,
	.max_streams = IPU6SE_ISYS_NUM_STREAMS,
	.max_send_queues = IPU6SE_N_MAX_SEND_QUEUES,
	.max_sram_size = SZ_64K,
	.sram_gran_shift = 10,
	.sram_gran_size = SZ_1K,
};

static int ipu6_probe(struct platform_device *pdev)
{
	struct ipu6_fw_com_context *firmware = kzalloc(sizeof(*firmware), GFP_KERNEL);

	if (!firmware || ipu_init(&firmware->ipu, &generation, pdev))
		return -ENOMEM;

	firmware->device.pdev = &firmware->ipu.pci;
	firmware->device.base = firmware->ipu.rx.registers;
	firmware->device.hw_ver = IPU6_VER_6SE;
	/* In secure mode, others load the firmware. */
	firmware->device.secure_mode = true;
	firmware->device.bus_ready_to_probe = true;

	firmware->isys_data.base = firmware->ipu.rx.registers;
	firmware->isys_data.ipdata = &variant;
	firmware->isys.isp = &firmware->device;
	firmware->isys.pdata = &firmware->isys_data;

	return ipu_add(&firmware->ipu, &firmware->isys.auxdev, pdev);
}

static const struct of_device_id ipu6_ids[] = {
	{ .compatible = "padwalk,lab-ipu6" },
	{}
};

static struct platform_driver ipu6_driver = {
	.probe = ipu6_probe,
	.driver = {
		.name = "padwalk-lab-ipu6",
		.of_match_table = ipu6_ids,
		.suppress_bind_attrs = true,
	},
};
builtin_platform_driver(ipu6_driver);

MODULE_DESCRIPTION("An Intel IPU6 for padwalk's lab");
MODULE_LICENSE("GPL");
