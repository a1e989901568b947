/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Why a format cannot be had
 */

#include "apps/padwalk/diagnose/explanation.h"

#include <libcamera/base/utils.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "libcamera/internal/formats.h"

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/compat/span.h"
#include "padwalk/plan/setup.h"

namespace libcamera::padwalk {

namespace {

constexpr size_t kMostRates = 8;

std::string sourceName(const Topology &topology, const Capabilities &caps)
{
	const Path &path = caps.paths[0];
	return topology.padName(caps.kind == SourceKind::NodeCentric ? PadRef{ path.node, 0 }
								     : topology.links[path.links[0]].source);
}

bool couldFill(uint32_t code, const PixelFormat &format)
{
	std::vector<uint32_t> fourccs;
	for (const V4L2PixelFormat &fourcc : PixelFormatInfo::info(format).v4l2Formats)
		fourccs.push_back(fourcc.fourcc());
	return !fourccsForCode(code, fourccs).empty();
}

/* What stopped a mode that would have served the stream. */
std::string refusedMode(const Capabilities &caps, const StreamRequirements &stream, Span<const Offer> offers)
{
	const bool formatExists = !offers.empty();
	std::set<uint32_t> feeding;
	for (const Offer &offer : offers)
		feeding.insert(caps.modeOf(offer.captureFormat).format.code);

	std::string reason;

	for (const Refusal &refusal : caps.refusals) {
		if (!refusal.mode)
			continue;

		const BusFormat &mode = caps.modes[*refusal.mode].format;
		const bool fills = couldFill(mode.code, stream.pixelFormat);
		if (fills && mode.size == stream.size)
			return refusal.reason;

		/* If another size of the code gets through, this one is not why the format is missing. */
		const auto sameCode = [&](const PathConfig &pathConfig) {
			return caps.modes[pathConfig.mode].format.code == mode.code;
		};
		if (reason.empty() && (formatExists ? mode.size == stream.size && feeding.contains(mode.code)
						    : fills && std::ranges::none_of(caps.pathConfigs, sameCode)))
			reason = refusal.reason;
	}

	return reason;
}

std::string whyNot(const Topology &topology, const Planner &planner, const StreamRequirements &stream)
{
	const Capabilities &caps = planner.capabilities();
	const Span<const Offer> offers = planner.offers(stream.pixelFormat);

	if (std::string reason = refusedMode(caps, stream, offers); !reason.empty())
		return reason;

	/* Nothing on the way makes these. */
	const FormatKind kind = pixelFormatKind(stream.pixelFormat);
	const auto fills = [&](const Mode &mode) {
		return !mode.format.code || couldFill(mode.format.code, stream.pixelFormat);
	};
	if (offers.empty() && (kind == FormatKind::Bayer || kind == FormatKind::Compressed) &&
	    std::ranges::none_of(caps.modes, fills)) {
		std::set<std::string> codes;
		for (const Mode &mode : caps.modes)
			codes.insert(busCodeName(mode.format.code));
		return concat(sourceName(topology, caps), " has no code for ", stream.pixelFormat, ": it gives ",
			      utils::join(codes, ", "));
	}

	if (offers.empty()) {
		std::string others;
		for (const PixelFormat &format : planner.formats()) {
			const auto native = [](const Offer &offer) { return offer.origin != Origin::Converted; };
			if (std::ranges::any_of(planner.offers(format), native))
				others += concat(others.empty() ? "" : ", ", format);
		}
		return concat(topology.padName({ caps.captureFormats[0].node.entity, 0 }), " does not store ",
			      stream.pixelFormat, " from any code of ", sourceName(topology, caps), ": it stores ",
			      others);
	}

	const Offer &nearest = *std::ranges::min_element(
		offers, {}, [&](const Offer &offer) { return sizeDistance(offer.size, stream.size); });
	const Size &mode = caps.modeOf(nearest.captureFormat).format.size;
	const bool tooLarge =
		std::ranges::none_of(offers, [&](const Offer &offer) { return covers(offer.size, stream.size); });

	return concat(sourceName(topology, caps), " does not give ", stream.size, " for ", stream.pixelFormat,
		      ": its nearest mode is ", mode,
		      tooLarge ? ", and nothing is scaled up" : ", and no scaler on the path makes that size of it");
}

const PathConfig &pathConfigOf(const Capabilities &caps, const Plan &plan)
{
	return caps.pathConfigOf(plan.captureFormats[0]);
}

/* Unset if the source tells no rate and takes none. */
std::optional<double> nearestRate(const Capabilities &caps, const PathConfig &pathConfig, double rate)
{
	const FrameRates rates = frameRates(caps, pathConfig);
	const bool blanking = usesBlanking(caps, pathConfig);
	const std::vector<Interval> &values = rates.intervals.values;

	if (blanking)
		return values.empty() ? rate : std::clamp(rate, values.back().rate(), values.front().rate());
	if (caps.intervalPad)
		return nearestInterval(pathConfig.intervals, rate).rate();
	return values.empty() ? std::nullopt : std::optional(nearestInterval(rates.intervals, rate).rate());
}

bool serves(const Result<Plan> &plan, const StreamRequirements &stream)
{
	return plan && plan->streams[0].pixelFormat == stream.pixelFormat && plan->streams[0].size == stream.size;
}

/* The plan for \a stream whose mode comes nearest to \a rate, or else that for the nearest stream. */
Result<Plan> planNearRate(const Planner &planner, const StreamRequirements &stream, double rate)
{
	Result<Plan> usual = planner.plan({ .streams = { stream } });
	if (!serves(usual, stream))
		return usual;

	const Capabilities &caps = planner.capabilities();
	std::set<std::pair<double, double>> byDistance = { { 0, rate } };
	for (const PathConfig &pathConfig : caps.pathConfigs) {
		const double nearest = nearestRate(caps, pathConfig, rate).value_or(rate);
		byDistance.emplace(std::abs(nearest - rate), nearest);
	}

	for (const auto &[distance, other] : byDistance) {
		if (Result<Plan> plan = planner.plan({ .streams = { stream }, .frameRate = other });
		    serves(plan, stream))
			return plan;
	}

	return usual;
}

/* Whether nothing but an estimate says that the mode lacks this \a rate. */
bool mayReach(const Capabilities &caps, const PathConfig &pathConfig, double rate)
{
	const FrameRates rates = frameRates(caps, pathConfig);
	const BusFormat &mode = caps.modes[pathConfig.mode].format;
	if (!rates.estimated || !usesBlanking(caps, pathConfig))
		return false;
	if (mode.size != caps.activeSize)
		return true;

	/* At the ACTIVE size, fewer bits can at most shorten a line in proportion. */
	const double gain =
		static_cast<double>(busBitsPerPixel(caps.activeCode)) / std::max(busBitsPerPixel(mode.code), 1U);
	return rate <= rates.intervals.values.front().rate() * std::max(gain, 1.0) * 1.01;
}

/* A plan for \a stream from the likeliest of those modes. */
std::optional<Plan> planOnEstimate(const Planner &planner, const StreamRequirements &stream, double rate)
{
	const Capabilities &caps = planner.capabilities();
	std::set<std::tuple<double, int, Size>> modes;

	for (const PathConfig &pathConfig : caps.pathConfigs) {
		const BusFormat &mode = caps.modes[pathConfig.mode].format;
		if (mayReach(caps, pathConfig, rate))
			modes.emplace(std::abs(*nearestRate(caps, pathConfig, rate) - rate), -sampleDepth(mode.code),
				      mode.size);
	}

	for (const auto &[distance, depth, size] : modes) {
		const SensorRequirements sensor{ static_cast<unsigned int>(-depth), size };
		if (const Result<Plan> plan = planner.planExactly({ .streams = { stream }, .sensor = sensor }))
			return *plan;
	}

	return std::nullopt;
}

} /* namespace */

std::string rateText(double rate)
{
	return concat(std::round(rate * 100) / 100);
}

std::string rateList(const Intervals &intervals)
{
	const std::vector<Interval> &values = intervals.values;
	if (values.empty())
		return {};
	if (intervals.continuous || values.size() > kMostRates)
		return rateText(values.back().rate()) + '-' + rateText(values.front().rate());

	std::string text;
	for (const Interval &interval : values)
		text += (text.empty() ? "" : ", ") + rateText(interval.rate());
	return text;
}

std::string rateList(const FrameRates &rates)
{
	return (rates.estimated ? "about " : "") + rateList(rates.intervals);
}

Result<Explanation> explain(const Topology &topology, const Planner &planner, const StreamRequirements &stream,
			    std::optional<double> frameRate)
{
	const Capabilities &caps = planner.capabilities();
	const Result<Plan> plan =
		frameRate ? planNearRate(planner, stream, *frameRate) : planner.plan({ .streams = { stream } });
	if (!plan)
		return plan.error();

	Explanation result{ serves(plan, stream) ? "" : whyNot(topology, planner, stream), *plan };
	if (!frameRate)
		return result;

	const PathConfig &pathConfig = pathConfigOf(caps, *plan);
	result.frameRate = nearestRate(caps, pathConfig, *frameRate);
	if (!result.refusal.empty() || std::abs(result.frameRate.value_or(0) / *frameRate - 1) <= 0.01)
		return result;

	if (const std::optional<Plan> hopeful = planOnEstimate(planner, stream, *frameRate))
		return Explanation{ "", *hopeful, frameRate, rateList(frameRates(caps, pathConfigOf(caps, *hopeful))) };

	result.refusal = concat(sourceName(topology, caps), " does not give ", rateText(*frameRate),
				" frames per second at ", caps.modes[pathConfig.mode].format.size, ": ",
				result.frameRate ? "it gives " + rateList(frameRates(caps, pathConfig))
						 : "it has neither frame intervals nor blanking");
	return result;
}

} /* namespace libcamera::padwalk */
