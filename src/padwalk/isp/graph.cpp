/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of the ISP, and which of them a frame takes
 */

#include "padwalk/isp/graph.h"

#include <algorithm>

#include "padwalk/isp/steps/bilinear.h"
#include "padwalk/isp/steps/chroma_smoothing.h"
#include "padwalk/isp/steps/colour.h"
#include "padwalk/isp/steps/defects.h"
#include "padwalk/isp/steps/denoise.h"
#include "padwalk/isp/steps/edge_demosaic.h"
#include "padwalk/isp/steps/gains.h"
#include "padwalk/isp/steps/scale.h"
#include "padwalk/isp/steps/sharpen.h"
#include "padwalk/isp/steps/unpack.h"

namespace libcamera::padwalk {

template<typename Kind, typename... Arguments>
Kind *IspGraph::add(Arguments &&...arguments)
{
	steps_.push_back(std::make_unique<Kind>(std::forward<Arguments>(arguments)...));
	return static_cast<Kind *>(steps_.back().get());
}

IspGraph::IspGraph(const Mosaic &mosaic, const std::vector<ImageFormat> &outputs, KernelSet kernels)
	: widest_(mosaic.size.width), source_(add<UnpackStep>(mosaic, kernels))
{
	const Size &size = mosaic.size;
	const BayerCell &cell = mosaic.cell;

	if (!outputs.empty()) {
		denoise_ = add<DenoiseStep>(size, kernels);
		toLinear_ = { add<DefectsStep>(size, kernels), denoise_,
			      add<GainsStep>(size, cell, mosaic.bayer.bitDepth, kernels) };

		if (cell.isMono) {
			fastDemosaic_ = fineDemosaic_ = { add<GreyStep>(size) };
		} else {
			fastDemosaic_ = { add<BilinearStep>(size, cell, kernels) };
			fineDemosaic_ = { add<RootsStep>(size, cell, kernels),
					  add<GreenGuessesStep>(size, cell, kernels),
					  add<GreenChoiceStep>(size, kernels),
					  add<RedAndBlueStep>(size, cell, kernels) };
			bin_ = add<BinStep>(size / 2, cell, kernels);
		}

		reductions_.emplace_back();
		for (Size half = size / 2; half.width && half.height; half /= 2)
			reductions_.push_back({ add<HalveStep>(half, kernels), {} });
	}

	for (const ImageFormat &output : outputs)
		addOutput(mosaic, output, kernels);
	links_.reserve(steps_.size());
}

/* Scaling comes first, so that the cost of the rest follows the size of the output. */
void IspGraph::addOutput(const Mosaic &mosaic, const ImageFormat &format, KernelSet kernels)
{
	Output &output = outputs_.emplace_back();
	Chain &chain = output.chain;
	const Size &size = format.size;

	widest_ = std::max(widest_, size.width);
	output.scaling = std::make_unique<Scaling>(mosaic.size, size);

	const Scaling &scaling = *output.scaling;
	chain = { add<SoftenStep>(mosaic.size, scaling, kernels), add<ScaleRowsStep>(mosaic.size, scaling, kernels),
		  add<ScaleColumnsStep>(scaling, kernels) };

	if (!mosaic.isMono())
		chain.insert(chain.end(), { add<SpreadStep>(size, kernels), add<SmoothChromaStep>(size, kernels) });
	chain.push_back(add<SharpenStep>(size, kernels));

	chain.push_back(output.colour = add<ColourStep>(format, mosaic.isMono(), kernels));
}

size_t IspGraph::follow(size_t input, Step &step)
{
	if (!step.prepare(*params_))
		return input;

	links_.push_back({ &step, input });
	return links_.size() - 1;
}

size_t IspGraph::follow(size_t input, const Chain &chain)
{
	for (Step *step : chain)
		input = follow(input, *step);
	return input;
}

size_t IspGraph::reduced(unsigned int halvings)
{
	std::optional<size_t> &link = reductions_[halvings].link;
	if (link)
		return *link;
	if (!linear_)
		linear_ = follow(0, toLinear_);

	const bool fast = params_->level == IspLevel::Fast;
	if (!halvings)
		link = follow(*linear_, fast ? fastDemosaic_ : fineDemosaic_);
	else if (halvings == 1 && fast && bin_)
		link = follow(*linear_, *bin_);
	else
		link = follow(reduced(halvings - 1), *reductions_[halvings].halve);
	return *link;
}

void IspGraph::link(const uint8_t *input, Span<const OutputPlanes> outputs, const Rectangle &crop,
		    const IspParams &params)
{
	params_ = &params;
	source_->setFrame(input);
	source_->prepare(params);
	links_.assign(1, { source_, 0 });

	linear_.reset();
	for (Reduction &reduction : reductions_)
		reduction.link.reset();

	for (size_t i = 0; i < outputs.size(); i++) {
		if (!outputs[i][0].data())
			continue;

		Output &output = outputs_[i];
		output.scaling->setCrop(crop);
		output.colour->setPlanes(outputs[i]);
		follow(reduced(output.scaling->halvings()), output.chain);
	}
}

void IspGraph::prefetch(unsigned int y) const
{
	source_->prefetch(y);
}

double IspGraph::work() const
{
	double sum = 0.0;
	for (const Link &link : links_)
		sum += 1.0 * link.step->needs().time * link.step->shape().size.width * link.step->shape().size.height;
	return sum;
}

void IspGraph::finish()
{
	if (linear_)
		denoise_->advance(!std::ranges::count(links_, denoise_, &Link::step));
}

void IspGraph::forget()
{
	if (denoise_)
		denoise_->advance(true);
}

} /* namespace libcamera::padwalk */
