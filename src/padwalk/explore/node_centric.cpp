/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Explores a camera that is driven through its video node alone
 */

#include "padwalk/explore/node_centric.h"

#include <algorithm>

#include "libcamera/internal/formats.h"
#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/explore/sensor_window.h"
#include "padwalk/explore/source_probe.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

Status addFormat(VideoNode &node, Capabilities &caps, const NodeFormat &format)
{
	for (const CaptureFormat &captureFormat : caps.captureFormats) {
		if (captureFormat.node.format.fourcc == format.fourcc && captureFormat.size() == format.size)
			return {};
	}

	if (caps.modes.size() == limits::kModes)
		return failure(-E2BIG, "the video node has more than ", limits::kModes, " modes");

	Result<Intervals> intervals = node.intervals(format.fourcc, format.size);
	if (!intervals)
		return intervals.error();

	const unsigned int index = caps.modes.size();
	caps.modes.push_back({ { 0, format.size, format.field, format.colorimetry } });
	caps.pathConfigs.push_back({ .mode = index, .intervals = std::move(*intervals) });
	caps.captureFormats.push_back({ index, { caps.paths[0].node, format }, toPixelFormat(format.fourcc) });
	return {};
}

/* With rows that are not padded. configure() learns the true layout. */
NodeFormat resized(NodeFormat format, const Size &size)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(toPixelFormat(format.fourcc));

	format.size = size;
	format.planeCount = 1;
	if (pixelFormatKind(info.format) == FormatKind::Compressed)
		format.planes[0] = { 0, 2 * size.width * size.height };
	else
		format.planes[0] = { info.stride(size.width, 0), info.frameSize(size) };

	return format;
}

bool isPredictable(const NodeFormat &format)
{
	return pixelFormatKind(toPixelFormat(format.fourcc)) == FormatKind::Compressed ||
	       format == resized(format, format.size);
}

Status addFourcc(VideoNode &node, Capabilities &caps, uint32_t fourcc)
{
	const Result<std::vector<SizeRange>> ranges = node.sizes(fourcc);
	if (!ranges)
		return ranges.error();

	std::vector<Size> sizes;
	for (const SizeRange &range : *ranges) {
		std::ranges::copy(sizesIn(range), std::back_inserter(sizes));
		if (range.min != range.max && range.contains(caps.activeSize))
			sizes.push_back(caps.activeSize);
	}

	if (ranges->empty()) {
		sizes.assign(commonSizes().begin(), commonSizes().end());
		sizes.push_back(caps.activeSize);
	}

	const bool discrete = !ranges->empty() && std::ranges::all_of(*ranges, [](const SizeRange &range) {
		return range.min == range.max;
	});

	/* A webcam's TRY is a USB transfer, and can fail. One that succeeds tells the colorimetry of all sizes. */
	std::optional<NodeFormat> sample;
	std::vector<Size> believed;

	for (const Size &size : sizes) {
		if (sample) {
			believed.push_back(size);
			continue;
		}

		const Result<NodeFormat> reply = node.tryFormat({ fourcc, size });
		if (reply.code() == -ENODEV)
			return reply.error();

		if (!reply && !isUnsupported(reply.code())) {
			caps.provisional |= reply.code() == -EBUSY || !discrete;
			if (discrete)
				believed.push_back(size);
		}

		if (!reply || reply->fourcc != fourcc || !isValidLayout(*reply))
			continue;
		if (Status status = addFormat(node, caps, *reply); !status.ok())
			return status;

		if (discrete && reply->size == size && isPredictable(*reply))
			sample = *reply;
	}

	for (const Size &size : believed) {
		if (Status status = addFormat(node, caps, resized(sample.value_or(NodeFormat{ fourcc }), size));
		    !status.ok())
			return status;
	}

	return {};
}

} /* namespace */

Status exploreNodeCentric(Handles &handles, const Quirks &quirks, Capabilities &caps)
{
	caps.kind = SourceKind::NodeCentric;
	caps.paths.resize(1);
	caps.multipleNodes = false;

	const unsigned int entity = caps.paths[0].node;
	const Result<VideoNode *> opened = handles.node(entity);
	if (!opened)
		return opened.error();
	if (Status status = probeControls(handles, quirks, caps); !status.ok())
		return status;

	VideoNode &node = **opened;
	const Result<NodeFormat> active = node.format();
	if (!active)
		return active.error();

	caps.activeSize = active->size;
	if (node.interval())
		caps.intervalPad = PadRef{ entity, 0 };

	const Result<std::vector<uint32_t>> fourccs = node.fourccs();
	if (!fourccs)
		return fourccs.error();

	const std::string &driver = handles.topology().driver;
	for (uint32_t fourcc : *fourccs) {
		if (!toPixelFormat(fourcc).isValid())
			caps.refusals.push_back(
				{ std::nullopt, 0,
				  concat("libcamera has no pixel format for ", V4L2PixelFormat(fourcc)) });
		else if (!quirks.isUsable(driver, toPixelFormat(fourcc)))
			caps.refusals.push_back({ std::nullopt, 0,
						  concat("a quirk says that '", driver, "' does not stream ",
							 V4L2PixelFormat(fourcc)) });
		else if (Status status = addFourcc(node, caps, fourcc); !status.ok())
			return status;
	}

	for (const Refusal &refusal : caps.refusals)
		LOG(Padwalk, Debug) << "Dropped a pixel format: " << refusal.reason;

	const PixelFormat present = toPixelFormat(active->fourcc);
	if (caps.provisional && present.isValid() && quirks.isUsable(driver, present) && isValidLayout(*active)) {
		if (Status status = addFormat(node, caps, *active); !status.ok())
			return status;
	}

	for (const Mode &mode : caps.modes)
		caps.pixelArraySize.expandTo(mode.format.size);
	caps.activeArea = Rectangle(caps.pixelArraySize);

	for (PathConfig &pathConfig : caps.pathConfigs)
		pathConfig.visible =
			guessWindow(caps.modes[pathConfig.mode].format.size, caps.pixelArraySize, Downsizing::Scales);

	return {};
}

} /* namespace libcamera::padwalk */
