/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of particular drivers
 */

#pragma once

#include <map>
#include <optional>
#include <stdint.h>
#include <string>
#include <string_view>
#include <vector>

#include <libcamera/pixel_format.h>

#include "padwalk/base/result.h"
#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

class YamlDocument;

enum class Quirk {
	/* Of sources. */
	NoTryFormat,
	ConfirmSizes,
	FlipsChangeBayerOrder,
	HflipShiftsBayerOrder,
	VflipShiftsBayerOrder,
	Monochrome,
	AnySlowerRate,
	WrongSelections,
	FixedLineLength,
	Rotation,
	Location,
	/* Of media devices. */
	ParametersOptional,
	SingleNode,
	NodeCentric,
	NodePerStream,
	EightBitIsp,
	PreferIsp,
	StampsFrameStart,
	UsableFormat,
	UnscaledFormat,
	UsableLink,
	NodeValidates,
	/* Of both. */
	UsableCode,
	Ignore,
};

/* What is known of particular drivers. */
class Quirks
{
public:
	/* The built-in file alone. */
	static Quirks builtIn();
	/*
	 * The built-in file, then padwalk/quirks.yaml of the system's and the
	 * user's configuration directories. A bad file is left out and
	 * described in \a problems.
	 */
	static Quirks load(std::vector<std::string> *problems);

	/* Adds a file's entries, which override earlier ones; all or none. */
	Status add(std::string_view text, const std::string &fileName);

	/* Unset if no entry speaks of the quirk. */
	std::optional<bool> ofSource(const std::string &model, Quirk quirk) const;
	std::optional<bool> ofDriver(const std::string &driver, Quirk quirk) const;
	/* False if either takes the source's bus code and then fails to stream. */
	bool isUsable(const std::string &model, const std::string &driver, uint32_t code) const;
	bool isUsable(const std::string &driver, const PixelFormat &format) const;
	/* Set if the \a format streams only unscaled: what its width and height must be multiples of. */
	std::optional<unsigned int> unscaledMultiple(const std::string &driver, const PixelFormat &format) const;
	/* Whether a video node refuses to start when that \a attribute differs; Documentation/quirks.md lists them. */
	std::optional<bool> nodeValidates(const Topology &topology, const std::string &attribute) const;
	/* By V4L2_CID_*: the rotation and the location that stand in for the firmware's. */
	std::map<uint32_t, int32_t> mounting(const std::string &model) const;
	/* Sets Link::unusable. */
	void markUnusableLinks(Topology &topology) const;

private:
	using Table = std::map<std::pair<std::string, Quirk>, int32_t>;

	Status add(const YamlDocument &document);

	static const char *const builtInText_;

	Table sources_;
	Table drivers_;
};

} /* namespace libcamera::padwalk */
