/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion of a frame to other formats and sizes
 */

#include "padwalk/convert/converter.h"

#include <errno.h>

#include "padwalk/convert/frame_checks.h"
#include "padwalk/convert/geometry.h"
#include "padwalk/convert/image_writer.h"
#include "padwalk/convert/jpeg_decoder.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

FrameConverter::FrameConverter() = default;
FrameConverter::~FrameConverter() = default;

Status FrameConverter::configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs)
{
	const PixelLayout *layout = pixelLayout(input.pixelFormat);
	if (!layout)
		return failure(-EINVAL, "Cannot convert from ", input.pixelFormat);
	if (Status status = checkSize(input); !status.ok())
		return status;

	std::unique_ptr<JpegDecoder> jpeg;
	std::vector<ImageFormat> sources = { input };
	PlaneSizes inputSizes = {};

	if (layout->packing == Packing::Jpeg) {
		jpeg = std::make_unique<JpegDecoder>(input.size);
		sources.clear();
		for (ImageFormat decoded : jpeg->formats()) {
			decoded.field = input.field;
			sources.push_back(decoded);
		}
	} else {
		const auto sizes = minimumSizes(input);
		if (!sizes)
			return sizes.error();
		inputSizes = *sizes;
	}

	std::vector<Output> prepared;

	for (const ImageFormat &output : outputs) {
		if (Status status = checkOutput(output); !status.ok())
			return status;

		const auto sizes = minimumSizes(output);
		if (!sizes)
			return sizes.error();

		prepared.push_back({ *sizes, {} });
		for (const ImageFormat &source : sources)
			prepared.back().writers.push_back(std::make_unique<ImageWriter>(source, output));
	}

	picture_ = pictureSize(input);
	minimumSizes_ = inputSizes;
	jpeg_ = std::move(jpeg);
	outputs_ = std::move(prepared);

	return {};
}

Status FrameConverter::convert(const InputPlanes &input, Span<const OutputPlanes> outputs, const Rectangle &crop)
{
	if (Status status = checkPlanes(input, minimumSizes_, -ENODATA, "input"); !status.ok())
		return status;

	bool wanted = false;

	for (size_t i = 0; i < outputs.size(); i++) {
		if (!outputs[i][0].data())
			continue;
		if (i >= outputs_.size())
			return failure(-EINVAL, "Output ", i, " is not configured");

		Status status = checkPlanes(outputs[i], outputs_[i].minimumSizes, -ENOSPC, "output");
		if (!status.ok())
			return status;

		wanted = true;
	}

	if (!wanted)
		return {};

	const Result<Rectangle> window = cropWindow(crop, picture_);
	if (!window)
		return window.error();

	std::array<const uint8_t *, 3> in = { input[0].data(), input[1].data(), input[2].data() };

	Status decoded;
	unsigned int source = 0;
	if (jpeg_) {
		decoded = jpeg_->decode(input[0]);
		source = jpeg_->format();
		in = jpeg_->planes();
	}

	for (size_t i = 0; i < outputs.size(); i++) {
		const OutputPlanes &out = outputs[i];

		if (out[0].data())
			outputs_[i].writers[source]->write(in, { out[0].data(), out[1].data(), out[2].data() },
							   *window);
	}

	return decoded;
}

} /* namespace libcamera::padwalk */
