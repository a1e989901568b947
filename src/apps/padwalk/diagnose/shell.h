/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The media-ctl and v4l2-ctl commands that equal padwalk's own writes
 */

#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "apps/padwalk/dump/state.h"
#include "padwalk/plan/setup.h"

namespace libcamera::padwalk {

/* One word for a POSIX shell, in printable characters whatever \a text holds. */
std::string shellWord(const std::string &text);

/* Runs each of the \a commands if those before it succeed. */
std::string commandLine(const std::vector<std::string> &commands);

/* Writes the media-ctl and v4l2-ctl commands that equal padwalk's own calls. */
class ShellCommands
{
public:
	explicit ShellCommands(const Topology &topology, CodeNames codes = {});

	std::string link(unsigned int link, bool enable) const;
	/* The \a extra properties follow the format. */
	std::string padFormat(const StreamRef &where, const BusFormat &format, const std::string &extra = {}) const;
	/* Keeps the code, whatever it is. */
	std::string padSize(const StreamRef &where, const Size &size) const;
	std::string selections(const StreamRef &where, const std::optional<Rectangle> &crop,
			       const std::optional<Size> &compose) const;
	/* With a fourcc of zero or a null size, sets only the other. */
	std::string nodeFormat(unsigned int entity, const NodeFormat &format) const;
	/* Tries the \a fourccs in turn, until the node has one. */
	std::string firstNodeFormat(unsigned int entity, NodeFormat format, const std::vector<uint32_t> &fourccs) const;
	/* media-ctl replaces the whole table. */
	std::string routes(unsigned int entity, const RoutingTable &table) const;
	std::string stream(unsigned int entity) const;
	std::string v4l2Ctl(unsigned int entity, const std::string &arguments) const;

	std::vector<std::string> links(const Setup &setup) const;
	/*
	 * All of \a setup on a device with these \a tables, and then a
	 * \a blankingRate through the sensor's blanking.
	 */
	std::vector<std::string> all(Setup setup, const RoutingTables &tables,
				     std::optional<double> blankingRate) const;

private:
	std::string mediaCtl(const char *option, const std::string &argument) const;
	std::string entity(unsigned int index) const;
	std::string pad(const PadRef &pad) const;
	std::string pad(const StreamRef &where) const;
	std::string linkState(unsigned int link, bool enable) const;

	void addSource(const Setup &setup, std::vector<std::string> &lines) const;
	void addSubdev(const Setup &setup, const SubdevConfig &config, std::vector<std::string> &lines) const;
	void addNode(const Setup &setup, const NodeConfig &node, std::vector<std::string> &lines) const;

	const Topology &topology_;
	const CodeNames codes_;
	/* Those that several entities have. */
	std::set<std::string_view> sharedNames_;
};

} /* namespace libcamera::padwalk */
