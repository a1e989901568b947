/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps a client's requests going while the hardware is set up anew
 */

#pragma once

#include <deque>

#include <libcamera/base/signal.h>

#include "padwalk/compat/timer.h"

#include "duration_limits.h"
#include "flash.h"
#include "request_flow.h"
#include "settings_watcher.h"
#include "signal_monitor.h"

namespace libcamera::padwalk {

/*
 * Keeps a client's requests going while the hardware is set up anew. It lasts from one configure() to
 * the next. A rate that needs another mode, a signal that goes or changes, or a newly saved mirror
 * stops the hardware; the requests wait meanwhile.
 */
class CaptureSession
{
public:
	/* What the camera does for the session. Each set-up replaces the flow, and fills the same buffers. */
	class Pipeline
	{
	public:
		virtual ~Pipeline() = default;

		/* Null after a set-up has failed. */
		virtual RequestFlow *flow() = 0;
		/* The highest rate of each mode that is faster than the configured one, in ascending order. */
		virtual const std::vector<double> &fasterRates() const = 0;
		/* Sets up the mode for one of those rates, or else the configured one. */
		virtual Status switchMode(std::optional<double> rate) = 0;
		/* Explores the source again, and sets up what it gives now. */
		virtual Status followSignal() = 0;
		/* Whether the next set-up is to copy the frames of a hardware stream. False if that changes nothing. */
		virtual bool setCopying(bool copying) = 0;
		/* The next set-up is to crop on the sensor if it can. A null \a view stands for all of it. */
		virtual void narrowTo(const Rectangle &view) = 0;
		/* Whether the sensor sends that much. */
		virtual bool shows(const Rectangle &view) const = 0;
		/* Whether those, or the saved settings, now ask for another set-up. */
		virtual bool isOutdated() = 0;
	};

	/* The \a monitor may be null. */
	CaptureSession(PipelineHandler *pipe, Pipeline &pipeline, SettingsWatcher &settings,
		       std::unique_ptr<SignalMonitor> monitor, std::unique_ptr<Flash> flash);

	Status start(const ControlList *controls);
	/* Completes every request. */
	void stop();
	/* Stops without completing any request. */
	void abandon();
	Status queue(Request *request);

	bool isStreaming() const { return state_ != State::Stopped && state_ != State::Ended; }
	/* Whether the camera's formats have to be explored again. */
	bool hasNewSignal() { return monitor_ && monitor_->compare() != SignalMonitor::State::Same; }

	/* The stream has ended some seconds ago, and the client has not stopped the camera. */
	Signal<> endIgnored;

private:
	enum class State {
		Stopped,
		Running,
		/* The queued requests complete, and the next one needs a restart. */
		Draining,
		/* The hardware is stopped. */
		Waiting,
		Ended,
	};

	void dispatch();
	void remember(const ControlList &controls);
	ControlList takeSavedControls();
	void followSettings();
	std::optional<double> modeFor(const DurationLimits &limits) const;
	bool needsRestartFor(const ControlList &controls) const;
	Status followSignal(SignalMonitor::State signal);
	Status switchMode(std::optional<double> mode);
	Status startFlow(ControlList controls);
	void connectFlow();
	void suspend();
	void interrupt();
	void timeout();
	void end(const Error &reason);
	void cancelRequests();

	PipelineHandler *pipe_;
	Pipeline &pipeline_;
	SettingsWatcher &settings_;
	std::unique_ptr<SignalMonitor> monitor_;
	std::unique_ptr<Flash> flash_;

	State state_ = State::Stopped;
	std::deque<Request *> waiting_;
	/* A flow must not be replaced from within one of its own signals. */
	compat::Timer timer_;

	/* All that the client has set, as a new set-up has to get it again. */
	ControlList controls_;
	/* Those whose controls the flow has got. */
	std::shared_ptr<const CameraSettings> followed_;
	compat::Timer settingsTimer_;
	bool flowIsNew_ = false;
	/* Of the configured mode, in microseconds. */
	double usualShortest_;
	/* The argument of the last switchMode(). */
	std::optional<double> mode_;
	/* The longest duration that the hardware was last started for, if the client gave one. */
	std::optional<int64_t> startedFor_;
	uint32_t nextSequence_ = 0;
	bool lossReported_ = false;
	bool triedCopying_ = false;
};

} /* namespace libcamera::padwalk */
