/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One pass of the lens over some positions
 */

#pragma once

#include <map>
#include <stddef.h>
#include <vector>

namespace libcamera::padwalk {

/* In dioptres. */
struct FocusRange {
	float farthest;
	float nearest;
};

/*
 * Measures the sharpness at a row of lens positions. The lens moves on in every frame, without waiting
 * for the frame that shows the last move.
 */
class FocusScan
{
public:
	FocusScan() = default;
	/*
	 * So many positions a \a step apart, as near to being around \a centre as the
	 * \a range allows. A negative step goes from near to far.
	 */
	FocusScan(const FocusRange &range, float centre, float step, unsigned int count);

	/* The last one is repeated. */
	float nextPosition();
	void add(float position, double sharpness);
	bool isComplete() const;

	/* These need a complete scan. */
	double best() const;
	double worst() const;
	float peak() const;
	/* Whether the picture may get sharper still beyond an end of the scan. */
	bool risesToAnEnd() const;

private:
	using Samples = std::map<float, double>;

	Samples::const_iterator sharpest() const;

	FocusRange range_ = {};
	std::vector<float> positions_;
	size_t visited_ = 0;
	Samples samples_;
};

} /* namespace libcamera::padwalk */
