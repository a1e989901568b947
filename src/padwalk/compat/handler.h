/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Calls of a pipeline handler that differ between versions of libcamera
 */

#pragma once

#include <memory>

#include "libcamera/internal/ipa_manager.h"
#include "libcamera/internal/media_device.h"
#include "libcamera/internal/pipeline_handler.h"
#include "libcamera/internal/request.h"

namespace libcamera::padwalk::compat {

/* Private to the request since 0.7. */
template<typename R>
ControlList &metadata(R *request)
{
	if constexpr (requires { request->_d()->metadata(); })
		return request->_d()->metadata();
	else
		return request->metadata();
}

/* A member of the handler since 0.7.1. */
template<typename Proxy, typename Handler, typename Manager = IPAManager>
std::unique_ptr<Proxy> createIPA(Handler *handler, uint32_t version)
{
	if constexpr (requires { handler->template createIPA<Proxy>(version, version); })
		return handler->template createIPA<Proxy>(version, version);
	else
		return Manager::template createIPA<Proxy>(handler, version, version);
}

/* The argument of PipelineHandler::hotplugMediaDevice(), which was once a plain pointer. */
struct MediaArgument {
	operator MediaDevice *() const { return media.get(); }
	operator std::shared_ptr<MediaDevice>() const { return media; }

	std::shared_ptr<MediaDevice> media;
};

} /* namespace libcamera::padwalk::compat */
