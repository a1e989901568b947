/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Applies a plan, and plans again if the ACTIVE mode is not what was presumed
 */

#include "padwalk/apply/corrected_setup.h"

#include "padwalk/apply/timing.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/corrections.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

std::optional<Rectangle> sensorCrop(Handles &handles, const Capabilities &capabilities)
{
	if (capabilities.kind != SourceKind::Sensor || capabilities.wrongSelections)
		return std::nullopt;

	const Result<Subdev *> subdev = handles.subdev(capabilities.source);
	if (!subdev)
		return std::nullopt;

	const unsigned int pad = handles.topology().links[capabilities.paths[0].links[0]].source.index;
	const Result<Rectangle> crop = (*subdev)->selection(Which::Active, pad, V4L2_SEL_TGT_CROP);
	if (!crop || !isPlausible(crop->size()))
		return std::nullopt;
	if (capabilities.region && *crop == capabilities.sourceCrop)
		return capabilities.region;

	for (uint32_t target : { V4L2_SEL_TGT_CROP_DEFAULT, V4L2_SEL_TGT_CROP_BOUNDS }) {
		if (const Result<Rectangle> whole = (*subdev)->selection(Which::Active, pad, target))
			return crop->translatedBy(-whole->topLeft());
	}

	return crop->size().centeredTo(Rectangle(capabilities.activeArea.size()).center());
}

void CorrectedSetup::adopt(Capabilities corrected)
{
	planner = std::make_shared<const Planner>(topology, std::make_shared<const Capabilities>(std::move(corrected)),
						  planner->processors());
}

/* Returns whether the planned mode is still the best. */
Result<bool> CorrectedSetup::correct(Handles &handles)
{
	const Setup &setup = planned->setup;
	if (setup.kind != SourceKind::Sensor)
		return true;

	if (busCodeKind(setup.sourceFormat.code) == FormatKind::Bayer) {
		const Result<BusFormat> active = handles.activeFormat({ setup.sourcePad });
		const Transform off = bayerFlipsBetween(setup.sourceFormat.code, active ? active->code : 0)
					      .value_or(Transform::Identity);

		if (std::optional<Capabilities> corrected =
			    withObservedBayerOrder(planner->capabilities(), planned->plan.flips, off)) {
			LOG(Padwalk, Info) << corrected->model << ": with these flips it gives " << *active << ", not "
					   << setup.sourceFormat;
			adopt(std::move(*corrected));
			for (StreamRequirements &stream : requirements.streams)
				stream.pixelFormat = flipPixelFormat(stream.pixelFormat, off);
		}
	}

	const std::shared_ptr<const Planner> before = planner;
	const std::optional<Rectangle> crop = sensorCrop(handles, before->capabilities());
	if (std::optional<Capabilities> corrected =
		    crop ? withNarrowerWindow(before->capabilities(), setup.sourceFormat.size, crop->size())
			 : std::nullopt) {
		LOG(Padwalk, Debug) << "The mode " << setup.sourceFormat << " shows only " << crop->size() << " pixels";
		adopt(std::move(*corrected));
	}

	Result<std::optional<Capabilities>> measured =
		withMeasuredRates(handles, planner->capabilities(), setup, smallestMode);
	if (!measured)
		return measured.error();
	if (*measured)
		adopt(std::move(**measured));
	if (planner == before)
		return true;

	const Result<Plan> plan = planner->plan(requirements);
	return !plan ||
	       hasSameTiming(planner->capabilities().modeOf(plan->captureFormats[0]).format, setup.sourceFormat);
}

Result<std::unique_ptr<Handles>> CorrectedSetup::apply(const Plans &plans, const Then &then)
{
	/* Each round knows the true window or timing of one more mode, so this ends. */
	while (true) {
		planned.reset();
		Result<PlannedSetup> next = plans();
		if (!next)
			return next.error();
		planned = std::move(*next);

		auto handles = std::make_unique<Handles>(kernel, topology);
		const Result<Snapshot> before = snapshotForSetup(media, topology, *handles, planned->setup);
		if (!before)
			return before.error();

		const Result<std::vector<NodeFormat>> formats =
			writeSetup(media, topology, *handles, planned->setup, *before);
		const Result<bool> isBest = formats ? correct(*handles) : formats.error();

		if (isBest && !*isBest) {
			LOG(Padwalk, Debug) << "The mode is narrower or slower than was presumed";
			if (const Status status = restoreSnapshot(media, topology, *handles, *before); !status.ok())
				return status.error();
			continue;
		}

		if (const Status status = isBest ? then(*handles, *formats) : isBest.error(); !status.ok())
			return undoSetup(media, topology, *handles, *before, status.error());
		return handles;
	}
}

} /* namespace libcamera::padwalk */
