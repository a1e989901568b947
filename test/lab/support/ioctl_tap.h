/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Counts the ioctls of this process on media devices, and makes one fail
 */

#pragma once

#include <atomic>

namespace libcamera::padwalk::lab {

struct IoctlTap {
	std::atomic<unsigned int> count = 0;
	/* The call that brings the count to this fails with the errno value. */
	std::atomic<unsigned int> failAt = 0;
	std::atomic<int> error = 0;
	std::atomic<unsigned long> failedRequest = 0;
};

IoctlTap &ioctlTap();

} /* namespace libcamera::padwalk::lab */
