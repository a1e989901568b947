/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Notices when a video source changes or loses its signal
 */

#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include <libcamera/base/event_notifier.h>
#include <libcamera/base/signal.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/kernel/video_signal.h"

namespace libcamera::padwalk {

/*
 * Notices when a video source changes or loses its signal. V4L2_EVENT_SOURCE_CHANGE is only a hint.
 * This compares the signal with the one that was configured.
 */
class SignalMonitor
{
public:
	enum class State {
		Same,
		/* A decoder sends frames even so, and is therefore never in this state. */
		Lost,
		/* It is another one, or was just now. */
		Settling,
		/* It has been the same other one in two comparisons. */
		Changed,
	};

	/* The source must be configured. Null if it has no signal to ask about. */
	static Result<std::unique_ptr<SignalMonitor>> create(Handles &handles, const Capabilities &capabilities);

	/* Before STREAMON, and after STREAMOFF. */
	void start();
	void stop();
	/* For a stream whose frames have stopped coming. */
	void checkAfterSilence();

	/* These are for a stopped stream, as some decoders cannot be asked otherwise. */
	State compare();
	/* What the last comparison found. */
	std::string describe() const;
	/* Sets the source to its present signal, as the formats of a video node follow only that setting. */
	void adopt() { query(SignalAction::Adopt); }
	/* The signal of the last comparison has been configured. */
	void accept() { configured_ = latest_; }

	/* The stream must stop, and the signal be compared. */
	Signal<> interrupted;

private:
	using Clock = std::chrono::steady_clock;

	SignalMonitor(std::unique_ptr<DeviceFile> file, SourceKind kind, std::string name);

	std::optional<VideoSignal> query(SignalAction action = SignalAction::Query);
	void eventAvailable();

	/* A file of its own, as events belong to the file that subscribed. */
	std::unique_ptr<DeviceFile> file_;
	/* Null if the driver sends no events. */
	std::unique_ptr<EventNotifier> notifier_;
	SourceKind kind_;
	const std::string name_;

	VideoSignal configured_;
	VideoSignal latest_;

	Clock::time_point started_;
	/* An event has come during this stream, and the signal was the same. */
	bool hinted_ = false;
	/* The streams in a row that an event has interrupted just after they started. */
	unsigned int earlyEvents_ = 0;
};

} /* namespace libcamera::padwalk */
