/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The operations on rows of samples that libyuv lacks
 */

#include "padwalk/convert/row_kernels.h"

#include <algorithm>
#include <bit>
#include <stddef.h>
#include <string.h>

#include <libyuv/cpu_id.h>

namespace libcamera::padwalk {

namespace {

/*
 * The kernels are portable code that the compiler vectorises. The x86 baseline
 * has no byte shuffle, so there each is also compiled for later processors.
 */
#if defined(__x86_64__) || defined(__i386__)
template<auto Kernel, typename... Args>
[[gnu::target("avx2")]] void runAvx2(Args... args)
{
	Kernel(args...);
}

template<auto Kernel, typename... Args>
[[gnu::target("ssse3")]] void runSsse3(Args... args)
{
	Kernel(args...);
}
#endif

template<auto Kernel, typename... Args>
void run(Args... args)
{
#if defined(__x86_64__) || defined(__i386__)
	if (libyuv::TestCpuFlag(libyuv::kCpuHasAVX2))
		return runAvx2<Kernel>(args...);
	if (libyuv::TestCpuFlag(libyuv::kCpuHasSSSE3))
		return runSsse3<Kernel>(args...);
#endif
	Kernel(args...);
}

using Bytes8 [[gnu::vector_size(8)]] = uint8_t;
using Bytes16 [[gnu::vector_size(16)]] = uint8_t;
using Words8 [[gnu::vector_size(16)]] = uint16_t;

[[gnu::always_inline]] inline Bytes16 shuffle(Bytes16 bytes, Bytes16 indices)
{
#if __has_builtin(__builtin_shuffle)
	return __builtin_shuffle(bytes, indices);
#else
	Bytes16 picked;
	for (unsigned int i = 0; i < sizeof(picked); i++)
		picked[i] = bytes[indices[i]];
	return picked;
#endif
}

[[gnu::always_inline]] inline void resampleBlock(const uint8_t *in, const ResampleBlock &block, uint8_t *out,
						 size_t count)
{
	Bytes16 samples, neighbours;
	Words8 pairs, weights;

	memcpy(&samples, in + block.offset, sizeof(samples));
	memcpy(&neighbours, block.neighbours.data(), sizeof(neighbours));
	memcpy(&weights, block.weights.data(), sizeof(weights));

	const Bytes16 picked = shuffle(samples, neighbours);
	memcpy(&pairs, &picked, sizeof(pairs));

	constexpr bool little = std::endian::native == std::endian::little;
	const Words8 left = little ? pairs & 0xff : pairs >> 8;
	const Words8 right = little ? pairs >> 8 : pairs & 0xff;

	/* The difference may wrap around, but the sum fits. */
	const Words8 sum = (left << 8) + (right - left) * weights + 128;
	const Bytes8 result = __builtin_convertvector(sum >> 8, Bytes8);
	memcpy(out, &result, count);
}

[[gnu::always_inline]] inline void resample(const uint8_t *in, const ResampleBlock *block, uint8_t *out, size_t width)
{
	constexpr size_t step = ResampleBlock::kOutputs;

#pragma GCC unroll 4
	for (; width >= step; width -= step, out += step)
		resampleBlock(in, *block++, out, step);
	if (width)
		resampleBlock(in, *block, out, width);
}

/* Rounding up and then down leaves no bias. */
[[gnu::always_inline]] inline void halve(const uint8_t *upper, const uint8_t *lower, uint8_t *__restrict out,
					 size_t width)
{
	const auto column = [&](size_t x) __attribute__((always_inline)) -> uint8_t {
		return (upper[x] + lower[x] + 1) >> 1;
	};

	for (size_t x = 0; x < width / 2; x++)
		out[x] = (column(2 * x) + column(2 * x + 1)) >> 1;
	if (width % 2)
		out[width / 2] = column(width - 1);
}

[[gnu::always_inline]] inline void shuffleOpaque(const uint8_t *in, std::array<uint8_t, 3> picks, uint8_t *out,
						 size_t width)
{
	Bytes16 indices = {};
	Bytes16 opaque = {};
	for (unsigned int i = 0; i < sizeof(indices); i++) {
		indices[i] = i % 4 == 3 ? i : i - i % 4 + picks[i % 4];
		opaque[i] = i % 4 == 3 ? 255 : 0;
	}

	const auto convert = [&](size_t offset, size_t count) __attribute__((always_inline)) {
		Bytes16 pixels = {};
		memcpy(&pixels, in + offset, count);
		pixels = shuffle(pixels, indices) | opaque;
		memcpy(out + offset, &pixels, count);
	};

	size_t offset = 0;
#pragma GCC unroll 4
	for (; offset + sizeof(indices) <= 4 * width; offset += sizeof(indices))
		convert(offset, sizeof(indices));
	if (offset < 4 * width)
		convert(offset, 4 * width - offset);
}

/* Shaped as the high half of a 16-bit product, which is one instruction. */
[[gnu::always_inline]] inline int16_t amplify(uint8_t sample, int16_t gain)
{
	constexpr int shift = 16 + ComponentMix::kOffsetBits - ComponentMix::kGainBits;

	return static_cast<int16_t>((static_cast<int16_t>(sample << shift) * gain) >> 16);
}

[[gnu::always_inline]] inline void mixSamples(const uint8_t *a, const uint8_t *b, const uint8_t *c, ComponentMix mix,
					      uint8_t *__restrict out, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		auto sum = static_cast<int16_t>(amplify(a[x], mix.gains[0]) + amplify(b[x], mix.gains[1]) +
						amplify(c[x], mix.gains[2]) + mix.offset);
		sum = static_cast<int16_t>(sum >> ComponentMix::kOffsetBits);
		sum = std::max<int16_t>(sum, 0);
		out[x] = std::min<int16_t>(sum, 255);
	}
}

} /* namespace */

void resampleRow(const uint8_t *in, const ResampleBlock *blocks, uint8_t *out, unsigned int width)
{
	run<resample>(in, blocks, out, width);
}

void halveRows(const uint8_t *upper, const uint8_t *lower, uint8_t *out, unsigned int width)
{
	run<halve>(upper, lower, out, width);
}

void shuffleOpaqueRow(const uint8_t *in, const std::array<uint8_t, 3> &picks, uint8_t *out, unsigned int width)
{
	run<shuffleOpaque>(in, picks, out, width);
}

void mixRows(const ComponentRows &in, const ComponentMix &mix, uint8_t *out, unsigned int width)
{
	run<mixSamples>(in[0], in[1], in[2], mix, out, width);
}

} /* namespace libcamera::padwalk */
