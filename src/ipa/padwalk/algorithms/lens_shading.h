/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading
 */

#pragma once

#include "libipa/interpolator.h"

#include "adaptive_shading.h"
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
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	static constexpr unsigned int kPoints = IspParams::kShadingRows * IspParams::kShadingColumns;

	/* At the points of the ISP's grid, by rows, and then in the middle of each zone. */
	using Gains = Coefficients<kPoints + kZones>;

	Gains sample(const ShadingTable &table) const;
	void startAdapting(const IPAContext &context, const LensShadingTuning &tuning);
	void updateLearntGains();
	Gains gainsOf(const IPAContext &context, size_t colour, double strength);
	ZoneGains zoneGainsOf(const IPAContext &context);
	void updateZones(IPAContext &context, const ZoneGains &tuned) const;

	/* Of those, in the active area. */
	std::array<std::array<double, 2>, kPoints + kZones> places_;
	std::array<ipa::Interpolator<Gains>, 3> shading_;
	Gains vignetting_;
	double dimStrength_ = 1.0;

	std::optional<AdaptiveShading> adaptive_;
	std::array<AdaptiveShading::Place, kPoints + kZones> fromMiddle_;
	/* What it adds for red, green and blue. */
	std::array<Gains, 3> learntGains_;
};

} /* namespace libcamera::padwalk */
