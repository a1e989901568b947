/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The fastest sequence of a peer's calls for a conversion
 */

#pragma once

#include <map>
#include <string>
#include <tuple>

#include "peers.h"

namespace libcamera::padwalk {

/* The CPU time of this thread in ms, for the fastest of three runs of \a work; the first warms the caches. */
double cpuTime(const Work &work);

/* Times each call of a peer between any two formats and sizes, and takes the shortest path. */
class RouteFinder
{
public:
	struct Result {
		Work work;
		/* The formats on the way. */
		std::string via;
	};

	explicit RouteFinder(Peer peer) : peer_(peer) {}

	Result fastest(const Frame &in, const Frame &out);

private:
	using Key = std::tuple<PixelFormat, unsigned int, bool>;

	struct Call {
		size_t index;
		double time;
	};

	static Key keyOf(const Frame &frame);
	std::vector<const Frame *> intermediates(const Frame &in, const Frame &out);
	const Call &fastestCall(const Frame &in, const Frame &out);

	Peer peer_;
	std::map<Key, Frame> frames_;
	std::map<std::pair<Key, Key>, Call> calls_;
};

} /* namespace libcamera::padwalk */
