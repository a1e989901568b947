/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#include "black_level.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkBlackLevel)

namespace {

constexpr double kSixteenBits = 65536.0;

/* As on most sensors, and how much evidence it takes to think otherwise. */
constexpr double kUsualLevel = 64 * kCode;
constexpr double kUsualError = 12 * kCode;
/* An estimate that is this good is kept for the next stream. */
constexpr double kLastingError = 3 * kCode;

/* What each frame adds to the error, so that no estimate holds for ever. */
constexpr double kAgeing = 0.002 * kCode;
/* Too high does more harm than too low, so a dark area must be this much better to raise the level. */
constexpr double kRaisingHandicap = 2 * kCode;
/* One frame that is darker than black may be a fault; so many in a row are not. */
constexpr size_t kDarkFrames = 3;

/* Of the mean of a dark zone: that of any frame, and what each unit of gain adds. */
constexpr double kZoneNoise = 0.2 * kCode;
constexpr double kZoneNoiseOfGain = 0.08 * kCode;

} /* namespace */

void BlackLevel::configure(IPAContext &context, const Tuning &tuning)
{
	/* An ISP may have taken the sensor's black away, or not. */
	std::optional<std::array<uint16_t, 3>> known = tuning.blackLevel.levels;
	if (const std::optional<uint16_t> level = context.sensor.blackLevel(); level && !known)
		known.emplace().fill(*level);

	if (known && context.view.isRaw()) {
		std::ranges::transform(*known, context.blackLevels.begin(),
				       [](double level) { return level / kSixteenBits; });
		LOG(PadwalkBlackLevel, Debug) << "Black is " << (*known)[1] << " of 65536";
		return;
	}

	if (const std::optional<StoredFrame> &stored = context.view.stored;
	    stored && !std::isnan(stored->blackLevels[0])) {
		std::ranges::copy(stored->blackLevels, context.blackLevels.begin());
		return;
	}

	const double usual = known ? (*known)[1] / kSixteenBits : kUsualLevel;
	const std::array<float, 3> &last = context.view.last.blackLevels;
	const auto isLevel = [](float level) { return level >= 0.0f && level < 0.25f; };

	estimate_ = context.view.isRaw() && std::ranges::all_of(last, isLevel)
			    ? BlackEstimate{ { last[0], last[1], last[2] }, kLastingError }
			    : BlackEstimate{ { usual, usual, usual }, kUsualError };
	context.blackLevels = estimate_->levels;
}

void BlackLevel::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used,
			 [[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	const auto code = [&](size_t c) {
		return static_cast<int32_t>(std::lround(context.blackLevels[c] * kSixteenBits));
	};

	std::ranges::copy(context.blackLevels, colours.params.blackLevels.begin());
	if (context.view.isRaw())
		colours.metadata.set(controls::SensorBlackLevels, { code(0), code(1), code(1), code(2) });
}

/* Evidence that agrees with the estimate leaves its levels alone, so that the picture is steady. */
void BlackLevel::weigh(const BlackEstimate &found, double handicap)
{
	double rise = -HUGE_VAL;
	double distance = 0.0;
	for (size_t c = 0; c < found.levels.size(); c++) {
		rise = std::max(rise, found.levels[c] - estimate_->levels[c]);
		distance = std::max(distance, std::abs(found.levels[c] - estimate_->levels[c]));
	}

	if (distance <= found.error) {
		estimate_->error = std::min(estimate_->error, found.error + distance);
	} else if (found.error + (rise > found.error ? handicap : 0.0) <= std::max(estimate_->error, kCode)) {
		estimate_ = found;
		LOG(PadwalkBlackLevel, Debug)
			<< "Black is " << found.levels[0] / kCode << ", " << found.levels[1] / kCode << " and "
			<< found.levels[2] / kCode << " of 1024, within " << found.error / kCode;
	}
}

void BlackLevel::holdBelow(const Rgb &darkest, double noise)
{
	darkest_.push_back(darkest);
	if (darkest_.size() > kDarkFrames)
		darkest_.pop_front();

	for (size_t c = 0; darkest_.size() == kDarkFrames && c < darkest.size(); c++) {
		const double lasting = std::ranges::max(darkest_, {}, [c](const Rgb &levels) { return levels[c]; })[c];
		double &level = estimate_->levels[c];

		if (level > lasting + 3 * noise) {
			estimate_->error = std::max(estimate_->error, std::min(level - lasting, kUsualError));
			level = lasting;
		}
	}
}

void BlackLevel::process(IPAContext &context, const MeasuredFrame &frame)
{
	if (!estimate_)
		return;

	const ZoneMeans zones = zoneMeans(frame.statistics);
	const std::optional<Rgb> darkest = darkestLevels(zones);
	if (!darkest || isCutShort(zones))
		return;

	const double noise = kZoneNoise + kZoneNoiseOfGain * context.analogueGain(frame.sensor);
	estimate_->error = std::min(estimate_->error + kAgeing, kUsualError);

	if (const std::optional<BlackEstimate> found = blackOfChange(std::exchange(previous_, zones), zones))
		weigh(*found, -kCode / 2);
	if (const std::optional<BlackEstimate> found = blackOfDarkArea(zones, noise))
		weigh(*found, kRaisingHandicap);
	holdBelow(*darkest, noise);

	/* Exposure needs a level that this frame allows. */
	for (size_t c = 0; c < darkest->size(); c++) {
		const double level = estimate_->levels[c];
		context.blackLevels[c] = level > (*darkest)[c] + 6 * noise ? (*darkest)[c] : level;
	}
}

void BlackLevel::save(const IPAContext &context, IpaState &state) const
{
	if (!estimate_)
		return;

	state.blackLevels = estimate_->levels;
	state.blackError = estimate_->error;
	if (context.view.isRaw() && estimate_->error <= kLastingError)
		std::ranges::copy(estimate_->levels, state.rest.blackLevels.begin());
}

void BlackLevel::restore(IPAContext &context, const IpaState &state)
{
	if (estimate_) {
		estimate_ = { state.blackLevels, state.blackError };
		context.blackLevels = state.blackLevels;
	}
}

} /* namespace libcamera::padwalk */
