/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The source of chance of the seeded tests
 */

#pragma once

#include <random>
#include <stdlib.h>
#include <string>

namespace libcamera::padwalk::lab {

/* PADWALK_SEED picks other samples. Each \a name has its own. */
inline std::mt19937 seededRandom(const std::string &name = {})
{
	const char *seed = getenv("PADWALK_SEED");
	const std::string text = (seed ? seed : "1") + name;
	std::seed_seq sequence(text.begin(), text.end());
	return std::mt19937(sequence);
}

} /* namespace libcamera::padwalk::lab */
