/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The state that the algorithms share
 */

#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdint.h>

#include <libcamera/base/log.h>

#include "padwalk/ipa/interface.h"

#include "zones.h"

namespace libcamera::padwalk {

/* In the sensor's units. A control that the sensor lacks keeps its value here. */
struct SensorSettings {
	int32_t lines = 1;
	int32_t gainCode = 0;
	int32_t vblank = 0;
	/* The ISP applies it to the frames that have the values above. */
	double digitalGain = 1.0;

	bool operator==(const SensorSettings &) const = default;
};

/* What the algorithms know, and tell each other. */
struct IPAContext {
	double analogueGain(const SensorSettings &settings) const
	{
		return sensor.gain(settings.gainCode).value_or(view.stored ? view.stored->analogueGain : 1.0);
	}
	/* The standard deviation of a sample at a linear \a level of the sensor. */
	double noise(double level, const SensorSettings &settings) const
	{
		const double atUnitGain = noiseModel.constant + noiseModel.slope * std::sqrt(level * 65536);
		return std::max(atUnitGain, 0.0) * std::sqrt(analogueGain(settings)) / 65536;
	}

	NoiseTuning noiseModel;
	SensorDescription description;
	IpaView view;
	SensorHelper sensor{ description };

	/* What the sensor and the lens are to use next. */
	SensorSettings wanted;
	/* They make up the same exposure as those before. */
	bool keepsBrightness = false;
	/* While Flicker probes, every other frame has so many lines instead; the next if probesNext. */
	std::optional<int32_t> probeLines;
	bool probesNext = false;
	/* What an automatic exposure time is to be a multiple of. */
	std::optional<SensorHelper::Microseconds> flickerPeriod;
	std::optional<float> lensPosition;
	LensMap lensMap;
	bool automaticExposure = true;
	bool automaticTime = true;
	bool exposureSearching = false;
	std::optional<double> lux;

	/* As shares of the full scale. */
	Rgb blackLevels = {};
	/* Whether the lens shading of each colour is known. */
	bool evenColours = false;
	bool automaticWhite = true;
	unsigned int colourTemperature = 5000;
	/* What the ISP applies for white balance. */
	Rgb whiteGains = { 1.0, 1.0, 1.0 };
	/* What undoes all lens shading in each zone. */
	ZoneGains zoneGains = unitZoneGains();
	/* What the client sees of the frame at hand. */
	FramePart shown;
};

/* A frame whose statistics have come. */
struct MeasuredFrame {
	FrameNumber number;
	SensorSettings sensor;
	/* As in SensorFrame. */
	bool settled;
	std::optional<float> lensPosition;
	const IspStatistics &statistics;
};

/* Unset for a frame without statistics. */
inline std::optional<Zones> shownZones(const IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<Zones> zones = Zones::of(frame.statistics, context.blackLevels, context.zoneGains);
	return zones ? std::optional(zones->enlarged(context.shown)) : std::nullopt;
}

/* One part of the module. Its steps are the calls of IPAPadwalkInterface. */
class Algorithm
{
public:
	virtual ~Algorithm() = default;

	/* It keeps what it needs of the tuning. */
	virtual void configure(IPAContext &, const Tuning &) {}
	virtual void queueRequest(IPAContext &, const ControlList &) {}
	virtual void prepare(IPAContext &, const SensorSettings &, const ControlList &, IpaColours &) {}
	virtual void process(IPAContext &, const MeasuredFrame &) {}

	/* The metadata of a frame that has the latest controls of queueRequest(). */
	virtual void report(const IPAContext &, ControlList &) const {}

	virtual void save(const IPAContext &, IpaState &) const {}
	virtual void restore(IPAContext &, const IpaState &) {}
};

/* For libipa's Interpolator, which cannot add arrays. */
template<size_t N>
struct Coefficients : std::array<float, N> {
	Coefficients operator*(double factor) const
	{
		Coefficients result = *this;
		for (float &value : result)
			value *= static_cast<float>(factor);
		return result;
	}

	Coefficients operator+(Coefficients other) const
	{
		for (size_t i = 0; i < N; i++)
			other[i] += (*this)[i];
		return other;
	}
};

/* Keeps \a value unless the \a controls have a number for it. */
inline void takeControl(const ControlList &controls, const Control<float> &id, float min, float max, float &value)
{
	if (const std::optional<float> given = controls.get(id); given && !std::isnan(*given))
		value = std::clamp(*given, min, max);
}

/* The same for an enumeration that goes from zero to \a last. */
inline void takeControl(const ControlList &controls, const Control<int32_t> &id, int32_t last, int32_t &value)
{
	if (const std::optional<int32_t> given = controls.get(id); given && *given >= 0 && *given <= last)
		value = *given;
}

} /* namespace libcamera::padwalk */
