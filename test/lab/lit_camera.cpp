/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The camera of the board imx7-imx219, and the light in front of it
 */

#include "lit_camera.h"

#include <cmath>
#include <fstream>
#include <stdlib.h>
#include <thread>
#include <utility>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

namespace libcamera::padwalk::lab {

namespace {

using namespace std::chrono_literals;

const Board kBoard("imx7-imx219");
constexpr Size kSmallestMode{ 640, 480 };
constexpr double kUnit = 1000.0;

/* Long enough to stop the clock between two frames. */
constexpr unsigned int kFrameIntervalUs = 80000;

constexpr auto kFramePatience = 10s;
constexpr unsigned int kMostLostFrames = 6;

std::string units(double value)
{
	return std::to_string(std::lround(value * kUnit));
}

} /* namespace */

double LitCamera::Frame::exposure() const
{
	return metadata.get(controls::ExposureTime).value() * double{ metadata.get(controls::AnalogueGain).value() };
}

LitCamera::LitCamera(const std::string &handler, bool isolated)
	: pending_(controls::controls)
{
	closeManager();
	setenv("LIBCAMERA_PIPELINES_MATCH_LIST", handler.c_str(), 1);
	if (isolated)
		setenv("LIBCAMERA_IPA_FORCE_ISOLATION", "1", 1);
	else
		unsetenv("LIBCAMERA_IPA_FORCE_ISOLATION");

	kBoard.write("frame_clock", 0);
	kBoard.write("frame_interval", kFrameIntervalUs);
	setLight(1.0);
	setCast(1.0, 1.0, 1.0);

	client_.emplace(kBoard);
}

LitCamera::~LitCamera()
{
	/* Drivers wait for the frame to end. */
	std::ofstream(kBoard.path("frame_clock")) << 1;

	client_.reset();
	closeManager();
}

Size LitCamera::configure(const Size &size)
{
	CameraConfiguration &config = client_->wish({ { formats::XRGB8888, size } });

	/* The mode with the widest view would take six times as long to debayer. */
	if (size <= kSmallestMode) {
		config.sensorConfig.emplace();
		config.sensorConfig->bitDepth = 8;
		config.sensorConfig->outputSize = kSmallestMode;
	}

	require(config.validate() != CameraConfiguration::Invalid &&
			client_->stream().pixelFormat == formats::XRGB8888 && !client_->tryConfigure(),
		"configure XRGB8888");

	return client_->stream().size;
}

void LitCamera::start()
{
	kBoard.write("frame_clock", 0);
	firstFrame_ = 0;
	firstFrame_ = framesEnded();
	nextSequence_ = lightSince_ = 0;
	inStep_ = true;

	client_->start(&pending_);
	pending_.clear();
	streaming_ = true;
}

void LitCamera::stop()
{
	kBoard.write("frame_clock", 1);
	client_->stop();
	streaming_ = false;
}

unsigned int LitCamera::framesEnded() const
{
	unsigned int count = 0;
	require(bool(std::ifstream(kBoard.path("frames")) >> count), "count the frames");

	return count - firstFrame_;
}

void LitCamera::sendFrame()
{
	const auto deadline = std::chrono::steady_clock::now() + kFramePatience;
	const unsigned int before = framesEnded();

	kBoard.write("frame_clock", 1);
	while (framesEnded() == before) {
		require(std::chrono::steady_clock::now() < deadline, "get the sensor to stream");
		std::this_thread::sleep_for(10ms);
	}
	kBoard.write("frame_clock", 0);

	inStep_ &= framesEnded() == nextSequence_ + 1;
}

Request *LitCamera::waitForRequest()
{
	if (framesEnded() <= nextSequence_)
		sendFrame();

	for (unsigned int lost = 0;; lost++) {
		if (Request *request = client_->wait(kFramePatience))
			return request;

		require(lost < kMostLostFrames, "get a frame");
		sendFrame();
	}
}

LitCamera::Frame LitCamera::next()
{
	Request *request = waitForRequest();
	const FrameBuffer &buffer = *request->buffers().begin()->second;
	require(request->status() == Request::RequestComplete &&
			buffer.metadata().status == FrameMetadata::FrameSuccess,
		"get a frame without errors");

	const unsigned int sequence = buffer.metadata().sequence;
	Frame frame = { sequence, request->metadata(), !request->controls().empty(),
			sequence >= lightSince_ ? light_ : oldLight_, colourAt(*request, client_->stream(), 0.5, 0.625) };
	nextSequence_ = sequence + 1;

	require(!client_->requeue(request, pending_), "queue a request");
	pending_.clear();

	return frame;
}

unsigned int LitCamera::setLight(double light)
{
	kBoard.write("light", units(light));
	oldLight_ = std::exchange(light_, light);

	/* The frame under way is painted already. */
	return lightSince_ = streaming_ ? framesEnded() + 1 : 0;
}

void LitCamera::setCast(double red, double green, double blue)
{
	kBoard.write("cast", units(red) + ' ' + units(green) + ' ' + units(blue));
}

} /* namespace libcamera::padwalk::lab */
