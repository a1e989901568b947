/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversions without scaling that libyuv has kernels for
 */

#pragma once

#include <array>
#include <optional>
#include <stdint.h>
#include <vector>

#include "padwalk/convert/image_format.h"
#include "padwalk/convert/libyuv_calls.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

/*
 * Converts without scaling, where libyuv has calls for the pair of formats. Where it takes two of
 * libyuv's calls, they work on strips that stay in the processor's cache.
 */
class DirectConversion
{
public:
	/* Unset if libyuv has nothing for the pair. */
	static std::optional<DirectConversion> find(const ImageFormat &input, const ImageFormat &output);

	/* Converts as much as the output holds, from the even position \a corner on. */
	void run(const std::array<const uint8_t *, 3> &in, const std::array<uint8_t *, 3> &out, const Point &corner);

private:
	template<typename T>
	struct Plane {
		T *data;
		int stride;
	};

	struct Strip {
		std::array<Plane<const uint8_t>, 2> in;
		std::array<Plane<uint8_t>, 3> out;
		int width;
		int height;
	};

	using Method = void (DirectConversion::*)(const Strip &strip);

	DirectConversion(const ImageFormat &input, const ImageFormat &output);

	Method fromPacked() const;
	Method fromSemiPlanar() const;
	Method betweenRgb() const;
	bool hasSameOrder() const { return from_.order == to_.order; }
	Plane<uint8_t> scratch(unsigned int component);
	void split(PlanarCall call, const Strip &strip, Plane<uint8_t> y, Plane<uint8_t> u, Plane<uint8_t> v) const;

	void copy(const Strip &strip);
	void swapBytes(const Strip &strip);
	void repackRgb(const Strip &strip);
	void shuffleFourBytes(const Strip &strip);
	void packedToPlanar(const Strip &strip);
	void packedToSemiPlanar(const Strip &strip);
	void packedToYuyv(const Strip &strip);
	void packedToXrgb(const Strip &strip);
	void packedToThreeBytes(const Strip &strip);
	void packedToNv12(const Strip &strip);
	void yuyvToNv12(const Strip &strip);
	void semiPlanarTo420(const Strip &strip);
	void nv12ToYuyv(const Strip &strip);
	void semiPlanarToRgb(const Strip &strip);

	ImageFormat input_;
	ImageFormat output_;
	PixelLayout from_;
	PixelLayout to_;
	bool keepsColours_;
	std::optional<ToPlanarYuv> toPlanar_;
	std::optional<ToRgb> toRgb_;

	Method method_ = nullptr;
	unsigned int stripHeight_;
	std::vector<uint8_t> scratch_;
};

} /* namespace libcamera::padwalk */
