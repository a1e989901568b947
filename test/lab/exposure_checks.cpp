/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Checks of the grey band of the colour bars, as the light and the exposure change
 */

#include "exposure_checks.h"

#include <cmath>
#include <stdio.h>

#include <gtest/gtest.h>

#include "padwalk/compat/controls.h"

namespace libcamera::padwalk::lab {

namespace {

/* A hardware ISP's picture is rounded to eight bits before it is corrected, too. */
double toleranceOf(const LitCamera::Frame &frame)
{
	return !frame.grey || frame.metadata.contains(controls::SensorBlackLevels.id()) ? 0.03 : 0.08;
}

} /* namespace */

double linear(const LitCamera::Frame &frame, unsigned int colour)
{
	return std::pow(frame.grey.value()[colour] / 255.0, 2.2);
}

/* The samples may have eight bits, hence the absolute part of the tolerance. */
void expectMetadataMatchesPicture(const LitCamera::Frame &frame)
{
	const double level = std::min(kGrey * frame.light * frame.exposure() / kNominalExposure, 1.0);
	const double tolerance = toleranceOf(frame) * level + 0.006;

	if (frame.grey) {
		const double digitalGain = frame.metadata.get(controls::DigitalGain).value();
		EXPECT_NEAR(linear(frame, 1), std::min(level * digitalGain, 1.0), tolerance * digitalGain)
			<< "processed frame " << frame.sequence;
	}
	if (frame.rawGrey) {
		EXPECT_NEAR(*frame.rawGrey, level, tolerance) << "raw frame " << frame.sequence;
	}
}

void expectConverged(const LitCamera::Frame &frame)
{
	if (compat::hasExposureModes())
		EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateConverged);
	else
		EXPECT_FALSE(frame.metadata.contains(controls::AeState.id()));
}

void expectNeutral(const LitCamera::Frame &frame)
{
	const double red = linear(frame, 0) / linear(frame, 1);
	const double blue = linear(frame, 2) / linear(frame, 1);

	printf("grey in linear light: R/G %.3f, B/G %.3f\n", red, blue);
	EXPECT_NEAR(red, 1.0, toleranceOf(frame));
	EXPECT_NEAR(blue, 1.0, toleranceOf(frame));
}

LitCamera::Frame checkedFrame(LitCamera &camera)
{
	LitCamera::Frame frame = camera.next();
	expectMetadataMatchesPicture(frame);
	return frame;
}

Frames waitUntilSteady(LitCamera &camera, unsigned int count)
{
	Frames frames = { checkedFrame(camera) };

	for (unsigned int same = 1; same < count;) {
		require(frames.size() < kMostFrames, "reach a steady exposure");

		frames.push_back(checkedFrame(camera));
		same = frames.back().exposure() == frames.end()[-2].exposure() ? same + 1 : 1;
	}

	return frames;
}

Response changeLight(LitCamera &camera, double light)
{
	const unsigned int first = camera.setLight(light);
	while (checkedFrame(camera).sequence + 1 < first) {
	}

	Response response = { waitUntilSteady(camera) };
	const Frames &frames = response.frames;
	double direction = 0.0;

	for (size_t i = 1; i < frames.size(); i++) {
		const double before = frames[i - 1].exposure();
		if (std::abs(before / frames.back().exposure() - 1.0) > 0.1)
			response.duration = frames[i].sequence - first;

		const double step = frames[i].exposure() - before;
		response.reversals += step * direction < 0.0;
		direction = step != 0.0 ? step : direction;
	}

	printf("light %g: %u frames, %u reversals; exposure in us:", light, response.duration, response.reversals);
	for (size_t i = 0; i < frames.size(); i++) {
		if (!i || frames[i].exposure() != frames[i - 1].exposure())
			printf(" %.0f", frames[i].exposure());
	}
	printf("\n");
	return response;
}

} /* namespace libcamera::padwalk::lab */
