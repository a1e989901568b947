/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rows of a picture in any layout of bytes, in cached memory
 */

#include "padwalk/isp/picture_rows.h"

#include <algorithm>
#include <string.h>

#include "libcamera/internal/formats.h"

namespace libcamera::padwalk {

PictureRows::PictureRows(const ImageFormat &format)
	: format_(format), layout_(*pixelLayout(format.pixelFormat)), widened_(isRgb565() ? 3 * format.size.width : 0)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(format.pixelFormat);

	for (unsigned int plane = 0; plane < info.numPlanes(); plane++) {
		rows_[plane].resize(info.stride(format.size.width, plane));
		rowBytes_[plane] = std::min<size_t>(rows_[plane].size(), format.strides[plane]);
	}
	rows_.back() = rows_[0];
}

bool PictureRows::isRgb565() const
{
	return layout_.packing == Packing::Rgb565 || layout_.packing == Packing::Rgb565BigEndian;
}

/* The last row of a plane may lack its padding. */
template<typename Copy>
void PictureRows::forEachRow(const OutputPlanes &frame, unsigned int y, const Copy &copy)
{
	const auto visit = [&](size_t plane, size_t row, std::vector<uint8_t> &cached) {
		const size_t start = row * format_.strides[plane];
		if (rowBytes_[plane] && start < frame[plane].size())
			copy(frame[plane].data() + start, cached.data(),
			     std::min(rowBytes_[plane], frame[plane].size() - start));
	};

	visit(0, y, rows_[0]);
	if (layout_.verticalSubsampling > 1)
		visit(0, std::min(y + 1, format_.size.height - 1), rows_.back());
	for (size_t plane : { 1, 2 })
		visit(plane, y / layout_.verticalSubsampling, rows_[plane]);
}

void PictureRows::load(const OutputPlanes &frame, unsigned int y)
{
	forEachRow(frame, y, [](const uint8_t *row, uint8_t *cached, size_t size) { memcpy(cached, row, size); });

	const size_t high = layout_.packing == Packing::Rgb565;
	for (size_t x = 0; x < widened_.size() / 3; x++) {
		const unsigned int word = rows_[0][2 * x + high] << 8 | rows_[0][2 * x + 1 - high];
		widened_[3 * x] = (word >> 11) * 255 / 31;
		widened_[3 * x + 1] = (word >> 5 & 63) * 255 / 63;
		widened_[3 * x + 2] = (word & 31) * 255 / 31;
	}
}

void PictureRows::store(const OutputPlanes &frame, unsigned int y)
{
	const size_t high = layout_.packing == Packing::Rgb565;
	for (size_t x = 0; x < widened_.size() / 3; x++) {
		const auto narrow = [&](size_t colour, unsigned int most) {
			return (widened_[3 * x + colour] * most + 127) / 255;
		};
		const unsigned int word = narrow(0, 31) << 11 | narrow(1, 63) << 5 | narrow(2, 31);
		rows_[0][2 * x + high] = word >> 8;
		rows_[0][2 * x + 1 - high] = word;
	}

	forEachRow(frame, y, [](uint8_t *row, const uint8_t *cached, size_t size) { memcpy(row, cached, size); });
}

PictureRows::Samples PictureRows::component(unsigned int index, unsigned int row)
{
	const size_t place = layout_.order[index];
	uint8_t *first = (row ? rows_.back() : rows_[0]).data();

	switch (layout_.packing) {
	case Packing::Planar:
		return { index ? rows_[place].data() : first, 1 };
	case Packing::SemiPlanar:
		return index ? Samples{ rows_[1].data() + place - 1, 2 } : Samples{ first, 1 };
	case Packing::Yuyv:
		return index ? Samples{ first + 2 * place - 1, 4 } : Samples{ first, 2 };
	case Packing::Uyvy:
		return index ? Samples{ first + 2 * place - 2, 4 } : Samples{ first + 1, 2 };
	case Packing::ThreeBytes:
		return { first + place, 3 };
	case Packing::FourBytes:
		return { first + place, 4 };
	default:
		return { widened_.data() + index, 3 };
	}
}

} /* namespace libcamera::padwalk */
