/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One pass of the lens over some positions
 */

#include "focus_scan.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

FocusScan::FocusScan(const FocusRange &range, float centre, float step, unsigned int count) : range_(range)
{
	const float length = std::abs(step) * (count - 1);
	const float lowest = std::max(std::min(centre - length / 2, range.nearest - length), range.farthest);

	for (unsigned int i = 0; i < count; i++)
		positions_.push_back(std::min(lowest + i * std::abs(step), range.nearest));
	if (step < 0)
		std::ranges::reverse(positions_);
}

float FocusScan::nextPosition()
{
	visited_ = std::min(visited_ + 1, positions_.size());
	return positions_[visited_ - 1];
}

void FocusScan::add(float position, double sharpness)
{
	/* The first frames still show where the lens was before. */
	if (std::count(positions_.begin(), positions_.begin() + visited_, position))
		samples_[position] = sharpness;
}

bool FocusScan::isComplete() const
{
	return samples_.contains(positions_.back());
}

FocusScan::Samples::const_iterator FocusScan::sharpest() const
{
	return std::ranges::max_element(samples_, {}, &Samples::value_type::second);
}

double FocusScan::best() const
{
	return sharpest()->second;
}

double FocusScan::worst() const
{
	return std::ranges::min_element(samples_, {}, &Samples::value_type::second)->second;
}

bool FocusScan::risesToAnEnd() const
{
	const float position = sharpest()->first;

	return (position == samples_.begin()->first && position > range_.farthest + 0.01f) ||
	       (position == samples_.rbegin()->first && position < range_.nearest - 0.01f);
}

/* The inverse of sharpness is near a parabola, which three samples fix. */
float FocusScan::peak() const
{
	auto middle = sharpest();
	if (samples_.size() < 3 || best() <= 0.0)
		return middle->first;

	if (middle == samples_.begin())
		++middle;
	if (std::next(middle) == samples_.end())
		--middle;

	const auto left = std::prev(middle);
	const auto right = std::next(middle);
	const auto blur = [&](Samples::const_iterator sample) { return 1.0 / std::max(sample->second, best() / 16); };
	const double before = (blur(middle) - blur(left)) / (middle->first - left->first);
	const double after = (blur(right) - blur(middle)) / (right->first - middle->first);
	if (after <= before)
		return sharpest()->first;

	const double vertex =
		(left->first + middle->first + before / (before - after) * (right->first - left->first)) / 2;
	return std::clamp<float>(vertex, left->first, right->first);
}

} /* namespace libcamera::padwalk */
