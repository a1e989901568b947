// SPDX-License-Identifier: GPL-2.0-only
/* What a sensor sends, from the registers that its driver wrote. */

#include <linux/of.h>
#include <linux/version.h>

#include "lab.h"

static unsigned int read16(const struct lab_chip *chip, unsigned int offset)
{
	return chip->memory[offset] << 8 | chip->memory[offset + 1];
}

#define OV5640_SYSTEM_CONTROL 0x3008
#define OV5640_WIDTH 0x3808
#define OV5640_HEIGHT 0x380a
#define OV5640_TIMING_20 0x3820
#define OV5640_TIMING_21 0x3821
#define OV5640_FORMAT 0x4300

/* On the parallel bus only. */
static bool ov5640_streaming(const struct lab_chip *chip)
{
	return chip->memory[OV5640_SYSTEM_CONTROL] == 0x02;
}

static enum lab_encoding ov5640_encoding(const struct lab_chip *chip)
{
	if (chip->memory[OV5640_TIMING_21] & BIT(5))
		return LAB_JPEG;

	switch (chip->memory[OV5640_FORMAT]) {
	case 0x30:
		return LAB_YUYV;
	case 0x3f:
		return LAB_UYVY;
	case 0x61:
		return LAB_RGB565_BE;
	case 0x6f:
		return LAB_RGB565_LE;
	default:
		return LAB_BAYER;
	}
}

static void ov5640_describe(const struct lab_chip *chip, struct lab_frame *frame)
{
	/* BGGR, GBRG, GRBG or RGGB */
	unsigned int order = chip->memory[OV5640_FORMAT] & 3;

	frame->encoding = ov5640_encoding(chip);
	frame->width = read16(chip, OV5640_WIDTH);
	frame->height = read16(chip, OV5640_HEIGHT);
	/* The array is mirrored, and this bit undoes that. */
	frame->hflip = !(chip->memory[OV5640_TIMING_21] & BIT(2));
	frame->vflip = chip->memory[OV5640_TIMING_20] & BIT(2);
	frame->depth = 8;
	frame->red_x = !(order & 1);
	frame->red_y = !(order & 2);
	frame->black_level = 16;
}

/* Most sensors have this register. */
static bool mode_is_streaming(const struct lab_chip *chip)
{
	return chip->memory[0x0100] & 1;
}

/* The frame shows this part of the imager's array. */
static void set_window(struct lab_frame *frame, unsigned int left, unsigned int top, unsigned int width,
		       unsigned int height)
{
	frame->window = (struct imager_window){
		left, top, width, height, frame->width, frame->height, frame->hflip, frame->vflip,
		frame->red_x ^ frame->hflip, frame->red_y ^ frame->vflip,
	};
}

#define IMX219_ANALOGUE_GAIN 0x0157
#define IMX219_DIGITAL_GAIN 0x0158
#define IMX219_EXPOSURE 0x015a
#define IMX219_FRAME_LENGTH 0x0160
#define IMX219_LINE_LENGTH 0x0162
#define IMX219_X_START 0x0164
#define IMX219_X_END 0x0166
#define IMX219_Y_START 0x0168
#define IMX219_Y_END 0x016a
#define IMX219_WIDTH 0x016c
#define IMX219_HEIGHT 0x016e
#define IMX219_ORIENTATION 0x0172
#define IMX219_BINNING 0x0174
#define IMX219_DATA_FORMAT 0x018c
/* With two lanes. */
#define IMX219_PIXEL_RATE 182400000

static struct lab_exposure imx219_exposure(const struct lab_chip *chip)
{
	/* Analogue binning sends two rows in each line, which older drivers do not allow for. */
	const bool doubled = LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0) && chip->memory[IMX219_BINNING] == 3;

	return (struct lab_exposure){
		.lines = read16(chip, IMX219_EXPOSURE),
		.frame_length = read16(chip, IMX219_FRAME_LENGTH),
		.line_ns = (u64)read16(chip, IMX219_LINE_LENGTH) * NSEC_PER_SEC / IMX219_PIXEL_RATE,
		.visible = read16(chip, IMX219_HEIGHT) >> doubled,
		.gain_code = chip->memory[IMX219_ANALOGUE_GAIN],
		.digital_gain = read16(chip, IMX219_DIGITAL_GAIN) << 8,
	};
}

static void imx219_describe(const struct lab_chip *chip, struct lab_frame *frame)
{
	unsigned int left = read16(chip, IMX219_X_START), right = read16(chip, IMX219_X_END);
	unsigned int top = read16(chip, IMX219_Y_START), bottom = read16(chip, IMX219_Y_END);

	frame->width = read16(chip, IMX219_WIDTH);
	frame->height = read16(chip, IMX219_HEIGHT);
	frame->hflip = chip->memory[IMX219_ORIENTATION] & BIT(0);
	frame->vflip = chip->memory[IMX219_ORIENTATION] & BIT(1);
	frame->depth = chip->memory[IMX219_DATA_FORMAT] == 8 ? 8 : 10;
	frame->red_x = frame->hflip;
	frame->red_y = frame->vflip;

	if (right > left && bottom > top)
		set_window(frame, left, top, right + 1 - left, bottom + 1 - top);
}

#define IMX296_STANDBY 0x3000
#define IMX296_BINNING 0x300d
#define IMX296_FRAME_LENGTH 0x3010
#define IMX296_LINE_LENGTH 0x3014
#define IMX296_SHUTTER 0x308d
#define IMX296_GAIN 0x3204
#define IMX296_BLACK_LEVEL 0x3254
#define IMX296_HAS_REGION 0x3300
#define IMX296_REGION 0x3310
#define IMX296_COLUMNS 1456
#define IMX296_ROWS 1088
#define IMX296_CLOCK 74250000

static unsigned int imx296_read(const struct lab_chip *chip, unsigned int offset, unsigned int bytes)
{
	unsigned int value = 0;

	while (bytes--)
		value = value << 8 | chip->memory[offset + bytes];
	return value;
}

static bool imx296_streaming(const struct lab_chip *chip)
{
	return !chip->memory[IMX296_STANDBY];
}

/* Left, top, width and height. */
static unsigned int imx296_region(const struct lab_chip *chip, unsigned int index)
{
	static const unsigned int whole[] = { 0, 0, IMX296_COLUMNS, IMX296_ROWS };

	return chip->memory[IMX296_HAS_REGION] ? imx296_read(chip, IMX296_REGION + 2 * index, 2) : whole[index];
}

static unsigned int imx296_height(const struct lab_chip *chip)
{
	return imx296_region(chip, 3) >> !!(chip->memory[IMX296_BINNING] & BIT(1));
}

/* The shutter opens at a line, and closes at the frame's end: a longer frame is exposed for longer. */
static struct lab_exposure imx296_exposure(const struct lab_chip *chip)
{
	const unsigned int length = imx296_read(chip, IMX296_FRAME_LENGTH, 3);

	return (struct lab_exposure){
		.lines = length - min(imx296_read(chip, IMX296_SHUTTER, 3), length),
		.frame_length = length,
		.line_ns = (u64)imx296_read(chip, IMX296_LINE_LENGTH, 2) * NSEC_PER_SEC / IMX296_CLOCK,
		.visible = imx296_height(chip),
		.gain_code = imx296_read(chip, IMX296_GAIN, 2),
		.digital_gain = IMAGER_ONE,
	};
}

static void imx296_describe(const struct lab_chip *chip, struct lab_frame *frame)
{
	unsigned int region[4];

	for (int i = 0; i < ARRAY_SIZE(region); i++)
		region[i] = imx296_region(chip, i) * IMAGER_ARRAY_WIDTH / IMX296_COLUMNS;

	frame->width = imx296_region(chip, 2) >> !!(chip->memory[IMX296_BINNING] & BIT(5));
	frame->height = imx296_height(chip);
	frame->black_level = imx296_read(chip, IMX296_BLACK_LEVEL, 2);
	set_window(frame, region[0], region[1], region[2], region[3]);
	frame->window.mono = true;
}

/* The ov01a10 and the ov02c10. */
#define OV0_EXPOSURE 0x3501
#define OV0_ANALOGUE_GAIN 0x3508
#define OV0_DIGITAL_GAIN 0x350a
#define OV0_X_END 0x3804
#define OV0_Y_END 0x3806
#define OV0_WIDTH 0x3808
#define OV0_HEIGHT 0x380a
#define OV0_LINE_LENGTH 0x380c
#define OV0_FRAME_LENGTH 0x380e
#define OV0_LEFT 0x3810
#define OV0_TOP 0x3812
#define OV0_FORMAT 0x3820

static struct lab_exposure ov0_exposure(const struct lab_chip *chip, unsigned int clock_mhz)
{
	return (struct lab_exposure){
		.lines = read16(chip, OV0_EXPOSURE),
		.frame_length = read16(chip, OV0_FRAME_LENGTH),
		.line_ns = read16(chip, OV0_LINE_LENGTH) * 1000 / clock_mhz,
		.visible = read16(chip, OV0_HEIGHT),
		.gain_code = max(read16(chip, OV0_ANALOGUE_GAIN), 256U) - 256,
		.digital_gain = chip->memory[OV0_DIGITAL_GAIN] << 16 | read16(chip, OV0_DIGITAL_GAIN + 1),
	};
}

static struct lab_exposure ov01a10_exposure(const struct lab_chip *chip)
{
	return ov0_exposure(chip, 40);
}

static struct lab_exposure ov02c10_exposure(const struct lab_chip *chip)
{
	return ov0_exposure(chip, 80);
}

/* Its array is as wide as the imager's, and takes the middle of that. */
static void ov0_describe(const struct lab_chip *chip, struct lab_frame *frame)
{
	const unsigned int columns = read16(chip, OV0_X_END) + 1, rows = read16(chip, OV0_Y_END) + 1;
	const unsigned int left = read16(chip, OV0_LEFT), top = read16(chip, OV0_TOP);
	const unsigned int height = rows * IMAGER_ARRAY_WIDTH / columns;

	frame->width = read16(chip, OV0_WIDTH);
	frame->height = read16(chip, OV0_HEIGHT);
	/* The array is mirrored, and this bit undoes that. */
	frame->hflip = !(chip->memory[OV0_FORMAT] & BIT(3));
	frame->vflip = chip->memory[OV0_FORMAT] & BIT(4);
	/* The drivers move the window to keep the order. */
	frame->red_x = frame->hflip ^ (left & 1);
	frame->red_y = frame->vflip ^ !(top & 1);

	if (height <= IMAGER_ARRAY_HEIGHT)
		set_window(frame, left * IMAGER_ARRAY_WIDTH / columns,
			   (IMAGER_ARRAY_HEIGHT - height) / 2 + top * IMAGER_ARRAY_WIDTH / columns,
			   frame->width * IMAGER_ARRAY_WIDTH / columns, frame->height * IMAGER_ARRAY_WIDTH / columns);
}

/* Our chips have no pages, but the driver writes these two last. */
#define OV02E10_ORIENTATION 0x32
#define OV02E10_STREAM 0xa0

static bool ov02e10_streaming(const struct lab_chip *chip)
{
	return chip->memory[OV02E10_STREAM] == 1;
}

/* As its owners report: only the horizontal flip shifts the order. */
static void ov02e10_describe(const struct lab_chip *chip, struct lab_frame *frame)
{
	frame->width = 1928;
	frame->height = 1088;
	frame->hflip = chip->memory[OV02E10_ORIENTATION] & BIT(0);
	frame->vflip = chip->memory[OV02E10_ORIENTATION] & BIT(1);
	frame->red_x = !frame->hflip;
	frame->red_y = 0;
}

static const struct lab_sensor_model models[] = {
	{ "ovti,ov01a10", mode_is_streaming, ov0_describe, ov01a10_exposure, { IMAGER_GAIN_LINEAR, 256, 2, 2, 2 } },
	{ "ovti,ov02c10", mode_is_streaming, ov0_describe, ov02c10_exposure, { IMAGER_GAIN_LINEAR, 256, 2, 2, 2 } },
	{ "ovti,ov02e10", ov02e10_streaming, ov02e10_describe },
	{ "ovti,ov5640", ov5640_streaming, ov5640_describe },
	{ "sony,imx219", mode_is_streaming, imx219_describe, imx219_exposure, { IMAGER_GAIN_RECIPROCAL, 256, 2, 1, 1 } },
	{ "sony,imx296ll", imx296_streaming, imx296_describe, imx296_exposure, { IMAGER_GAIN_EXPONENTIAL, 60, 2, 2, 1 } },
};

const struct lab_sensor_model *lab_find_sensor(const struct device_node *node)
{
	for (int i = 0; i < ARRAY_SIZE(models); i++) {
		if (of_device_is_compatible(node, models[i].compatible))
			return &models[i];
	}

	return NULL;
}
