/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the instructions for vectors do to one sample
 */

#pragma once

#include <algorithm>
#include <stdint.h>

#include "padwalk/isp/steps/noise_line.h"

namespace libcamera::padwalk::plain {

inline int average(int a, int b)
{
	return (a + b + 1) >> 1;
}

inline int average(int a, int b, int c, int d)
{
	return average(average(a, b), average(c, d));
}

inline int mulFixed(int a, int b)
{
	return (a * b + 16384) >> 15;
}

inline int mulHigh(unsigned int a, unsigned int b)
{
	return static_cast<int>((a * b) >> 16);
}

inline int saturated(int value)
{
	return std::clamp(value, INT16_MIN, INT16_MAX);
}

inline int saturatedWord(int value)
{
	return std::clamp(value, 0, UINT16_MAX);
}

/* By how much \a a exceeds \a b, if it does. */
inline int excess(int a, int b)
{
	return std::max(a - b, 0);
}

/* The \a weight is the share of \a b, in 32768ths. */
inline int between(int a, int b, int weight)
{
	return a + mulFixed(b - a, weight);
}

inline int noiseAt(int level, const NoiseLine &line)
{
	return line.base + mulHigh(level, line.slope);
}

inline int within(int value, int room)
{
	return std::clamp(value, -room, room);
}

inline int asSigned(int word)
{
	return static_cast<int16_t>(word);
}

} /* namespace libcamera::padwalk::plain */
