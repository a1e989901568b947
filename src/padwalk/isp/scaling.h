/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the pixels of an output lie in the raw frame
 */

#pragma once

#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/isp/kernels.h"

namespace libcamera::padwalk {

/*
 * Works out which rows and columns of the frame make each of an output. The frame is halved until less
 * than a factor of two remains, so that every sample counts, and interpolated linearly for the rest.
 */
class Scaling
{
public:
	/* A pixel lies weight / 32768 of the way from index to the next. */
	struct Tap {
		unsigned int index;
		int16_t weight;

		unsigned int last() const { return index + (weight != 0); }
	};

	Scaling(const Size &frame, const Size &output);

	/* \a crop is inside the frame and not empty. */
	void setCrop(const Rectangle &crop);

	/* Everything below is in the frame as halved so often. */
	unsigned int halvings() const { return halvings_; }
	Tap row(unsigned int y) const { return rows_.tap(y); }

	unsigned int firstColumn() const { return firstColumn_; }
	unsigned int columnCount() const { return columnCount_; }
	bool resamples() const { return resamples_; }
	/* These count from the first column. */
	const TapBlock *blocks() const { return blocks_.data(); }
	const int16_t *weights() const { return weights_.data(); }

private:
	struct Axis {
		Axis() = default;
		Axis(int start, unsigned int length, unsigned int total, unsigned int outputs, unsigned int halvings);

		Tap tap(unsigned int output) const;

		double origin = 0;
		double step = 0;
		double end = 0;
	};

	void planColumns(const Axis &columns);

	Size frame_;
	Size output_;
	Rectangle crop_;

	unsigned int halvings_ = 0;
	Axis rows_;
	unsigned int firstColumn_ = 0;
	unsigned int columnCount_ = 0;
	bool resamples_ = false;
	std::vector<TapBlock> blocks_;
	std::vector<int16_t> weights_;
};

} /* namespace libcamera::padwalk */
