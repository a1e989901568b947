/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between a sensor's gain and its register code
 */

#include "padwalk/sensor/gain_model.h"

#include <bit>
#include <numbers>

#include <libipa/camera_sensor_helper.h>

namespace libcamera::padwalk {

namespace {

/* Four stops, for codes that start at zero. Most of those follow a curve close to decibels. */
constexpr double kAssumedDecibels = 80 * std::numbers::ln2 / std::numbers::ln10;

/* Above any real sensor; a model that exceeds it is outside its domain. */
constexpr double kAbsurdGain = 1e5;
constexpr int32_t kAbsurdCode = 0xffff;

/* A gain in fixed point has at least so many steps from one to two, and reaches at least four. */
constexpr int32_t kLeastUnity = 8;
constexpr int32_t kLeastReach = 4;

/* The code of unit gain, if the codes look like a gain in fixed point. */
std::optional<int32_t> unityOf(const ControlRange &codes, std::optional<int32_t> defaultCode)
{
	if (codes.min >= kLeastUnity || (codes.min > 0 && !defaultCode))
		return codes.min;
	if (codes.min < 0 || !defaultCode)
		return std::nullopt;

	/* Many drivers give the whole range of the register, and so only their default tells. */
	if (*defaultCode >= kLeastUnity && std::has_single_bit<uint32_t>(*defaultCode) &&
	    codes.max / kLeastReach >= *defaultCode)
		return defaultCode;

	const bool isWholeRegister = codes.max >= 255 && std::has_single_bit(codes.max + 1U);
	if (isWholeRegister && (*defaultCode >= kLeastUnity || codes.min > 0 || codes.max >= 1023))
		return codes.max > 1023 ? 128 : 16;

	return codes.min > 0 ? std::optional(codes.min) : std::nullopt;
}

/* Straight lines join the \a points, of which there are two or more. */
double along(const std::map<double, double> &points, double at)
{
	auto right = points.upper_bound(at);
	if (right == points.begin())
		right++;
	else if (right == points.end())
		right--;

	const auto left = std::prev(right);
	return std::lerp(left->second, right->second, (at - left->first) / (right->first - left->first));
}

} /* namespace */

GainModel::GainModel(const ControlRange &codes, std::optional<int32_t> defaultCode, const SensorFacts &facts,
		     const std::shared_ptr<const ipa::CameraSensorHelper> &helper)
	: codes_(codes)
{
	if (facts.gain) {
		use(*facts.gain);
		if (fits()) {
			known_ = !facts.gainIsAssumed;
			return;
		}
	}

	if (helper) {
		gainOf_ = [helper](int32_t code) { return helper->gain(code); };
		codeOf_ = [helper](double gain) { return helper->gainCode(gain); };
		known_ = fits();
		if (known_)
			return;
	}

	if (const std::optional<int32_t> unity = unityOf(codes_, defaultCode)) {
		use({ GainLaw::Kind::Linear, static_cast<double>(*unity) });
		codes_.min = codes_.nearest(*unity + (codes_.step - 1) / 2.0);
	} else {
		const double first = codes_.min;
		use({ GainLaw::Kind::Decibels, kAssumedDecibels / std::max(codes_.max - first, 1.0), -first });
	}
}

void GainModel::useMeasured(const ControlRange &codes, const std::map<int32_t, double> &gains)
{
	std::map<double, double> stopsByCode;
	std::map<double, double> codesByStops;
	for (const auto &[code, gain] : gains) {
		if (code >= codes.min && code <= codes.max && gain > 0.0) {
			stopsByCode[code] = std::log2(gain);
			codesByStops[std::log2(gain)] = code;
		}
	}
	if (codesByStops.size() < 2)
		return;

	codes_ = codes;
	codes_.min = codes.nearest(stopsByCode.begin()->first);
	codes_.max = codes.nearest(stopsByCode.rbegin()->first);
	gainOf_ = [stopsByCode](int32_t code) { return std::exp2(along(stopsByCode, code)); };
	codeOf_ = [codesByStops](double gain) { return std::floor(along(codesByStops, std::log2(gain))); };
	known_ = true;
}

void GainModel::use(const GainLaw &law)
{
	gainOf_ = [law](int32_t code) { return law.gain(code); };
	codeOf_ = [law](double gain) { return law.code(gain); };
}

/* Some drivers accept codes that darken the picture, down to black. Those are left out. */
bool GainModel::fits()
{
	if (codes_.min < 0 || codes_.max > kAbsurdCode ||
	    !(min() >= 0.0 && min() <= max() && max() > 0.0 && max() < kAbsurdGain))
		return false;

	const int32_t lowest = min() < 1.0 && max() >= 1.0 ? code(1.0) : codes_.min;
	if (gain(lowest) <= 0.0)
		return false;

	codes_.min = lowest;
	return true;
}

double GainModel::gain(int32_t code) const
{
	return gainOf_(std::clamp(code, codes_.min, codes_.max));
}

int32_t GainModel::code(double wanted) const
{
	if (!(wanted > min()))
		return codes_.min;
	wanted = std::min(wanted, max());

	/* libipa rounds down, so the next code may be nearer. */
	const int32_t low = codes_.nearest(codeOf_(wanted));
	const int32_t high = codes_.nearest(static_cast<double>(low) + codes_.step);

	return std::abs(gain(high) - wanted) < std::abs(gain(low) - wanted) ? high : low;
}

} /* namespace libcamera::padwalk */
