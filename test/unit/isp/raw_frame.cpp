/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Raw frames of a scene, packed without any code of the ISP
 */

#include "raw_frame.h"

#include <algorithm>
#include <cmath>

#include <libcamera/formats.h>

namespace libcamera::padwalk::test {

namespace {

/* Lowest bit first. */
class BitWriter
{
public:
	void put(unsigned int value, unsigned int count)
	{
		for (unsigned int i = 0; i < count; i++, position_++) {
			bytes.resize(position_ / 8 + 1);
			bytes.back() |= (value >> i & 1) << position_ % 8;
		}
	}

	std::vector<uint8_t> bytes;

private:
	size_t position_ = 0;
};

size_t samplesPerGroup(const RawLayout &layout)
{
	if (layout.packing == RawLayout::Ipu3)
		return 25;
	if (layout.packing == RawLayout::Csi2)
		return layout.depth == 12 ? 2 : 4;
	return layout.cell == "GGGG" ? 1 : 2;
}

std::vector<uint8_t> packRow(std::vector<unsigned int> samples, const RawLayout &layout)
{
	const size_t group = samplesPerGroup(layout);
	BitWriter writer;

	samples.resize((samples.size() + group - 1) / group * group);
	for (size_t x = 0; x < samples.size(); x += group) {
		for (size_t i = x; i < x + group; i++) {
			if (layout.packing == RawLayout::Csi2)
				writer.put(samples[i] >> (layout.depth - 8), 8);
			else
				writer.put(samples[i],
					   layout.packing == RawLayout::Ipu3 || layout.depth == 8 ? layout.depth : 16);
		}

		for (size_t i = x; i < x + group && layout.packing == RawLayout::Csi2; i++)
			writer.put(samples[i], layout.depth - 8);
		if (layout.packing == RawLayout::Ipu3)
			writer.put(0, 6);
	}

	return writer.bytes;
}

} /* namespace */

const std::vector<RawLayout> &rawLayouts()
{
	static const std::vector<RawLayout> layouts = [] {
		std::vector<RawLayout> all;
		const auto add = [&](const std::string &name, const char *cell, unsigned int depth) {
			for (const auto &[suffix, packing] : { std::pair("", RawLayout::Plain),
							       { "_CSI2P", RawLayout::Csi2 },
							       { "_IPU3", RawLayout::Ipu3 } }) {
				if (const PixelFormat format =
					    PixelFormat::fromString(name + std::to_string(depth) + suffix);
				    format.isValid())
					all.push_back({ format, cell, depth, packing });
			}
		};

		for (unsigned int depth : { 8, 10, 12, 14, 16 }) {
			for (const char *cell : { "RGGB", "GRBG", "GBRG", "BGGR" })
				add(std::string("S") + cell, cell, depth);
			add("R", "GGGG", depth);
		}
		return all;
	}();

	return layouts;
}

RawFrame::RawFrame(const PixelFormat &pixelFormat, const Size &size, const Scene &scene, unsigned int padding)
	: format{ pixelFormat, size }
{
	const RawLayout &layout = *std::ranges::find(rawLayouts(), pixelFormat, &RawLayout::format);
	std::vector<unsigned int> samples(size.width);

	for (unsigned int y = 0; y < size.height; y++) {
		for (unsigned int x = 0; x < size.width; x++) {
			const size_t colour = std::string("RGB").find(layout.cell[y % 2 * 2 + x % 2]);
			samples[x] = std::lround(std::clamp(scene(x + 0.5, y + 0.5)[colour], 0.0, 1.0) *
						 ((1 << layout.depth) - 1));
		}

		const std::vector<uint8_t> row = packRow(samples, layout);
		format.strides[0] = row.size() + padding;
		bytes.resize(size_t{ y } * format.strides[0], 0xff);
		bytes.insert(bytes.end(), row.begin(), row.end());
	}
}

} /* namespace libcamera::padwalk::test */
