/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A media graph as a plain value
 */

#pragma once

#include <optional>
#include <stdint.h>
#include <string>
#include <vector>

namespace libcamera::padwalk {

/* Entities and links are referred to by their index in the Topology. */
struct PadRef {
	unsigned int entity = 0;
	unsigned int index = 0;

	auto operator<=>(const PadRef &) const = default;
};

struct Pad {
	bool isSource = false;
	bool mustConnect = false;
};

enum class EntityKind {
	Subdev,
	ImageCapture,
	MetadataCapture,
	/* Feeds images from memory into the graph. */
	ImageOutput,
	/* Feeds parameters from memory into the graph. */
	MetadataOutput,
	MemoryToMemory,
	/* Connectors, radio and DVB entities, and nodes that could not be opened. */
	Other,
};

struct Entity {
	/* The kernel's id. */
	uint32_t id = 0;
	std::string name;
	/* MEDIA_ENT_F_* */
	uint32_t function = 0;
	EntityKind kind = EntityKind::Other;
	/* Empty if there is none. */
	std::string deviceNode;
	/* The device_caps of a video node. */
	uint32_t nodeCaps = 0;
	/* Why a video node could not be identified. */
	std::string problem;
	std::vector<Pad> pads;
	/* Lenses and flashes. */
	std::vector<unsigned int> ancillaries;
};

/* A data link. */
struct Link {
	PadRef source;
	PadRef sink;
	bool enabled = false;
	bool immutable = false;
	bool dynamic = false;
	/* No picture can take it, as when a quirk says that the hardware has no such connection. */
	bool unusable = false;
};

struct Topology {
	std::string deviceNode;
	std::string driver;
	std::string model;
	std::string busInfo;
	uint32_t kernelVersion = 0;

	std::vector<Entity> entities;
	/* Both ends of each link exist in entities. */
	std::vector<Link> links;

	/* "'ov5640 0-003c':0" */
	std::string padName(const PadRef &pad) const;
	/* "'ov5640 0-003c':0 -> 'csi':0" */
	std::string linkName(unsigned int link) const;
	/* The LEDs that are linked to a \a sensor. */
	std::vector<unsigned int> flashesOf(unsigned int sensor) const;
};

/* "1-0010" for "imx219 1-0010"; empty if the name ends in no I2C address. */
std::string busAddress(const std::string &entityName);
/* "imx219" for "imx219 1-0010"; other names stay whole. */
std::string modelName(const std::string &entityName);

} /* namespace libcamera::padwalk */
