/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of raw sensors, and their drivers do not tell
 */

#pragma once

#include <map>
#include <memory>
#include <optional>
#include <stdint.h>
#include <string>
#include <string_view>
#include <vector>

#include "padwalk/base/result.h"
#include "padwalk/sensor/gain_law.h"

namespace libcamera::padwalk {

class YamlDocument;

/* A value written during frame n is used for frame n + delay. The defaults are those of most sensors. */
struct SensorDelays {
	static constexpr unsigned int kLongest = 8;

	unsigned int exposure = 2;
	unsigned int gain = 2;
	unsigned int vblank = 2;
	/* How many frames later a value may act, if the delays above are guesses. */
	unsigned int uncertainty = 1;
};

/* What nobody knows is unset. */
struct SensorFacts {
	/* The most that any driver of Linux asks to have skipped. */
	static constexpr unsigned int kMostStartupFrames = 3;

	std::optional<GainLaw> gain;
	bool gainIsAssumed = false;
	/* The value of V4L2_CID_DIGITAL_GAIN that changes nothing. */
	std::optional<int32_t> digitalUnity;
	/* On a scale of 16 bits. It holds nothing if the level differs between modes or modules. */
	std::optional<std::optional<uint16_t>> blackLevel;
	std::optional<SensorDelays> delays;
	/* The bad frames at the start of a stream. */
	std::optional<unsigned int> startupFrames;
};

/* Those in the \a facts, or else libcamera's for the \a model, or else the defaults. */
SensorDelays delaysOf(const std::string &model, const SensorFacts &facts);

/* The facts of all sensors. */
class SensorDatabase
{
public:
	/*
	 * The built-in file, then padwalk/sensors.yaml of the system's and the user's
	 * configuration directories, as they are now. A bad file is left out.
	 */
	static std::shared_ptr<const SensorDatabase> current();

	/* Adds a file's facts, which override earlier ones; all or none. */
	Status add(std::string_view text, const std::string &fileName);

	SensorFacts of(const std::string &model) const;
	/* What is wrong with the files that were left out. */
	const std::vector<std::string> &problems() const { return problems_; }

private:
	Status add(const YamlDocument &document);

	static const char *const builtInText_;

	std::map<std::string, SensorFacts> sensors_;
	std::vector<std::string> problems_;
};

} /* namespace libcamera::padwalk */
