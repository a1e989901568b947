/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Calls to an IPA module in another process
 */

#include "padwalk/ipa/channel.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

#include "padwalk/ipa/message.h"

namespace libcamera::padwalk {

namespace {

using namespace std::chrono_literals;

enum class IpaCall : uint32_t {
	Configure,
	QueueRequest,
	Prepare,
	Process,
};

constexpr size_t kLongestMessage = 32768;

Status sendMessage(const UniqueFD &socket, const IpaMessage &message)
{
	/* One message at most is under way, so there is always room. */
	const ssize_t sent =
		send(socket.get(), message.bytes.data(), message.bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
	return fromErrno(sent < 0 ? -errno : 0, "cannot reach the process of the IPA module");
}

Result<IpaMessage> receiveMessage(const UniqueFD &socket, std::chrono::milliseconds patience)
{
	using Clock = std::chrono::steady_clock;

	const Clock::time_point deadline = Clock::now() + patience;
	pollfd event = { socket.get(), POLLIN, 0 };

	for (auto left = patience; poll(&event, 1, static_cast<int>(left.count())) <= 0;) {
		left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
		if (left <= 0ms)
			return failure(-ETIMEDOUT, "the IPA module does not answer");
	}

	IpaMessage message;
	message.bytes.resize(kLongestMessage);

	const ssize_t length = recv(socket.get(), message.bytes.data(), message.bytes.size(), MSG_DONTWAIT);
	if (length <= 0)
		return failure(-EPIPE, "the process of the IPA module has ended");

	message.bytes.resize(length);
	return message;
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
	case IpaCall::QueueRequest:
		return answerWith(module, &IPAPadwalkInterface::queueRequest, call);
	case IpaCall::Prepare:
		return answerWith(module, &IPAPadwalkInterface::prepare, call);
	case IpaCall::Process:
		return answerWith(module, &IPAPadwalkInterface::process, call);
	default:
		return answerWith(module, &IPAPadwalkInterface::configure, call);
	}
}

} /* namespace */

void serveIpa(IPAPadwalkInterface &module, const UniqueFD &socket)
{
	while (true) {
		Result<IpaMessage> call = receiveMessage(socket, 24h);
		if (call ? !sendMessage(socket, answerCall(module, *call)).ok() : call.code() != -ETIMEDOUT)
			return;
	}
}

IpaClient::IpaClient(UniqueFD socket, std::chrono::milliseconds patience)
	: socket_(std::move(socket)), patience_(patience)
{
}

template<typename Answer, typename... Arguments>
Result<Answer> IpaClient::call(std::chrono::milliseconds patience, const Arguments &...arguments)
{
	if (answerDue_) {
		if (const Result<IpaMessage> late = receiveMessage(socket_, 0ms); !late)
			return late.error();
		answerDue_ = false;
	}

	IpaMessage message;
	message.write(arguments...);
	if (Status status = sendMessage(socket_, message); !status.ok())
		return status.error();

	Result<IpaMessage> reply = receiveMessage(socket_, patience);
	answerDue_ = !reply;
	if (!reply)
		return reply.error();

	Error error;
	Answer answer;
	if (reply->read(error) && error.code < 0)
		return error;
	if (!reply->read(answer))
		return failure(-EBADMSG, "the IPA module gave a malformed answer");

	return answer;
}

Result<IpaTuning> IpaClient::configure(const std::string &tuningFile, const SensorDescription &sensor,
				       const IpaView &view)
{
	return call<IpaTuning>(10 * patience_, IpaCall::Configure, tuningFile, sensor, view);
}

Result<IpaExposure> IpaClient::queueRequest(const ControlList &controls)
{
	return call<IpaExposure>(patience_, IpaCall::QueueRequest, controls);
}

Result<IpaColours> IpaClient::prepare(const SensorFrame &frame, const ControlList &controls)
{
	return call<IpaColours>(patience_, IpaCall::Prepare, frame, controls);
}

Result<IpaExposure> IpaClient::process(const SensorFrame &frame, const IspStatistics &statistics)
{
	return call<IpaExposure>(patience_, IpaCall::Process, frame, statistics);
}

} /* namespace libcamera::padwalk */
