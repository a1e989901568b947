/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming one offer, as a client of libcamera does
 */

#pragma once

#include <optional>

#include <libcamera/camera.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

struct Trial {
	Status status;
	/* The sensor's, from the two frames that were closest in time. */
	std::optional<double> rate;
	/* What its metadata says. */
	std::optional<double> setRate;
	unsigned int dropped = 0;
	unsigned int flagged = 0;
	/* The rate is far too low, but other work may be the cause. */
	bool inconclusive = false;
};

/*
 * The \a camera must be acquired. Without \a frames to wait for, it is enough that the kernel starts
 * the stream. The \a slowest listed rate counts if the metadata tells none.
 */
Trial streamOffer(const std::shared_ptr<Camera> &camera, const PixelFormat &format, const Size &size,
		  unsigned int frames, std::optional<double> slowest);

} /* namespace libcamera::padwalk */
