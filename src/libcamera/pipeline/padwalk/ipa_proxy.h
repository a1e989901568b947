/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the IPA module, into this process or into one of its own
 */

#pragma once

#include <functional>
#include <memory>
#include <sys/types.h>
#include <thread>

#include <libcamera/base/unique_fd.h>

#include "libcamera/internal/ipa_proxy.h"

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

/*
 * Runs the module in a thread or a process. It is for libcamera's createIPA(), which isolates a module by its
 * signature. What else it passes to a proxy depends on its version, and before 0.6 there was one class.
 */
class IPAProxyPadwalk : public IPAProxy
{
public:
	template<bool Isolate>
	class Kind;
	/* The names are libcamera's. */
	using Threaded = Kind<false>;
	using Isolated = Kind<true>;

	template<typename... Context>
	IPAProxyPadwalk(IPAModule *library, bool isolate, const Context &...context)
		: IPAProxy(library, context...), library_(*library), isolated_(isolate)
	{
		valid_ = true;
	}
	~IPAProxyPadwalk() override { end(); }

	static const char *name() { return "padwalk"; }

	bool isIsolated() const { return isolated_; }

	/* Starts a new instance of the module in place of the last. Returns the socket for an IpaChannel. */
	Result<UniqueFD> launch();
	void end();

private:
	Status startThread(UniqueFD socket);
	Status startProcess(const UniqueFD &socket);

	IPAModule &library_;
	const bool isolated_;

	pid_t process_ = 0;
	std::thread thread_;
	UniqueFD threadSocket_;
};

/* The same, with the way of running the module fixed by its type. */
template<bool Isolate>
class IPAProxyPadwalk::Kind : public IPAProxyPadwalk
{
public:
	template<typename Context>
	Kind(IPAModule *library, const Context &context) : IPAProxyPadwalk(library, Isolate, context)
	{
	}
};

/* Returns null if there is no module that works. */
using IpaLoader = std::function<std::unique_ptr<IPAProxyPadwalk>()>;

} /* namespace libcamera::padwalk */
