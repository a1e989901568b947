/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Cropping and scaling of one component, a row at a time
 */

#pragma once

#include <algorithm>
#include <stddef.h>
#include <stdint.h>
#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/convert/picture_reader.h"
#include "padwalk/convert/row_kernels.h"

namespace libcamera::padwalk {

/*
 * Scales one component of a picture. It halves each axis until less than a factor of two remains, so
 * that every input sample counts, and interpolates linearly for the rest. libyuv's scalers work on
 * whole planes and allocate memory in each call.
 */
class ComponentScaler
{
public:
	/* A sample of four bytes is a whole pixel, whose bytes are scaled side by side. */
	ComponentScaler(PictureReader &reader, unsigned int component, const Size &picture, const Size &output,
			unsigned int sampleBytes = 1);

	/* Starts a frame. \a crop is inside the picture and not empty. */
	void begin(const Rectangle &crop);

	/* The result is in \a buffer, unless the samples exist already. */
	const uint8_t *row(unsigned int y, uint8_t *buffer);

private:
	/* An output sample lies weight / 256 of the way from index to the next. */
	struct Tap {
		unsigned int index;
		unsigned int weight;
	};

	struct Axis {
		Axis() = default;
		Axis(int start, unsigned int length, unsigned int subsampling, unsigned int outputs);

		unsigned int countAt(unsigned int level) const;
		Tap tap(unsigned int output) const;

		/* The input samples that the crop touches. */
		unsigned int first = 0;
		unsigned int count = 0;
		unsigned int halvings = 0;
		/* Of the outputs, in samples after halving. */
		double origin = 0;
		double step = 0;
	};

	void planColumns();
	const uint8_t *halvedRow(unsigned int level, unsigned int y);
	const uint8_t *scaleDown(unsigned int y, uint8_t *buffer);
	const uint8_t *scaleAcross(const uint8_t *in, uint8_t *buffer);
	void halve(const uint8_t *upper, const uint8_t *lower, unsigned int level, uint8_t *out) const;
	void blend(const uint8_t *upper, const uint8_t *lower, unsigned int weight, uint8_t *out) const;
	/* The halvings that are done to both axes at once. */
	unsigned int jointHalvings() const { return std::min(rows_.halvings, columns_.halvings); }

	PictureReader &reader_;
	unsigned int component_;
	Size output_;
	unsigned int sampleBytes_;

	Rectangle crop_;
	Axis columns_;
	Axis rows_;
	bool resamples_ = false;
	std::vector<ResampleBlock> blocks_;

	size_t rowSize_;
	/* Two rows, which successive steps use in turn. */
	std::vector<uint8_t> scratch_;
	/* The last even and the last odd row of each vertical halving. */
	std::vector<uint8_t> halved_;
	std::vector<unsigned int> halvedIndices_;
};

} /* namespace libcamera::padwalk */
