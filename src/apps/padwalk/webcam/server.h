/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs a camera whenever a program reads its loopback device
 */

#pragma once

#include <chrono>

#include <libcamera/base/unique_fd.h>

#include <libcamera/camera_manager.h>

#include "feed.h"

namespace libcamera::padwalk {

/*
 * Runs the camera while a program reads the loopback device. It sleeps while nobody reads. While the
 * camera is busy or gone, a reader gets black frames.
 */
class WebcamServer
{
public:
	/* Must come before the first thread is started, so that every thread inherits it. */
	static void blockStopSignals();

	WebcamServer(CameraManager &manager, std::string cameraId, const WebcamFormat &format)
		: manager_(manager), cameraId_(std::move(cameraId)), format_(format)
	{
	}
	~WebcamServer();

	Status open(const std::string &node);
	/* Until a signal asks the process to stop. */
	Status run();

private:
	using Clock = std::chrono::steady_clock;

	Status serveReader();
	void startFeed();
	void complain(const Error &error);

	CameraManager &manager_;
	const std::string cameraId_;
	const WebcamFormat format_;

	UniqueFD signals_;
	UniqueFD frames_;
	UniqueFD openings_;
	std::unique_ptr<Loopback> loopback_;
	std::unique_ptr<Feed> feed_;

	bool hasReader_ = false;
	Clock::time_point nextAttempt_;
	std::string lastComplaint_;
};

} /* namespace libcamera::padwalk */
