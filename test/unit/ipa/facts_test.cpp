/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the file of facts about sensors
 */

#include <filesystem>
#include <fstream>
#include <stdlib.h>

#include <gtest/gtest.h>

#include "padwalk/sensor/sensor_facts.h"

#include "sensors.h"

namespace libcamera::padwalk {

namespace {

/* Every later release must read this. */
constexpr const char *kSensorsVersion1 = R"(version: 1
sensors:
  - model: unheard-of
    gain: {law: decibels, step: 0.5, source: A data sheet}
    digital-gain: {unity: 512, source: A data sheet}
    black-level: {value: 2048, source: A dark frame}
    delays: {exposure: 3, gain: 1, blanking: 4, source: A light meter}
    startup-frames: {count: 5, source: A recording}
  - model: imx219
    gain: {law: linear, divisor: 32, offset: 32, assumed: true, source: A hunch}
    black-level: {value: varies, source: A dark frame}
  - model: ov5640
    gain: {law: reciprocal, pole: 2048, source: A hunch}
)";

TEST(SensorFacts, OfTheUserAddToTheBuiltInOnesAsSoonAsTheyAreSaved)
{
	ASSERT_EQ(SensorDatabase::current()->problems(), std::vector<std::string>());

	std::string directory = testing::TempDir() + "sensors-XXXXXX";
	ASSERT_NE(mkdtemp(directory.data()), nullptr);
	std::filesystem::create_directory(directory + "/padwalk");
	setenv("XDG_CONFIG_HOME", directory.c_str(), 1);

	std::ofstream(directory + "/padwalk/sensors.yaml") << kSensorsVersion1;
	const std::shared_ptr<const SensorDatabase> database = SensorDatabase::current();
	const SensorHelper helper(unknownSensor({ 0, 48, 1, 0 }));
	const SensorHelper changed(imx219());

	std::ofstream(directory + "/padwalk/sensors.yaml") << kSensorsVersion1 << "    colour: {source: x}\n";
	const std::shared_ptr<const SensorDatabase> faulty = SensorDatabase::current();
	std::filesystem::remove_all(directory);

	EXPECT_NEAR(helper.gain(40).value(), 10.0, 1e-9);
	EXPECT_EQ(helper.activeMode().gain.certainty, SensorHelper::Certainty::Known);
	EXPECT_EQ(helper.blackLevel(), 2048);
	EXPECT_EQ(database->of("unheard-of").digitalUnity, 512);
	EXPECT_EQ(database->of("unheard-of").delays.value().vblank, 4u);
	EXPECT_EQ(database->of("unheard-of").startupFrames, 5u);
	EXPECT_EQ(database->of("ov5640").gain.value().gain(1024), 2.0);

	EXPECT_EQ(changed.gain(64), 3.0);
	EXPECT_EQ(changed.activeMode().gain.certainty, SensorHelper::Certainty::Assumed);
	EXPECT_FALSE(changed.blackLevel());
	EXPECT_EQ(database->of("imx219").delays.value().gain, 1u);

	ASSERT_EQ(faulty->problems().size(), 1u);
	EXPECT_NE(faulty->problems()[0].find("sensors.yaml:14: 'colour' is none of"), std::string::npos)
		<< faulty->problems()[0];
	EXPECT_FALSE(faulty->of("unheard-of").gain);
	EXPECT_TRUE(faulty->of("imx219").gain);
}

TEST(SensorFacts, NameTheCauseOfARefusal)
{
	const std::pair<std::string, const char *> cases[] = {
		{ "gain: {law: linear, divisor: 16}", "'gain' has no 'source'" },
		{ "gain: {law: cubic, source: s}", "linear, reciprocal or decibels" },
		{ "gain: {law: linear, divisor: 0, source: s}", "'divisor' to be a number from 1" },
		{ "gain: {law: linear, divisor: nan, source: s}", "'divisor' to be a number from 1" },
		{ "gain: {law: linear, divisor: 16, pole: 2, source: s}", "has no use for 'pole'" },
		{ "gain: {law: linear, divisor: 16, assumed: perhaps, source: s}", "true or false" },
		{ "delays: {exposure: 2, gain: 2, source: s}", "'blanking' to be a number" },
		{ "startup-frames: {count: 1.5, source: s}", "a whole number" },
		{ "black-level: 64", "file:4:" },
	};

	for (const auto &[fact, cause] : cases) {
		const Status status = SensorDatabase().add("version: 1\nsensors:\n- model: m\n  " + fact, "file");
		EXPECT_NE(status.error().message.find(cause), std::string::npos)
			<< fact << ": " << status.error().message;
	}

	EXPECT_FALSE(SensorDatabase().add("version: 2", "file").ok());
	EXPECT_FALSE(SensorDatabase().add("version: 1\nsensors: [ {} ]", "file").ok());
}

} /* namespace */

} /* namespace libcamera::padwalk */
