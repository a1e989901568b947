/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Rows of 8-bit components from a frame in any layout
 */

#include "padwalk/convert/picture_reader.h"

#include <algorithm>
#include <bit>

#include <libyuv/planar_functions.h>

#include <libcamera/base/utils.h>

namespace libcamera::padwalk {

namespace {

template<bool BigEndian>
void unpackRgb565(const uint8_t *in, uint8_t *__restrict r, uint8_t *__restrict g, uint8_t *__restrict b, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const uint8_t high = in[2 * x + !BigEndian];
		const uint8_t low = in[2 * x + BigEndian];

		/* Repeating the top bits makes the largest value 255. */
		r[x] = (high & 0xf8) | high >> 5;
		g[x] = high << 5 | (low & 0xe0) >> 3 | (high & 0x06) >> 1;
		b[x] = low << 3 | (low & 0x1c) >> 2;
	}
}

template<unsigned int Bits>
void unpackWords(const uint8_t *in, uint8_t *__restrict out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = std::min((in[2 * x] | in[2 * x + 1] << 8) >> (Bits - 8), 255);
}

/* Each group has the high bits of its pixels, then a byte of low bits. */
template<unsigned int GroupPixels>
void unpackCsi2(const uint8_t *in, uint8_t *__restrict out, size_t width)
{
	for (size_t x = 0; x < width; x += GroupPixels, in += GroupPixels + 1)
		std::copy_n(in, GroupPixels, out + x);
}

/* With AVX2, libyuv 1904 overruns its stack on what is left after the last 32 pixels. */
void splitThreeBytes(const uint8_t *in, uint8_t *first, uint8_t *second, uint8_t *third, int width)
{
	const int whole = width / 32 * 32;
	if (whole)
		libyuv::SplitRGBPlane(in, 0, first, 0, second, 0, third, 0, whole, 1);

	for (ptrdiff_t x = whole; x < width; x++) {
		first[x] = in[3 * x];
		second[x] = in[3 * x + 1];
		third[x] = in[3 * x + 2];
	}
}

} /* namespace */

PictureReader::PictureReader(const ImageFormat &format, const PixelLayout &layout)
	: format_(format), layout_(layout), channelSize_(utils::alignUp(format.size.width, 64))
{
	if (layout.packing != Packing::Planar)
		ring_.resize(channelSize_ * kChannels * kMaxSlots);
}

Size PictureReader::subsampling(unsigned int component) const
{
	if (!component)
		return { 1, 1 };

	return { layout_.horizontalSubsampling, layout_.verticalSubsampling };
}

void PictureReader::begin(const std::array<const uint8_t *, 3> &planes, unsigned int history)
{
	planes_ = planes;
	slotMask_ = std::bit_ceil(std::clamp(history, kMinSlots, kMaxSlots)) - 1;
	origins_.fill(nullptr);
}

const uint8_t *PictureReader::row(unsigned int component, unsigned int y)
{
	const unsigned int channel = layout_.order[component];
	const bool semiPlanar = layout_.packing == Packing::SemiPlanar;

	if (layout_.packing == Packing::Planar || (semiPlanar && !channel))
		return storedRow(channel, y);

	const uint8_t *stored = storedRow(semiPlanar ? 1 : 0, y);
	const unsigned int index = y & slotMask_;
	uint8_t *slot = &ring_[channelSize_ * kChannels * index];

	if (origins_[index] != stored) {
		unpack(stored, slot);
		origins_[index] = stored;
	}

	return slot + channelSize_ * channel;
}

const uint8_t *PictureReader::storedRow(unsigned int plane, unsigned int y) const
{
	if (V4L2_FIELD_HAS_T_OR_B(format_.field)) {
		y /= 2;
	} else if (format_.field == V4L2_FIELD_SEQ_TB || format_.field == V4L2_FIELD_SEQ_BT) {
		const unsigned int step = subsampling(plane).height;
		const unsigned int rows = (format_.size.height + step - 1) / step;
		const bool top = y % 2 == 0;

		y /= 2;
		if (format_.field == V4L2_FIELD_SEQ_TB && !top)
			y += (rows + 1) / 2;
		else if (format_.field == V4L2_FIELD_SEQ_BT && top)
			y += rows / 2;
	}

	return planes_[plane] + static_cast<size_t>(y) * format_.strides[plane];
}

void PictureReader::unpack(const uint8_t *in, uint8_t *slot) const
{
	const int width = static_cast<int>(format_.size.width);
	uint8_t *c0 = slot;
	uint8_t *c1 = c0 + channelSize_;
	uint8_t *c2 = c1 + channelSize_;
	uint8_t *c3 = c2 + channelSize_;

	switch (layout_.packing) {
	case Packing::Planar:
	case Packing::Jpeg:
		break;
	case Packing::SemiPlanar: {
		const int step = layout_.horizontalSubsampling;
		libyuv::SplitUVPlane(in, 0, c1, 0, c2, 0, (width + step - 1) / step, 1);
		break;
	}
	case Packing::Yuyv:
		libyuv::YUY2ToI422(in, 0, c0, 0, c1, 0, c2, 0, width, 1);
		break;
	case Packing::Uyvy:
		libyuv::UYVYToI422(in, 0, c0, 0, c1, 0, c2, 0, width, 1);
		break;
	case Packing::ThreeBytes:
		splitThreeBytes(in, c0, c1, c2, width);
		break;
	case Packing::FourBytes:
		libyuv::SplitARGBPlane(in, 0, c2, 0, c1, 0, c0, 0, c3, 0, width, 1);
		break;
	case Packing::Rgb565:
		unpackRgb565<false>(in, c0, c1, c2, width);
		break;
	case Packing::Rgb565BigEndian:
		unpackRgb565<true>(in, c0, c1, c2, width);
		break;
	case Packing::Word10:
		unpackWords<10>(in, c0, width);
		break;
	case Packing::Word12:
		unpackWords<12>(in, c0, width);
		break;
	case Packing::Word16:
		unpackWords<16>(in, c0, width);
		break;
	case Packing::Csi2Packed10:
		unpackCsi2<4>(in, c0, width);
		break;
	case Packing::Csi2Packed12:
		unpackCsi2<2>(in, c0, width);
		break;
	}
}

} /* namespace libcamera::padwalk */
