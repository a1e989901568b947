/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Puts a mono sensor's samples into the high bits of R16
 */

#include "padwalk/convert/sample_widener.h"

#include <endian.h>
#include <errno.h>
#include <string.h>

#include <libcamera/formats.h>

#include "libcamera/internal/formats.h"

namespace libcamera::padwalk {

Result<SampleWidener> SampleWidener::create(const ImageFormat &input, const ImageFormat &output)
{
	const PixelLayout *layout = pixelLayout(input.pixelFormat);
	if (!layout || layout->model != ColourModel::Grey || output.pixelFormat != formats::R16 ||
	    input.size != output.size)
		return failure(-EINVAL, "Cannot widen ", input.size, "-", input.pixelFormat, " to ", output.size, "-",
			       output.pixelFormat);

	const Status status = checkSize(input);
	const Result<MinimumSizes> inputSizes = status.ok() ? minimumSizes(input) : status.error();
	const Result<MinimumSizes> outputSizes = inputSizes ? minimumSizes(output) : inputSizes;
	if (!outputSizes)
		return outputSizes.error();

	SampleWidener widener;
	widener.input_ = input;
	widener.output_ = output;
	widener.inputSizes_ = *inputSizes;
	widener.outputSizes_ = *outputSizes;
	widener.packing_ = layout->packing;
	widener.bytes_.resize(PixelFormatInfo::info(input.pixelFormat).stride(input.size.width, 0));
	widener.words_.resize(input.size.width);
	return widener;
}

void SampleWidener::widenRow()
{
	const uint8_t *in = bytes_.data();
	const auto each = [this](const auto &sample) {
		for (size_t x = 0; x < words_.size(); x++)
			words_[x] = htole16(static_cast<uint16_t>(sample(x)));
	};

	if (packing_ == Packing::Planar) {
		each([in](size_t x) { return in[x] << 8; });
	} else if (packing_ == Packing::Csi2Packed10) {
		each([in](size_t x) { return in[x / 4 * 5 + x % 4] << 8 | (in[x / 4 * 5 + 4] >> x % 4 * 2 & 3) << 6; });
	} else if (packing_ == Packing::Csi2Packed12) {
		each([in](size_t x) {
			return in[x / 2 * 3 + x % 2] << 8 | (in[x / 2 * 3 + 2] >> x % 2 * 4 & 15) << 4;
		});
	} else {
		const unsigned int shift = packing_ == Packing::Word10 ? 6 : packing_ == Packing::Word12 ? 4 : 0;
		each([in, shift](size_t x) { return (in[2 * x] | in[2 * x + 1] << 8) << shift; });
	}
}

Status SampleWidener::copy(const InputPlanes &input, const OutputPlanes &output)
{
	Status status = checkPlanes(input, inputSizes_, -ENODATA, "input");
	if (status.ok())
		status = checkPlanes(output, outputSizes_, -ENOSPC, "output");

	for (size_t y = 0; status.ok() && y < input_.size.height; y++) {
		memcpy(bytes_.data(), &input[0][y * input_.strides[0]], bytes_.size());
		widenRow();
		memcpy(&output[0][y * output_.strides[0]], words_.data(), 2 * words_.size());
	}
	return status;
}

} /* namespace libcamera::padwalk */
