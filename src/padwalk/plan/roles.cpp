/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The streams that a client gets unless it asks for others
 */

#include "padwalk/plan/roles.h"

#include <algorithm>
#include <tuple>

#include "padwalk/base/sizes.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

Size idealSize(StreamRole role)
{
	switch (role) {
	case StreamRole::Viewfinder:
		return { 1280, 720 };
	case StreamRole::VideoRecording:
		return { 1920, 1080 };
	default:
		return { limits::kDimension, limits::kDimension };
	}
}

/* Whether the offer has whole frames rather than fields. */
bool isWhole(const Planner &planner, const Offer &offer)
{
	const Capabilities &caps = planner.capabilities();
	const CaptureFormat &captureFormat = caps.captureFormats[offer.captureFormat];
	const bool progressive =
		captureFormat.node.format.field == V4L2_FIELD_NONE &&
		caps.modes[caps.pathConfigs[captureFormat.pathConfig].mode].format.field == V4L2_FIELD_NONE;

	return progressive || offer.origin == Origin::Converted ||
	       pictureSize(imageFormatOf(caps, offer.captureFormat)) == offer.size;
}

StreamRequirements defaultStream(const Planner &planner, StreamRole role, bool preferConvertible)
{
	const Size ideal = idealSize(role);
	const Offer *best = nullptr;
	std::tuple<bool, bool, bool, bool, double> bestRank;

	for (const PixelFormat &format : planner.formats()) {
		const FormatKind kind = pixelFormatKind(format);
		const bool raw = kind == FormatKind::Bayer;
		const bool viewable = !raw && kind != FormatKind::Compressed;
		const bool isOutput = std::ranges::any_of(
			planner.processors(), [&](const ProcessorInfo &p) { return !p.mono && p.makes(format); });

		for (const Offer &offer : planner.offers(format)) {
			const bool converted = offer.origin == Origin::Converted;
			const bool convertible = raw && preferConvertible
							 ? processorFor(planner.processors(), planner.capabilities(),
									offer.captureFormat) != nullptr
							 : isOutput;
			const std::tuple rank(role == StreamRole::Raw && !raw,
					      role != StreamRole::Raw && !(viewable && isWhole(planner, offer)),
					      offer.uncontrolled, preferConvertible ? !convertible : converted,
					      sizeDistance(offer.size, ideal));
			if (!best || rank < bestRank) {
				best = &offer;
				bestRank = rank;
			}
		}
	}

	return { best->pixelFormat, best->size };
}

} /* namespace */

std::vector<StreamRequirements> defaultStreams(const Planner &planner, Span<const StreamRole> roles)
{
	Requirements requirements;
	for (StreamRole role : roles)
		requirements.streams.push_back(defaultStream(planner, role, false));
	if (roles.size() < 2)
		return requirements.streams;

	/* What the hardware cannot make side by side must be fit for conversion. */
	const Result<Plan> plan = planner.plan(requirements);
	const auto sameSize = [](const PlannedStream &a, const StreamRequirements &b) { return a.size == b.size; };
	if (plan && std::ranges::equal(plan->streams, requirements.streams, sameSize))
		return requirements.streams;

	requirements.streams.clear();
	for (StreamRole role : roles)
		requirements.streams.push_back(defaultStream(planner, role, true));
	return requirements.streams;
}

} /* namespace libcamera::padwalk */
