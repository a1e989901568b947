/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The handler's side of the IPA module
 */

#pragma once

#include <map>
#include <memory>

#include "frame_algorithms.h"
#include "ipa_supervisor.h"
#include "lens_control.h"

namespace libcamera::padwalk {

/*
 * Asks the IPA module about each frame, and carries its decisions out on the sensor and the
 * lens. While the module does not answer, frames go on with the last exposure and colours.
 */
class IpaClient : public FrameAlgorithms
{
public:
	struct Setup {
		/* If not, there is exposure alone, which is manual until the client says otherwise. */
		bool processed;
		/* Without the position of the lens. */
		IpaView view;
		/* The one that the user has saved, if any. */
		std::string tuningFile;
	};

	/* What a processed stream will have, as far as that is known before a mode is chosen. */
	static ControlInfoMap::Map info(const Capabilities &capabilities, bool mono, bool automaticByDefault);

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
	explicit IpaClient(SensorControl &sensor) : sensor_(sensor) {}

	void addLens(Handles &handles, ControlJournal &journal, const Capabilities &capabilities);
	Result<IpaTuning> configureModule(const Setup &setup);

	SensorFrame sensorOf(const Frame &frame) const;
	void follow(const IpaExposure &exposure);
	void resume(unsigned int stream, FrameNumber number, Frame::Stage stage);
	void complete(Frame &frame);
	void stopWaiting();

	SensorControl &sensor_;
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
	/* The frames that wait for an answer. */
	std::map<FrameNumber, Frame *> waiting_;
};

} /* namespace libcamera::padwalk */
