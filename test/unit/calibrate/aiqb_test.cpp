/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of reading Intel's .aiqb files
 */

#include "apps/padwalk/calibrate/aiqb.h"

#include <random>

#include <gtest/gtest.h>

#include "apps/padwalk/calibrate/tuning_text.h"

#include "aiqb_file.h"
#include "rig.h"

namespace libcamera::padwalk {

namespace {

TEST(Aiqb, GivesBlackWhitesMatricesAndShading)
{
	for (const std::string &bytes :
	     { AiqbFile().whole(), AiqbFile().bare(), AiqbFile{ .matrixVersion = 100 }.whole() }) {
		const Result<FactoryCalibration> file = readAiqb(bytes);
		ASSERT_TRUE(file) << file.error().message;

		const Tuning &tuning = file->tuning;
		EXPECT_EQ(file->size, Size(1920, 1080));
		EXPECT_EQ(tuning.blackLevel.levels, (std::array<uint16_t, 3>{ 65 * 64, 64 * 64, 64 * 64 }));

		ASSERT_EQ(tuning.awb.whites.size(), 2u);
		EXPECT_NEAR(tuning.awb.whites.begin()->first, 2856, 10);
		EXPECT_EQ(tuning.awb.whites.rbegin()->second, (White{ 0.5, 0.75 }));

		/* The second lamp is nearly the first. */
		ASSERT_EQ(tuning.ccm.matrices.size(), 2u);
		EXPECT_EQ(tuning.ccm.matrices.begin()->second[0], 2.0f);

		const unsigned int daylight = tuning.ccm.matrices.rbegin()->first;
		EXPECT_NEAR(daylight, 6500, 10);
		EXPECT_EQ(tuning.lensShading.tables[0].at(daylight).at(0, 0), 4.0);
		EXPECT_EQ(tuning.lensShading.tables[1].at(daylight).at(0, 0), 3.0);
		EXPECT_EQ(tuning.lensShading.tables[2].at(daylight).at(0, 0), 2.5);
		EXPECT_EQ(tuning.lensShading.tables[2].at(daylight).at(0.5, 0.5), 1.0);
	}
}

TEST(Aiqb, GridsFollowTheBayerOrder)
{
	EXPECT_EQ(readAiqb(AiqbFile{ .order = 3 }.whole())->tuning.lensShading.tables[2].at(6500).at(0, 0), 4.0);
}

TEST(Aiqb, IsRefusedWithAReason)
{
	const std::pair<std::string, std::string> cases[] = {
		{ "version: 1", "no .aiqb file" },
		{ AiqbFile::section("CPFF", 24, ""), "no section LCMC" },
		{ AiqbFile::section("AIQB", 24, ""), "does not describe a sensor" },
		{ AiqbFile::section("AIQB", 24, std::string(8, 0)), "a size of 0" },
		{ AiqbFile{ .order = 257 }.whole(), "RGB-IR" },
		{ AiqbFile{ .matrixVersion = 200 }.whole(), "record 25 has version 200" },
		{ AiqbFile{ .tint = 0.5f }.whole(), "matrix 1 does not keep grey grey" },
		{ AiqbFile{ .tint = NAN }.whole(), "matrix 1 does not keep grey grey" },
		{ AiqbFile{ .hasColour = false }.whole(), "neither matrices nor shading" },
	};

	for (const auto &[bytes, reason] : cases) {
		const Error error = readAiqb(bytes).error();
		EXPECT_EQ(error.code, -EBADMSG) << reason;
		EXPECT_NE(error.message.find(reason), std::string::npos) << error.message;
	}

	const std::string whole = AiqbFile().whole();
	for (size_t length = 0; length < whole.size(); length++)
		EXPECT_EQ(readAiqb(whole.substr(0, length)).code(), -EBADMSG) << length;
}

TEST(Aiqb, DamageGivesARefusalOrAFileThatCanBeRead)
{
	std::mt19937 random;
	unsigned int taken = 0;

	for (unsigned int round = 0; round < 300; round++) {
		std::string bytes = AiqbFile().whole();
		for (unsigned int i = 0; i < 4; i++)
			bytes[random() % bytes.size()] = static_cast<char>(random());

		if (const Result<FactoryCalibration> file = readAiqb(bytes)) {
			const Result<Tuning> tuning = Tuning::load(TemporaryFile(ownLayoutText(file->tuning)).path());
			EXPECT_TRUE(tuning) << round << ": " << tuning.error().message;
			taken++;
		}
	}
	EXPECT_GT(taken, 30u);
}

} /* namespace */

} /* namespace libcamera::padwalk */
