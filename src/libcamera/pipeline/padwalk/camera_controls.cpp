/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls that a camera lists before it is configured
 */

#include "camera_controls.h"

#include <algorithm>
#include <set>
#include <utility>

#include <libcamera/control_ids.h>

#include "padwalk/plan/roles.h"

#include "configured_streams.h"
#include "duration_limits.h"
#include "ipa_client.h"

namespace libcamera::padwalk {

ControlInfoMap::Map cameraControls(const Planner &planner)
{
	const Capabilities &caps = planner.capabilities();
	ControlInfoMap::Map map = SourceControls::info(caps);
	ensureScalarControl(map);

	const auto isRaw = [&](unsigned int captureFormat) {
		const ProcessorInfo *processor = processorFor(planner.processors(), caps, captureFormat);
		return processor && processor->raw;
	};

	std::set<FormatKind> rawKinds;
	for (unsigned int i = 0; i < caps.captureFormats.size() && !rawKinds.contains(FormatKind::Bayer); i++) {
		if (isRaw(i))
			rawKinds.insert(pixelFormatKind(caps.captureFormats[i].pixelFormat));
	}

	if (!rawKinds.empty()) {
		const StreamRole role = StreamRole::Viewfinder;
		const StreamRequirements stream = defaultStreams(planner, { &role, 1 })[0];
		const Offer &offer = *planner.offer(stream.pixelFormat, stream.size);
		const bool processed = offer.origin == Origin::Converted && isRaw(offer.captureFormat);

		ControlInfoMap::Map ipa = IpaClient::info(caps, !rawKinds.contains(FormatKind::Bayer), processed);
		if (processed)
			std::swap(map, ipa);
		map.merge(ipa);

		/* A sensor's own contrast may have less of a range. */
		if (rawKinds.contains(FormatKind::Bayer))
			map[&controls::Contrast] = toneControls().at(&controls::Contrast);
	}

	widenDurationLimits(map, 0, kLongestDuration);
	map[&controls::ScalerCrop] = ScalerCrop::info(Rectangle(caps.activeArea.size()));
	return map;
}

void ensureScalarControl(ControlInfoMap::Map &map)
{
	const bool hasScalar = std::ranges::any_of(map, [](const auto &entry) {
		const ControlType type = entry.first->type();
		return !entry.first->isArray() &&
		       (type == ControlTypeBool || type == ControlTypeInteger32 || type == ControlTypeFloat);
	});

	const ControlValue off[] = { int32_t{ controls::draft::TestPatternModeOff } };
	if (!hasScalar)
		map[&controls::draft::TestPatternMode] = ControlInfo(off, off[0]);
}

} /* namespace libcamera::padwalk */
