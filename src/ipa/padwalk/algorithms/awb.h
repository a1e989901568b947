/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * White balance
 */

#pragma once

#include "module.h"
#include "white_curve.h"

namespace libcamera::padwalk {

/* Finds the colour of the light, and the gains that make it white. */
class Awb : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	void estimate(IPAContext &context, const MeasuredFrame &frame);
	Chroma withinMode(const Chroma &white) const;
	void setWhite(IPAContext &context, const Chroma &white);
	void setGains(IPAContext &context, double red, double blue);

	WhiteCurve curve_;
	ColourMatrix matrix_ = {};
	bool automatic_ = true;
	int32_t mode_ = controls::AwbAuto;
	float tint_ = 0.0f;
	float warmth_ = 0.0f;
	std::array<float, 2> gains_ = { 1.0f, 1.0f };

	/* What the last search has found. */
	std::optional<Chroma> greyest_;
	/* The last estimate, and how far the picture has followed it. */
	std::optional<Chroma> estimate_;
	Chroma white_;
	bool starting_ = true;
	bool wasClipped_ = false;
	/* Since that estimate. */
	unsigned int frames_ = 0;
	/* The white of a camera that has never run. Unset once a frame has been seen. */
	std::optional<Chroma> initial_;
};

} /* namespace libcamera::padwalk */
