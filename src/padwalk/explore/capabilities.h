/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a source can deliver to memory, as plain values
 */

#pragma once

#include <optional>
#include <string>
#include <vector>

#include <libcamera/transform.h>

#include "padwalk/base/formats.h"
#include "padwalk/graph/paths.h"
#include "padwalk/graph/routing.h"
#include "padwalk/kernel/controls.h"

namespace libcamera::padwalk {

enum class SourceKind {
	Sensor,
	/* The size follows the DV timings of the signal. */
	DigitalVideo,
	/* The size follows the video standard. */
	AnalogueVideo,
	/* The video node configures everything; modes have no bus code. */
	NodeCentric,
};

/* A format that the source can produce. */
struct Mode {
	BusFormat format;
	bool confirmed = true;
	/* The part of the pixel array that it shows. */
	Size window;
	/* What the timing controls allow; set once the mode has been ACTIVE. */
	std::optional<Intervals> activeIntervals;
};

/* The settings of one subdev, in the order in which they are written. */
struct SubdevConfig {
	unsigned int entity = 0;
	unsigned int sinkPad = 0;
	/* Unset for the last subdev of an idle branch. */
	std::optional<unsigned int> sourcePad;

	BusFormat sink;
	/* Each selection is set if, and only if, the pad has it. */
	std::optional<Rectangle> crop;
	std::optional<Size> compose;
	std::optional<Rectangle> sourceCrop;
	BusFormat source;

	/* The subdev has a routing table. TRY uses stream 0; the ACTIVE streams are assigned when they are routed. */
	bool hasRouting = false;
	unsigned int sinkStream = 0;
	unsigned int sourceStream = 0;

	PadStream sinkEnd() const { return { sinkPad, sinkStream }; }
	PadStream sourceEnd() const { return { *sourcePad, sourceStream }; }

	bool operator==(const SubdevConfig &) const = default;
};

struct NodeConfig {
	unsigned int entity = 0;
	/* The fourcc, size, field and colorimetry to ask for. */
	NodeFormat format;
	/* For a node that scales: the size that it takes in. */
	std::optional<Size> scaleFrom;
	/* Set where several nodes are linked to one pad, and each takes one of its streams. */
	std::optional<unsigned int> stream;

	bool operator==(const NodeConfig &) const = default;
};

/* The configuration of the subdevs on one path, for one mode of the source. */
struct PathConfig {
	unsigned int mode = 0;
	unsigned int path = 0;
	std::vector<SubdevConfig> subdevs;

	/* Idle branches: behind links that cannot be disabled, and validated although nothing is captured there. */
	std::vector<SubdevConfig> idleSubdevs;
	std::vector<NodeConfig> idleNodes;

	Intervals intervals;
	/* An estimate of the part of the pixel array that is left in view. */
	Size visible;
	bool scaled = false;
	/* False if some driver's TRY had to be presumed. */
	bool confirmed = true;
};

/* A format that a video node writes to memory. */
struct CaptureFormat {
	unsigned int pathConfig = 0;
	/* Its planes hold the stride and the size that the driver answered. */
	NodeConfig node;
	PixelFormat pixelFormat;
	bool confirmed = true;

	const Size &size() const { return node.format.size; }
};

/* Why a mode, or a whole path, does not reach memory. */
struct Refusal {
	std::optional<unsigned int> mode;
	unsigned int path = 0;
	/* Names the entity, the pad and the values. */
	std::string reason;
};

struct Capabilities {
	std::string id;
	std::string model;
	unsigned int source = 0;
	SourceKind kind = SourceKind::Sensor;

	std::vector<Path> paths;
	std::vector<Mode> modes;
	std::vector<PathConfig> pathConfigs;
	std::vector<CaptureFormat> captureFormats;
	std::vector<Refusal> refusals;
	/* What a user should know: no signal, no EDID, a busy device. */
	std::vector<std::string> notes;
	/* Exploring again later may give another answer. */
	bool provisional = false;

	/* The controls of the source, for the mode that was ACTIVE. */
	DeviceControls controls;
	Size activeSize;
	uint32_t activeCode = 0;
	/* Where a frame interval can be read and set. */
	std::optional<PadRef> intervalPad;
	std::optional<unsigned int> lens;
	DeviceControls lensControls;

	Size pixelArraySize;
	Rectangle activeArea;
	/* The crop on the source's pad that its modes start from, if that can be set. */
	std::optional<Rectangle> sourceCrop;
	/* Set if that is not all of the active area, but this part of it. */
	std::optional<Rectangle> region;
	/* The rectangles that the source reports are wrong. */
	bool wrongSelections = false;
	/* If not zero, a line is this wide plus the horizontal blanking in every mode. */
	unsigned int fixedLineWidth = 0;

	/* Bayer codes above are those with these flips, which undo the mounting. */
	Transform flips = Transform::Identity;
	bool flipsChangeBayerOrder = false;
	/* The flips after which the true order is not that of the code. */
	Transform shiftingFlips = Transform::Identity;
	/* The sensor has no colour filters, whatever its codes say. */
	bool monochrome = false;
	/* Several nodes may capture from the source at once. */
	bool multipleNodes = true;
	/* The hardware takes deeper samples, but gives wrong colours for them. */
	bool eightBitIsp = false;
	/* For a raw sensor, the hardware's ISP has automatic exposure, or automatic white balance. */
	bool ispExposes = false;
	bool ispBalances = false;
	/* Its picture is taken even where padwalk's ISP could make one. */
	bool prefersIsp = false;

	const PathConfig &pathConfigOf(unsigned int captureFormat) const
	{
		return pathConfigs[captureFormats[captureFormat].pathConfig];
	}

	const Mode &modeOf(unsigned int captureFormat) const { return modes[pathConfigOf(captureFormat).mode]; }

	/* How the Bayer codes above change when the source's flips are \a other. */
	Transform bayerFlips(Transform other) const
	{
		return flipsChangeBayerOrder ? other ^ flips : Transform::Identity;
	}

	unsigned int lineWidth(const Size &mode) const { return fixedLineWidth ? fixedLineWidth : mode.width; }

	/* The entity that Capabilities::controls belong to. */
	unsigned int controlEntity() const
	{
		return kind == SourceKind::NodeCentric && !paths.empty() ? paths[0].node : source;
	}
};

} /* namespace libcamera::padwalk */
