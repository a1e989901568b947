/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One entity of the fake kernel, and its replies
 */

#include "entity.h"

#include <algorithm>
#include <errno.h>
#include <span>
#include <stdio.h>

namespace libcamera::padwalk::fake {

namespace {

struct Storage {
	uint32_t code;
	uint32_t fourcc;
	unsigned int bytes;
};

/* The Bayer orders go by flips: none, horizontal, vertical and both. */
constexpr Storage kStorage[] = {
	{ kRggb10, V4L2_PIX_FMT_SRGGB10, 2 },
	{ MEDIA_BUS_FMT_SGRBG10_1X10, V4L2_PIX_FMT_SGRBG10, 2 },
	{ MEDIA_BUS_FMT_SGBRG10_1X10, V4L2_PIX_FMT_SGBRG10, 2 },
	{ MEDIA_BUS_FMT_SBGGR10_1X10, V4L2_PIX_FMT_SBGGR10, 2 },
	{ kRggb8, V4L2_PIX_FMT_SRGGB8, 1 },
	{ MEDIA_BUS_FMT_Y8_1X8, V4L2_PIX_FMT_GREY, 1 },
	{ kYuyv, V4L2_PIX_FMT_YUYV, 2 },
	{ kRgb565, V4L2_PIX_FMT_RGB565, 2 },
	{ kUyvy, V4L2_PIX_FMT_UYVY, 2 },
	{ kUyvyParallel, V4L2_PIX_FMT_UYVY, 2 },
};

bool isBayer(uint32_t code)
{
	return (code & 0xf000) == 0x3000;
}

Size nearestIn(const SizeRange &range, const Size &size)
{
	const Size beyond = size.boundedTo(range.max).shrunkBy(range.min);
	return range.min.grownBy(beyond.alignedDownTo(std::max(range.hStep, 1U), std::max(range.vStep, 1U)));
}

void reply(const PadState &pad, v4l2_mbus_framefmt &format)
{
	format = {};
	format.code = pad.code;
	format.width = pad.size.width;
	format.height = pad.size.height;
	format.field = pad.field;
	format.colorspace = pad.colorspace;
}

template<typename Pix>
PadState nodeFormat(const Node &node, const Pix &pix)
{
	PadState pad{ pix.pixelformat, Size(pix.width, pix.height).boundedTo(node.maxSize).expandedTo({ 2, 2 }),
		      pix.field == V4L2_FIELD_ANY ? uint32_t{ V4L2_FIELD_NONE } : pix.field, pix.colorspace };

	if (!std::ranges::count(kStorage, pad.code, &Storage::fourcc) || !node.ownSizes.empty())
		pad.code = V4L2_PIX_FMT_YUYV;
	if (!node.ownSizes.empty() && !std::ranges::count(node.ownSizes, pad.size))
		pad.size = node.ownSizes[0];
	return pad;
}

template<typename Pix, typename Plane>
void replyPix(const Node &node, const PadState &pad, Pix &pix, Plane &plane)
{
	const unsigned int bytes = std::ranges::find(kStorage, pad.code, &Storage::fourcc)->bytes;

	pix.pixelformat = pad.code;
	pix.width = pad.size.width;
	pix.height = pad.size.height;
	pix.field = pad.field;
	pix.colorspace = pad.colorspace;
	plane.bytesperline = Size(pad.size.width * bytes, 1).alignedUpTo(node.strideAlignment, 1).width;
	plane.sizeimage = plane.bytesperline * pad.size.height;
}

int listFourccs(const Node &node, v4l2_fmtdesc &entry)
{
	std::vector<uint32_t> list;
	for (const Storage &storage : kStorage) {
		const bool fits = !node.filters || !entry.mbus_code || entry.mbus_code == storage.code;
		if (fits && !std::ranges::count(list, storage.fourcc))
			list.push_back(storage.fourcc);
	}
	if (!node.ownSizes.empty())
		list = { V4L2_PIX_FMT_YUYV };

	if (entry.index >= list.size())
		return -EINVAL;
	entry.pixelformat = list[entry.index];
	return 0;
}

} /* namespace */

uint32_t fourccOf(uint32_t code)
{
	const auto *storage = std::ranges::find(kStorage, code, &Storage::code);
	return storage == std::end(kStorage) ? 0 : storage->fourcc;
}

template<typename T>
T &Entity::checked(void *argument)
{
	T &value = *static_cast<T *>(argument);
	for (size_t i = 0; i < std::extent_v<decltype(value.reserved)>; i++) {
		if (value.reserved[i])
			offences.emplace_back("a reserved field is not zero");
	}
	return value;
}

Entity::Entity(std::string entityName, Driver description)
	: name(std::move(entityName)), driver(std::move(description)), active(initialState())
{
}

unsigned int Entity::sinkCount() const
{
	if (const auto *bridge = std::get_if<Bridge>(&driver))
		return bridge->sinks;
	return std::holds_alternative<Node>(driver) &&
	       !(std::get<Node>(driver).caps & (V4L2_CAP_META_OUTPUT | V4L2_CAP_VIDEO_OUTPUT));
}

State Entity::initialState() const
{
	State state;

	if (const auto *sensor = std::get_if<Sensor>(&driver)) {
		const Sensor::Mode &mode = sensor->modes[0];
		state.pads = { { mode.code, mode.sizes.max, sensor->field, sensor->colorspace } };
		if (sensor->embeddedData)
			state.pads.push_back({ MEDIA_BUS_FMT_META_8, { mode.sizes.max.width, 2 }, V4L2_FIELD_NONE });
		state.rate = mode.rates.empty() ? 0 : mode.rates[0];
		for (const auto &[id, control] : sensor->controls)
			state.controls[id] = control.value;
	} else if (const auto *bridge = std::get_if<Bridge>(&driver)) {
		const uint32_t code = bridge->codes.empty() ? kUyvy : bridge->codes[0];
		const Size size(64, 48);
		state.pads.assign(bridge->sinks + bridge->sources, { code, size, V4L2_FIELD_NONE, 0, size });
		if (bridge->routes) {
			state.routes = { { 0, bridge->sinks } };
			state.routeFormats = { state.pads[0] };
		}
		propagate(*bridge, state, 0);
	} else {
		state.pads = { { V4L2_PIX_FMT_YUYV, { 64, 48 }, V4L2_FIELD_NONE } };
	}

	return state;
}

int Entity::ioctl(State &tried, unsigned long request, void *argument)
{
	if (const auto *node = std::get_if<Node>(&driver))
		return nodeIoctl(*node, request, argument);
	return subdevIoctl(tried, request, argument);
}

int Entity::subdevIoctl(State &tried, unsigned long request, void *argument)
{
	const auto *bridge = std::get_if<Bridge>(&driver);

	switch (request) {
	case VIDIOC_SUBDEV_QUERYCAP:
		static_cast<v4l2_subdev_capability *>(argument)->capabilities =
			bridge && bridge->routes && streamsApi ? V4L2_SUBDEV_CAP_STREAMS : 0;
		return 0;
	case VIDIOC_SUBDEV_S_CLIENT_CAP:
		return 0;
	case VIDIOC_SUBDEV_G_FMT:
	case VIDIOC_SUBDEV_S_FMT: {
		auto &call = checked<v4l2_subdev_format>(argument);
		State &state = stateFor(call.which, tried);
		if (bridge && bridge->routes)
			return routedFormatIoctl(state, request, call);
		if (call.pad >= state.pads.size() || call.stream)
			return -EINVAL;

		if (request == VIDIOC_SUBDEV_S_FMT) {
			if (!call.format.width || !call.format.height)
				offences.emplace_back("an empty size is set");
			if (const int ret = bridge ? setBridgeFormat(*bridge, state, call)
						   : setSensorFormat(std::get<Sensor>(driver), state, call.format))
				return ret;
		}

		const bool blank = bridge && bridge->tries == Bridge::Try::NotPropagated && &state == &tried &&
				   call.pad >= bridge->sinks;
		PadState pad = blank ? PadState() : state.pads[call.pad];
		pad.code = flipped(pad.code);
		reply(pad, call.format);
		return 0;
	}
	default:
		return bridge ? bridgeIoctl(*bridge, tried, request, argument)
			      : sensorIoctl(std::get<Sensor>(driver), tried, request, argument);
	}
}

uint32_t Entity::flipped(uint32_t code) const
{
	const auto *storage = std::ranges::find(kStorage, code, &Storage::code);
	if (!active.controls.contains(V4L2_CID_HFLIP) || storage >= kStorage + 4)
		return code;

	const int flips = active.controls.at(V4L2_CID_HFLIP) | active.controls.at(V4L2_CID_VFLIP) << 1;
	return kStorage[(storage - kStorage) ^ flips].code;
}

int Entity::setSensorFormat(const Sensor &sensor, State &state, v4l2_mbus_framefmt &format)
{
	const uint32_t code = flipped(format.code);
	if (!std::ranges::count(sensor.modes, code, &Sensor::Mode::code))
		offences.emplace_back("a code is set that the sensor does not list");

	const Size size(format.width, format.height);
	const Sensor::Mode mode = std::ranges::min(sensor.modes, {}, [&](const Sensor::Mode &other) {
		const Size near = nearestIn(other.sizes, size);
		const Size gap = near.expandedTo(size).shrunkBy(near.boundedTo(size));
		return std::pair(other.code != code, gap.width + gap.height);
	});

	state.pads[0] = { mode.code, nearestIn(mode.sizes, size), sensor.field, sensor.colorspace };
	if (sensor.embeddedData)
		state.pads[1].size.width = state.pads[0].size.width;
	if (!std::ranges::count(mode.rates, state.rate))
		state.rate = mode.rates.empty() ? 0 : mode.rates[0];
	return 0;
}

int Entity::sensorIoctl(const Sensor &sensor, [[maybe_unused]] State &tried, unsigned long request, void *argument)
{
	switch (request) {
	case VIDIOC_SUBDEV_ENUM_MBUS_CODE: {
		auto &entry = checked<v4l2_subdev_mbus_code_enum>(argument);
		if (entry.index >= sensor.modes.size())
			return -EINVAL;
		entry.code = flipped(sensor.modes[entry.index].code);
		return 0;
	}
	case VIDIOC_SUBDEV_ENUM_FRAME_SIZE: {
		auto &entry = checked<v4l2_subdev_frame_size_enum>(argument);
		unsigned int index = 0;
		for (const Sensor::Mode &mode : sensor.modes) {
			if (!sensor.listsSizes || flipped(mode.code) != entry.code || index++ != entry.index)
				continue;
			entry.min_width = mode.sizes.min.width;
			entry.min_height = mode.sizes.min.height;
			entry.max_width = mode.sizes.max.width;
			entry.max_height = mode.sizes.max.height;
			return 0;
		}
		return sensor.listsSizes ? -EINVAL : -ENOTTY;
	}
	case VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL: {
		auto &entry = checked<v4l2_subdev_frame_interval_enum>(argument);
		for (const Sensor::Mode &mode : sensor.modes) {
			if (flipped(mode.code) == entry.code && mode.sizes.contains({ entry.width, entry.height }) &&
			    entry.index < mode.rates.size()) {
				entry.interval = { 1, mode.rates[entry.index] };
				return 0;
			}
		}
		return -EINVAL;
	}
	case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
	case VIDIOC_SUBDEV_S_FRAME_INTERVAL: {
		auto &call = checked<v4l2_subdev_frame_interval>(argument);
		if (!active.rate)
			return -ENOTTY;
		if (call.which != V4L2_SUBDEV_FORMAT_ACTIVE)
			offences.emplace_back("a TRY interval is used without the client capability");
		if (request == VIDIOC_SUBDEV_S_FRAME_INTERVAL)
			active.rate = call.interval.denominator / call.interval.numerator;
		call.interval = { 1, active.rate };
		return 0;
	}
	default:
		return controlIoctl(sensor, request, argument);
	}
}

int Entity::controlIoctl(const Sensor &sensor, unsigned long request, void *argument)
{
	switch (request) {
	case VIDIOC_QUERY_EXT_CTRL: {
		auto &query = checked<v4l2_query_ext_ctrl>(argument);
		if (!sensor.controls.contains(query.id))
			return -EINVAL;

		const Control &control = sensor.controls.at(query.id);
		query.type = control.menu.empty() ? V4L2_CTRL_TYPE_INTEGER : V4L2_CTRL_TYPE_MENU;
		query.minimum = control.minimum;
		query.maximum = control.maximum;
		query.default_value = control.value;
		query.step = 1;
		query.flags = control.flags;
		return 0;
	}
	case VIDIOC_QUERYMENU: {
		auto &item = *static_cast<v4l2_querymenu *>(argument);
		const uint32_t id = item.id;
		if (!sensor.controls.contains(id) || item.index >= sensor.controls.at(id).menu.size())
			return -EINVAL;
		snprintf(reinterpret_cast<char *>(item.name), sizeof(item.name), "%s",
			 sensor.controls.at(id).menu.at(item.index).c_str());
		return 0;
	}
	case VIDIOC_G_EXT_CTRLS:
	case VIDIOC_S_EXT_CTRLS: {
		v4l2_ext_control &call = *checked<v4l2_ext_controls>(argument).controls;
		const uint32_t id = call.id;
		if (!sensor.controls.contains(id))
			return -EINVAL;

		const Control &control = sensor.controls.at(id);
		if (request == VIDIOC_S_EXT_CTRLS)
			active.controls[id] = std::clamp(int32_t{ call.value }, control.minimum, control.maximum);
		call.value = active.controls[id];
		return 0;
	}
	default:
		return -ENOTTY;
	}
}

void Entity::propagate(const Bridge &bridge, State &state, unsigned int sink) const
{
	PadState output = state.pads[sink];
	output.size = output.compose.alignedDownTo(bridge.widthAlignment, 1);
	if (bridge.debayers && isBayer(output.code))
		output.code = kYuyv;

	std::fill(state.pads.begin() + bridge.sinks, state.pads.end(), output);
}

int Entity::setBridgeFormat(const Bridge &bridge, State &state, v4l2_subdev_format &argument)
{
	const v4l2_mbus_framefmt &format = argument.format;
	const bool trying = &state != &active;
	if (trying && bridge.tries == Bridge::Try::Busy)
		return -EBUSY;

	const Size size = Size(format.width, format.height).boundedTo(bridge.maxSize);
	PadState pad{ format.code, size, format.field, format.colorspace, size };

	if (argument.pad < bridge.sinks) {
		if (!bridge.codes.empty() && !std::ranges::count(bridge.codes, pad.code))
			pad.code = bridge.codes[0];
		if (bridge.keepsCompose)
			pad.compose.boundTo(state.pads[argument.pad].compose);
		state.pads[argument.pad] = pad;
		if (pad.code != MEDIA_BUS_FMT_META_8)
			propagate(bridge, state, argument.pad);
	} else if (trying && bridge.tries == Bridge::Try::TakesAnyCode) {
		state.pads[argument.pad] = pad;
	}

	return 0;
}

int Entity::bridgeIoctl(const Bridge &bridge, State &tried, unsigned long request, void *argument)
{
	switch (request) {
	case VIDIOC_SUBDEV_ENUM_MBUS_CODE: {
		auto &entry = checked<v4l2_subdev_mbus_code_enum>(argument);
		std::vector<uint32_t> codes = bridge.codes;
		if (entry.pad >= bridge.sinks && bridge.debayers)
			codes = { stateFor(entry.which, tried).pads[entry.pad].code };
		if (entry.index >= codes.size())
			return codes.empty() ? -ENOTTY : -EINVAL;
		entry.code = codes[entry.index];
		return 0;
	}
	case VIDIOC_SUBDEV_G_SELECTION:
	case VIDIOC_SUBDEV_S_SELECTION: {
		auto &call = checked<v4l2_subdev_selection>(argument);
		if (!bridge.scales || call.pad >= bridge.sinks || call.target != V4L2_SEL_TGT_COMPOSE)
			return -EINVAL;

		State &state = stateFor(call.which, tried);
		PadState &pad = state.pads[call.pad];
		if (request == VIDIOC_SUBDEV_S_SELECTION) {
			pad.compose = Size(call.r.width, call.r.height).boundedTo(pad.size);
			propagate(bridge, state, call.pad);
		}
		call.r = { 0, 0, pad.compose.width, pad.compose.height };
		return 0;
	}
	case VIDIOC_SUBDEV_G_ROUTING:
	case VIDIOC_SUBDEV_S_ROUTING: {
		auto &call = checked<v4l2_subdev_routing>(argument);
		return bridge.routes && streamsApi ? routingIoctl(stateFor(call.which, tried), request, call) : -ENOTTY;
	}
	default:
		return -ENOTTY;
	}
}

int Entity::routedFormatIoctl(State &state, unsigned long request, v4l2_subdev_format &call) const
{
	const PadStream end(call.pad, call.stream);
	const auto route = std::ranges::find_if(
		state.routes, [&](const Route &other) { return other.sink == end || other.source == end; });
	if (route == state.routes.end())
		return -EINVAL;

	PadState &pad = state.routeFormats[route - state.routes.begin()];
	if (request == VIDIOC_SUBDEV_S_FMT && route->sink == end)
		pad = { call.format.code,
			{ call.format.width, call.format.height },
			call.format.field,
			call.format.colorspace };

	reply(pad, call.format);
	return 0;
}

int Entity::routingIoctl(State &state, unsigned long request, v4l2_subdev_routing &call) const
{
	auto *routes = reinterpret_cast<v4l2_subdev_route *>(static_cast<uintptr_t>(call.routes));

	if (request == VIDIOC_SUBDEV_S_ROUTING) {
		RoutingTable table;
		for (const v4l2_subdev_route &entry : std::span(routes, call.num_routes)) {
			const Route route{ { entry.sink_pad, entry.sink_stream },
					   { entry.source_pad, entry.source_stream } };
			if (std::ranges::count(table, route.sink, &Route::sink) ||
			    std::ranges::count(table, route.source, &Route::source))
				return -ENXIO;
			table.push_back(route);
		}

		state.routes = table;
		state.routeFormats.assign(table.size(), initialState().routeFormats[0]);
	}

	call.num_routes = state.routes.size();
	for (const Route &route : state.routes)
		*routes++ = { route.sink.pad,	   route.sink.stream,		route.source.pad,
			      route.source.stream, V4L2_SUBDEV_ROUTE_FL_ACTIVE, {} };
	return 0;
}

int Entity::nodeIoctl(const Node &node, unsigned long request, void *argument)
{
	const bool multiPlanar = node.caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE;
	const uint32_t type = multiPlanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;

	switch (request) {
	case VIDIOC_QUERYCAP:
		static_cast<v4l2_capability *>(argument)->capabilities = node.caps | V4L2_CAP_STREAMING;
		return 0;
	case VIDIOC_REQBUFS:
		return 0;
	case VIDIOC_ENUM_FMT: {
		auto &entry = checked<v4l2_fmtdesc>(argument);
		return entry.type == type ? listFourccs(node, entry) : -EINVAL;
	}
	case VIDIOC_ENUM_FRAMESIZES: {
		auto &entry = checked<v4l2_frmsizeenum>(argument);
		if (node.ownSizes.empty()) {
			if (entry.index)
				offences.emplace_back("a range of sizes is enumerated past index 0");
			entry.type = V4L2_FRMSIZE_TYPE_CONTINUOUS;
			entry.stepwise = { 2, node.maxSize.width, 1, 2, node.maxSize.height, 1 };
			return 0;
		}
		if (entry.index >= node.ownSizes.size())
			return -EINVAL;
		entry.type = V4L2_FRMSIZE_TYPE_DISCRETE;
		entry.discrete = { node.ownSizes[entry.index].width, node.ownSizes[entry.index].height };
		return 0;
	}
	case VIDIOC_ENUM_FRAMEINTERVALS: {
		auto &entry = checked<v4l2_frmivalenum>(argument);
		if (node.ownSizes.empty() || entry.index > 1)
			return -EINVAL;
		entry.type = V4L2_FRMIVAL_TYPE_DISCRETE;
		entry.discrete = { 1, entry.index ? 30U : 15U };
		return 0;
	}
	case VIDIOC_G_FMT:
	case VIDIOC_TRY_FMT:
	case VIDIOC_S_FMT: {
		auto &format = *static_cast<v4l2_format *>(argument);
		if (format.type != type)
			return -EINVAL;

		PadState pad = active.pads[0];
		if (request != VIDIOC_G_FMT)
			pad = multiPlanar ? nodeFormat(node, format.fmt.pix_mp) : nodeFormat(node, format.fmt.pix);
		if (request == VIDIOC_S_FMT)
			active.pads[0] = pad;

		if (multiPlanar) {
			format.fmt.pix_mp.num_planes = 1;
			replyPix(node, pad, format.fmt.pix_mp, format.fmt.pix_mp.plane_fmt[0]);
		} else {
			replyPix(node, pad, format.fmt.pix, format.fmt.pix);
		}
		return 0;
	}
	default:
		return -ENOTTY;
	}
}

} /* namespace libcamera::padwalk::fake */
