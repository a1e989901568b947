/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Asynchronous calls to the IPA module, in another thread or process
 */

#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <memory>

#include <libcamera/base/event_notifier.h>
#include <libcamera/base/signal.h>
#include <libcamera/base/unique_fd.h>

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

class IpaMessage;

/* Both ends take a SOCK_SEQPACKET socket. Answers calls until the other end closes. */
void serveIpa(IPAPadwalkInterface &module, const UniqueFD &socket);

/*
 * The handler's end. Each call of IPAPadwalkInterface returns at once, and its
 * answer comes through the event loop, in the order of the calls.
 */
class IpaChannel
{
public:
	template<typename Answer>
	using Reply = std::function<void(const Answer &)>;

	explicit IpaChannel(UniqueFD socket);

	void configure(const std::string &tuningFile, const SensorDescription &sensor, const IpaView &view,
		       Reply<Result<IpaTuning>> reply);
	void resume(FrameNumber frame, const IpaState &state, const ControlList &controls, Reply<IpaExposure> reply);
	void queueRequest(FrameNumber frame, const ControlList &controls, Reply<IpaExposure> reply);
	void computeParams(FrameNumber frame, const SensorFrame &sensor, const ControlList &controls,
			   Reply<IpaColours> reply);
	void processStats(FrameNumber frame, const SensorFrame &sensor, const IspStatistics &statistics,
			  Reply<IpaExposure> reply);

	/* Takes answers without running the event loop. False unless all have come in time. */
	bool wait(std::chrono::milliseconds patience);

	/* No answer will come any more. Never emitted from within a call, and the slot must not destroy the channel. */
	Signal<const Error &> broken;

private:
	using Handler = std::function<Status(IpaMessage &answer)>;

	template<typename Answer, typename... Arguments>
	void call(Reply<Answer> reply, const Arguments &...arguments);
	void send(const IpaMessage &message, Handler handler);
	void receive();

	UniqueFD socket_;
	EventNotifier notifier_;
	std::deque<Handler> handlers_;
	bool broken_ = false;
};

} /* namespace libcamera::padwalk */
