/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours in a frame, worked out in floating point without the product
 */

#include "picture.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string.h>
#include <string>
#include <sys/mman.h>

#include <libcamera/formats.h>

#include "board.h"

namespace libcamera::padwalk::lab {

namespace {

/* The bytes that repeat along a row of each plane. */
const std::map<PixelFormat, std::vector<std::string>> kLayouts = {
	{ formats::NV12, { "Y", "UV" } },  { formats::NV21, { "Y", "VU" } },  { formats::YUV420, { "Y", "U", "V" } },
	{ formats::YUYV, { "YUYV" } },	   { formats::UYVY, { "UYVY" } },     { formats::RGB888, { "BGR" } },
	{ formats::BGR888, { "RGB" } },	   { formats::XRGB8888, { "BGRX" } }, { formats::ARGB8888, { "BGRX" } },
	{ formats::XBGR8888, { "RGBX" } }, { formats::ABGR8888, { "RGBX" } },
};

std::vector<uint8_t> bytesAt(const FrameBuffer::Plane &plane, size_t offset, size_t count)
{
	require(offset + count <= plane.length, "read beyond a plane");

	const size_t length = size_t{ plane.offset } + plane.length;
	void *memory = mmap(nullptr, length, PROT_READ, MAP_SHARED, plane.fd.get(), 0);
	require(memory != MAP_FAILED, "map a buffer");

	const uint8_t *first = static_cast<const uint8_t *>(memory) + plane.offset + offset;
	std::vector<uint8_t> bytes(first, first + count);
	munmap(memory, length);
	return bytes;
}

uint8_t byteAt(const FrameBuffer::Plane &plane, size_t offset)
{
	return bytesAt(plane, offset, 1)[0];
}

Rgb fromYuv(double y, double u, double v, const ColorSpace &space)
{
	const bool bt709 = space.ycbcrEncoding == ColorSpace::YcbcrEncoding::Rec709;
	const double kr = bt709 ? 0.2126 : 0.299;
	const double kb = bt709 ? 0.0722 : 0.114;

	const bool full = space.range == ColorSpace::Range::Full;
	const double luma = full ? y : (y - 16) * 255 / 219;
	const double scale = full ? 1 : 255.0 / 224;

	const double red = luma + 2 * (1 - kr) * (v - 128) * scale;
	const double blue = luma + 2 * (1 - kb) * (u - 128) * scale;
	return { red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue };
}

} /* namespace */

Rgb colourAt(const Request &request, const StreamConfiguration &stream, double x, double y)
{
	const FrameBuffer &buffer = *request.findBuffer(stream.stream());
	const std::vector<std::string> &planes = kLayouts.at(stream.pixelFormat);
	const size_t column = static_cast<size_t>(x * stream.size.width) & ~size_t{ 1 };
	const size_t row = y * stream.size.height;
	std::map<char, double> sample;

	for (size_t p = 0; p < planes.size(); p++) {
		const std::string &group = planes[p];
		const bool paired = group.find_first_of("UV") != std::string::npos;
		const size_t stride = p ? stream.stride * group.size() / 2 : stream.stride;
		const size_t start = (p ? row / 2 : row) * stride + (paired ? column / 2 : column) * group.size();

		for (size_t i = 0; i < group.size(); i++)
			sample.emplace(group[i], byteAt(buffer.planes()[p], start + i));
	}

	if (sample.contains('Y'))
		return fromYuv(sample['Y'], sample['U'], sample['V'], stream.colorSpace.value());
	return { sample['R'], sample['G'], sample['B'] };
}

uint8_t rawGreenAt(const Request &request, const StreamConfiguration &stream, double x, double y)
{
	require(stream.pixelFormat == formats::SRGGB8, "read " + stream.pixelFormat.toString() + " as SRGGB8");

	const size_t column = static_cast<size_t>(x * stream.size.width) | 1;
	const size_t row = static_cast<size_t>(y * stream.size.height) & ~size_t{ 1 };
	return byteAt(request.findBuffer(stream.stream())->planes()[0], row * stream.stride + column);
}

std::vector<uint8_t> rgbBytes(const Request &request, const StreamConfiguration &stream)
{
	const size_t row = 3 * stream.size.width;
	std::vector<uint8_t> bytes =
		bytesAt(request.findBuffer(stream.stream())->planes()[0], 0, stream.stride * stream.size.height);

	for (size_t y = 1; y < stream.size.height; y++)
		memmove(&bytes[y * row], &bytes[y * stream.stride], row);

	bytes.resize(row * stream.size.height);
	return bytes;
}

std::vector<uint16_t> greySamples(const Request &request, const StreamConfiguration &stream)
{
	const std::vector<uint8_t> bytes =
		bytesAt(request.findBuffer(stream.stream())->planes()[0], 0, stream.stride * stream.size.height);
	std::vector<uint16_t> samples;

	for (size_t y = 0; y < stream.size.height; y++) {
		const uint8_t *row = &bytes[y * stream.stride];
		for (size_t x = 0; x < stream.size.width; x++) {
			if (stream.pixelFormat == formats::R10_CSI2P)
				samples.push_back(4 * row[x + x / 4] + (row[x / 4 * 5 + 4] >> 2 * (x % 4)) % 4);
			else
				samples.push_back(stream.pixelFormat == formats::R16 ? row[2 * x] + 256 * row[2 * x + 1]
										     : row[x]);
		}
	}
	return samples;
}

double barsError(const Request &request, const StreamConfiguration &stream, bool upsideDown)
{
	/* White, yellow, cyan, green, magenta, red, blue and black, at 75%; bit 0 is red. */
	constexpr unsigned int kBars[] = { 7, 3, 6, 2, 5, 1, 4, 0 };
	double error = 0;

	for (unsigned int bar = 0; bar < 8; bar++) {
		const double x = (bar + 0.5) / 8;
		const Rgb colour =
			upsideDown ? colourAt(request, stream, 1 - x, 0.56) : colourAt(request, stream, x, 0.44);
		for (unsigned int i = 0; i < 3; i++)
			error = std::max(error, std::abs(colour[i] - (kBars[bar] >> i & 1) * 191.0));
	}

	return error;
}

} /* namespace libcamera::padwalk::lab */
