// SPDX-License-Identifier: GPL-2.0-only
/* The interrupts with which each receiver tells its driver of a frame. */

#include <linux/of.h>

#include "lab.h"

#define CRU_INT_ENABLE 0x004
#define CRU_INT_STATUS 0x008
#define CRU_VALID_SLOTS 0x148
#define CRU_NEXT_SLOT 0x14c

static void cru_frame_end(struct lab_receiver *rx)
{
	unsigned int slots = hweight32(lab_read(rx, CRU_VALID_SLOTS)) ?: 1;

	lab_write(rx, CRU_NEXT_SLOT, (rx->sequence + 1) % slots);
	lab_interrupt(rx, CRU_INT_STATUS, BIT(17));
}

static const struct lab_receiver_model cru = {
	.enable = CRU_INT_ENABLE,
	.enable_bits = BIT(17),
	.restart = CRU_INT_STATUS,
	.frame_end = cru_frame_end,
};

#define ISC_INT_ENABLE 0x28
#define ISC_INT_DISABLE 0x2c
#define ISC_INT_MASK 0x30
#define ISC_INT_STATUS 0x34

/* One register sets the mask's bits, and another clears them. */
static void isc_poll(struct lab_receiver *rx)
{
	u32 mask = lab_read(rx, ISC_INT_MASK) & ~lab_read(rx, ISC_INT_DISABLE);

	lab_write(rx, ISC_INT_MASK, mask | lab_read(rx, ISC_INT_ENABLE));
	lab_write(rx, ISC_INT_DISABLE, 0);
	lab_write(rx, ISC_INT_ENABLE, 0);
}

static void isc_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, ISC_INT_STATUS, BIT(8));
}

static const struct lab_receiver_model isc = {
	.enable = ISC_INT_MASK,
	.enable_bits = BIT(8),
	.poll = isc_poll,
	.frame_end = isc_frame_end,
};

#define DCMIPP_INT_ENABLE 0x3f0
#define DCMIPP_INT_STATUS 0x3f8
#define DCMIPP_BYTE_COUNT 0x5b0
#define DCMIPP_WORD_LIMIT 0x5b4

static void dcmipp_frame_start(struct lab_receiver *rx)
{
	lab_interrupt(rx, DCMIPP_INT_STATUS, BIT(10));
}

static void dcmipp_frame_end(struct lab_receiver *rx)
{
	u32 bytes = (lab_read(rx, DCMIPP_WORD_LIMIT) & GENMASK(23, 0)) * 4;

	/* The driver flags a frame that overflows its buffer. */
	if (rx->board->errors) {
		rx->board->errors--;
		bytes *= 2;
	}

	lab_write(rx, DCMIPP_BYTE_COUNT, bytes);
	lab_interrupt(rx, DCMIPP_INT_STATUS, BIT(9));
}

static const struct lab_receiver_model dcmipp = {
	.enable = DCMIPP_INT_ENABLE,
	.enable_bits = BIT(9),
	.can_flag_errors = true,
	.frame_start = dcmipp_frame_start,
	.frame_end = dcmipp_frame_end,
};

#define ISI_CONTROL 0x00
#define ISI_STATUS 0x14
#define ISI_IMAGE_SIZE 0x0c

static void isi_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, ISI_STATUS, BIT(29) | BIT(8 + (rx->sequence & 1)));
}

static const struct lab_receiver_model isi = {
	.enable = ISI_CONTROL,
	.enable_bits = BIT(31),
	.restart = ISI_IMAGE_SIZE,
	.write_clears = ISI_STATUS,
	.frame_end = isi_frame_end,
};

#define RKISP1_ISP_CONTROL 0x0400
#define RKISP1_ISP_RAW_STATUS 0x05c0
#define RKISP1_ISP_STATUS 0x05c4
#define RKISP1_PATH_ENABLE 0x14f8
#define RKISP1_PATH_STATUS 0x1500

static void rkisp1_frame_start(struct lab_receiver *rx)
{
	lab_interrupt(rx, RKISP1_ISP_STATUS, BIT(6));
}

static void rkisp1_frame_end(struct lab_receiver *rx)
{
	/* White balance, exposure and histogram statistics are ready, all zero. */
	lab_write(rx, RKISP1_ISP_RAW_STATUS, BIT(4) | BIT(15) | BIT(18));
	lab_interrupt(rx, RKISP1_ISP_STATUS, BIT(1));
	lab_interrupt(rx, RKISP1_PATH_STATUS, lab_read(rx, RKISP1_PATH_ENABLE) & GENMASK(1, 0));
}

static const struct lab_receiver_model rkisp1 = {
	.enable = RKISP1_ISP_CONTROL,
	.enable_bits = BIT(0),
	.frame_start = rkisp1_frame_start,
	.frame_end = rkisp1_frame_end,
};

#define SUN4I_CAPTURE 0x08
#define SUN4I_BUFFER_CONTROL 0x28
#define SUN4I_INT_STATUS 0x34
#define SUN4I_SIZE 0x40

static void sun4i_frame_end(struct lab_receiver *rx)
{
	/* Bit 1 is the slot that the next frame goes to. */
	lab_write(rx, SUN4I_BUFFER_CONTROL, BIT(0) | (rx->sequence & 1 ? 0 : BIT(1)));
	lab_interrupt(rx, SUN4I_INT_STATUS, BIT(1));
}

static const struct lab_receiver_model sun4i_csi = {
	.enable = SUN4I_CAPTURE,
	.enable_bits = BIT(1),
	.restart = SUN4I_SIZE,
	.frame_end = sun4i_frame_end,
};

#define SUN6I_ISP_CONTROL 0x4
#define SUN6I_ISP_INT_STATUS 0xc

/* The parameters are loaded, the buffer's address among them. */
static void sun6i_isp_frame_start(struct lab_receiver *rx)
{
	lab_interrupt(rx, SUN6I_ISP_INT_STATUS, BIT(3));
}

static void sun6i_isp_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, SUN6I_ISP_INT_STATUS, BIT(0));
}

static const struct lab_receiver_model sun6i_isp = {
	.enable = SUN6I_ISP_CONTROL,
	.enable_bits = BIT(1),
	.restart = SUN6I_ISP_INT_STATUS,
	.frame_start = sun6i_isp_frame_start,
	.frame_end = sun6i_isp_frame_end,
};

static const struct of_device_id models[] = {
	{ .compatible = "allwinner,sun7i-a20-csi0", .data = &sun4i_csi },
	{ .compatible = "allwinner,sun8i-h3-csi", .data = &lab_sun6i_csi },
	{ .compatible = "allwinner,sun8i-v3s-csi", .data = &lab_sun6i_csi },
	{ .compatible = "allwinner,sun8i-v3s-isp", .data = &sun6i_isp },
	{ .compatible = "amlogic,c3-isp", .data = &lab_c3_isp },
	{ .compatible = "atmel,sama5d2-isc", .data = &isc },
	{ .compatible = "brcm,bcm2835-unicam", .data = &lab_unicam },
	{ .compatible = "fsl,imx6ul-csi", .data = &lab_imx7_csi },
	{ .compatible = "fsl,imx7-csi", .data = &lab_imx7_csi },
	{ .compatible = "fsl,imx8mn-isi", .data = &isi },
	{ .compatible = "fsl,imx8mp-isp", .data = &rkisp1 },
	{ .compatible = "fsl,imx8mq-csi", .data = &lab_imx7_csi },
	{ .compatible = "microchip,sama7g5-isc", .data = &isc },
	{ .compatible = "padwalk,lab-vfe480", .data = &lab_vfe480 },
	{ .compatible = "padwalk,lab-vfe480-lite", .data = &lab_vfe480_lite },
	{ .compatible = "raspberrypi,rp1-cfe", .data = &lab_cfe },
	{ .compatible = "renesas,rzg2l-cru", .data = &cru },
	{ .compatible = "rockchip,rk3399-cif-isp", .data = &rkisp1 },
	{ .compatible = "rockchip,rk3568-vicap", .data = &lab_rkcif },
	{ .compatible = "st,stm32mp13-dcmipp", .data = &dcmipp },
	{ .compatible = "st,stm32mp25-dcmipp", .data = &dcmipp },
	{}
};

const struct lab_receiver_model *lab_find_receiver(const struct device_node *node)
{
	const struct of_device_id *match = of_match_node(models, node);

	return match ? match->data : NULL;
}
