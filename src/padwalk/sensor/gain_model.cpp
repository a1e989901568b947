/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between a sensor's gain and its register code
 */

#include "padwalk/sensor/gain_model.h"

#include <utility>

#include <libipa/camera_sensor_helper.h>

namespace libcamera::padwalk {

namespace {

/*
 * Without a model: codes that start above zero are mostly fixed-point gains,
 * and codes that start at zero mostly follow a curve close to decibels.
 */
constexpr double kAssumedMaxGain = 16.0;

/* Above any real sensor; a model that exceeds it is outside its domain. */
constexpr double kAbsurdGain = 1e5;
constexpr int32_t kAbsurdCode = 0xffff;

} /* namespace */

GainModel::GainModel(const ControlRange &codes, std::shared_ptr<const ipa::CameraSensorHelper> known)
	: codes_(codes), known_(std::move(known))
{
	if (!known_)
		return;

	if (codes_.min < 0 || codes_.max > kAbsurdCode ||
	    !(min() >= 0.0 && min() <= max() && max() > 0.0 && max() < kAbsurdGain)) {
		known_.reset();
		return;
	}

	/* Some drivers accept codes that darken the picture, down to black. */
	if (min() < 1.0 && max() >= 1.0)
		codes_.min = code(1.0);
	if (min() <= 0.0)
		known_.reset();
}

double GainModel::gain(int32_t code) const
{
	code = std::clamp(code, codes_.min, codes_.max);

	if (known_)
		return known_->gain(code);
	if (codes_.min > 0)
		return static_cast<double>(code) / codes_.min;
	if (codes_.min == codes_.max)
		return 1.0;

	const double first = codes_.min;
	return std::pow(kAssumedMaxGain, (code - first) / (codes_.max - first));
}

double GainModel::approximateCode(double gain) const
{
	if (known_)
		return known_->gainCode(gain);
	if (codes_.min > 0)
		return gain * codes_.min;

	const double first = codes_.min;
	return first + (codes_.max - first) * std::log(gain) / std::log(kAssumedMaxGain);
}

int32_t GainModel::code(double wanted) const
{
	if (!(wanted > min()))
		return codes_.min;
	wanted = std::min(wanted, max());

	/* libipa rounds down, so the next code may be nearer. */
	const int32_t low = codes_.nearest(approximateCode(wanted));
	const int32_t high = codes_.nearest(static_cast<double>(low) + codes_.step);

	return std::abs(gain(high) - wanted) < std::abs(gain(low) - wanted) ? high : low;
}

} /* namespace libcamera::padwalk */
