/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The installed interface to exploring
 */

#include "padwalk/explore/explore.h"

#include <padwalk/explore.h>

#include "padwalk/kernel/media_node.h"
#include "padwalk/plan/planner.h"
#include "padwalk/processor/known_processors.h"

namespace libcamera::padwalk {

namespace {

ExploredFormat describe(const Capabilities &caps, const Offer &offer)
{
	const CaptureFormat &captureFormat = caps.captureFormats[offer.captureFormat];
	const PathConfig &pathConfig = caps.pathConfigs[captureFormat.pathConfig];
	const BusFormat &mode = caps.modes[pathConfig.mode].format;

	ExploredFormat format{ offer.pixelFormat,	offer.size, ExploredFormat::Origin::Native,
			       captureFormat.confirmed, mode.code,  mode.size };
	if (offer.origin == Origin::HardwareScaled)
		format.origin = ExploredFormat::Origin::HardwareScaled;
	else if (offer.origin == Origin::Converted)
		format.origin = ExploredFormat::Origin::Converted;

	for (const Interval &interval : pathConfig.intervals.values)
		format.frameRates.push_back(interval.rate());
	format.continuousRates = pathConfig.intervals.continuous;
	return format;
}

} /* namespace */

Exploration exploreCameras()
{
	Exploration result;
	Kernel &kernel = Kernel::system();
	const Quirks quirks = Quirks::load(&result.passedOver);

	for (const std::string &node : kernel.mediaNodes()) {
		Result<MediaNode> media = MediaNode::open(kernel, node);
		Result<Topology> topology = media ? media->topology() : media.error();
		if (!topology) {
			result.passedOver.push_back(topology.error().message);
			continue;
		}

		const ExploredDevice device = exploreDevice(kernel, quirks, std::move(*topology));
		for (const PassedOver &entry : device.passedOver)
			result.passedOver.push_back(node + ": " + entry.reason);

		for (const std::shared_ptr<const Capabilities> &caps : device.cameras) {
			const Planner planner(device.topology, caps, knownProcessors());
			ExploredCamera camera{ caps->id, caps->model, node };
			for (const Offer &offer : planner.offers())
				camera.formats.push_back(describe(*caps, offer));
			result.cameras.push_back(std::move(camera));
		}
	}

	return result;
}

} /* namespace libcamera::padwalk */
