/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The LEDs that are linked to a sensor, as a torch or a flash
 */

#include "flash.h"

#include <algorithm>
#include <utility>

#include <linux/v4l2-controls.h>

#include "padwalk/base/log.h"
#include "padwalk/kernel/controls.h"

namespace libcamera::padwalk {

Flash::Flash(Kernel &kernel, const Topology &topology, unsigned int sensor, std::vector<const Stream *> stills)
	: kernel_(kernel), topology_(topology), sensor_(sensor), stills_(std::move(stills))
{
}

/* An indicator is a flash entity too, but has no torch. */
void Flash::open()
{
	handles_.emplace(kernel_, topology_);

	for (const unsigned int entity : topology_.flashesOf(sensor_)) {
		const Result<DeviceFile *> file = handles_->file(entity);
		if (!file)
			LOG(Padwalk, Warning) << "The flash is not used: " << file.error().message;
		else if (getControl(**file, V4L2_CID_FLASH_TORCH_INTENSITY))
			leds_.push_back(*file);
	}
}

void Flash::set(uint32_t id, int32_t value)
{
	for (DeviceFile *led : leds_) {
		if (const Result<int32_t> reply = setControl(*led, id, value); !reply)
			LOG(Padwalk, Warning) << "The flash does not obey: " << reply.error().message;
	}
}

void Flash::use(FlashUse use)
{
	if (std::exchange(use_, use) == use)
		return;

	set(V4L2_CID_FLASH_LED_MODE, V4L2_FLASH_LED_MODE_NONE);
	guards_.clear();
	leds_.clear();
	handles_.reset();
	inSeries_ = false;

	if (use != FlashUse::Off)
		open();
	if (use != FlashUse::Torch)
		return;

	for (DeviceFile *led : leds_)
		guards_.emplace_back(led->fd());
	set(V4L2_CID_FLASH_LED_MODE, V4L2_FLASH_LED_MODE_TORCH);
}

/* The chip ends the flash by itself, after its timeout. */
void Flash::prepareFor(const Request &request)
{
	const bool isStill =
		std::ranges::any_of(stills_, [&](const Stream *stream) { return request.findBuffer(stream); });
	if (use_ != FlashUse::Stills || std::exchange(inSeries_, isStill) || !isStill)
		return;

	set(V4L2_CID_FLASH_LED_MODE, V4L2_FLASH_LED_MODE_NONE);
	set(V4L2_CID_FLASH_LED_MODE, V4L2_FLASH_LED_MODE_FLASH);
	set(V4L2_CID_FLASH_STROBE, 1);
}

} /* namespace libcamera::padwalk */
