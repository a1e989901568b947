// SPDX-License-Identifier: GPL-2.0-only
/* Receivers with a channel for each video node, any of which can stream. */

#include <linux/bitfield.h>
#include <linux/export.h>

#include "lab.h"

#define CHANNELS 4

/* The channels whose register, one in each step from the first, has bit 0 set. */
static u32 enabled_channels(const struct lab_receiver *rx, unsigned int first, unsigned int step)
{
	u32 channels = 0;

	for (int i = 0; i < CHANNELS; i++)
		channels |= (lab_read(rx, first + i * step) & 1) << i;

	return channels;
}

#define CFE_STATUS 0x00
#define CFE_CONTROL 0x28
#define CFE_ADDRESS 0x2c
#define CFE_STRIDE 0x30
#define CFE_LENGTH 0x34
#define CFE_CHANNEL_STEP 0x40
/* The modes above it compress the samples or feed the ISP. */
#define CFE_MODE_WIDEN 1
/* In the third register range, which the board puts at 0x2000. */
#define CFE_INT_SOURCE 0x2034

static u32 cfe_running(struct lab_receiver *rx)
{
	return enabled_channels(rx, CFE_CONTROL, CFE_CHANNEL_STEP);
}

/* Addresses and lengths are in units of 16 bytes. */
static void cfe_paint_channel(struct lab_receiver *rx, struct lab_frame *frame, unsigned int base)
{
	/* An address serves for one frame. */
	u32 address = xchg((u32 __force *)(rx->registers + base + CFE_ADDRESS), 0);
	unsigned int mode = FIELD_GET(GENMASK(2, 1), lab_read(rx, base + CFE_CONTROL));
	struct lab_plane plane = {
		.address = (phys_addr_t)address << 4,
		.stride = lab_read(rx, base + CFE_STRIDE) << 4,
		.packing = frame->depth == 10 ? LAB_PACK_CSI2_10 : LAB_PACK_8,
	};

	if (!plane.stride || mode > CFE_MODE_WIDEN)
		return;
	if (mode == CFE_MODE_WIDEN) {
		plane.packing = LAB_PACK_16;
		plane.shift = 16 - frame->depth;
	}

	plane.rows = (lab_read(rx, base + CFE_LENGTH) << 4) / plane.stride;
	lab_paint_plane(frame, &plane);
}

static void cfe_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	for (int i = 0; i < CHANNELS; i++) {
		if (rx->channels & BIT(i))
			cfe_paint_channel(rx, frame, i * CFE_CHANNEL_STEP);
	}
}

static void cfe_interrupt(struct lab_receiver *rx, u32 bits)
{
	lab_write(rx, CFE_INT_SOURCE, BIT(0));
	lab_interrupt(rx, CFE_STATUS, bits);
	lab_write(rx, CFE_INT_SOURCE, 0);
}

static void cfe_frame_start(struct lab_receiver *rx)
{
	cfe_interrupt(rx, rx->channels);
}

static void cfe_frame_end(struct lab_receiver *rx)
{
	cfe_interrupt(rx, rx->channels << 8);
}

/* The CSI-2 channels; the front end of the ISP gives no frames. */
const struct lab_receiver_model lab_cfe = {
	.running = cfe_running,
	.paint = cfe_paint,
	.frame_start = cfe_frame_start,
	.frame_end = cfe_frame_end,
};

#define RKCIF_MIPI_CONTROL 0x080
#define RKCIF_MIPI_STATUS 0x128

static u32 rkcif_running(struct lab_receiver *rx)
{
	return enabled_channels(rx, RKCIF_MIPI_CONTROL, 8);
}

static void rkcif_frame_end(struct lab_receiver *rx)
{
	u32 bits = 0;

	for (int i = 0; i < CHANNELS; i++) {
		if (rx->channels & BIT(i))
			bits |= BIT(8 + 2 * i + (rx->sequence & 1));
	}

	lab_interrupt(rx, RKCIF_MIPI_STATUS, bits);
}

const struct lab_receiver_model lab_rkcif = {
	.running = rkcif_running,
	.frame_end = rkcif_frame_end,
};

/* A Qualcomm VFE 480 with the CSID inside it, which alone can feed it. */
struct vfe_layout {
	unsigned int csid_control;
	unsigned int writer_control;
	unsigned int status;
	u32 bus_interrupt;
	unsigned int bus_status;
	unsigned int first_updated_bit;
	unsigned int first_done_bit;
};

static const struct vfe_layout *vfe_layout(const struct lab_receiver *rx)
{
	static const struct vfe_layout full = { 0x1508, 0xc300, 0x54, BIT(7), 0xaa28, 3, 17 };
	static const struct vfe_layout lite = { 0x0408, 0x1c00, 0x40, BIT(4), 0x1a28, 0, 4 };

	return rx->model == &lab_vfe480_lite ? &lite : &full;
}

static u32 vfe_running(struct lab_receiver *rx)
{
	return enabled_channels(rx, vfe_layout(rx)->csid_control, 0x100) &
	       enabled_channels(rx, vfe_layout(rx)->writer_control, 0x100);
}

static void vfe_interrupt(struct lab_receiver *rx, unsigned int first_bit)
{
	const struct vfe_layout *layout = vfe_layout(rx);

	lab_write(rx, layout->bus_status, rx->channels << first_bit);
	lab_interrupt(rx, layout->status, layout->bus_interrupt);
	lab_write(rx, layout->bus_status, 0);
}

void (*lab_paint_vfe)(struct lab_receiver *rx, struct lab_frame *frame);
EXPORT_SYMBOL_GPL(lab_paint_vfe);

static void vfe_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	if (lab_paint_vfe)
		lab_paint_vfe(rx, frame);
}

static void vfe_frame_start(struct lab_receiver *rx)
{
	vfe_interrupt(rx, vfe_layout(rx)->first_updated_bit);
}

static void vfe_frame_end(struct lab_receiver *rx)
{
	vfe_interrupt(rx, vfe_layout(rx)->first_done_bit);
}

const struct lab_receiver_model lab_vfe480 = {
	.running = vfe_running,
	.paints_at_end = true,
	.paint = vfe_paint,
	.frame_start = vfe_frame_start,
	.frame_end = vfe_frame_end,
};

const struct lab_receiver_model lab_vfe480_lite = {
	.running = vfe_running,
	.paints_at_end = true,
	.paint = vfe_paint,
	.frame_start = vfe_frame_start,
	.frame_end = vfe_frame_end,
};
