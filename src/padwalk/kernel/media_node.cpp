/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A media controller device node
 */

#include "padwalk/kernel/media_node.h"

#include <algorithm>
#include <fcntl.h>
#include <map>
#include <string.h>
#include <unistd.h>

#include <linux/media.h>
#include <linux/videodev2.h>

#include "padwalk/base/log.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

struct RawGraph {
	std::vector<media_v2_entity> entities;
	std::vector<media_v2_interface> interfaces;
	std::vector<media_v2_pad> pads;
	std::vector<media_v2_link> links;
};

template<size_t N>
std::string text(const char (&field)[N])
{
	return { field, strnlen(field, N) };
}

template<typename T>
uint64_t prepare(std::vector<T> &array, uint32_t count)
{
	array.assign(count, {});
	return reinterpret_cast<uintptr_t>(array.data());
}

Result<RawGraph> readRawGraph(DeviceFile &file, const std::string &node)
{
	RawGraph graph;

	for (unsigned int attempt = 0; attempt < limits::kAttempts; attempt++) {
		media_v2_topology counts = {};
		if (const int ret = file.ioctl(MEDIA_IOC_G_TOPOLOGY, &counts); ret < 0)
			return callFailure(ret, "MEDIA_IOC_G_TOPOLOGY", node);

		if (counts.num_entities > limits::kEntities || counts.num_interfaces > limits::kEntities ||
		    counts.num_pads > limits::kPads || counts.num_links > limits::kLinks)
			return failure(-E2BIG, "the graph of ", node, " is too large: ", counts.num_entities + 0,
				       " entities, ", counts.num_pads + 0, " pads, ", counts.num_links + 0, " links");

		media_v2_topology filled = counts;
		filled.ptr_entities = prepare(graph.entities, counts.num_entities);
		filled.ptr_interfaces = prepare(graph.interfaces, counts.num_interfaces);
		filled.ptr_pads = prepare(graph.pads, counts.num_pads);
		filled.ptr_links = prepare(graph.links, counts.num_links);

		const int ret = file.ioctl(MEDIA_IOC_G_TOPOLOGY, &filled);
		if (ret < 0 && ret != -ENOSPC)
			return callFailure(ret, "MEDIA_IOC_G_TOPOLOGY", node);
		if (ret == 0 && filled.topology_version == counts.topology_version)
			return graph;
	}

	return failure(-EAGAIN, "the graph of ", node, " keeps changing while it is read");
}

/* Video nodes are told apart later, by their capabilities. */
EntityKind kindOf(const media_v2_entity &entity)
{
	if (entity.flags & MEDIA_ENT_FL_CONNECTOR)
		return EntityKind::Other;

	switch (entity.function) {
	case MEDIA_ENT_F_IO_V4L:
	case MEDIA_ENT_F_IO_VBI:
	case MEDIA_ENT_F_IO_SWRADIO:
	case MEDIA_ENT_F_TUNER:
	case MEDIA_ENT_F_DTV_DEMOD:
	case MEDIA_ENT_F_TS_DEMUX:
	case MEDIA_ENT_F_AUDIO_CAPTURE:
	case MEDIA_ENT_F_AUDIO_PLAYBACK:
	case MEDIA_ENT_F_AUDIO_MIXER:
		return EntityKind::Other;
	default:
		return EntityKind::Subdev;
	}
}

EntityKind kindOfNode(uint32_t caps)
{
	const bool capture = caps & (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE);
	const bool output = caps & (V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE);

	if ((caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) || (capture && output))
		return EntityKind::MemoryToMemory;
	if (caps & V4L2_CAP_TOUCH)
		return EntityKind::Other;
	if (capture)
		return caps & V4L2_CAP_STREAMING ? EntityKind::ImageCapture : EntityKind::Other;
	if (output)
		return EntityKind::ImageOutput;
	if (caps & V4L2_CAP_META_CAPTURE)
		return EntityKind::MetadataCapture;

	return caps & V4L2_CAP_META_OUTPUT ? EntityKind::MetadataOutput : EntityKind::Other;
}

void identifyNode(Kernel &kernel, Entity &entity)
{
	if (entity.deviceNode.empty()) {
		entity.problem = concat('\'', entity.name, "' has no device node");
		return;
	}

	Result<std::unique_ptr<DeviceFile>> file = kernel.open(entity.deviceNode);
	if (!file) {
		entity.problem = file.error().message;
		return;
	}

	v4l2_capability capability = {};
	if (const int ret = (*file)->ioctl(VIDIOC_QUERYCAP, &capability); ret < 0) {
		entity.problem = callFailure(ret, "VIDIOC_QUERYCAP", entity.deviceNode).message;
		return;
	}

	entity.nodeCaps =
		capability.capabilities & V4L2_CAP_DEVICE_CAPS ? capability.device_caps : capability.capabilities;
	entity.kind = kindOfNode(entity.nodeCaps);
}

/* Objects that refer to others that do not exist are left out. */
Topology buildTopology(const RawGraph &graph, Kernel *kernel)
{
	Topology topology;
	std::map<uint32_t, unsigned int> entities;
	std::map<uint32_t, PadRef> pads;

	for (const media_v2_entity &entity : graph.entities) {
		entities[entity.id] = topology.entities.size();
		topology.entities.push_back({ .id = entity.id,
					      .name = text(entity.name),
					      .function = entity.function,
					      .kind = kindOf(entity) });
	}

	/* Before Linux 4.19 every index is zero, and the pads come in order. */
	std::multimap<uint32_t, media_v2_pad> padsByIndex;
	for (const media_v2_pad &pad : graph.pads)
		padsByIndex.emplace(uint32_t{ pad.index }, pad);

	for (const auto &[index, pad] : padsByIndex) {
		const auto owner = entities.find(pad.entity_id);
		if (owner == entities.end())
			continue;

		std::vector<Pad> &list = topology.entities[owner->second].pads;
		pads[pad.id] = { owner->second, static_cast<unsigned int>(list.size()) };
		list.push_back({ !!(pad.flags & MEDIA_PAD_FL_SOURCE), !!(pad.flags & MEDIA_PAD_FL_MUST_CONNECT) });
	}

	std::map<uint32_t, media_v2_intf_devnode> interfaces;
	for (const media_v2_interface &interface : graph.interfaces)
		interfaces[interface.id] = interface.devnode;

	for (const media_v2_link &link : graph.links) {
		const uint32_t source = link.source_id;
		const uint32_t sink = link.sink_id;

		switch (link.flags & MEDIA_LNK_FL_LINK_TYPE) {
		case MEDIA_LNK_FL_DATA_LINK:
			if (pads.contains(source) && pads.contains(sink))
				topology.links.push_back({ pads[source], pads[sink],
							   !!(link.flags & MEDIA_LNK_FL_ENABLED),
							   !!(link.flags & MEDIA_LNK_FL_IMMUTABLE),
							   !!(link.flags & MEDIA_LNK_FL_DYNAMIC) });
			break;
		case MEDIA_LNK_FL_INTERFACE_LINK:
			if (kernel && interfaces.contains(source) && entities.contains(sink))
				topology.entities[entities[sink]].deviceNode =
					kernel->deviceNode(interfaces[source].major, interfaces[source].minor);
			break;
		case MEDIA_LNK_FL_ANCILLARY_LINK:
			if (entities.contains(source) && entities.contains(sink))
				topology.entities[entities[source]].ancillaries.push_back(entities[sink]);
			break;
		default:
			break;
		}
	}

	return topology;
}

Result<media_device_info> readInfo(DeviceFile &file, const std::string &node)
{
	media_device_info info = {};
	if (const int ret = file.ioctl(MEDIA_IOC_DEVICE_INFO, &info); ret < 0)
		return callFailure(ret, "MEDIA_IOC_DEVICE_INFO", node);

	return info;
}

struct flock byteRange(short type, int64_t offset, int64_t count)
{
	static_assert(sizeof(off_t) == sizeof(offset));

	struct flock range = {};
	range.l_type = type;
	range.l_whence = SEEK_SET;
	range.l_start = offset;
	range.l_len = count;
	return range;
}

} /* namespace */

MediaNode::MediaNode(Kernel &kernel, std::string node, std::unique_ptr<DeviceFile> file)
	: kernel_(&kernel), node_(std::move(node)), file_(std::move(file))
{
}

Result<MediaNode> MediaNode::open(Kernel &kernel, const std::string &node)
{
	Result<std::unique_ptr<DeviceFile>> file = kernel.open(node);
	if (!file)
		return file.error();

	return MediaNode(kernel, node, std::move(*file));
}

Result<std::string> MediaNode::driver()
{
	const Result<media_device_info> info = readInfo(*file_, node_);
	if (!info)
		return info.error();

	return text(info->driver);
}

Result<Topology> MediaNode::topology()
{
	const Result<media_device_info> info = readInfo(*file_, node_);
	if (!info)
		return info.error();

	const Result<RawGraph> graph = readRawGraph(*file_, node_);
	if (!graph)
		return graph.error();

	Topology topology = buildTopology(*graph, kernel_);
	topology.deviceNode = node_;
	topology.driver = text(info->driver);
	topology.model = text(info->model);
	topology.busInfo = text(info->bus_info);
	topology.kernelVersion = info->media_version;

	for (Entity &entity : topology.entities) {
		if (entity.function == MEDIA_ENT_F_IO_V4L)
			identifyNode(*kernel_, entity);
	}

	return topology;
}

Status MediaNode::refreshLinks(Topology &topology)
{
	const Result<RawGraph> graph = readRawGraph(*file_, node_);
	if (!graph)
		return graph.error();

	/* Ids are compared, as a sensor that binds late adds to the graph. */
	const Topology present = buildTopology(*graph, nullptr);
	const auto ends = [](const Topology &owner, const Link &link) {
		return std::tuple(owner.entities[link.source.entity].id, link.source.index,
				  owner.entities[link.sink.entity].id, link.sink.index);
	};

	std::map<decltype(ends(present, Link())), bool> enabled;
	for (const Link &link : present.links)
		enabled[ends(present, link)] = link.enabled;

	for (unsigned int i = 0; i < topology.links.size(); i++) {
		const auto state = enabled.find(ends(topology, topology.links[i]));
		if (state == enabled.end())
			return failure(-ENODEV, "the link ", topology.linkName(i), " no longer exists");

		topology.links[i].enabled = state->second;
	}

	return {};
}

Status MediaNode::setLink(Topology &topology, unsigned int link, bool enable)
{
	Link &state = topology.links[link];

	media_link_desc argument = {};
	argument.source.entity = topology.entities[state.source.entity].id;
	argument.source.index = state.source.index;
	argument.sink.entity = topology.entities[state.sink.entity].id;
	argument.sink.index = state.sink.index;
	argument.flags = (enable ? MEDIA_LNK_FL_ENABLED : 0) | (state.immutable ? MEDIA_LNK_FL_IMMUTABLE : 0) |
			 (state.dynamic ? MEDIA_LNK_FL_DYNAMIC : 0);

	if (const int ret = file_->ioctl(MEDIA_IOC_SETUP_LINK, &argument); ret < 0)
		return failure(ret, "cannot ", enable ? "enable" : "disable", " the link ", topology.linkName(link),
			       ": ", strerror(-ret));

	LOG(Padwalk, Debug) << (enable ? "Enabled" : "Disabled") << " the link " << topology.linkName(link);
	state.enabled = enable;
	return {};
}

Status MediaNode::lock()
{
	if (file_->fd() >= 0 && lockf(file_->fd(), F_TLOCK, 0) < 0)
		return failure(-EBUSY, node_, " is in use by another program");

	return {};
}

bool MediaNode::lockByte(int64_t offset)
{
	struct flock range = byteRange(F_WRLCK, offset, 1);
	return file_->fd() < 0 || !fcntl(file_->fd(), F_SETLK, &range);
}

void MediaNode::unlockBytes(int64_t offset, int64_t count)
{
	struct flock range = byteRange(F_UNLCK, offset, count);
	if (file_->fd() >= 0)
		fcntl(file_->fd(), F_SETLK, &range);
}

std::optional<pid_t> MediaNode::lockerOf(int64_t offset)
{
	struct flock range = byteRange(F_WRLCK, offset, 1);
	if (file_->fd() < 0 || fcntl(file_->fd(), F_GETLK, &range) || range.l_type == F_UNLCK)
		return std::nullopt;

	return std::max<pid_t>(range.l_pid, 0);
}

} /* namespace libcamera::padwalk */
