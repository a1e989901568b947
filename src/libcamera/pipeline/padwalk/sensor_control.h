/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The one owner of a source's exposure, gain and blanking
 */

#pragma once

#include <memory>

#include "padwalk/compat/timer.h"
#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/tuning/tuning.h"

#include "control_journal.h"
#include "sensor_timeline.h"

namespace libcamera::padwalk {

/*
 * The one owner of a source's exposure, gain and blanking. Requests and the IPA module write here, for
 * every kind of stream, and each frame's metadata comes from here. A source may lack any of the
 * controls.
 */
class SensorControl
{
public:
	/*
	 * The mode of \a pathConfig must be ACTIVE, with its usual blanking.
	 * It is \a raw if the IPA module exposes its frames.
	 */
	static Result<std::unique_ptr<SensorControl>> create(Handles &handles, ControlJournal &journal,
							     const Capabilities &capabilities,
							     const PathConfig &pathConfig, bool raw,
							     const ResponseTuning &measured = {});
	~SensorControl();

	/* Whether a V4L2 control must be written through set(). */
	static bool owns(uint32_t id);

	/* As they were when it was created. */
	const DeviceControls &controls() const { return found_; }
	const SensorDescription &description() const { return description_; }
	const SensorHelper &helper() const { return helper_; }
	/* Whether its data is raw. Nothing is known of the delays of other sources. */
	bool sendsRaw() const { return sendsRaw_; }

	/* Frames from set() to the one that has the new values. */
	unsigned int latency() const { return timeline_.latency(); }

	/* The frames at the start of a stream that may be bad. */
	unsigned int startupFrames() const { return startupFrames_; }
	/* Whether the start of a frame, its end and the next start are far enough apart to tell which a time is of. */
	bool hasDistinctPhases() const;

	/* Switches the sensor's own automatic controls and digital gain off. stop() then puts everything back. */
	void takeOver();
	/* To be called when one of those controls has changed. */
	void readValues();
	/* The values reach one frame together: the first, if the stream has not started. */
	void set(const SensorValues &values);

	/* Before STREAMON, and after STREAMOFF. */
	void start();
	void stop();

	/* The controls that were queued for that \a frame have been set(). */
	void mark(FrameNumber frame) { timeline_.mark(frame, utils::clock::now()); }
	uint64_t changes() const { return timeline_.changes(); }

	/* Timestamps are in nanoseconds. */
	void frameStarted(FrameNumber number, uint64_t timestamp);
	/* For every frame. Its timestamp is of its end, unless it \a isStart. Returns what it had. */
	SensorFrame frameCaptured(FrameNumber number, uint64_t timestamp, bool isStart);
	/* When the last row of the latest frame came. */
	utils::time_point latestEnd() const { return latestEnd_; }

	/* What the latest frame had, or else what the first will have. */
	SensorFrame latest() const { return timeline_.frame(-1); }
	/* The longest that the next frames may take, as far as the values tell. */
	std::chrono::microseconds longestDuration() const;

private:
	SensorControl(Handles &handles, ControlJournal &journal, unsigned int entity, DeviceControls found,
		      const SensorDescription &description, const ResponseTuning &measured, const SensorFacts &facts,
		      bool sendsRaw);

	std::optional<int32_t> read(uint32_t id);
	std::optional<int32_t> write(uint32_t id, int32_t value);
	std::optional<int32_t> writeTimed(uint32_t id, int32_t value);
	std::optional<int32_t> checked(const Result<int32_t> &reply);
	void assumeValues(const std::function<std::optional<int32_t>(uint32_t id)> &valueOf);

	Handles &handles_;
	ControlJournal &journal_;
	const unsigned int entity_;
	const DeviceControls found_;
	const SensorDescription description_;
	const SensorHelper helper_;

	const bool sendsRaw_;
	unsigned int startupFrames_ = 0;
	std::optional<int32_t> digitalUnity_;

	SensorTimeline timeline_;
	compat::Timer nextFrame_;
	utils::time_point latestEnd_;
	/* It was written in mid-stream, and the exposure has not been since. */
	bool blankingIsNew_ = false;
	bool takenOver_ = false;
	bool warned_ = false;
};

} /* namespace libcamera::padwalk */
