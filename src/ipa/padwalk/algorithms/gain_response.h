/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a sensor's gain really does
 */

#pragma once

#include <vector>

#include "module.h"

namespace libcamera::padwalk {

/*
 * The sensor's gain model if that is known. Otherwise it weighs many laws by
 * how well each has foretold the frames, and goes by the likeliest.
 */
class GainResponse
{
public:
	/* The \a sensor must outlive it. */
	void configure(const SensorHelper &sensor);

	bool isGuessing() const { return !laws_.empty(); }

	double gain(int32_t code) const;
	/* The nearest that the sensor takes. */
	int32_t code(double gain) const;

	/* For each frame by which the exposure is set. Returns whether the law is another now. */
	bool learn(const IPAContext &context, const MeasuredFrame &frame);

	/* In stops: about the most that the gain may change between two codes, up or down. */
	double boldestChange(int32_t from, int32_t to) const;

private:
	struct Law {
		/* One is linear, zero exponential, and minus one the reciprocal of a line. */
		double shape;
		/* At the highest code. Zero stands for the sensor's model. */
		double stops;
		double prior;
		/* The upper bits of the code double the gain, and the lower ones go on from there in a line. */
		bool inOctaves = false;
		double weight = prior;
	};

	struct Sample {
		SensorSettings sensor;
		ZoneMeans zones;
	};

	/* Above the gain of the lowest code. */
	double stopsOf(const Law &law, int32_t code) const;

	const SensorHelper *sensor_ = nullptr;
	int32_t lowest_ = 0;
	int32_t highest_ = 0;

	/* The sensor's model is the first. */
	std::vector<Law> laws_;
	size_t best_ = 0;
	std::optional<Sample> previous_;
};

} /* namespace libcamera::padwalk */
