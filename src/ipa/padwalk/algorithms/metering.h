/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How far a frame is from well exposed
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Tells from the statistics how far a frame is from the right brightness. */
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

	void configure(const AgcTuning &tuning) { target_ = tuning.target; }

	/* Returns whether anything has changed. */
	bool queueRequest(const ControlList &controls);
	/* Takes note of the kind of scene, for the readings that follow. */
	void judge(const IPAContext &context, const MeasuredFrame &frame);
	/* Unset for a frame without statistics. */
	std::optional<Reading> read(const IPAContext &context, const MeasuredFrame &frame) const;
	/* Whether the client has left it as it was. */
	bool isDefault() const;
	/* Not if the whole picture is exposed for its highlights already. */
	bool allowsHeadroom() const { return constraint_ != controls::ConstraintHighlight; }
	void report(ControlList &metadata) const;

private:
	double target_ = 0.0;
	Rgb white_ = { 1.0, 1.0, 1.0 };
	/* The scene is mostly white. */
	bool isBright_ = false;
	int32_t mode_ = controls::MeteringCentreWeighted;
	int32_t constraint_ = controls::ConstraintNormal;
	float exposureValue_ = 0.0f;
};

} /* namespace libcamera::padwalk */
