/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading
 */

#include "lens_shading.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkLensShading)

namespace {

/* In stops of gain: from here on, only as much vignetting is undone as the tuning file says. */
constexpr double kDimStops = 3.0;

/* Where a point of the frame lies in the active area, both from 0 to 1. */
std::array<double, 2> inActiveArea(const IPAContext &context, double x, double y)
{
	const Size &whole = context.description.activeArea.size();
	const Rectangle &area = context.view.area;

	if (!!(context.view.flips & Transform::HFlip))
		x = 1 - x;
	if (!!(context.view.flips & Transform::VFlip))
		y = 1 - y;
	if (!whole.width || !whole.height || area.isNull())
		return { x, y };

	return { std::clamp((area.x + x * area.width) / whole.width, 0.0, 1.0),
		 std::clamp((area.y + y * area.height) / whole.height, 0.0, 1.0) };
}

} /* namespace */

LensShading::Gains LensShading::sample(const IPAContext &context, const ShadingTable &table)
{
	const auto at = [&](double x, double y) {
		const auto [u, v] = inActiveArea(context, x, y);
		return static_cast<float>(table.at(u, v));
	};

	Gains gains;
	float *next = gains.data();

	for (unsigned int row = 0; row < IspParams::kShadingRows; row++) {
		for (unsigned int column = 0; column < IspParams::kShadingColumns; column++)
			*next++ =
				at(column / (IspParams::kShadingColumns - 1.0), row / (IspParams::kShadingRows - 1.0));
	}
	for (unsigned int zone = 0; zone < kZones; zone++)
		*next++ = at(zoneCentre(zone)[0], zoneCentre(zone)[1]);

	return gains;
}

void LensShading::configure(IPAContext &context, const Tuning &tuning)
{
	const LensShadingTuning &own = tuning.lensShading;

	for (size_t colour = 0; colour < shading_.size(); colour++) {
		ByTemperature<Gains> tables;
		for (const auto &[temperature, table] : own.tables[context.view.mono ? 1 : colour])
			tables[temperature] = sample(context, table);
		if (tables.empty())
			tables[0].fill(1.0f);
		shading_[colour].setData(std::move(tables));
	}

	context.evenColours = !own.tables[0].empty();
	vignetting_.fill(1.0f);
	if (own.vignetting)
		vignetting_ = sample(context, *own.vignetting);
	dimStrength_ = own.vignettingStrength;

	LOG(PadwalkLensShading, Debug) << "Tables for " << own.tables[0].size()
				       << " lights; vignetting takes a gain of up to " << std::ranges::max(vignetting_);
	updateZones(context);
}

LensShading::Gains LensShading::gainsOf(const IPAContext &context, size_t colour, double strength)
{
	Gains gains = shading_[colour].getInterpolated(context.colourTemperature);
	for (size_t i = 0; i < gains.size(); i++)
		gains[i] *= 1.0 + strength * (vignetting_[i] - 1.0);

	return gains;
}

void LensShading::updateZones(IPAContext &context)
{
	for (size_t colour = 0; colour < shading_.size(); colour++) {
		const Gains gains = gainsOf(context, colour, 1.0);
		for (unsigned int zone = 0; zone < kZones; zone++)
			context.zoneGains[zone][colour] = gains[kPoints + zone];
	}
}

void LensShading::prepare(IPAContext &context, const SensorSettings &used, [[maybe_unused]] const ControlList &controls,
			  IpaColours &colours)
{
	const double dimness =
		std::clamp(std::log2(context.analogueGain(used) * used.digitalGain) / kDimStops, 0.0, 1.0);
	const double strength = std::lerp(1.0, dimStrength_, dimness);

	for (size_t colour = 0; colour < shading_.size(); colour++) {
		const Gains gains = gainsOf(context, colour, strength);
		for (size_t row = 0; row < IspParams::kShadingRows; row++)
			std::copy_n(&gains[row * IspParams::kShadingColumns], IspParams::kShadingColumns,
				    colours.params.shading[colour][row].begin());
	}
}

void LensShading::process(IPAContext &context, [[maybe_unused]] const MeasuredFrame &frame)
{
	updateZones(context);
}

} /* namespace libcamera::padwalk */
