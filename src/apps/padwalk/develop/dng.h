/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the mosaic of a DNG file
 */

#pragma once

#include "raw_file.h"

namespace libcamera::padwalk {

/* Whether it begins as TIFF files do, of which DNG is one kind. */
bool isTiff(const std::string &bytes);

/* Takes the samples, their black and their white. The file's own white balance and matrices are left out. */
Result<RawFile> readDng(const std::string &bytes);

} /* namespace libcamera::padwalk */
