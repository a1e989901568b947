/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The streams that a client gets unless it asks for others
 */

#include "padwalk/plan/roles.h"

#include <algorithm>
#include <tuple>

#include "padwalk/base/sizes.h"
#include "padwalk/convert/debayer_limits.h"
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
	const Capture &capture = caps.captures[offer.capture];
	const bool progressive = capture.node.format.field == V4L2_FIELD_NONE &&
				 caps.modes[caps.chains[capture.chain].mode].format.field == V4L2_FIELD_NONE;

	return progressive || offer.origin == Origin::Converted ||
	       pictureSize(captureImage(caps, offer.capture)) == offer.size;
}

StreamWish defaultStream(const Planner &planner, StreamRole role, bool preferConvertible)
{
	const Size ideal = idealSize(role);
	const Offer *best = nullptr;
	std::tuple<bool, bool, bool, double> bestRank;

	for (const PixelFormat &format : planner.formats()) {
		const Encoding encoding = pixelEncoding(format);
		const bool raw = encoding == Encoding::Raw;
		const bool viewable = !raw && encoding != Encoding::Compressed;
		const bool isOutput = std::ranges::count(conversionOutputs(), format);

		for (const Offer &offer : planner.offers(format)) {
			const bool converted = offer.origin == Origin::Converted;
			const bool convertible = raw && preferConvertible ? debayeredSize(format, offer.size).has_value() : isOutput;
			const std::tuple rank(role == StreamRole::Raw && !raw,
					      role != StreamRole::Raw && !(viewable && isWhole(planner, offer)),
					      preferConvertible ? !convertible : converted,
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

std::vector<StreamWish> defaultStreams(const Planner &planner, Span<const StreamRole> roles)
{
	Wish wish;
	for (StreamRole role : roles)
		wish.streams.push_back(defaultStream(planner, role, false));
	if (roles.size() < 2)
		return wish.streams;

	/* What the hardware cannot make side by side must be fit for conversion. */
	const Result<Plan> plan = planner.plan(wish);
	const auto sameSize = [](const PlannedStream &a, const StreamWish &b) { return a.size == b.size; };
	if (plan && std::ranges::equal(plan->streams, wish.streams, sameSize))
		return wish.streams;

	wish.streams.clear();
	for (StreamRole role : roles)
		wish.streams.push_back(defaultStream(planner, role, true));
	return wish.streams;
}

} /* namespace libcamera::padwalk */
