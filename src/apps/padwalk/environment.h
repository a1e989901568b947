/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The environment in which libcamera programs load padwalk
 */

#pragma once

#include <string>
#include <vector>

#include "padwalk/base/result.h"

#include "command.h"

namespace libcamera::padwalk {

/* An entry that padwalk adds to a variable that holds a list. */
struct ListEntry {
	enum Place {
		First,
		Last,
	};

	const char *variable;
	std::string value;
	Place place = Last;
	char separator = ':';

	/* Keeps what the \a list has, and adds nothing twice. */
	std::string addedTo(const std::string &list) const;
	/* To the variable of this process. */
	void add() const;
};

inline constexpr const char *kMatchList = "LIBCAMERA_PIPELINES_MATCH_LIST";
inline constexpr Parameter kOnly{ Parameter::Flag, "--only", "Use padwalk alone, without libcamera's own handlers" };

/* In this process's environment: padwalk \a alone, or else also if the user has a list of handlers. */
void selectHandlers(bool alone);

struct Environment {
	/* The paths of the handler, and of this program. */
	std::string module;
	std::string tool;
	/* What loads the handler, the IPA and a private libcamera. */
	std::vector<ListEntry> libraries;
	/* What finds the programs and plugins of a private libcamera. */
	std::vector<ListEntry> clients;
};

/* For the build tree or the installation that this program is part of. */
Result<Environment> findEnvironment();

} /* namespace libcamera::padwalk */
