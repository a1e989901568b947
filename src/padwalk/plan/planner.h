/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses how to serve a request, without asking the kernel
 */

#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include <libcamera/orientation.h>

#include "padwalk/explore/capabilities.h"

namespace libcamera::padwalk {

/* The work that can be done in software. */
struct Software {
	bool convert = false;
	bool debayer = false;
};

enum class Origin {
	Native,
	HardwareScaled,
	Converted,
};

/* A format and size that is served as it is asked for. */
struct Offer {
	PixelFormat pixelFormat;
	Size size;
	Origin origin = Origin::Native;
	/* The capture that is chosen when nothing else is asked for. */
	unsigned int capture = 0;
};

struct StreamWish {
	PixelFormat pixelFormat;
	Size size;
	std::optional<ColorSpace> colorSpace;
};

struct SensorWish {
	unsigned int bitDepth = 0;
	Size size;
};

struct Wish {
	std::vector<StreamWish> streams;
	std::optional<SensorWish> sensor;
	std::optional<double> frameRate;
	Orientation orientation = Orientation::Rotate0;
	/* Serve all streams from one video node. */
	bool singleNode = false;
};

struct PlannedStream {
	PixelFormat pixelFormat;
	Size size;
	ColorSpace colorSpace = ColorSpace::Raw;
	unsigned int stride = 0;
	unsigned int frameSize = 0;
	Origin origin = Origin::Native;
	/* An index into Plan::captures. */
	unsigned int input = 0;
};

struct Plan {
	/* Indices into Capabilities::captures, all of one mode. */
	std::vector<unsigned int> captures;
	/* In the order of the wish; streams beyond the limit are dropped. */
	std::vector<PlannedStream> streams;
	Transform flips = Transform::Identity;
	Orientation orientation = Orientation::Rotate0;
};

class Planner
{
public:
	static constexpr unsigned int kMaxProcessedStreams = 3;

	Planner(const Topology &topology, std::shared_ptr<const Capabilities> capabilities,
		const Software &software);

	const Capabilities &capabilities() const { return *capabilities_; }

	/* Sorted by format, then size. */
	const std::vector<Offer> &offers() const { return offers_; }
	/* Null if there is no such offer. */
	const Offer *offer(const PixelFormat &format, const Size &size) const;
	unsigned int maxStreams() const;

	/*
	 * The nearest to the wish that works. Wishing for the streams of a plan
	 * gives that plan. Fails only for no streams, or for a sensor mode or
	 * frame rate that does not exist.
	 */
	Result<Plan> plan(const Wish &wish) const;

private:
	std::shared_ptr<const Capabilities> capabilities_;
	std::vector<Offer> offers_;
};

} /* namespace libcamera::padwalk */
