/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Autofocus, by contrast
 */

#pragma once

#include "focus_scan.h"
#include "module.h"

namespace libcamera::padwalk {

/* Moves the lens to where the middle of the picture, or the client's windows, are sharpest. */
class Af : public Algorithm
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
	enum class Step {
		Idle,
		/* For the exposure, before the first scan of continuous focus. */
		Waiting,
		/* A small move each way, which tells whether a scan is needed. */
		Checking,
		Coarse,
		Fine,
		/* For the first frame at the position that was chosen. */
		Arriving,
		Done,
	};

	/* The mean square of the slopes over that of the level, and how much of that may be noise. */
	struct Sharpness {
		double value;
		double noise;
		/* By how much the zones differ, over the level. That shows far out of focus too. */
		double contrast;
	};

	static std::optional<Sharpness> sharpnessOf(const IPAContext &context, const MeasuredFrame &frame);

	IspStatistics::ZoneMask zonesFor(const IPAContext &context) const;
	bool isScanning() const { return step_ != Step::Idle && step_ != Step::Done; }
	void takeWindows(const IPAContext &context, const ControlList &controls);
	void takePause(const ControlList &controls);
	int32_t afState() const;
	void setMode(int32_t mode);
	void beginScan(IPAContext &context, Step step, float centre);
	void endScan(IPAContext &context, const Sharpness &sharpness);
	void advance(IPAContext &context, float position, const Sharpness &sharpness);
	bool sceneHasChanged(const IPAContext &context, const Sharpness &sharpness);

	FocusRange range_ = {};
	/* Where the lens rests if there is nothing to focus on. */
	float hyperfocal_ = 0.0f;
	FrameNumber stepFrames_ = 1;
	std::optional<float> lastPosition_;
	FrameNumber stillSince_ = 0;

	int32_t mode_ = controls::AfModeContinuous;
	bool modeWasSet_ = false;

	int32_t metering_ = controls::AfMeteringAuto;
	std::vector<FramePart> windows_;
	int32_t pause_ = controls::AfPauseStateRunning;
	Step step_ = Step::Waiting;
	FocusScan scan_;
	bool found_ = false;

	/* When the lens came to rest, and in the last frame. */
	Sharpness reference_ = {};
	double last_ = 0.0;
	unsigned int waited_ = 0;
};

} /* namespace libcamera::padwalk */
