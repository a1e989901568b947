/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pixels that are known to be hot
 */

#include "hot_pixels.h"

namespace libcamera::padwalk {

static_assert(HotPixelTuning::kMost <= IspParams::kMostHotPixels);

namespace {

/* On one axis of a frame that shows a \a length of the array in \a count samples. */
std::optional<uint16_t> sampleOf(int offset, unsigned int length, unsigned int count, bool flipped, bool mono)
{
	if (!count || length % count || offset < 0 || offset >= static_cast<int>(length))
		return std::nullopt;

	/* Binning joins the samples of one colour. */
	const unsigned int binning = length / count;
	const unsigned int sample = mono ? offset / binning : offset / (2 * binning) * 2 + offset % 2;
	return flipped ? count - 1 - sample : sample;
}

} /* namespace */

void HotPixels::configure(IPAContext &context, const Tuning &tuning)
{
	const IpaView &view = context.view;
	const Rectangle area = view.area.isNull() ? Rectangle(view.size) : view.area;

	for (const Point &place : tuning.hotPixels.places) {
		const std::optional<uint16_t> x = sampleOf(place.x - area.x, area.width, view.size.width,
							   !!(view.flips & Transform::HFlip), view.mono);
		const std::optional<uint16_t> y = sampleOf(place.y - area.y, area.height, view.size.height,
							   !!(view.flips & Transform::VFlip), view.mono);
		if (x && y)
			places_.push_back({ *y, *x });
	}

	std::ranges::sort(places_);
}

void HotPixels::prepare([[maybe_unused]] IPAContext &context, [[maybe_unused]] const SensorSettings &used,
			[[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	std::ranges::copy(places_, colours.params.hotPixels.begin());
	colours.params.hotPixelCount = places_.size();
}

} /* namespace libcamera::padwalk */
