/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of hot pixels, of the gain law and of delays
 */

#include "padwalk/kernel/limits.h"
#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

void HotPixelTuning::read(const TuningNode &file)
{
	const TuningNode own = file["hotPixels"];
	if (!own)
		return;

	for (const TuningNode &entry : own.list()) {
		const std::vector<double> place = entry.numbers(0, limits::kDimension, 2);
		places.emplace_back(static_cast<int>(place[0]), static_cast<int>(place[1]));
	}

	if (places.size() > kMost)
		own.fail("must have at most ", kMost, " entries, not ", places.size());
}

void ResponseTuning::read(const TuningNode &file)
{
	if (const TuningNode own = file["delays"]) {
		own.checkKeys({ "exposure", "gain" });
		delays = { own["exposure"].wholeNumber(1, SensorDelays::kLongest),
			   own["gain"].wholeNumber(1, SensorDelays::kLongest) };
	}

	const TuningNode own = file["analogueGains"];
	if (!own)
		return;

	for (const TuningNode &entry : own.list()) {
		entry.checkKeys({ "code", "gain" });
		const auto code = static_cast<int32_t>(entry["code"].wholeNumber(0, UINT16_MAX));
		const double gain = entry["gain"].number(0.1, 10000);
		if (!gains.empty() && (code <= gains.rbegin()->first || gain <= gains.rbegin()->second))
			entry.fail("does not rise from the one before");

		gains[code] = gain;
	}

	if (gains.size() < 2)
		own.fail("must have two or more entries");
}

/* On most sensors the blanking takes as long as the exposure. */
SensorDelays ResponseTuning::appliedTo(const SensorDelays &usual) const
{
	if (!delays)
		return usual;

	const auto [exposure, gain] = *delays;
	return { exposure, gain, usual.uncertainty ? exposure : usual.vblank, 0 };
}

} /* namespace libcamera::padwalk */
