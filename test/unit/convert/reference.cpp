/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A floating-point model of images that shares no code with the converter
 */

#include "reference.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <sys/mman.h>
#include <unistd.h>

#include <libcamera/formats.h>

#include "padwalk/compat/span.h"

namespace libcamera::padwalk::test {

namespace {

/* From ITU-R BT.601, BT.709 and BT.2020: luma weights and chroma divisors. */
struct Standard {
	double r, g, b, cb, cr;
};

Standard standard(const ImageFormat &format)
{
	if (format.colorSpace.ycbcrEncoding == ColorSpace::YcbcrEncoding::Rec709)
		return { 0.2126, 0.7152, 0.0722, 1.8556, 1.5748 };
	if (format.colorSpace.ycbcrEncoding == ColorSpace::YcbcrEncoding::Rec2020)
		return { 0.2627, 0.6780, 0.0593, 1.8814, 1.4746 };
	return { 0.299, 0.587, 0.114, 1.772, 1.402 };
}

bool isLimited(const ImageFormat &format)
{
	return format.colorSpace.range == ColorSpace::Range::Limited;
}

bool is565(const PixelFormat &format)
{
	return format == formats::RGB565 || format == formats::RGB565_BE;
}

bool isCsi2(const PixelFormat &format)
{
	return format == formats::R10_CSI2P || format == formats::R12_CSI2P;
}

unsigned int divideUp(unsigned int value, unsigned int divisor)
{
	return (value + divisor - 1) / divisor;
}

unsigned int rowBytes(const FormatModel &model, unsigned int plane, unsigned int width)
{
	if (isCsi2(model.format)) {
		const unsigned int group = 8 / (model.bits - 8);
		return divideUp(width, group) * (group + 1);
	}
	if (model.planes[plane].empty())
		return 2 * width;

	const unsigned int pixels = plane || model.planes.size() == 1 ? model.chromaWidth : 1;
	return divideUp(width, pixels) * model.planes[plane].size();
}

unsigned int rowCount(const FormatModel &model, unsigned int plane, unsigned int height)
{
	return divideUp(height, plane ? model.chromaHeight : 1);
}

} /* namespace */

bool FormatModel::isRgb() const
{
	return is565(format) || planes[0].find('G') != std::string::npos;
}

bool FormatModel::isGrey() const
{
	return bits || format == formats::R8;
}

/* The byte orders are those of the kernel's drm_fourcc.h. */
const std::vector<FormatModel> &formatModels()
{
	static const std::vector<FormatModel> models = {
		{ formats::YUYV, { "YUYV" }, 2 },
		{ formats::YVYU, { "YVYU" }, 2 },
		{ formats::UYVY, { "UYVY" }, 2 },
		{ formats::VYUY, { "VYUY" }, 2 },
		{ formats::NV12, { "Y", "UV" }, 2, 2 },
		{ formats::NV21, { "Y", "VU" }, 2, 2 },
		{ formats::NV16, { "Y", "UV" }, 2 },
		{ formats::NV61, { "Y", "VU" }, 2 },
		{ formats::NV24, { "Y", "UV" } },
		{ formats::NV42, { "Y", "VU" } },
		{ formats::YUV420, { "Y", "U", "V" }, 2, 2 },
		{ formats::YVU420, { "Y", "V", "U" }, 2, 2 },
		{ formats::YUV422, { "Y", "U", "V" }, 2 },
		{ formats::YVU422, { "Y", "V", "U" }, 2 },
		{ formats::YUV444, { "Y", "U", "V" } },
		{ formats::YVU444, { "Y", "V", "U" } },
		{ formats::AVUY8888, { "YUVX" } },
		{ formats::XVUY8888, { "YUVX" } },
		{ formats::RGB888, { "BGR" } },
		{ formats::BGR888, { "RGB" } },
		{ formats::XRGB8888, { "BGRX" } },
		{ formats::ARGB8888, { "BGRX" } },
		{ formats::XBGR8888, { "RGBX" } },
		{ formats::ABGR8888, { "RGBX" } },
		{ formats::RGBX8888, { "XBGR" } },
		{ formats::RGBA8888, { "XBGR" } },
		{ formats::BGRX8888, { "XRGB" } },
		{ formats::BGRA8888, { "XRGB" } },
		{ formats::RGB565, { "" } },
		{ formats::RGB565_BE, { "" } },
		{ formats::R8, { "Y" } },
		{ formats::R10, { "" }, 1, 1, 10 },
		{ formats::R12, { "" }, 1, 1, 12 },
		{ formats::R16, { "" }, 1, 1, 16 },
		{ formats::R10_CSI2P, { "" }, 1, 1, 10 },
		{ formats::R12_CSI2P, { "" }, 1, 1, 12 },
	};

	return models;
}

const FormatModel &modelOf(const PixelFormat &format)
{
	for (const FormatModel &model : formatModels()) {
		if (model.format == format)
			return model;
	}

	throw std::invalid_argument("No model of " + format.toString());
}

Colour toCodes(const Colour &rgb, const ImageFormat &format)
{
	const auto [r, g, b] = rgb;
	if (modelOf(format.pixelFormat).isRgb())
		return { 255 * r, 255 * g, 255 * b };

	const Standard s = standard(format);
	const double y = s.r * r + s.g * g + s.b * b;
	const double cb = (b - y) / s.cb;
	const double cr = (r - y) / s.cr;

	if (isLimited(format))
		return { 219 * y + 16, 224 * cb + 128, 224 * cr + 128 };
	return { 255 * y, 255 * cb + 128, 255 * cr + 128 };
}

Colour fromCodes(const Colour &codes, const ImageFormat &format)
{
	const FormatModel &model = modelOf(format.pixelFormat);
	if (model.isRgb())
		return { codes[0] / 255, codes[1] / 255, codes[2] / 255 };

	const double y = isLimited(format) ? (codes[0] - 16) / 219 : codes[0] / 255;
	if (model.isGrey())
		return { y, y, y };

	const Standard s = standard(format);
	const double cb = (codes[1] - 128) / (isLimited(format) ? 224 : 255);
	const double cr = (codes[2] - 128) / (isLimited(format) ? 224 : 255);

	return { y + s.cr * cr, y - (s.b * s.cb * cb + s.r * s.cr * cr) / s.g, y + s.cb * cb };
}

Colour quantised(const Colour &rgb, const ImageFormat &format)
{
	if (is565(format.pixelFormat))
		return { std::round(rgb[0] * 31) / 31, std::round(rgb[1] * 63) / 63, std::round(rgb[2] * 31) / 31 };

	Colour codes = toCodes(rgb, format);
	for (double &code : codes)
		code = std::round(std::clamp(code, 0.0, 255.0));

	return fromCodes(codes, format);
}

ImageFormat imageFormat(const PixelFormat &format, const Size &size, const ColorSpace &colorSpace, unsigned int padding)
{
	const FormatModel &model = modelOf(format);
	ImageFormat result = { format, size, {}, colorSpace };

	for (unsigned int i = 0; i < model.planes.size(); i++)
		result.strides[i] = rowBytes(model, i, size.width) + padding * (i + 1);

	return result;
}

Image::Image(const ImageFormat &format) : format_(format)
{
	const FormatModel &model = modelOf(format.pixelFormat);
	const size_t page = sysconf(_SC_PAGESIZE);

	for (unsigned int i = 0; i < model.planes.size(); i++) {
		const size_t size = format.strides[i] * (rowCount(model, i, format.size.height) - 1) +
				    rowBytes(model, i, format.size.width);
		const size_t length = (size / page + 2) * page;

		void *base = mmap(nullptr, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		if (base == MAP_FAILED || mprotect(base, length - page, PROT_READ | PROT_WRITE))
			throw std::bad_alloc();

		memory_.emplace_back(base, [length](void *address) { munmap(address, length); });
		planes_[i] = { static_cast<uint8_t *>(base) + length - page - size, size };
		std::fill(planes_[i].begin(), planes_[i].end(), kBlank);
	}
}

/* Calls \a sample with each byte and the value that \a scene gives it. */
void Image::visit(const Scene &scene, const std::function<void(uint8_t &, double)> &sample) const
{
	const FormatModel &model = modelOf(format_.pixelFormat);
	const std::string names = model.isRgb() ? "RGB" : "YUV";

	for (unsigned int plane = 0; plane < model.planes.size(); plane++) {
		const std::string &pattern = model.planes[plane];

		for (size_t y = 0; y < rowCount(model, plane, format_.size.height); y++) {
			std::array<unsigned int, 3> seen = {};

			for (size_t i = 0; i < rowBytes(model, plane, format_.size.width); i++) {
				uint8_t &byte = planes_[plane][y * format_.strides[plane] + i];
				const size_t component = names.find(pattern[i % pattern.size()]);
				if (component == std::string::npos) {
					sample(byte, 255);
					continue;
				}

				const Colour rgb =
					scene((seen[component]++ + 0.5) * (component ? model.chromaWidth : 1),
					      (static_cast<double>(y) + 0.5) * (component ? model.chromaHeight : 1));
				sample(byte, std::clamp(toCodes(rgb, format_)[component], 0.0, 255.0));
			}
		}
	}
}

void Image::paint(const Scene &scene)
{
	if (modelOf(format_.pixelFormat).planes[0].empty())
		paintBits(scene);
	else
		visit(scene, [](uint8_t &byte, double value) { byte = std::lround(value); });
}

void Image::paintBits(const Scene &scene)
{
	const FormatModel &model = modelOf(format_.pixelFormat);
	const bool bigEndian = model.format == formats::RGB565_BE;

	for (unsigned int y = 0; y < format_.size.height; y++) {
		uint8_t *row = &planes_[0][size_t{ y } * format_.strides[0]];

		for (unsigned int x = 0; x < format_.size.width; x++) {
			const Colour rgb = scene(x + 0.5, y + 0.5);
			const long grey = std::lround(toCodes(rgb, format_)[0]);

			if (isCsi2(model.format)) {
				row[x + x / (8 / (model.bits - 8))] = grey;
				continue;
			}

			const long word = model.bits ? grey << (model.bits - 8) | 1
						     : std::lround(rgb[0] * 31) << 11 | std::lround(rgb[1] * 63) << 5 |
							       std::lround(rgb[2] * 31);
			row[2 * x + bigEndian] = word & 0xff;
			row[2 * x + !bigEndian] = word >> 8;
		}
	}
}

double Image::distance(const Scene &scene) const
{
	double worst = 0;
	visit(scene, [&worst](uint8_t &byte, double value) { worst = std::max(worst, std::abs(byte - value)); });

	return worst;
}

bool Image::paddingIsBlank() const
{
	const FormatModel &model = modelOf(format_.pixelFormat);

	for (unsigned int plane = 0; plane < model.planes.size(); plane++) {
		const unsigned int used = rowBytes(model, plane, format_.size.width);

		for (size_t i = 0; i < planes_[plane].size(); i++) {
			if (i % format_.strides[plane] >= used && planes_[plane][i] != kBlank)
				return false;
		}
	}

	return true;
}

std::vector<uint8_t> Image::bytes() const
{
	std::vector<uint8_t> all;
	for (const Span<uint8_t> &plane : planes_)
		all.insert(all.end(), plane.begin(), plane.end());

	return all;
}

} /* namespace libcamera::padwalk::test */
