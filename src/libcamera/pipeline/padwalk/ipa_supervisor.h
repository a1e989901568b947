/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps the IPA module running, and notices when it lags
 */

#pragma once

#include <deque>
#include <memory>

#include <libcamera/base/utils.h>

#include "padwalk/compat/timer.h"
#include "padwalk/ipa/channel.h"

#include "control_router.h"
#include "ipa_proxy.h"

namespace libcamera::padwalk {

/*
 * Starts the IPA module, and starts it again from its last state if it ends. While
 * it is late or away, controls are kept for it, and nobody should wait for it.
 */
class IpaSupervisor
{
public:
	/* The \a sensor must outlive it. */
	IpaSupervisor(std::unique_ptr<IPAProxyPadwalk> proxy, const SensorDescription &sensor, const IpaView &view);

	/* Waits for the module, and may be called again after an error. */
	Result<IpaTuning> configure(const std::string &tuningFile);

	bool isReady() const { return state_ == State::Ready; }
	/* Takes the answers that are due. False, and no longer ready, unless they come in time. */
	bool wait(std::chrono::milliseconds patience);
	/* For each frame that the sensor has sent, by its time. It emits nothing, but may leave the module late. */
	void frameCaptured(utils::time_point time);

	/* These are IpaChannel's. Each is false if the call cannot be made, and then gets no reply. */
	bool queueRequest(FrameNumber frame, const ControlList &controls, IpaChannel::Reply<IpaExposure> reply);
	bool computeParams(FrameNumber frame, const SensorFrame &sensor, const ControlList &controls,
			   IpaChannel::Reply<IpaColours> reply);
	bool processStats(FrameNumber frame, const SensorFrame &sensor, const IspStatistics &statistics,
			  IpaChannel::Reply<IpaExposure> reply);

	/* The module is no longer ready. */
	Signal<> lost;
	/* Its answer to the controls that were kept for it. */
	Signal<const IpaExposure &> caughtUp;

private:
	enum class State {
		Ready,
		Late,
		Away,
	};

	struct Controls {
		ControlList exposure{ controls::controls };
		ControlList colour{ controls::controls };
	};

	struct Call {
		Controls controls;
		bool hasStatistics = false;
		utils::time_point sent = utils::clock::now();
		unsigned int framesSince = 0;
	};

	Status launch();
	template<typename Answer>
	IpaChannel::Reply<Answer> track(Call call, IpaChannel::Reply<Answer> reply);
	void answered();
	void timedOut();
	void broken(const Error &error);
	void restart();

	std::unique_ptr<IPAProxyPadwalk> proxy_;
	std::unique_ptr<IpaChannel> channel_;
	const SensorDescription &sensor_;
	const IpaView view_;
	std::string tuningFile_;

	State state_ = State::Away;
	std::deque<Call> calls_;
	compat::Timer patience_;
	bool complained_ = false;

	/* What a new instance is told: the controls that the module has taken, and where those have led. */
	Controls taken_;
	IpaState lastState_;
	Controls kept_;
	FrameNumber lastQueuedFor_ = 0;

	compat::Timer restart_;
	utils::time_point lastRestart_;
};

} /* namespace libcamera::padwalk */
