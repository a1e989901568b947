// SPDX-License-Identifier: GPL-2.0-only
/*
 * An ISP that has been given no parameters. It debayers, scales and applies
 * sRGB's curve, and leaves the black level and the cast in the picture.
 */

#include "lab.h"

#define WHITE 1023

static const u8 *srgb_codes(void)
{
	static u8 codes[WHITE + 1];

	for (unsigned int level = 0, code = 0; !codes[WHITE]; level++) {
		while (code < 255 && imager_linear(2 * code + 1, 2 * 255) <= level * IMAGER_ONE / WHITE)
			code++;
		codes[level] = code;
	}

	return codes;
}

/*
 * Into limited-range BT.601 of \a width pixels. Pairs of chroma go into the second
 * plane, if it has an address; its pick[0] is the place of Cb.
 */
void lab_develop(struct lab_frame *frame, unsigned int width, const struct lab_plane *luma,
		 const struct lab_plane *chroma)
{
	u8 *lumas = lab_dma_memory(luma->address, (size_t)luma->stride * luma->rows);
	u8 *chromas = lab_dma_memory(chroma->address, (size_t)chroma->stride * chroma->rows);
	const unsigned int shift = 10 - frame->depth, red = frame->red_x, blue = !red;
	const u16 *reds = NULL, *blues = NULL;
	const u8 *codes = srgb_codes();

	if (!lumas || !width || width > luma->stride || (chromas && width > chroma->stride) || frame->height < 2)
		return;

	for (unsigned int y = 0; y < luma->rows; y++, lumas += luma->stride) {
		const unsigned int top = y * (frame->height / 2) / luma->rows * 2, step = (frame->width << 15) / width;
		const u16 *before = reds;
		u8 *pairs = chromas && y >> chroma->half_height < chroma->rows ?
				    chromas + (y >> chroma->half_height) * chroma->stride : NULL;

		reds = lab_bayer_row(frame, top + frame->red_y, frame->rows[0][0]);
		blues = lab_bayer_row(frame, top + !frame->red_y, frame->rows[0][1]);

		/* Within a band of the bars, rows repeat. */
		if (!frame->image && reds == before) {
			memcpy(lumas, lumas - luma->stride, width);
			if (pairs && !(y & chroma->half_height))
				memcpy(pairs, pairs - chroma->stride, width);
			continue;
		}

		for (unsigned int x = 0; x < width; x++) {
			const unsigned int left = x * step >> 16 << 1;
			const int r = codes[reds[left + red] << shift], b = codes[blues[left + blue] << shift];
			const int g = codes[(reds[left + blue] + blues[left + red]) / 2 << shift];

			lumas[x] = (16829 * r + 33039 * g + 6416 * b + (16 << 16) + 32768) >> 16;
			if (pairs && x % 2 == chroma->pick[0])
				pairs[x] = (28784 * b - 9714 * r - 19070 * g + (128 << 16) + 32768) >> 16;
			else if (pairs)
				pairs[x] = (28784 * r - 24103 * g - 4681 * b + (128 << 16) + 32768) >> 16;
		}
	}
}
