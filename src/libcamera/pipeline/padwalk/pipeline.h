/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parts that serve one configuration
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "padwalk/kernel/handles.h"
#include "padwalk/plan/planner.h"

#include "capture_node.h"
#include "configuration.h"
#include "processor.h"
#include "scaler_crop.h"
#include "source_controls.h"

namespace libcamera {

class PipelineHandler;

namespace padwalk {

struct Pipeline {
	/* Where the frames of one stream come from. */
	struct Outlet {
		const Stream *stream;
		unsigned int bufferCount;
		unsigned int node;
		/* Unset if the node writes into the client's buffer. */
		std::optional<unsigned int> output;
	};

	/*
	 * For a \a plan that is ACTIVE with the node \a formats. Writes the real
	 * layouts into \a config, whose streams must be set.
	 */
	static Result<Pipeline> build(PipelineHandler *pipe, Handles &handles,
				      const Capabilities &capabilities, const Plan &plan,
				      const std::vector<NodeFormat> &formats, Configuration &config);

	ControlInfoMap::Map controlInfo() const;
	int exportBuffers(const Stream *stream, std::vector<std::unique_ptr<FrameBuffer>> *buffers);

	std::vector<Outlet> outlets;
	/* The first feeds the processor. */
	std::vector<std::unique_ptr<CaptureNode>> nodes;
	/* Null unless some stream is converted. */
	std::unique_ptr<Processor> processor;
	std::unique_ptr<SourceControls> controls;
	std::optional<ScalerCrop> crop;
};

} /* namespace padwalk */

} /* namespace libcamera */
