/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A developed picture as the content of a file
 */

#include "picture_file.h"

#include <algorithm>
#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

namespace libcamera::padwalk {

RgbPicture upright(const RgbPicture &picture, Orientation orientation)
{
	using enum Orientation;

	const bool transposes = orientation >= Rotate90Mirror;
	const bool reversesRows =
		orientation == Rotate0Mirror || orientation == Rotate180 || orientation >= Rotate270Mirror;
	const bool reversesColumns = orientation == Rotate180 || orientation == Rotate180Mirror ||
				     orientation == Rotate270 || orientation == Rotate270Mirror;

	const Size &size = picture.size;
	RgbPicture result = { transposes ? Size(size.height, size.width) : size, picture.bytes };
	for (size_t y = 0; y < size.height; y++) {
		for (size_t x = 0; x < size.width; x++) {
			const size_t u = reversesRows ? size.width - 1 - x : x,
				     v = reversesColumns ? size.height - 1 - y : y;
			std::copy_n(&picture.bytes[3 * (y * size.width + x)], 3,
				    &result.bytes[3 * (transposes ? u * size.height + v : v * size.width + u)]);
		}
	}
	return result;
}

/* Only a lack of memory can fail this, and libjpeg then ends the program with a message. */
std::string toJpeg(const RgbPicture &picture)
{
	constexpr int kQuality = 92;

	jpeg_error_mgr errors;
	jpeg_compress_struct jpeg = {};
	jpeg.err = jpeg_std_error(&errors);
	jpeg_create_compress(&jpeg);

	unsigned char *bytes = nullptr;
	unsigned long length = 0;
	jpeg_mem_dest(&jpeg, &bytes, &length);

	jpeg.image_width = picture.size.width;
	jpeg.image_height = picture.size.height;
	jpeg.input_components = 3;
	jpeg.in_color_space = JCS_RGB;
	jpeg_set_defaults(&jpeg);
	jpeg_set_quality(&jpeg, kQuality, TRUE);

	jpeg_start_compress(&jpeg, TRUE);
	for (size_t y = 0; y < picture.size.height; y++) {
		auto *row = const_cast<uint8_t *>(&picture.bytes[3 * y * picture.size.width]);
		jpeg_write_scanlines(&jpeg, &row, 1);
	}
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);

	std::string content(bytes, bytes + length);
	free(bytes);
	return content;
}

std::string toPpm(const RgbPicture &picture)
{
	return concat("P6\n", picture.size.width, ' ', picture.size.height, "\n255\n")
		.append(picture.bytes.begin(), picture.bytes.end());
}

Result<std::string> toPng(const RgbPicture &picture)
{
	png_image image = {};
	image.version = PNG_IMAGE_VERSION;
	image.width = picture.size.width;
	image.height = picture.size.height;
	image.format = PNG_FORMAT_RGB;

	png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
	std::string content(length, 0);
	if (!png_image_write_to_memory(&image, content.data(), &length, 0, picture.bytes.data(), 0, nullptr))
		return failure(-EIO, "cannot make a PNG: ", image.message);

	content.resize(length);
	return content;
}

} /* namespace libcamera::padwalk */
