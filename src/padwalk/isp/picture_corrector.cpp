/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Statistics and colour correction for a picture that a hardware ISP has made
 */

#include "padwalk/isp/picture_corrector.h"

#include <cmath>
#include <errno.h>

#include <libcamera/formats.h>

#include "padwalk/convert/colour_matrix.h"
#include "padwalk/convert/debayer_limits.h"

namespace libcamera::padwalk {

namespace {

int inByte(int value)
{
	return std::clamp(value, 0, 255);
}

std::array<int, 3> inFixedPoint(double scale, const std::array<double, 3> &row)
{
	const auto fixed = [&](size_t i) { return static_cast<int>(std::lround(scale * row[i])); };
	return { fixed(0), fixed(1), fixed(2) };
}

double lightOf(double coded, ColorSpace::TransferFunction function)
{
	if (function == ColorSpace::TransferFunction::Linear)
		return coded;
	if (function == ColorSpace::TransferFunction::Rec709)
		return coded < 0.081 ? coded / 4.5 : std::pow((coded + 0.099) / 1.099, 1 / 0.45);
	return coded <= 0.04045 ? coded / 12.92 : std::pow((coded + 0.055) / 1.055, 2.4);
}

} /* namespace */

Result<std::unique_ptr<PictureCorrector>> PictureCorrector::create(const ImageFormat &format)
{
	if (!canCorrect(format.pixelFormat, format.size))
		return failure(-EINVAL, "Cannot correct ", format.size, "-", format.pixelFormat);

	const Status status = checkSize(format);
	const Result<MinimumSizes> sizes = status.ok() ? minimumSizes(format) : status.error();
	if (!sizes)
		return sizes.error();
	return std::unique_ptr<PictureCorrector>(new PictureCorrector(format, *sizes));
}

PictureCorrector::PictureCorrector(const ImageFormat &format, const MinimumSizes &sizes)
	: size_(format.size), layout_(*pixelLayout(format.pixelFormat)), sizes_(sizes), rows_(format),
	  mosaic_(ImageFormat{ layout_.model == ColourModel::Grey ? formats::R16 : formats::SRGGB16, format.size }),
	  sampler_(mosaic_), mosaicRow_(format.size.width)
{
	for (size_t code = 0; code < linear_.size(); code++)
		linear_[code] = std::lround(UINT16_MAX * lightOf(code / 255.0, format.colorSpace.transferFunction));

	const ColourCoding coding = colourCoding(layout_, format.colorSpace);
	const auto [red, green, blue] = lumaWeights(coding.encoding);
	const CodeLevels levels = codeLevels(coding.range);
	const double luma = levels.lumaSpan / 255;
	const double cb = levels.chromaSpan / 255 / (2 - 2 * blue);
	const double cr = levels.chromaSpan / 255 / (2 - 2 * red);

	origin_[0] = std::lround(levels.black);
	fromYuv_ = { inFixedPoint(65536, { 1 / luma, 0, 1 / cr }),
		     inFixedPoint(65536, { 1 / luma, -blue / green / cb, -red / green / cr }),
		     inFixedPoint(65536, { 1 / luma, 1 / cb, 0 }) };
	intoYuv_ = { inFixedPoint(65536 * luma, { red, green, blue }),
		     inFixedPoint(65536 * cb, { -red, -green, 1 - blue }),
		     inFixedPoint(65536 * cr, { 1 - red, -green, -blue }) };
}

void PictureCorrector::update(const IspParams &params)
{
	for (size_t c = 0; c < balanced_.size(); c++) {
		const float black = bounded(params.blackLevels[c], 0.0f, IspParams::kHighestBlack);
		const float gain = params.gains[c] / (1.0f - black);

		for (size_t code = 0; code < linear_.size(); code++)
			balanced_[c][code] = std::lround(
				bounded((linear_[code] / 65535.0f - black) * gain, 0.0f, 1.0f) * (kLevels - 1));
		for (size_t i = 0; i < 3; i++)
			matrix_[c][i] = std::lround(4096 * bounded(params.colourMatrix[3 * c + i], -8.0f, 8.0f));
	}

	for (unsigned int level = 0, point = 0; level < kLevels; level++) {
		const float input = level / (kLevels - 1.0f);
		point += input > IspParams::toneInput(point + 1);

		const float from = IspParams::toneInput(point);
		const float share = (input - from) / (IspParams::toneInput(point + 1) - from);
		const float output = params.toneCurve[point] * (1 - share) + params.toneCurve[point + 1] * share;
		tone_[level] = std::lround(255 * bounded(output, 0.0f, 1.0f));
	}

	for (int code = 0; code < 256; code++) {
		const int grey = tone_[balanced_[1][toRgb(code, origin_[1], origin_[2])[1]]];
		luma_[code] = toYuv({ grey, grey, grey }, 0);
	}
}

PictureCorrector::Triple PictureCorrector::toRgb(int luma, int cb, int cr) const
{
	const auto mix = [&](const Triple &row) {
		return inByte((row[0] * (luma - origin_[0]) + row[1] * (cb - origin_[1]) + row[2] * (cr - origin_[2]) +
			       32768) >>
			      16);
	};
	return { mix(fromYuv_[0]), mix(fromYuv_[1]), mix(fromYuv_[2]) };
}

int PictureCorrector::toYuv(const Triple &rgb, size_t component) const
{
	const Triple &row = intoYuv_[component];
	return inByte(origin_[component] + ((row[0] * rgb[0] + row[1] * rgb[1] + row[2] * rgb[2] + 32768) >> 16));
}

PictureCorrector::Triple PictureCorrector::corrected(const Triple &rgb) const
{
	const Triple light = { balanced_[0][rgb[0]], balanced_[1][rgb[1]], balanced_[2][rgb[2]] };
	const auto mix = [&](const Triple &row) -> int {
		return tone_[std::clamp((row[0] * light[0] + row[1] * light[1] + row[2] * light[2] + 2048) >> 12, 0,
					kLevels - 1)];
	};
	return { mix(matrix_[0]), mix(matrix_[1]), mix(matrix_[2]) };
}

void PictureCorrector::measureRow(unsigned int y)
{
	const PictureRows::Samples first = rows_.component(0, y % layout_.verticalSubsampling);
	const PictureRows::Samples second = rows_.component(1);
	const PictureRows::Samples third = rows_.component(2);

	for (unsigned int x = 0; x < size_.width; x++) {
		const unsigned int shared = x / layout_.horizontalSubsampling;
		const Triple rgb = layout_.model == ColourModel::Rgb   ? Triple{ first[x], second[x], third[x] }
				   : layout_.model == ColourModel::Yuv ? toRgb(first[x], second[shared], third[shared])
								       : toRgb(first[x], origin_[1], origin_[2]);
		mosaicRow_[x] = linear_[rgb[x % 2 + y % 2]];
	}

	sampler_.add(mosaicRow_.data(), y);
}

void PictureCorrector::correctRgb()
{
	const std::array samples = { rows_.component(0), rows_.component(1), rows_.component(2) };

	for (size_t x = 0; x < size_.width; x++) {
		const Triple rgb = corrected({ samples[0][x], samples[1][x], samples[2][x] });
		for (size_t c = 0; c < rgb.size(); c++)
			samples[c][x] = rgb[c];
	}
}

/* The mean of a block takes the whole way, and its pixels differ from that as greys would. */
void PictureCorrector::correctYuv()
{
	const PictureRows::Samples upper = rows_.component(0);
	const PictureRows::Samples lower = rows_.component(0, layout_.verticalSubsampling - 1);
	const PictureRows::Samples cb = rows_.component(1);
	const PictureRows::Samples cr = rows_.component(2);
	const size_t width = layout_.horizontalSubsampling;

	for (size_t block = 0, left = 0; left < size_.width; block++, left += width) {
		const size_t right = std::min<size_t>(left + width, size_.width) - 1;
		const std::array<uint8_t *, 4> pixels = { &upper[left], &upper[right], &lower[left], &lower[right] };
		const std::array<uint8_t, 4> lumas = { *pixels[0], *pixels[1], *pixels[2], *pixels[3] };
		const int mean = (lumas[0] + lumas[1] + lumas[2] + lumas[3] + 2) / 4;

		const Triple rgb = corrected(toRgb(mean, cb[block], cr[block]));
		const int offset = toYuv(rgb, 0) - luma_[mean];
		cb[block] = toYuv(rgb, 1);
		cr[block] = toYuv(rgb, 2);
		for (size_t i = 0; i < pixels.size(); i++)
			*pixels[i] = inByte(luma_[lumas[i]] + offset);
	}
}

Status PictureCorrector::process(const OutputPlanes &frame, const IspParams &params, IspStatistics &statistics)
{
	if (Status status = checkPlanes(frame, sizes_, -ENODATA, "input"); !status.ok())
		return status;

	update(params);
	sampler_.begin(params);

	for (unsigned int y = 0; y < size_.height; y += layout_.verticalSubsampling) {
		rows_.load(frame, y);
		for (unsigned int row = y; row < y + layout_.verticalSubsampling; row++) {
			if (sampler_.wants(row))
				measureRow(row);
		}

		if (layout_.model == ColourModel::Rgb) {
			correctRgb();
		} else if (layout_.model == ColourModel::Yuv) {
			correctYuv();
		} else {
			const PictureRows::Samples grey = rows_.component(0);
			for (size_t x = 0; x < size_.width; x++)
				grey[x] = luma_[grey[x]];
		}
		rows_.store(frame, y);
	}

	statistics = {};
	sampler_.addTo(statistics);
	return {};
}

} /* namespace libcamera::padwalk */
