/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class LensShading : public Algorithm
{
public:
	void configure(IPAContext &context) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame, ControlList &metadata) override;

private:
	static constexpr unsigned int kPoints = IspParams::kShadingRows * IspParams::kShadingColumns;

	/* At the points of the ISP's grid, by rows, and then in the middle of each zone. */
	using Gains = std::array<float, kPoints + kZones>;

	static Gains sample(const IPAContext &context, const ShadingTable &table);
	Gains gainsOf(const IPAContext &context, size_t colour, double strength) const;
	void updateZones(IPAContext &context) const;

	std::array<ByTemperature<Gains>, 3> shading_;
	Gains vignetting_;
};

} /* namespace libcamera::padwalk */
