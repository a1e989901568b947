/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps the IPA module running, and notices when it lags
 */

#include "ipa_supervisor.h"

#include <algorithm>
#include <errno.h>
#include <utility>

#include "padwalk/base/log.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* For a process to start and read its tuning file. */
constexpr auto kStartingTime = 20s;
/* The frames that can wait for an answer without any being lost, and the time where no frames come. */
constexpr unsigned int kFramesOfPatience = 2;
constexpr auto kPatience = 1s;
/* A module that ends at once must not take all the processor's time. */
constexpr auto kRestartInterval = 1s;

} /* namespace */

IpaSupervisor::IpaSupervisor(std::unique_ptr<IPAProxyPadwalk> proxy, const SensorDescription &sensor,
			     const IpaView &view)
	: proxy_(std::move(proxy)), sensor_(sensor), view_(view)
{
	patience_.timeout.connect(this, &IpaSupervisor::timedOut);
	restart_.timeout.connect(this, &IpaSupervisor::restart);
}

Status IpaSupervisor::launch()
{
	channel_.reset();
	Result<UniqueFD> socket = proxy_->launch();
	if (!socket)
		return socket.error();

	channel_ = std::make_unique<IpaChannel>(std::move(*socket));
	return {};
}

Result<IpaTuning> IpaSupervisor::configure(const std::string &tuningFile)
{
	if (const Status status = launch(); !status.ok())
		return status.error();

	Result<IpaTuning> tuning = failure(-ETIMEDOUT, "the IPA module does not start");
	channel_->configure(tuningFile, sensor_, view_, [&](const Result<IpaTuning> &answer) { tuning = answer; });
	if (!channel_->wait(kStartingTime) || !tuning) {
		channel_.reset();
		return tuning;
	}

	channel_->broken.connect(this, &IpaSupervisor::broken);
	tuningFile_ = tuningFile;
	state_ = State::Ready;
	return tuning;
}

bool IpaSupervisor::wait(std::chrono::milliseconds patience)
{
	if (isReady() && !channel_->wait(patience) && isReady())
		state_ = State::Late;
	return isReady();
}

/* A thread of our own cannot be stopped alone, so waiting for it loses nothing for long. */
void IpaSupervisor::frameCaptured(utils::time_point time)
{
	for (Call &call : calls_)
		call.framesSince += time > call.sent;

	if (isReady() && proxy_->isIsolated() && !calls_.empty() && calls_.front().framesSince >= kFramesOfPatience)
		state_ = State::Late;
}

template<typename Answer>
IpaChannel::Reply<Answer> IpaSupervisor::track(Call call, IpaChannel::Reply<Answer> reply)
{
	calls_.push_back(std::move(call));
	if (calls_.size() == 1)
		patience_.start(kPatience);

	return [this, reply = std::move(reply)](const Answer &answer) {
		if constexpr (std::is_same_v<Answer, IpaExposure>)
			lastState_ = answer.state;

		answered();
		reply(answer);
	};
}

bool IpaSupervisor::queueRequest(FrameNumber frame, const ControlList &controls, IpaChannel::Reply<IpaExposure> reply)
{
	lastQueuedFor_ = frame;
	overwrite(kept_.exposure, controls);
	if (!isReady())
		return false;

	Call call;
	std::swap(call.controls.exposure, kept_.exposure);
	channel_->queueRequest(frame, call.controls.exposure, track(call, std::move(reply)));
	return true;
}

bool IpaSupervisor::computeParams(FrameNumber frame, const SensorFrame &sensor, const ControlList &controls,
				  IpaChannel::Reply<IpaColours> reply)
{
	overwrite(kept_.colour, controls);
	if (!isReady())
		return false;

	Call call;
	std::swap(call.controls.colour, kept_.colour);
	channel_->computeParams(frame, sensor, call.controls.colour, track(call, std::move(reply)));
	return true;
}

/* A module that is always a little late must still see some frames. */
bool IpaSupervisor::processStats(FrameNumber frame, const SensorFrame &sensor, const IspStatistics &statistics,
				 IpaChannel::Reply<IpaExposure> reply)
{
	if (state_ == State::Away || (state_ == State::Late && std::ranges::any_of(calls_, &Call::hasStatistics)))
		return false;

	channel_->processStats(frame, sensor, statistics, track({ .hasStatistics = true }, std::move(reply)));
	return true;
}

void IpaSupervisor::answered()
{
	/* A trigger acts once. The gains are in the state, as automatic ones may have replaced them since. */
	overwrite(taken_.exposure, calls_.front().controls.exposure, &controls::AfTrigger);
	overwrite(taken_.colour, calls_.front().controls.colour, &controls::ColourGains);
	calls_.pop_front();

	if (!calls_.empty()) {
		patience_.start(kPatience);
		return;
	}

	patience_.stop();
	if (std::exchange(state_, State::Ready) == State::Ready)
		return;

	if (std::exchange(complained_, false))
		LOG(Padwalk, Info) << sensor_.model << ": the IPA module answers again";
	queueRequest(lastQueuedFor_, {}, [this](const IpaExposure &exposure) { caughtUp.emit(exposure); });
}

void IpaSupervisor::timedOut()
{
	if (!std::exchange(complained_, true))
		LOG(Padwalk, Error) << sensor_.model
				    << ": the IPA module does not answer; exposure and colours stay as they are";

	if (isReady()) {
		state_ = State::Late;
		lost.emit();
	}
}

void IpaSupervisor::broken(const Error &error)
{
	if (!std::exchange(complained_, true))
		LOG(Padwalk, Error) << sensor_.model << ": " << error.message << "; starting it again";

	/* The controls of the calls that got no answer are kept too, under the later ones. */
	for (auto call = calls_.rbegin(); call != calls_.rend(); ++call) {
		overwrite(call->controls.exposure, kept_.exposure);
		overwrite(call->controls.colour, kept_.colour);
		kept_ = call->controls;
	}
	calls_.clear();
	patience_.stop();

	state_ = State::Away;
	restart_.start(std::max(utils::clock::now(), lastRestart_ + kRestartInterval));
	lost.emit();
}

void IpaSupervisor::restart()
{
	lastRestart_ = utils::clock::now();
	if (const Status status = launch(); !status.ok()) {
		broken(status.error());
		return;
	}

	ControlList colour = taken_.colour;
	overwrite(colour, kept_.colour);
	kept_.colour = std::move(colour);

	channel_->broken.connect(this, &IpaSupervisor::broken);
	channel_->configure(tuningFile_, sensor_, view_, [this](const Result<IpaTuning> &tuning) {
		if (tuning) {
			channel_->resume(lastQueuedFor_, lastState_, taken_.exposure,
					 track<IpaExposure>({}, [](const IpaExposure &) {}));
			return;
		}

		LOG(Padwalk, Warning) << sensor_.model << ": " << tuning.error().message << "; the defaults apply";
		tuningFile_.clear();
		broken(tuning.error());
	});
}

} /* namespace libcamera::padwalk */
