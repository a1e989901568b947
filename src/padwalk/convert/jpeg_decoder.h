/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decoding of Motion JPEG frames
 */

#pragma once

#include <array>
#include <memory>
#include <stdint.h>
#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/base/result.h"
#include "padwalk/compat/span.h"
#include "padwalk/convert/image_format.h"

namespace libcamera::padwalk {

/*
 * Decodes the frames of an MJPEG stream. libyuv's wrapper of libjpeg allocates a decoder for each
 * frame and ignores damaged data, so this uses libjpeg itself.
 */
class JpegDecoder
{
public:
	explicit JpegDecoder(const Size &size);
	~JpegDecoder();

	/* The planar formats that a frame may decode to, as each has its own chroma sampling. */
	std::array<ImageFormat, 3> formats() const;

	/* After a failure the planes hold what could be decoded, over the picture before. The first is black. */
	Status decode(Span<const uint8_t> data);
	/* That of the planes, as an index into formats(). */
	unsigned int format() const { return sampling_; }
	std::array<const uint8_t *, 3> planes() const
	{
		return { planes_[0].data(), planes_[1].data(), planes_[2].data() };
	}

private:
	struct Context;

	enum Sampling {
		Yuv420,
		Yuv422,
		Yuv444,
	};

	bool run(Span<const uint8_t> data);
	void readPlanes();
	void readPixels();
	uint8_t *row(size_t plane, size_t y) { return &planes_[plane][y * stride(plane, sampling_)]; }
	unsigned int stride(size_t plane, Sampling sampling) const;

	Size size_;
	Sampling sampling_ = Yuv444;
	std::array<std::vector<uint8_t>, 3> planes_;
	std::vector<uint8_t> pixels_;
	std::unique_ptr<Context> context_;
};

} /* namespace libcamera::padwalk */
