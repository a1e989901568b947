/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The kernel's link validation, without starting a stream
 */

#pragma once

#include <optional>
#include <string>

#include "padwalk/base/formats.h"

namespace libcamera::padwalk {

struct Mismatch {
	/* "size", "code", "field" or, on a link to a video node, "format". */
	std::string attribute;
	std::string sourceValue;
	std::string sinkValue;
};

/* The core's rule for a link between two subdevs. */
std::optional<Mismatch> checkLink(const BusFormat &source, const BusFormat &sink);

/* What most drivers ask of a link to a video node; the core has no rule. */
std::optional<Mismatch> checkLink(const BusFormat &source, const NodeFormat &sink);

} /* namespace libcamera::padwalk */
