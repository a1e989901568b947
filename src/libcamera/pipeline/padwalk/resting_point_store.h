/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The exposure and the white that a camera last had
 */

#pragma once

#include <string>

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

/* Keeps a camera's RestingPoint for its next stream, also in the user's next program. */
class RestingPointStore
{
public:
	/* Without a usable \a directory, it stays in memory. */
	RestingPointStore(const std::string &directory, const std::string &cameraId);

	RestingPoint load();
	/* Nothing is kept unless the exposure has rested. What the \a point does not know stays as it was. */
	void save(const RestingPoint &point);

private:
	std::string path_;
	RestingPoint point_;
};

} /* namespace libcamera::padwalk */
