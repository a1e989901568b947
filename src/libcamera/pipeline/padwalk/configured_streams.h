/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes, conversion and controls behind the streams of a configuration
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "padwalk/kernel/handles.h"
#include "padwalk/plan/planner.h"

#include "capture_node.h"
#include "configuration.h"
#include "conversion_stage.h"
#include "raw_controls.h"
#include "scaler_crop.h"
#include "source_controls.h"
#include "tone_controls.h"

namespace libcamera::padwalk {

/* Whether this is a sensor's own data, Bayer or mono, that the ISP can take. */
bool isRawCapture(const Capabilities &capabilities, unsigned int captureFormat);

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
	static Result<ConfiguredStreams> build(const IpaLoader &ipa, Handles &handles, ControlJournal &journal,
					       const Capabilities &capabilities, const Plan &plan,
					       const std::vector<NodeFormat> &formats, Configuration &config,
					       const std::string &tuningFile);

	ControlInfoMap::Map controlInfo() const;
	Result<FrameBuffers> exportBuffers(const Stream *stream);

	std::vector<StreamBinding> bindings;
	/* The first feeds conversion. */
	std::vector<std::unique_ptr<CaptureNode>> nodes;
	/* Null unless some stream is converted or copied, or raw frames may be measured. */
	std::unique_ptr<ConversionStage> conversion;
	/* What it reads and writes. A copy comes last. */
	ImageFormat captured;
	std::vector<ImageFormat> outputs;

	std::unique_ptr<SensorControl> sensor;
	/* Null unless the IPA module is in use. */
	std::unique_ptr<RawControls> raw;
	std::optional<ToneControls> tone;
	std::unique_ptr<SourceControls> controls;
	std::unique_ptr<ScalerCrop> crop;
};

} /* namespace libcamera::padwalk */
