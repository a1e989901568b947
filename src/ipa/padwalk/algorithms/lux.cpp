/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How bright the scene is
 */

#include "lux.h"

namespace libcamera::padwalk {

void Lux::process(IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<SensorHelper::Microseconds> time = context.sensor.exposureTime(frame.sensor.lines);
	const std::optional<Zones> zones = Zones::of(frame.statistics, context.blackLevels, context.zoneGains);

	if (zones && time && time->count() > 0.0 && context.sensor.maxExposureLines(0))
		context.lux = scale_ * zones->meanGreen() / (time->count() * context.analogueGain(frame.sensor));
}

void Lux::report(const IPAContext &context, ControlList &metadata) const
{
	if (context.lux)
		metadata.set(controls::Lux, static_cast<float>(*context.lux));
}

} /* namespace libcamera::padwalk */
