// SPDX-License-Identifier: GPL-2.0-only
/*
 * Painting for qcom-camss. A VFE queues the addresses that are written to one
 * register, and reaches their buffers through an IOMMU. Plain memory can do
 * neither, so this looks the buffer up in the driver's own list.
 */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <media/videobuf2-dma-sg.h>

#include "camss/camss.h"

#include "lab.h"

/* As in sm8250.dtsi. */
static const unsigned int vfe_offsets[] = { 0x0, 0x10000, 0x20000, 0x24000 };

static struct vfe_device *vfe_of(const struct lab_receiver *rx)
{
	struct device_node *node __free(device_node) = of_get_compatible_child(rx->board->dev->of_node, "qcom,sm8250-camss");
	struct platform_device *pdev = of_find_device_by_node(node);
	struct camss *camss = pdev ? platform_get_drvdata(pdev) : NULL;

	platform_device_put(pdev);
	for (int i = 0; camss && i < ARRAY_SIZE(vfe_offsets); i++) {
		if (rx->address == rx->board->window + vfe_offsets[i])
			return &camss->vfe[i];
	}

	return NULL;
}

static void paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	struct vfe_device *vfe = vfe_of(rx);
	struct vfe_line *line = vfe && rx->channels & BIT(0) ? &vfe->line[VFE_LINE_RDI0] : NULL;
	struct camss_buffer *buffer = line ? READ_ONCE(line->output.buf[0]) : NULL;

	if (buffer)
		lab_paint_plane(frame, &(struct lab_plane){
			.pages = vb2_dma_sg_plane_desc(&buffer->vb.vb2_buf, 0),
			.stride = line->video_out.active_fmt.fmt.pix_mp.plane_fmt[0].bytesperline,
			.rows = frame->height,
			.packing = frame->depth == 10 ? LAB_PACK_CSI2_10 : LAB_PACK_8,
		});
}

static int __init camss_init(void)
{
	lab_paint_vfe = paint;
	return 0;
}
module_init(camss_init);

MODULE_DESCRIPTION("Pictures for qcom-camss in padwalk's lab");
MODULE_LICENSE("GPL");
