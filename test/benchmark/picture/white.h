/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Fits the weights of WhiteScore, and scores white balance
 */

#pragma once

namespace libcamera::padwalk::benchmark {

void printWhiteScores();
/* As the source of white_weights.cpp, fitted to all scenes. */
void printWhiteWeights();

} /* namespace libcamera::padwalk::benchmark */
