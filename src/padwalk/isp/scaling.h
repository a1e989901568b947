/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the pixels of an output lie in the raw frame
 */

#pragma once

#include <array>
#include <stdint.h>
#include <vector>

#include <libcamera/geometry.h>

namespace libcamera::padwalk {

/* How four outputs follow from eight consecutive inputs. */
struct TapBlock {
	static constexpr unsigned int kOutputs = 4;

	/* Indices of bytes from the offset: those of the left neighbours, then of the right. */
	std::array<uint8_t, 4 * kOutputs> bytes;
	uint32_t offset;
};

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

	const Size &output() const { return output_; }

	/* Everything below is in the frame as halved so often. */
	unsigned int halvings() const { return halvings_; }
	Size input() const { return { frame_.width >> halvings_, frame_.height >> halvings_ }; }
	/* From one pixel of the output to the next. */
	double step() const { return rows_.step; }

	Tap row(unsigned int y) const { return rows_.tap(y); }
	bool blendsRows() const { return rows_.step != 1.0; }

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
