/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The environment in which libcamera programs load padwalk
 */

#pragma once

#include <string>
#include <vector>

#include "padwalk/base/result.h"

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

struct Environment {
	/* The path of the handler. */
	std::string module;
	/* What loads the handler, the IPA and a private libcamera. */
	std::vector<ListEntry> libraries;
	/* What finds the programs and plugins of a private libcamera. */
	std::vector<ListEntry> clients;
};

/* For the build tree or the installation that this program is part of. */
Result<Environment> findEnvironment();

} /* namespace libcamera::padwalk */
