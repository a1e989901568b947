/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sizes that are tried where a driver takes a range
 */

#include "padwalk/base/sizes.h"

#include <algorithm>

namespace libcamera::padwalk {

Span<const Size> commonSizes()
{
	static constexpr Size sizes[] = {
		{ 160, 120 },  { 320, 240 },  { 640, 360 },   { 640, 480 },   { 800, 600 },   { 1024, 768 },
		{ 1280, 720 }, { 1280, 960 }, { 1600, 1200 }, { 1920, 1080 }, { 2560, 1440 }, { 3840, 2160 },
	};

	return sizes;
}

std::vector<Size> sizesIn(const SizeRange &range)
{
	std::vector<Size> sizes = { range.min };

	for (const Size &size : commonSizes()) {
		if (range.contains(size) && size != range.min && size != range.max)
			sizes.push_back(size);
	}

	if (range.max != range.min)
		sizes.push_back(range.max);

	return sizes;
}

bool sameAspectRatio(const Size &a, const Size &b)
{
	const auto [narrow, wide] = std::minmax({ uint64_t{ a.width } * b.height, uint64_t{ b.width } * a.height });
	return wide * 100 <= narrow * 102;
}

double sizeDistance(const Size &a, const Size &b)
{
	const Size small = a.boundedTo(b).expandedTo({ 1, 1 });
	return static_cast<double>(area(a.expandedTo(b))) / area(small);
}

Rectangle centredPart(const Rectangle &whole, const Size &shape)
{
	if (sameAspectRatio(whole.size(), shape))
		return whole;

	const Size part = whole.size().boundedToAspectRatio(shape).alignedDownTo(2, 2);
	return { whole.x + static_cast<int>((whole.width - part.width) / 4 * 2),
		 whole.y + static_cast<int>((whole.height - part.height) / 4 * 2), part };
}

} /* namespace libcamera::padwalk */
