/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY to which sizes one subdev scales
 */

#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "padwalk/explore/try_behaviour.h"

namespace libcamera::padwalk {

/* Finds the sizes that a scaler can make. It remembers the replies. */
class ScalerProbe
{
public:
	/* The \a base configuration, brought to each of the \a sizes that the subdev can make. */
	Result<std::vector<SubdevConfig>> resized(const PadPair &pads, const TryBehaviour &behaviour,
						  const SubdevConfig &base, const std::vector<Size> &sizes);

private:
	/* Inputs of one kind and depth are taken to scale alike, into any YUV or RGB. */
	using Key = std::array<unsigned int, 7>;
	std::map<Key, bool> works_;
};

} /* namespace libcamera::padwalk */
