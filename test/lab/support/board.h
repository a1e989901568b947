/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The lab's boards, as the guest sees them
 */

#pragma once

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

namespace libcamera::padwalk::lab {

/* Throws "cannot WHAT" unless the condition holds. */
void require(bool condition, const std::string &what);

/* The output of a shell command, which must succeed. */
std::string shell(const std::string &command);

class Board
{
public:
	static std::vector<std::string> names();

	Board(std::string name) : name_(std::move(name)) {}

	const std::string &name() const { return name_; }
	std::string path(const std::string &file) const { return "/run/lab/boards/" + name_ + '/' + file; }
	bool owns(const std::string &cameraId) const;

	/* The device node of the entity whose name starts with \a prefix. */
	std::string node(const std::string &prefix) const;

	template<typename T>
	void write(const std::string &file, const T &value) const
	{
		std::ofstream stream(path(file));
		require(bool(stream << value << std::flush), "write " + path(file));
	}

private:
	std::string name_;
};

/* Names the tests that have a board as their parameter. */
struct BoardTestName {
	template<typename Test>
	std::string operator()(const Test &test) const
	{
		std::string name = test.param;
		std::ranges::replace(name, '-', '_');
		return name;
	}
};

/* What the descriptors of this process lead to. */
std::vector<std::string> openFiles();
/* The media, video and subdev nodes among them. */
std::vector<std::string> openDevices();

} /* namespace libcamera::padwalk::lab */
