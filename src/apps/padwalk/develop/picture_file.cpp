/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A developed picture as the content of a file
 */

#include "picture_file.h"

#include <errno.h>
#include <png.h>

namespace libcamera::padwalk {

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
