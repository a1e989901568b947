/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversions without scaling that libyuv has kernels for
 */

#include "padwalk/convert/direct_conversion.h"

#include <algorithm>
#include <stddef.h>

#include <libyuv/convert.h>
#include <libyuv/convert_argb.h>
#include <libyuv/convert_from.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>

#include <libcamera/base/utils.h>

#include <libcamera/formats.h>

#include "padwalk/convert/colour_matrix.h"
#include "padwalk/convert/row_kernels.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kStripHeight = 8;

/* In the first plane. */
int bytesPerPixel(const PixelLayout &layout)
{
	switch (layout.packing) {
	case Packing::Yuyv:
	case Packing::Uyvy:
		return 2;
	case Packing::ThreeBytes:
		return 3;
	case Packing::FourBytes:
		return 4;
	default:
		return 1;
	}
}

bool crFirst(const PixelLayout &layout)
{
	return layout.model == ColourModel::Yuv && layout.order[1] > layout.order[2];
}

} /* namespace */

DirectConversion::DirectConversion(const ImageFormat &input, const ImageFormat &output)
	: input_(input), output_(output), from_(*pixelLayout(input.pixelFormat)), to_(*pixelLayout(output.pixelFormat)),
	  keepsColours_(from_.model == to_.model && isIdentity(colourMatrix(colourCoding(from_, input.colorSpace),
									    colourCoding(to_, output.colorSpace)))),
	  toPlanar_(keepsColours_ ? toPlanarYuv(from_) : rgbToPlanarYuv(from_, to_, output.colorSpace)),
	  toRgb_(yuvToRgb(from_, input.colorSpace, to_)), stripHeight_(output.size.height)
{
}

std::optional<DirectConversion> DirectConversion::find(const ImageFormat &input, const ImageFormat &output)
{
	if (input.field != V4L2_FIELD_NONE)
		return std::nullopt;

	DirectConversion conversion(input, output);
	const PixelLayout &from = conversion.from_;

	if (from.packing == Packing::SemiPlanar)
		conversion.method_ = conversion.fromSemiPlanar();
	else if (from.model == ColourModel::Rgb && conversion.to_.model == ColourModel::Rgb)
		conversion.method_ = conversion.betweenRgb();
	else
		conversion.method_ = conversion.fromPacked();

	if (!conversion.method_)
		return std::nullopt;

	const std::array twoCalls = { &DirectConversion::packedToSemiPlanar, &DirectConversion::packedToYuyv,
				      &DirectConversion::packedToThreeBytes, &DirectConversion::packedToNv12 };
	if (std::ranges::count(twoCalls, conversion.method_)) {
		conversion.stripHeight_ = kStripHeight;
		conversion.scratch_.resize(size_t{ 4 } * kStripHeight * utils::alignUp(output.size.width, 64));
	}

	return conversion;
}

DirectConversion::Method DirectConversion::fromPacked() const
{
	/* libyuv's calls for these two have limited-range BT.601 built in. */
	if (to_.model == ColourModel::Rgb) {
		if ((from_.format != formats::YUYV && from_.format != formats::UYVY) || !toRgb_ ||
		    input_.colorSpace.range != ColorSpace::Range::Limited)
			return nullptr;
		if (to_.packing == Packing::ThreeBytes)
			return &DirectConversion::packedToThreeBytes;
		return toRgb_->swapsChroma ? nullptr : &DirectConversion::packedToXrgb;
	}

	if (!toPlanar_)
		return nullptr;

	const bool repacks = keepsColours_ && hasSameOrder();
	if (to_.packing == Packing::Planar)
		return &DirectConversion::packedToPlanar;
	if (to_.packing == Packing::SemiPlanar && !repacks)
		return &DirectConversion::packedToSemiPlanar;
	/* In libyuv 1857, YUY2ToNV12() spoils the chroma of what is left after the last 32 pixels. */
	if (to_.packing == Packing::SemiPlanar)
		return from_.packing == Packing::Yuyv && output_.size.width % 32 == 0 ? &DirectConversion::yuyvToNv12
										      : &DirectConversion::packedToNv12;
	if (!repacks)
		return &DirectConversion::packedToYuyv;
	return from_.packing == Packing::Yuyv ? &DirectConversion::copy : &DirectConversion::swapBytes;
}

DirectConversion::Method DirectConversion::fromSemiPlanar() const
{
	if (from_.verticalSubsampling != 2)
		return nullptr;
	if (to_.model == ColourModel::Rgb)
		return toRgb_ ? &DirectConversion::semiPlanarToRgb : nullptr;
	if (!keepsColours_)
		return nullptr;
	if (to_.packing == Packing::Yuyv)
		return hasSameOrder() ? &DirectConversion::nv12ToYuyv : nullptr;
	return &DirectConversion::semiPlanarTo420;
}

DirectConversion::Method DirectConversion::betweenRgb() const
{
	if (from_.packing == Packing::FourBytes && to_.packing == Packing::FourBytes)
		return from_.format == to_.format ? &DirectConversion::copy : &DirectConversion::shuffleFourBytes;

	/* libyuv has the fourth byte last. */
	if ((from_.packing != Packing::ThreeBytes && from_.packing != Packing::FourBytes) || from_.order[1] != 1)
		return nullptr;
	return from_.format == to_.format ? &DirectConversion::copy : &DirectConversion::repackRgb;
}

void DirectConversion::run(const std::array<const uint8_t *, 3> &in, const std::array<uint8_t *, 3> &out,
			   const Point &corner)
{
	for (unsigned int y = 0; y < output_.size.height; y += stripHeight_) {
		Strip strip = {};
		strip.width = static_cast<int>(output_.size.width);
		strip.height = static_cast<int>(std::min(stripHeight_, output_.size.height - y));

		/* A second plane holds pairs of Cb and Cr, at half the height. */
		for (size_t i = 0; i < strip.in.size() && in[i]; i++) {
			const size_t row = (corner.y + y) / (i + 1);
			strip.in[i] = { in[i] + row * input_.strides[i] +
						static_cast<size_t>(corner.x) * bytesPerPixel(from_),
					static_cast<int>(input_.strides[i]) };
		}

		for (size_t i = 0; i < strip.out.size() && out[i]; i++)
			strip.out[i] = { out[i] + size_t{ i ? y / 2 : y } * output_.strides[i],
					 static_cast<int>(output_.strides[i]) };

		(this->*method_)(strip);
	}
}

DirectConversion::Plane<uint8_t> DirectConversion::scratch(unsigned int component)
{
	const size_t stride = utils::alignUp(output_.size.width, 64);
	return { &scratch_[component * stride * kStripHeight], static_cast<int>(component ? stride / 2 : stride) };
}

void DirectConversion::split(PlanarCall call, const Strip &s, Plane<uint8_t> y, Plane<uint8_t> u,
			     Plane<uint8_t> v) const
{
	if (crFirst(from_) != crFirst(to_))
		std::swap(u, v);

	call(s.in[0].data, s.in[0].stride, y.data, y.stride, u.data, u.stride, v.data, v.stride, s.width, s.height);
}

void DirectConversion::copy(const Strip &s)
{
	libyuv::CopyPlane(s.in[0].data, s.in[0].stride, s.out[0].data, s.out[0].stride, s.width * bytesPerPixel(from_),
			  s.height);
}

void DirectConversion::swapBytes(const Strip &s)
{
	libyuv::SwapUVPlane(s.in[0].data, s.in[0].stride, s.out[0].data, s.out[0].stride, s.width, s.height);
}

void DirectConversion::repackRgb(const Strip &s)
{
	auto call = libyuv::RAWToRGB24;
	if (from_.packing == Packing::FourBytes)
		call = hasSameOrder() ? libyuv::ARGBToRGB24 : libyuv::ARGBToRAW;
	else if (to_.packing == Packing::FourBytes)
		call = hasSameOrder() ? libyuv::RGB24ToARGB : libyuv::RAWToARGB;

	call(s.in[0].data, s.in[0].stride, s.out[0].data, s.out[0].stride, s.width, s.height);
}

/* libyuv would pass the unused byte on, which must not become a transparent pixel. */
void DirectConversion::shuffleFourBytes(const Strip &s)
{
	std::array<uint8_t, 3> picks = {};
	for (size_t component = 0; component < picks.size(); component++)
		picks[to_.order[component]] = from_.order[component];

	for (ptrdiff_t y = 0; y < s.height; y++)
		shuffleOpaqueRow(s.in[0].data + y * s.in[0].stride, picks, s.out[0].data + y * s.out[0].stride,
				 s.width);
}

void DirectConversion::packedToPlanar(const Strip &s)
{
	split(toPlanar_->to420, s, s.out[0], s.out[1], s.out[2]);
}

void DirectConversion::packedToSemiPlanar(const Strip &s)
{
	const Plane<uint8_t> first = scratch(1);
	const Plane<uint8_t> second = scratch(2);

	split(toPlanar_->to420, s, s.out[0], first, second);
	libyuv::MergeUVPlane(first.data, first.stride, second.data, second.stride, s.out[1].data, s.out[1].stride,
			     s.width / 2, s.height / 2);
}

void DirectConversion::packedToYuyv(const Strip &s)
{
	const auto [y, first, second] = std::array{ scratch(0), scratch(1), scratch(2) };

	split(toPlanar_->to422, s, y, first, second);
	libyuv::I422ToYUY2(y.data, y.stride, first.data, first.stride, second.data, second.stride, s.out[0].data,
			   s.out[0].stride, s.width, s.height);
}

void DirectConversion::packedToXrgb(const Strip &s)
{
	const auto call = from_.packing == Packing::Yuyv ? libyuv::YUY2ToARGB : libyuv::UYVYToARGB;
	call(s.in[0].data, s.in[0].stride, s.out[0].data, s.out[0].stride, s.width, s.height);
}

void DirectConversion::packedToThreeBytes(const Strip &s)
{
	Strip first = s;
	first.out[0] = { scratch_.data(), 4 * s.width };
	packedToXrgb(first);

	const auto call = toRgb_->swapsChroma ? libyuv::ARGBToRAW : libyuv::ARGBToRGB24;
	call(scratch_.data(), 4 * s.width, s.out[0].data, s.out[0].stride, s.width, s.height);
}

/* Every other byte is luma, and the rest is a row of NV16's chroma. UYVYToNV12() does the same, but allocates. */
void DirectConversion::packedToNv12(const Strip &s)
{
	const Plane<uint8_t> chroma = scratch(0);
	const auto [even, odd] =
		from_.packing == Packing::Yuyv ? std::pair(s.out[0], chroma) : std::pair(chroma, s.out[0]);

	libyuv::SplitUVPlane(s.in[0].data, s.in[0].stride, even.data, even.stride, odd.data, odd.stride, s.width,
			     s.height);
	libyuv::InterpolatePlane(chroma.data, 2 * chroma.stride, chroma.data + chroma.stride, 2 * chroma.stride,
				 s.out[1].data, s.out[1].stride, s.width, s.height / 2, 128);
}

void DirectConversion::yuyvToNv12(const Strip &s)
{
	libyuv::YUY2ToNV12(s.in[0].data, s.in[0].stride, s.out[0].data, s.out[0].stride, s.out[1].data, s.out[1].stride,
			   s.width, s.height);
}

void DirectConversion::semiPlanarTo420(const Strip &s)
{
	const auto [chroma, stride] = s.in[1];
	copy(s);

	if (to_.packing == Packing::Planar) {
		const Plane<uint8_t> &first = s.out[hasSameOrder() ? 1 : 2];
		const Plane<uint8_t> &second = s.out[hasSameOrder() ? 2 : 1];
		libyuv::SplitUVPlane(chroma, stride, first.data, first.stride, second.data, second.stride, s.width / 2,
				     s.height / 2);
	} else if (hasSameOrder()) {
		libyuv::CopyPlane(chroma, stride, s.out[1].data, s.out[1].stride, s.width, s.height / 2);
	} else {
		libyuv::SwapUVPlane(chroma, stride, s.out[1].data, s.out[1].stride, s.width / 2, s.height / 2);
	}
}

/* YUYV is the bytes of a luma row and of a chroma row in turn. */
void DirectConversion::nv12ToYuyv(const Strip &s)
{
	for (ptrdiff_t y = 0; y < s.height; y += 2)
		libyuv::MergeUVPlane(s.in[0].data + y * s.in[0].stride, s.in[0].stride,
				     s.in[1].data + y / 2 * s.in[1].stride, 0, s.out[0].data + y * s.out[0].stride,
				     s.out[0].stride, s.width, 2);
}

void DirectConversion::semiPlanarToRgb(const Strip &s)
{
	const bool swapped = crFirst(from_) != toRgb_->swapsChroma;
	auto call = swapped ? libyuv::NV21ToARGBMatrix : libyuv::NV12ToARGBMatrix;
	if (to_.packing == Packing::ThreeBytes)
		call = swapped ? libyuv::NV21ToRGB24Matrix : libyuv::NV12ToRGB24Matrix;

	call(s.in[0].data, s.in[0].stride, s.in[1].data, s.in[1].stride, s.out[0].data, s.out[0].stride,
	     toRgb_->constants, s.width, s.height);
}

} /* namespace libcamera::padwalk */
