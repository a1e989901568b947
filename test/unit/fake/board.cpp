/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The library at work on a fake kernel
 */

#include "board.h"

#include <errno.h>

#include "padwalk/apply/apply.h"
#include "padwalk/kernel/media_node.h"

namespace libcamera::padwalk::fake {

void Board::line(Sensor sensor, Bridge bridge, Node node)
{
	const unsigned int first = add("sensor 1-0010", std::move(sensor));
	link(first, add("csi", std::move(bridge)));
	link(first + 1, add("dma", std::move(node)), kFixed);
}

void Board::mesh(unsigned int sensors, unsigned int width, unsigned int stages)
{
	std::vector<unsigned int> previous;
	for (unsigned int i = 0; i < sensors; i++)
		previous.push_back(add(concat("sensor", i), yuvSensor()));

	for (unsigned int stage = 0; stage < stages; stage++) {
		std::vector<unsigned int> next;
		for (unsigned int i = 0; i < width; i++) {
			next.push_back(add(concat("stage", stage, '.', i), Bridge()));
			for (unsigned int feeder : previous)
				link(feeder, next.back());
		}
		previous = std::move(next);
	}

	for (unsigned int feeder : previous)
		link(feeder, add(concat("dma", feeder), Node()), kFixed);
}

Result<Topology> Board::topology()
{
	Result<MediaNode> media = MediaNode::open(*this, mediaNodes()[0]);
	return media ? media->topology() : media.error();
}

Status Board::explore()
{
	planners.clear();

	Result<Topology> graph = topology();
	if (!graph)
		return graph.error();

	device = exploreDevice(*this, quirks, std::move(*graph));
	for (const std::shared_ptr<const Capabilities> &camera : device.cameras)
		planners.push_back(std::make_shared<const Planner>(device.topology, camera, processors));

	if (device.cameras.empty())
		return failure(-ENODEV, device.passedOver.at(0).reason);
	return {};
}

Result<std::vector<NodeFormat>> Board::apply(const Setup &setup)
{
	Result<MediaNode> media = MediaNode::open(*this, mediaNodes()[0]);
	Handles handles(*this, device.topology);
	return applySetup(*media, device.topology, handles, setup);
}

Status Board::stream(const Requirements &requirements, unsigned int camera)
{
	const Result<Plan> plan = planners.at(camera)->plan(requirements);
	if (!plan)
		return plan.error();

	const Setup setup = makeSetup(device.topology, capabilities(camera), *plan, requirements.frameRate);
	if (const Result<std::vector<NodeFormat>> formats = apply(setup); !formats)
		return formats.error();

	const std::string refusal = validate(setup.nodes[0].entity);
	return refusal.empty() ? Status() : failure(-EPIPE, "STREAMON would fail: ", refusal);
}

std::vector<std::string> Board::nativeOffers(unsigned int camera) const
{
	std::set<std::string> list;
	for (const Offer &offer : planners.at(camera)->offers()) {
		if (offer.origin != Origin::Converted)
			list.insert(concat(offer.pixelFormat, ' ', offer.size));
	}
	return { list.begin(), list.end() };
}

Sensor yuvSensor()
{
	return { { { kUyvy, Size(640, 480), { 60, 30, 15 } }, { kUyvy, Size(1280, 720), { 30, 15 } } } };
}

Sensor rawSensor()
{
	Sensor sensor;
	for (const Size &size : { Size(3280, 2464), Size(1920, 1080), Size(1640, 1232), Size(640, 480) })
		sensor.modes.push_back({ kRggb10, size });

	sensor.controls = {
		{ V4L2_CID_HFLIP, { 0, 1, 0, V4L2_CTRL_FLAG_MODIFY_LAYOUT } },
		{ V4L2_CID_VFLIP, { 0, 1, 0, V4L2_CTRL_FLAG_MODIFY_LAYOUT } },
		{ V4L2_CID_PIXEL_RATE, { 200000000, 200000000, 200000000, V4L2_CTRL_FLAG_READ_ONLY } },
		{ V4L2_CID_HBLANK, { 720, 720, 720, V4L2_CTRL_FLAG_READ_ONLY } },
		{ V4L2_CID_VBLANK, { 36, 47536, 536 } },
		{ V4L2_CID_EXPOSURE, { 4, 2996, 1000 } },
		{ V4L2_CID_ANALOGUE_GAIN, { 16, 128, 16 } },
	};
	return sensor;
}

} /* namespace libcamera::padwalk::fake */
