/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion with libyuv alone
 */

#include <map>
#include <tuple>

#include <libyuv.h>

#include <libcamera/formats.h>

#include "padwalk/compat/span.h"

#include "jpeg.h"
#include "peers.h"

namespace libcamera::padwalk {

namespace {

using Function = std::function<int(const Frame &in, const Frame &out)>;

/* libyuv's name for each format, and the number of its planes. */
template<size_t Planes>
struct Layout {
	PixelFormat format;
};

constexpr Layout<1> kYUY2{ formats::YUYV }, kUYVY{ formats::UYVY };
constexpr Layout<1> kARGB{ formats::XRGB8888 }, kRGB24{ formats::RGB888 }, kRAW{ formats::BGR888 };
constexpr Layout<1> kABGR{ formats::XBGR8888 };
constexpr Layout<2> kNV12{ formats::NV12 }, kNV21{ formats::NV21 };
constexpr Layout<3> kI420{ formats::YUV420 }, kI422{ formats::YUV422 }, kI444{ formats::YUV444 };

/* The address and the stride of each plane. */
template<size_t Planes>
auto planes(const Frame &frame)
{
	if constexpr (Planes == 0)
		return std::tuple();
	else
		return std::tuple_cat(planes<Planes - 1>(frame),
				      std::tuple(frame.data(Planes - 1), frame.stride(Planes - 1)));
}

auto extent(const Frame &frame)
{
	return std::tuple(frame.width(), frame.height());
}

struct Conversion {
	PixelFormat from;
	PixelFormat to;
	Function function;
};

template<size_t In, size_t Out>
Conversion plain(Layout<In> from, Layout<Out> to, auto function)
{
	return { from.format, to.format, [=](const Frame &in, const Frame &out) {
			return std::apply(function, std::tuple_cat(planes<In>(in), planes<Out>(out), extent(in)));
		} };
}

/* From YUV to RGB. Red and blue change places if Cb and Cr do. */
template<size_t In>
Conversion matrix(Layout<In> from, Layout<1> to, auto function)
{
	const bool swapped = to.format == kRAW.format || to.format == kABGR.format;
	const libyuv::YuvConstants *full = swapped ? &libyuv::kYvuJPEGConstants : &libyuv::kYuvJPEGConstants;
	const libyuv::YuvConstants *limited = swapped ? &libyuv::kYvuI601Constants : &libyuv::kYuvI601Constants;

	return { from.format, to.format, [=](const Frame &in, const Frame &out) {
			auto source = planes<In>(in);
			if constexpr (In == 3) {
				if (swapped)
					std::swap(std::get<2>(source), std::get<4>(source));
			}

			const std::tuple constants(in.fullRange ? full : limited);
			return std::apply(function, std::tuple_cat(source, planes<1>(out), constants, extent(in)));
		} };
}

template<size_t Out>
Conversion decoder(Layout<Out> to, auto function)
{
	return { formats::MJPEG, to.format, [=](const Frame &in, const Frame &out) {
			const std::tuple data(in.data(0), in.planes[0].size());
			return std::apply(function, std::tuple_cat(data, planes<Out>(out), extent(in), extent(out)));
		} };
}

template<size_t Planes>
Conversion scaler(Layout<Planes> layout, auto function)
{
	return { layout.format, layout.format, [=](const Frame &in, const Frame &out) {
			const std::tuple filter(in.width() > 2 * out.width() ? libyuv::kFilterBox
									     : libyuv::kFilterBilinear);
			return std::apply(function, std::tuple_cat(planes<Planes>(in), extent(in), planes<Planes>(out),
								   extent(out), filter));
		} };
}

/* libyuv has one name for a format with alpha and for that without. */
PixelFormat withoutAlpha(const PixelFormat &format)
{
	if (format == formats::ARGB8888)
		return kARGB.format;
	return format == formats::ABGR8888 ? kABGR.format : format;
}

void copyPlanes(const Frame &in, const Frame &out)
{
	for (size_t i = 0; i < in.planes.size() && in.data(i); i++)
		libyuv::CopyPlane(in.data(i), in.stride(i), out.data(i), out.stride(i), in.stride(i),
				  static_cast<int>(in.planes[i].size()) / in.stride(i));
}

#define PLAIN(from, to) plain(k##from, k##to, libyuv::from##To##to)
#define MATRIX(from, to) matrix(k##from, k##to, libyuv::from##To##to##Matrix)

/* These change no colours. */
const Conversion kRepackings[] = {
	PLAIN(YUY2, I420),
	PLAIN(YUY2, I422),
	PLAIN(YUY2, NV12),
	PLAIN(UYVY, I420),
	PLAIN(UYVY, I422),
	PLAIN(UYVY, NV12),
	PLAIN(NV12, I420),
	PLAIN(NV21, I420),
	PLAIN(NV21, NV12),
	PLAIN(I420, I422),
	PLAIN(I420, I444),
	PLAIN(I420, NV12),
	PLAIN(I420, NV21),
	PLAIN(I420, YUY2),
	PLAIN(I422, I420),
	PLAIN(I422, I444),
	PLAIN(I422, NV21),
	PLAIN(I422, YUY2),
	PLAIN(I444, I420),
	PLAIN(I444, NV12),
	PLAIN(I444, NV21),
	PLAIN(ARGB, ABGR),
	PLAIN(ARGB, RAW),
	PLAIN(ARGB, RGB24),
	PLAIN(RAW, ARGB),
	PLAIN(RAW, RGB24),
	PLAIN(RGB24, ARGB),
	plain(kNV12, kNV21, libyuv::NV21ToNV12),
	plain(kRGB24, kRAW, libyuv::RAWToRGB24),
	decoder(kI420, libyuv::MJPGToI420),
	decoder(kNV12, libyuv::MJPGToNV12),
	decoder(kNV21, libyuv::MJPGToNV21),
};

const Conversion kEitherRange[] = {
	MATRIX(NV12, ARGB),
	MATRIX(NV12, RGB24),
	MATRIX(NV21, ARGB),
	MATRIX(NV21, RGB24),
	MATRIX(I420, ARGB),
	MATRIX(I420, RGB24),
	MATRIX(I422, ARGB),
	MATRIX(I422, RGB24),
	MATRIX(I444, ARGB),
	MATRIX(I444, RGB24),
	matrix(kNV12, kABGR, libyuv::NV21ToARGBMatrix),
	matrix(kNV21, kABGR, libyuv::NV12ToARGBMatrix),
	matrix(kI420, kABGR, libyuv::I420ToARGBMatrix),
	matrix(kI422, kABGR, libyuv::I422ToARGBMatrix),
	matrix(kI444, kABGR, libyuv::I444ToARGBMatrix),
	matrix(kNV12, kRAW, libyuv::NV21ToRGB24Matrix),
	matrix(kNV21, kRAW, libyuv::NV12ToRGB24Matrix),
	matrix(kI420, kRAW, libyuv::I420ToRGB24Matrix),
	matrix(kI422, kRAW, libyuv::I422ToRGB24Matrix),
	matrix(kI444, kRAW, libyuv::I444ToRGB24Matrix),
};

const Conversion kLimitedRange[] = {
	PLAIN(YUY2, ARGB), PLAIN(UYVY, ARGB), PLAIN(ARGB, I420), PLAIN(ARGB, I422), PLAIN(ARGB, I444),
	PLAIN(ARGB, NV12), PLAIN(ARGB, NV21), PLAIN(ARGB, YUY2), PLAIN(RAW, I420),  PLAIN(RGB24, I420),
};

const Conversion kPlanarScalers[] = {
	scaler(kI420, libyuv::I420Scale),
	scaler(kI422, libyuv::I422Scale),
	scaler(kI444, libyuv::I444Scale),
};

/* These skip pixels at a third of the size, whatever the filter. */
const Conversion kInterleavedScalers[] = {
	scaler(kNV12, libyuv::NV12Scale),
	scaler(kNV21, libyuv::NV12Scale),
	scaler(kARGB, libyuv::ARGBScale),
	scaler(kABGR, libyuv::ARGBScale),
};

} /* namespace */

std::vector<Work> libyuvCalls(const Frame &in, const Frame &out)
{
	std::vector<Work> calls;
	const auto add = [&](Span<const Conversion> conversions) {
		for (const auto &[from, to, function] : conversions) {
			if (from == in.format.pixelFormat && to == withoutAlpha(out.format.pixelFormat))
				calls.emplace_back([=, call = function] { require(!call(in, out), "libyuv fails"); });
		}
	};

	if (in.format.size != out.format.size) {
		add(kPlanarScalers);
		if (in.width() <= 2 * out.width())
			add(kInterleavedScalers);
		return calls;
	}

	if (in.format.pixelFormat == formats::MJPEG)
		calls = libjpegCalls(in, out);
	if (in.format.pixelFormat == withoutAlpha(out.format.pixelFormat))
		calls.emplace_back([=] { copyPlanes(in, out); });

	add(kRepackings);
	add(kEitherRange);
	if (!in.fullRange)
		add(kLimitedRange);

	return calls;
}

} /* namespace libcamera::padwalk */
