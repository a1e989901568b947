/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a control can be set to
 */

#pragma once

#include <string>

#include <libcamera/controls.h>

namespace libcamera::padwalk {

/* As a user would write them. */
std::string controlChoices(const ControlId &id, const ControlInfo &info);
bool allows(const ControlInfo &info, const ControlValue &value);

} /* namespace libcamera::padwalk */
