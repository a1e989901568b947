/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Shares the cameras of one media device among processes
 */

#include "camera_locks.h"

#include <chrono>
#include <fstream>
#include <thread>

#include "padwalk/base/printable.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* The layout is shared with other versions of padwalk that may be running. */

/* padwalk never locks it, so it shows a lock on the whole node. */
constexpr int64_t kWholeDeviceByte = 0;
constexpr int64_t kConfigurationByte = 1;
/* Each source has this many bytes: the first for the camera, and then two for each pad. */
constexpr int64_t kBytesPerSource = int64_t{ 1 } << 40;

constexpr auto kLongestWait = 10s;
constexpr auto kLockPoll = 10ms;

/* Ids stay the same when the graph grows. */
int64_t numberOf(const Topology &topology, unsigned int entity)
{
	return (topology.entities[entity].id & 0xfffff) + 1;
}

int64_t cameraByte(const Topology &topology, unsigned int source)
{
	return numberOf(topology, source) * kBytesPerSource;
}

/* The byte after it tells that the pad is multiplexed. */
int64_t padByte(const Topology &topology, unsigned int source, const PadRef &pad)
{
	return cameraByte(topology, source) + 2 * (numberOf(topology, pad.entity) << 16 | (pad.index & 0xffff));
}

std::string processName(pid_t pid)
{
	std::string name;
	if (!pid || !std::getline(std::ifstream(concat("/proc/", pid, "/comm")), name))
		return "another program";

	return concat(printable(name), " (process ", std::to_string(pid), ')');
}

} /* namespace */

Status lockCamera(MediaNode &media, const Topology &topology, unsigned int source)
{
	if (const std::optional<pid_t> owner = media.lockerOf(kWholeDeviceByte))
		return failure(-EBUSY, "all of ", topology.deviceNode, " is in use by ", processName(*owner));

	const int64_t byte = cameraByte(topology, source);
	if (!media.lockByte(byte))
		return failure(-EBUSY, '\'', topology.entities[source].name, "' is in use by ",
			       processName(media.lockerOf(byte).value_or(0)));

	return {};
}

void unlockCamera(MediaNode &media, const Topology &topology, unsigned int source)
{
	media.unlockBytes(cameraByte(topology, source), kBytesPerSource);
}

void lockPath(MediaNode &media, const Topology &topology, unsigned int source, const Setup &setup)
{
	for (const PadRef &pad : setup.pads)
		media.lockByte(padByte(topology, source, pad));
	for (const PadRef &pad : setup.multiplexedPads)
		media.lockByte(padByte(topology, source, pad) + 1);
}

void unlockPath(MediaNode &media, const Topology &topology, unsigned int source)
{
	media.unlockBytes(cameraByte(topology, source) + 1, kBytesPerSource - 1);
}

std::map<unsigned int, Setup> foreignPaths(MediaNode &media, const Topology &topology,
					   const std::map<unsigned int, std::shared_ptr<const Planner>> &cameras)
{
	std::map<unsigned int, Setup> setups;

	for (const auto &camera : cameras) {
		const unsigned int source = camera.first;
		if (!media.lockerOf(cameraByte(topology, source)))
			continue;

		const auto isLocked = [&](const PadRef &pad, int64_t byte) {
			return media.lockerOf(padByte(topology, source, pad) + byte).has_value();
		};

		for (unsigned int index = 0; index < topology.links.size(); index++) {
			const Link &link = topology.links[index];
			if (!isLocked(link.source, 0) || !isLocked(link.sink, 0))
				continue;

			Setup &setup = setups[source];
			setup.sourcePad.entity = source;
			setup.links.push_back(index);

			for (const PadRef &pad : { link.source, link.sink }) {
				setup.pads.insert(pad);
				if (isLocked(pad, 1))
					setup.multiplexedPads.insert(pad);
			}
		}
	}

	return setups;
}

ConfigurationLock::ConfigurationLock(MediaNode &media) : media_(media), held_(media.lockByte(kConfigurationByte))
{
	const auto end = std::chrono::steady_clock::now() + kLongestWait;

	while (!held_ && std::chrono::steady_clock::now() < end) {
		std::this_thread::sleep_for(kLockPoll);
		held_ = media.lockByte(kConfigurationByte);
	}
}

ConfigurationLock::~ConfigurationLock()
{
	if (held_)
		media_.unlockBytes(kConfigurationByte, 1);
}

} /* namespace libcamera::padwalk */
