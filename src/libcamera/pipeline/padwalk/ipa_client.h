/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The handler's side of the IPA module
 */

#pragma once

#include <map>
#include <memory>

#include "padwalk/tuning/tuning_search.h"

#include "frame_algorithms.h"
#include "ipa_supervisor.h"
#include "lens_control.h"
#include "resting_point_store.h"

namespace libcamera::padwalk {

/*
 * Asks the IPA module about each frame, and carries its decisions out on the sensor and the
 * lens. While the module does not answer, frames go on with the last exposure and colours.
 */
class IpaClient : public FrameAlgorithms
{
public:
	struct Setup {
		/* Without the lens and the resting point. Raw frames are exposed manually until the client says
		 * otherwise. */
		IpaView view;
		TuningFile tuningFile;
		RestingPointStore &restingPoint;
	};

	/* What a processed stream will have, as far as that is known before a mode is chosen. */
	static ControlInfoMap::Map info(const Capabilities &capabilities, bool mono, bool raw, bool automaticByDefault);

	static Result<std::unique_ptr<IpaClient>> create(const IpaLoader &loader, Handles &handles,
							 ControlJournal &journal, const Capabilities &capabilities,
							 SensorControl &sensor, Setup setup);

	/* With those of the lens. */
	const ControlInfoMap::Map &exposureInfo() const { return exposureControls_; }
	const ControlInfoMap::Map &colourInfo() const { return colourControls_; }

	void start(const RoutedControls &controls) override;
	void stop() override;
	void queueRequest(FrameNumber frame, const ControlList &exposure) override;
	void frameCaptured(Frame &frame) override;
	void prepare(Frame &frame) override;
	void finish(Frame &frame) override;

private:
	IpaClient(SensorControl &sensor, const Setup &setup)
		: sensor_(sensor), restingPoint_(setup.restingPoint), task_(setup.view.task)
	{
	}

	void addLens(Handles &handles, ControlJournal &journal, unsigned int entity, int32_t code, const LensMap &map);
	Result<IpaTuning> configureModule(const Setup &setup);

	SensorFrame sensorOf(const Frame &frame) const;
	void follow(const IpaExposure &exposure);
	void resume(unsigned int stream, FrameNumber number, Frame::Stage stage);
	bool measures(const Frame &frame);
	void complete(Frame &frame);
	void stopWaiting();

	SensorControl &sensor_;
	RestingPointStore &restingPoint_;
	const IpaTask task_;
	std::optional<LensControl> lens_;
	std::optional<IpaSupervisor> module_;
	ControlInfoMap::Map exposureControls_;
	ControlInfoMap::Map colourControls_;

	/* The module's last answers. */
	IpaExposure exposure_;
	IpaColours colours_;

	bool streaming_ = false;
	/* Counts the streams, as an answer may come after the next has begun. */
	unsigned int stream_ = 0;
	FrameNumber lastQueuedFor_ = 0;
	/* When a raw frame was last measured for its metadata alone. */
	std::optional<utils::time_point> lastDescribed_;
	/* The frames that wait for an answer. */
	std::map<FrameNumber, Frame *> waiting_;
};

} /* namespace libcamera::padwalk */
