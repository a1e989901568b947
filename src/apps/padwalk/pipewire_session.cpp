/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the user's running PipeWire has loaded, and serves
 */

#include "pipewire_session.h"

#include <algorithm>
#include <errno.h>
#include <filesystem>
#include <fstream>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

namespace libcamera::padwalk {

namespace {

ServiceState stateOf(const std::filesystem::path &process)
{
	const std::string maps = concat(std::ifstream(process / "maps").rdbuf());
	if (maps.find("/libcamera-padwalk.so") != std::string::npos)
		return ServiceState::Loaded;
	return maps.find("/libpadwalk-loader.so") != std::string::npos ? ServiceState::Preloaded
								       : ServiceState::WithoutPadwalk;
}

Result<std::string> dumpPipeWire()
{
	/* It would wait for ever for a service that hangs. */
	FILE *pipe = popen("timeout 30 pw-dump 2>/dev/null", "r");
	if (!pipe)
		return failure(-errno, "cannot run pw-dump");

	std::string text;
	char block[4096];
	while (const size_t length = fread(block, 1, sizeof(block), pipe))
		text.append(block, length);

	if (pclose(pipe))
		return failure(-EIO, "pw-dump is not installed (Debian: pipewire-bin), or PipeWire does not answer it");
	return text;
}

} /* namespace */

ServiceState serviceState(const std::string &name)
{
	ServiceState state = ServiceState::NotRunning;
	std::error_code error;

	for (std::filesystem::directory_iterator process("/proc", error), end; !error && process != end;
	     process.increment(error)) {
		struct stat status;
		std::string command;
		if (!stat(process->path().c_str(), &status) && status.st_uid == getuid() &&
		    std::getline(std::ifstream(process->path() / "comm"), command) && command == name)
			state = std::max(state, stateOf(process->path()));
	}

	return state;
}

Result<std::vector<ServedCamera>> servedCameras()
{
	const Result<std::string> text = dumpPipeWire();
	if (!text)
		return text.error();

	try {
		/* Objects that change meanwhile follow in further lists. */
		nlohmann::json objects;
		std::istringstream(*text) >> objects;

		std::vector<ServedCamera> cameras;
		for (const nlohmann::json &object : objects) {
			if (object.value("type", "") != "PipeWire:Interface:Node")
				continue;

			const nlohmann::json &properties = object.at("info").at("props");
			if (properties.contains("api.libcamera.path"))
				cameras.push_back({ properties.value("api.libcamera.path", ""),
						    properties.value("node.description", "") });
		}

		return cameras;
	} catch (const nlohmann::json::exception &exception) {
		return failure(-EIO, "cannot read what pw-dump says: ", exception.what());
	}
}

} /* namespace libcamera::padwalk */
