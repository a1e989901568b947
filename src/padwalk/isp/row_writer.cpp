/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Turns linear rows into the rows of one output
 */

#include "padwalk/isp/row_writer.h"

#include <cmath>

#include <libyuv/planar_functions.h>

#include "padwalk/convert/colour_matrix.h"

namespace libcamera::padwalk {

RowWriter::RowWriter(const IspKernels &kernels, const Size &frame, const ImageFormat &output)
	: kernels_(kernels), output_(output), layout_(*pixelLayout(output.pixelFormat)),
	  filter_(kernels, output.size.width, output.size.height), blended_(frame.width), resampled_(output.size.width)
{
	for (RowBuffer<uint8_t> &row : bytes_)
		row = RowBuffer<uint8_t>(output.size.width);
	for (size_t i = 0; i < 2; i++) {
		blue_[i] = RowBuffer<uint16_t>(output.size.width);
		red_[i] = RowBuffer<uint16_t>(output.size.width);
	}

	const std::array<double, 3> weights = lumaWeights(output.colorSpace.ycbcrEncoding);
	const auto [black, lumaSpan, chromaSpan] = codeLevels(output.colorSpace.range);

	for (size_t i = 0; i < weights.size(); i++)
		luma_.weights[i] = static_cast<uint16_t>(weights[i] * UINT16_MAX);
	luma_.span = std::lround(lumaSpan / 255 * UINT16_MAX);
	luma_.offset = std::lround((black + 0.5) * 256);

	chromaGains_[0] = std::lround(chromaSpan / 255 / (2 * (1 - weights[2])) * 32768);
	chromaGains_[1] = std::lround(chromaSpan / 255 / (2 * (1 - weights[0])) * 32768);
}

unsigned int RowWriter::begin(unsigned int top, unsigned int bottom, const IspTables &tables)
{
	next_ = top;
	bottom_ = bottom;

	return tables.chromaLimit() ? ChromaFilter::kReach : 0;
}

void RowWriter::add(const ConstRgbRows &upper, const ConstRgbRows &lower, const Scaling &scaling,
		    const IspTables &tables, const OutputPlanes &planes, unsigned int y)
{
	const ConstRgbRows rows = scale(upper, lower, scaling, y);
	if (!tables.chromaLimit()) {
		writeNext(rows, tables.colour(), planes);
		return;
	}

	filter_.add(rows, y);
	while (next_ < bottom_ && std::min(next_ + ChromaFilter::kReach, output_.size.height - 1) <= y)
		writeNext(filter_.filtered(next_, *tables.chromaLimit()), tables.colour(), planes);
}

void RowWriter::writeNext(const ConstRgbRows &rows, const ColourTables &tables, const OutputPlanes &planes)
{
	const unsigned int y = next_++;

	if (layout_.model == ColourModel::Rgb)
		writeRgb(rows, tables, planes[0].data() + size_t{ y } * output_.strides[0]);
	else
		writeYuv(rows, tables, planes, y);
}

ConstRgbRows RowWriter::scale(ConstRgbRows upper, const ConstRgbRows &lower, const Scaling &scaling, unsigned int y)
{
	const int16_t weight = scaling.row(y).weight;

	for (size_t c = 0; c < upper.size(); c++) {
		upper[c] += scaling.firstColumn();
		if (weight)
			kernels_.blend(upper[c], lower[c] + scaling.firstColumn(), weight, blended_.rows()[c],
				       scaling.columnCount());
	}

	const ConstRgbRows rows = weight ? blended_.constRows() : upper;
	if (!scaling.resamples())
		return rows;

	kernels_.resample(rows, scaling.blocks(), scaling.weights(), resampled_.rows(), output_.size.width);
	return resampled_.constRows();
}

void RowWriter::writeRgb(const ConstRgbRows &rows, const ColourTables &tables, uint8_t *out)
{
	const int width = static_cast<int>(output_.size.width);
	const std::array<uint8_t, 3> &order = layout_.order;

	kernels_.toRgb(rows, tables, { bytes_[order[0]].data(), bytes_[order[1]].data(), bytes_[order[2]].data() },
		       width);

	/* libyuv's ARGB has blue first in memory. */
	if (layout_.packing == Packing::ThreeBytes)
		libyuv::MergeRGBPlane(bytes_[0].data(), 0, bytes_[1].data(), 0, bytes_[2].data(), 0, out, 0, width, 1);
	else
		libyuv::MergeARGBPlane(bytes_[2].data(), 0, bytes_[1].data(), 0, bytes_[0].data(), 0, nullptr, 0, out,
				       0, width, 1);
}

void RowWriter::chroma(size_t upper, size_t lower, bool crFirst, uint8_t *out)
{
	const std::array<const uint16_t *, 2> blue = { blue_[upper].data(), blue_[lower].data() };
	const std::array<const uint16_t *, 2> red = { red_[upper].data(), red_[lower].data() };

	if (crFirst)
		kernels_.toChroma(red, blue, { chromaGains_[1], chromaGains_[0] }, out, output_.size.width);
	else
		kernels_.toChroma(blue, red, chromaGains_, out, output_.size.width);
}

void RowWriter::writeYuv(const ConstRgbRows &rows, const ColourTables &tables, const OutputPlanes &planes,
			 unsigned int y)
{
	const auto line = [&](size_t plane, size_t index) {
		return planes[plane].data() + index * output_.strides[plane];
	};
	const int width = static_cast<int>(output_.size.width);
	const bool crFirst = layout_.order[1] > layout_.order[2];
	uint8_t *pairs = bytes_[1].data();

	if (layout_.packing == Packing::Yuyv) {
		kernels_.toLuma(rows, tables, luma_, bytes_[0].data(), blue_[0].data(), red_[0].data(), width);
		chroma(0, 0, crFirst, pairs);
		libyuv::MergeUVPlane(bytes_[0].data(), 0, pairs, 0, line(0, y), 0, width, 1);
		return;
	}

	kernels_.toLuma(rows, tables, luma_, line(0, y), blue_[y % 2].data(), red_[y % 2].data(), width);
	if (y % 2 == 0)
		return;

	if (layout_.packing == Packing::SemiPlanar) {
		chroma(0, 1, crFirst, line(1, y / 2));
	} else {
		chroma(0, 1, crFirst, pairs);
		libyuv::SplitUVPlane(pairs, 0, line(1, y / 2), 0, line(2, y / 2), 0, width / 2, 1);
	}
}

} /* namespace libcamera::padwalk */
