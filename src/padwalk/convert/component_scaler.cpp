/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Cropping and scaling of one component, a row at a time
 */

#include "padwalk/convert/component_scaler.h"

#include <algorithm>
#include <limits.h>
#include <string.h>

#include <libyuv/planar_functions.h>
#include <libyuv/scale_argb.h>

#include <libcamera/base/utils.h>

namespace libcamera::padwalk {

ComponentScaler::Axis::Axis(int start, unsigned int length, unsigned int subsampling, unsigned int outputs)
	: first(start / subsampling), count((start + length + subsampling - 1) / subsampling - first)
{
	double edge = static_cast<double>(start % subsampling) / subsampling;

	step = static_cast<double>(length) / subsampling / outputs;
	while (step >= 2) {
		halvings++;
		step /= 2;
		edge /= 2;
	}

	/* A sample stands for the centre of the area that it covers. */
	origin = edge + step / 2 - 0.5;
}

unsigned int ComponentScaler::Axis::countAt(unsigned int level) const
{
	return ((count - 1) >> level) + 1;
}

ComponentScaler::Tap ComponentScaler::Axis::tap(unsigned int output) const
{
	const double last = countAt(halvings) - 1;
	const double position = std::clamp(origin + output * step, 0.0, last);
	const unsigned int fixed = (static_cast<unsigned int>(position * 512) + 1) / 2;

	return { fixed / 256, fixed % 256 };
}

ComponentScaler::ComponentScaler(PictureReader &reader, unsigned int component, const Size &picture, const Size &output,
				 unsigned int sampleBytes)
	: reader_(reader), component_(component), output_(output), sampleBytes_(sampleBytes),
	  blocks_((output.width * sampleBytes + ResampleBlock::kOutputs - 1) / ResampleBlock::kOutputs),
	  rowSize_(utils::alignUp(picture.width * sampleBytes, 64)), scratch_(2 * rowSize_)
{
	/* No crop needs more halvings than the whole picture. */
	const Axis whole(0, picture.height, reader.subsampling(component).height, output.height);

	halvedIndices_.resize(size_t{ 2 } * whole.halvings);
	halved_.resize(halvedIndices_.size() * rowSize_);
}

void ComponentScaler::begin(const Rectangle &crop)
{
	std::fill(halvedIndices_.begin(), halvedIndices_.end(), UINT_MAX);
	if (crop == crop_)
		return;

	const Size subsampling = reader_.subsampling(component_);

	crop_ = crop;
	columns_ = Axis(crop.x, crop.width, subsampling.width, output_.width);
	rows_ = Axis(crop.y, crop.height, subsampling.height, output_.height);
	planColumns();
}

void ComponentScaler::planColumns()
{
	const unsigned int count = columns_.countAt(columns_.halvings) * sampleBytes_;
	/* A block must not read beyond the end of the row. */
	const unsigned int maxOffset = count - std::min(count, ResampleBlock::kInputs);

	resamples_ = false;

	for (unsigned int x = 0; x < output_.width * sampleBytes_; x++) {
		ResampleBlock &block = blocks_[x / ResampleBlock::kOutputs];
		const size_t lane = x % ResampleBlock::kOutputs;
		const Tap tap = columns_.tap(x / sampleBytes_);
		const unsigned int index = tap.index * sampleBytes_ + x % sampleBytes_;

		if (!lane)
			block.offset = std::min(index, maxOffset);

		/* With a step below two, eight outputs span at most sixteen inputs. */
		const unsigned int left = index - block.offset;
		block.neighbours[2 * lane] = left;
		block.neighbours[2 * lane + 1] = tap.weight ? left + sampleBytes_ : left;
		block.weights[lane] = tap.weight;

		resamples_ |= index != x || tap.weight;
	}
}

const uint8_t *ComponentScaler::row(unsigned int y, uint8_t *buffer)
{
	if (!resamples_ && !columns_.halvings && columns_.count == output_.width)
		return scaleDown(y, buffer);

	return scaleAcross(scaleDown(y, scratch_.data()), buffer);
}

const uint8_t *ComponentScaler::halvedRow(unsigned int level, unsigned int y)
{
	if (!level)
		return reader_.row(component_, rows_.first + y) + size_t{ columns_.first } * sampleBytes_;

	const size_t slot = 2 * (level - 1) + y % 2;
	uint8_t *out = &halved_[slot * rowSize_];

	if (halvedIndices_[slot] != y) {
		const unsigned int last = rows_.countAt(level - 1) - 1;
		const uint8_t *upper = halvedRow(level - 1, 2 * y);
		const uint8_t *lower = halvedRow(level - 1, std::min(2 * y + 1, last));

		if (level <= jointHalvings())
			halve(upper, lower, level - 1, out);
		else
			blend(upper, lower, 128, out);
		halvedIndices_[slot] = y;
	}

	return out;
}

const uint8_t *ComponentScaler::scaleDown(unsigned int y, uint8_t *buffer)
{
	const Tap tap = rows_.tap(y);
	const uint8_t *upper = halvedRow(rows_.halvings, tap.index);
	if (!tap.weight)
		return upper;

	blend(upper, halvedRow(rows_.halvings, tap.index + 1), tap.weight, buffer);
	return buffer;
}

const uint8_t *ComponentScaler::scaleAcross(const uint8_t *in, uint8_t *buffer)
{
	const auto spareRow = [this](const uint8_t *busy) { return &scratch_[busy == scratch_.data() ? rowSize_ : 0]; };

	for (unsigned int level = jointHalvings(); level < columns_.halvings; level++) {
		uint8_t *out = spareRow(in);
		halve(in, in, level, out);
		in = out;
	}

	if (!resamples_)
		return in;

	/* The frame may end less than a block's read after a very short row. */
	const unsigned int count = columns_.countAt(columns_.halvings) * sampleBytes_;
	if (count < ResampleBlock::kInputs)
		in = static_cast<uint8_t *>(memcpy(spareRow(in), in, count));

	resampleRow(in, blocks_.data(), buffer, output_.width * sampleBytes_);
	return buffer;
}

void ComponentScaler::halve(const uint8_t *upper, const uint8_t *lower, unsigned int level, uint8_t *out) const
{
	const unsigned int count = columns_.countAt(level);
	if (sampleBytes_ == 1) {
		halveRows(upper, lower, out, count);
		return;
	}

	/* At exactly half the size libyuv allocates nothing. */
	const int pairs = static_cast<int>(count / 2);
	if (pairs)
		libyuv::ARGBScale(upper, static_cast<int>(lower - upper), 2 * pairs, 2, out, 0, pairs, 1,
				  libyuv::kFilterBox);

	const size_t last = size_t{ count - 1 } * sampleBytes_;
	if (count % 2)
		libyuv::InterpolatePlane(upper + last, 0, lower + last, 0, out + last / 2, 0,
					 static_cast<int>(sampleBytes_), 1, 128);
}

void ComponentScaler::blend(const uint8_t *upper, const uint8_t *lower, unsigned int weight, uint8_t *out) const
{
	libyuv::InterpolatePlane(upper, 0, lower, 0, out, 0,
				 static_cast<int>(columns_.countAt(jointHalvings()) * sampleBytes_), 1,
				 static_cast<int>(weight));
}

} /* namespace libcamera::padwalk */
