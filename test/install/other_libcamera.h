/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * As much of another release of libcamera as the loader looks at
 */

#pragma once

#include <string>

namespace libcamera {

class CameraManager
{
public:
	int start();

private:
	static const std::string version_;
	int status_ = 42;
};

} /* namespace libcamera */
