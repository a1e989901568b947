/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Scenes whose white is known
 */

#pragma once

#include <string>
#include <vector>

#include "algorithms/white_score.h"

namespace libcamera::padwalk::benchmark {

struct WhiteScene {
	/* Named after who took it. Empty for one that is made up. */
	std::string set;
	WhiteScore score;
	/* On the curve. */
	Chroma truth;

	/* What others make of it. */
	Chroma greyest = {};
	Chroma untuned = {};
	Chroma greyWorld = {};
	Chroma camera = {};
};

/* Each twice: with its brightness, and then without. */
std::vector<WhiteScene> realWhiteScenes();
/* Charts, greys and walls in strong colours, which the real ones lack, on modules that differ from their files. */
std::vector<WhiteScene> madeUpWhiteScenes(unsigned int count);

/* Between two whites, in degrees. */
double angleBetween(const Chroma &first, const Chroma &second);

} /* namespace libcamera::padwalk::benchmark */
