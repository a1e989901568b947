/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The open subdevs and video nodes of one media device
 */

#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

namespace {

template<typename Device>
Result<Device *> openOnce(std::map<unsigned int, Device> &devices, Kernel &kernel, const Topology &topology,
			  unsigned int entity)
{
	if (const auto known = devices.find(entity); known != devices.end())
		return &known->second;

	Result<Device> device = Device::open(kernel, topology.entities[entity]);
	if (!device)
		return device.error();

	return &devices.emplace(entity, std::move(*device)).first->second;
}

template<typename Device>
Result<DeviceFile *> fileOf(const Result<Device *> &device)
{
	if (!device)
		return device.error();

	return &(*device)->file();
}

} /* namespace */

Result<Subdev *> Handles::subdev(unsigned int entity)
{
	return openOnce(subdevs_, kernel_, topology_, entity);
}

Result<VideoNode *> Handles::node(unsigned int entity)
{
	return openOnce(nodes_, kernel_, topology_, entity);
}

Result<DeviceFile *> Handles::file(unsigned int entity)
{
	return topology_.entities[entity].kind == EntityKind::Subdev ? fileOf(subdev(entity)) : fileOf(node(entity));
}

Result<BusFormat> Handles::activeFormat(const StreamRef &where)
{
	const Result<Subdev *> device = subdev(where.pad.entity);
	return device ? (*device)->format(Which::Active, where.inEntity()) : device.error();
}

Result<DeviceControls> Handles::controls(unsigned int entity)
{
	const Result<DeviceFile *> opened = file(entity);
	if (!opened)
		return opened.error();

	return topology_.entities[entity].kind == EntityKind::Subdev ? readControls(**opened)
								     : readNodeControls(**opened);
}

Result<Interval> Handles::interval(const PadRef &pad, const std::optional<Interval> &wanted)
{
	if (topology_.entities[pad.entity].kind == EntityKind::Subdev) {
		Result<Subdev *> device = subdev(pad.entity);
		if (!device)
			return device.error();

		return wanted ? (*device)->setInterval(pad.index, *wanted) : (*device)->interval(pad.index);
	}

	Result<VideoNode *> device = node(pad.entity);
	if (!device)
		return device.error();

	return wanted ? (*device)->setInterval(*wanted) : (*device)->interval();
}

} /* namespace libcamera::padwalk */
