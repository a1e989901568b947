/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion of a frame to other formats and sizes
 */

#pragma once

#include <array>
#include <memory>
#include <stddef.h>
#include <stdint.h>
#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/base/result.h"
#include "padwalk/compat/span.h"
#include "padwalk/convert/image_format.h"

namespace libcamera::padwalk {

class ImageWriter;
class JpegDecoder;

/*
 * Converts and scales a frame into each of its outputs. It is not libcamera::Converter, which is the
 * interface of hardware converters.
 */
class FrameConverter
{
public:
	FrameConverter();
	~FrameConverter();

	/* Allocates all that convert() needs. A failure changes nothing. */
	Status configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs);

	/*
	 * \a outputs are in the configured order; one whose first plane is null
	 * is skipped. \a crop is in the coordinates of pictureSize(), and a
	 * null rectangle stands for all of it. A JPEG that is damaged gives
	 * -EBADMSG, and what is missing of it comes from the frames before. After
	 * any other failure no output has been written to.
	 */
	Status convert(const InputPlanes &input, Span<const OutputPlanes> outputs, const Rectangle &crop = {});

private:
	using PlaneSizes = std::array<size_t, 3>;

	struct Output {
		PlaneSizes minimumSizes;
		/* One for each format that the frame may be in once it is decoded. */
		std::vector<std::unique_ptr<ImageWriter>> writers;
	};

	Size picture_;
	PlaneSizes minimumSizes_ = {};
	std::unique_ptr<JpegDecoder> jpeg_;
	std::vector<Output> outputs_;
};

} /* namespace libcamera::padwalk */
