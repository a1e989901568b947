/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An inventory as a file
 */

#pragma once

#include <string>
#include <string_view>

#include "apps/padwalk/report/inventory.h"

namespace libcamera::padwalk {

/* The \a producer names the program and the libraries that took the inventory. */
std::string writeReport(const Inventory &inventory, const std::string &producer);

/* Whether \a bytes are meant as JSON, however broken. */
bool looksLikeReport(std::string_view bytes);

/* Fails with EBADMSG, naming the line or the key. */
Result<Inventory> readReport(std::string_view bytes);

} /* namespace libcamera::padwalk */
