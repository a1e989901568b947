/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Guesses what entities are for, which only the device could say
 */

#include "apps/padwalk/dump/kinds.h"

#include <algorithm>

#include <linux/media.h>

namespace libcamera::padwalk {

namespace {

using Words = std::initializer_list<std::string_view>;

/* Words are runs of letters, in any case. */
bool hasWord(const std::string &name, Words words)
{
	std::string word;

	for (char c : name + ' ') {
		const char lower = static_cast<char>(c | 0x20);
		if (lower >= 'a' && lower <= 'z') {
			word += lower;
			continue;
		}

		if (std::ranges::find(words, word) != words.end())
			return true;
		word.clear();
	}

	return false;
}

bool namesMetadata(const std::string &name)
{
	return hasWord(name,
		       { "stat",  "stats",     "statistic", "statistics", "meta",   "metadata", "embedded", "emb",
			 "param", "params",    "parameter", "parameters", "config", "cfg",	"luma",	    "hist",
			 "histo", "histogram", "hgo",	    "hgt",	  "aewb",   "pdaf" });
}

EntityKind nodeKind(const Entity &entity, bool isDefault)
{
	const bool metadata = !isDefault && namesMetadata(entity.name);

	if (std::ranges::any_of(entity.pads, &Pad::isSource))
		return metadata ? EntityKind::MetadataOutput : EntityKind::ImageOutput;

	return metadata ? EntityKind::MetadataCapture : EntityKind::ImageCapture;
}

EntityKind listedKind(const Entity &entity, const ListedEntity &listed)
{
	if ((listed.flags & MEDIA_ENT_FL_CONNECTOR) || listed.subtype == "Tuner")
		return EntityKind::Other;

	/* Subdevs that set the wrong function print as nodes. */
	if (listed.type == "V4L2 subdev" || entity.deviceNode.starts_with("/dev/v4l-subdev"))
		return EntityKind::Subdev;

	if (entity.deviceNode.starts_with("/dev/video"))
		return nodeKind(entity, listed.flags & MEDIA_ENT_FL_DEFAULT);
	if (!entity.deviceNode.empty())
		return EntityKind::Other;
	if (entity.pads.size() > 1)
		return EntityKind::Subdev;

	return listed.subtype == "V4L" ? nodeKind(entity, listed.flags & MEDIA_ENT_FL_DEFAULT) : EntityKind::Other;
}

/* With one known pad, only the name can tell a node from a subdev. */
EntityKind unlistedKind(const Entity &entity)
{
	if (entity.pads.size() != 1 || !busAddress(entity.name).empty())
		return EntityKind::Subdev;

	const bool isNode =
		namesMetadata(entity.name) ||
		(entity.pads[0].isSource
			 ? hasWord(entity.name, { "input", "output", "source", "rawrd", "m" })
			 : hasWord(entity.name, { "capture", "cap", "video", "output", "context", "image", "dma", "ch",
						  "stream", "mainpath", "selfpath", "rawwr", "sink", "viewfinder" }));

	return isNode ? nodeKind(entity, false) : EntityKind::Subdev;
}

uint32_t subdevFunction(const ListedEntity &listed)
{
	if (listed.subtype == "Sensor")
		return MEDIA_ENT_F_CAM_SENSOR;
	if (listed.subtype == "Decoder")
		return MEDIA_ENT_F_ATV_DECODER;
	if (listed.subtype == "Lens")
		return MEDIA_ENT_F_LENS;
	if (listed.subtype == "Flash")
		return MEDIA_ENT_F_FLASH;

	return listed.signal ? MEDIA_ENT_F_DV_DECODER : MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
}

/* Corrects the guesses at capture nodes by what surrounds them. */
void reviseNodes(Topology &topology, const std::vector<ListedEntity> &listed, const DeviceState &state)
{
	std::vector<unsigned int> inputs(topology.entities.size());
	std::vector<unsigned int> metadataInputs(topology.entities.size());
	for (const Link &link : topology.links) {
		inputs[link.sink.entity]++;
		metadataInputs[link.sink.entity] += state.carriesMetadata(link.source);
	}

	std::map<std::string, unsigned int> users;
	for (const Entity &entity : topology.entities)
		users[entity.deviceNode]++;

	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		Entity &entity = topology.entities[i];

		if (entity.deviceNode.starts_with("/dev/video") && users[entity.deviceNode] > 1)
			entity.kind = EntityKind::MemoryToMemory;
		if (entity.kind != EntityKind::ImageCapture)
			continue;

		if (inputs[i] && inputs[i] == metadataInputs[i])
			entity.kind = EntityKind::MetadataCapture;
		else if (!inputs[i] && i < listed.size() &&
			 (listed[i].linkCount || (entity.pads.empty() && !topology.links.empty())))
			entity.kind = EntityKind::Other;
	}
}

} /* namespace */

void guessKinds(Topology &topology, const std::vector<ListedEntity> &listed, const DeviceState &state)
{
	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		Entity &entity = topology.entities[i];
		const bool described = i < listed.size() && !(listed[i].type.empty() && entity.deviceNode.empty());

		entity.kind = described ? listedKind(entity, listed[i]) : unlistedKind(entity);

		if (entity.kind == EntityKind::Subdev)
			entity.function = described ? subdevFunction(listed[i]) : MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
		else if (entity.kind != EntityKind::Other)
			entity.function = MEDIA_ENT_F_IO_V4L;
	}

	reviseNodes(topology, listed, state);
}

} /* namespace libcamera::padwalk */
