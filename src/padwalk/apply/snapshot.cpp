/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The state of a device, and the way back to it
 */

#include "padwalk/apply/snapshot.h"

#include <algorithm>

#include <linux/media.h>

namespace libcamera::padwalk {

namespace {

/* Keeps the first failure, so that work can go on after it. */
class Faults
{
public:
	void note(const Error &error)
	{
		if (first_.ok() && error.code && !isUnsupported(error.code))
			first_ = error;
	}

	template<typename T>
	std::optional<T> take(const Result<T> &result)
	{
		note(result.error());
		return result ? std::optional(*result) : std::nullopt;
	}

	const Status &first() const { return first_; }

private:
	Status first_;
};

/* Only a source that is not a sensor has DV timings or a video standard. */
bool mayReceiveVideo(const Topology &topology, unsigned int entity)
{
	const auto feeds = [&](const Link &link) {
		return link.sink.entity == entity && topology.entities[link.source.entity].kind == EntityKind::Subdev;
	};
	return topology.entities[entity].function != MEDIA_ENT_F_CAM_SENSOR &&
	       std::ranges::none_of(topology.links, feeds);
}

void readSubdev(Subdev &subdev, unsigned int entity, const Topology &topology, Snapshot &snapshot, Faults &faults)
{
	if (subdev.hasRouting()) {
		if (std::optional<RoutingTable> routes = faults.take(subdev.routes(Which::Active)))
			snapshot.routes[entity] = std::move(*routes);
	}

	if (mayReceiveVideo(topology, entity)) {
		if (const auto setting = faults.take(signalSetting(subdev.file(), topology.entities[entity].name)))
			snapshot.signals[entity] = *setting;
	}

	const std::vector<Pad> &pads = topology.entities[entity].pads;
	for (unsigned int index = 0; index < pads.size(); index++) {
		for (unsigned int stream : streamsOn(topology, snapshot.routes, { entity, index })) {
			const PadStream pad(index, stream);
			PadState &state = snapshot.pads[{ { entity, index }, stream }];
			state.format = faults.take(subdev.format(Which::Active, pad));
			if (!state.format)
				continue;

			state.crop = faults.take(subdev.selection(Which::Active, pad, V4L2_SEL_TGT_CROP));
			if (pads[index].isSource)
				state.interval = faults.take(subdev.interval(pad));
			else
				state.compose = faults.take(subdev.selection(Which::Active, pad, V4L2_SEL_TGT_COMPOSE));
		}
	}
}

/* Only what differs is written, as a write may reset other things. */
void restorePad(Subdev &subdev, PadStream pad, bool isSource, const PadState &state, Faults &faults)
{
	const auto restoreFormat = [&] {
		const Result<BusFormat> present = subdev.format(Which::Active, pad);
		if (state.format && (!present || *present != *state.format))
			faults.take(subdev.setFormat(Which::Active, pad, *state.format));
	};
	const auto restoreSelection = [&](uint32_t target, const std::optional<Rectangle> &rectangle) {
		if (!rectangle)
			return;
		const Result<Rectangle> present = subdev.selection(Which::Active, pad, target);
		if (!present || *present != *rectangle)
			faults.take(subdev.setSelection(Which::Active, pad, target, *rectangle));
	};

	if (!isSource)
		restoreFormat();
	restoreSelection(V4L2_SEL_TGT_CROP, state.crop);
	restoreSelection(V4L2_SEL_TGT_COMPOSE, state.compose);
	if (isSource)
		restoreFormat();

	if (state.interval) {
		const Result<Interval> present = subdev.interval(pad);
		if (!present || *present != *state.interval)
			faults.take(subdev.setInterval(pad, *state.interval));
	}
}

void restoreRoutes(Subdev &subdev, const RoutingTable &routes, Faults &faults)
{
	const Result<RoutingTable> present = subdev.routes(Which::Active);
	if (!present || *present != routes)
		faults.note(subdev.setRoutes(Which::Active, routes).error());
}

void restoreControl(DeviceFile &file, uint32_t id, const DeviceControl &control, Faults &faults)
{
	if (!control.writable() || control.is64Bit ||
	    (control.flags & (V4L2_CTRL_FLAG_VOLATILE | V4L2_CTRL_FLAG_INACTIVE)))
		return;

	const Result<int32_t> present = getControl(file, id);
	if (!present || *present != control.value)
		faults.take(setControl(file, id, control.value));
}

void restoreControls(Handles &handles, const Snapshot &snapshot, Faults &faults, std::initializer_list<uint32_t> ids)
{
	for (const auto &[entity, controls] : snapshot.controls) {
		const std::optional<DeviceFile *> file = faults.take(handles.file(entity));
		for (const auto &[id, control] : controls) {
			if (file && (!ids.size() || std::ranges::count(ids, id)))
				restoreControl(**file, id, control, faults);
		}
	}
}

void restoreLinks(MediaNode &media, Topology &topology, const Snapshot &snapshot, Faults &faults)
{
	faults.note(media.refreshLinks(topology).error());

	/* Many pads take one enabled link, so make room first. */
	for (bool enable : { false, true }) {
		for (unsigned int link = 0; link < snapshot.links.size(); link++) {
			if (snapshot.links[link] == enable && topology.links[link].enabled != enable)
				faults.note(media.setLink(topology, link, enable).error());
		}
	}
}

} /* namespace */

Result<Snapshot> takeSnapshot(Handles &handles, const std::set<unsigned int> &entities)
{
	const Topology &topology = handles.topology();
	Snapshot snapshot;
	Faults faults;

	for (const Link &link : topology.links)
		snapshot.links.push_back(link.enabled);

	for (unsigned int entity : entities) {
		const Entity &description = topology.entities[entity];
		if (description.deviceNode.empty())
			continue;

		if (description.kind == EntityKind::Subdev) {
			if (const std::optional<Subdev *> subdev = faults.take(handles.subdev(entity)))
				readSubdev(**subdev, entity, topology, snapshot, faults);
		} else if (description.kind != EntityKind::ImageCapture) {
			continue;
		} else if (const std::optional<VideoNode *> node = faults.take(handles.node(entity))) {
			if (const std::optional<NodeFormat> format = faults.take((*node)->format()))
				snapshot.nodes[entity] = *format;
			snapshot.pads[{ { entity, 0 } }].interval = faults.take((*node)->interval());
		}

		/* Of the controls of an IO_MC video node, only the flips are ever written. */
		if (const std::optional<DeviceFile *> file = faults.take(handles.file(entity))) {
			std::optional<DeviceControls> controls = faults.take(
				description.nodeCaps & V4L2_CAP_IO_MC ? readFlips(**file) : handles.controls(entity));
			if (controls && !controls->empty())
				snapshot.controls[entity] = std::move(*controls);
		}
	}

	std::erase_if(snapshot.pads, [](const auto &entry) { return !entry.second.format && !entry.second.interval; });

	if (!faults.first().ok())
		return faults.first().error();
	return snapshot;
}

Status restoreSnapshot(MediaNode &media, Topology &topology, Handles &handles, const Snapshot &snapshot)
{
	Faults faults;

	restoreLinks(media, topology, snapshot, faults);
	restoreControls(handles, snapshot, faults, { V4L2_CID_HFLIP, V4L2_CID_VFLIP });

	for (const auto &[entity, setting] : snapshot.signals) {
		if (const std::optional<DeviceFile *> file = faults.take(handles.file(entity)))
			faults.note(restoreSignalSetting(**file, topology.entities[entity].name, setting).error());
	}

	for (const auto &[entity, routes] : snapshot.routes) {
		if (const std::optional<Subdev *> subdev = faults.take(handles.subdev(entity)))
			restoreRoutes(**subdev, routes, faults);
	}

	for (bool isSource : { false, true }) {
		for (const auto &[where, state] : snapshot.pads) {
			const PadRef &pad = where.pad;
			const Entity &entity = topology.entities[pad.entity];
			if (entity.kind != EntityKind::Subdev || entity.pads[pad.index].isSource != isSource)
				continue;
			if (const std::optional<Subdev *> subdev = faults.take(handles.subdev(pad.entity)))
				restorePad(**subdev, where.inEntity(), isSource, state, faults);
		}
	}

	for (const auto &[entity, format] : snapshot.nodes) {
		const std::optional<VideoNode *> node = faults.take(handles.node(entity));
		if (!node)
			continue;

		if (const Result<NodeFormat> present = (*node)->format(); !present || *present != format)
			faults.take((*node)->setFormat(format));

		const auto state = snapshot.pads.find({ { entity, 0 } });
		if (state != snapshot.pads.end() && faults.take((*node)->interval()) != state->second.interval)
			faults.take((*node)->setInterval(*state->second.interval));
	}

	/* Blanking sets the limits of the exposure. */
	restoreControls(handles, snapshot, faults, { V4L2_CID_HBLANK, V4L2_CID_VBLANK });
	restoreControls(handles, snapshot, faults, {});

	return faults.first();
}

} /* namespace libcamera::padwalk */
