/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The media devices that the handler has taken
 */

#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <sys/types.h>
#include <vector>

#include <libcamera/base/object.h>

namespace libcamera {

class DeviceEnumerator;
class MediaDevice;

namespace padwalk {

class Kernel;

/*
 * Knows which media devices are padwalk's. An acquired MediaDevice keeps its node open. Ours are
 * therefore acquired only while a camera is, and while other handlers look for devices of their own.
 */
class MediaClaims : public Object
{
public:
	/* The device is acquired for as long as a copy exists. */
	using Hold = std::shared_ptr<MediaDevice>;

	/* The one instance that goes with \a enumerator. */
	static std::shared_ptr<MediaClaims> of(DeviceEnumerator *enumerator);

	/* All that no handler has acquired. */
	std::vector<Hold> holdFree(Kernel &kernel, DeviceEnumerator *enumerator);
	/* Keeps \a devices from the handlers that come before padwalk, until next() is called. */
	void reserve(std::vector<Hold> devices);
	/* Whether reserve() was ever called, and so the handlers come in padwalk's own order. */
	bool isOrdered() const { return ordered_; }

	/* A free device that was not returned since devices last appeared, or null. */
	std::shared_ptr<MediaDevice> next(Kernel &kernel, DeviceEnumerator *enumerator);
	/* Once next() has none: the node of a device that it never returned, each once. Empty at the end. */
	std::string nextBusy();
	/* Keeps other handlers from taking \a media. */
	bool claim(const std::shared_ptr<MediaDevice> &media);
	/* Drops the claim when the handler or the device goes, as its node may be reused. */
	void forget(const std::shared_ptr<MediaDevice> &media);
	/* Null on failure. */
	Hold hold(const std::shared_ptr<MediaDevice> &media);

private:
	using DeviceSet = std::set<std::weak_ptr<MediaDevice>, std::owner_less<>>;

	std::vector<std::string> drivers(Kernel &kernel);
	void beginMatching();
	void endMatching();

	std::map<const MediaDevice *, std::weak_ptr<MediaDevice>> holds_;
	DeviceSet claimed_;
	DeviceSet examined_;
	std::vector<Hold> whileMatching_;
	std::vector<Hold> reserved_;
	bool ordered_ = false;

	struct Node {
		ino_t inode = 0;
		std::string driver;
		bool returned = false;
	};

	std::map<std::string, Node> nodes_;
};

} /* namespace padwalk */

} /* namespace libcamera */
