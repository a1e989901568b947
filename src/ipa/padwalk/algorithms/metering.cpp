/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How far a frame is from well exposed
 */

#include "metering.h"

#include <vector>

namespace libcamera::padwalk {

namespace {

/*
 * Nothing counts for more than this many times the target. A window then hardly
 * darkens the room, and it does not matter how far beyond clipping it is.
 */
constexpr double kCeiling = 1.8;

/* In stops. A darker picture is mostly noise and the error of the black level. */
constexpr double kLargestStep = 5.0;

/* The share of the picture that may be near clipping: in the sensor, where green comes first, and in the ISP. */
constexpr double kHighlights = 0.02;
constexpr double kSensorHighlight = 0.7;
constexpr double kIspHighlight = 0.85;
/* The mean of the darker half, over the target. */
constexpr double kShadowLevel = 0.5;
/* The factors by which a constraint may move the exposure. */
constexpr double kMostForHighlights = 4.0;
constexpr double kMostForShadows = 3.0;

/* The same for the subject in the middle, which centre-weighted metering lifts out of a backlight. */
constexpr double kSubjectLevel = 0.4;
constexpr double kMostForSubject = 4.0;
constexpr double kSubjectRadius = 0.2;
constexpr double kSpotRadius = 0.1;

/* A white wall is to be this much brighter than a grey one. */
constexpr double kMoreForWhite = 1.4;
/* It is white if the brightest things are at most this times the mean, and the darkest this much darker. */
constexpr double kWhiteOverMean = 1.7;
constexpr double kMeanOverBlack = 5.5;
/* A scene that has been taken for white may miss those by this factor. */
constexpr double kWhiteLatitude = 1.12;

struct Patch {
	double level;
	double weight;
};

/* Of a zone, by its distance from the middle of the frame. */
using Weighting = double (*)(double distance);

Weighting weightingOf(int32_t mode)
{
	switch (mode) {
	case controls::MeteringSpot:
		return [](double distance) { return distance < kSpotRadius ? 1.0 : 0.0; };
	case controls::MeteringMatrix:
		return [](double) { return 1.0; };
	default:
		return [](double distance) { return 0.02 + std::exp(-std::pow(distance / kSubjectRadius, 2) / 2); };
	}
}

/* As the ISP will show them, darkest first. */
std::vector<Patch> patchesOf(const Zones &zones, const Rgb &white, double digitalGain, Weighting weighting)
{
	std::vector<Patch> patches;
	const auto add = [&](const Zones::Part &part, double weight, double factor) {
		const double luma = 0.299 * white[0] * part.level[0] + 0.587 * white[1] * part.level[1] +
				    0.114 * white[2] * part.level[2];
		if (part.share * weight > 0.0)
			patches.push_back({ luma * factor, part.share * weight });
	};

	/* The more of the picture is clipped, the further beyond white it tends to be; guess up to a stop. */
	const double beyond = std::max(2 * zones.saturatedShare, 1.0);

	for (unsigned int i = 0; i < kZones; i++) {
		const auto [x, y] = zoneCentre(i);
		const double weight = weighting(std::hypot(x - 0.5, y - 0.5));

		add(zones.unclipped[i], weight, digitalGain);
		add(zones.clipped[i], weight, digitalGain * beyond);
	}

	std::ranges::sort(patches, {}, &Patch::level);
	return patches;
}

/* Of the darkest \a share of the \a patches, after a change of exposure by \a factor. */
double meanLevel(const std::vector<Patch> &patches, double share, double factor, double ceiling)
{
	double total = 0.0;
	for (const Patch &patch : patches)
		total += share * patch.weight;

	double sum = 0.0;
	double left = total;
	for (const Patch &patch : patches) {
		const double weight = std::min(patch.weight, left);
		sum += weight * std::min(patch.level * factor, ceiling);
		left -= weight;
	}

	return sum / total;
}

bool isMostlyWhite(const std::vector<Patch> &patches, double latitude)
{
	const double mean = meanLevel(patches, 1, 1, HUGE_VAL);
	const double darkest = meanLevel(patches, 0.05, 1, HUGE_VAL);
	const double brightest =
		(meanLevel(patches, 0.97, 1, HUGE_VAL) * 0.97 - meanLevel(patches, 0.9, 1, HUGE_VAL) * 0.9) / 0.07;

	return brightest < latitude * kWhiteOverMean * mean && latitude * mean > kMeanOverBlack * darkest;
}

/* One if the highlights are as bright as they may be. The histogram sees small ones, but no shading and no crop. */
double highlightsOf(const IPAContext &context, const MeasuredFrame &frame, const Zones &zones)
{
	const std::vector<Patch> patches =
		patchesOf(zones, context.whiteGains, frame.sensor.digitalGain, weightingOf(controls::MeteringMatrix));
	const double inIsp = (meanLevel(patches, 1, 1, HUGE_VAL) -
			      (1 - kHighlights) * meanLevel(patches, 1 - kHighlights, 1, HUGE_VAL)) /
			     kHighlights;
	if (context.shown != FramePart())
		return inIsp / kSensorHighlight;

	const double inSensor = (luminanceQuantile(frame.statistics, 1 - kHighlights) - context.blackLevels[1]) /
				(1.0 - context.blackLevels[1]);

	return std::max(inIsp / kIspHighlight, inSensor * frame.sensor.digitalGain / kSensorHighlight);
}

} /* namespace */

bool Metering::queueRequest(const ControlList &controls)
{
	const std::tuple before(mode_, constraint_, exposureValue_);

	takeControl(controls, controls::AeMeteringMode, controls::MeteringMatrix, mode_);
	takeControl(controls, controls::AeConstraintMode, controls::ConstraintShadows, constraint_);
	takeControl(controls, controls::ExposureValue, -kMaxExposureValue, kMaxExposureValue, exposureValue_);

	return before != std::tuple(mode_, constraint_, exposureValue_);
}

void Metering::judge(const IPAContext &context, const MeasuredFrame &frame)
{
	white_ = context.whiteGains;

	/* What is saturated may be any brighter than it seems, and what is dark is mostly the error of black. */
	const std::optional<Zones> zones = shownZones(context, frame);
	if (zones && zones->saturatedShare < 0.03 && zones->meanGreen() > 0.04)
		isBright_ = isMostlyWhite(patchesOf(*zones, white_, 1.0, weightingOf(controls::MeteringMatrix)),
					  isBright_ ? kWhiteLatitude : 1.0);
}

std::optional<Metering::Reading> Metering::read(const IPAContext &context, const MeasuredFrame &frame) const
{
	const std::optional<Zones> zones = shownZones(context, frame);
	if (!zones)
		return std::nullopt;

	/* A tiny frame has empty zones. */
	const double gain = frame.sensor.digitalGain;
	std::vector<Patch> patches = patchesOf(*zones, white_, gain, weightingOf(mode_));
	if (patches.empty())
		patches = patchesOf(*zones, white_, gain, weightingOf(controls::MeteringMatrix));

	std::vector<Patch> subject;
	if (mode_ == controls::MeteringCentreWeighted)
		subject = patchesOf(*zones, white_, gain,
				    [](double distance) { return distance < kSubjectRadius ? 1.0 : 0.0; });

	const double highlights =
		constraint_ == controls::ConstraintHighlight ? highlightsOf(context, frame, *zones) : 0.0;

	const double whiteness = isBright_ && mode_ != controls::MeteringSpot ? kMoreForWhite : 1.0;

	/* One if the picture would be right after a change by so many stops. */
	const auto brightness = [&](double stops) {
		const double factor = std::exp2(stops - exposureValue_) / whiteness;
		const auto mean = [&](const std::vector<Patch> &of, double share, double more = 1.0) {
			return meanLevel(of, share, factor * more, kCeiling * target_) / target_;
		};

		const double plain = mean(patches, 1);
		if (constraint_ == controls::ConstraintHighlight)
			return std::clamp(highlights * factor * whiteness, plain, mean(patches, 1, kMostForHighlights));

		double result = plain;
		if (!subject.empty())
			result = std::clamp(mean(subject, 1) / kSubjectLevel, mean(patches, 1, 1 / kMostForSubject),
					    result);
		if (constraint_ == controls::ConstraintShadows)
			result = std::min(result, std::max(mean(patches, 0.5) / kShadowLevel,
							   mean(patches, 1, 1 / kMostForShadows)));
		return result;
	};

	double step = 0.0;
	for (double range = kLargestStep / 2; range > 0.002; range /= 2)
		step += brightness(step) < 1.0 ? range : -range;

	return Reading{ -std::log2(std::max(brightness(0.0), std::exp2(-kLargestStep))), step,
			zones->saturatedShare > target_ };
}

bool Metering::isDefault() const
{
	return mode_ == controls::MeteringCentreWeighted && constraint_ == controls::ConstraintNormal &&
	       exposureValue_ == 0.0f;
}

void Metering::report(ControlList &metadata) const
{
	metadata.set(controls::AeMeteringMode, mode_);
	metadata.set(controls::AeConstraintMode, constraint_);
	metadata.set(controls::ExposureValue, exposureValue_);
}

} /* namespace libcamera::padwalk */
