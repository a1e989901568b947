/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a device's state and enumerations, changing nothing
 */

#include "apps/padwalk/report/collect.h"

#include <algorithm>

#include "padwalk/kernel/enumerate.h"
#include "padwalk/kernel/media_node.h"
#include "padwalk/kernel/video_signal.h"

namespace libcamera::padwalk {

namespace {

Selections readSelections(Subdev &subdev, PadStream pad)
{
	const auto read = [&](uint32_t target) {
		const Result<Rectangle> area = subdev.selection(Which::Active, pad, target);
		return area ? std::optional(*area) : std::nullopt;
	};

	return { read(V4L2_SEL_TGT_CROP_BOUNDS), read(V4L2_SEL_TGT_CROP), read(V4L2_SEL_TGT_COMPOSE) };
}

std::optional<SignalState> readSignal(DeviceFile &file, const std::string &name)
{
	const Result<SignalSetting> setting = signalSetting(file, name);
	if (!setting)
		return std::nullopt;

	const auto *timings = std::get_if<v4l2_dv_timings>(&*setting);
	const Result<VideoSignal> signal = (timings ? digitalSignal : analogueSignal)(file, name, SignalAction::Query);
	if (!signal)
		return std::nullopt;
	if (!timings || !signal->problem.empty())
		return SignalState{ signal->problem };

	return SignalState{ {}, signal->size, Size(timings->bt.width, timings->bt.height) };
}

void readSubdevState(Subdev &subdev, const Topology &topology, unsigned int index, DeviceState &state)
{
	if (subdev.hasRouting()) {
		if (Result<RoutingTable> routes = subdev.routes(Which::Active))
			state.routes[index] = std::move(*routes);
	}

	for (unsigned int pad = 0; pad < topology.entities[index].pads.size(); pad++) {
		for (unsigned int stream : streamsOn(topology, state.routes, { index, pad })) {
			if (const Result<BusFormat> format = subdev.format(Which::Active, { pad, stream }))
				state.pads[{ { index, pad }, stream }] = *format;
			if (const Selections selections = readSelections(subdev, { pad, stream });
			    selections != Selections())
				state.selections[{ { index, pad }, stream }] = selections;
		}
	}

	if (const std::optional<SignalState> signal = readSignal(subdev.file(), topology.entities[index].name))
		state.signals[index] = *signal;
}

void readNodeState(VideoNode &node, const Topology &topology, unsigned int index, DeviceState &state)
{
	if (const Result<NodeFormat> format = node.format())
		state.nodes[index] = *format;
	if (const Result<Rectangle> crop = node.selection(V4L2_SEL_TGT_CROP);
	    crop && !topology.entities[index].pads.empty())
		state.selections[{ { index, 0 } }].crop = *crop;

	for (const Link &link : topology.links) {
		const BusFormat *input = state.firstFormat(link.source);
		if (link.sink.entity != index || !link.enabled || !input)
			continue;

		const Result<std::vector<uint32_t>> fourccs = node.fourccs(input->code);
		if (fourccs && !fourccs->empty())
			state.fourccsForInput[index] = *fourccs;
	}
}

/* Subdevs and nodes differ only in the arguments of their three calls. */
template<typename Sizes, typename Rates>
Status fill(Enumeration &enumeration, const Result<std::vector<uint32_t>> &codes, const Sizes &sizesOf,
	    const Rates &intervalsOf)
{
	if (!codes)
		return codes.error();

	for (uint32_t code : *codes) {
		enumeration.formats.push_back({ code });

		const Result<std::vector<SizeRange>> sizes = sizesOf(code);
		if (!sizes)
			return sizes.error();

		for (const SizeRange &range : *sizes) {
			const Result<Intervals> intervals =
				range.min == range.max ? intervalsOf(code, range.min) : Intervals();
			if (!intervals)
				return intervals.error();

			enumeration.formats.back().sizes.push_back({ range, *intervals });
		}
	}

	return {};
}

Status enumeratePad(Handles &handles, Which which, Enumeration &enumeration)
{
	const Result<Subdev *> opened = handles.subdev(enumeration.pad.entity);
	if (!opened)
		return opened.error();

	Subdev &subdev = **opened;
	const unsigned int pad = enumeration.pad.index;
	return fill(
		enumeration, subdev.codes(which, pad), [&](uint32_t code) { return subdev.sizes(which, pad, code); },
		[&](uint32_t code, const Size &size) { return subdev.intervals(which, pad, code, size); });
}

Status enumerateNode(Handles &handles, Enumeration &enumeration)
{
	const Result<VideoNode *> opened = handles.node(enumeration.pad.entity);
	if (!opened)
		return opened.error();

	VideoNode &node = **opened;
	return fill(
		enumeration, node.fourccs(), [&](uint32_t fourcc) { return node.sizes(fourcc); },
		[&](uint32_t fourcc, const Size &size) { return node.intervals(fourcc, size); });
}

} /* namespace */

DeviceState readState(Handles &handles)
{
	const Topology &topology = handles.topology();
	DeviceState state;

	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		if (topology.entities[i].kind != EntityKind::Subdev)
			continue;
		if (const Result<Subdev *> subdev = handles.subdev(i))
			readSubdevState(**subdev, topology, i, state);
	}

	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		if (topology.entities[i].kind != EntityKind::ImageCapture)
			continue;
		if (const Result<VideoNode *> node = handles.node(i))
			readNodeState(**node, topology, i, state);
	}

	return state;
}

std::vector<Enumeration> enumerateAll(Handles &handles, Which which)
{
	const std::vector<Entity> &entities = handles.topology().entities;
	std::vector<Enumeration> list;

	for (unsigned int i = 0; i < entities.size(); i++) {
		const bool isSubdev = entities[i].kind == EntityKind::Subdev;
		const size_t pads = isSubdev ? entities[i].pads.size() : entities[i].kind != EntityKind::Other;

		for (unsigned int pad = 0; pad < pads; pad++) {
			Enumeration &enumeration = list.emplace_back(Enumeration{ { i, pad } });
			const Status status = isSubdev ? enumeratePad(handles, which, enumeration)
						       : enumerateNode(handles, enumeration);
			enumeration.problem = status.error().message;
		}
	}

	return list;
}

Inventory takeInventory(Kernel &kernel, const Quirks &quirks, Detail detail)
{
	Inventory inventory;

	for (const std::string &node : kernel.mediaNodes()) {
		Result<MediaNode> media = MediaNode::open(kernel, node);
		Result<Topology> topology = media ? media->topology() : media.error();
		if (!topology) {
			inventory.unreadable.push_back({ node, topology.error() });
			continue;
		}

		Device &device =
			inventory.devices.emplace_back(Device{ exploreDevice(kernel, quirks, std::move(*topology)) });
		Handles handles(kernel, device.topology);
		if (detail >= Detail::State)
			device.state = readState(handles);
		if (detail >= Detail::Enumerations) {
			device.activeEnumerations = enumerateAll(handles, Which::Active);
			device.tryEnumerations = enumerateAll(handles, Which::Try);
		}
	}

	return inventory;
}

} /* namespace libcamera::padwalk */
