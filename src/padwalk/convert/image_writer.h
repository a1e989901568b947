/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One output image from the rows of a picture
 */

#pragma once

#include <array>
#include <optional>
#include <stdint.h>
#include <vector>

#include <libcamera/base/class.h>

#include "padwalk/convert/colour_matrix.h"
#include "padwalk/convert/component_scaler.h"
#include "padwalk/convert/direct_conversion.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/convert/picture_reader.h"
#include "padwalk/convert/pixel_scaler.h"

namespace libcamera::padwalk {

/* Scales, converts the colours and packs, in one pass from top to bottom. */
class ImageWriter
{
public:
	ImageWriter(const ImageFormat &input, const ImageFormat &output);

	/* \a crop is inside the picture and not empty. The planes are large enough. */
	void write(const std::array<const uint8_t *, 3> &in, const std::array<uint8_t *, 3> &out,
		   const Rectangle &crop);

private:
	/* Output components of one resolution, and the inputs that they need. */
	struct Group {
		unsigned int first;
		unsigned int last;
		Size size;
		std::array<std::optional<ComponentScaler>, 3> scalers;
	};

	void addGroup(unsigned int first, unsigned int last, const Size &size);
	void computeRows(Group &group, unsigned int y, const std::array<uint8_t *, 3> &targets, ComponentRows &rows);
	void writeRgbFromYuv(uint8_t *out, unsigned int y);
	void writeRow(const std::array<uint8_t *, 3> &out, unsigned int y);

	ImageFormat input_;
	ImageFormat output_;
	PixelLayout layout_;
	std::optional<DirectConversion> direct_;
	std::unique_ptr<PixelScaler> pixelScaler_;

	/* If set, libyuv changes the colours, and the matrix keeps them. */
	std::optional<ToRgb> toRgb_;
	ColourMatrix matrix_;
	std::array<bool, 3> kept_;
	PictureReader reader_;

	/* Red, green and blue; or luma, then both chroma components. */
	std::vector<Group> groups_;
	std::array<std::vector<uint8_t>, 3> scaled_;
	std::array<std::vector<uint8_t>, 3> mixed_;

	LIBCAMERA_DISABLE_COPY_AND_MOVE(ImageWriter)
};

} /* namespace libcamera::padwalk */
