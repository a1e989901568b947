/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Requests' controls that wait for their frame
 */

#pragma once

#include <deque>
#include <stdint.h>
#include <utility>

#include <libcamera/controls.h>

namespace libcamera::padwalk {

class ControlQueue
{
public:
	/* Keeps those controls that were accepted and are of the right type. */
	void push(uint32_t frame, const ControlList &controls);
	/* Merges the controls of all frames up to this one. */
	ControlList take(uint32_t frame);

	void accept(const ControlInfoMap::Map &controls);
	void clear() { queue_.clear(); }

private:
	ControlIdMap accepted_;
	std::deque<std::pair<uint32_t, ControlList>> queue_;
};

} /* namespace libcamera::padwalk */
