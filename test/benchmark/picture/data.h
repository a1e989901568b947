/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pictures that are scored
 */

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "padwalk/tuning/tuning.h"

#include "real_frames.h"

namespace libcamera::padwalk::benchmark {

/* Under $PADWALK_SHARED/picture. */
std::filesystem::path dataFile(const std::string &name);

using scenes::kodakImages;
using scenes::readPng;

/* A sensor as Raspberry Pi's tuning file has it. */
class TunedSensor
{
public:
	explicit TunedSensor(const std::string &model);

	const Tuning &tuning() const { return tuning_; }
	ColourMatrix matrix(double kelvin) const;
	scenes::Colour white(double kelvin) const;
	/* What takes a linear colour of sRGB to the sensor's. */
	ColourMatrix response(double kelvin) const;

private:
	Tuning tuning_;
};

scenes::Colour transformed(const ColourMatrix &matrix, const scenes::Colour &colour);

} /* namespace libcamera::padwalk::benchmark */
