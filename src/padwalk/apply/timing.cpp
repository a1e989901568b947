/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Learns the frame rates of a sensor's modes by making them ACTIVE
 */

#include "padwalk/apply/timing.h"

#include <errno.h>

#include "padwalk/apply/source.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/corrections.h"
#include "padwalk/explore/frame_rates.h"

namespace libcamera::padwalk {

Result<std::optional<Capabilities>> withMeasuredRates(Handles &handles, const Capabilities &capabilities,
						      const Setup &setup, const std::optional<Size> &smallest)
{
	std::optional<Capabilities> measured;

	const auto record = [&](const BusFormat &format, const DeviceControls &timing) {
		measured =
			withActiveTiming(measured ? std::move(*measured) : Capabilities(capabilities), format, timing);
	};
	const auto measure = [&](const BusFormat &format) -> Status {
		const Result<DeviceFile *> file = handles.file(capabilities.source);
		const Result<DeviceControls> timing = file ? readTiming(**file) : file.error();
		if (timing)
			record(format, *timing);
		return timing.error();
	};

	if (hasUntestedRates(capabilities, setup.sourceFormat)) {
		if (Status status = measure(setup.sourceFormat); !status.ok())
			return status.error();
	}

	Setup other = setup;

	for (unsigned int i = 0; smallest && i < capabilities.pathConfigs.size(); i++) {
		const PathConfig &pathConfig = capabilities.pathConfigs[i];
		const BusFormat &format = capabilities.modes[pathConfig.mode].format;
		if (!covers(format.size, *smallest) ||
		    !frameRates(measured ? *measured : capabilities, pathConfig).untested)
			continue;

		other.sourceFormat = format;
		const Status set = setSource(handles, other).error();

		/* A mode that the sensor refuses keeps its estimate. */
		if (set.code() == -EPIPE || set.code() == -EBUSY)
			record(format, {});
		else if (Status status = set.ok() ? measure(format) : set; !status.ok())
			return status.error();
	}

	if (other.sourceFormat != setup.sourceFormat) {
		if (const Result<BusFormat> restored = setSource(handles, setup); !restored)
			return restored.error();
	}

	return measured;
}

} /* namespace libcamera::padwalk */
