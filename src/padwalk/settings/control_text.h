/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The values of controls, as people write them
 */

#pragma once

#include <string>

#include <libcamera/controls.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* Whether the control's type has a text. */
bool hasText(const ControlId &id);

/*
 * Takes a number, true or false, or the name of an enumerator. The elements of an
 * array or a rectangle have commas between them. The error says what was expected.
 */
Result<ControlValue> parseControl(const ControlId &id, const std::string &text);

/* Enumerators lose the words that they all begin with, as libcamera has changed those between versions. */
std::string controlText(const ControlId &id, const ControlValue &value);

} /* namespace libcamera::padwalk */
