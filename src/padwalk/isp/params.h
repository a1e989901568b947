/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the ISP is to do with one frame
 */

#pragma once

#include <algorithm>
#include <array>
#include <stdint.h>

#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

/* Unlike std::clamp(), takes NaN. */
inline float bounded(float value, float lowest, float highest)
{
	return value > lowest ? std::min(value, highest) : lowest;
}

/* How much time the picture is worth. Each level has the steps of the one before, or better ones. */
enum class IspLevel : uint32_t {
	/* A bilinear demosaic, and chroma smoothing. */
	Fast,
	/* Defects, a demosaic along edges, scaling without moire, and sharpening. */
	Fine,
	/* Noise in brightness too. */
	Best,
};

/* Plain data, as it may come from another process. The ISP takes any values, so no flag is a bool. */
struct IspParams {
	static constexpr unsigned int kShadingColumns = 17;
	static constexpr unsigned int kShadingRows = 13;
	static constexpr unsigned int kTonePoints = 32;
	static constexpr unsigned int kMostHotPixels = 256;
	static constexpr float kHighestBlack = 0.9f;

	using ShadingGrid = std::array<std::array<float, kShadingColumns>, kShadingRows>;

	/* The linear level at a point of the tone curve: steps of 1/256 up to 1/16, then of 1/16. */
	static constexpr float toneInput(unsigned int point)
	{
		return point <= 16 ? point / 256.0f : (point - 15) / 16.0f;
	}

	IspParams()
	{
		for (ShadingGrid &grid : shading) {
			for (auto &row : grid)
				row.fill(1.0f);
		}
		for (unsigned int i = 0; i < kTonePoints; i++)
			toneCurve[i] = toneInput(i);
	}

	/* Of red, green and blue, as shares of the full scale. */
	std::array<float, 3> blackLevels = {};
	/* Gains of red, green and blue, at points that span the frame from corner to corner. */
	std::array<ShadingGrid, 3> shading;
	/* White balance times digital gain. What exceeds white is clipped before the matrix. */
	std::array<float, 3> gains = { 1.0f, 1.0f, 1.0f };
	/* By rows; each from -8 to 8. */
	std::array<float, 9> colourMatrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
	/* From 0 to 1, and never falling. Straight lines join the points. */
	std::array<float, kTonePoints> toneCurve;

	struct Place {
		uint16_t y;
		uint16_t x;

		auto operator<=>(const Place &) const = default;
	};

	/* The first so many, in rising order, are known to be hot. */
	std::array<Place, kMostHotPixels> hotPixels = {};
	uint32_t hotPixelCount = 0;

	/* A step whose parameters below are zero is left out, as is one above this level. */
	IspLevel level = IspLevel::Fast;
	/* For a processor: the time that it has is to decide instead. */
	uint32_t levelFollowsTime = 0;

	/* The noise of the sensor's samples is the first, plus the second times the root of their linear level. */
	std::array<float, 2> sensorNoise = {};
	uint32_t correctDefects = 0;

	struct Denoise {
		/* From 0 to 1: how much of the sensor's noise is taken for noise. */
		float strength = 0.0f;
		/* The most that earlier frames count where nothing moves, below 1. */
		float memory = 0.0f;
		/* On any scale. Earlier frames count only while it stays within about a hundredth. */
		float exposure = 0.0f;
	} denoise;

	/*
	 * Colour is smoothed where it differs from its surroundings by less than the first
	 * plus the second times the linear level.
	 */
	std::array<float, 2> chromaNoise = {};
	/* With that, colour fades below this linear level, where it is mostly the error of black. */
	float greyBelow = 0.0f;

	struct Sharpening {
		/* By how much of itself detail grows, up to 4. */
		float amount = 0.0f;
		/* Fainter detail is noise. It follows the level as chromaNoise does. */
		std::array<float, 2> threshold = {};
	} sharpening;

	/* Of the gains: what digital gain would take beyond white counts as clipped in the statistics. */
	float digitalGain = 1.0f;
	uint32_t measureSharpness = 0;
	IspStatistics::ZoneMask sharpnessZones = IspStatistics::kMiddleZones;
};

} /* namespace libcamera::padwalk */
