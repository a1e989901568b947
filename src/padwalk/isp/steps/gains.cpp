/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Black level, lens shading, white balance and digital gain
 */

#include "padwalk/isp/steps/gains.h"

#include <cmath>

#define PADWALK_STEP_FILE "padwalk/isp/steps/gains.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

void applyGains(const uint16_t *in, const GainsStep::RowGains &gains, uint16_t *out, size_t width)
{
	const uint16_t *upper = gains.upper;
	const uint16_t *lower = gains.lower;
	const SignedV weight = hn::Set(kSigned, gains.weight);
	const V black = hn::OddEven(hn::Set(kWords, gains.black[1]), hn::Set(kWords, gains.black[0]));
	const V white = hn::Set(kWords, kLinearWhite >> gains.shift);
	const V factor = hn::Set(kWords, 1 << gains.shift);

	const auto levelAt = [&](size_t x) HWY_ATTR {
		const V gain = between(load(upper + x), load(lower + x), weight);
		return hn::Mul(hn::Min(hn::MulHigh(hn::SaturatedSub(load(in + x), black), gain), white), factor);
	};

	/* Two at once, so that a processor that keeps to the order need not wait. */
	for (size_t x = 0; x < width; x += 2 * kLanes) {
		const V left = levelAt(x), right = levelAt(x + kLanes);
		store(left, out + x);
		store(right, out + x + kLanes);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE

namespace libcamera::padwalk {

namespace plain {

namespace {

void applyGains(const uint16_t *in, const GainsStep::RowGains &gains, uint16_t *out, size_t width)
{
	const int white = kLinearWhite >> gains.shift;

	for (size_t x = 0; x < width; x++) {
		const int gain = between(gains.upper[x], gains.lower[x], gains.weight);
		out[x] = std::min(mulHigh(excess(in[x], gains.black[x % 2]), gain), white) << gains.shift;
	}
}

} /* namespace */

} /* namespace plain */

GainsStep::GainsStep(const Size &size, const BayerCell &cell, unsigned int depth, KernelSet kernels)
	: Step({ size, 1, !cell.isMono }, { .time = 8 }), kernel_(PADWALK_KERNEL(kernels, applyGains)), cell_(cell),
	  depth_(depth), gainRows_(2 * IspParams::kShadingRows * RowMemory::pitch(size.width))
{
}

bool GainsStep::prepare(const IspParams &params)
{
	constexpr float kLargestGain = 127.0f;

	Grids grids = params.shading;
	float largest = 1.0f;

	for (size_t colour = 0; colour < grids.size(); colour++) {
		black_[colour] =
			std::lround(bounded(params.blackLevels[colour], 0.0f, IspParams::kHighestBlack) * 65536);

		/* The largest sample is to be white, whatever the depth and the black level. */
		const float stretch = 65536.0f / (65536 - (65536 >> depth_) - black_[colour]);

		for (auto &row : grids[colour]) {
			for (float &gain : row) {
				gain = bounded(gain * params.gains[colour] * stretch, 0.0f, kLargestGain);
				largest = std::max(largest, gain);
			}
		}
	}

	/* Each bit of headroom costs one of precision. */
	shift_ = std::ilogb(largest) + 1;

	for (IspParams::ShadingGrid &grid : grids) {
		for (auto &row : grid) {
			for (float &gain : row)
				gain = std::min<float>(gain * (32768 >> shift_) + 0.5f, kLinearWhite);
		}
	}

	if (grids != grids_) {
		grids_ = grids;
		expandGrids();
	}
	return true;
}

void GainsStep::expandGrids()
{
	constexpr int kCells = IspParams::kShadingColumns - 1;
	const int pairs = (shape_.size.width + 1) / 2;
	const float step = static_cast<float>(kCells) / pairs;

	for (size_t i = 0; i < 2 * IspParams::kShadingRows; i++) {
		const auto &even = grids_[cell_.colourAt(0, i % 2)][i / 2];
		const auto &odd = grids_[cell_.colourAt(1, i % 2)][i / 2];
		uint16_t *out = gainRow(i);

		for (int cell = 0; cell < kCells; cell++) {
			const int end = ((cell + 1) * pairs + kCells - 1) / kCells;
			const float evenRise = even[cell + 1] - even[cell];
			const float oddRise = odd[cell + 1] - odd[cell];

			for (int pair = (cell * pairs + kCells - 1) / kCells; pair < end; pair++) {
				const float share = pair * step - cell;
				out[2 * pair] = static_cast<int>(even[cell] + share * evenRise);
				out[2 * pair + 1] = static_cast<int>(odd[cell] + share * oddRise);
			}
		}
	}
}

void GainsStep::makeRow(const StepRow &row) const
{
	const unsigned int y = row.y;
	const uint64_t position = uint64_t{ y } * (IspParams::kShadingRows - 1) * 32768 / shape_.size.height;
	const size_t upper = position / 32768 * 2 + y % 2;

	const RowGains gains = { { black_[cell_.colourAt(0, y)], black_[cell_.colourAt(1, y)] },
				 shift_,
				 gainRow(upper),
				 gainRow(upper + 2),
				 static_cast<int16_t>(position % 32768) };
	kernel_(row.in(0), gains, row.out()[0], shape_.size.width);
}

} /* namespace libcamera::padwalk */

#endif
