/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a diagnosis can draw on
 */

#pragma once

#include <memory>
#include <span>

#include "apps/padwalk/dump/state.h"
#include "padwalk/explore/capabilities.h"
#include "padwalk/explore/quirks.h"
#include "padwalk/graph/link_index.h"

namespace libcamera::padwalk {

/* Looks up a device's links and paths. What no command changes, worked out once for all cameras of a device. */
class DeviceIndex : public LinkIndex
{
public:
	DeviceIndex(const Topology &topology, const Quirks &quirks);

	/* Link::unusable, as the quirks would set it. */
	bool isUnusable(unsigned int link) const { return unusable_[link]; }

private:
	std::vector<bool> unusable_;
};

struct Evidence {
	const Topology &topology;
	const DeviceState &state;
	const Quirks &quirks;
	/* What TRY has shown; a dump has none. */
	std::span<const std::shared_ptr<const Capabilities>> cameras;
	std::shared_ptr<const DeviceIndex> index = std::make_shared<DeviceIndex>(topology, quirks);

	/* Null unless the \a source was explored. */
	const Capabilities *camera(unsigned int source) const;

	/* The settings that carry the code of \a input from \a sink to the link \a out, at any size. */
	std::vector<SubdevConfig> subdevConfigs(const PadRef &sink, unsigned int out, const BusFormat &input) const;
	/* The formats in which \a node stores a bus \a code, at any size. */
	std::vector<NodeConfig> nodeConfigs(unsigned int node, uint32_t code) const;

	/* Set if the node at the end of \a link takes one particular stream. */
	std::optional<unsigned int> nodeStream(unsigned int link) const;
};

} /* namespace libcamera::padwalk */
