/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Frames in uncached memory
 */

#include "padwalk/convert/cached_input.h"

#include <algorithm>
#include <chrono>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

using Clock = std::chrono::steady_clock;

/* It fits in any first-level cache. */
constexpr size_t kProbeSize = 4096;
constexpr unsigned int kProbeRounds = 8;
/* Uncached reads take tens of times as long. */
constexpr unsigned int kUncachedFactor = 5;

/* The best round counts, as the first fills the cache and any may be interrupted. */
Clock::duration timeToRead(const volatile uint8_t *memory)
{
	Clock::duration best = Clock::duration::max();
	for (unsigned int round = 0; round < kProbeRounds; round++) {
		const Clock::time_point start = Clock::now();
		for (size_t i = 0; i < kProbeSize; i += 4) [[maybe_unused]]
			const uint8_t byte = memory[i];
		best = std::min(best, Clock::now() - start);
	}
	return best;
}

/* No system call tells how a dma-buf is mapped. */
bool isUncached(const uint8_t *memory)
{
	const std::array<uint8_t, kProbeSize> ordinary = {};
	return timeToRead(memory) > kUncachedFactor * timeToRead(ordinary.data());
}

} /* namespace */

InputPlanes CachedInput::read(const InputPlanes &frame)
{
	if (!uncached_ && frame[0].size() >= kProbeSize) {
		uncached_ = isUncached(frame[0].data());
		if (*uncached_)
			LOG(Padwalk, Debug)
				<< "The capture buffers are uncached, so frames are copied before conversion";
	}
	if (!uncached_.value_or(false))
		return frame;

	InputPlanes planes;
	for (size_t i = 0; i < frame.size() && !frame[i].empty(); i++) {
		copy_[i].assign(frame[i].begin(), frame[i].end());
		planes[i] = copy_[i];
	}
	return planes;
}

} /* namespace libcamera::padwalk */
