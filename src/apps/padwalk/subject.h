/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The devices that a subcommand looks at: real ones, a report or a dump
 */

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/padwalk/diagnose/evidence.h"
#include "apps/padwalk/report/collect.h"
#include "apps/padwalk/report/json.h"

#include "command.h"

namespace libcamera::padwalk {

inline constexpr Parameter kFrom{ Parameter::Option, "--from",
				  "Read a report, or the output of 'media-ctl -p', from FILE or '-'", "FILE" };
inline constexpr Parameter kJson{ Parameter::Flag, "--json", "Print JSON" };
inline constexpr Parameter kCamera{
	Parameter::Positional, "CAMERA",
	"A camera's number in 'padwalk list', its id, its video or subdev node, or part of its name"
};
inline constexpr Parameter kAnyCamera{ Parameter::OptionalPositional, kCamera.name, kCamera.help };
inline constexpr Parameter kNode{ Parameter::Option, "--node", "Use this video node, named by its path or its entity",
				  "NODE" };

/* A source with a path to a capture node. */
struct CameraEntry {
	const Device *device;
	const Quirks *quirks;
	std::shared_ptr<const DeviceIndex> index;
	Source source;
	/* Null in a dump, and if the source was passed over. */
	std::shared_ptr<const Capabilities> capabilities;
	/* From one; zero if the source was passed over. */
	unsigned int number = 0;

	const Topology &topology() const { return device->topology; }
	const std::string &name() const { return topology().entities[source.entity].name; }
	Evidence evidence() const { return { device->topology, device->state, *quirks, device->cameras, index }; }
	/* "1: ov5640 0-003c (sun6i-csi, /dev/media0)" */
	std::string title() const;
	/* The keys that name a camera in every subcommand's output. */
	Json json() const;

	/* The capture node that the user named, if any. */
	Result<std::optional<unsigned int>> node(const Arguments &arguments) const;
};

/* The devices that a subcommand looks at: real ones, a report or a dump. */
class Subject
{
public:
	/* Prints the warnings. Fails if there is no device at all. */
	static Result<std::unique_ptr<Subject>> load(const Arguments &arguments, Detail detail);

	const Inventory &inventory() const { return inventory_; }
	const std::vector<CameraEntry> &entries() const { return entries_; }
	bool isDump() const { return dump_; }

	/* Fails for a dump, saying that it does not hold \a what. */
	Status needDrivers(const char *what) const;

	/* The one that the user named, or all of them. */
	Result<std::vector<const CameraEntry *>> select(const Arguments &arguments) const;
	/* The one that the user named, which must have been explored. */
	Result<const CameraEntry *> camera(const Arguments &arguments) const;

private:
	Status read(const std::string &path);
	Status explore(Detail detail);
	void findCameras();
	Status checkNotSpare(const std::string &word) const;
	Result<const CameraEntry *> find(const std::string &word) const;

	Quirks quirks_;
	Inventory inventory_;
	std::vector<CameraEntry> entries_;
	bool dump_ = false;
};

/* The keys that name a device in every subcommand's output. */
Json deviceJson(const Topology &topology);
/* "sun6i-csi, /dev/media0" */
std::string deviceTitle(const Topology &topology);
/* Null for an empty \a text. */
Json textOrNull(const std::string &text);
Exit printJson(const Json &json);

} /* namespace libcamera::padwalk */
