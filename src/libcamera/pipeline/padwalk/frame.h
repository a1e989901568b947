/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The record of one frame
 */

#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include <libcamera/request.h>

#include "padwalk/plan/choice.h"
#include "padwalk/processor/processor.h"
#include "padwalk/sensor/sensor_frame.h"

#include "control_router.h"

namespace libcamera::padwalk {

/* A client's request, sorted by where its parts go. */
struct FrameRequest {
	Request *request = nullptr;
	/* By video node: the client's buffers that the hardware writes. */
	std::array<FrameBuffer *, kMaxStreams> direct = {};
	/* Those that the processor writes. */
	Processor::Outputs outputs = {};
	RoutedControls controls;
	/* In microseconds, if frames are dropped to give it. */
	std::optional<int64_t> duration;
};

/* All that belongs to one frame of the sensor, from its capture until its request completes. */
struct Frame {
	enum class Stage {
		Captured,
		/* The algorithms are asked for its parameters. */
		Preparing,
		Prepared,
		Processing,
		Processed,
		/* They are asked for its metadata. */
		Finishing,
		Finished,
	};

	FrameNumber number = 0;
	/* In nanoseconds. */
	uint64_t timestamp = 0;
	Stage stage = Stage::Captured;

	SensorFrame sensor;
	/* The count of SensorControl::changes() at its capture. */
	uint64_t sensorChanges = 0;
	/* In dioptres, as the driver took it. */
	std::optional<float> lensPosition;

	/* What the processor would read: one of the client's buffers, or else a spare one. */
	FrameBuffer *input = nullptr;
	bool inputIsSpare = false;

	/* Empty while the frame waits for a request. */
	FrameRequest request;

	/* Both are set if the frame goes through the ISP. */
	std::optional<IspParams> params;
	std::optional<IspStatistics> statistics;
	/* That of the processor's outputs. */
	FrameMetadata::Status status = FrameMetadata::FrameSuccess;
};

template<typename Buffers>
bool anyBuffer(const Buffers &buffers)
{
	return std::ranges::any_of(buffers, [](const FrameBuffer *buffer) { return buffer != nullptr; });
}

} /* namespace libcamera::padwalk */
