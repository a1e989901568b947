/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the processors when a stream first needs one
 */

#pragma once

#include <functional>
#include <memory>

#include "padwalk/plan/processor_info.h"
#include "padwalk/processor/processor.h"

namespace libcamera::padwalk {

using ProcessorFactory = std::function<Result<std::unique_ptr<Processor>>(const ProcessorInfo &info)>;

/*
 * The back ends and their libraries take longer to load than cameras
 * take to list, so they are a module of their own.
 */
Result<std::unique_ptr<Processor>> createProcessor(const ProcessorInfo &info);

} /* namespace libcamera::padwalk */
