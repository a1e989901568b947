/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rules that all of V4L2's enumerations share
 */

#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "padwalk/base/formats.h"
#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* Returned by a step that knows its entry to be the last. */
inline constexpr int kLastEntry = 1;

/*
 * Calls \a step with 0, 1, 2 and so on, until it returns kLastEntry, EINVAL
 * (the end of the list) or, twice in a row, ENOTTY (no list).
 */
Status enumerate(const char *call, const std::string &where, unsigned int limit,
		 const std::function<int(unsigned int index)> &step);

bool isPlausible(const Size &size);

/* These drop duplicates and values that cannot be meant. */
void addSizes(std::vector<SizeRange> &list, const SizeRange &sizes);
void addInterval(Intervals &list, const v4l2_fract &interval);
void addCode(std::vector<uint32_t> &list, uint32_t code);

} /* namespace libcamera::padwalk */
