/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY to which sizes one subdev scales
 */

#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "padwalk/explore/hop.h"

namespace libcamera::padwalk {

/* Remembers replies. */
class ScalerProbe
{
public:
	/* The \a base stage, brought to each of the \a sizes that the subdev can make. */
	Result<std::vector<Stage>> resized(const Hop &hop, const Conduct &conduct, const Stage &base,
					   const std::vector<Size> &sizes);

private:
	/* Inputs of one encoding and depth are taken to scale alike, into any YUV or RGB. */
	using Key = std::array<unsigned int, 7>;
	std::map<Key, bool> works_;
};

} /* namespace libcamera::padwalk */
