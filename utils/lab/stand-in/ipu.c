// SPDX-License-Identifier: GPL-2.0-only
/* The devices and the streams of an Intel IPU of any generation. */

#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/vmalloc.h>
#include <linux/xarray.h>

#include "ipu.h"

/* More than a board's window holds. */
#define REGISTER_BYTES SZ_4M

/* By the page of their first byte. */
static DEFINE_XARRAY(buffers);

int ipu_map(struct sg_table *table)
{
	return xa_err(xa_store(&buffers, PHYS_PFN(sg_dma_address(table->sgl)), table, GFP_KERNEL));
}
EXPORT_SYMBOL_GPL(ipu_map);

void ipu_unmap(struct sg_table *table)
{
	xa_cmpxchg(&buffers, PHYS_PFN(sg_dma_address(table->sgl)), table, NULL, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(ipu_unmap);

void *ipu_allocate(size_t size, dma_addr_t *address, gfp_t flags)
{
	void *memory = kzalloc(size, flags);

	*address = memory ? virt_to_phys(memory) : 0;
	return memory;
}
EXPORT_SYMBOL_GPL(ipu_allocate);

void ipu_stop_stream(struct ipu_stream *stream)
{
	stream->started = false;
	stream->active = NULL;
	kfifo_reset(&stream->requests);
}
EXPORT_SYMBOL_GPL(ipu_stop_stream);

static struct ipu *to_ipu(struct lab_receiver *rx)
{
	return container_of(rx, struct ipu, rx);
}

/* A stream gets frames once the driver has also enabled its CSI-2 port. */
static u32 running_streams(struct lab_receiver *rx)
{
	struct ipu *ipu = to_ipu(rx);
	u32 running = 0;

	for (int i = 0; i < IPU_STREAMS; i++) {
		if (ipu->streams[i].started && ipu->generation->port_is_enabled(ipu, ipu->streams[i].port))
			running |= BIT(i);
	}

	return running;
}

static void frame_start(struct lab_receiver *rx)
{
	struct ipu *ipu = to_ipu(rx);

	guard(spinlock_irqsave)(&ipu->lock);
	for (int i = 0; i < IPU_STREAMS; i++) {
		struct ipu_stream *stream = &ipu->streams[i];

		if (!(rx->channels & BIT(i)))
			continue;

		/* A frame that has no request is counted all the same. */
		if (!stream->active && !kfifo_get(&stream->requests, &stream->active))
			stream->active = NULL;
		stream->start_time = ktime_get_ns();
		ipu->generation->frame_started(ipu, i);
	}
}

static void paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	struct ipu *ipu = to_ipu(rx);

	for (int i = 0; i < IPU_STREAMS; i++) {
		const struct ipu_stream *stream = &ipu->streams[i];
		const void *request = READ_ONCE(stream->active);

		for (unsigned int pin = 0; request && pin < stream->pins; pin++) {
			struct lab_plane plane = stream->planes[pin];

			plane.rows = frame->height;
			plane.pages = xa_load(&buffers, PHYS_PFN(ipu->generation->address(request, pin)));
			lab_paint_plane(frame, &plane);
		}
	}
}

static void frame_end(struct lab_receiver *rx)
{
	struct ipu *ipu = to_ipu(rx);

	guard(spinlock_irqsave)(&ipu->lock);
	for (int i = 0; i < IPU_STREAMS; i++) {
		struct ipu_stream *stream = &ipu->streams[i];

		if (!(rx->channels & BIT(i)))
			continue;

		for (unsigned int pin = 0; stream->active && pin < stream->pins; pin++)
			ipu->generation->pin_ready(ipu, i, pin);
		stream->active = NULL;
	}
}

static const struct lab_receiver_model model = {
	.running = running_streams,
	.paints_at_end = true,
	.paint = paint,
	.frame_start = frame_start,
	.frame_end = frame_end,
};

int ipu_init(struct ipu *ipu, const struct ipu_generation *generation, struct platform_device *pdev)
{
	ipu->generation = generation;
	spin_lock_init(&ipu->lock);
	for (int i = 0; i < IPU_STREAMS; i++)
		INIT_KFIFO(ipu->streams[i].requests);

	ipu->rx.board = dev_get_drvdata(pdev->dev.parent);
	ipu->rx.model = &model;
	ipu->rx.registers = (void __force __iomem *)vzalloc(REGISTER_BYTES);
	return ipu->rx.registers ? 0 : -ENOMEM;
}
EXPORT_SYMBOL_GPL(ipu_init);

static void keep_device(struct device *dev)
{
}

/* It is on no bus, and has the ports of our node. The media device takes its driver's name from here. */
static int add_pci_device(struct ipu *ipu, struct device *parent, int number)
{
	struct pci_dev *pci = &ipu->pci;
	int ret;

	device_initialize(&pci->dev);
	pci->dev.parent = parent;
	pci->dev.release = keep_device;
	pci->dev.dma_parms = &pci->dma_parms;
	device_set_node(&pci->dev, dev_fwnode(parent));

	ret = dma_coerce_mask_and_coherent(&pci->dev, DMA_BIT_MASK(32)) ?:
		      dev_set_name(&pci->dev, "0000:00:05.%d", number) ?: device_add(&pci->dev);
	dma_set_max_seg_size(&pci->dev, UINT_MAX);
	pci->dev.driver = ipu->generation->driver;
	return ret;
}

int ipu_add(struct ipu *ipu, struct auxiliary_device *isys, struct platform_device *pdev)
{
	static int count;
	int ret;

	isys->name = "isys";
	isys->id = count++;
	isys->dev.parent = &ipu->pci.dev;
	isys->dev.release = keep_device;

	ret = add_pci_device(ipu, &pdev->dev, isys->id) ?: auxiliary_device_init(isys);
	if (ret)
		return ret;

	pm_runtime_enable(&isys->dev);
	return __auxiliary_device_add(isys, ipu->generation->module) ?: lab_start_frame_clock(&ipu->rx);
}
EXPORT_SYMBOL_GPL(ipu_add);

MODULE_DESCRIPTION("What the Intel IPUs of padwalk's lab have in common");
MODULE_LICENSE("GPL");
