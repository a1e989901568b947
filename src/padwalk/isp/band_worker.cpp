/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One thread's part of the pass over a raw frame
 */

#include "padwalk/isp/band_worker.h"

#include <algorithm>
#include <string.h>

namespace libcamera::padwalk {

namespace {

IspKernels::Unpack unpackerFor(const IspKernels &kernels, const BayerFormat &format)
{
	switch (format.packing) {
	case BayerFormat::Packing::CSI2:
		return kernels.unpackCsi2;
	case BayerFormat::Packing::IPU3:
		return kernels.unpackIpu3;
	default:
		return format.bitDepth == 8 ? kernels.unpackBytes : kernels.unpackWords;
	}
}

/* The first even row of an output that begins at or after row \a y of the frame. */
unsigned int firstRowFrom(const Scaling &scaling, unsigned int height, unsigned int y)
{
	unsigned int low = 0;

	for (unsigned int high = height / 2; low < high;) {
		const unsigned int middle = (low + high) / 2;
		if (scaling.row(2 * middle).index << scaling.halvings() < y)
			low = middle + 1;
		else
			high = middle;
	}

	return 2 * low;
}

} /* namespace */

void BandWorker::Range::include(const Range &other)
{
	if (!other.empty())
		*this = empty() ? other : Range{ std::min(begin, other.begin), std::max(end, other.end) };
}

BandWorker::BandWorker(const IspKernels &kernels, const Mosaic &mosaic, const std::vector<ImageFormat> &outputs)
	: kernels_(kernels), mosaic_(mosaic), unpack_(unpackerFor(kernels, mosaic.bayer)), sampler_(mosaic),
	  packed_(mosaic.rowBytes)
{
	for (RowBuffer<uint16_t> &row : raw_)
		row = RowBuffer<uint16_t>(mosaic.size.width);
	for (unsigned int width = mosaic.size.width; width; width /= 2)
		levels_.push_back({ {}, { RgbBuffer(width), RgbBuffer(width) }, {} });
	for (const ImageFormat &output : outputs)
		outputs_.push_back({ RowWriter(kernels, mosaic.size, output), output.size.height, {} });
}

/* Works back from the outputs to the rows of the frame that they need. */
BandWorker::Range BandWorker::plan(unsigned int top, unsigned int bottom)
{
	for (Level &level : levels_)
		level.needed = {};

	for (size_t i = 0; i < outputs_.size(); i++) {
		const Scaling &scaling = frame_.scalings[i];
		Range &rows = outputs_[i].remaining;

		rows = {};
		if (i < frame_.outputs.size() && frame_.outputs[i][0].data())
			rows = { firstRowFrom(scaling, outputs_[i].height, top),
				 firstRowFrom(scaling, outputs_[i].height, bottom) };
		if (rows.empty())
			continue;

		const unsigned int margin = outputs_[i].writer.begin(rows.begin, rows.end, *frame_.tables);
		rows = { rows.begin - std::min(rows.begin, margin), std::min(rows.end + margin, outputs_[i].height) };
		levels_[scaling.halvings()].needed.include(
			{ scaling.row(rows.begin).index, scaling.row(rows.end - 1).last() + 1 });
	}

	const auto doubled = [](const Range &range) { return Range{ 2 * range.begin, 2 * range.end }; };
	for (size_t i = levels_.size() - 1; i > 1; i--)
		levels_[i - 1].needed.include(doubled(levels_[i].needed));

	/* The first halving of a mosaic is binning, which needs no demosaic. */
	Range &whole = levels_[0].needed;
	Range raw = doubled(levels_[1].needed);
	if (mosaic_.isMono()) {
		whole.include(raw);
		return whole;
	}

	raw.include(whole);
	return raw.empty() ? raw : Range{ std::max(raw.begin, 1U) - 1, std::min(raw.end + 1, mosaic_.size.height) };
}

void BandWorker::run(const Frame &frame, unsigned int top, unsigned int bottom)
{
	frame_ = frame;

	const Range own = { top, bottom };
	const Range needed = plan(top, bottom);
	Range all = own;
	all.include(needed);

	for (unsigned int y = all.begin; y < all.end; y++) {
		const bool sampled = own.contains(y) && sampler_.wants(y);

		if (sampled || needed.contains(y))
			read(y);
		if (sampled)
			sampler_.add(rawRow(y), y);
		if (needed.contains(y + 1))
			prefetch(y + 1);
		if (needed.contains(y))
			develop(y);
	}
}

/* The kernels' loads overlap, which is slow on uncached memory, and go beyond the row. */
void BandWorker::read(unsigned int y)
{
	memcpy(packed_.data(), frame_.input + y * mosaic_.stride, mosaic_.rowBytes);
	unpack_(packed_.data(), mosaic_.bayer.bitDepth, rawRow(y), mosaic_.size.width);
}

/* Lets the memory work while the kernels do. It has no effect on uncached memory. */
void BandWorker::prefetch(unsigned int y) const
{
	for (size_t i = 0; i < mosaic_.rowBytes; i += 64)
		__builtin_prefetch(frame_.input + y * mosaic_.stride + i, 0, 2);
}

/* Does all that has been waiting for row \a y. */
void BandWorker::develop(unsigned int y)
{
	const unsigned int width = mosaic_.size.width;
	uint16_t *row = rawRow(y);

	kernels_.applyGains(row, frame_.tables->gains(y), width);
	if (mosaic_.isMono()) {
		deliver(0, y, { row, row, row });
		return;
	}

	/* A mirror keeps the colours of the mosaic, at the sides as at the top and the bottom. */
	row[-1] = row[1];
	row[width] = row[width - 2];

	if (y)
		interpolate(y - 1);
	if (y + 1 == mosaic_.size.height)
		interpolate(y);
}

/* For a row whose neighbours have been read. */
void BandWorker::interpolate(unsigned int y)
{
	const auto above = [this](unsigned int i) { return rawRow(i ? i - 1 : 1); };
	const uint16_t *below = rawRow(y + 1 < mosaic_.size.height ? y + 1 : y - 1);

	if (levels_[0].needed.contains(y)) {
		RgbBuffer &out = levels_[0].buffers[y % 2];
		kernels_.demosaic(above(y), rawRow(y), below, mosaic_.row(y), out.rows(), mosaic_.size.width);
		deliver(0, y, out.constRows());
	}

	if (y % 2 && levels_[1].needed.contains(y / 2)) {
		RgbBuffer &out = levels_[1].buffers[y / 2 % 2];
		kernels_.bin({ above(y - 1), rawRow(y - 1), rawRow(y), below }, mosaic_.row(0), out.rows(),
			     mosaic_.size.width / 2);
		deliver(1, y / 2, out.constRows());
	}
}

void BandWorker::deliver(unsigned int level, unsigned int y, const ConstRgbRows &rows)
{
	std::array<ConstRgbRows, 2> &recent = levels_[level].rows;
	recent[y % 2] = rows;

	for (size_t i = 0; i < outputs_.size(); i++) {
		const Scaling &scaling = frame_.scalings[i];
		Range &remaining = outputs_[i].remaining;

		for (; scaling.halvings() == level && !remaining.empty(); remaining.begin++) {
			const Scaling::Tap tap = scaling.row(remaining.begin);
			if (tap.last() > y)
				break;

			outputs_[i].writer.add(recent[tap.index % 2], rows, scaling, *frame_.tables, frame_.outputs[i],
					       remaining.begin);
		}
	}

	const unsigned int next = level + 1;
	if (y % 2 == 0 || (!level && !mosaic_.isMono()) || next == levels_.size() ||
	    !levels_[next].needed.contains(y / 2))
		return;

	RgbBuffer &out = levels_[next].buffers[y / 2 % 2];
	for (size_t c = 0; c < rows.size(); c++)
		kernels_.halve(recent[0][c], recent[1][c], out.rows()[c], mosaic_.size.width >> next);
	deliver(next, y / 2, out.constRows());
}

} /* namespace libcamera::padwalk */
