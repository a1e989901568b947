/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Media graphs from the output of media-ctl -p, as people paste it
 */

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "apps/padwalk/dump/state.h"
#include "padwalk/base/result.h"
#include "padwalk/graph/paths.h"

namespace libcamera::padwalk {

struct DumpedDevice {
	/* Entities that only links name have the id zero. Kinds are guesses. */
	Topology topology;
	DeviceState state;
	std::vector<PassedOver> passedOver;
};

struct Dump {
	/* The enabled links into image capture nodes, each with its device. */
	std::vector<std::pair<DumpedDevice *, unsigned int>> captureLinks();

	std::vector<DumpedDevice> devices;
	std::vector<std::string> warnings;
};

/* Fails with EBADMSG, naming the line unless the whole is too large. */
Result<Dump> readDump(std::string_view bytes);

} /* namespace libcamera::padwalk */
