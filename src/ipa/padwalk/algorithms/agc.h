/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Exposure, gain and frame duration
 */

#pragma once

#include "padwalk/compat/span.h"

#include "exposure_search.h"
#include "gain_response.h"
#include "headroom.h"
#include "module.h"

namespace libcamera::padwalk {

/* Chooses the exposure, the gains and the frame duration. */
class Agc : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void queueRequest(IPAContext &context, const ControlList &controls) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void report(const IPAContext &context, ControlList &metadata) const override;
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	void setFrameLimits(const SensorHelper &sensor, Span<const int64_t, 2> limits);
	void useDefaultFrameLimits(const SensorHelper &sensor);

	double exposureOf(const SensorSettings &settings) const;
	std::optional<double> flickerFreeLines(const IPAContext &context, double most) const;
	int32_t longestLines(const IPAContext &context, double exposure) const;
	bool keepsHeadroom(const IPAContext &context) const;
	SensorSettings splitInSensor(const IPAContext &context, double exposure) const;
	SensorSettings split(const IPAContext &context, double exposure) const;
	double heldBack(const IPAContext &context, const SensorSettings &from, double exposure) const;
	std::optional<Metering::Reading> meter(const IPAContext &context, const MeasuredFrame &frame);
	void adjust(IPAContext &context, const MeasuredFrame &frame, const Metering::Reading &reading);

	int32_t minLines_ = 1;
	int32_t defaultVblank_ = 0;
	SensorHelper::Limits<int32_t> vblank_;
	/* A manual exposure may stretch the frame unless the client set limits. */
	int32_t manualVblank_ = 0;

	/* Set for what is under manual control, or cannot be controlled. */
	std::optional<int32_t> fixedLines_;
	std::optional<int32_t> fixedGain_;

	int32_t mode_ = controls::ExposureNormal;
	bool hasFrameLimits_ = false;
	/* That which the present settings keep to. */
	std::optional<SensorHelper::Microseconds> flickerPeriod_;

	/* Lines times both gains, whether or not the sensor can reach it. */
	double exposure_ = 1.0;
	/* What the sensor came with. It counts as the present until a frame has been seen. */
	std::optional<SensorSettings> initial_;
	GainResponse response_;
	Headroom headroom_;
	Metering metering_;
	ExposureSearch search_;
	unsigned int unsettledFrames_ = 0;
	/* In a row, under controls that the client has left alone. */
	unsigned int restingFrames_ = 0;
};

} /* namespace libcamera::padwalk */
