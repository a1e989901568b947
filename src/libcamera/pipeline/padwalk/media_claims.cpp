/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The media devices that the handler has taken
 */

#include "media_claims.h"

#include <algorithm>
#include <sys/stat.h>
#include <utility>

#include "libcamera/internal/device_enumerator.h"
#include "libcamera/internal/media_device.h"

#include "padwalk/base/log.h"
#include "padwalk/kernel/media_node.h"

namespace libcamera::padwalk {

std::shared_ptr<MediaClaims> MediaClaims::of(DeviceEnumerator *enumerator)
{
	static std::weak_ptr<MediaClaims> instance;
	static std::weak_ptr<void> enumeratorAlive;

	std::shared_ptr<MediaClaims> claims = instance.lock();
	if (claims && !enumeratorAlive.expired())
		return claims;

	/*
	 * The slot owns the instance. The camera manager connects after the
	 * first round of matching, so this slot runs before any later round.
	 */
	claims = std::make_shared<MediaClaims>();
	auto owner = std::make_shared<std::shared_ptr<MediaClaims>>(claims);
	enumerator->devicesAdded.connect(owner.get(), [owner] { (*owner)->beginMatching(); });

	instance = claims;
	enumeratorAlive = owner;
	return claims;
}

/*
 * Closing a media node drops the lock that any handler in this process has on
 * it, so each is opened once, when it is new.
 */
std::vector<std::string> MediaClaims::drivers(Kernel &kernel)
{
	std::vector<std::string> names;

	for (const std::string &node : kernel.mediaNodes()) {
		struct stat status;
		if (stat(node.c_str(), &status))
			continue;

		Node &known = nodes_[node];
		if (known.inode != status.st_ino) {
			Result<MediaNode> media = MediaNode::open(kernel, node);
			const Result<std::string> driver = media ? media->driver() : media.error();
			if (!driver) {
				LOG(Padwalk, Warning) << driver.error().message;
				continue;
			}

			known = { status.st_ino, *driver };
		}

		if (!std::ranges::count(names, known.driver))
			names.push_back(known.driver);
	}

	return names;
}

std::vector<MediaClaims::Hold> MediaClaims::holdFree(Kernel &kernel, DeviceEnumerator *enumerator)
{
	std::vector<Hold> devices;

	/* A search finds the first device that is not acquired. */
	for (const std::string &driver : drivers(kernel)) {
		while (const std::shared_ptr<MediaDevice> media = enumerator->search(DeviceMatch(driver))) {
			Hold held = hold(media);
			if (!held)
				break;
			devices.push_back(std::move(held));
		}
	}

	return devices;
}

void MediaClaims::reserve(std::vector<Hold> devices)
{
	reserved_ = std::move(devices);
	ordered_ = true;
}

std::shared_ptr<MediaDevice> MediaClaims::next(Kernel &kernel, DeviceEnumerator *enumerator)
{
	reserved_.clear();

	/* A search finds the first device that is not acquired. */
	std::vector<Hold> skipped;

	for (const std::string &driver : drivers(kernel)) {
		while (std::shared_ptr<MediaDevice> media = enumerator->search(DeviceMatch(driver))) {
			if (examined_.insert(media).second) {
				nodes_[media->deviceNode()].returned = true;
				return media;
			}

			skipped.push_back(hold(media));
			if (!skipped.back())
				break;
		}
	}

	return nullptr;
}

std::string MediaClaims::nextBusy()
{
	for (auto &[path, node] : nodes_) {
		if (node.inode && !std::exchange(node.returned, true))
			return path;
	}

	return {};
}

bool MediaClaims::claim(const std::shared_ptr<MediaDevice> &media)
{
	Hold held = hold(media);
	if (!held)
		return false;

	if (whileMatching_.empty())
		invokeMethod(&MediaClaims::endMatching, ConnectionTypeQueued);

	whileMatching_.push_back(std::move(held));
	claimed_.insert(media);
	return true;
}

void MediaClaims::forget(const std::shared_ptr<MediaDevice> &media)
{
	claimed_.erase(media);
	std::erase_if(whileMatching_, [&](const Hold &held) { return held.get() == media.get(); });
}

MediaClaims::Hold MediaClaims::hold(const std::shared_ptr<MediaDevice> &media)
{
	std::erase_if(holds_, [](const auto &entry) { return entry.second.expired(); });

	if (const auto known = holds_.find(media.get()); known != holds_.end())
		return known->second.lock();
	if (!media->acquire())
		return nullptr;

	Hold held(media.get(), [owner = media](MediaDevice *) mutable { std::exchange(owner, {})->release(); });
	holds_[media.get()] = held;
	return held;
}

void MediaClaims::beginMatching()
{
	examined_ = claimed_;

	for (const std::weak_ptr<MediaDevice> &entry : examined_) {
		if (const std::shared_ptr<MediaDevice> media = entry.lock())
			claim(media);
	}
}

void MediaClaims::endMatching()
{
	whileMatching_.clear();
}

} /* namespace libcamera::padwalk */
