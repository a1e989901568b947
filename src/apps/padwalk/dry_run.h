/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lets other pipeline handlers look at the devices without writing to them
 */

#pragma once

namespace libcamera::padwalk {

/*
 * From now on, each ioctl of this process that would set a link, a route, a control
 * or an ACTIVE format succeeds without reaching the kernel. libcamera's own handlers
 * write all of those while they match.
 */
void beginDryRun();

} /* namespace libcamera::padwalk */
