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

} /* namespace */

LensShading::Gains LensShading::sample(const ShadingTable &table) const
{
	Gains gains;
	std::ranges::transform(places_, gains.begin(), [&](const auto &place) { return table.at(place[0], place[1]); });
	return gains;
}

void LensShading::configure(IPAContext &context, const Tuning &tuning)
{
	const LensShadingTuning &own = tuning.lensShading;

	const Size whole = context.description.activeArea.size();
	auto place = places_.begin();
	for (const double y : ShadingTable::evenPoints(IspParams::kShadingRows)) {
		for (const double x : ShadingTable::evenPoints(IspParams::kShadingColumns))
			*place++ = context.view.inActiveArea(whole, x, y);
	}
	for (unsigned int zone = 0; zone < kZones; zone++)
		*place++ = context.view.inActiveArea(whole, zoneCentre(zone)[0], zoneCentre(zone)[1]);

	for (size_t colour = 0; colour < shading_.size(); colour++) {
		ByTemperature<Gains> tables;
		for (const auto &[temperature, table] : own.tables[context.view.mono ? 1 : colour])
			tables[temperature] = sample(table);
		if (tables.empty())
			tables[0].fill(1.0f);
		shading_[colour].setData(std::move(tables));
	}

	context.evenColours = !own.tables[0].empty();
	vignetting_.fill(1.0f);
	if (own.vignetting)
		vignetting_ = sample(*own.vignetting);
	dimStrength_ = own.vignettingStrength;

	LOG(PadwalkLensShading, Debug) << "Tables for " << own.tables[0].size()
				       << " lights; vignetting takes a gain of up to " << std::ranges::max(vignetting_);

	for (Gains &gains : learntGains_)
		gains.fill(1.0f);
	if (context.view.task == IpaTask::Develop && !context.view.mono && !context.view.stored)
		startAdapting(context, own);

	updateZones(context, zoneGainsOf(context));
}

void LensShading::startAdapting(const IPAContext &context, const LensShadingTuning &tuning)
{
	const Size whole = context.description.activeArea.isNull() ? Size(4, 3) : context.description.activeArea.size();
	const double corner = std::hypot(whole.width, whole.height) / 2;
	std::ranges::transform(places_, fromMiddle_.begin(), [&](const auto &place) {
		return AdaptiveShading::Place{ (place[0] - 0.5) * whole.width / corner,
					       (place[1] - 0.5) * whole.height / corner };
	});

	double tables = 0.0;
	for (const auto &[temperature, table] : tuning.tables[0])
		tables += table.at(0.1, 0.2);

	std::array<AdaptiveShading::Place, kZones> zones;
	std::copy_n(fromMiddle_.begin() + kPoints, kZones, zones.begin());
	adaptive_.emplace(zones, static_cast<float>(tables), context.evenColours);
	adaptive_->resume(context.view.last.shading);
	updateLearntGains();
}

void LensShading::updateLearntGains()
{
	for (size_t i = 0; i < fromMiddle_.size(); i++) {
		const auto [red, blue] = adaptive_->gainsAt(fromMiddle_[i]);
		learntGains_[0][i] = static_cast<float>(red);
		learntGains_[2][i] = static_cast<float>(blue);
	}
}

LensShading::Gains LensShading::gainsOf(const IPAContext &context, size_t colour, double strength)
{
	Gains gains = shading_[colour].getInterpolated(context.colourTemperature);
	for (size_t i = 0; i < gains.size(); i++)
		gains[i] *= 1.0 + strength * (vignetting_[i] - 1.0);

	return gains;
}

ZoneGains LensShading::zoneGainsOf(const IPAContext &context)
{
	ZoneGains zones;
	for (size_t colour = 0; colour < shading_.size(); colour++) {
		const Gains gains = gainsOf(context, colour, 1.0);
		for (unsigned int zone = 0; zone < kZones; zone++)
			zones[zone][colour] = gains[kPoints + zone];
	}
	return zones;
}

void LensShading::updateZones(IPAContext &context, const ZoneGains &tuned) const
{
	for (unsigned int zone = 0; zone < kZones; zone++) {
		for (size_t colour = 0; colour < learntGains_.size(); colour++)
			context.zoneGains[zone][colour] = tuned[zone][colour] * learntGains_[colour][kPoints + zone];
	}
}

void LensShading::prepare(IPAContext &context, const SensorSettings &used, [[maybe_unused]] const ControlList &controls,
			  IpaColours &colours)
{
	/* Like a manual white, its colours do not depend on what an earlier client has seen. */
	if (adaptive_ && !context.automaticWhite && adaptive_->forgetEarlierStreams())
		updateLearntGains();

	const double dimness =
		std::clamp(std::log2(context.analogueGain(used) * used.digitalGain) / kDimStops, 0.0, 1.0);
	const double strength = std::lerp(1.0, dimStrength_, dimness);

	for (size_t colour = 0; colour < shading_.size(); colour++) {
		const Gains gains = gainsOf(context, colour, strength);
		for (size_t i = 0; i < kPoints; i++)
			colours.params.shading[colour][i / IspParams::kShadingColumns][i % IspParams::kShadingColumns] =
				gains[i] * learntGains_[colour][i];
	}
}

void LensShading::process(IPAContext &context, const MeasuredFrame &frame)
{
	const ZoneGains tuned = zoneGainsOf(context);

	if (adaptive_ && context.automaticWhite) {
		if (const std::optional<Zones> zones = Zones::of(frame.statistics, context.blackLevels, tuned))
			adaptive_->learn(*zones, tuned);
		if (adaptive_->follow())
			updateLearntGains();
	}

	updateZones(context, tuned);
}

void LensShading::save([[maybe_unused]] const IPAContext &context, IpaState &state) const
{
	if (adaptive_ && adaptive_->hasSeen())
		state.rest.shading = adaptive_->learnt();
}

void LensShading::restore([[maybe_unused]] IPAContext &context, const IpaState &state)
{
	if (adaptive_) {
		adaptive_->resume(state.rest.shading);
		updateLearntGains();
	}
}

} /* namespace libcamera::padwalk */
