/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The handler's side of the IPA module
 */

#include "ipa_client.h"

#include <errno.h>
#include <utility>

#include "padwalk/base/log.h"
#include "padwalk/compat/handler.h"
#include "padwalk/sensor/describe.h"

#include "control_bindings.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* The first frame needs the module's answer before the sensor starts. Other cameras wait meanwhile. */
constexpr auto kPatienceAtStart = 500ms;
constexpr auto kPatienceAtConfigure = 20s;

/* Light changes slowly, and a client of raw frames may want hundreds in a second. */
constexpr auto kDescribingInterval = 100ms;

std::optional<ControlBinding> focusBinding(const Capabilities &capabilities)
{
	const std::vector<ControlBinding> bindings =
		bindLensControls(capabilities.lens.value_or(0), capabilities.lensControls);
	return capabilities.lens && !bindings.empty() ? std::optional(bindings[0]) : std::nullopt;
}

std::optional<ControlRange> lensCodes(Handles &handles, const Capabilities &capabilities)
{
	if (!focusBinding(capabilities))
		return std::nullopt;

	const Result<DeviceFile *> file = handles.file(*capabilities.lens);
	const Result<int32_t> present = file ? getControl(**file, V4L2_CID_FOCUS_ABSOLUTE) : file.error();
	if (!present) {
		LOG(Padwalk, Warning) << capabilities.model << " has no autofocus: " << present.error().message;
		return std::nullopt;
	}

	const DeviceControl &control = capabilities.lensControls.at(V4L2_CID_FOCUS_ABSOLUTE);
	return ControlRange{ static_cast<int32_t>(control.minimum), static_cast<int32_t>(control.maximum),
			     static_cast<int32_t>(control.step), *present };
}

} /* namespace */

ControlInfoMap::Map IpaClient::info(const Capabilities &capabilities, bool mono, bool raw, bool automaticByDefault)
{
	const SensorDescription sensor = describeSensor(capabilities, capabilities.controls, capabilities.activeSize);
	ControlInfoMap::Map map = exposureControls(sensor, SensorHelper(sensor), automaticByDefault);

	map.merge(colourControls({}, { .mono = mono, .task = raw ? IpaTask::Develop : IpaTask::Correct }));
	if (focusBinding(capabilities))
		map.merge(focusControls(Rectangle(capabilities.activeArea.size())));
	return map;
}

Result<std::unique_ptr<IpaClient>> IpaClient::create(const IpaLoader &loader, Handles &handles, ControlJournal &journal,
						     const Capabilities &capabilities, SensorControl &sensor,
						     Setup setup)
{
	std::unique_ptr<IPAProxyPadwalk> proxy = loader ? loader() : nullptr;
	if (!proxy)
		return failure(-ENOENT, "the IPA module ipa_padwalk.so is missing or does not start");

	std::unique_ptr<IpaClient> result(new IpaClient(sensor, setup));
	IpaClient *client = result.get();
	IpaView &view = setup.view;

	view.last = setup.restingPoint.load();
	if (view.task != IpaTask::Describe) {
		client->exposureControls_ = exposureControls(sensor.description(), sensor.helper(), view.isProcessed());
		view.lens = lensCodes(handles, capabilities);
	}

	IpaSupervisor &module = client->module_.emplace(std::move(proxy), sensor.description(), view);
	const Result<IpaTuning> tuning = client->configureModule(setup);
	if (!tuning)
		return tuning.error();

	if (view.lens)
		client->addLens(handles, journal, *capabilities.lens, view.lens->value, tuning->lens);

	ControlList initial(controls::controls);
	if (view.isProcessed()) {
		client->colourControls_ = colourControls(*tuning, view);
		if (view.lens)
			client->exposureControls_.merge(focusControls(view.area));
	} else {
		initial.set(controls::AeEnable, false);
		initial.set(controls::AfMode, controls::AfModeManual);
	}

	client->queueRequest(0, initial);
	if (!module.wait(kPatienceAtConfigure))
		return failure(-ETIMEDOUT, "the IPA module does not answer");

	module.caughtUp.connect(client, &IpaClient::follow);
	module.lost.connect(client, [client] {
		client->stopWaiting();
		client->progressed.emit();
	});
	return result;
}

void IpaClient::addLens(Handles &handles, ControlJournal &journal, unsigned int entity, int32_t code,
			const LensMap &map)
{
	auto move = [&handles, &journal, entity, map, warned = false](float position) mutable -> std::optional<float> {
		const Result<int32_t> reply = journal.set(handles, entity, V4L2_CID_FOCUS_ABSOLUTE, map.code(position));
		if (!reply && !std::exchange(warned, true))
			LOG(Padwalk, Warning) << "The lens does not move: " << reply.error().message;

		return reply ? std::optional(map.position(*reply)) : std::nullopt;
	};

	/* A lens at rest may lie beyond infinity. */
	const float position = map.position(code);
	if (map.code(position) != code)
		move(position);

	lens_.emplace(position, move);
	exposureControls_[&controls::LensPosition] =
		ControlInfo(map.farthest().position, map.nearest().position, position);
}

Result<IpaTuning> IpaClient::configureModule(const Setup &setup)
{
	const std::string &model = sensor_.description().model;
	const TuningFile &file = setup.tuningFile;

	Result<IpaTuning> tuning = module_->configure(file.path);
	if (tuning)
		LOG(Padwalk, Info) << model << ": "
				   << (file.path.empty() ? "there is no tuning file, so the defaults apply"
							 : "using the tuning file " + file.path);
	if (tuning || file.named || file.path.empty() || tuning.code() == -ETIMEDOUT)
		return tuning;

	LOG(Padwalk, Warning) << model << ": " << tuning.error().message << "; the defaults apply";
	return module_->configure({});
}

/* The module keeps its state, so that a restart begins well exposed. */
void IpaClient::start(const RoutedControls &controls)
{
	queueRequest(0, controls.exposure);
	if (!colourControls_.empty())
		module_->computeParams(0, {}, controls.colour,
				       [this](const IpaColours &colours) { colours_ = colours; });
	module_->wait(kPatienceAtStart);

	streaming_ = true;
	lastDescribed_.reset();
	if (task_ != IpaTask::Describe)
		sensor_.takeOver();
	follow(exposure_);
	if (lens_)
		lens_->start();
}

void IpaClient::stop()
{
	if (std::exchange(streaming_, false))
		restingPoint_.save(exposure_.state.rest);
	stream_++;
	waiting_.clear();
}

void IpaClient::queueRequest(FrameNumber frame, const ControlList &exposure)
{
	lastQueuedFor_ = frame;

	const bool sent =
		module_->queueRequest(frame, exposure, [this, frame, stream = stream_](const IpaExposure &answer) {
			follow(answer);
			if (stream == stream_)
				sensor_.mark(frame);
		});
	if (!sent)
		sensor_.mark(frame);
}

void IpaClient::frameCaptured(Frame &frame)
{
	const utils::time_point now = utils::clock::now();
	const utils::time_point time = sensor_.latestEnd();

	if (lens_) {
		lens_->frameCaptured(frame.number, time, now);
		frame.sensor.lensPosition = lens_->frame(frame.number).wanted;
		frame.lensPosition = lens_->frame(frame.number).actual;
	}

	module_->frameCaptured(SensorTimeline::plausible(time, {}, now));
	if (!module_->isReady())
		stopWaiting();
}

/* The sensor may have been told more since the frame was captured. */
SensorFrame IpaClient::sensorOf(const Frame &frame) const
{
	SensorFrame sensor = frame.sensor;
	sensor.settled &= frame.sensorChanges == sensor_.changes();
	return sensor;
}

void IpaClient::prepare(Frame &frame)
{
	frame.stage = Frame::Stage::Preparing;

	const auto reply = [this, number = frame.number, stream = stream_](const IpaColours &colours) {
		colours_ = colours;
		resume(stream, number, Frame::Stage::Preparing);
	};
	if (!colourControls_.empty() &&
	    module_->computeParams(frame.number, sensorOf(frame), frame.request.controls.colour, reply))
		waiting_[frame.number] = &frame;
	else
		complete(frame);
}

void IpaClient::finish(Frame &frame)
{
	static const IspStatistics kUnmeasured;

	frame.stage = Frame::Stage::Finishing;

	const auto reply = [this, number = frame.number, stream = stream_](const IpaExposure &exposure) {
		follow(exposure);
		resume(stream, number, Frame::Stage::Finishing);
	};
	if (module_->processStats(frame.number, sensorOf(frame), frame.statistics ? *frame.statistics : kUnmeasured,
				  reply) &&
	    module_->isReady())
		waiting_[frame.number] = &frame;
	else
		complete(frame);
}

void IpaClient::follow(const IpaExposure &exposure)
{
	exposure_ = exposure;
	if (!streaming_ || task_ == IpaTask::Describe)
		return;

	sensor_.set(exposure_.sensor);
	if (lens_ && exposure_.lensPosition)
		lens_->move(*exposure_.lensPosition, utils::clock::now());
}

/* The frame may have gone on without the answer. */
void IpaClient::resume(unsigned int stream, FrameNumber number, Frame::Stage stage)
{
	const auto entry = waiting_.find(number);
	if (stream != stream_ || entry == waiting_.end() || entry->second->stage != stage)
		return;

	complete(*entry->second);
	waiting_.erase(entry);
	progressed.emit();
}

/* Whether a frame goes to the processor although its request has no processed buffer. */
bool IpaClient::measures(const Frame &frame)
{
	if (!frame.input || frame.input->metadata().status != FrameMetadata::FrameSuccess)
		return false;
	if (task_ == IpaTask::Correct || task_ == IpaTask::CorrectBalanced ||
	    (exposure_.automatic && task_ != IpaTask::Describe))
		return true;

	const utils::time_point now = utils::clock::now();
	if (lastDescribed_ && now < *lastDescribed_ + kDescribingInterval)
		return false;

	lastDescribed_ = now;
	return true;
}

/* Ends the stage that the frame is in, with the module's last answer. */
void IpaClient::complete(Frame &frame)
{
	ControlList &metadata = compat::metadata(frame.request.request);

	if (frame.stage == Frame::Stage::Finishing) {
		if (frame.lensPosition)
			metadata.set(controls::LensPosition, *frame.lensPosition);
		overwrite(metadata, exposure_.metadata);
		frame.stage = Frame::Stage::Finished;
		return;
	}

	if (anyBuffer(frame.request.outputs) || measures(frame))
		frame.params = colours_.params;

	overwrite(metadata, colours_.metadata);
	frame.stage = Frame::Stage::Prepared;
}

void IpaClient::stopWaiting()
{
	sensor_.mark(lastQueuedFor_);
	for (const auto &[number, frame] : std::exchange(waiting_, {}))
		complete(*frame);
}

} /* namespace libcamera::padwalk */
