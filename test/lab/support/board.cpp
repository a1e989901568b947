/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The lab's boards, as the guest sees them
 */

#include "board.h"

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <stdio.h>

namespace libcamera::padwalk::lab {

void require(bool condition, const std::string &what)
{
	if (!condition)
		throw std::runtime_error("cannot " + what);
}

std::string shell(const std::string &command)
{
	FILE *pipe = popen(command.c_str(), "r");
	require(pipe, "start " + command);

	std::string output;
	for (int c; (c = fgetc(pipe)) != EOF;)
		output += static_cast<char>(c);

	const int status = pclose(pipe);
	require(!status, "run " + command + ":\n" + output);
	return output.erase(output.find_last_not_of('\n') + 1);
}

std::vector<std::string> Board::names()
{
	std::vector<std::string> names;
	std::error_code outsideTheLab;
	for (const auto &entry : std::filesystem::directory_iterator("/run/lab/boards", outsideTheLab))
		names.push_back(entry.path().filename());

	std::ranges::sort(names);
	return names;
}

bool Board::owns(const std::string &cameraId) const
{
	return cameraId.find("/board-" + name_ + '/') != std::string::npos ||
	       cameraId.starts_with("platform/" + name_ + '.');
}

std::string Board::node(const std::string &prefix) const
{
	return shell("media-ctl -d " + path("media") + " -p | grep -A 2 '^- entity [0-9]*: " + prefix +
		     "' | grep -o -m 1 '/dev/.*'");
}

std::vector<std::string> openFiles()
{
	std::vector<std::string> files;
	std::error_code closedMeanwhile;
	for (const auto &entry : std::filesystem::directory_iterator("/proc/self/fd"))
		files.push_back(std::filesystem::read_symlink(entry, closedMeanwhile));

	std::ranges::sort(files);
	return files;
}

std::vector<std::string> openDevices()
{
	std::vector<std::string> files = openFiles();
	std::erase_if(files, [](const std::string &file) {
		return !file.starts_with("/dev/v") && !file.starts_with("/dev/media");
	});
	return files;
}

} /* namespace libcamera::padwalk::lab */
