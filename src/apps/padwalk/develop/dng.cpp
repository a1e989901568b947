/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the mosaic of a DNG file
 */

#include "dng.h"

#include <errno.h>
#include <map>
#include <memory>

#include <libraw/libraw.h>

#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

/* In megabytes. A small file may claim any size. */
constexpr unsigned int kLargestMosaic = 512;

/* 0, 1 or 2, as LibRaw may count the second green apart. */
int colourAt(LibRaw &reader, int x, int y)
{
	const int colour = reader.COLOR(y, x);
	return colour == 3 ? 1 : colour;
}

Result<PixelFormat> formatOf(LibRaw &reader)
{
	const libraw_iparams_t &image = reader.imgdata.idata;
	if (!reader.imgdata.rawdata.raw_image)
		return failure(-EBADMSG,
			       "it holds a developed picture or floating-point samples, and no sensor's mosaic");
	if (image.colors == 1)
		return formats::R16;

	const std::map<std::string, PixelFormat> orders = {
		{ "RGGB", formats::SRGGB16 },
		{ "GRBG", formats::SGRBG16 },
		{ "GBRG", formats::SGBRG16 },
		{ "BGGR", formats::SBGGR16 },
	};

	/* Each byte of the filters is two rows, and small numbers stand for other patterns. */
	std::string cell;
	for (int i = 0; i < 4 && image.filters > 1000 && image.filters == (image.filters & 255) * 0x01010101; i++)
		cell += image.cdesc[reader.COLOR(i / 2, i % 2)];

	if (!orders.contains(cell))
		return failure(-EBADMSG, "its colour filters are not in a Bayer pattern");
	return orders.at(cell);
}

/* LibRaw has one part for all samples, one for each colour, and one that repeats over the frame. */
std::array<float, 3> blackOf(LibRaw &reader, bool mono)
{
	const libraw_colordata_t &colour = reader.imgdata.color;
	const unsigned int rows = colour.cblack[4], columns = colour.cblack[5];
	std::array<float, 3> levels = {};

	for (int i = 0; i < 4; i++) {
		const int x = i % 2, y = i / 2;
		const unsigned int black = colour.black + colour.cblack[mono ? 0 : reader.COLOR(y, x)] +
					   (rows && columns ? colour.cblack[6 + y % rows * columns + x % columns] : 0);
		const float level = static_cast<float>(black) / colour.maximum;

		if (mono)
			levels.fill(level);
		else
			levels[colourAt(reader, x, y)] = level;
	}
	return levels;
}

} /* namespace */

bool isTiff(const std::string &bytes)
{
	using namespace std::string_view_literals;
	return bytes.starts_with("II*\0"sv) || bytes.starts_with("MM\0*"sv);
}

Result<RawFile> readDng(const std::string &bytes)
{
	const auto reader = std::make_unique<LibRaw>();
	const libraw_data_t &data = reader->imgdata;

	bool isDamaged = false;
	reader->set_dataerror_handler([](void *flag, const char *, auto) { *static_cast<bool *>(flag) = true; },
				      &isDamaged);

	int error = reader->open_buffer(const_cast<char *>(bytes.data()), bytes.size());
	if (!error && uint64_t{ 2 } * data.sizes.raw_width * data.sizes.raw_height >> 20 > kLargestMosaic)
		error = LIBRAW_TOO_BIG;
	if (!error)
		error = reader->unpack();
	if (error || isDamaged || !data.color.maximum)
		return failure(-EBADMSG, "it is no DNG that can be read: ",
			       error ? libraw_strerror(error) : "its data is damaged");

	const Result<PixelFormat> format = formatOf(*reader);
	if (!format)
		return format.error();

	const Size size(data.sizes.width, data.sizes.height);
	RawFile file = { { *format, size, { 2 * size.width } },
			 std::string(size_t{ 2 } * size.width * size.height, 0) };
	file.facts.blackLevels = blackOf(*reader, *format == formats::R16);

	char *out = file.bytes.data();
	for (size_t y = 0; y < size.height; y++) {
		const uint16_t *row = data.rawdata.raw_image + (y + data.sizes.top_margin) * data.sizes.raw_pitch / 2 +
				      data.sizes.left_margin;

		for (size_t x = 0; x < size.width; x++) {
			const unsigned int level = std::min(row[x] * 65535U / data.color.maximum, 65535U);
			*out++ = static_cast<char>(level);
			*out++ = static_cast<char>(level >> 8);
		}
	}
	return file;
}

} /* namespace libcamera::padwalk */
