/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes frames at a chosen exposure, or finds one
 */

#pragma once

#include <functional>

#include "padwalk/isp/isp.h"

#include "bench.h"
#include "zones.h"

namespace libcamera::padwalk {

/* Uses one mode of a bench. */
class Photographer
{
public:
	using Setting = Bench::Setting;
	/* What is to be exposed, as a share of the full scale and with black in it. */
	using Meter = std::function<Result<double>(const RawFile &frame)>;

	static Result<Photographer> open(Bench &bench, Bench::Mode mode);

	Bench &bench() const { return bench_; }
	const Bench::Sensor &sensor() const { return sensor_; }
	const SensorHelper &helper() const { return helper_; }

	/* The nearest that the sensor has. The code is zero if it has no gain. */
	int32_t linesFor(double microseconds) const;
	int32_t codeFor(double gain) const;
	double timeOf(int32_t lines) const { return helper_.exposureTime(lines)->count(); }

	/* They have the \a setting, which is replaced by what the sensor has made of it. */
	Result<std::vector<RawFile>> take(Setting &setting, unsigned int count);
	Result<IspStatistics> statisticsOf(const RawFile &frame);

	/* For the level below which a \a share of the picture lies, in its brightest colour. */
	Meter meter(double share);
	/* Goes from the \a setting until the \a meter shows the \a target, or time and gain are at their limits. */
	Result<Setting> expose(Setting setting, const Meter &meter, double target, double mostGain = HUGE_VAL);
	/* Where expose() may start. */
	Setting usualSetting() const { return { linesFor(10000), codeFor(1.0) }; }

	/* What the scene would give with no exposure at all. Some of it must not be clipped at the \a setting. */
	Result<Rgb> blackAt(Setting setting);

	/* In microseconds. A hand that holds a chart shakes in more. */
	static constexpr double kLongestTime = 100000;

private:
	Photographer(Bench &bench, Bench::Sensor sensor)
		: bench_(bench), sensor_(std::move(sensor)), helper_(sensor_.description)
	{
	}

	Bench &bench_;
	Bench::Sensor sensor_;
	SensorHelper helper_;
	std::unique_ptr<Isp> isp_;
};

} /* namespace libcamera::padwalk */
