/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sources that another handler holds and makes no camera of
 */

#include "left_out_sources.h"

#include <algorithm>
#include <string_view>

#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>
#include <libcamera/property_ids.h>

#include "libcamera/internal/camera.h"
#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/compat/span.h"
#include "padwalk/graph/paths.h"

#include "properties.h"

namespace libcamera::padwalk {

namespace {

/* A camera's SystemDevices are those of every media device that its handler has acquired. */
std::string_view holderOf(CameraManager &manager, const Topology &topology)
{
	const std::vector<int64_t> nodes = videoDevices(topology);

	for (const std::shared_ptr<Camera> &camera : manager.cameras()) {
		const Span<const int64_t> held =
			camera->properties().get(properties::SystemDevices).value_or(Span<const int64_t>());
		if (std::ranges::find_first_of(held, nodes) != held.end())
			return camera->_d()->pipe()->name();
	}

	return {};
}

} /* namespace */

std::set<unsigned int> leftOutSources(CameraManager &manager, Kernel &kernel, const Topology &topology)
{
	const std::string_view holder = holderOf(manager, topology);
	if (holder.empty() || holder == "padwalk")
		return {};

	/* simple names cameras after their sensors, as padwalk does. Of other handlers one match must show it. */
	bool idsAgree = holder == "simple";
	std::set<unsigned int> sources;

	for (const Source &source : findSources(topology).sources) {
		const Entity &entity = topology.entities[source.entity];
		if (entity.deviceNode.empty())
			continue;

		if (manager.get(kernel.hardwareId(entity.deviceNode, modelName(entity.name))))
			idsAgree = true;
		else
			sources.insert(source.entity);
	}

	return idsAgree ? sources : std::set<unsigned int>();
}

} /* namespace libcamera::padwalk */
