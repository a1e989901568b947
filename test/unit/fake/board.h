/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The library at work on a fake kernel
 */

#pragma once

#include <memory>

#include "padwalk/explore/explore.h"
#include "padwalk/plan/setup.h"
#include "padwalk/processor/known_processors.h"

#include "fake_kernel.h"

namespace libcamera::padwalk::fake {

class Board : public FakeKernel
{
public:
	/* Adds "sensor 1-0010" -> "csi" -> "dma", as the entities 0, 1 and 2. */
	void line(Sensor sensor, Bridge bridge = {}, Node node = {});
	/* Adds \a sensors sensors, and stages of \a width entities that are fully cross-linked. */
	void mesh(unsigned int sensors, unsigned int width, unsigned int stages);

	Result<Topology> topology();
	/* Fills in the members below. */
	Status explore();
	Result<std::vector<NodeFormat>> apply(const Setup &setup);
	/* Plans and applies, and fails unless the fake kernel would stream. */
	Status stream(const Requirements &requirements, unsigned int camera = 0);

	const Capabilities &capabilities(unsigned int camera = 0) const { return *device.cameras.at(camera); }
	/* "UYVY 640x480" for each offer that takes no software, in order. */
	std::vector<std::string> nativeOffers(unsigned int camera = 0) const;

	Quirks quirks;
	Processors processors = knownProcessors();
	ExploredDevice device;
	std::vector<std::shared_ptr<const Planner>> planners;
};

/* UYVY at 640x480 and 1280x720, with frame intervals. */
Sensor yuvSensor();
/* The modes and controls of a common 8-megapixel Bayer sensor. */
Sensor rawSensor();

} /* namespace libcamera::padwalk::fake */
