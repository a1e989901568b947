/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a sensor's gain really does
 */

#include "gain_response.h"

#include <numbers>
#include <utility>

namespace libcamera::padwalk {

LOG_DECLARE_CATEGORY(PadwalkAgc)

namespace {

struct Family {
	double shape;
	/* The range of gain, which is never less than kLeastStops. */
	double mostStops;
	double share;
};

constexpr Family kFamilies[] = {
	{ -1.0, 5.5, 0.3 }, { -0.5, 7.0, 0.05 }, { 0.0, 12.5, 0.3 }, { 0.5, 8.0, 0.05 }, { 1.0, 7.0, 0.3 },
};
constexpr double kLeastStops = 2.0;
constexpr double kStopsApart = 0.1;
constexpr double kShareOfOctaves = 0.1;

/* A range that looks like a gain in fixed point nearly always is one. Any other guess is a blind one. */
constexpr double kTrustInLinear = 0.9;
constexpr double kTrustInGuess = 0.05;
/* The share of all weight whose change of gain counts as possible. */
constexpr double kCaution = 0.85;

/* The light may have changed between two frames, so no law is ever ruled out. */
constexpr double kOtherCause = 0.001;
constexpr double kLeastTrust = 0.0001;

/* As shares of the full scale: the error of the black level, and the least level that tells anything. */
constexpr double kErrorOfBlack = 0.7 / 1024;
constexpr double kLeastLevel = 3.0 / 1024;
constexpr unsigned int kFewestCommonZones = 8;

} /* namespace */

void GainResponse::configure(const SensorHelper &sensor)
{
	sensor_ = &sensor;
	lowest_ = sensor.gainCode(0.0).value_or(0);
	highest_ = sensor.gainCode(HUGE_VAL).value_or(0);
	if (sensor.activeMode().gain.certainty != SensorHelper::Certainty::Assumed || lowest_ >= highest_)
		return;

	const bool isLinear =
		lowest_ > 0 && std::abs(*sensor.gain(highest_) / highest_ * lowest_ / *sensor.gain(lowest_) - 1) < 0.01;
	const double trust = isLinear ? kTrustInLinear : kTrustInGuess;

	laws_.push_back({ 0.0, 0.0, trust });
	for (const Family &family : kFamilies) {
		const auto count = static_cast<unsigned int>((family.mostStops - kLeastStops) / kStopsApart);
		for (unsigned int i = 0; i < count; i++)
			laws_.push_back(
				{ family.shape, kLeastStops + i * kStopsApart, (1 - trust) * family.share / count });
	}

	const int64_t codes = int64_t{ highest_ } - lowest_ + 1;
	for (const int64_t fineSteps : { 16, 32 }) {
		if (const int64_t octaves = codes / fineSteps; codes % fineSteps == 0 && octaves >= 2 && octaves <= 8)
			laws_.push_back({ 1.0, static_cast<double>(octaves), (1 - trust) * kShareOfOctaves, true });
	}
}

double GainResponse::stopsOf(const Law &law, int32_t code) const
{
	if (!law.stops)
		return std::log2(*sensor_->gain(code) / *sensor_->gain(lowest_));

	if (law.inOctaves) {
		const double octaves =
			law.stops * (std::clamp(code, lowest_, highest_) - 1.0 * lowest_) / (1.0 + highest_ - lowest_);
		return std::floor(octaves) + std::log2(1 + octaves - std::floor(octaves));
	}

	const double way = std::clamp((1.0 * code - lowest_) / (1.0 * highest_ - lowest_), 0.0, 1.0);
	return law.shape ? std::log2(std::lerp(1.0, std::exp2(law.shape * law.stops), way)) / law.shape
			 : way * law.stops;
}

double GainResponse::gain(int32_t code) const
{
	return best_ ? *sensor_->gain(lowest_) * std::exp2(stopsOf(laws_[best_], code))
		     : sensor_->gain(code).value_or(1.0);
}

int32_t GainResponse::code(double wanted) const
{
	if (!best_)
		return sensor_->gainCode(wanted).value_or(0);

	int64_t low = lowest_;
	int64_t high = highest_;
	while (high - low > 1) {
		const int64_t middle = (low + high) / 2;
		(gain(middle) < wanted ? low : high) = middle;
	}

	/* The model knows the control's step. */
	return *sensor_->gainCode(
		*sensor_->gain(gain(high) - wanted < wanted - gain(low) || wanted == HUGE_VAL ? high : low));
}

bool GainResponse::learn(const IPAContext &context, const MeasuredFrame &frame)
{
	if (!isGuessing())
		return false;

	const std::optional<Sample> before =
		std::exchange(previous_, Sample{ frame.sensor, zoneMeans(frame.statistics) });
	const Sample &now = *previous_;
	if (!before || before->sensor.gainCode == now.sensor.gainCode)
		return false;

	double first = 0.0, second = 0.0;
	unsigned int zones = 0;
	for (unsigned int i = 0; i < kZones; i++) {
		if (before->zones[i] && now.zones[i]) {
			first += (*before->zones[i])[1] - context.blackLevels[1];
			second += (*now.zones[i])[1] - context.blackLevels[1];
			zones++;
		}
	}
	if (zones < kFewestCommonZones || std::min(first, second) < kLeastLevel * zones)
		return false;

	const double seen =
		std::log2(second / std::max(now.sensor.lines, 1) / first * std::max(before->sensor.lines, 1));
	const double error = 0.02 + 0.015 * std::abs(seen) +
			     kErrorOfBlack * zones * std::abs(1 / first - 1 / second) / std::numbers::ln2;

	double total = 0.0;
	for (Law &law : laws_) {
		const double off =
			(stopsOf(law, now.sensor.gainCode) - stopsOf(law, before->sensor.gainCode) - seen) / error;
		total += law.weight *= std::exp(-off * off / 2) + kOtherCause;
	}
	for (Law &law : laws_)
		law.weight = law.weight / total + kLeastTrust * law.prior;

	const size_t best = std::ranges::max_element(laws_, {}, &Law::weight) - laws_.begin();
	LOG(PadwalkAgc, Debug) << "From code " << before->sensor.gainCode << " to " << now.sensor.gainCode
			       << " the gain changed by " << seen << " stops; the likeliest law has the shape "
			       << laws_[best].shape << " over " << stopsOf(laws_[best], highest_) << " stops";
	return std::exchange(best_, best) != best;
}

double GainResponse::boldestChange(int32_t from, int32_t to) const
{
	std::vector<std::pair<double, double>> changes;
	for (const Law &law : laws_)
		changes.emplace_back(std::abs(stopsOf(law, to) - stopsOf(law, from)), law.weight);
	std::ranges::sort(changes);

	double weight = 0.0;
	for (const auto &[change, share] : changes) {
		weight += share;
		if (weight >= kCaution)
			return to > from ? change : -change;
	}
	return std::log2(gain(to) / gain(from));
}

} /* namespace libcamera::padwalk */
