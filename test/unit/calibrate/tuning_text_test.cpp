/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of writing tuning files
 */

#include "apps/padwalk/calibrate/tuning_text.h"

#include <filesystem>

#include <gtest/gtest.h>

#include "apps/padwalk/calibrate/lights.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

Tuning readBack(const std::string &text)
{
	const Result<Tuning> tuning = Tuning::load(TemporaryFile(text).path());
	EXPECT_TRUE(tuning) << tuning.error().message;
	return tuning ? *tuning : Tuning();
}

TEST(TuningText, HoldsAllOfLibcamerasFiles)
{
	for (const char *name : { "rpi/vc4/data/imx708.json", "rpi/vc4/data/imx296_mono.json",
				  "rkisp1/data/ov2685.yaml", "rkisp1/data/imx219.yaml" }) {
		const Tuning published = *Tuning::load(libcameraTuningFile(name));
		const Tuning own = readBack(ownLayoutText(published));

		EXPECT_EQ(tuningContents(own), tuningContents(published)) << name;
		EXPECT_EQ(own.blackLevel.levels, published.blackLevel.levels) << name;
		EXPECT_EQ(own.af.map.has_value(), published.af.map.has_value()) << name;
		EXPECT_EQ(own.af.stepFrames, published.af.stepFrames) << name;
		EXPECT_EQ(own.lensShading.vignettingStrength, published.lensShading.vignettingStrength) << name;
		EXPECT_NEAR(own.lux.scale / published.lux.scale, 1.0, 1e-5) << name;
		EXPECT_EQ(ownLayoutText(readBack(ownLayoutText(own))), ownLayoutText(own)) << name;

		for (size_t c = 0; c < 3; c++)
			EXPECT_NEAR(shadingAt(own.lensShading, 4000, { 0.25, 0.75 })[c],
				    shadingAt(published.lensShading, 4000, { 0.25, 0.75 })[c], 0.005)
				<< name;
	}
}

TEST(TuningText, ForSimpleHasItsColoursAndNoGainOfFour)
{
	const Tuning own = readBack(
		"version: 2\nblackLevel: [ 4000, 4100, 4200 ]\n"
		"whites: [ { ct: 3000, white: [ 0.8, 0.4 ] }, { ct: 6000, white: [ 0.5, 0.8 ] } ]\n"
		"colourMatrices: [ { ct: 3000, ccm: [ 1.5, -0.25, -0.25, 0, 1, 0, 0, 0, 1 ] } ]\n"
		"shading: [ { ct: 3000, red: [ [ 6, 1 ], [ 1, 2 ] ], green: &g [ [ 3, 1 ], [ 1, 2 ] ], blue: *g } ]");
	const Tuning simple = readBack(simpleLayoutText(own));

	EXPECT_TRUE(simple.unused.empty());
	EXPECT_EQ(simple.blackLevel.levels.value()[0], 4100);
	EXPECT_EQ(simple.awb.whites, own.awb.whites);
	EXPECT_EQ(simple.ccm.matrices, own.ccm.matrices);
	EXPECT_EQ(shadingAt(simple.lensShading, 3000, { 1, 1 }), (Rgb{ 2, 2, 2 }));

	const Rgb corner = shadingAt(simple.lensShading, 3000, { 0, 0 });
	EXPECT_EQ(corner[0], 255.0 / 64);
	EXPECT_NEAR(corner[0] / corner[1], 2.0, 0.01);
}

TEST(TuningText, MeasuredGainsAndDelaysReachTheSensor)
{
	const Tuning tuning =
		readBack("version: 2\ndelays: { exposure: 3, gain: 1 }\n"
			 "analogueGains: [ { code: 0, gain: 1 }, { code: 100, gain: 4 }, { code: 999, gain: 9 } ]");
	const SensorHelper helper(unknownSensor({ 0, 240, 1, 0 }), tuning.response.gains);

	EXPECT_EQ(helper.activeMode().gain.certainty, SensorHelper::Certainty::Known);
	EXPECT_EQ(helper.activeMode().gain.value.max, 4.0);
	EXPECT_EQ(helper.gain(50), 2.0);
	EXPECT_EQ(helper.gainCode(2.01), 50);

	const SensorDelays delays = tuning.response.appliedTo({});
	EXPECT_EQ(std::tuple(delays.exposure, delays.gain, delays.vblank, delays.uncertainty),
		  std::tuple(3u, 1u, 3u, 0u));
}

} /* namespace */

} /* namespace libcamera::padwalk */
