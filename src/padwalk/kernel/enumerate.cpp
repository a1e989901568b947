/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rules that all of V4L2's enumerations share
 */

#include "padwalk/kernel/enumerate.h"

#include "padwalk/kernel/kernel.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

Status enumerate(const char *call, const std::string &where, unsigned int limit,
		 const std::function<int(unsigned int index)> &step)
{
	for (unsigned int index = 0; index <= limit; index++) {
		int ret = step(index);

		/* Ask again: a temporary ENOTTY would silently cut the list short. */
		if (ret == -ENOTTY)
			ret = step(index);

		if (ret == kLastEntry || ret == -EINVAL || ret == -ENOTTY)
			return {};
		if (ret < 0)
			return callFailure(ret, call, where);
	}

	return failure(-E2BIG, call, " on ", where, " lists more than ", limit, " entries");
}

bool isPlausible(const Size &size)
{
	return size.width && size.height && size.width <= limits::kDimension && size.height <= limits::kDimension;
}

void addSizes(std::vector<SizeRange> &list, const SizeRange &sizes)
{
	/* Some drivers swap the minimum and the maximum. */
	SizeRange range(sizes.min.boundedTo(sizes.max), sizes.min.expandedTo(sizes.max), std::max(sizes.hStep, 1U),
			std::max(sizes.vStep, 1U));

	/* A range from zero, or up to UINT_MAX, just means "no limit". */
	if (range.min != range.max && range.max.width && range.max.height) {
		range.min = Size(range.min.width ? range.min.width : range.hStep,
				 range.min.height ? range.min.height : range.vStep);
		range.max.boundTo({ limits::kDimension, limits::kDimension });
	}

	if (isPlausible(range.min) && isPlausible(range.max) && std::ranges::find(list, range) == list.end())
		list.push_back(range);
}

void addInterval(Intervals &list, const v4l2_fract &interval)
{
	if (!interval.numerator || !interval.denominator)
		return;

	const Interval value{ interval.numerator, interval.denominator };
	const auto place = std::ranges::lower_bound(list.values, value.rate(), std::ranges::greater(), &Interval::rate);
	if (place == list.values.end() || place->rate() != value.rate())
		list.values.insert(place, value);
}

void addCode(std::vector<uint32_t> &list, uint32_t code)
{
	if (code && std::ranges::find(list, code) == list.end())
		list.push_back(code);
}

} /* namespace libcamera::padwalk */
