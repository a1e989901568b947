// SPDX-License-Identifier: GPL-2.0-only
/*
 * The picture of Documentation/lab.md. Without a scene it has three horizontal
 * bands, so six rows are computed for a frame and the others are copies.
 */

#include <linux/export.h>
#include <linux/mm.h>
#include <linux/scatterlist.h>

#include "lab.h"

enum { BARS, GREY, RAMP };

/* A level as sRGB, and as linear light of which 1 << 16 is white. */
struct level {
	u8 srgb;
	u16 linear;
};

#define BAR_LEVEL ((struct level){ 191, 34144 })
#define GREY_LEVEL ((struct level){ 128, 14147 })

/* Linear light at the sRGB values 0, 8, ..., 192. */
static const u16 srgb_curve[] = {
	0, 159, 340, 599, 947, 1391, 1937, 2592, 3360,
	4247, 5257, 6395, 7666, 9072, 10619, 12309, 14147, 16135,
	18278, 20578, 23038, 25662, 28453, 31413, 34545,
};

static struct level ramp_level(unsigned int x, unsigned int width)
{
	unsigned int srgb = x * 192 / width;
	const u16 *linear = &srgb_curve[srgb / 8];

	return (struct level){ srgb, linear[0] + (linear[1] - linear[0]) * (srgb % 8) / 8 };
}

static void colour_at(const struct lab_frame *frame, unsigned int band, unsigned int x,
		      struct level rgb[3])
{
	/* White, yellow, cyan, green, magenta, red, blue, black; bit 0 is red. */
	static const u8 bars[] = { 7, 3, 6, 2, 5, 1, 4, 0 };
	unsigned int channels = 7;
	struct level level = GREY_LEVEL;

	if (frame->hflip)
		x = frame->width - 1 - x;

	if (band == BARS) {
		level = BAR_LEVEL;
		channels = bars[x * 8 / frame->width];
	} else if (band == RAMP) {
		level = ramp_level(x, frame->width);
	}

	for (int i = 0; i < 3; i++)
		rgb[i] = channels & BIT(i) ? level : (struct level){};
}

unsigned int lab_band(const struct lab_frame *frame, unsigned int y)
{
	if (frame->vflip)
		y = frame->height - 1 - y;

	return y < frame->height / 2 ? BARS : y < frame->height * 3 / 4 ? GREY : RAMP;
}

static u16 bayer_sample(const struct lab_frame *frame, const struct level rgb[3],
			unsigned int x, unsigned int y)
{
	unsigned int channel = frame->window.mono ? 1 : ((x ^ frame->red_x) & 1) + ((y ^ frame->red_y) & 1);
	unsigned int range = 1023 - frame->black_level;
	u64 signal = ((u64)rgb[channel].linear * frame->gain[channel] * range + BIT_ULL(31)) >> 32;

	return (frame->black_level + min_t(u64, signal, range)) >> (10 - frame->depth);
}

/* The two bytes that a pixel takes on the bus. YUV is BT.601. */
static void encode_pixel(const struct lab_frame *frame, const struct level rgb[3],
			 unsigned int x, u16 bytes[2])
{
	enum lab_encoding encoding = frame->encoding;
	int r = rgb[0].srgb, g = rgb[1].srgb, b = rgb[2].srgb;
	unsigned int first = encoding == LAB_UYVY || encoding == LAB_RGB565_BE;

	if (encoding == LAB_RGB565_LE || encoding == LAB_RGB565_BE) {
		u16 word = DIV_ROUND_CLOSEST(r * 31, 255) << 11 |
			   DIV_ROUND_CLOSEST(g * 63, 255) << 5 | DIV_ROUND_CLOSEST(b * 31, 255);

		bytes[first] = word & 0xff;
		bytes[!first] = word >> 8;
	} else {
		int chroma = x & 1 ? 32768 * r - 27439 * g - 5329 * b :
				     -11059 * r - 21709 * g + 32768 * b;
		int luma = 19595 * r + 38470 * g + 7471 * b;

		if (frame->limited_range) {
			luma = luma / 255 * 219 + (16 << 16);
			chroma = chroma / 255 * 224;
		}

		bytes[first] = (luma + 32768) >> 16;
		bytes[!first] = (chroma + (128 << 16) + 32768) >> 16;
	}
}

/* Fill the frame's rows from its description. JPEG is rendered as YUYV. */
void lab_render(struct lab_frame *frame)
{
	bool bayer = frame->encoding == LAB_BAYER;

	frame->width = min(frame->width, LAB_MAX_SAMPLES / 2);
	frame->samples = bayer ? frame->width : 2 * frame->width;

	for (unsigned int band = 0; band < LAB_BANDS; band++) {
		u16 *even = frame->rows[band][0], *odd = frame->rows[band][1];

		for (unsigned int x = 0; x < frame->width; x++) {
			struct level rgb[3];

			colour_at(frame, band, x, rgb);
			if (bayer) {
				even[x] = bayer_sample(frame, rgb, x, 0);
				odd[x] = bayer_sample(frame, rgb, x, 1);
			} else {
				encode_pixel(frame, rgb, x, &even[2 * x]);
			}
		}

		if (!bayer)
			memcpy(odd, even, frame->samples * sizeof(*odd));
	}
}
EXPORT_SYMBOL_GPL(lab_render);

/* The guest has no IOMMU, so a DMA address is a physical one. */
void *lab_dma_memory(phys_addr_t address, size_t size)
{
	if (!address || !size || !pfn_valid(PHYS_PFN(address)) ||
	    !pfn_valid(PHYS_PFN(address + size - 1)))
		return NULL;

	return phys_to_virt(address);
}

/* Returns the number of bytes. */
static unsigned int pack_row(const struct lab_plane *plane, const u16 *samples,
			     unsigned int count, u8 *row)
{
	u8 *out = row;

	if (plane->step) {
		for (unsigned int i = 0; i + plane->step <= count; i += plane->step) {
			*out++ = samples[i + plane->pick[0]];
			if (plane->pick[1] != plane->pick[0])
				*out++ = samples[i + plane->pick[1]];
		}
	} else if (plane->packing == LAB_PACK_8) {
		for (unsigned int i = 0; i < count; i++)
			*out++ = samples[i];
	} else if (plane->packing == LAB_PACK_16) {
		for (unsigned int i = 0; i < count; i++, out += 2)
			*(u16 *)out = samples[i] << plane->shift;
	} else {
		for (unsigned int i = 0; i + 4 <= count; i += 4, out += 5) {
			out[4] = 0;
			for (unsigned int j = 0; j < 4; j++) {
				out[j] = samples[i + j] >> 2;
				out[4] |= (samples[i + j] & 3) << 2 * j;
			}
		}
	}

	return out - row;
}

/* Row \a y of a Bayer frame. A scene's is made in \a room. */
const u16 *lab_bayer_row(const struct lab_frame *frame, unsigned int y, u16 *room)
{
	if (!frame->image)
		return frame->rows[lab_band(frame, y)][y & 1];

	imager_read_row(&frame->window, &frame->exposure, frame->image, y, room);
	for (unsigned int x = 0; frame->depth < 10 && x < frame->samples; x++)
		room[x] >>= 10 - frame->depth;
	return room;
}

/* A place in a buffer, which only moves on. */
struct cursor {
	u8 *memory;
	size_t left;
	/* The next piece of a scattered one. */
	struct scatterlist *next;
};

/* Without \a bytes it only moves. */
static void write_on(struct cursor *cursor, const u8 *bytes, size_t count)
{
	while (count && (cursor->left || cursor->next)) {
		const size_t part = min(count, cursor->left);

		if (!part) {
			cursor->memory = lab_dma_memory(sg_dma_address(cursor->next), sg_dma_len(cursor->next));
			cursor->left = cursor->memory ? sg_dma_len(cursor->next) : 0;
			cursor->next = cursor->memory ? sg_next(cursor->next) : NULL;
			continue;
		}

		if (bytes)
			memcpy(cursor->memory, bytes, part);
		bytes = bytes ? bytes + part : NULL;
		cursor->memory += part;
		cursor->left -= part;
		count -= part;
	}
}

void lab_paint_plane(struct lab_frame *frame, const struct lab_plane *plane)
{
	const unsigned int rows = min(plane->rows, frame->height >> plane->half_height);
	const size_t size = (size_t)plane->stride * rows;
	struct cursor cursor = { .next = plane->pages ? plane->pages->sgl : NULL };
	/* The rows that the scratch buffers hold. */
	const u16 *packed[2] = {};
	unsigned int bytes = 0;

	if (!plane->pages) {
		cursor.memory = lab_dma_memory(plane->address, size);
		if (!cursor.memory)
			return;
		cursor.left = size;
	}

	for (unsigned int y = 0; y < rows; y++) {
		const u16 *samples = frame->image ? lab_bayer_row(frame, y, frame->rows[0][0]) :
						    frame->rows[lab_band(frame, y << plane->half_height)][y & 1];

		if (frame->image || samples != packed[y & 1])
			bytes = min(pack_row(plane, samples, frame->samples, frame->scratch[y & 1]), plane->stride);
		packed[y & 1] = samples;

		write_on(&cursor, frame->scratch[y & 1], bytes);
		write_on(&cursor, NULL, plane->stride - bytes);
	}
}
EXPORT_SYMBOL_GPL(lab_paint_plane);
