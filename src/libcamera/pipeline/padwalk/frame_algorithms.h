/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Who decides the exposure and the colours of each frame
 */

#pragma once

#include <memory>

#include <libcamera/base/signal.h>

#include "frame.h"
#include "sensor_control.h"
#include "source_controls.h"

namespace libcamera::padwalk {

/* The algorithms as the flow of requests sees them. No call for a frame waits for them. */
class FrameAlgorithms
{
public:
	virtual ~FrameAlgorithms() = default;

	/* Before the sensor starts. The exposure and colour \a controls apply to the first frame. */
	virtual void start(const RoutedControls &controls) = 0;
	/* Forgets every frame. */
	virtual void stop() {}

	/* Sets the sensor, sooner or later, and then calls its mark() for the \a frame. */
	virtual void queueRequest(FrameNumber frame, const ControlList &exposure) = 0;

	/* For every frame, with or without a request. */
	virtual void frameCaptured([[maybe_unused]] Frame &frame) {}

	/* These take the \a frame to that stage, at once or later, and add to the metadata of its request. */
	virtual void prepare(Frame &frame) { frame.stage = Frame::Stage::Prepared; }
	virtual void finish(Frame &frame) { frame.stage = Frame::Stage::Finished; }

	/* Some frame has reached its stage later. */
	Signal<> progressed;
};

/* Stands in for the IPA module where the source has its own algorithms, or none. */
class SourceAlgorithms : public FrameAlgorithms
{
public:
	SourceAlgorithms(Handles &handles, SourceControls &source, SensorControl &sensor)
		: handles_(handles), source_(source), sensor_(sensor)
	{
	}

	void start(const RoutedControls &controls) override { source_.apply(handles_, controls.exposure); }

	void queueRequest(FrameNumber frame, const ControlList &exposure) override
	{
		source_.apply(handles_, exposure);
		sensor_.mark(frame);
	}

private:
	Handles &handles_;
	SourceControls &source_;
	SensorControl &sensor_;
};

/* Leaves the exposure to one, and has another tell the metadata of each frame. */
class DescribedAlgorithms : public FrameAlgorithms
{
public:
	DescribedAlgorithms(std::unique_ptr<FrameAlgorithms> exposer, std::unique_ptr<FrameAlgorithms> describer)
		: exposer_(std::move(exposer)), describer_(std::move(describer))
	{
		describer_->progressed.connect(this, [this] { progressed.emit(); });
	}

	void start(const RoutedControls &controls) override
	{
		exposer_->start(controls);
		describer_->start({});
	}

	void stop() override
	{
		exposer_->stop();
		describer_->stop();
	}

	void queueRequest(FrameNumber frame, const ControlList &exposure) override
	{
		exposer_->queueRequest(frame, exposure);
	}

	void frameCaptured(Frame &frame) override { describer_->frameCaptured(frame); }
	void prepare(Frame &frame) override { describer_->prepare(frame); }
	void finish(Frame &frame) override { describer_->finish(frame); }

private:
	std::unique_ptr<FrameAlgorithms> exposer_;
	std::unique_ptr<FrameAlgorithms> describer_;
};

} /* namespace libcamera::padwalk */
