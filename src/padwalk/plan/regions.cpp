/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Planners for the parts of the pixel array that a sensor can crop to
 */

#include "padwalk/plan/regions.h"

#include <algorithm>

#include "padwalk/base/sizes.h"
#include "padwalk/explore/explore.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* As 'padwalk apply' takes it. */
std::string regionText(const Rectangle &region)
{
	return concat(region.x, ',', region.y, '/', region.size());
}

bool capturesUnbinned(const Capabilities &caps)
{
	return std::ranges::any_of(caps.captureFormats, [&](const CaptureFormat &format) {
		return caps.modes[caps.pathConfigs[format.pathConfig].mode].format.size == caps.region->size();
	});
}

} /* namespace */

Regions::Regions(Kernel &kernel, Quirks quirks, Topology topology, std::shared_ptr<const Capabilities> whole,
		 Processors processors)
	: kernel_(kernel), quirks_(std::move(quirks)), topology_(std::move(topology)), whole_(std::move(whole)),
	  processors_(processors)
{
}

bool Regions::mayCrop(const Capabilities &capabilities)
{
	return capabilities.kind == SourceKind::Sensor && capabilities.sourceCrop;
}

Result<std::shared_ptr<const Planner>> Regions::nearest(const Rectangle &region)
{
	const Rectangle active(whole_->activeArea.size());
	if (!mayCrop(*whole_))
		return failure(-ERANGE, '\'', whole_->model, "' takes no crop; its modes have their own");
	if (!isPlausible(region.size()) || region.x < 0 || region.y < 0 ||
	    !covers(active.size(), Size(region.x, region.y)) || region.boundedTo(active) != region)
		return failure(-ERANGE, "the crop ", regionText(region), " does not lie within the ", active.size(),
			       " of '", whole_->model, '\'');

	const std::lock_guard lock(mutex_);
	if (last_ && last_->capabilities().region == region)
		return last_;

	Result<Capabilities> caps =
		exploreSource(kernel_, quirks_, topology_, { whole_->source, whole_->paths }, region);
	if (!caps)
		return caps.error();

	caps->id = whole_->id;
	return last_ = std::make_shared<const Planner>(
		       topology_, std::make_shared<const Capabilities>(std::move(*caps)), processors_);
}

Result<std::shared_ptr<const Planner>> Regions::exactly(const Rectangle &region)
{
	Result<std::shared_ptr<const Planner>> planner = nearest(region);
	if (planner.code() == -EPIPE) {
		if (const Result<std::shared_ptr<const Planner>> wider = around(region))
			return failure(-EPIPE, planner.error().message, "; the nearest crop that does is ",
				       regionText(*(*wider)->capabilities().region));
	}
	if (planner && (*planner)->capabilities().region != region)
		return failure(-ERANGE, '\'', whole_->model, "' does not take the crop ", regionText(region),
			       "; the nearest is ", regionText(*(*planner)->capabilities().region));
	return planner;
}

Result<std::shared_ptr<const Planner>> Regions::around(const Rectangle &region)
{
	const Rectangle active(whole_->activeArea.size());

	/*
	 * Drivers round each side by itself, up or down, and a receiver may want a rounder size than
	 * its sensor. An odd corner would change the Bayer order.
	 */
	for (const int step : { 2, 4, 8, 16, 64 }) {
		const Point corner(region.x / step * step, region.y / step * step);
		const Size size = Size(region.x - corner.x + region.width, region.y - corner.y + region.height)
					  .alignedUpTo(step, step);

		Result<std::shared_ptr<const Planner>> planner =
			nearest(Rectangle(corner.x, corner.y, size).boundedTo(active));
		if (planner.code() == -EPIPE)
			continue;
		if (!planner)
			return planner;

		/* Some drivers answer every crop with the whole. */
		const Capabilities &caps = (*planner)->capabilities();
		if (caps.sourceCrop == whole_->sourceCrop)
			break;
		if (region.boundedTo(*caps.region) == region && capturesUnbinned(caps))
			return planner;
	}
	return failure(-ERANGE, '\'', whole_->model, "' takes no crop around ", regionText(region));
}

} /* namespace libcamera::padwalk */
