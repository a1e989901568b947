/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Counting of heap allocations, also of those in other libraries
 */

#pragma once

namespace libcamera::padwalk::test {

/* By all threads, since the program began. */
unsigned long allocationCount();

} /* namespace libcamera::padwalk::test */
