/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Calls to an IPA module in another process
 */

#pragma once

#include <chrono>

#include <libcamera/base/unique_fd.h>

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

/* Both ends take a SOCK_SEQPACKET socket. Answers calls until the other end closes. */
void serveIpa(IPAPadwalkInterface &module, const UniqueFD &socket);

/*
 * Waits without running the event loop, as libcamera's pipe would, so nothing
 * happens in the handler during a call. After one that timed out, the others
 * fail at once until the late answer has come.
 */
class IpaClient : public IPAPadwalkInterface
{
public:
	/* configure() gets ten times the \a patience, as it waits for the process to start. */
	IpaClient(UniqueFD socket, std::chrono::milliseconds patience);

	Result<IpaTuning> configure(const std::string &tuningFile, const SensorDescription &sensor,
				    const IpaView &view) override;
	Result<IpaExposure> queueRequest(const ControlList &controls) override;
	Result<IpaColours> prepare(const SensorFrame &frame, const ControlList &controls) override;
	Result<IpaExposure> process(const SensorFrame &frame, const IspStatistics &statistics) override;

private:
	template<typename Answer, typename... Arguments>
	Result<Answer> call(std::chrono::milliseconds patience, const Arguments &...arguments);

	UniqueFD socket_;
	std::chrono::milliseconds patience_;
	bool answerDue_ = false;
};

} /* namespace libcamera::padwalk */
