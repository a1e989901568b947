/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the processors when a stream first needs one
 */

#include "processor_module.h"

#include <dlfcn.h>
#include <errno.h>

#include <libcamera/base/utils.h>

#include "padwalk/processor/factory.h"

namespace libcamera::padwalk {

namespace {

using FactoryFunction = decltype(&padwalkCreateProcessor);

Result<FactoryFunction> loadFactory()
{
#ifdef PADWALK_BUILT_IN
	return &padwalkCreateProcessor;
#else
	Dl_info self;
	if (!dladdr(reinterpret_cast<void *>(&loadFactory), &self))
		return failure(-ENOENT, "the handler cannot find its own file");

	/* It is never closed, as processors may outlast any camera. */
	const std::string path = utils::dirname(self.dli_fname) + "/libpadwalk-processors.so";
	void *module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
	void *factory = module ? dlsym(module, "padwalkCreateProcessor") : nullptr;
	if (!factory)
		return failure(-ENOENT, dlerror());
	return reinterpret_cast<FactoryFunction>(factory);
#endif
}

} /* namespace */

Result<std::unique_ptr<Processor>> createProcessor(const ProcessorInfo &info)
{
	const Result<FactoryFunction> factory = loadFactory();
	if (!factory)
		return factory.error();

	std::unique_ptr<Processor> processor((*factory)(info.name, kProcessorVersion));
	if (!processor)
		return failure(-ENOEXEC, "padwalk has been upgraded since this program started; restart it");
	return processor;
}

} /* namespace libcamera::padwalk */
