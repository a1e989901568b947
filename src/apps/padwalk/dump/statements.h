/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The grammar of the lines that media-ctl -p prints
 */

#pragma once

#include <optional>
#include <string>
#include <variant>

#include "apps/padwalk/dump/listing.h"
#include "apps/padwalk/dump/scanner.h"

namespace libcamera::padwalk {

namespace statement {

struct Type {
	std::string type;
	std::string subtype;
	uint32_t flags = 0;
};

struct DeviceNode {
	std::string path;
};

struct Routes {
};

struct RouteEntry {
	Route route;
	bool active = false;
};

struct PadEntry {
	unsigned int index = 0;
	Pad pad;
};

struct Format {
	BusFormat format;
	bool showsField = false;
	unsigned int stream = 0;
	/* Of a code that padwalk does not know. */
	std::string foreignName;
};

/* The rest of a pad's format. */
struct Selection {
	/* Null for what is of no use. */
	std::optional<Rectangle> Selections::*target = nullptr;
	Rectangle area;
};

/* One line, and so at most one of the members. */
struct Timings {
	/* Follows the entity's name. */
	const char *problem = nullptr;
	std::optional<Size> detected;
	std::optional<Size> configured;
};

/* Begins like a statement and does not go on like one. */
struct Broken {
	const char *what;
	/* All was well until the line ended. */
	bool cutOff;
};

} /* namespace statement */

using Statement = std::variant<ListedEntity, statement::Type, statement::DeviceNode, statement::Routes,
			       statement::RouteEntry, statement::PadEntry, statement::Format, statement::Selection,
			       statement::Timings, ListedLink, statement::Broken>;

/* Both consume nothing if the text is something else. */
std::optional<Statement> readEntityHeading(Scanner &scanner);
std::optional<Statement> readEntityDetail(Scanner &scanner);

} /* namespace libcamera::padwalk */
