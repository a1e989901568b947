/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of widening grey samples to R16
 */

#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "padwalk/compat/span.h"
#include "padwalk/convert/sample_widener.h"

namespace libcamera::padwalk {

namespace {

TEST(SampleWidener, KeepsEveryBitOfEachPacking)
{
	const std::tuple<PixelFormat, std::vector<uint8_t>, std::array<uint16_t, 4>> cases[] = {
		{ formats::R8, { 0x12, 0xff, 0x00, 0x80 }, { 0x1200, 0xff00, 0x0000, 0x8000 } },
		{ formats::R10,
		  { 0x01, 0x00, 0xff, 0x03, 0x00, 0x02, 0x55, 0x01 },
		  { 0x0040, 0xffc0, 0x8000, 0x5540 } },
		{ formats::R12,
		  { 0x01, 0x00, 0xff, 0x0f, 0x00, 0x08, 0xbc, 0x0a },
		  { 0x0010, 0xfff0, 0x8000, 0xabc0 } },
		{ formats::R10_CSI2P, { 0x11, 0x22, 0x33, 0x44, 0b11100100 }, { 0x1100, 0x2240, 0x3380, 0x44c0 } },
		{ formats::R12_CSI2P, { 0x11, 0x22, 0xba, 0x33, 0x44, 0xdc }, { 0x11a0, 0x22b0, 0x33c0, 0x44d0 } },
	};

	for (const auto &[format, row, wanted] : cases) {
		std::vector<uint8_t> input(16);
		input.insert(input.end(), row.begin(), row.end());
		std::vector<uint8_t> output(20, 0xee);

		Result<SampleWidener> widener =
			SampleWidener::create({ format, { 4, 2 }, { 16 } }, { formats::R16, { 4, 2 }, { 10 } });
		ASSERT_TRUE(widener && widener->copy({ Span<const uint8_t>(input) }, { Span<uint8_t>(output) }).ok())
			<< format;
		for (size_t x = 0; x < wanted.size(); x++)
			EXPECT_EQ(output[10 + 2 * x] | output[11 + 2 * x] << 8, wanted[x]) << format << ' ' << x;
		EXPECT_EQ(output[18], 0xee);

		input.pop_back();
		EXPECT_EQ(widener->copy({ Span<const uint8_t>(input) }, { Span<uint8_t>(output) }).code(), -ENODATA);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
