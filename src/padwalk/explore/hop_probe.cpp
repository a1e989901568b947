/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY what one subdev makes of a format
 */

#include "padwalk/explore/hop_probe.h"

#include <algorithm>

#include <linux/media-bus-format.h>
#include <linux/media.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/stage.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* What an ISP may cut off the edges for its filters. */
constexpr Size kMaxBorder = { 64, 64 };

bool isProcessed(uint32_t code)
{
	const Encoding encoding = busEncoding(code);
	return encoding == Encoding::Yuv || encoding == Encoding::Rgb;
}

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

BusFormat withCode(BusFormat format, uint32_t code)
{
	if (busEncoding(code) != busEncoding(format.code)) {
		format.colorimetry.ycbcrEncoding = V4L2_YCBCR_ENC_DEFAULT;
		format.colorimetry.quantization = V4L2_QUANTIZATION_DEFAULT;
	}

	format.code = code;
	return format;
}

Size selectedSize(const Stage &stage)
{
	if (stage.sourceCrop)
		return stage.sourceCrop->size();
	if (stage.compose)
		return *stage.compose;

	return stage.crop ? stage.crop->size() : stage.sink.size;
}

} /* namespace */

HopProbe::HopProbe(Subdev &subdev, const Topology &topology, const PadRef &sink,
		   std::optional<unsigned int> sourcePad, bool insideSensor)
	: subdev_(subdev), topology_(topology), sink_(sink), sourcePad_(sourcePad),
	  insideSensor_(insideSensor)
{
}

/* Selections outlive a change of format in some drivers, so all are reset. */
Stage HopProbe::fullStage(const BusFormat &input) const
{
	Stage stage{ sink_.entity, sink_.index, sourcePad_, input };
	stage.source = input;

	if (conduct_ && conduct_->crops)
		stage.crop = Rectangle(input.size);
	if (conduct_ && conduct_->composes)
		stage.compose = input.size;
	if (conduct_ && conduct_->cropsSource)
		stage.sourceCrop = Rectangle(input.size);

	return stage;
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
	if (Status status = writeRoute(subdev_, Which::Try, fullStage(input)); !status)
		return status.error();

	if (!conduct_ && sourcePad_) {
		/* Learn from a format that the pad takes. */
		if (const Result<BusFormat> sink = writeSink(subdev_, Which::Try, topology_, fullStage(input)); !sink)
			return sink.error();
		if (Status status = learnConduct(input); !status)
			return status.error();
	}

	Stage stage = fullStage(input);
	const Result<BusFormat> sink = writeSink(subdev_, Which::Try, topology_, stage);
	if (!sink)
		return sink.error();
	if (Status status = checkListed(input); !status)
		return status.error();

	stage.sink = *sink;
	stage.source = *sink;

	if (!sourcePad_)
		return std::vector<Output>{ { stage } };

	return conduct_->propagates ? convert(stage) : presume(*sink);
}

/* Some sink pads store any code, whether the hardware knows it or not. */
Status HopProbe::checkListed(const BusFormat &input)
{
	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	/* The list of some pads is just the code that they are set to. */
	Result<std::vector<uint32_t>> codes = subdev_.codes(Which::Try, sink_.index);
	if (!codes)
		return codes.error();

	if (codes->empty())
		sinkCodes_.push_back(input.code);
	else
		sinkCodes_ = std::move(*codes);

	if (std::ranges::count(sinkCodes_, input.code))
		return {};

	return failure(-EPIPE, topology_.padName(sink_), " does not take ", input,
		       ": it lists other codes, such as ", busCodeName(sinkCodes_.front()));
}

Result<bool> HopProbe::canSelect(unsigned int pad, uint32_t target)
{
	Result<Rectangle> rectangle = subdev_.selection(Which::Try, pad, target);
	if (rectangle)
		rectangle = subdev_.setSelection(Which::Try, pad, target,
						 isPlausible(rectangle->size()) ? *rectangle : Rectangle(0, 0, 64, 64));
	if (!rectangle && !isUnsupported(rectangle.code()))
		return rectangle.error();

	return !!rectangle;
}

/* No hardware turns YUV or RGB into Bayer data; see whether the pad claims to. */
Result<bool> HopProbe::isCredulous(const BusFormat &input)
{
	if (insideSensor_)
		return false;

	Result<std::vector<uint32_t>> codes = subdev_.codes(Which::Try, sink_.index);
	if (!codes)
		return codes.error();

	sinkCodes_ = *codes;
	if (codes->empty())
		codes->push_back(MEDIA_BUS_FMT_UYVY8_1X16);

	const auto processed = std::ranges::find_if(*codes, isProcessed);
	if (processed == codes->end())
		return false;

	Stage stage = fullStage(withCode(input, *processed));
	if (const Result<BusFormat> sink = subdev_.setFormat(Which::Try, sink_.index, stage.sink); !sink)
		return isUnsupported(sink.code()) ? Result<bool>(false) : sink.error();

	codes = subdev_.codes(Which::Try, *sourcePad_);
	if (!codes)
		return codes.error();
	if (codes->empty())
		codes->push_back(MEDIA_BUS_FMT_SBGGR8_1X8);

	const auto impossible = std::ranges::find_if(*codes, [](uint32_t code) {
		return busEncoding(code) == Encoding::Raw || busEncoding(code) == Encoding::Compressed;
	});
	if (impossible == codes->end())
		return false;

	stage.source.code = *impossible;
	const Result<BusFormat> source = writeSource(subdev_, Which::Try, stage);
	if (!source)
		return source.error();

	return source->code == *impossible;
}

Result<bool> HopProbe::follows(const BusFormat &input, unsigned int sourcePad)
{
	std::vector<std::pair<Size, Size>> seen;

	for (const Size &size : { input.size, (input.size / 2).alignedUpTo(16, 16).grownBy({ 16, 0 }) }) {
		BusFormat format = input;
		format.size = size;

		const Result<BusFormat> sink = subdev_.setFormat(Which::Try, sink_.index, format);
		if (!sink && !seen.empty() && isUnsupported(sink.code()))
			return isPlausible(seen[0].second);
		if (!sink)
			return sink.error();

		Stage stage = fullStage(*sink);
		stage.sourcePad = sourcePad;
		if (Status status = writeSelections(subdev_, Which::Try, stage); !status)
			return status.error();

		/* A scaler's source pad keeps its size until it is given another. */
		const Result<BusFormat> source = conduct_->credulous || sourcePad != sourcePad_
							 ? subdev_.format(Which::Try, sourcePad)
							 : writeSource(subdev_, Which::Try, stage);
		if (!source)
			return source.error();

		seen.emplace_back(sink->size, source->size);
	}

	return isPlausible(seen[0].second) &&
	       (seen[0].first == seen[1].first || seen[0].second != seen[1].second);
}

Status HopProbe::learnConduct(const BusFormat &input)
{
	Conduct conduct;

	for (auto [flag, pad, target] : { std::tuple(&conduct.crops, sink_.index, V4L2_SEL_TGT_CROP),
					  std::tuple(&conduct.composes, sink_.index, V4L2_SEL_TGT_COMPOSE),
					  std::tuple(&conduct.cropsSource, *sourcePad_, V4L2_SEL_TGT_CROP) }) {
		const Result<bool> can = canSelect(pad, target);
		if (!can)
			return can.error();
		*flag = *can;
	}

	const Result<bool> credulous = isCredulous(input);
	if (!credulous)
		return credulous.error();

	conduct.credulous = *credulous;
	conduct_ = conduct;

	Result<bool> propagates = follows(input, *sourcePad_);

	/* Where TRY leads to another source pad, routes keep it from this one. */
	const std::vector<Pad> &pads = topology_.entities[sink_.entity].pads;
	if (propagates && !*propagates && std::ranges::count(pads, false, &Pad::isSource) > 1) {
		for (unsigned int pad = 0; pad < pads.size() && propagates; pad++) {
			if (!pads[pad].isSource || pad == sourcePad_)
				continue;

			const Result<bool> other = follows(input, pad);
			if (other && *other)
				propagates = failure(-EPIPE, topology_.padName(sink_), " is routed to pad ", pad,
						     ", not to pad ", *sourcePad_);
		}
	}

	if (!propagates) {
		conduct_.reset();
		return propagates.error();
	}

	conduct_->propagates = *propagates;
	return {};
}

/* Pass-through, or the nearest to it that the source pad lists. */
Result<std::vector<HopProbe::Output>> HopProbe::presume(const BusFormat &input)
{
	Stage stage = fullStage(input);
	if (!sourcePad_)
		return std::vector<Output>{ { stage, false } };

	if (!sourceCodes_.contains(input.code)) {
		Result<std::vector<uint32_t>> codes = subdev_.codes(Which::Try, *sourcePad_);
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
			const Result<BusFormat> sink = subdev_.format(Which::Active, sink_.index);
			const Result<BusFormat> source = subdev_.format(Which::Active, *sourcePad_);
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

	Result<std::vector<uint32_t>> listed = subdev_.codes(Which::Try, *sourcePad_);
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
	if (Status status = writeSelections(subdev_, Which::Try, stage); !status)
		return status.error();

	Result<BusFormat> source = subdev_.format(Which::Try, *sourcePad_);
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
			source = writeSource(subdev_, Which::Try, stage, *source);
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
		return failure(-EPIPE, topology_.padName({ sink_.entity, *sourcePad_ }), " gives ",
			       *source, " for ", stage.sink);

	if (!known)
		sourceCodes_[input] = std::move(working);

	return outputs;
}

Result<std::optional<Stage>> HopProbe::resized(const Stage &base, const Size &size)
{
	const bool labelled = topology_.entities[sink_.entity].function == MEDIA_ENT_F_PROC_VIDEO_SCALER;
	const Encoding encoding = busEncoding(base.source.code);

	/* Only a sensor's own binner can shrink Bayer data and keep the pattern. */
	const bool scalable = isProcessed(base.source.code) || encoding == Encoding::Grey ||
			      (encoding == Encoding::Raw && insideSensor_ && labelled && base.compose);
	if (!scalable || busy_ || !conduct_ || !conduct_->propagates || conduct_->credulous ||
	    base.sink.field != V4L2_FIELD_NONE ||
	    !(base.crop || base.compose || base.sourceCrop || labelled))
		return std::optional<Stage>();

	const ResizeKey key{ static_cast<unsigned int>(busEncoding(base.sink.code)), busBitsPerPixel(base.sink.code),
			     static_cast<unsigned int>(encoding), busBitsPerPixel(base.source.code),
			     base.sink.size.width, base.sink.size.height, size.width, size.height };

	auto known = resized_.find(key);
	if (known == resized_.end()) {
		Result<std::optional<Stage>> tried = tryResize(base, size);
		if (tried.code() == -EBUSY)
			busy_ = true;
		if (!tried)
			return busy_ || tried.code() == -EPIPE || isUnsupported(tried.code())
				       ? std::optional<Stage>()
				       : tried;

		known = resized_.emplace(key, *tried).first;
	}

	std::optional<Stage> stage = known->second;
	if (stage) {
		stage->sink = base.sink;
		stage->source = base.source;
		stage->source.size = size;
	}

	return stage;
}

Result<std::optional<Stage>> HopProbe::tryResize(const Stage &base, const Size &size)
{
	const std::optional<Stage> none;
	const Size whole = base.crop ? base.crop->size() : base.sink.size;
	if (!covers(whole, size) || whole == size)
		return none;

	/* Crop to the new shape, before the scaler if possible, else after it. */
	Stage wish = base;
	wish.source.size = size;
	Size scaled = size;

	if (wish.crop)
		wish.crop = centredPart(*wish.crop, size);
	else if (!sameAspectRatio(whole, size))
		scaled = size.expandedToAspectRatio(whole).alignedUpTo(2, 2);

	if (wish.compose)
		wish.compose = scaled;
	if (wish.sourceCrop)
		wish.sourceCrop = centredPart(Rectangle(scaled), size);

	/* A crop on the source pad alone would narrow the view, not scale it. */
	const Size cropped = wish.crop ? wish.crop->size() : whole;
	if (wish.sourceCrop ? wish.sourceCrop->size() != size || (!wish.compose && scaled != cropped)
			    : scaled != size)
		return none;

	if (Status status = writeRoute(subdev_, Which::Try, wish); !status)
		return status.error();
	if (const Result<BusFormat> sink = writeSink(subdev_, Which::Try, topology_, wish); !sink)
		return sink.error();

	Stage stage = wish;
	if (Status status = writeSelections(subdev_, Which::Try, stage); !status)
		return status.error();
	if (stage != wish)
		return none;

	const Result<BusFormat> source = writeSource(subdev_, Which::Try, stage);
	if (!source)
		return source.error();
	if (!samePicture(*source, wish.source))
		return none;

	/* A smaller format on the source pad may have been had by cropping. */
	if (stage.crop && !stage.compose) {
		const Result<Rectangle> crop = subdev_.selection(Which::Try, sink_.index, V4L2_SEL_TGT_CROP);
		if (!crop)
			return crop.error();
		if (*crop != *stage.crop)
			return none;
	}

	return std::optional(stage);
}

} /* namespace libcamera::padwalk */
