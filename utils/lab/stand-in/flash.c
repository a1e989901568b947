// SPDX-License-Identifier: GPL-2.0-only
/* The LM3560's first LED, whose light adds to that of the scene. */

#include "lab.h"

#define ENABLE 0x10
#define TORCH_CURRENT 0xa0
#define FLASH_CURRENT 0xb0
#define FLASH_TIMEOUT 0xc0

#define MODE 0x03
#define MODE_TORCH 2
#define MODE_FLASH 3
#define FIRST_LED 0x08

/* One step of the torch's current gives this much, and one of the flash's twice that. */
#define LIGHT_STEP (LAB_UNIT / 8)

void lab_time_flash(struct lab_chip *chip)
{
	const unsigned int timeout_ms = 32 * ((chip->memory[FLASH_TIMEOUT] & 0x1f) + 1);

	if (!chip->is_flash)
		return;

	if (chip->fired && ktime_ms_delta(ktime_get(), chip->fired) >= timeout_ms &&
	    (chip->memory[ENABLE] & MODE) == MODE_FLASH)
		chip->memory[ENABLE] &= ~MODE;

	if ((chip->memory[ENABLE] & MODE) != MODE_FLASH)
		chip->fired = 0;
	else if (!chip->fired)
		chip->fired = ktime_get();
}

unsigned int lab_flash_light(const struct lab_board *board)
{
	struct lab_chip *chip;

	list_for_each_entry(chip, &board->chips, list) {
		lab_time_flash(chip);
		if (!chip->is_flash || !(chip->memory[ENABLE] & FIRST_LED))
			continue;

		if ((chip->memory[ENABLE] & MODE) == MODE_TORCH)
			return LIGHT_STEP * ((chip->memory[TORCH_CURRENT] & 7) + 1);
		if ((chip->memory[ENABLE] & MODE) == MODE_FLASH)
			return 2 * LIGHT_STEP * ((chip->memory[FLASH_CURRENT] & 15) + 1);
	}

	return 0;
}
