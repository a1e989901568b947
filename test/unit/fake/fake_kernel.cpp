/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A kernel with one media device, made of fake drivers
 */

#include "fake_kernel.h"

#include <algorithm>
#include <errno.h>
#include <set>
#include <stdio.h>

namespace libcamera::padwalk::fake {

namespace {

constexpr uint32_t kInterfaceIds = 1 << 16;

uint32_t padId(unsigned int entity, unsigned int pad)
{
	return (1 << 24) + entity * 256 + pad;
}

uint32_t functionOf(const Entity &entity)
{
	if (const auto *sensor = std::get_if<Sensor>(&entity.driver))
		return sensor->function;
	return std::holds_alternative<Node>(entity.driver) ? MEDIA_ENT_F_IO_V4L : MEDIA_ENT_F_VID_IF_BRIDGE;
}

template<typename T>
bool copyOut(const std::vector<T> &list, uint64_t address, uint32_t room)
{
	if (address && list.size() <= room)
		std::ranges::copy(list, reinterpret_cast<T *>(static_cast<uintptr_t>(address)));
	return !address || list.size() <= room;
}

/* The format of a stream as userspace sees it, so with the flips of a sensor. Unset if there is no such stream. */
std::optional<v4l2_mbus_framefmt> activeFormat(Entity entity, unsigned int pad, unsigned int stream)
{
	v4l2_subdev_format call = {};
	call.which = V4L2_SUBDEV_FORMAT_ACTIVE;
	call.pad = pad;
	call.stream = stream;

	State unused;
	return entity.ioctl(unused, VIDIOC_SUBDEV_G_FMT, &call) < 0 ? std::nullopt : std::optional(call.format);
}

bool hasRoutes(const Entity &entity)
{
	return std::holds_alternative<Bridge>(entity.driver) && std::get<Bridge>(entity.driver).routes;
}

bool areTied(const Entity &entity, unsigned int a, unsigned int b)
{
	return !hasRoutes(entity) || std::ranges::any_of(entity.active.routes, [&](const Route &route) {
		return (route.sink.pad == a && route.source.pad == b) || (route.sink.pad == b && route.source.pad == a);
	});
}

std::vector<unsigned int> sinkStreams(const Entity &entity, unsigned int pad)
{
	if (!hasRoutes(entity))
		return { std::holds_alternative<Node>(entity.driver) ? std::get<Node>(entity.driver).stream : 0 };

	std::vector<unsigned int> streams;
	for (const Route &route : entity.active.routes) {
		if (route.sink.pad == pad)
			streams.push_back(route.sink.stream);
	}
	return streams;
}

} /* namespace */

class FakeKernel::File : public DeviceFile
{
public:
	File(FakeKernel &kernel, unsigned int entity) : kernel_(kernel), entity_(entity)
	{
		kernel_.openFiles++;
		if (entity != kMedia)
			tried_ = kernel_.entities[entity].initialState();
	}

	~File() override { kernel_.openFiles--; }

	int fd() override
	{
		if (entity_ == kMedia)
			return -1;
		if (!queue_)
			kernel_.queues_[entity_] = queue_ = std::make_shared<BufferQueue>(*this);
		return queue_->fd();
	}

protected:
	int ioctlOnce(unsigned long request, void *argument) override
	{
		kernel_.calls++;
		if (const std::optional<int> ret =
			    kernel_.intercept ? kernel_.intercept(entity_, request, argument) : std::nullopt)
			return *ret;

		if (queue_) {
			if (request == VIDIOC_STREAMON && !kernel_.validate(entity_).empty())
				return -EPIPE;
			if (const std::optional<int> ret = queue_->ioctl(request, argument, frameSize()))
				return *ret;
		}

		return entity_ == kMedia ? kernel_.mediaIoctl(request, argument)
					 : kernel_.entities[entity_].ioctl(tried_, request, argument);
	}

private:
	uint32_t frameSize()
	{
		v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE, {} };
		kernel_.entities[entity_].ioctl(tried_, VIDIOC_G_FMT, &format);
		return format.fmt.pix.sizeimage;
	}

	FakeKernel &kernel_;
	const unsigned int entity_;
	State tried_;
	std::shared_ptr<BufferQueue> queue_;
};

unsigned int FakeKernel::add(std::string name, Entity::Driver description)
{
	entities.emplace_back(std::move(name), std::move(description));
	return entities.size() - 1;
}

void FakeKernel::link(unsigned int source, unsigned int sink, uint32_t flags, unsigned int sourcePad,
		      unsigned int sinkPad)
{
	links.push_back({ source, entities[source].sinkCount() + sourcePad, sink, sinkPad, flags });
}

std::set<PadRef> FakeKernel::pipelineOf(unsigned int node) const
{
	std::set<PadRef> pads = { { node, 0 } };

	for (size_t size = 0; size != pads.size();) {
		size = pads.size();
		for (const Link &link : links) {
			const PadRef source{ link.source, link.sourcePad };
			const PadRef sink{ link.sink, link.sinkPad };
			if ((link.flags & MEDIA_LNK_FL_ENABLED) && (pads.contains(source) || pads.contains(sink)))
				pads.insert({ source, sink });
		}

		for (const PadRef &pad : std::set(pads)) {
			for (unsigned int other = 0; other < entities[pad.entity].active.pads.size(); other++) {
				if (areTied(entities[pad.entity], pad.index, other))
					pads.insert({ pad.entity, other });
			}
		}
	}

	return pads;
}

std::vector<unsigned int> FakeKernel::sensorsOf(unsigned int entity, unsigned int sinkPad, unsigned int stream) const
{
	std::vector<unsigned int> sensors;

	for (const Link &link : links) {
		if (!(link.flags & MEDIA_LNK_FL_ENABLED) || link.sink != entity || link.sinkPad != sinkPad)
			continue;

		const Entity &source = entities[link.source];
		if (std::holds_alternative<Sensor>(source.driver) && link.sourcePad == 0)
			sensors.push_back(link.source);

		for (const Route &route : source.active.routes) {
			if (route.source == PadStream(link.sourcePad, stream))
				std::ranges::copy(sensorsOf(link.source, route.sink.pad, route.sink.stream),
						  std::back_inserter(sensors));
		}
		for (unsigned int pad = 0; pad < source.sinkCount() && !hasRoutes(source); pad++)
			std::ranges::copy(sensorsOf(link.source, pad, 0), std::back_inserter(sensors));
	}

	return sensors;
}

std::vector<unsigned int> FakeKernel::sensorsOf(unsigned int node) const
{
	return sensorsOf(node, 0, std::get<Node>(entities[node].driver).stream);
}

std::string FakeKernel::validate(unsigned int node) const
{
	const std::set<PadRef> pipeline = pipelineOf(node);

	for (const Link &link : links) {
		const Entity &source = entities[link.source];
		const Entity &sink = entities[link.sink];
		if (!(link.flags & MEDIA_LNK_FL_ENABLED) || !pipeline.contains({ link.sink, link.sinkPad }) ||
		    std::holds_alternative<Node>(source.driver))
			continue;

		for (unsigned int stream : sinkStreams(sink, link.sinkPad)) {
			const std::optional<v4l2_mbus_framefmt> given = activeFormat(source, link.sourcePad, stream);
			if (!given)
				return concat(source.name, " has no stream ", stream, " for ", sink.name);

			PadState taken = sink.active.pads[link.sinkPad];
			if (const auto format =
				    hasRoutes(sink) ? activeFormat(sink, link.sinkPad, stream) : std::nullopt)
				taken = { format->code, { format->width, format->height }, format->field };

			if (taken.code != (std::holds_alternative<Bridge>(sink.driver) ? given->code
										       : fourccOf(given->code)) ||
			    taken.size != Size(given->width, given->height) || taken.field != given->field)
				return source.name + " -> " + sink.name;
		}
	}

	return sensorsOf(node).size() == 1 || !std::get<Node>(entities[node].driver).ownSizes.empty()
		       ? ""
		       : "not fed by one sensor";
}

void FakeKernel::drop(unsigned int node)
{
	if (const std::shared_ptr<BufferQueue> queue = queues_[node].lock())
		queue->drop(framePeriod);
}

bool FakeKernel::capture(unsigned int node, uint8_t value, uint32_t flags)
{
	const std::shared_ptr<BufferQueue> queue = queues_[node].lock();
	return queue && queue->capture(value, flags, framePeriod);
}

std::pair<std::vector<FakeKernel::Link>, std::vector<State>> FakeKernel::state() const
{
	std::vector<State> states;
	for (const Entity &entity : entities)
		states.push_back(entity.active);
	return { links, states };
}

std::vector<std::string> FakeKernel::offences() const
{
	std::vector<std::string> all;
	for (const Entity &entity : entities) {
		for (const std::string &offence : entity.offences)
			all.push_back(entity.name + ": " + offence);
	}
	return all;
}

Result<std::unique_ptr<DeviceFile>> FakeKernel::open(const std::string &node)
{
	const unsigned int entity = node == "/dev/media0" ? kMedia : std::stoul(node.substr(node.find('-') + 1));
	return std::unique_ptr<DeviceFile>(std::make_unique<File>(*this, entity));
}

std::string FakeKernel::deviceNode([[maybe_unused]] unsigned int major, unsigned int minor)
{
	return "/dev/fake-" + std::to_string(minor);
}

std::string FakeKernel::hardwareId([[maybe_unused]] const std::string &node, const std::string &model)
{
	return "/base/" + model;
}

int FakeKernel::describe(media_v2_topology &topology) const
{
	std::vector<media_v2_entity> entityList;
	std::vector<media_v2_interface> interfaceList;
	std::vector<media_v2_pad> padList;
	std::vector<media_v2_link> linkList;

	for (uint32_t i = 0; i < entities.size(); i++) {
		const Entity &entity = entities[i];
		entityList.push_back({ i + 1, {}, functionOf(entity), 0, {} });
		snprintf(entityList.back().name, sizeof(media_v2_entity::name), "%s", entity.name.c_str());

		for (uint32_t pad = 0; pad < entity.active.pads.size(); pad++)
			padList.push_back({ padId(i, pad),
					    i + 1,
					    pad < entity.sinkCount() ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE,
					    pad,
					    {} });

		if (entity.hasDeviceNode) {
			interfaceList.push_back({});
			interfaceList.back().id = kInterfaceIds + i;
			interfaceList.back().devnode = { 81, i };
			linkList.push_back({ 0, kInterfaceIds + i, i + 1, MEDIA_LNK_FL_INTERFACE_LINK | kFixed, {} });
		}
	}
	/* The API promises no order of pads. */
	std::ranges::reverse(padList);

	for (const Link &link : links)
		linkList.push_back(
			{ 0, padId(link.source, link.sourcePad), padId(link.sink, link.sinkPad), link.flags, {} });

	const bool fits = copyOut(entityList, topology.ptr_entities, topology.num_entities) &&
			  copyOut(interfaceList, topology.ptr_interfaces, topology.num_interfaces) &&
			  copyOut(padList, topology.ptr_pads, topology.num_pads) &&
			  copyOut(linkList, topology.ptr_links, topology.num_links);

	topology.topology_version = topologyVersion;
	topology.num_entities = entityList.size();
	topology.num_interfaces = interfaceList.size();
	topology.num_pads = padList.size();
	topology.num_links = linkList.size();
	return fits ? 0 : -ENOSPC;
}

int FakeKernel::setUpLink(const media_link_desc &description)
{
	const auto sameSink = [&](const Link &link) {
		return link.sink + 1 == description.sink.entity && link.sinkPad == description.sink.index;
	};
	const auto link = std::ranges::find_if(links, [&](const Link &other) {
		return sameSink(other) && other.source + 1 == description.source.entity &&
		       other.sourcePad == description.source.index;
	});

	if (link == links.end() || ((link->flags & MEDIA_LNK_FL_IMMUTABLE) && link->flags != description.flags))
		return -EINVAL;

	for (const Link &other : links) {
		if (&other != &*link && sameSink(other) && (other.flags & description.flags & MEDIA_LNK_FL_ENABLED))
			return -EBUSY;
	}

	link->flags = description.flags;
	return 0;
}

int FakeKernel::mediaIoctl(unsigned long request, void *argument)
{
	switch (request) {
	case MEDIA_IOC_DEVICE_INFO:
		snprintf(static_cast<media_device_info *>(argument)->driver, sizeof(media_device_info::driver), "%s",
			 driver.c_str());
		snprintf(static_cast<media_device_info *>(argument)->model, sizeof(media_device_info::model),
			 "Fake Camera");
		return 0;
	case MEDIA_IOC_G_TOPOLOGY:
		return describe(*static_cast<media_v2_topology *>(argument));
	case MEDIA_IOC_SETUP_LINK:
		return setUpLink(*static_cast<media_link_desc *>(argument));
	default:
		return -ENOTTY;
	}
}

} /* namespace libcamera::padwalk::fake */
