/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The files that an 'enable' writes into the user's configuration, and a 'disable' removes
 */

#pragma once

#include <string>
#include <vector>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/*
 * Writes and removes the configuration files that the tool owns. Each begins with a comment that marks
 * it as padwalk's. No other file is replaced or removed.
 */
class ManagedFiles
{
public:
	/* The \a names are relative to $XDG_CONFIG_HOME. Fails if one of the files is somebody else's. */
	static Result<ManagedFiles> of(const std::string &subcommand, const std::vector<std::string> &names);

	const std::string &path(size_t index) const { return paths_[index]; }
	bool exists(size_t index) const;

	/* One text for each file. Both print what they do. */
	Status write(const std::vector<std::string> &texts) const;
	/* False if there was none. */
	Result<bool> remove() const;

private:
	std::string heading_;
	std::vector<std::string> paths_;
};

/* One word in a setting of a systemd unit. */
std::string systemdWord(const std::string &text);

} /* namespace libcamera::padwalk */
