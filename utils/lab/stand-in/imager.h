/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A lens and a Bayer sensor in front of a scene. The lab's kernel module and
 * the unit tests both compile it, so it has integers only, and no allocation.
 */

#ifndef PADWALK_LAB_IMAGER_H
#define PADWALK_LAB_IMAGER_H

#ifdef __KERNEL__
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stdint.h>
#endif

/* The imx219's. */
#define IMAGER_ARRAY_WIDTH 3280
#define IMAGER_ARRAY_HEIGHT 2464

/* White in a scene or an image, and a factor of one. */
#define IMAGER_ONE (1 << 16)

/* Covers the pixel array. Red, green and blue in linear light, by rows. */
struct imager_scene {
	unsigned int width;
	unsigned int height;
	const uint16_t *pixels;
};

/* The part of the array that a mode reads, and the frame that it makes of it. */
struct imager_window {
	unsigned int left;
	unsigned int top;
	unsigned int crop_width;
	unsigned int crop_height;
	unsigned int width;
	unsigned int height;
	unsigned int hflip;
	unsigned int vflip;
	/* 1 moves the colours of the mosaic by a sample. */
	unsigned int shift_x;
	unsigned int shift_y;
	/* Every sample sees what a green one would. */
	unsigned int mono;
};

struct imager_optics {
	/* Of the light, in kelvin. */
	unsigned int temperature;
	/* If 0, the filters are those of sRGB, and the light is white. */
	unsigned int colour;
	unsigned int shading;
	/* Unless all are 0: what each filter passes of sRGB's primaries in the light at hand, in thousandths. */
	int filters[3][3];
};

struct imager_exposure {
	/* Light, time and gain in one, for each colour. */
	uint32_t factors[3];
	uint32_t analogue_gain;
	/* In codes of 10 bits. */
	unsigned int black_level;
	unsigned int white_level;
	unsigned int noise;
	/* In hertz; 0 is steady light. */
	unsigned int flicker;

	/* When the first row is read, and how much later each next one. */
	uint64_t start_ns;
	uint32_t line_ns;
	uint32_t lines;

	/* Of a million samples, so many are stuck at white. */
	unsigned int hot_pixels;
};

/* How the gain follows the number of codes above the lowest, x, and a scale s. */
enum imager_gain_law {
	IMAGER_GAIN_LINEAR, /* 1 + x / s */
	IMAGER_GAIN_RECIPROCAL, /* s / (s - x) */
	IMAGER_GAIN_EXPONENTIAL, /* 2 ^ (x / s) */
};

/* At most 4096 times IMAGER_ONE. */
uint32_t imager_gain(enum imager_gain_law law, unsigned int scale, unsigned int codes);

/* Make \a exposure that of one of the bad frames that a sensor starts with. */
void imager_spoil(struct imager_exposure *exposure, unsigned int frame);

/* Linear light for an sRGB \a value. */
uint16_t imager_linear(unsigned int value, unsigned int white);

/* Fill \a image with the light that each sample of the frame gets. Unflipped and unshifted, it is RGGB. */
void imager_project(const struct imager_scene *scene, const struct imager_optics *optics,
		    const struct imager_window *window, uint32_t *image);

/* Blur \a image as a lens does that is \a steps of 1023 out of focus. */
void imager_defocus(const struct imager_window *window, unsigned int steps, uint32_t *image);

/* Row \a y of the frame, in codes of 10 bits. */
void imager_read_row(const struct imager_window *window, const struct imager_exposure *exposure,
		     const uint32_t *image, unsigned int y, uint16_t *row);

#endif
