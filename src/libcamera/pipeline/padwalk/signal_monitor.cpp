/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Notices when a video source changes or loses its signal
 */

#include "signal_monitor.h"

#include <cmath>
#include <utility>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

/* Some decoders send the event whenever they start, as they lock to the signal anew. */
constexpr std::chrono::seconds kLockingTime{ 2 };
constexpr unsigned int kMostEarlyEvents = 2;

/* Receivers measure the frame rate, so it varies a little. */
bool sameSignal(const VideoSignal &a, const VideoSignal &b)
{
	const bool sameRate =
		!a.interval || !b.interval || std::abs(a.interval->rate() / b.interval->rate() - 1) < 0.01;
	return a.size == b.size && a.interlaced == b.interlaced && sameRate;
}

std::string nameOf(const VideoSignal &signal)
{
	return concat(signal.size, signal.interlaced ? "i" : "p",
		      signal.interval ? concat(std::lround(signal.interval->rate())) : "");
}

} /* namespace */

SignalMonitor::SignalMonitor(std::unique_ptr<DeviceFile> file, SourceKind kind, std::string name)
	: file_(std::move(file)), kind_(kind), name_(std::move(name))
{
}

Result<std::unique_ptr<SignalMonitor>> SignalMonitor::create(Handles &handles, const Capabilities &capabilities)
{
	if (capabilities.kind == SourceKind::Sensor)
		return std::unique_ptr<SignalMonitor>();

	const Entity &entity = handles.topology().entities[capabilities.controlEntity()];
	Result<std::unique_ptr<DeviceFile>> file = handles.kernel().open(entity.deviceNode);
	if (!file)
		return file.error();

	std::unique_ptr<SignalMonitor> monitor(new SignalMonitor(std::move(*file), capabilities.kind, entity.name));
	const std::optional<VideoSignal> signal = monitor->query();
	if (!signal)
		return std::unique_ptr<SignalMonitor>();

	monitor->configured_ = monitor->latest_ = *signal;

	if (subscribeToSourceChange(*monitor->file_)) {
		monitor->notifier_ = std::make_unique<EventNotifier>(monitor->file_->fd(), EventNotifier::Exception);
		monitor->notifier_->activated.connect(monitor.get(), &SignalMonitor::eventAvailable);
		monitor->stop();
	}

	return monitor;
}

/* A video node may stand for either kind of source, and shows which by its answer. */
std::optional<VideoSignal> SignalMonitor::query(SignalAction action)
{
	Result<VideoSignal> signal = Error{ -ENOTTY };
	if (kind_ != SourceKind::AnalogueVideo)
		signal = digitalSignal(*file_, name_, action);

	if (signal.code() == -ENOTTY) {
		kind_ = SourceKind::AnalogueVideo;
		signal = analogueSignal(*file_, name_, action);
	}

	return signal ? std::optional(*signal) : std::nullopt;
}

void SignalMonitor::start()
{
	started_ = Clock::now();
	hinted_ = false;

	if (notifier_)
		notifier_->setEnabled(true);
}

void SignalMonitor::stop()
{
	if (notifier_)
		notifier_->setEnabled(false);
}

SignalMonitor::State SignalMonitor::compare()
{
	/* What the events that wait have to tell is found out here. */
	if (const Result<bool> taken = notifier_ ? takeSourceChange(*file_, name_) : false; !taken) {
		LOG(Padwalk, Warning) << taken.error().message;
		stop();
	}

	const VideoSignal before = std::exchange(latest_, query().value_or(configured_));
	if (!latest_.problem.empty())
		return kind_ == SourceKind::AnalogueVideo ? State::Same : State::Lost;
	if (latest_.busy || sameSignal(latest_, configured_))
		return State::Same;

	return before.problem.empty() && sameSignal(latest_, before) ? State::Changed : State::Settling;
}

std::string SignalMonitor::describe() const
{
	if (!latest_.problem.empty())
		return latest_.problem;

	return concat("the signal at '", name_, "' has changed from ", nameOf(configured_), " to ", nameOf(latest_));
}

/* A receiver stops sending when its signal goes, even if that is back before anybody has looked. */
void SignalMonitor::checkAfterSilence()
{
	if (hinted_ || compare() != State::Same)
		interrupted.emit();
}

void SignalMonitor::eventAvailable()
{
	const State state = compare();
	hinted_ = true;

	if (state == State::Same && !latest_.busy)
		return;

	if (latest_.busy) {
		earlyEvents_ =
			Clock::now() - started_ < kLockingTime ? std::min(earlyEvents_, kMostEarlyEvents) + 1 : 0;
		if (earlyEvents_ > kMostEarlyEvents)
			return;
	}

	interrupted.emit();
}

} /* namespace libcamera::padwalk */
