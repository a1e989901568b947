/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of what a mono sensor's greys hold, with the real imx296 driver
 */

#include <cmath>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

namespace libcamera::padwalk::lab {

namespace {

constexpr Size kBinned(728, 544);
constexpr double kBlackCode = 60;

class Mono : public testing::Test
{
protected:
	~Mono() override { board.write("light", 1000); }

	static ControlList exposedFor(int32_t microseconds)
	{
		ControlList list(controls::controls);
		list.set(controls::AeEnable, false);
		list.set(controls::ExposureTime, microseconds);
		list.set(controls::AnalogueGain, 1.0f);
		return list;
	}

	static ControlList lasting(int64_t microseconds)
	{
		ControlList list(controls::controls);
		list.set(controls::FrameDurationLimits, { microseconds, microseconds });
		return list;
	}

	std::vector<uint16_t> samplesOf(const PixelFormat &format, const ControlList &controls)
	{
		client.configure({ { format, kBinned } });
		client.start(&controls);
		std::vector<uint16_t> samples = greySamples(client.frame(), client.stream());
		client.stop();
		return samples;
	}

	/* In the band of sRGB's 128. */
	static double greyOf(const std::vector<uint16_t> &samples)
	{
		return samples[kBinned.width * (kBinned.height * 5 / 8) + kBinned.width / 2];
	}

	/* The lab's sensors show the bars as they are in 9.45 ms. */
	static double greyCodeAfter(double microseconds)
	{
		return kBlackCode + 0.2159 * (1023 - kBlackCode) * microseconds / 9451;
	}

	const Board board{ "unicam-imx296" };
	Client client{ board };
};

TEST_F(Mono, R16HasTheSensorsSamplesInItsHighBits)
{
	std::vector<uint16_t> sensors = samplesOf(formats::R10_CSI2P, exposedFor(6000));
	EXPECT_NEAR(greyOf(sensors), greyCodeAfter(6000), 1.5);
	EXPECT_EQ(std::ranges::min(sensors), kBlackCode);

	for (uint16_t &sample : sensors)
		sample *= 64;
	EXPECT_TRUE(samplesOf(formats::R16, exposedFor(6000)) == sensors);
}

TEST_F(Mono, R8IsExposedAndHasTheToneCurve)
{
	for (const int light : { 4000, 100 }) {
		board.write("light", light);
		client.configure({ { formats::R8, kBinned } });
		client.start();
		const std::vector<uint16_t> samples = greySamples(client.skip(30), client.stream());
		client.stop();

		/* The first bar has 2.41 times the light of the grey band, and the last has none. */
		const double grey = greyOf(samples);
		EXPECT_NEAR(grey, 110, 25) << light;
		EXPECT_NEAR(samples[100 * kBinned.width + 40] / grey, std::pow(2.41, 1 / 2.2), 0.08) << light;
		EXPECT_LE(samples[101 * kBinned.width - 40], 4) << light;
	}
}

/* This driver counts the exposure back from the frame's end, and only when the exposure changes. */
TEST_F(Mono, FixedExposureOutlastsAnotherFrameDuration)
{
	ControlList atStart = exposedFor(6000);
	atStart.merge(lasting(33333));
	client.configure({ { formats::R16, kBinned } });
	client.start(&atStart);
	client.frame();

	for (const int64_t duration : { 50000, 25000 }) {
		client.frame(lasting(duration));
		Request &request = client.skip(8);
		EXPECT_NEAR(request.metadata().get(controls::FrameDuration).value(), duration, 15);
		EXPECT_NEAR(greyOf(greySamples(request, client.stream())) / 64, greyCodeAfter(6000), 1.5);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
