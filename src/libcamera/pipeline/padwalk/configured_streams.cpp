/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes, processor and controls behind the streams of a configuration
 */

#include "configured_streams.h"

#include <algorithm>

#include <libcamera/control_ids.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/plan/picture_control.h"
#include "padwalk/processor/known_processors.h"

#include "ipa_client.h"

namespace libcamera::padwalk {

namespace {

/* Three for the driver, one for the processor, and two that ride out a delay. */
constexpr unsigned int kSpareBuffers = 6;

/* A plan names first the capture format that the processor reads. */
constexpr unsigned int kInputNode = 0;

bool isConverted(const PlannedStream &stream)
{
	return stream.origin == Origin::Converted && !stream.widened;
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

/* The processor of a configuration whose streams the hardware writes. No frame needs it. */
class NoProcessor : public Processor
{
public:
	Status configure([[maybe_unused]] const Config &config) override { return {}; }
	Status start() override { return {}; }
	void stop() override {}
	void process([[maybe_unused]] const Job &job) override { done.emit(-EINVAL); }
};

/* Makes the parts of a ConfiguredStreams, in the order in which they need each other. */
struct StreamsBuilder {
	void bindStreams(Configuration &config);
	void chooseTuning(const std::string &saved);
	Status addSensor();
	bool isMono() const;
	IpaTask ipaTask() const;
	Status addIpa(RestingPointStore &restingPoint);
	Status addProcessor();
	Status addSourceControls();
	void addReceiver();

	const SharedDevice &device;
	Handles &handles;
	ControlJournal &journal;
	const Capabilities &capabilities;
	const Plan &plan;
	const std::vector<NodeFormat> &formats;

	const PathConfig &pathConfig = capabilities.pathConfigOf(plan.captureFormats[kInputNode]);
	const bool raw = plan.processor->raw;
	const bool converts = std::ranges::any_of(plan.streams, isConverted);
	const bool measured = pictureControl(knownProcessors(), capabilities, plan.captureFormats[kInputNode],
					     converts) == PictureControl::Measured;

	TuningFile tuningFile;
	Processor::Config processing;
	/* The IPA module, if it has nothing to do but the metadata of raw frames. */
	std::unique_ptr<FrameAlgorithms> describer;
	ConfiguredStreams result;
};

void StreamsBuilder::bindStreams(Configuration &config)
{
	const auto contentOf = [&](const NodeFormat &format) {
		ImageFormat image = toImageFormat(format);
		image.pixelFormat = trueFormat(capabilities, image.pixelFormat, plan.flips);
		return image;
	};

	const ImageFormat captured = toImageFormat(formats[kInputNode]);
	processing.input = result.captured = contentOf(formats[kInputNode]);
	processing.flips = plan.softwareFlips;

	for (unsigned int i = 0; i < plan.streams.size(); i++) {
		const PlannedStream &stream = plan.streams[i];
		ConfiguredStreams::StreamBinding binding{ config.at(i).stream(), config.at(i).bufferCount,
							  stream.input };
		std::optional<ImageFormat> written;

		if (isConverted(stream)) {
			binding.output = processing.outputs.size();
			processing.stills[*binding.output] = config.isStill(i);
			written = processing.outputs.emplace_back(convertedLayout(
				captured, { stream.pixelFormat, stream.size, stream.colorSpace, stream.buffers }));
		} else if (stream.input == kInputNode) {
			/* The ACTIVE layout may not be the one that was planned for. */
			written = stream.widened ? widenedLayout(formats[kInputNode], stream.buffers)
						 : copiedLayout(formats[kInputNode], stream.buffers);
			if (!written && !!plan.softwareFlips && canFlip(captured))
				written = captured;
			if (written)
				binding.output = std::ranges::count_if(plan.streams, isConverted);
			processing.copy = written;
		}

		const NodeFormat &native = formats[stream.input];
		config.updateStream(i, written ? *written : contentOf(native),
				    written ? frameSize(*written) : native.frameSize());
		result.bindings.push_back(binding);
	}

	result.outputs = processing.outputs;
	if (processing.copy) {
		LOG(Padwalk, Debug) << "Copying " << formats[kInputNode] << " from a stride of " << captured.strides[0]
				    << " to one of " << processing.copy->strides[0];
		result.outputs.push_back(*processing.copy);
	}
}

bool StreamsBuilder::isMono() const
{
	return isMonoSensor(capabilities) || pixelFormatKind(result.captured.pixelFormat) == FormatKind::Grey;
}

void StreamsBuilder::chooseTuning(const std::string &saved)
{
	if (!raw && !measured)
		return;

	std::string problem;
	tuningFile = chooseTuningFile(saved, capabilities.model, isMono(), &problem);
	if (!problem.empty())
		LOG(Padwalk, Warning) << capabilities.model << ": " << problem;
}

Status StreamsBuilder::addSensor()
{
	/* The IPA module tells of a fault in the file. */
	const Result<Tuning> tuning = Tuning::load(tuningFile.path);
	Result<std::unique_ptr<SensorControl>> sensor =
		SensorControl::create(handles, journal, capabilities, pathConfig, (raw && converts) || measured,
				      tuning ? tuning->response : ResponseTuning());
	if (!sensor)
		return sensor.error();
	result.sensor = std::move(*sensor);

	/* Conversion can crop only if every stream but a raw one goes through it. */
	const bool allConverted =
		converts && std::ranges::all_of(plan.streams, [](const PlannedStream &stream) {
			return isConverted(stream) || pixelFormatKind(stream.pixelFormat) == FormatKind::Bayer;
		});
	result.crop = std::make_unique<ScalerCrop>(handles, capabilities, plan, allConverted);
	if (result.crop->isAdjustable())
		result.router.add({ { &controls::ScalerCrop, ScalerCrop::info(result.crop->view()) } },
				  &RoutedControls::picture);
	return {};
}

IpaTask StreamsBuilder::ipaTask() const
{
	if (measured)
		return capabilities.ispBalances ? IpaTask::CorrectBalanced : IpaTask::Correct;
	if (converts)
		return IpaTask::Develop;
	return formats.size() == 1 && needsHelpToExpose(capabilities, pathConfig) ? IpaTask::Expose : IpaTask::Describe;
}

Status StreamsBuilder::addIpa(RestingPointStore &restingPoint)
{
	if (!raw && !measured)
		return {};

	const IpaView view = { .area = result.crop->view(),
			       .flips = plan.flips,
			       .mono = isMono(),
			       .task = ipaTask(),
			       .size = result.captured.size };
	Result<std::unique_ptr<IpaClient>> ipa = IpaClient::create(device.loadIpa, handles, journal, capabilities,
								   *result.sensor, { view, tuningFile, restingPoint });
	if (!ipa && view.task == IpaTask::Develop)
		return failure(ipa.code(), "cannot process ", formats[kInputNode], ": ", ipa.error().message);
	if (!ipa) {
		LOG(Padwalk, Warning) << capabilities.model
				      << (view.task == IpaTask::Describe ? " reports no white balance: "
									 : " has no automatic exposure: ")
				      << ipa.error().message;
		return {};
	}

	processing.corrects = measured;
	result.router.add((*ipa)->exposureInfo(), &RoutedControls::exposure);
	result.router.add((*ipa)->colourInfo(), &RoutedControls::colour);
	(view.task == IpaTask::Describe ? describer : result.algorithms) = std::move(*ipa);
	return {};
}

/* The IPA module has its statistics from the processor. */
Status StreamsBuilder::addProcessor()
{
	if (result.outputs.empty() && !result.algorithms && !describer) {
		result.processor = std::make_unique<NoProcessor>();
		return {};
	}

	if (!raw && !measured && hasBayerCapture(capabilities) && std::ranges::all_of(plan.streams, isConvertedRgb))
		processing.controls = toneControls();
	result.router.add(processing.controls, &RoutedControls::picture);

	Result<std::unique_ptr<Processor>> processor = device.createProcessor(*plan.processor);
	if (const Status status = processor ? (*processor)->configure(processing) : processor.error(); !status.ok())
		return failure(status.code(), "cannot convert ", formats[kInputNode], ": ", status.error().message);

	result.processor = std::move(*processor);
	return {};
}

Status StreamsBuilder::addSourceControls()
{
	Result<std::unique_ptr<SourceControls>> source = SourceControls::create(
		handles, journal, capabilities, pathConfig, *result.sensor, result.router.info());
	if (!source)
		return source.error();
	result.source = std::move(*source);

	const ControlInfoMap::Map info = result.source->info();
	if (!result.algorithms) {
		result.algorithms = std::make_unique<SourceAlgorithms>(handles, *result.source, *result.sensor);
		if (describer)
			result.algorithms = std::make_unique<DescribedAlgorithms>(std::move(result.algorithms),
										  std::move(describer));

		/* Only a raw sensor is known to take these after a fixed number of frames. */
		const std::initializer_list<const ControlId *> delayed = {
			&controls::AeEnable,	 &controls::AnalogueGain,     &controls::AnalogueGainMode,
			&controls::ExposureTime, &controls::ExposureTimeMode, &controls::FrameDurationLimits
		};
		ControlInfoMap::Map exposure = info;
		std::erase_if(exposure, [&](const auto &entry) {
			return !result.sensor->sendsRaw() || !std::ranges::count(delayed, entry.first);
		});
		result.router.add(exposure, &RoutedControls::exposure);
	}

	result.router.add(info, &RoutedControls::source);
	return {};
}

void StreamsBuilder::addReceiver()
{
	std::vector<std::unique_ptr<CaptureNode>> nodes;
	for (unsigned int i = 0; i < plan.captureFormats.size(); i++) {
		const unsigned int entity = capabilities.captureFormats[plan.captureFormats[i]].node.entity;
		const unsigned int spares = i == kInputNode && !result.outputs.empty() ? kSpareBuffers : 0;
		nodes.push_back(std::make_unique<CaptureNode>(handles, entity, formats[i], spares));
	}

	const unsigned int input = capabilities.captureFormats[plan.captureFormats[kInputNode]].node.entity;
	auto events = result.sensor->sendsRaw() ? std::make_unique<FrameStartEvents>(handles, pathConfig, input)
						: std::make_unique<FrameStartEvents>();
	const bool stampsStart =
		device.quirks.ofDriver(device.topology.driver, Quirk::StampsFrameStart).value_or(false);
	result.receiver = std::make_unique<Receiver>(std::move(nodes), kInputNode, std::move(events), stampsStart);
}

} /* namespace */

ControlInfoMap::Map toneControls()
{
	ControlInfoMap::Map map = colourControls();
	std::erase_if(map, [](const auto &entry) {
		return entry.first != &controls::Gamma && entry.first != &controls::Contrast;
	});
	return map;
}

Result<ConfiguredStreams> ConfiguredStreams::build(const SharedDevice &device, Handles &handles,
						   ControlJournal &journal, const Capabilities &capabilities,
						   const Plan &plan, const std::vector<NodeFormat> &formats,
						   Configuration &config, const std::string &tuningFile,
						   RestingPointStore &restingPoint)
{
	StreamsBuilder builder{ device, handles, journal, capabilities, plan, formats };
	builder.bindStreams(config);
	builder.chooseTuning(tuningFile);

	Status status = builder.addSensor();
	if (status.ok())
		status = builder.addIpa(restingPoint);
	if (status.ok())
		status = builder.addProcessor();
	if (status.ok())
		status = builder.addSourceControls();
	if (!status.ok())
		return status.error();

	builder.addReceiver();
	return std::move(builder.result);
}

Result<FrameBuffers> ConfiguredStreams::exportBuffers(const Stream *stream)
{
	const auto binding = std::ranges::find(bindings, stream, &StreamBinding::stream);
	if (binding == bindings.end())
		return failure(-EINVAL, "the stream is not configured");

	return binding->output ? allocateBuffers(binding->bufferCount, outputs[*binding->output])
			       : receiver->nodes()[binding->node]->exportBuffers(binding->bufferCount);
}

} /* namespace libcamera::padwalk */
