/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes, processor and controls behind the streams of a configuration
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "padwalk/kernel/handles.h"
#include "padwalk/plan/planner.h"

#include "configuration.h"
#include "control_router.h"
#include "frame_algorithms.h"
#include "receiver.h"
#include "resting_point_store.h"
#include "scaler_crop.h"
#include "shared_device.h"

namespace libcamera::padwalk {

/* The parts that a RequestFlow passes frames and controls through. None is null. */
struct ConfiguredStreams {
	/* Where the frames of one stream come from. */
	struct StreamBinding {
		const Stream *stream;
		unsigned int bufferCount;
		unsigned int node;
		/* Unset if the node writes into the client's buffer. */
		std::optional<unsigned int> output;
	};

	/*
	 * For a \a plan that is ACTIVE with the node \a formats. Writes the real
	 * layouts into \a config, whose streams must be set. The \a tuningFile is the saved one, if any.
	 */
	static Result<ConfiguredStreams> build(const SharedDevice &device, Handles &handles, ControlJournal &journal,
					       const Capabilities &capabilities, const Plan &plan,
					       const std::vector<NodeFormat> &formats, Configuration &config,
					       const std::string &tuningFile, RestingPointStore &restingPoint);

	Result<FrameBuffers> exportBuffers(const Stream *stream);

	std::vector<StreamBinding> bindings;
	std::unique_ptr<Receiver> receiver;

	std::unique_ptr<Processor> processor;
	/* What it reads and writes. A copy comes last. */
	ImageFormat captured;
	std::vector<ImageFormat> outputs;

	ControlRouter router;
	std::unique_ptr<SensorControl> sensor;
	std::unique_ptr<SourceControls> source;
	std::unique_ptr<FrameAlgorithms> algorithms;
	std::unique_ptr<ScalerCrop> crop;
};

/* Gamma and Contrast, which libcamera's simple handler has on the RGB of any sensor that also has Bayer data. */
ControlInfoMap::Map toneControls();

} /* namespace libcamera::padwalk */
