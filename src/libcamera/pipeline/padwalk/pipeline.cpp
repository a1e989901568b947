/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parts that serve one configuration
 */

#include "pipeline.h"

#include <algorithm>
#include <numeric>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kSpareBuffers = 4;

bool isConverted(const PlannedStream &stream)
{
	return stream.origin == Origin::Converted;
}

RawSource rawSource(Handles &handles, const Capabilities &caps, const Chain &chain)
{
	const Topology &topology = handles.topology();
	RawSource source{ caps.model, caps.id, {}, caps.pixelArraySize, caps.activeArea };
	if (caps.kind == SourceKind::NodeCentric)
		return source;

	source.subdevNode = topology.entities[caps.source].deviceNode;
	source.pad = topology.links[caps.paths[chain.path].links[0]].source.index;

	for (const Stage &stage : chain.stages) {
		const Result<Subdev *> subdev = handles.subdev(stage.entity);
		if (source.frameStartNode.empty() && subdev && (*subdev)->sendsFrameStart())
			source.frameStartNode = topology.entities[stage.entity].deviceNode;
	}

	return source;
}

} /* namespace */

Result<Pipeline> Pipeline::build(PipelineHandler *pipe, Handles &handles,
				 const Capabilities &capabilities, const Plan &plan,
				 const std::vector<NodeFormat> &formats, Configuration &config)
{
	const Capture &main = capabilities.captures[plan.captures[0]];
	const Chain &chain = capabilities.chains[main.chain];
	const ImageFormat captured = toImageFormat(formats[0]);
	const bool converts = std::ranges::any_of(plan.streams, isConverted);
	Pipeline pipeline;

	for (unsigned int i = 0; i < plan.captures.size(); i++) {
		const Entity &node = handles.topology().entities[capabilities.captures[plan.captures[i]].node.entity];
		pipeline.nodes.push_back(std::make_unique<CaptureNode>(node, formats[i], converts && !i ? kSpareBuffers : 0));
	}

	if (converts) {
		std::unique_ptr<RawStage> raw;
		if (pixelEncoding(captured.pixelFormat) == Encoding::Raw) {
			raw = RawStage::create(pipe, rawSource(handles, capabilities, chain), captured);
			if (!raw)
				return failure(-EIO, "cannot debayer ", formats[0]);
		}
		pipeline.processor = std::make_unique<Processor>(std::move(raw), captured);
	}

	std::vector<ImageFormat> outputs;
	for (unsigned int i = 0; i < plan.streams.size(); i++) {
		const PlannedStream &stream = plan.streams[i];
		Outlet outlet{ config.at(i).stream(), config.at(i).bufferCount, stream.input };

		if (isConverted(stream)) {
			outlet.output = outputs.size();
			outputs.push_back(conversionOutput(stream.pixelFormat, stream.size,
							   pipeline.processor->input().colorSpace, stream.colorSpace));
			const std::vector<unsigned int> planes = planeSizes(outputs.back());
			config.settle(i, outputs.back(), std::accumulate(planes.begin(), planes.end(), 0U));
		} else {
			config.settle(i, toImageFormat(formats[stream.input]), formats[stream.input].frameSize());
		}

		pipeline.outlets.push_back(outlet);
	}

	if (const int ret = converts ? pipeline.processor->configure(outputs) : 0)
		return failure(ret, "cannot convert ", formats[0]);

	Result<std::unique_ptr<SourceControls>> controls =
		SourceControls::create(handles, capabilities, chain, pipeline.controlInfo());
	if (!controls)
		return controls.error();
	pipeline.controls = std::move(*controls);

	/* A raw stream is never cropped; all the others must be. */
	const bool allConverted = converts && std::ranges::all_of(plan.streams, [](const PlannedStream &stream) {
					  return isConverted(stream) || pixelEncoding(stream.pixelFormat) == Encoding::Raw;
				  });
	if (plan.captures.size() == 1)
		pipeline.crop = ScalerCrop::create(handles, capabilities, main, allConverted);

	return pipeline;
}

ControlInfoMap::Map Pipeline::controlInfo() const
{
	ControlInfoMap::Map map = controls ? controls->info() : ControlInfoMap::Map();

	if (processor && processor->raw())
		map.insert(processor->raw()->controls().begin(), processor->raw()->controls().end());
	if (crop)
		map[&controls::ScalerCrop] = ScalerCrop::info(crop->view());

	return map;
}

int Pipeline::exportBuffers(const Stream *stream, std::vector<std::unique_ptr<FrameBuffer>> *buffers)
{
	const auto outlet = std::ranges::find(outlets, stream, &Outlet::stream);
	if (outlet == outlets.end())
		return -EINVAL;

	return outlet->output ? processor->exportBuffers(*outlet->output, outlet->bufferCount, buffers)
			      : nodes[outlet->node]->exportBuffers(outlet->bufferCount, buffers);
}

} /* namespace libcamera::padwalk */
