/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decides by how much the exposure should change
 */

#pragma once

#include <optional>

#include "metering.h"

namespace libcamera::padwalk {

/*
 * Steps towards the right exposure. A sensor is linear, so one step corrects the whole error unless
 * the picture is clipped. Each measurement must show the effect of the step before it.
 */
class ExposureSearch
{
public:
	bool accepts(const Metering::Reading &reading) const;
	/* The exposure to try next, or unset to stay at \a exposure. */
	std::optional<double> next(double exposure, const Metering::Reading &reading);

	/* The sensor can come no nearer. */
	void finish();
	void restart();
	/* Exposures are on another scale from now on. */
	void forget() { previous_.reset(); }

	bool searching() const { return searching_; }

private:
	/* Both in stops; a positive error means too dark. */
	struct Measurement {
		double exposure;
		double error;
		bool clipped;
	};

	double response(const Measurement &now) const;

	bool searching_ = true;
	std::optional<Measurement> previous_;
};

} /* namespace libcamera::padwalk */
