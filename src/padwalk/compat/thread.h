/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Calls of libcamera's Thread that differ between its versions
 */

#pragma once

#include <libcamera/base/message.h>
#include <libcamera/base/thread.h>

namespace libcamera::padwalk::compat {

/* Makes the calls that are queued for \a receiver. An older libcamera makes those of the whole thread. */
template<typename Receiver>
void dispatchInvocations(Receiver *receiver)
{
	if constexpr (requires { Thread::current()->dispatchMessages(Message::Type::InvokeMessage, receiver); })
		Thread::current()->dispatchMessages(Message::Type::InvokeMessage, receiver);
	else
		Thread::current()->dispatchMessages(Message::Type::InvokeMessage);
}

} /* namespace libcamera::padwalk::compat */
