/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY what one subdev makes of a format
 */

#include "padwalk/explore/hop_probe.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/stage.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* What an ISP may cut off the edges for its filters. */
constexpr Size kMaxBorder = { 64, 64 };

/* Source pads list every code, and some accept any Bayer order or depth. */
bool couldBecome(uint32_t input, uint32_t output)
{
	if (input == output)
		return true;

	const Encoding from = busEncoding(input);
	if (isProcessed(output))
		return isProcessed(input) || from == Encoding::Raw;

	/* Another packing of the same samples. */
	return from == busEncoding(output) && sampleDepth(input) == sampleDepth(output) &&
	       (from == Encoding::Grey ||
		(from == Encoding::Raw && busCodeName(input).compare(0, 5, busCodeName(output), 0, 5) == 0));
}

} /* namespace */

Stage HopProbe::fullStage(const BusFormat &input) const
{
	return conduct_ ? padwalk::fullStage(hop_, *conduct_, input) : padwalk::fullStage(hop_, {}, input);
}

const Result<std::vector<HopProbe::Output>> &HopProbe::outputs(const BusFormat &input)
{
	const FormatKey key{ input.code, input.size.width, input.size.height, input.field,
			     input.colorimetry };

	auto known = outputs_.find(key);
	if (known != outputs_.end())
		return known->second;

	Result<std::vector<Output>> result = explore(input);
	if (result.code() == -EBUSY || result.code() == -ENOTTY) {
		busy_ |= result.code() == -EBUSY;
		result = presume(input);
	}

	return outputs_.emplace(key, std::move(result)).first->second;
}

Result<std::vector<HopProbe::Output>> HopProbe::explore(const BusFormat &input)
{
	if (Status status = writeRoute(hop_.subdev, Which::Try, fullStage(input)); !status)
		return status.error();

	if (!conduct_ && hop_.sourcePad) {
		/* Learn from a format that the pad takes. */
		if (const Result<BusFormat> sink = writeSink(hop_.subdev, Which::Try, hop_.topology, fullStage(input)); !sink)
			return sink.error();

		Result<Conduct> conduct = learnConduct(hop_, input);
		if (!conduct)
			return conduct.error();

		conduct_ = std::move(*conduct);
		sinkCodes_ = conduct_->sinkCodes;
	}

	Stage stage = fullStage(input);
	const Result<BusFormat> sink = writeSink(hop_.subdev, Which::Try, hop_.topology, stage);
	if (!sink)
		return sink.error();
	if (Status status = checkListed(input); !status)
		return status.error();

	stage.sink = *sink;
	stage.source = *sink;

	if (!hop_.sourcePad)
		return std::vector<Output>{ { stage } };

	return conduct_->propagates ? convert(stage) : presume(*sink);
}

/* Some sink pads store any code, whether the hardware knows it or not. */
Status HopProbe::checkListed(const BusFormat &input)
{
	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	/* The list of some pads is just the code that they are set to. */
	Result<std::vector<uint32_t>> codes = hop_.subdev.codes(Which::Try, hop_.sink.index);
	if (!codes)
		return codes.error();

	if (codes->empty())
		sinkCodes_.push_back(input.code);
	else
		sinkCodes_ = std::move(*codes);

	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	return failure(-EPIPE, hop_.topology.padName(hop_.sink), " does not take ", input,
		       ": it lists other codes, such as ", busCodeName(sinkCodes_.front()));
}

/* Pass-through, or the nearest to it that the source pad lists. */
Result<std::vector<HopProbe::Output>> HopProbe::presume(const BusFormat &input)
{
	Stage stage = fullStage(input);
	if (!hop_.sourcePad)
		return std::vector<Output>{ { stage, false } };

	if (!sourceCodes_.contains(input.code)) {
		Result<std::vector<uint32_t>> codes = hop_.subdev.codes(Which::Try, *hop_.sourcePad);
		if (!codes && codes.code() != -EBUSY)
			return codes.error();

		/* A busy pad lists what its stale TRY format would give. */
		uint32_t code = input.code;
		if (codes && codes->size() > 1 && !std::ranges::count(*codes, code)) {
			const auto alike = std::ranges::find_if(*codes, [&](uint32_t other) {
				return isProcessed(other) && busEncoding(other) == busEncoding(input.code);
			});
			if (alike != codes->end())
				code = *alike;
		}

		/* What is streaming now is no guess. */
		if (busy_) {
			const Result<BusFormat> sink = hop_.subdev.format(Which::Active, hop_.sink.index);
			const Result<BusFormat> source = hop_.subdev.format(Which::Active, *hop_.sourcePad);
			if (sink && source && sink->code == input.code)
				code = source->code;
		}

		stage.source = withCode(input, code);
		if (!busy_)
			sourceCodes_[input.code] = { code };
	} else {
		const std::vector<uint32_t> &codes = sourceCodes_[input.code];
		stage.source = withCode(input, codes.empty() ? input.code : codes.front());
	}

	return std::vector<Output>{ { stage, false } };
}

Result<std::vector<uint32_t>> HopProbe::candidateCodes(uint32_t input, uint32_t present)
{
	if (conduct_->credulous)
		return std::vector<uint32_t>{ present };

	Result<std::vector<uint32_t>> listed = hop_.subdev.codes(Which::Try, *hop_.sourcePad);
	if (!listed)
		return listed;

	std::vector<uint32_t> codes;
	if (couldBecome(input, present))
		addCode(codes, present);
	if (listed->empty())
		addCode(codes, input);
	for (uint32_t code : *listed) {
		if (couldBecome(input, code))
			addCode(codes, code);
	}

	/* A change that nobody asked for may be unlikely, but is no empty claim. */
	if (!std::ranges::count(codes, input) || listed->empty())
		addCode(codes, present);

	return codes;
}

Result<std::vector<HopProbe::Output>> HopProbe::convert(Stage stage)
{
	Result<BusFormat> source = trySelections(hop_, *conduct_, stage);
	if (!source)
		return source.error();

	const uint32_t input = stage.sink.code;
	const bool known = sourceCodes_.contains(input);
	const Result<std::vector<uint32_t>> codes = known ? sourceCodes_[input]
							  : candidateCodes(input, source->code);
	if (!codes)
		return codes.error();

	std::vector<Output> outputs;
	std::vector<uint32_t> working;

	for (uint32_t code : *codes) {
		/* Bayer data bypasses an ISP, and so keeps the border that the ISP would cut. */
		const Size size = busEncoding(code) == Encoding::Raw ? stage.sink.size : selectedSize(stage);
		stage.source = withCode(stage.sink, code);
		stage.source.size = size;

		if (!conduct_->credulous)
			source = writeSource(hop_.subdev, Which::Try, stage, *source);
		if (!source)
			return source.error();

		if (source->code != code || !isPlausible(source->size))
			continue;

		stage.source = *source;
		const bool whole = covers(size, source->size) && covers(source->size.grownBy(kMaxBorder), size);
		outputs.push_back({ stage, true, whole });
		working.push_back(code);
	}

	if (outputs.empty())
		return failure(-EPIPE, hop_.topology.padName({ hop_.sink.entity, *hop_.sourcePad }), " gives ",
			       *source, " for ", stage.sink);

	if (!known)
		sourceCodes_[input] = std::move(working);

	return outputs;
}

Result<std::vector<Stage>> HopProbe::resized(const Stage &base, const std::vector<Size> &sizes)
{
	if (busy_ || !conduct_)
		return std::vector<Stage>();

	Result<std::vector<Stage>> stages = scaler_.resized(hop_, *conduct_, base, sizes);
	busy_ = stages.code() == -EBUSY;
	return busy_ ? std::vector<Stage>() : stages;
}

} /* namespace libcamera::padwalk */
