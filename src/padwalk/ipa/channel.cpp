/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Asynchronous calls to the IPA module, in another thread or process
 */

#include "padwalk/ipa/channel.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

#include "padwalk/ipa/message.h"

namespace libcamera::padwalk {

namespace {

enum class IpaCall : uint32_t {
	Configure,
	Resume,
	QueueRequest,
	ComputeParams,
	ProcessStats,
};

constexpr size_t kLongestMessage = 32768;

/* A few messages at most are under way, so there is always room. */
bool sendMessage(const UniqueFD &socket, const IpaMessage &message)
{
	return send(socket.get(), message.bytes.data(), message.bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

/* Fails with -EAGAIN if there is none yet. */
Result<IpaMessage> receiveMessage(const UniqueFD &socket, int flags)
{
	std::array<uint8_t, kLongestMessage> bytes;
	const ssize_t length = recv(socket.get(), bytes.data(), bytes.size(), flags);
	if (length < 0 && (errno == EAGAIN || errno == EINTR))
		return Error{ -EAGAIN };
	if (length <= 0)
		return failure(-EPIPE, "the IPA module has ended");

	IpaMessage message;
	message.bytes.assign(bytes.begin(), bytes.begin() + length);
	return message;
}

template<typename Answer>
Result<Answer> readAnswer(IpaMessage &message)
{
	Error error;
	Answer answer;
	if (message.read(error) && error.code < 0)
		return error;
	if (!message.read(answer))
		return failure(-EBADMSG, "the IPA module gave a malformed answer");
	return answer;
}

template<typename Answer, typename... Arguments>
IpaMessage answerWith(IPAPadwalkInterface &module, Result<Answer> (IPAPadwalkInterface::*method)(const Arguments &...),
		      IpaMessage &call)
{
	const auto invoke = [&](Arguments... arguments) -> Result<Answer> {
		if (!call.read(arguments...))
			return failure(-EBADMSG, "the IPA module got a malformed call");
		return (module.*method)(arguments...);
	};

	const Result<Answer> result = invoke(Arguments()...);
	IpaMessage answer;

	answer.write(result.error());
	if (result)
		answer.write(*result);
	return answer;
}

IpaMessage answerCall(IPAPadwalkInterface &module, IpaMessage &call)
{
	IpaCall kind = {};
	call.read(kind);

	switch (kind) {
	case IpaCall::Resume:
		return answerWith(module, &IPAPadwalkInterface::resume, call);
	case IpaCall::QueueRequest:
		return answerWith(module, &IPAPadwalkInterface::queueRequest, call);
	case IpaCall::ComputeParams:
		return answerWith(module, &IPAPadwalkInterface::computeParams, call);
	case IpaCall::ProcessStats:
		return answerWith(module, &IPAPadwalkInterface::processStats, call);
	default:
		return answerWith(module, &IPAPadwalkInterface::configure, call);
	}
}

} /* namespace */

void serveIpa(IPAPadwalkInterface &module, const UniqueFD &socket)
{
	while (true) {
		Result<IpaMessage> call = receiveMessage(socket, 0);
		if (call ? !sendMessage(socket, answerCall(module, *call)) : call.code() != -EAGAIN)
			return;
	}
}

IpaChannel::IpaChannel(UniqueFD socket) : socket_(std::move(socket)), notifier_(socket_.get(), EventNotifier::Read)
{
	notifier_.activated.connect(this, &IpaChannel::receive);
}

void IpaChannel::send(const IpaMessage &message, Handler handler)
{
	handlers_.push_back(std::move(handler));

	/* The failure then arrives as the end of the answers. */
	if (!sendMessage(socket_, message))
		shutdown(socket_.get(), SHUT_RDWR);
}

template<typename Answer, typename... Arguments>
void IpaChannel::call(Reply<Answer> reply, const Arguments &...arguments)
{
	IpaMessage message;
	message.write(arguments...);
	send(message, [reply = std::move(reply)](IpaMessage &bytes) -> Status {
		const Result<Answer> answer = readAnswer<Answer>(bytes);
		if (answer)
			reply(*answer);
		return answer.error();
	});
}

void IpaChannel::configure(const std::string &tuningFile, const SensorDescription &sensor, const IpaView &view,
			   Reply<Result<IpaTuning>> reply)
{
	IpaMessage message;
	message.write(IpaCall::Configure, tuningFile, sensor, view);
	send(message, [reply = std::move(reply)](IpaMessage &bytes) {
		reply(readAnswer<IpaTuning>(bytes));
		return Status();
	});
}

void IpaChannel::resume(FrameNumber frame, const IpaState &state, const ControlList &controls, Reply<IpaExposure> reply)
{
	call(std::move(reply), IpaCall::Resume, frame, state, controls);
}

void IpaChannel::queueRequest(FrameNumber frame, const ControlList &controls, Reply<IpaExposure> reply)
{
	call(std::move(reply), IpaCall::QueueRequest, frame, controls);
}

void IpaChannel::computeParams(FrameNumber frame, const SensorFrame &sensor, const ControlList &controls,
			       Reply<IpaColours> reply)
{
	call(std::move(reply), IpaCall::ComputeParams, frame, sensor, controls);
}

void IpaChannel::processStats(FrameNumber frame, const SensorFrame &sensor, const IspStatistics &statistics,
			      Reply<IpaExposure> reply)
{
	call(std::move(reply), IpaCall::ProcessStats, frame, sensor, statistics);
}

bool IpaChannel::wait(std::chrono::milliseconds patience)
{
	using Clock = std::chrono::steady_clock;
	const Clock::time_point deadline = Clock::now() + patience;

	while (!broken_ && !handlers_.empty()) {
		const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
		pollfd event = { socket_.get(), POLLIN, 0 };
		if (poll(&event, 1, static_cast<int>(std::max<int64_t>(left.count(), 0))) > 0)
			receive();
		else if (left.count() <= 0)
			return false;
	}
	return !broken_;
}

void IpaChannel::receive()
{
	Result<IpaMessage> answer = receiveMessage(socket_, MSG_DONTWAIT);
	if (answer.code() == -EAGAIN)
		return;

	Status status = answer.error();
	if (answer && handlers_.empty()) {
		status = failure(-EBADMSG, "the IPA module gave an answer without a call");
	} else if (answer) {
		const Handler handler = std::move(handlers_.front());
		handlers_.pop_front();
		status = handler(*answer);
	}
	if (status.ok())
		return;

	broken_ = true;
	notifier_.setEnabled(false);
	broken.emit(status.error());
}

} /* namespace libcamera::padwalk */
