// SPDX-License-Identifier: GPL-2.0-only
/* Receivers that also write the sensor's frame where their driver points them. */

#include <linux/bitfield.h>

#include "lab.h"

#define SUN6I_CONFIG 0x44
#define SUN6I_ADDRESS(plane) (0x50 + 8 * (plane))
#define SUN6I_INT_ENABLE 0x70
#define SUN6I_INT_STATUS 0x74
#define SUN6I_HEIGHT 0x84
#define SUN6I_STRIDES 0x88
#define SUN6I_FRAME_DONE BIT(1)
#define SUN6I_VSYNC BIT(7)

static phys_addr_t sun6i_address(const struct lab_receiver *rx, unsigned int plane)
{
	return (phys_addr_t)lab_read(rx, SUN6I_ADDRESS(plane)) << 2;
}

static void sun6i_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	u32 config = lab_read(rx, SUN6I_CONFIG), strides = lab_read(rx, SUN6I_STRIDES);
	bool raw = !FIELD_GET(GENMASK(23, 20), config);
	unsigned int output = FIELD_GET(GENMASK(19, 16), config);
	/* YUYV, YVYU, UYVY or VYUY */
	unsigned int order = FIELD_GET(GENMASK(9, 8), config);
	unsigned int y = order >> 1, u = !y + 2 * (order & 1), v = u ^ 2;
	struct lab_plane plane = {
		.address = sun6i_address(rx, 0),
		.stride = FIELD_GET(GENMASK(13, 0), strides),
		.rows = FIELD_GET(GENMASK(28, 16), lab_read(rx, SUN6I_HEIGHT)),
	};

	if (frame->encoding == LAB_JPEG) {
		lab_paint_jpeg(frame, plane.address, plane.stride * plane.rows);
		return;
	}
	if (raw) {
		lab_paint_plane(frame, &plane);
		return;
	}
	/* Bit 0 is 4:2:0 and bit 2 is semi-planar; the others are tiles and fields. */
	if (output & ~(BIT(0) | BIT(2)))
		return;

	plane.step = 2;
	plane.pick[0] = plane.pick[1] = y;
	lab_paint_plane(frame, &plane);

	plane.address = sun6i_address(rx, 1);
	plane.stride = FIELD_GET(GENMASK(29, 16), strides);
	plane.half_height = output & BIT(0);
	plane.rows >>= plane.half_height;
	plane.step = 4;
	plane.pick[0] = u;
	plane.pick[1] = output & BIT(2) ? v : u;
	lab_paint_plane(frame, &plane);
	if (output & BIT(2))
		return;

	plane.address = sun6i_address(rx, 2);
	plane.pick[0] = plane.pick[1] = v;
	lab_paint_plane(frame, &plane);
}

static void sun6i_frame_start(struct lab_receiver *rx)
{
	lab_interrupt(rx, SUN6I_INT_STATUS, SUN6I_VSYNC);
}

static void sun6i_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, SUN6I_INT_STATUS, SUN6I_FRAME_DONE);
}

const struct lab_receiver_model lab_sun6i_csi = {
	.enable = SUN6I_INT_ENABLE,
	.enable_bits = SUN6I_FRAME_DONE,
	.restart = SUN6I_INT_STATUS,
	.paint = sun6i_paint,
	.frame_start = sun6i_frame_start,
	.frame_end = sun6i_frame_end,
};

#define UNICAM_CONTROL 0x000
#define UNICAM_STATUS 0x004
#define UNICAM_IMAGE_STATUS 0x104
#define UNICAM_PIPE 0x10c
#define UNICAM_START 0x110
#define UNICAM_END 0x114
#define UNICAM_STRIDE 0x118

static void unicam_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	struct lab_plane plane = {
		.address = lab_read(rx, UNICAM_START),
		.stride = lab_read(rx, UNICAM_STRIDE),
	};

	if (!plane.stride)
		return;

	plane.rows = (lab_read(rx, UNICAM_END) - plane.address) / plane.stride;
	if (lab_read(rx, UNICAM_PIPE))
		plane.packing = LAB_PACK_16;
	else if (frame->depth == 10)
		plane.packing = LAB_PACK_CSI2_10;
	lab_paint_plane(frame, &plane);
}

static void unicam_interrupt(struct lab_receiver *rx, u32 bits)
{
	lab_write(rx, UNICAM_STATUS, BIT(14));
	lab_interrupt(rx, UNICAM_IMAGE_STATUS, bits);
	lab_write(rx, UNICAM_STATUS, 0);
}

static void unicam_frame_start(struct lab_receiver *rx)
{
	unicam_interrupt(rx, BIT(0));
}

static void unicam_frame_end(struct lab_receiver *rx)
{
	/* The line count interrupt picks up a buffer queued during the frame. */
	unicam_interrupt(rx, BIT(2));
	unicam_interrupt(rx, BIT(1));
}

const struct lab_receiver_model lab_unicam = {
	.enable = UNICAM_CONTROL,
	.enable_bits = BIT(0),
	.restart = UNICAM_STATUS,
	.paint = unicam_paint,
	.frame_start = unicam_frame_start,
	.frame_end = unicam_frame_end,
};

#define IMX7_CONTROL_3 0x08
#define IMX7_RX_COUNT 0x14
#define IMX7_STATUS 0x18
#define IMX7_ADDRESS(slot) (0x28 + 4 * (slot))
#define IMX7_SIZE 0x34
#define IMX7_CONTROL_18 0x48

static void imx7_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	bool wide = lab_read(rx, IMX7_CONTROL_3) & BIT(3);
	u32 size = lab_read(rx, IMX7_SIZE);
	struct lab_plane plane = {
		.address = lab_read(rx, IMX7_ADDRESS(rx->sequence & 1)),
		.stride = (size >> 16) << wide,
		.rows = size & 0xffff,
		.packing = wide ? LAB_PACK_16 : LAB_PACK_8,
	};

	lab_paint_plane(frame, &plane);
}

static void imx7_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, IMX7_STATUS, BIT(19 + (rx->sequence & 1)));
}

const struct lab_receiver_model lab_imx7_csi = {
	.enable = IMX7_CONTROL_18,
	.enable_bits = BIT(31),
	.restart = IMX7_RX_COUNT,
	.paint = imx7_paint,
	.frame_end = imx7_frame_end,
};

#define C3_PATHS 0x010
#define C3_INT_ENABLE 0x080
#define C3_INT_STATUS 0x1c4
#define C3_WRITERS 3
#define C3_STRIDE(writer, plane) (0xc400 + 0x100 * (writer) + 8 * (plane))
#define C3_ADDRESS(writer, plane) (0xc440 + 0x100 * (writer) + 4 * (plane))
#define C3_SIZE(writer) (0xc464 + 0x100 * (writer))
#define C3_FORMAT(writer) (0xc468 + 0x100 * (writer))

enum { C3_YUV422 = 1, C3_YUV420, C3_LUMA, C3_RAW };

/* Addresses and strides are in units of 16 bytes. */
static struct lab_plane c3_plane(const struct lab_receiver *rx, unsigned int writer, unsigned int plane)
{
	return (struct lab_plane){
		.address = (phys_addr_t)lab_read(rx, C3_ADDRESS(writer, plane)) << 4,
		.stride = FIELD_GET(GENMASK(28, 16), lab_read(rx, C3_STRIDE(writer, plane))) << 4,
		.rows = lab_read(rx, C3_SIZE(writer)) >> 16,
	};
}

static void c3_paint_writer(struct lab_receiver *rx, struct lab_frame *frame, unsigned int writer)
{
	const u32 format = lab_read(rx, C3_FORMAT(writer));
	const unsigned int mode = FIELD_GET(GENMASK(18, 16), format);
	struct lab_plane first = c3_plane(rx, writer, 0), second = {};

	if (mode == C3_RAW) {
		first.packing = LAB_PACK_16;
		first.shift = 12 - frame->depth;
		lab_paint_plane(frame, &first);
		return;
	}

	if (mode != C3_LUMA) {
		second = c3_plane(rx, writer, 1);
		second.half_height = mode == C3_YUV420;
		second.rows >>= second.half_height;
		second.pick[0] = !(format & BIT(2));
	}
	lab_develop(frame, lab_read(rx, C3_SIZE(writer)) & 0xffff, &first, &second);
}

static void c3_paint(struct lab_receiver *rx, struct lab_frame *frame)
{
	for (unsigned int writer = 0; writer < C3_WRITERS; writer++) {
		if (lab_read(rx, C3_PATHS) & BIT(8 + writer))
			c3_paint_writer(rx, frame, writer);
	}
}

static void c3_frame_start(struct lab_receiver *rx)
{
	lab_interrupt(rx, C3_INT_STATUS, BIT(1));
}

static void c3_frame_end(struct lab_receiver *rx)
{
	lab_interrupt(rx, C3_INT_STATUS, BIT(0));
}

const struct lab_receiver_model lab_c3_isp = {
	.enable = C3_INT_ENABLE,
	.enable_bits = BIT(0),
	.paint = c3_paint,
	.frame_start = c3_frame_start,
	.frame_end = c3_frame_end,
};
