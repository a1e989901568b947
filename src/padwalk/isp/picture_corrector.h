/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Statistics and colour correction for a picture that a hardware ISP has made
 */

#pragma once

#include <memory>

#include "padwalk/convert/frame_checks.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/picture_rows.h"
#include "padwalk/isp/sampler.h"

namespace libcamera::padwalk {

/*
 * Takes a picture back to linear light, measures it as if it were raw, and gives it the black levels, gains,
 * matrix and tone curve of IspParams, in place. Pixels that share their chroma are corrected together.
 */
class PictureCorrector
{
public:
	static Result<std::unique_ptr<PictureCorrector>> create(const ImageFormat &format);

	Status process(const OutputPlanes &frame, const IspParams &params, IspStatistics &statistics);

private:
	using Triple = std::array<int, 3>;
	using Mix = std::array<Triple, 3>;

	/* Corrected light has so many steps. */
	static constexpr int kLevels = 8192;

	PictureCorrector(const ImageFormat &format, const MinimumSizes &sizes);

	void update(const IspParams &params);
	Triple toRgb(int luma, int cb, int cr) const;
	int toYuv(const Triple &rgb, size_t component) const;
	Triple corrected(const Triple &rgb) const;

	void measureRow(unsigned int y);
	void correctRgb();
	void correctYuv();

	const Size size_;
	const PixelLayout &layout_;
	const MinimumSizes sizes_;
	PictureRows rows_;

	/* In 65536ths, and the codes of black. */
	Mix fromYuv_ = {};
	Mix intoYuv_ = {};
	Triple origin_ = { 0, 128, 128 };
	/* For each code, on a scale of 16 bits. */
	std::array<uint16_t, 256> linear_;

	const Mosaic mosaic_;
	Sampler sampler_;
	std::vector<uint16_t> mosaicRow_;

	/* These follow the parameters. The matrix is in 4096ths. */
	std::array<std::array<uint16_t, 256>, 3> balanced_;
	Mix matrix_;
	std::array<uint8_t, kLevels> tone_;
	/* What becomes of the luma of a grey. */
	std::array<uint8_t, 256> luma_;
};

} /* namespace libcamera::padwalk */
