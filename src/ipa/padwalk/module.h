/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The state that the algorithms share
 */

#pragma once

#include <optional>
#include <stdint.h>

#include <libcamera/ipa/soft_ipa_interface.h>

#include "libcamera/internal/software_isp/debayer_params.h"
#include "libcamera/internal/software_isp/swisp_stats.h"

#include <libipa/module.h>

#include <padwalk/sensor_helper.h>

#include "tuning.h"

namespace libcamera::padwalk {

/* In the sensor's units. A control that the sensor lacks keeps its value here. */
struct SensorSettings {
	int32_t lines = 1;
	int32_t gainCode = 0;
	int32_t vblank = 0;

	bool operator==(const SensorSettings &) const = default;
};

struct IPAContext {
	Tuning tuning;
	SensorDescription description;
	SensorHelper sensor{ description };

	/* What the sensor is to use next. */
	SensorSettings wanted;
	/* As a share of the full scale. */
	double blackLevel = 0.0;
	unsigned int colourTemperature = 5000;
};

/* One frame is processed at a time, so there is no queue of these. */
struct IPAFrameContext {
	SensorSettings sensor;
	/* See kSensorSettled. */
	bool settled = false;
	/* Those with which the frame was debayered. */
	DebayerParams params;
};

using Module = ipa::Module<IPAContext, IPAFrameContext, ipa::soft::IPAConfigInfo,
			   DebayerParams, SwIspStats>;
using Algorithm = ipa::Algorithm<Module>;

} /* namespace libcamera::padwalk */
