/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The simulated sensor as the bench of a calibration
 */

#pragma once

#include <random>

#include "apps/padwalk/calibrate/bench.h"

#include "rig.h"

namespace libcamera::padwalk {

/* Like the handler, it has a queue of requests, and writes each control by the delay that it presumes. */
class SimulatedBench : public Bench
{
public:
	explicit SimulatedBench(SimulatedSensor silicon = unknownSilicon());

	/* With noise and shading, an odd gain law, and delays that are not the usual ones. */
	static SimulatedSensor unknownSilicon();

	Result<Sensor> open(Mode mode) override;
	Result<Shot> next(const Setting &wanted) override;
	void close() override { asked_.clear(); }
	void showProgress(const std::string &) override {}

	/* No level may exceed one. */
	void show(const scenes::Scene &scene);
	RawFile frameAt(const Setting &setting);

	SimulatedSensor sensor;
	imager_optics optics = { 5000, 1, 1 };
	double light = 1.0;
	/* Each frame multiplies the light by it. */
	double drift = 1.0;
	unsigned int flicker = 0;
	/* The chance of each frame. */
	double dropped = 0.0;
	unsigned int frames = 0;

private:
	std::vector<uint32_t> image_;
	/* By frame, from the first of the stream. */
	std::vector<Setting> asked_;
	unsigned int sequence_ = 0;
	std::mt19937 random_;
};

scenes::Scene evenWall();

} /* namespace libcamera::padwalk */
