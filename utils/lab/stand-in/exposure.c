// SPDX-License-Identifier: GPL-2.0-only
/* What a sensor's registers do to its frames, and when. */

#include "lab.h"

/* At unit light and gain, this gives the picture its nominal values: 500 lines of an imx219. */
#define NOMINAL_EXPOSURE_NS (500 * 18903)

static void latch(struct lab_chip *chip)
{
	memmove(&chip->latched[1], &chip->latched[0], (LAB_MAX_DELAY - 1) * sizeof(chip->latched[0]));
	chip->latched[0] = chip->model->read_exposure(chip);
	chip->next_start = 0;
}

/* Before each write. A frame starts on time, even if the frame clock's thread is late. */
void lab_latch_if_due(struct lab_chip *chip)
{
	if (chip->next_start && ktime_after(ktime_get(), chip->next_start))
		latch(chip);
}

/* The dw9714 takes one word, which our chips keep as a register address. */
void lab_latch_lenses(struct lab_board *board)
{
	struct lab_chip *chip;

	list_for_each_entry(chip, &board->chips, list) {
		if (chip->is_lens)
			chip->position = chip->cursor >> 4 & 1023;
	}
}

/* At the start of each frame, once the sensor's model has described it. */
void lab_expose(struct lab_chip *chip, const struct lab_board *board, unsigned int sequence,
		struct lab_frame *frame)
{
	const struct lab_silicon *silicon = &board->silicon;
	const struct lab_exposure *time = &chip->latched[silicon->exposure_delay - 1];
	const struct lab_exposure *gain = &chip->latched[silicon->gain_delay - 1];
	struct imager_exposure *exposure = &frame->exposure;
	u64 factor;

	for (unsigned int i = sequence ? !!chip->next_start : LAB_MAX_DELAY; i; i--)
		latch(chip);

	if (time->frame_length && time->line_ns)
		frame->interval_us = (u64)time->frame_length * time->line_ns / NSEC_PER_USEC;

	frame->image = lab_scene_image(board, &frame->window);
	if (!frame->image && board->picture != LAB_PICTURE_LIT)
		return;

	if (time->frame_length > time->visible)
		frame->blanking_us = (u64)(time->frame_length - time->visible) * time->line_ns / NSEC_PER_USEC;

	*exposure = (struct imager_exposure){
		.analogue_gain = imager_gain(silicon->gain_law, silicon->gain_scale, gain->gain_code),
		.black_level = frame->image ? board->black_level : frame->black_level,
		.white_level = board->white_level,
		.noise = board->noise,
		.flicker = board->flicker,
		/* The sensor's own time, which does not depend on the host's speed. */
		.start_ns = exposure->start_ns + (u64)frame->interval_us * NSEC_PER_USEC,
		.line_ns = time->line_ns,
		.lines = time->lines,
		.hot_pixels = board->hot_pixels,
	};

	factor = (u64)exposure->analogue_gain * time->lines * time->line_ns / NOMINAL_EXPOSURE_NS;
	factor = min_t(u64, factor * gain->digital_gain / IMAGER_ONE, U32_MAX);
	factor = factor * (board->light + lab_flash_light(board)) / LAB_UNIT;
	for (int i = 0; i < 3; i++)
		exposure->factors[i] = min_t(u64, factor * board->cast[i] / LAB_UNIT, U32_MAX);

	if (sequence < silicon->bad_frames)
		imager_spoil(exposure, sequence);

	memcpy(frame->gain, exposure->factors, sizeof(frame->gain));
	frame->black_level = exposure->black_level;
}
