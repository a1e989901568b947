/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk wireplumber - Offer padwalk's cameras through the user's PipeWire
 */

#include <algorithm>
#include <errno.h>
#include <filesystem>
#include <fstream>
#include <glob.h>
#include <map>
#include <stdlib.h>
#include <string.h>

#include <libcamera/camera_manager.h>

#include "commands.h"
#include "environment.h"
#include "libcamera_version.h"
#include "managed_files.h"
#include "pipewire_session.h"
#include "terminal.h"
#include "webcam/loopback.h"

namespace libcamera::padwalk {

namespace {

namespace fs = std::filesystem;

constexpr Parameter kAction{ Parameter::Positional, "ACTION", "'enable', 'disable' or 'status'" };

constexpr const char *kRestart =
	"To apply: systemctl --user daemon-reload && systemctl --user restart pipewire wireplumber";

std::string variable(const char *name)
{
	const char *value = getenv(name);
	return value ? value : "";
}

/*
 * The services' drop-ins, as a camera's node lives in either depending on WirePlumber's
 * version, and then WirePlumber's own rules.
 */
Result<ManagedFiles> dropIns()
{
	return ManagedFiles::of("wireplumber", { "systemd/user/wireplumber.service.d/padwalk.conf",
						 "systemd/user/pipewire.service.d/padwalk.conf",
						 "wireplumber/wireplumber.conf.d/padwalk.conf" });
}

/* Empty if PipeWire's plugin for libcamera is not installed. */
std::string findPlugin()
{
	const std::string name = "/libcamera/libspa-libcamera.so";

	std::istringstream chosen(variable("SPA_PLUGIN_DIR"));
	if (!chosen.str().empty()) {
		for (std::string directory; std::getline(chosen, directory, ':');) {
			std::error_code error;
			if (fs::exists(directory + name, error))
				return directory + name;
		}
		return {};
	}

	for (const char *pattern : { "/usr/local/lib*", "/usr/local/lib/*", "/usr/lib*", "/usr/lib/*" }) {
		glob_t found = {};
		const int ret = glob(concat(pattern, "/spa-0.2", name).c_str(), 0, nullptr, &found);
		std::string path = ret == 0 ? found.gl_pathv[0] : "";
		globfree(&found);
		if (!path.empty())
			return path;
	}

	return {};
}

/* Why PipeWire could not use padwalk; empty if it can. */
std::string obstacle()
{
	if (CameraManager::version() != PADWALK_LIBCAMERA_VERSION)
		return concat("padwalk is built for libcamera ", PADWALK_LIBCAMERA_VERSION, ", but ",
			      CameraManager::version(), " is installed; build padwalk again");

	const std::string plugin = findPlugin();
	if (plugin.empty())
		return "PipeWire's plugin for libcamera is not installed (Debian: libspa-0.2-libcamera)";

	/* The library that it needs has the series in its name. */
	constexpr std::string_view kLibrary = "libcamera.so.";
	const std::string binary = concat(std::ifstream(plugin, std::ios::binary).rdbuf());
	const size_t position = binary.find(kLibrary);
	if (position == std::string::npos)
		return concat("cannot tell which libcamera ", plugin, " is built for");

	const std::string series = binary.c_str() + position + kLibrary.size();
	if (!CameraManager::version().starts_with(concat('v', series, '.')))
		return concat(plugin, " is built for libcamera ", series, ", and padwalk for ",
			      PADWALK_LIBCAMERA_VERSION, "; install a PipeWire that is built for the latter");

	return {};
}

/*
 * Variables, not a changed ExecStart=: the services then still start after
 * padwalk has been removed.
 */
std::string dropInText(const Environment &environment, bool alone)
{
	std::map<std::string, std::string> values;
	for (const ListEntry &entry : environment.libraries)
		values[entry.variable] = entry.addedTo(values[entry.variable]);
	if (alone)
		values[kMatchList] = "padwalk";

	std::string text = "[Service]\n";
	for (const auto &[name, value] : values)
		text += concat("Environment=", systemdWord(concat(name, '=', value)), '\n');

	return text;
}

/* WirePlumber hides the nodes behind a camera by itself, but only those that it finds at about the same time. */
std::string rulesText()
{
	return concat("monitor.v4l2.rules = [\n"
		      "  {\n"
		      "    matches = [\n"
		      "      # V4L2_CAP_IO_MC: a receiver's node, which gives nothing unless its graph is set up.\n"
		      "      { api.v4l2.cap.device-caps = \"~^(0x)?[2367abef].......$\" }\n"
		      "      # 'padwalk webcam' feeds it from a camera that is listed already.\n"
		      "      { api.v4l2.cap.card = \"~.* [(]",
		      kWebcamMark,
		      "[)]$\" }\n"
		      "    ]\n"
		      "    actions = { update-props = { node.disabled = true } }\n"
		      "  }\n"
		      "]\n");
}

Exit enable(const ManagedFiles &files, bool alone)
{
	const std::string reason = obstacle();
	if (!reason.empty())
		return fail(Exit::Refused, reason);

	const Result<Environment> environment = findEnvironment();
	if (!environment)
		return fail(environment.error());

	const std::string dropIn = dropInText(*environment, alone);
	if (const Status status = files.write({ dropIn, dropIn, rulesText() }); !status.ok())
		return fail(status.error());

	printLine(kRestart);
	return Exit::Success;
}

Exit disable(const ManagedFiles &files)
{
	const Result<bool> removed = files.remove();
	if (!removed)
		return fail(removed.error());

	printLine(*removed ? kRestart : "padwalk was not enabled");
	return Exit::Success;
}

/* What to do next; empty if the services run with padwalk. */
std::string nextStep(bool enabled, ServiceState state)
{
	if (std::string reason = obstacle(); !reason.empty() && state != ServiceState::Loaded)
		return "It cannot work yet: " + reason;
	if (!enabled)
		return "To switch it on: padwalk wireplumber enable";

	switch (state) {
	case ServiceState::NotRunning:
		return "To start it: systemctl --user start pipewire wireplumber";
	case ServiceState::WithoutPadwalk:
		return kRestart;
	case ServiceState::Preloaded:
		return "WirePlumber has started no libcamera that padwalk fits; to see why: journalctl --user -u "
		       "wireplumber";
	default:
		return {};
	}
}

Exit showStatus(const ManagedFiles &files)
{
	constexpr const char *kStates[] = { "not running", "running without padwalk",
					    "running, but padwalk is not loaded", "running, with padwalk loaded" };

	/* Earlier releases wrote no rules. */
	const bool enabled = files.exists(0) && files.exists(1);
	const ServiceState state = serviceState("wireplumber");
	std::string advice = nextStep(enabled, state);

	printLine(enabled ? "Enabled:     yes, by " + files.path(0) : "Enabled:     no");
	printLine(concat("WirePlumber: ", kStates[static_cast<int>(state)]));

	if (state != ServiceState::NotRunning) {
		const Result<std::vector<ServedCamera>> cameras = servedCameras();
		if (!cameras)
			return fail(Exit::Failure, cameras.error().message);

		for (const ServedCamera &camera : *cameras)
			printLine(concat("Camera:      ", camera.description, " (", camera.id, ')'));
		if (cameras->empty() && advice.empty())
			advice = "PipeWire serves no camera of libcamera; to see why: padwalk list";
	}

	if (!advice.empty())
		printLine(advice, Style::Warning);
	return advice.empty() ? Exit::Success : Exit::Refused;
}

Exit switchServices(const Arguments &arguments)
{
	const std::string action = arguments.value(kAction);
	if (action != "enable" && action != "disable" && action != "status")
		return fail(Exit::Usage, concat("ACTION is 'enable', 'disable' or 'status', not '", action, '\''));

	if (arguments.has(kOnly) && action != "enable")
		return fail(Exit::Usage, "--only goes with 'enable'");

	const Result<ManagedFiles> files = dropIns();
	if (!files)
		return fail(files.error());

	if (action == "status")
		return showStatus(*files);
	return action == "enable" ? enable(*files, arguments.has(kOnly)) : disable(*files);
}

} /* namespace */

Command wireplumberCommand()
{
	return {
		"wireplumber",
		"Offer padwalk's cameras through this user's PipeWire, stop doing so, or see whether it works",
		{ "padwalk wireplumber enable", "padwalk wireplumber status", "padwalk wireplumber disable" },
		{ kAction, kOnly },
		switchServices,
	};
}

} /* namespace libcamera::padwalk */
