/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out what a video node writes to memory for a bus format
 */

#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/video_node.h"

namespace libcamera::padwalk {

/* Remembers replies. */
class NodeProbe
{
public:
	NodeProbe(VideoNode &node, const Topology &topology, unsigned int entity)
		: node_(node), topology_(topology), entity_(entity) {}

	/*
	 * Captures without a chain, of the \a input's size and, if the node
	 * scales, of the \a smaller ones. Their pixel format is invalid where
	 * libcamera has no name for the fourcc.
	 */
	Result<std::vector<Capture>> captures(const BusFormat &input, const std::vector<Size> &smaller);

	bool wasBusy() const { return busy_; }

private:
	Status learnConduct();
	Result<std::vector<uint32_t>> fourccs(uint32_t code);
	const Result<Capture> &capture(const BusFormat &input, uint32_t fourcc, const Size &size);
	Result<Capture> tryCapture(const NodeFormat &wish);
	Status checkLimits(const NodeFormat &wish);
	Capture presume(const NodeFormat &wish) const;

	VideoNode &node_;
	const Topology &topology_;
	const unsigned int entity_;

	bool learnt_ = false;
	bool busy_ = false;
	/* ENUM_FMT heeds the bus code. */
	bool filters_ = false;
	/* TRY_FMT answers the request rather than the ACTIVE pad format. */
	bool tries_ = true;
	/* A wider line than asked for is padding. */
	bool pads_ = false;
	bool scales_ = false;

	std::vector<uint32_t> all_;
	std::map<uint32_t, std::vector<uint32_t>> byCode_;
	std::map<uint32_t, std::vector<SizeRange>> limits_;
	std::map<std::tuple<uint32_t, unsigned int, unsigned int, uint32_t>, Result<Capture>> tried_;
};

/* Whether \a reply may be \a wish with its lines made longer. */
bool isPadded(const Size &reply, const Size &wish);

/* Whether \a reply is a layout that libcamera can safely make buffers for. */
bool isSoundLayout(const NodeFormat &reply);

} /* namespace libcamera::padwalk */
