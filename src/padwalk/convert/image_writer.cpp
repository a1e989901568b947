/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One output image from the rows of a picture
 */

#include "padwalk/convert/image_writer.h"

#include <algorithm>
#include <string.h>

#include <libyuv/convert_argb.h>
#include <libyuv/convert_from.h>
#include <libyuv/planar_functions.h>

#include "padwalk/convert/geometry.h"

namespace libcamera::padwalk {

ImageWriter::ImageWriter(const ImageFormat &input, const ImageFormat &output)
	: input_(input), output_(output), layout_(*pixelLayout(output.pixelFormat)),
	  direct_(DirectConversion::find(input, output)), pixelScaler_(PixelScaler::create(input, output)),
	  reader_(input, *pixelLayout(input.pixelFormat))
{
	/* libyuv repeats chroma across two pixels. For a thumbnail, keeping all of it costs next to nothing. */
	const PixelLayout &from = *pixelLayout(input.pixelFormat);
	if (from.horizontalSubsampling == 2 && output.size.width * 4 > input.size.width)
		toRgb_ = yuvToRgb(from, input.colorSpace, layout_);

	const ColourCoding coding = colourCoding(layout_, output.colorSpace);
	matrix_ = colourMatrix(toRgb_ ? coding : colourCoding(from, input.colorSpace), coding);

	for (unsigned int i = 0; i < 3; i++) {
		kept_[i] = keepsComponent(matrix_, i);
		scaled_[i].resize(output.size.width);
		mixed_[i].resize(output.size.width);
	}

	if (toRgb_) {
		addGroup(0, 0, output.size);
		addGroup(1, 2, { output.size.width / 2, output.size.height });
	} else if (layout_.model == ColourModel::Rgb) {
		addGroup(0, 2, output.size);
	} else {
		addGroup(0, 0, output.size);
		addGroup(1, 2,
			 { output.size.width / layout_.horizontalSubsampling,
			   output.size.height / layout_.verticalSubsampling });
	}
}

void ImageWriter::addGroup(unsigned int first, unsigned int last, const Size &size)
{
	Group &group = groups_.emplace_back(Group{ first, last, size, {} });

	for (unsigned int in = 0; in < 3; in++) {
		const bool needed = std::any_of(&matrix_[first], &matrix_[last] + 1,
						[in](const ComponentMix &mix) { return mix.gains[in] != 0; });
		if (needed)
			group.scalers[in].emplace(reader_, in, pictureSize(input_), size);
	}
}

void ImageWriter::write(const std::array<const uint8_t *, 3> &in, const std::array<uint8_t *, 3> &out,
			const Rectangle &crop)
{
	const Rectangle window = fitAspectRatio(crop, output_.size);

	if (direct_ && window.size() == output_.size && window.x % 2 == 0 && window.y % 2 == 0) {
		direct_->run(in, out, window.topLeft());
		return;
	}

	if (pixelScaler_) {
		pixelScaler_->run(in[0], out, window);
		return;
	}

	/* A chroma row draws on the input of two luma rows, and their neighbours. */
	reader_.begin(in, 4 * window.height / output_.size.height);

	for (Group &group : groups_) {
		for (std::optional<ComponentScaler> &scaler : group.scalers) {
			if (scaler)
				scaler->begin(window);
		}
	}

	for (unsigned int y = 0; y < output_.size.height; y++) {
		if (toRgb_)
			writeRgbFromYuv(out[0] + size_t{ y } * output_.strides[0], y);
		else
			writeRow(out, y);
	}
}

/* Fills in the group's \a rows, which are at \a targets where that is not null. */
void ImageWriter::computeRows(Group &group, unsigned int y, const std::array<uint8_t *, 3> &targets,
			      ComponentRows &rows)
{
	/* Targets may be uncached memory, so nothing is read back from them. */
	const bool unmixed = std::all_of(&kept_[group.first], &kept_[group.last] + 1, [](bool kept) { return kept; });
	ComponentRows scaled;

	for (unsigned int i = 0; i < 3; i++) {
		std::optional<ComponentScaler> &scaler = group.scalers[i];
		uint8_t *buffer = scaled_[i].data();

		if (unmixed)
			buffer = targets[i] ? targets[i] : mixed_[i].data();
		scaled[i] = scaler ? scaler->row(y, buffer) : buffer;
	}

	for (unsigned int i = group.first; i <= group.last; i++) {
		uint8_t *target = targets[i] ? targets[i] : mixed_[i].data();

		rows[i] = target;
		if (!unmixed)
			mixRows(scaled, matrix_[i], target, group.size.width);
		else if (!targets[i])
			rows[i] = scaled[i];
		else if (scaled[i] != target)
			memcpy(target, scaled[i], group.size.width);
	}
}

void ImageWriter::writeRgbFromYuv(uint8_t *out, unsigned int y)
{
	ComponentRows rows = {};
	for (Group &group : groups_)
		computeRows(group, y, {}, rows);
	if (toRgb_->swapsChroma)
		std::swap(rows[1], rows[2]);

	const auto call = layout_.packing == Packing::ThreeBytes ? libyuv::I422ToRGB24Matrix : libyuv::I422ToARGBMatrix;
	call(rows[0], 0, rows[1], 0, rows[2], 0, out, 0, toRgb_->constants, static_cast<int>(output_.size.width), 1);
}

void ImageWriter::writeRow(const std::array<uint8_t *, 3> &out, unsigned int y)
{
	const auto line = [&](unsigned int plane, size_t index) { return out[plane] + index * output_.strides[plane]; };
	const int width = static_cast<int>(output_.size.width);
	const std::array<uint8_t, 3> &order = layout_.order;
	ComponentRows rows = {};

	/* Every output's channel order is its own inverse, so it also maps channels to components. */
	switch (layout_.packing) {
	case Packing::Planar:
		computeRows(groups_[0], y, { line(0, y) }, rows);
		if (y % 2)
			computeRows(groups_[1], y / 2, { nullptr, line(order[1], y / 2), line(order[2], y / 2) }, rows);
		break;

	case Packing::SemiPlanar:
		computeRows(groups_[0], y, { line(0, y) }, rows);
		if (y % 2) {
			computeRows(groups_[1], y / 2, {}, rows);
			libyuv::MergeUVPlane(rows[order[1]], 0, rows[order[2]], 0, line(1, y / 2), 0, width / 2, 1);
		}
		break;

	case Packing::Yuyv:
		computeRows(groups_[0], y, {}, rows);
		computeRows(groups_[1], y, {}, rows);
		libyuv::I422ToYUY2(rows[0], 0, rows[order[1]], 0, rows[order[2]], 0, line(0, y), 0, width, 1);
		break;

	case Packing::ThreeBytes:
		computeRows(groups_[0], y, {}, rows);
		libyuv::MergeRGBPlane(rows[order[0]], 0, rows[order[1]], 0, rows[order[2]], 0, line(0, y), 0, width, 1);
		break;

	case Packing::FourBytes:
		computeRows(groups_[0], y, {}, rows);
		libyuv::MergeARGBPlane(rows[order[2]], 0, rows[order[1]], 0, rows[order[0]], 0, nullptr, 0, line(0, y),
				       0, width, 1);
		break;

	default:
		break;
	}
}

} /* namespace libcamera::padwalk */
