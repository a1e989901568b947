/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera: a source and its paths to memory
 */

#pragma once

#include <array>
#include <memory>
#include <set>

#include <libcamera/stream.h>

#include "libcamera/internal/camera.h"

#include "padwalk/apply/corrected_setup.h"
#include "padwalk/compat/span.h"

#include "capture_session.h"
#include "configuration.h"
#include "control_journal.h"
#include "resting_point_store.h"
#include "settings_watcher.h"
#include "shared_device.h"

namespace libcamera::padwalk {

/* One camera: its planner, and the set-up and session that a client has configured. */
class CameraData : public Camera::Private, public CaptureSession::Pipeline
{
public:
	CameraData(PipelineHandler *pipe, SharedDevice &device, std::shared_ptr<const Capabilities> capabilities);

	std::set<Stream *> streams();

	/* Keeps other processes from this camera until release(). The media node must be open. */
	Status acquire();
	std::unique_ptr<CameraConfiguration> generateConfiguration(Span<const StreamRole> roles);
	Status configure(Configuration &config);
	Result<FrameBuffers> exportBuffers(const Stream *stream);
	Status start(const ControlList *controls);
	Status queue(Request *request);
	void stop();
	void abandon();
	/* Takes the client's controls back, closes the camera's device nodes, and frees its path for others. */
	void release();

	/* The client goes on as if the stream had not ended. */
	Signal<> endIgnored;

private:
	RequestFlow *flow() override { return flow_.get(); }
	const std::vector<double> &fasterRates() const override { return fasterRates_; }
	Status switchMode(std::optional<double> rate) override;
	Status followSignal() override;
	bool setCopying(bool copying) override;
	void narrowTo(const Rectangle &view) override;
	bool shows(const Rectangle &view) const override;
	bool isOutdated() override;

	const Capabilities &capabilities() const { return planner_->capabilities(); }

	void adopt(std::shared_ptr<const Capabilities> capabilities);
	Status exploreAgain();
	void publishShortestDuration();
	void unconfigure();
	Status beginSession(const Configuration &config, const Requirements &requirements);
	Status reconfigure(Configuration config, const Requirements &requirements);
	Status setUp(Configuration &config, Requirements requirements);
	Status applyConfiguration(Configuration &config, Requirements requirements);
	Status applyPlan(Configuration &config, CorrectedSetup &setup, const CorrectedSetup::Plans &plans);

	SharedDevice &device_;
	std::shared_ptr<const Planner> planner_;
	std::shared_ptr<Regions> regions_;
	std::array<Stream, kMaxStreams> streams_;
	unsigned int streamCount_;

	SettingsWatcher settings_;
	/* Those of the last set-up. */
	std::shared_ptr<const CameraSettings> setUpWith_;

	RestingPointStore restingPoint_;

	/* From the first configure() until the camera is released. */
	std::optional<ControlJournal> journal_;
	bool hasDefaultControls_ = false;

	std::unique_ptr<Handles> handles_;
	std::unique_ptr<RequestFlow> flow_;
	std::unique_ptr<CaptureSession> session_;

	/* The client's configuration, and what any set-up must meet to fill the buffers that it has for that. */
	std::optional<Configuration> config_;
	Requirements fixed_;
	std::vector<double> fasterRates_;
	/* Whether its one stream is to be copied although the hardware could write it, and whether it is. */
	bool copying_ = false;
	bool setUpCopying_ = false;

	/* For the crop on the sensor that ScalerCrop allows: the next set-up's, and the last one's. */
	std::shared_ptr<const Planner> narrowed_;
	std::shared_ptr<const Planner> setUpNarrowed_;
	/* The crop that the last has got. */
	std::optional<Rectangle> sensorView_;
	/* The lower limit of FrameDurationLimits without one. */
	int64_t usualShortest_ = 0;

	/* The size of the first stream that was last configured, until the camera starts. */
	std::optional<Size> unstartedSize_;
	bool probed_ = false;
};

} /* namespace libcamera::padwalk */
