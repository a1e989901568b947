/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls that the IPA module provides for a raw sensor
 */

#pragma once

#include <memory>

#include "ipa_proxy.h"
#include "lens_control.h"
#include "sensor_control.h"

namespace libcamera::padwalk {

/* While the module does not answer, exposure and colours stay as they are. */
class RawControls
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

	static Result<std::unique_ptr<RawControls>> create(const IpaLoader &loader, Handles &handles,
							   ControlJournal &journal, const Capabilities &capabilities,
							   SensorControl &sensor, Setup setup);

	ControlInfoMap::Map info() const;
	/* Whether frames need statistics even if no stream is processed. */
	bool measuresExposure() const { return automatic_; }

	/* Before the sensor starts; the \a controls apply to the first frame. */
	void start(const ControlList &controls);
	/* For the request whose frame is the sensor's latency ahead. */
	void applyToSensor(const ControlList &controls);
	/* For no request, but as soon as can be. */
	void apply(const ControlList &controls);
	/* For every frame. The timestamp is in nanoseconds. */
	void frameCaptured(uint32_t sequence, uint64_t timestamp);
	/* For each request, once its frame is captured. */
	const IspParams &prepare(uint32_t sequence, const ControlList &controls, ControlList &metadata);
	void process(uint32_t sequence, const IspStatistics &statistics, ControlList &metadata);

private:
	RawControls(std::unique_ptr<IPAProxyPadwalk> ipa, SensorControl &sensor);

	void addLens(Handles &handles, ControlJournal &journal, const Capabilities &capabilities);
	Result<IpaTuning> configureModule(const Setup &setup);
	SensorFrame frame(uint32_t sequence) const;
	void follow(const Result<IpaExposure> &exposure);
	bool answered(const Error &error);

	std::unique_ptr<IPAProxyPadwalk> ipa_;
	SensorControl &sensor_;
	std::optional<LensControl> lens_;
	/* With those of the lens. */
	ControlInfoMap::Map exposureControls_;
	ControlInfoMap::Map colourControls_;

	/* From apply(), until the next frame is prepared. */
	ControlList pendingColours_{ controls::controls };
	IpaColours colours_;
	bool automatic_ = false;
	bool silent_ = false;
};

} /* namespace libcamera::padwalk */
