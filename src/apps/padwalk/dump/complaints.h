/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the kernel's messages about links that are pasted beside a dump
 */

#pragma once

#include "dump.h"
#include "paste.h"

namespace libcamera::padwalk {

void addComplaints(const Paste &paste, Dump &dump);

} /* namespace libcamera::padwalk */
