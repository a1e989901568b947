/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the IPA module, into this process or into one of its own
 */

#pragma once

#include <functional>
#include <memory>
#include <sys/types.h>

#include "libcamera/internal/ipa_proxy.h"

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

/*
 * For libcamera's createIPA(), which isolates a module by its signature. What else
 * it passes to a proxy depends on its version, and before 0.6 there was one class.
 */
class IPAProxyPadwalk : public IPAProxy
{
public:
	template<bool Isolate>
	class Kind;
	/* The names are libcamera's. The algorithms are quick, and run in the caller's thread. */
	using Threaded = Kind<false>;
	using Isolated = Kind<true>;

	template<typename... Context>
	IPAProxyPadwalk(IPAModule *library, bool isolate, const Context &...context) : IPAProxy(library, context...)
	{
		module_ = isolate ? startProcess(*library) : load(*library);
		valid_ = module_ != nullptr;
	}

	~IPAProxyPadwalk() override;

	static const char *name() { return "padwalk"; }
	IPAPadwalkInterface &module() { return *module_; }

private:
	static std::unique_ptr<IPAPadwalkInterface> load(IPAModule &library);
	std::unique_ptr<IPAPadwalkInterface> startProcess(const IPAModule &library);

	pid_t worker_ = 0;
	std::unique_ptr<IPAPadwalkInterface> module_;
};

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
