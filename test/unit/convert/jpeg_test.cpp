/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the decoding of JPEG frames
 */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <gtest/gtest.h>
#include <jpeglib.h>

#include <libcamera/formats.h>

#include "allocations.h"
#include "conversions.h"

namespace libcamera::padwalk::test {

namespace {

/* In codes of 255. */
constexpr double kJpegTolerance = 3;

/* Luma has \a across by \a down samples per chroma sample; 0 by 0 is grey. */
std::vector<uint8_t> encodeJpeg(const Size &size, int across, int down, bool progressive = false)
{
	const Image source = painted(imageFormat(formats::BGR888, size), waves(size));
	jpeg_compress_struct info;
	jpeg_error_mgr errors;
	unsigned char *data = nullptr;
	unsigned long length = 0;

	info.err = jpeg_std_error(&errors);
	jpeg_create_compress(&info);
	jpeg_mem_dest(&info, &data, &length);
	info.image_width = size.width;
	info.image_height = size.height;
	info.input_components = 3;
	info.in_color_space = JCS_RGB;
	jpeg_set_defaults(&info);
	jpeg_set_quality(&info, 100, TRUE);

	if (across) {
		info.comp_info[0].h_samp_factor = across;
		info.comp_info[0].v_samp_factor = down;
	} else {
		jpeg_set_colorspace(&info, JCS_GRAYSCALE);
	}
	if (progressive)
		jpeg_simple_progression(&info);

	jpeg_start_compress(&info, TRUE);
	for (size_t y = 0; y < size.height; y++) {
		JSAMPROW row = &source.planes()[0][y * source.format().strides[0]];
		jpeg_write_scanlines(&info, &row, 1);
	}
	jpeg_finish_compress(&info);
	jpeg_destroy_compress(&info);

	std::vector<uint8_t> result(data, data + length);
	free(data);
	return result;
}

class Jpeg : public testing::Test
{
protected:
	void SetUp() override
	{
		/* Drivers commonly report a limited range, which JPEG does not have. */
		ASSERT_TRUE(
			converter_.configure({ formats::MJPEG, size_, {}, ColorSpace::Rec709 }, { output_.format() })
				.ok());
	}

	Status decode(const std::vector<uint8_t> &data) { return convertInto(converter_, { data }, output_); }

	Size size_{ 322, 122 };
	Image output_{ imageFormat(formats::NV12, size_, ColorSpace::Rec709) };
	FrameConverter converter_;
};

TEST_F(Jpeg, IsDecodedInEverySampling)
{
	for (const auto &[across, down] : { std::pair(1, 1), std::pair(2, 1), std::pair(2, 2), std::pair(1, 2) }) {
		for (const bool progressive : { false, true }) {
			ASSERT_TRUE(decode(encodeJpeg(size_, across, down, progressive)).ok());
			EXPECT_LE(output_.distance(waves(size_)), kJpegTolerance);
		}
	}

	const ImageFormat grey = imageFormat(formats::R8, size_, ColorSpace::Sycc);
	const Scene colours = waves(size_);
	ASSERT_TRUE(decode(encodeJpeg(size_, 0, 0)).ok());
	EXPECT_LE(output_.distance([&](double x, double y) { return quantised(colours(x, y), grey); }), kJpegTolerance);
}

TEST_F(Jpeg, NeedsNoHuffmanTablesLikeThatOfUsbCameras)
{
	std::vector<uint8_t> data = encodeJpeg(size_, 2, 1);
	const size_t complete = data.size();

	for (auto segment = data.begin() + 2; segment[1] != 0xda;) {
		const auto end = segment + 2 + (segment[2] << 8 | segment[3]);
		segment = segment[1] == 0xc4 ? data.erase(segment, end) : end;
	}

	ASSERT_LT(data.size(), complete);
	data.resize(data.size() + 100);
	ASSERT_TRUE(decode(data).ok());
	EXPECT_LE(output_.distance(waves(size_)), kJpegTolerance);
}

TEST_F(Jpeg, AllocatesNothingAfterTheFirstFrame)
{
	const std::vector<uint8_t> data = encodeJpeg(size_, 2, 2);
	ASSERT_TRUE(decode(data).ok());

	const unsigned long before = allocationCount();
	for (unsigned int i = 0; i < 50; i++)
		ASSERT_TRUE(decode(data).ok());
	EXPECT_EQ(allocationCount(), before);
}

TEST_F(Jpeg, FailsWhenDamagedButGivesTheNewestPicture)
{
	const std::vector<uint8_t> good = encodeJpeg(size_, 2, 1);

	std::vector<uint8_t> gap = good;
	gap.erase(gap.begin() + 2000, gap.end() - 2000);

	EXPECT_EQ(decode({}).code(), -EBADMSG);
	EXPECT_LE(output_.distance([](double, double) { return Colour{ 0, 0, 0 }; }), kJpegTolerance);

	ASSERT_TRUE(decode(good).ok());
	const std::vector<uint8_t> picture = output_.bytes();
	std::ranges::fill(output_.planes()[0], 0);

	EXPECT_EQ(decode(std::vector<uint8_t>(1000, 0x55)).code(), -EBADMSG);
	EXPECT_EQ(decode({ good.begin(), good.begin() + 100 }).code(), -EBADMSG);
	EXPECT_EQ(decode({ good.begin(), good.end() - 100 }).code(), -EBADMSG);
	EXPECT_EQ(output_.bytes(), picture);

	EXPECT_EQ(decode(gap).code(), -EBADMSG);
	EXPECT_EQ(decode(encodeJpeg({ 400, 122 }, 2, 1)).error().message,
		  "Cannot decode the JPEG frame: its size is 400x122 instead of 322x122");

	/* Not all damage can be detected, but none may leave a trace. */
	for (size_t i = 0; i < 700; i += 3) {
		std::vector<uint8_t> damaged = good;
		damaged[i] ^= 1 << i % 8;

		const int code = decode(damaged).code();
		EXPECT_TRUE(code == 0 || code == -EBADMSG);
	}

	ASSERT_TRUE(decode(good).ok());
	EXPECT_LE(output_.distance(waves(size_)), kJpegTolerance);
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
