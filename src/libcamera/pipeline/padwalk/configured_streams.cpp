/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes, conversion and controls behind the streams of a configuration
 */

#include "configured_streams.h"

#include <algorithm>

#include <libcamera/control_ids.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/convert/debayer_limits.h"
#include "padwalk/convert/flipper.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kSpareBuffers = 4;

bool isConverted(const PlannedStream &stream)
{
	return stream.origin == Origin::Converted;
}

bool isConvertedRgb(const PlannedStream &stream)
{
	return isConverted(stream) && pixelFormatKind(stream.pixelFormat) == FormatKind::Rgb;
}

bool hasBayerCapture(const Capabilities &caps)
{
	return std::ranges::any_of(caps.captureFormats, [](const CaptureFormat &format) {
		return pixelFormatKind(format.pixelFormat) == FormatKind::Bayer;
	});
}

/* A sensor that has its own automatic exposure or frame intervals keeps them. */
bool needsHelpToExpose(const Capabilities &caps, const PathConfig &pathConfig)
{
	return caps.controls.contains(V4L2_CID_EXPOSURE) && !caps.controls.contains(V4L2_CID_EXPOSURE_AUTO) &&
	       !caps.controls.contains(V4L2_CID_AUTOGAIN) && pathConfig.intervals.values.empty();
}

} /* namespace */

bool isRawCapture(const Capabilities &capabilities, unsigned int captureFormat)
{
	const CaptureFormat &entry = capabilities.captureFormats[captureFormat];
	if (!canDebayer(entry.pixelFormat, entry.size()))
		return false;

	/* The grey of a sensor that also has colours is luma, and has been processed already. */
	const auto isGrey = [](const Mode &mode) { return busCodeKind(mode.format.code) == FormatKind::Grey; };
	return pixelFormatKind(entry.pixelFormat) == FormatKind::Bayer ||
	       (capabilities.kind == SourceKind::Sensor && std::ranges::all_of(capabilities.modes, isGrey));
}

Result<ConfiguredStreams> ConfiguredStreams::build(const IpaLoader &ipa, Handles &handles, ControlJournal &journal,
						   const Capabilities &capabilities, const Plan &plan,
						   const std::vector<NodeFormat> &formats, Configuration &config,
						   const std::string &tuningFile)
{
	const CaptureFormat &main = capabilities.captureFormats[plan.captureFormats[0]];
	const PathConfig &pathConfig = capabilities.pathConfigs[main.pathConfig];
	const ImageFormat captured = toImageFormat(formats[0]);
	const bool converts = std::ranges::any_of(plan.streams, isConverted);
	ConfiguredStreams configured;

	/* The first node's own stream, if it has one. Its ACTIVE layout may not be the one that was planned for. */
	const auto own = std::ranges::find_if(
		plan.streams, [](const PlannedStream &stream) { return !isConverted(stream) && !stream.input; });
	std::optional<ImageFormat> copy =
		own == plan.streams.end() ? std::nullopt : copiedLayout(formats[0], own->buffers);
	if (own != plan.streams.end() && !copy && !!plan.softwareFlips && Flipper::takes(captured))
		copy = captured;
	const bool inSoftware = converts || copy;

	for (unsigned int i = 0; i < plan.captureFormats.size(); i++) {
		const unsigned int node = capabilities.captureFormats[plan.captureFormats[i]].node.entity;
		configured.nodes.push_back(
			std::make_unique<CaptureNode>(handles, node, formats[i], inSoftware && !i ? kSpareBuffers : 0));
	}

	const bool raw = isRawCapture(capabilities, plan.captureFormats[0]);
	const bool bayer = pixelFormatKind(captured.pixelFormat) == FormatKind::Bayer;

	Result<std::unique_ptr<SensorControl>> sensor =
		SensorControl::create(handles, journal, capabilities, pathConfig, raw && converts);
	if (!sensor)
		return sensor.error();
	configured.sensor = std::move(*sensor);

	/* Conversion can crop only if every stream but a raw one goes through it. */
	const bool allConverted =
		converts && std::ranges::all_of(plan.streams, [](const PlannedStream &stream) {
			return isConverted(stream) || pixelFormatKind(stream.pixelFormat) == FormatKind::Bayer;
		});
	configured.crop = std::make_unique<ScalerCrop>(handles, capabilities, plan, allConverted);

	if (raw && (converts || (formats.size() == 1 && needsHelpToExpose(capabilities, pathConfig)))) {
		const RawControls::Setup setup = { converts,
						   { configured.crop->view(), plan.flips, !bayer },
						   tuningFile };
		Result<std::unique_ptr<RawControls>> created =
			RawControls::create(ipa, handles, journal, capabilities, *configured.sensor, setup);
		if (created)
			configured.raw = std::move(*created);
		else if (converts)
			return failure(created.code(), "cannot process ", formats[0], ": ", created.error().message);
		else
			LOG(Padwalk, Warning)
				<< capabilities.model << " has no automatic exposure: " << created.error().message;
	}

	if (!configured.raw && hasBayerCapture(capabilities) && std::ranges::all_of(plan.streams, isConvertedRgb))
		configured.tone.emplace();

	configured.captured = captured;
	std::vector<ImageFormat> &outputs = configured.outputs;

	for (unsigned int i = 0; i < plan.streams.size(); i++) {
		const PlannedStream &stream = plan.streams[i];
		StreamBinding binding{ config.at(i).stream(), config.at(i).bufferCount, stream.input };

		if (isConverted(stream)) {
			binding.output = outputs.size();
			outputs.push_back(convertedLayout(
				captured, { stream.pixelFormat, stream.size, stream.colorSpace, stream.buffers }));
			config.updateStream(i, outputs.back(), frameSize(outputs.back()));
		} else if (copy && !stream.input) {
			binding.output = std::ranges::count_if(plan.streams, isConverted);
			config.updateStream(i, *copy, frameSize(*copy));
		} else {
			config.updateStream(i, toImageFormat(formats[stream.input]), formats[stream.input].frameSize());
		}

		configured.bindings.push_back(binding);
	}

	if (inSoftware || configured.raw) {
		configured.conversion = std::make_unique<ConversionStage>();
		const Status status =
			configured.conversion->configure(captured, outputs, !!configured.raw, copy, plan.softwareFlips);
		if (!status.ok())
			return failure(status.code(), "cannot convert ", formats[0], ": ", status.error().message);
	}
	if (copy) {
		LOG(Padwalk, Debug) << "Copying " << formats[0] << " from a stride of " << captured.strides[0]
				    << " to one of " << copy->strides[0];
		outputs.push_back(*copy);
	}

	Result<std::unique_ptr<SourceControls>> controls = SourceControls::create(
		handles, journal, capabilities, pathConfig, *configured.sensor, configured.controlInfo());
	if (!controls)
		return controls.error();
	configured.controls = std::move(*controls);

	return configured;
}

ControlInfoMap::Map ConfiguredStreams::controlInfo() const
{
	ControlInfoMap::Map map = controls ? controls->info() : ControlInfoMap::Map();

	if (raw)
		map.merge(raw->info());
	if (tone)
		map.merge(ToneControls::info());
	if (crop && crop->isAdjustable())
		map[&controls::ScalerCrop] = ScalerCrop::info(crop->view());

	return map;
}

Result<FrameBuffers> ConfiguredStreams::exportBuffers(const Stream *stream)
{
	const auto binding = std::ranges::find(bindings, stream, &StreamBinding::stream);
	if (binding == bindings.end())
		return failure(-EINVAL, "the stream is not configured");

	return binding->output ? allocateBuffers(binding->bufferCount, outputs[*binding->output])
			       : nodes[binding->node]->exportBuffers(binding->bufferCount);
}

} /* namespace libcamera::padwalk */
