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

/* Asks a video node which formats it takes. It remembers the replies. */
class NodeProbe
{
public:
	NodeProbe(VideoNode &node, const Topology &topology, unsigned int entity)
		: node_(node), topology_(topology), entity_(entity)
	{
	}

	/*
	 * The formats, without a PathConfig, of the \a input's size and, if the node
	 * scales, of the \a smaller ones. Their pixel format is invalid where
	 * libcamera has no name for the fourcc.
	 */
	Result<std::vector<CaptureFormat>> captureFormats(const BusFormat &input, const std::vector<Size> &smaller);

	bool wasBusy() const { return busy_; }

private:
	Status learnBehaviour();
	Status findUnlistedFourccs();
	Result<std::vector<uint32_t>> fourccs(uint32_t code);
	const Result<CaptureFormat> &captureFormat(const BusFormat &input, uint32_t fourcc, const Size &size);
	Result<CaptureFormat> tryFormat(const NodeFormat &wanted);
	Status checkLimits(const NodeFormat &wanted);
	CaptureFormat presume(const NodeFormat &wanted) const;

	VideoNode &node_;
	const Topology &topology_;
	const unsigned int entity_;

	bool learnt_ = false;
	bool busy_ = false;
	/* ENUM_FMT filters by bus code. */
	bool filtersByCode_ = false;
	/* TRY_FMT answers the request rather than the ACTIVE pad format. */
	bool tryIsIndependent_ = true;
	/* The picture may lie in a wider buffer, so a greater width than was asked for is only padding. */
	bool composes_ = false;
	bool scales_ = false;
	/* ENUM_FMT gives only the format that the node is set to. */
	bool listsPresentFormat_ = false;

	std::vector<uint32_t> fourccs_;
	std::map<uint32_t, std::vector<uint32_t>> fourccsByCode_;
	std::map<uint32_t, std::vector<SizeRange>> sizeLimits_;
	std::map<std::tuple<uint32_t, unsigned int, unsigned int, uint32_t>, Result<CaptureFormat>> tried_;
};

/* Whether \a reply may be \a wanted with its lines made longer. */
bool isPadded(const Size &reply, const Size &wanted);

/* Whether \a reply is a layout that libcamera can safely make buffers for. */
bool isValidLayout(const NodeFormat &reply);

} /* namespace libcamera::padwalk */
