/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY what one subdev makes of a format
 */

#include "padwalk/explore/subdev_probe.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/subdev_config.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* What an ISP may cut off the edges for its filters. */
constexpr Size kMaxBorder = { 64, 64 };

bool hasSameBayerOrder(uint32_t a, uint32_t b)
{
	return busCodeKind(a) == FormatKind::Bayer && busCodeName(a).compare(0, 5, busCodeName(b), 0, 5) == 0;
}

/* Whether hardware could do this conversion. Many source pads enumerate and accept codes that it cannot make. */
bool canConvertCode(uint32_t input, uint32_t output)
{
	if (input == output)
		return true;

	const FormatKind from = busCodeKind(input);
	if (isProcessed(output))
		return isProcessed(input) || from == FormatKind::Bayer;

	/* Another packing of the same samples. */
	return from == busCodeKind(output) && sampleDepth(input) == sampleDepth(output) &&
	       (from == FormatKind::Grey || hasSameBayerOrder(input, output));
}

} /* namespace */

SubdevConfig SubdevProbe::fullSizeConfig(const BusFormat &input) const
{
	return padwalk::fullSizeConfig(pads_, behaviour_.value_or(TryBehaviour()), input);
}

const Result<std::vector<SubdevProbe::Output>> &SubdevProbe::outputs(const BusFormat &input)
{
	const FormatKey key{ input.code, input.size.width, input.size.height, input.field, input.colorimetry };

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

Result<std::vector<SubdevProbe::Output>> SubdevProbe::explore(const BusFormat &input)
{
	if (Status status = tryRoute(pads_.subdev, fullSizeConfig(input)); !status.ok())
		return status.error();

	if (!behaviour_ && pads_.sourcePad) {
		/* Learn from a format that the pad takes. */
		if (const Result<BusFormat> sink =
			    writeSink(pads_.subdev, Which::Try, pads_.topology, fullSizeConfig(input));
		    !sink)
			return sink.error();

		Result<TryBehaviour> behaviour = learnBehaviour(pads_, input);
		if (!behaviour)
			return behaviour.error();

		LOG(Padwalk, Debug) << "TRY on " << pads_.topology.padName(pads_.sink)
				    << (behaviour->propagates ? " propagates" : " does not propagate") << " to pad "
				    << *pads_.sourcePad
				    << (behaviour->sourceTakesAnyCode ? ", which takes any code" : "");
		behaviour_ = std::move(*behaviour);
		sinkCodes_ = behaviour_->sinkCodes;
	}

	SubdevConfig config = fullSizeConfig(input);
	const Result<BusFormat> sink = writeSink(pads_.subdev, Which::Try, pads_.topology, config);
	if (!sink)
		return sink.error();
	if (Status status = checkListed(input); !status.ok())
		return status.error();

	config.sink = *sink;
	config.source = *sink;

	if (!pads_.sourcePad)
		return std::vector<Output>{ { config } };

	return behaviour_->propagates ? convert(config) : presume(*sink);
}

/* Some sink pads store any code, whether the hardware knows it or not. */
Status SubdevProbe::checkListed(const BusFormat &input)
{
	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	/* Ask again, as some pads enumerate only the code that they are set to. */
	Result<std::vector<uint32_t>> codes = pads_.subdev.codes(Which::Try, pads_.sink.index);
	if (!codes)
		return codes.error();

	if (codes->empty())
		sinkCodes_.push_back(input.code);
	else
		sinkCodes_ = std::move(*codes);

	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	return failure(-EPIPE, pads_.topology.padName(pads_.sink), " does not take ", input,
		       ": it lists other codes, such as ", busCodeName(sinkCodes_.front()));
}

/* Where TRY does not tell, presume that the code passes, or becomes a similar one that the source pad lists. */
Result<std::vector<SubdevProbe::Output>> SubdevProbe::presume(const BusFormat &input)
{
	SubdevConfig config = fullSizeConfig(input);
	if (!pads_.sourcePad)
		return std::vector<Output>{ { config, false } };

	if (!sourceCodes_.contains(input.code)) {
		Result<std::vector<uint32_t>> codes = pads_.subdev.codes(Which::Try, *pads_.sourcePad);
		if (!codes && codes.code() != -EBUSY)
			return codes.error();

		/* A single listed code may follow from a stale TRY format, so it does not count. */
		uint32_t code = input.code;
		if (codes && codes->size() > 1 && !std::ranges::count(*codes, code)) {
			const auto alike = std::ranges::find_if(*codes, [&](uint32_t other) {
				return isProcessed(other) && busCodeKind(other) == busCodeKind(input.code);
			});
			if (alike != codes->end())
				code = *alike;
		}

		/* If the subdev is streaming this code, its ACTIVE formats show the result. */
		if (busy_) {
			const Result<BusFormat> sink = pads_.subdev.format(Which::Active, pads_.sink.index);
			const Result<BusFormat> source = pads_.subdev.format(Which::Active, *pads_.sourcePad);
			if (sink && source && sink->code == input.code)
				code = source->code;
		}

		config.source = withCode(input, code);
		if (!busy_)
			sourceCodes_[input.code] = { code };
	} else {
		const std::vector<uint32_t> &codes = sourceCodes_[input.code];
		config.source = withCode(input, codes.empty() ? input.code : codes.front());
	}

	return std::vector<Output>{ { config, false } };
}

Result<std::vector<uint32_t>> SubdevProbe::candidateCodes(uint32_t input, uint32_t present)
{
	if (behaviour_->sourceTakesAnyCode)
		return std::vector<uint32_t>{ present };

	Result<std::vector<uint32_t>> listed = pads_.subdev.codes(Which::Try, *pads_.sourcePad);
	if (!listed)
		return listed;

	std::vector<uint32_t> codes;
	if (canConvertCode(input, present))
		addCode(codes, present);
	if (listed->empty())
		addCode(codes, input);
	for (uint32_t code : *listed) {
		/* An ISP may let raw data out only at the depth at which it works. */
		const bool widens = !std::ranges::count(*listed, input) && hasSameBayerOrder(input, code) &&
				    sampleDepth(code) > sampleDepth(input);
		if (widens || canConvertCode(input, code))
			addCode(codes, code);
	}

	/* If the input cannot pass unchanged, believe the code that the driver chose by itself. */
	if (!std::ranges::count(codes, input) || listed->empty())
		addCode(codes, present);

	return codes;
}

Result<std::vector<SubdevProbe::Output>> SubdevProbe::convert(SubdevConfig config)
{
	Result<BusFormat> source = trySelections(pads_, *behaviour_, config);
	if (!source)
		return source.error();

	const uint32_t input = config.sink.code;
	const bool known = sourceCodes_.contains(input);
	const Result<std::vector<uint32_t>> codes = known ? sourceCodes_[input] : candidateCodes(input, source->code);
	if (!codes)
		return codes.error();

	std::vector<Output> outputs;
	std::vector<uint32_t> working;

	for (uint32_t code : *codes) {
		/* Bayer data bypasses an ISP, and so keeps the border that the ISP would cut. */
		const Size size = busCodeKind(code) == FormatKind::Bayer ? config.sink.size : selectedSize(config);
		config.source = withCode(config.sink, code);
		config.source.size = size;

		if (!behaviour_->sourceTakesAnyCode)
			source = writeSource(pads_.subdev, Which::Try, config, *source);
		if (!source)
			return source.error();

		if (source->code != code || !isPlausible(source->size))
			continue;

		config.source = *source;
		const bool whole = covers(size, source->size) && covers(source->size.grownBy(kMaxBorder), size);
		outputs.push_back({ config, true, whole });
		working.push_back(code);
	}

	if (outputs.empty())
		return failure(-EPIPE, pads_.topology.padName({ pads_.sink.entity, *pads_.sourcePad }), " gives ",
			       *source, " for ", config.sink);

	if (!known)
		sourceCodes_[input] = std::move(working);

	return outputs;
}

Result<std::vector<SubdevConfig>> SubdevProbe::resized(const SubdevConfig &base, const std::vector<Size> &sizes)
{
	if (busy_ || !behaviour_)
		return std::vector<SubdevConfig>();

	Result<std::vector<SubdevConfig>> configs = scaler_.resized(pads_, *behaviour_, base, sizes);
	busy_ = configs.code() == -EBUSY;
	return busy_ ? std::vector<SubdevConfig>() : configs;
}

} /* namespace libcamera::padwalk */
