/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The set-up for the format that the user named
 */

#include "proposal.h"

#include <algorithm>
#include <cmath>

#include "padwalk/plan/regions.h"
#include "padwalk/plan/roles.h"

namespace libcamera::padwalk {

namespace {

Result<std::shared_ptr<const Capabilities>> throughNode(const CameraEntry &camera, Capabilities caps, unsigned int node)
{
	std::erase_if(caps.captureFormats,
		      [&](const CaptureFormat &captureFormat) { return captureFormat.node.entity != node; });
	std::erase_if(caps.refusals, [&](const Refusal &refusal) { return caps.paths[refusal.path].node != node; });

	if (caps.captureFormats.empty())
		return failure(-ERANGE, "no format of '", camera.name(), "' reaches '",
			       camera.topology().entities[node].name, '\'',
			       caps.refusals.empty() ? "" : ": " + caps.refusals[0].reason);
	return std::make_shared<const Capabilities>(std::move(caps));
}

Result<std::shared_ptr<const Capabilities>> capabilitiesFor(const CameraEntry &camera, const Arguments &arguments)
{
	if (!arguments.has(kCrop))
		return camera.capabilities;

	const Result<Rectangle> region = parseRegion(arguments.value(kCrop));
	if (!region)
		return region.error();
	if (arguments.has(kFrom))
		return failure(-EBADMSG,
			       "a report does not tell what a crop would give; use --crop on the machine itself");

	const Result<std::shared_ptr<const Planner>> planner =
		Regions(Kernel::system(), *camera.quirks, camera.topology(), camera.capabilities, {}).exactly(*region);
	if (!planner)
		return planner.code() == -EPIPE ? failure(-ERANGE, planner.error().message) : planner.error();
	return std::make_shared<const Capabilities>((*planner)->capabilities());
}

} /* namespace */

const char *originName(Origin origin)
{
	constexpr const char *kNames[] = { "native", "scaled", "converted" };
	return kNames[static_cast<int>(origin)];
}

const char *pictureControlName(PictureControl control)
{
	constexpr const char *kNames[] = { "hardware", "raw", "measured", "client" };
	return kNames[static_cast<int>(control)];
}

const char *pictureControlText(PictureControl control)
{
	constexpr const char *kTexts[] = {
		"the hardware exposes and balances the picture",
		"padwalk exposes and balances the picture, and makes it from raw frames",
		"padwalk exposes the picture by measuring what the hardware's ISP makes, and corrects its colours",
		"exposure and colours are left to the client",
	};
	return kTexts[static_cast<int>(control)];
}

Result<Proposal> Proposal::make(const CameraEntry &camera, const Arguments &arguments, Processors processors)
{
	const Result<std::optional<unsigned int>> node = camera.node(arguments);
	if (!node)
		return node.error();

	Result<std::shared_ptr<const Capabilities>> caps = capabilitiesFor(camera, arguments);
	if (caps && *node)
		caps = throughNode(camera, **caps, **node);
	if (!caps)
		return caps.error();

	const auto planner = std::make_shared<const Planner>(camera.topology(), *caps, processors);
	const StreamRole role = StreamRole::Viewfinder;
	StreamRequirements stream = defaultStreams(*planner, { &role, 1 })[0];
	if ((*caps)->region)
		stream.size = (*caps)->region->size();
	std::optional<double> rate;

	if (arguments.has(kFormat)) {
		const Result<PixelFormat> format = parseFormat(arguments.value(kFormat), planner->formats());
		if (!format)
			return format.error();
		stream.pixelFormat = *format;
	}

	if (arguments.has(kSize)) {
		const Result<SizeAndRate> size = parseSizeAndRate(arguments.value(kSize));
		if (!size)
			return size.error();
		stream.size = size->size;
		rate = size->rate;
	} else if (const Result<Plan> nearest = planner->plan({ { stream } })) {
		stream.size = nearest->streams[0].size;
	}

	Result<Explanation> explanation = explain(camera.topology(), *planner, stream, rate);
	if (!explanation)
		return explanation.error();

	Setup setup = makeSetup(camera.topology(), **caps, explanation->plan, explanation->frameRate);
	Proposal proposal{ planner, std::move(*explanation), std::move(setup) };
	if (proposal.blankingRate())
		proposal.setup.interval.reset();
	return proposal;
}

Result<Proposal> Proposal::makeNative(const CameraEntry &camera, const Arguments &arguments)
{
	Result<Proposal> proposal = make(camera, arguments, {});
	if (!proposal || proposal->explanation.refusal.empty())
		return proposal;

	return failure(-ERANGE, proposal->explanation.refusal, "; the nearest that the hardware makes is ",
		       proposal->text());
}

std::optional<double> Proposal::blankingRate() const
{
	return usesBlanking(capabilities(), pathConfig()) ? explanation.frameRate : std::nullopt;
}

std::string Proposal::text() const
{
	const std::optional<double> &rate = explanation.frameRate;
	return concat(stream().pixelFormat, ' ', stream().size, rate ? concat('@', std::round(*rate * 100) / 100) : "");
}

Json Proposal::json() const
{
	return Json::object({ { "format", stream().pixelFormat.toString() },
			      { "width", stream().size.width },
			      { "height", stream().size.height },
			      { "frameRate", explanation.frameRate },
			      { "origin", originName(stream().origin) } });
}

} /* namespace libcamera::padwalk */
