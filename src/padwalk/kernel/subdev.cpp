/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One open handle of a V4L2 subdev, with its private TRY state
 */

#include "padwalk/kernel/subdev.h"

#include <libcamera/base/utils.h>

#include "padwalk/base/log.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

const char *nameOf(Which which)
{
	return which == Which::Try ? "TRY " : "ACTIVE ";
}

} /* namespace */

Subdev::Subdev(std::string name, std::unique_ptr<DeviceFile> file) : name_(std::move(name)), file_(std::move(file))
{
}

Result<Subdev> Subdev::open(Kernel &kernel, const Entity &entity)
{
	if (entity.deviceNode.empty())
		return failure(-ENOENT, '\'', entity.name,
			       "' has no device node; the receiver's "
			       "driver may still be waiting for another sensor whose driver is missing");

	Result<std::unique_ptr<DeviceFile>> file = kernel.open(entity.deviceNode);
	if (!file)
		return file.error();

	Subdev subdev(concat('\'', entity.name, '\''), std::move(*file));

	v4l2_subdev_capability capability = {};
	int ret = subdev.file_->ioctl(VIDIOC_SUBDEV_QUERYCAP, &capability);
	if (ret < 0 && ret != -ENOTTY)
		return callFailure(ret, "VIDIOC_SUBDEV_QUERYCAP", subdev.name_);

	subdev.padCount_ = entity.pads.size();
	subdev.readOnly_ = capability.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV;

	if (capability.capabilities & V4L2_SUBDEV_CAP_STREAMS) {
		v4l2_subdev_client_capability client = { V4L2_SUBDEV_CLIENT_CAP_STREAMS };
		ret = subdev.file_->ioctl(VIDIOC_SUBDEV_S_CLIENT_CAP, &client);
		if (ret < 0 && ret != -ENOTTY)
			return callFailure(ret, "VIDIOC_SUBDEV_S_CLIENT_CAP", subdev.name_);

		subdev.routing_ = ret == 0 && (client.capabilities & V4L2_SUBDEV_CLIENT_CAP_STREAMS);
	}

	return subdev;
}

std::string Subdev::padName(PadStream pad) const
{
	return name_ + ':' + std::to_string(pad.pad) + (pad.stream ? '/' + std::to_string(pad.stream) : "");
}

Result<std::vector<uint32_t>> Subdev::codes(Which which, unsigned int pad)
{
	std::vector<uint32_t> list;

	const auto step = [&](unsigned int index) {
		v4l2_subdev_mbus_code_enum entry = {};
		entry.which = static_cast<uint32_t>(which);
		entry.pad = pad;
		entry.index = index;

		const int ret = file_->ioctl(VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry);
		if (ret == 0)
			addCode(list, entry.code);
		return ret;
	};

	if (Status status = enumerate("VIDIOC_SUBDEV_ENUM_MBUS_CODE", padName(pad), limits::kListLength, step);
	    !status.ok())
		return status.error();

	return list;
}

Result<std::vector<SizeRange>> Subdev::sizes(Which which, unsigned int pad, uint32_t code)
{
	std::vector<SizeRange> list;

	const auto step = [&](unsigned int index) {
		v4l2_subdev_frame_size_enum entry = {};
		entry.which = static_cast<uint32_t>(which);
		entry.pad = pad;
		entry.code = code;
		entry.index = index;

		const int ret = file_->ioctl(VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &entry);
		if (ret == 0)
			addSizes(list,
				 { { entry.min_width, entry.min_height }, { entry.max_width, entry.max_height } });
		return ret;
	};

	if (Status status = enumerate("VIDIOC_SUBDEV_ENUM_FRAME_SIZE", padName(pad), limits::kListLength, step);
	    !status.ok())
		return status.error();

	return list;
}

Result<Intervals> Subdev::intervals(Which which, unsigned int pad, uint32_t code, const Size &size)
{
	Intervals list;

	const auto step = [&](unsigned int index) {
		v4l2_subdev_frame_interval_enum entry = {};
		entry.which = static_cast<uint32_t>(which);
		entry.pad = pad;
		entry.code = code;
		entry.width = size.width;
		entry.height = size.height;
		entry.index = index;

		const int ret = file_->ioctl(VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, &entry);
		if (ret == 0)
			addInterval(list, entry.interval);
		return ret;
	};

	if (Status status = enumerate("VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL", padName(pad), limits::kIntervals, step);
	    !status.ok())
		return status.error();

	return list;
}

Result<BusFormat> Subdev::formatCall(unsigned long request, const char *call, Which which, PadStream pad,
				     const BusFormat &format)
{
	v4l2_subdev_format argument = {};
	argument.which = static_cast<uint32_t>(which);
	argument.pad = pad.pad;
	argument.stream = pad.stream;

	v4l2_mbus_framefmt &bus = argument.format;
	bus.code = format.code;
	bus.width = format.size.width;
	bus.height = format.size.height;
	bus.field = format.field;
	bus.colorspace = format.colorimetry.colorspace;
	bus.ycbcr_enc = format.colorimetry.ycbcrEncoding;
	bus.quantization = format.colorimetry.quantization;
	bus.xfer_func = format.colorimetry.transferFunction;

	if (const int ret = file_->ioctl(request, &argument); ret < 0)
		return callFailure(ret, call, padName(pad));

	return BusFormat{ bus.code,
			  { bus.width, bus.height },
			  bus.field,
			  { bus.colorspace, bus.ycbcr_enc, bus.quantization, bus.xfer_func } };
}

Result<BusFormat> Subdev::format(Which which, PadStream pad)
{
	return formatCall(VIDIOC_SUBDEV_G_FMT, "VIDIOC_SUBDEV_G_FMT", which, pad, { .field = V4L2_FIELD_ANY });
}

Result<BusFormat> Subdev::setFormat(Which which, PadStream pad, const BusFormat &format)
{
	/* Drivers divide by the size. */
	if (!isPlausible(format.size))
		return failure(-EINVAL, padName(pad), " cannot be set to ", format);

	Result<BusFormat> reply = formatCall(VIDIOC_SUBDEV_S_FMT, "VIDIOC_SUBDEV_S_FMT", which, pad, format);
	LOG(Padwalk, Debug) << nameOf(which) << padName(pad) << " format " << describeReply(format, reply);
	return reply;
}

Result<Rectangle> Subdev::selectionCall(unsigned long request, const char *call, Which which, PadStream pad,
					uint32_t target, const Rectangle &rectangle)
{
	v4l2_subdev_selection argument = {};
	argument.which = static_cast<uint32_t>(which);
	argument.pad = pad.pad;
	argument.stream = pad.stream;
	argument.target = target;
	argument.r = { rectangle.x, rectangle.y, rectangle.width, rectangle.height };

	if (const int ret = file_->ioctl(request, &argument); ret < 0)
		return callFailure(ret, call, padName(pad));

	return Rectangle(argument.r.left, argument.r.top, argument.r.width, argument.r.height);
}

Result<Rectangle> Subdev::selection(Which which, PadStream pad, uint32_t target)
{
	return selectionCall(VIDIOC_SUBDEV_G_SELECTION, "VIDIOC_SUBDEV_G_SELECTION", which, pad, target, {});
}

Result<Rectangle> Subdev::setSelection(Which which, PadStream pad, uint32_t target, const Rectangle &rectangle)
{
	if (!isPlausible(rectangle.size()))
		return failure(-EINVAL, padName(pad), " cannot select ", rectangle);

	Result<Rectangle> reply =
		selectionCall(VIDIOC_SUBDEV_S_SELECTION, "VIDIOC_SUBDEV_S_SELECTION", which, pad, target, rectangle);
	LOG(Padwalk, Debug) << nameOf(which) << padName(pad) << (target == V4L2_SEL_TGT_CROP ? " crop " : " compose ")
			    << describeReply(rectangle, reply);
	return reply;
}

Result<Interval> Subdev::intervalCall(unsigned long request, const char *call, PadStream pad, const Interval &interval)
{
	v4l2_subdev_frame_interval argument = {};
	argument.which = V4L2_SUBDEV_FORMAT_ACTIVE;
	argument.pad = pad.pad;
	argument.stream = pad.stream;
	argument.interval = { interval.numerator, interval.denominator };

	int ret = file_->ioctl(request, &argument);
	if (ret == 0 && (!argument.interval.numerator || !argument.interval.denominator))
		ret = -ENODATA;
	if (ret < 0)
		return callFailure(ret, call, padName(pad));

	return Interval{ argument.interval.numerator, argument.interval.denominator };
}

Result<Interval> Subdev::interval(PadStream pad)
{
	return intervalCall(VIDIOC_SUBDEV_G_FRAME_INTERVAL, "VIDIOC_SUBDEV_G_FRAME_INTERVAL", pad, { 0, 0 });
}

Result<Interval> Subdev::setInterval(PadStream pad, const Interval &interval)
{
	if (!interval.numerator || !interval.denominator)
		return failure(-EINVAL, padName(pad), " cannot be set to an interval of zero");

	Result<Interval> reply =
		intervalCall(VIDIOC_SUBDEV_S_FRAME_INTERVAL, "VIDIOC_SUBDEV_S_FRAME_INTERVAL", pad, interval);
	LOG(Padwalk, Debug) << "ACTIVE " << padName(pad) << " frame interval " << describeReply(interval, reply);
	return reply;
}

Result<RoutingTable> Subdev::routes(Which which)
{
	/* The most that the kernel copies to or from userspace. */
	std::vector<v4l2_subdev_route> table(256);

	v4l2_subdev_routing argument = {};
	argument.which = static_cast<uint32_t>(which);
	argument.len_routes = table.size();
	argument.routes = reinterpret_cast<uintptr_t>(table.data());

	int ret = file_->ioctl(VIDIOC_SUBDEV_G_ROUTING, &argument);
	if (ret == 0 && argument.num_routes > table.size())
		ret = -E2BIG;
	if (ret < 0)
		return callFailure(ret, "VIDIOC_SUBDEV_G_ROUTING", name_);

	table.resize(argument.num_routes);

	RoutingTable active;
	for (const v4l2_subdev_route &route : table) {
		if ((route.flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE) &&
		    std::max(route.sink_pad, route.source_pad) < padCount_)
			active.push_back(
				{ { route.sink_pad, route.sink_stream }, { route.source_pad, route.source_stream } });
	}

	return active;
}

Status Subdev::setRoutes(Which which, const RoutingTable &routes)
{
	LOG(Padwalk, Debug) << nameOf(which) << name_ << " routes " << utils::join(routes, ", ");

	std::vector<v4l2_subdev_route> table;
	for (const Route &route : routes)
		table.push_back({ route.sink.pad,
				  route.sink.stream,
				  route.source.pad,
				  route.source.stream,
				  V4L2_SUBDEV_ROUTE_FL_ACTIVE,
				  {} });

	v4l2_subdev_routing argument = {};
	argument.which = static_cast<uint32_t>(which);
	argument.len_routes = table.size();
	argument.num_routes = table.size();
	argument.routes = reinterpret_cast<uintptr_t>(table.data());

	if (const int ret = file_->ioctl(VIDIOC_SUBDEV_S_ROUTING, &argument); ret < 0)
		return callFailure(ret, "VIDIOC_SUBDEV_S_ROUTING", name_);

	return {};
}

} /* namespace libcamera::padwalk */
