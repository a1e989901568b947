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

/* Whether any client could show the offer as it is. */
bool isViewable(const Planner &planner, const Offer &offer)
{
	const Encoding encoding = pixelEncoding(offer.pixelFormat);
	if (encoding == Encoding::Raw || encoding == Encoding::Compressed)
		return false;
	return offer.origin == Origin::Converted ||
	       pictureSize(captureImage(planner.capabilities(), offer.capture)) == offer.size;
}

StreamWish defaultStream(const Planner &planner, StreamRole role, bool preferConvertible)
{
	const Size ideal = idealSize(role);
	const Offer *best = nullptr;
	std::tuple<bool, bool, bool, double> bestRank;

	for (const PixelFormat &format : planner.formats()) {
		const bool raw = pixelEncoding(format) == Encoding::Raw;
		const bool isOutput = std::ranges::count(conversionOutputs(), format);

		for (const Offer &offer : planner.offers(format)) {
			const bool converted = offer.origin == Origin::Converted;
			const bool convertible = raw ? debayeredSize(format, offer.size).has_value() : isOutput;
			const std::tuple rank(role == StreamRole::Raw && !raw,
					      role != StreamRole::Raw && !isViewable(planner, offer),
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
