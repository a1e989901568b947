/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera of libcamera, as the bench of a calibration
 */

#pragma once

#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>
#include <libcamera/framebuffer_allocator.h>

#include "apps/padwalk/borrowed_device.h"
#include "apps/padwalk/completions.h"
#include "apps/padwalk/subject.h"
#include "padwalk/convert/buffer_mapper.h"

#include "bench.h"

namespace libcamera::padwalk {

/* A client of raw frames. It holds the camera while it exists, and then restores the device. */
class CameraBench : public Bench
{
public:
	static Result<std::unique_ptr<CameraBench>> acquire(const CameraEntry &entry);
	~CameraBench() override;

	Result<Sensor> open(Mode mode) override;
	Result<Shot> next(const Setting &wanted) override;
	void close() override;
	void showProgress(const std::string &text) override;

	/* The last that next() gave. */
	const std::optional<RawFile> &lastFrame() const { return lastFrame_; }

private:
	/* What lasts from one open() to the next. */
	struct Session {
		std::unique_ptr<CameraConfiguration> config;
		std::unique_ptr<FrameBufferAllocator> allocator;
		std::map<Request *, Setting> asked;
		std::vector<std::unique_ptr<Request>> requests;
		Completions completions;
		BufferMapper mapper;
		std::optional<SensorHelper> helper;
		/* Without its bytes. */
		RawFile layout;
	};

	explicit CameraBench(const CameraEntry &entry) : entry_(entry) {}

	Status hideTuning();
	Status configure(const CaptureFormat &format);
	Result<Sensor> describe(const CaptureFormat &format);
	ControlList controlsFor(const Setting &setting) const;
	Status start(const Setting &setting);
	Status queue(Request *request, const Setting &setting);
	Result<Shot> shotOf(Request *request);

	const CameraEntry &entry_;
	std::optional<Snapshot> before_;
	std::string emptyTuning_;
	std::unique_ptr<CameraManager> manager_;
	/* Set while it is acquired. */
	std::shared_ptr<Camera> camera_;
	std::optional<Session> session_;
	std::optional<RawFile> lastFrame_;
};

} /* namespace libcamera::padwalk */
