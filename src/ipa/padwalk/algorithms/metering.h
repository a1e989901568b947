/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How far a frame is from well exposed
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class Metering
{
public:
	/* In stops; positive means too dark. */
	struct Reading {
		double error;
		/* The change of exposure that corrects it. It is more, as bright parts do not follow. */
		double step;
		bool clipped;
	};

	/* Returns whether anything has changed. */
	bool queueRequest(const ControlList &controls);
	/* Unset for a frame without statistics. */
	std::optional<Reading> read(const IPAContext &context, const MeasuredFrame &frame) const;
	void report(ControlList &metadata) const;

private:
	int32_t mode_ = controls::MeteringCentreWeighted;
	int32_t constraint_ = controls::ConstraintNormal;
	float exposureValue_ = 0.0f;
};

} /* namespace libcamera::padwalk */
