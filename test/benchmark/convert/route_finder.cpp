/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The fastest sequence of a peer's calls for a conversion
 */

#include "route_finder.h"

#include <algorithm>
#include <cmath>
#include <time.h>

#include <libcamera/formats.h>

#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

namespace {

constexpr PixelFormat kIntermediateFormats[] = { formats::NV12,	    formats::NV21,     formats::YUV420,
						 formats::YUYV,	    formats::YUV422,   formats::YUV444,
						 formats::AVUY8888, formats::XRGB8888, formats::XBGR8888,
						 formats::RGB888,   formats::BGR888 };

Size subsampling(const PixelFormat &format)
{
	const PixelLayout &layout = *pixelLayout(format == formats::MJPEG ? formats::YUV422 : format);
	return { layout.horizontalSubsampling, layout.verticalSubsampling };
}

double threadTime()
{
	timespec time;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

} /* namespace */

double cpuTime(const Work &work)
{
	double least = INFINITY;

	for (unsigned int run = 0; run < 3; run++) {
		const double start = threadTime();
		work();
		least = std::min(least, threadTime() - start);
	}

	return least;
}

RouteFinder::Key RouteFinder::keyOf(const Frame &frame)
{
	return { frame.format.pixelFormat, frame.format.size.width, frame.fullRange };
}

/* None has less chroma than both ends, which would save work by losing detail. */
std::vector<const Frame *> RouteFinder::intermediates(const Frame &in, const Frame &out)
{
	const Size coarsest = subsampling(in.format.pixelFormat).expandedTo(subsampling(out.format.pixelFormat));
	std::vector<const Frame *> frames;

	std::vector<Size> sizes = { in.format.size };
	if (in.width() > 2 * out.width())
		sizes.push_back(in.format.size / 2);
	if (in.format.size != out.format.size)
		sizes.push_back(out.format.size);

	for (const Size &size : sizes) {
		for (const PixelFormat &format : kIntermediateFormats) {
			const Key key{ format, size.width, in.fullRange };
			if (subsampling(format).expandedTo(coarsest) == coarsest && key != keyOf(in) &&
			    key != keyOf(out))
				frames.push_back(&frames_.try_emplace(key, format, size, in.fullRange).first->second);
		}
	}

	return frames;
}

const RouteFinder::Call &RouteFinder::fastestCall(const Frame &in, const Frame &out)
{
	const auto [known, isNew] = calls_.try_emplace({ keyOf(in), keyOf(out) }, Call{ 0, INFINITY });
	const std::vector<Work> calls = isNew ? peer_(in, out) : std::vector<Work>();

	for (size_t i = 0; i < calls.size(); i++) {
		const double time = cpuTime(calls[i]);
		if (time < known->second.time)
			known->second = { i, time };
	}

	return known->second;
}

RouteFinder::Result RouteFinder::fastest(const Frame &in, const Frame &out)
{
	struct Node {
		const Frame *frame;
		double time = INFINITY;
		const Node *previous = nullptr;
		bool visited = false;
	};

	std::vector<Node> nodes = { { &in, 0 } };
	for (const Frame *frame : intermediates(in, out))
		nodes.push_back({ frame });
	const Node &goal = nodes.emplace_back(Node{ &out });

	/* Dijkstra's algorithm. */
	while (true) {
		Node &nearest = *std::ranges::min_element(nodes, {},
							  [](const Node &n) { return std::pair(n.visited, n.time); });
		require(std::isfinite(nearest.time),
			concat("A peer cannot make ", out.format.pixelFormat, " from ", in.format.pixelFormat));
		if (&nearest == &goal)
			break;

		nearest.visited = true;
		for (Node &next : nodes) {
			if (next.visited || next.frame->width() > nearest.frame->width())
				continue;

			const double time = nearest.time + fastestCall(*nearest.frame, *next.frame).time;
			if (time < next.time)
				next = { next.frame, time, &nearest };
		}
	}

	std::vector<Work> steps;
	std::string via;
	for (const Node *node = &goal; node->previous; node = node->previous) {
		const Frame &from = *node->previous->frame;
		steps.insert(steps.begin(), peer_(from, *node->frame)[fastestCall(from, *node->frame).index]);
		if (node != &goal)
			via = concat(' ', node->frame->format.pixelFormat, '/', node->frame->height(), via);
	}

	const Work all = [steps] {
		for (const Work &step : steps)
			step();
	};
	return { all, via };
}

} /* namespace libcamera::padwalk */
