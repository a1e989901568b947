/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps a client's requests going while the hardware is set up anew
 */

#include "capture_session.h"

#include <algorithm>
#include <utility>

#include <libcamera/control_ids.h>

#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

constexpr auto kSignalPoll = 200ms;
constexpr auto kSettingsPoll = 200ms;
/* For a client to stop the camera once its requests are cancelled. */
constexpr auto kGrace = 5s;

/* Whether frames of that \a duration are too slow for the \a limits. Zeroes lift the limits. */
bool exceeds(double duration, const DurationLimits &limits)
{
	return limits.longest > 0 && duration > static_cast<double>(limits.longest) * kDurationTolerance;
}

} /* namespace */

CaptureSession::CaptureSession(PipelineHandler *pipe, Pipeline &pipeline, SettingsWatcher &settings,
			       std::unique_ptr<SignalMonitor> monitor, std::unique_ptr<Flash> flash)
	: pipe_(pipe), pipeline_(pipeline), settings_(settings), monitor_(std::move(monitor)), flash_(std::move(flash)),
	  controls_(controls::controls), usualShortest_(pipeline.flow()->shortestDuration())
{
	timer_.timeout.connect(this, &CaptureSession::timeout);
	settingsTimer_.timeout.connect(this, &CaptureSession::followSettings);
	if (monitor_)
		monitor_->interrupted.connect(this, &CaptureSession::interrupt);

	connectFlow();
}

void CaptureSession::connectFlow()
{
	RequestFlow *flow = pipeline_.flow();
	if (!flow)
		return;

	flowIsNew_ = true;
	flow->idle.connect(this, [this] {
		if (state_ == State::Draining)
			timer_.start(0ms);
	});

	flow->starved.connect(this, [this] {
		if (state_ == State::Running && !std::exchange(triedCopying_, true) && pipeline_.setCopying(true))
			state_ = State::Draining;
	});
	for (const std::unique_ptr<CaptureNode> &node : flow->configured().receiver->nodes()) {
		node->failed.connect(this, [this](const Error &reason) { end(reason); });
		if (monitor_)
			node->silent.connect(monitor_.get(), &SignalMonitor::checkAfterSilence);
	}
}

Status CaptureSession::start(const ControlList *controls)
{
	/* The client's list may have a validator, or no map of ids. */
	ControlList given(controls::controls);
	if (controls)
		given.merge(*controls, ControlList::MergePolicy::OverwriteExisting);

	remember(given);
	nextSequence_ = 0;
	triedCopying_ = false;
	pipeline_.setCopying(false);
	pipeline_.narrowTo(ScalerCrop::wantedIn(given).value_or(Rectangle()));

	Status status = monitor_ ? followSignal(monitor_->compare()) : Status();
	return status.ok() ? startFlow(given) : status;
}

void CaptureSession::remember(const ControlList &controls)
{
	if (controls.empty())
		return;

	for (const auto &[id, value] : compat::hasExposureModes() ? controls : compat::withExposureModes(controls)) {
		if (id != controls::AfTrigger.id())
			controls_.set(id, value);
	}
}

/* The saved values, and the defaults of those that are saved no longer; but none that the client has set. */
ControlList CaptureSession::takeSavedControls()
{
	const std::shared_ptr<const CameraSettings> previous = std::exchange(followed_, settings_.current());
	const ControlList before = previous ? previous->controlsWithModes() : ControlList();
	const ControlList saved = followed_->controlsWithModes();
	ControlList list(controls::controls);

	for (const auto &[control, info] : pipeline_.flow()->configured().router.info()) {
		const unsigned int id = control->id();
		if (controls_.contains(id))
			continue;

		if (saved.contains(id))
			list.set(id, saved.get(id));
		else if (before.contains(id) && !info.def().isNone())
			list.set(id, info.def());
	}

	return list;
}

void CaptureSession::followSettings()
{
	settingsTimer_.start(kSettingsPoll);
	if (settings_.current() == followed_)
		return;

	flash_->use(settings_.current()->flash);
	if (pipeline_.isOutdated())
		interrupt();
	else
		pipeline_.flow()->apply(takeSavedControls());
}

void CaptureSession::stop()
{
	suspend();
	state_ = State::Stopped;
	timer_.stop();
	flash_->use(FlashUse::Off);
	cancelRequests();
}

void CaptureSession::abandon()
{
	suspend();
	waiting_.clear();
	stop();
}

Status CaptureSession::queue(Request *request)
{
	if (state_ == State::Stopped)
		return failure(-EIO, "the stream has stopped");

	/* After the end it waits for stop(), or a client that queues every cancelled request again would spin. */
	waiting_.push_back(request);
	dispatch();
	return {};
}

/* The client may stop the camera, or queue more, from within any call to the flow. */
void CaptureSession::dispatch()
{
	while (state_ == State::Running && !waiting_.empty()) {
		Request *request = waiting_.front();
		remember(request->controls());

		const std::optional<Rectangle> crop = ScalerCrop::wantedIn(request->controls());
		const bool widens = crop && !pipeline_.shows(*crop);
		if (widens)
			pipeline_.narrowTo({});

		if (widens || needsRestartFor(request->controls())) {
			state_ = State::Draining;
			if (pipeline_.flow()->isIdle())
				timer_.start(0ms);
			return;
		}

		waiting_.pop_front();
		flash_->prepareFor(*request);
		pipeline_.flow()->queue(request);
	}
}

/* The slowest mode that is fast enough, or else the fastest. */
std::optional<double> CaptureSession::modeFor(const DurationLimits &limits) const
{
	std::optional<double> mode;

	for (double rate : pipeline_.fasterRates()) {
		if (exceeds(mode ? 1e6 / *mode : usualShortest_, limits))
			mode = rate;
	}

	return mode;
}

/* Few drivers take a shorter frame interval while they stream, and none another mode. */
bool CaptureSession::needsRestartFor(const ControlList &controls) const
{
	const std::optional<DurationLimits> limits = DurationLimits::of(controls);
	if (!limits || limits->longest == startedFor_)
		return false;

	const double present = pipeline_.flow()->shortestDuration();
	const std::optional<double> mode = modeFor(*limits);
	return exceeds(present, *limits) && present > (mode ? 1e6 / *mode : usualShortest_) * kDurationTolerance;
}

Status CaptureSession::followSignal(SignalMonitor::State signal)
{
	if (signal == SignalMonitor::State::Lost)
		return failure(-ENOLINK, monitor_->describe());
	if (signal == SignalMonitor::State::Same && pipeline_.flow())
		return {};

	const std::string change = monitor_->describe();
	monitor_->adopt();
	if (const Status status = pipeline_.followSignal(); !status.ok())
		return failure(-ENOLINK, change, ", and ", status.error().message, "; configure the camera again");

	LOG(Padwalk, Info) << "The stream goes on: " << change;
	monitor_->accept();
	mode_.reset();
	usualShortest_ = pipeline_.flow()->shortestDuration();
	connectFlow();
	return {};
}

Status CaptureSession::switchMode(std::optional<double> mode)
{
	if (mode == mode_ && pipeline_.flow() && !pipeline_.isOutdated())
		return {};

	Status status = pipeline_.switchMode(mode);
	if (!status.ok() && mode) {
		LOG(Padwalk, Warning) << "No mode for " << *mode << " frames per second: " << status.error().message;
		status = pipeline_.switchMode(std::nullopt);
	}

	mode_ = mode;
	connectFlow();
	return status;
}

Status CaptureSession::startFlow(ControlList controls)
{
	std::optional<DurationLimits> limits = DurationLimits::of(controls_);
	if (!limits)
		limits = DurationLimits::of(settings_.current()->controls);
	startedFor_ = limits ? std::optional(limits->longest) : std::nullopt;

	if (Status status = switchMode(limits ? modeFor(*limits) : std::nullopt); !status.ok())
		return status;

	/* A flow keeps its controls while it is stopped, but a new one has none. */
	const bool flowIsNew = std::exchange(flowIsNew_, false);
	for (const auto &[id, value] : controls_) {
		if (flowIsNew || id == controls::FrameDurationLimits.id())
			controls.set(id, value);
	}
	controls.merge(takeSavedControls());

	if (Status status = pipeline_.flow()->start(controls, nextSequence_); !status.ok())
		return status;

	if (monitor_)
		monitor_->start();
	flash_->use(settings_.current()->flash);

	settingsTimer_.start(kSettingsPoll);
	state_ = State::Running;
	lossReported_ = false;
	return {};
}

void CaptureSession::suspend()
{
	if (state_ != State::Running && state_ != State::Draining)
		return;

	state_ = State::Waiting;
	settingsTimer_.stop();
	if (monitor_)
		monitor_->stop();

	nextSequence_ = pipeline_.flow()->nextSequence();
	const std::vector<Request *> unfinished = pipeline_.flow()->stop();
	waiting_.insert(waiting_.begin(), unfinished.begin(), unfinished.end());
}

void CaptureSession::interrupt()
{
	suspend();
	timer_.start(0ms);
}

void CaptureSession::timeout()
{
	if (state_ == State::Ended) {
		endIgnored.emit();
		return;
	}

	suspend();

	const SignalMonitor::State signal = monitor_ ? monitor_->compare() : SignalMonitor::State::Same;
	if (signal == SignalMonitor::State::Lost && !std::exchange(lossReported_, true))
		LOG(Padwalk, Warning) << "The stream waits: " << monitor_->describe();

	if (signal == SignalMonitor::State::Lost || signal == SignalMonitor::State::Settling) {
		timer_.start(kSignalPoll);
		return;
	}

	Status status = monitor_ ? followSignal(signal) : Status();
	if (status.ok())
		status = startFlow(ControlList(controls::controls));

	/* Copying takes more memory, and is not worth the stream. */
	if (!status.ok() && pipeline_.setCopying(false))
		status = startFlow(ControlList(controls::controls));

	if (status.ok())
		dispatch();
	else if (monitor_ && monitor_->compare() != signal)
		timer_.start(kSignalPoll);
	else
		end(status.error());
}

void CaptureSession::end(const Error &reason)
{
	LOG(Padwalk, Error) << "The stream has ended: " << reason.message;

	suspend();
	state_ = State::Ended;
	flash_->use(FlashUse::Off);
	timer_.start(kGrace);
	cancelRequests();
}

void CaptureSession::cancelRequests()
{
	while (!waiting_.empty()) {
		Request *request = waiting_.front();
		waiting_.pop_front();
		pipe_->cancelRequest(request);
	}
}

} /* namespace libcamera::padwalk */
