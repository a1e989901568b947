/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading
 */

#pragma once

#include "libipa/interpolator.h"

#include "module.h"

namespace libcamera::padwalk {

/* Evens out the brightness and the colour from the middle to the corners. */
class LensShading : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;

private:
	static constexpr unsigned int kPoints = IspParams::kShadingRows * IspParams::kShadingColumns;

	/* At the points of the ISP's grid, by rows, and then in the middle of each zone. */
	using Gains = Coefficients<kPoints + kZones>;

	static Gains sample(const IPAContext &context, const ShadingTable &table);
	Gains gainsOf(const IPAContext &context, size_t colour, double strength);
	void updateZones(IPAContext &context);

	std::array<ipa::Interpolator<Gains>, 3> shading_;
	Gains vignetting_;
	double dimStrength_ = 1.0;
};

} /* namespace libcamera::padwalk */
