/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A floating-point model of images that shares no code with the converter
 */

#pragma once

#include <array>
#include <functional>
#include <memory>
#include <stdint.h>
#include <string>
#include <vector>

#include "padwalk/convert/converter.h"

namespace libcamera::padwalk::test {

/* Red, green and blue from zero to one, or three codes from 0 to 255. */
using Colour = std::array<double, 3>;
/* The colour at a point; pixel (0, 0) has its centre at (0.5, 0.5). */
using Scene = std::function<Colour(double x, double y)>;

struct FormatModel {
	PixelFormat format;
	/* The bytes that repeat along a row of each plane; empty if not whole bytes. */
	std::vector<std::string> planes;
	unsigned int chromaWidth = 1;
	unsigned int chromaHeight = 1;
	/* Of a grey format that is deeper than a byte. */
	unsigned int bits = 0;

	bool isRgb() const;
	bool isGrey() const;
};

const std::vector<FormatModel> &formatModels();
const FormatModel &modelOf(const PixelFormat &format);

Colour toCodes(const Colour &rgb, const ImageFormat &format);
Colour fromCodes(const Colour &codes, const ImageFormat &format);
/* What remains of \a rgb after it was stored in \a format. */
Colour quantised(const Colour &rgb, const ImageFormat &format);

ImageFormat imageFormat(const PixelFormat &format, const Size &size,
			const ColorSpace &colorSpace = ColorSpace::Smpte170m, unsigned int padding = 0);

/* Each plane ends with its last pixel, right before an inaccessible page. */
class Image
{
public:
	static constexpr uint8_t kBlank = 0xa5;

	explicit Image(const ImageFormat &format);

	void paint(const Scene &scene);
	/* The largest difference of any sample from \a scene, in codes. */
	double distance(const Scene &scene) const;
	bool paddingIsBlank() const;
	/* The planes, one after the other. */
	std::vector<uint8_t> bytes() const;

	const ImageFormat &format() const { return format_; }
	InputPlanes input() const { return { planes_[0], planes_[1], planes_[2] }; }
	const OutputPlanes &planes() const { return planes_; }

private:
	void visit(const Scene &scene, const std::function<void(uint8_t &, double)> &sample) const;
	void paintBits(const Scene &scene);

	ImageFormat format_;
	OutputPlanes planes_;
	std::vector<std::shared_ptr<void>> memory_;
};

} /* namespace libcamera::padwalk::test */
