/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw sensor under manual control
 */

#pragma once

#include <padwalk/sensor_helper.h>

#include "apps/padwalk/develop/raw_file.h"
#include "padwalk/sensor/sensor_facts.h"

namespace libcamera::padwalk {

/* The camera that is calibrated, as the handler drives it without a tuning file. */
class Bench
{
public:
	enum class Mode {
		/* Each pixel by itself. */
		Largest,
		/* The smallest that shows as much as any. */
		Widest,
		Smallest,
	};

	struct Sensor {
		/* It has an exposure time. */
		SensorDescription description;
		/* What the handler presumes. */
		SensorDelays delays;
	};

	struct Setting {
		int32_t lines = 0;
		int32_t gainCode = 0;

		bool operator==(const Setting &) const = default;
	};

	struct Shot {
		unsigned int sequence;
		/* What its request asked for, and what it has had by those delays. */
		Setting asked;
		Setting had;
		RawFile file;
	};

	virtual ~Bench() = default;

	/* It ends any stream, and the first next() starts one. */
	virtual Result<Sensor> open(Mode mode) = 0;
	/* Frames that are under way still have what was asked for earlier. */
	virtual Result<Shot> next(const Setting &wanted) = 0;
	virtual void close() = 0;

	virtual void showProgress(const std::string &text) = 0;
};

} /* namespace libcamera::padwalk */
