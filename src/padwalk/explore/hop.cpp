/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One way across a subdev, and how its driver takes to TRY
 */

#include "padwalk/explore/hop.h"

#include <algorithm>

#include <linux/media-bus-format.h>

#include "padwalk/explore/stage.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* Drops the last selections for as long as they keep all of their input. */
Stage withoutIdleSelections(Stage stage)
{
	const Size cropped = stage.crop ? stage.crop->size() : stage.sink.size;

	if (stage.sourceCrop == Rectangle(stage.compose.value_or(cropped)))
		stage.sourceCrop.reset();
	if (!stage.sourceCrop && stage.compose == cropped)
		stage.compose.reset();
	if (!stage.sourceCrop && !stage.compose && stage.crop == Rectangle(stage.sink.size))
		stage.crop.reset();

	return stage;
}

Result<bool> canSelect(const Hop &hop, unsigned int pad, uint32_t target)
{
	Result<Rectangle> rectangle = hop.subdev.selection(Which::Try, pad, target);
	if (rectangle)
		rectangle = hop.subdev.setSelection(Which::Try, pad, target,
						    isPlausible(rectangle->size()) ? *rectangle : Rectangle(0, 0, 64, 64));
	if (!rectangle && !isUnsupported(rectangle.code()))
		return rectangle.error();

	return !!rectangle;
}

/* No hardware turns YUV or RGB into Bayer data; see whether the pad claims to. */
Result<bool> isCredulous(const Hop &hop, Conduct &conduct, const BusFormat &input)
{
	if (hop.insideSensor)
		return false;

	Result<std::vector<uint32_t>> codes = hop.subdev.codes(Which::Try, hop.sink.index);
	if (!codes)
		return codes.error();

	conduct.sinkCodes = *codes;
	if (codes->empty())
		codes->push_back(MEDIA_BUS_FMT_UYVY8_1X16);

	const auto processed = std::ranges::find_if(*codes, isProcessed);
	if (processed == codes->end())
		return false;

	Stage stage = fullStage(hop, conduct, withCode(input, *processed));
	if (const Result<BusFormat> sink = hop.subdev.setFormat(Which::Try, hop.sink.index, stage.sink); !sink)
		return isUnsupported(sink.code()) ? Result<bool>(false) : sink.error();

	codes = hop.subdev.codes(Which::Try, *hop.sourcePad);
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
	const Result<BusFormat> source = writeSource(hop.subdev, Which::Try, stage);
	if (!source)
		return source.error();

	return source->code == *impossible;
}

Result<bool> follows(const Hop &hop, Conduct &conduct, const BusFormat &input, unsigned int sourcePad)
{
	std::vector<std::pair<Size, Size>> seen;

	for (const Size &size : { input.size, (input.size / 2).alignedUpTo(16, 16).grownBy({ 16, 0 }) }) {
		BusFormat format = input;
		format.size = size;

		const Result<BusFormat> sink = hop.subdev.setFormat(Which::Try, hop.sink.index, format);
		if (!sink && !seen.empty() && isUnsupported(sink.code()))
			return isPlausible(seen[0].second);
		if (!sink)
			return sink.error();

		Stage stage = fullStage(hop, conduct, *sink);
		stage.sourcePad = sourcePad;
		if (Status status = writeSelections(hop.subdev, Which::Try, stage); !status)
			return status.error();
		conduct.trims |= selectedSize(stage) != sink->size;

		/* A scaler's source pad keeps its size until it is given another. */
		const Result<BusFormat> source = conduct.credulous || sourcePad != hop.sourcePad
							 ? hop.subdev.format(Which::Try, sourcePad)
							 : writeSource(hop.subdev, Which::Try, stage);
		if (!source)
			return source.error();

		seen.emplace_back(sink->size, source->size);
	}

	return isPlausible(seen[0].second) &&
	       (seen[0].first == seen[1].first || seen[0].second != seen[1].second);
}

} /* namespace */

Result<Conduct> learnConduct(const Hop &hop, const BusFormat &input)
{
	Conduct conduct;

	for (auto [flag, pad, target] : { std::tuple(&conduct.crops, hop.sink.index, V4L2_SEL_TGT_CROP),
					  std::tuple(&conduct.composes, hop.sink.index, V4L2_SEL_TGT_COMPOSE),
					  std::tuple(&conduct.cropsSource, *hop.sourcePad, V4L2_SEL_TGT_CROP) }) {
		const Result<bool> can = canSelect(hop, pad, target);
		if (!can)
			return can.error();
		*flag = *can;
	}

	const Result<bool> credulous = isCredulous(hop, conduct, input);
	if (!credulous)
		return credulous.error();

	conduct.credulous = *credulous;

	Result<bool> propagates = follows(hop, conduct, input, *hop.sourcePad);

	/* Where TRY leads to another source pad, routes keep it from this one. */
	const std::vector<Pad> &pads = hop.topology.entities[hop.sink.entity].pads;
	if (propagates && !*propagates && std::ranges::count(pads, false, &Pad::isSource) > 1) {
		for (unsigned int pad = 0; pad < pads.size() && propagates; pad++) {
			if (!pads[pad].isSource || pad == hop.sourcePad)
				continue;

			const Result<bool> other = follows(hop, conduct, input, pad);
			if (other && *other)
				propagates = failure(-EPIPE, hop.topology.padName(hop.sink), " is routed to pad ", pad,
						     ", not to pad ", *hop.sourcePad);
		}
	}

	if (!propagates)
		return propagates.error();

	conduct.propagates = *propagates;
	return conduct;
}

Stage fullStage(const Hop &hop, const Conduct &conduct, const BusFormat &input)
{
	Stage stage{ hop.sink.entity, hop.sink.index, hop.sourcePad, input };
	stage.source = input;

	if (conduct.crops)
		stage.crop = Rectangle(input.size);
	if (conduct.composes)
		stage.compose = input.size;
	if (conduct.cropsSource)
		stage.sourceCrop = Rectangle(input.size);

	return stage;
}

Size selectedSize(const Stage &stage)
{
	if (stage.sourceCrop)
		return stage.sourceCrop->size();
	if (stage.compose)
		return *stage.compose;

	return stage.crop ? stage.crop->size() : stage.sink.size;
}

Result<BusFormat> trySelections(const Hop &hop, const Conduct &conduct, Stage &stage)
{
	/* Most drivers reset the later selections by themselves, which the source's size shows. */
	if (const Stage needed = withoutIdleSelections(stage); needed != stage && !conduct.trims) {
		Stage reply = needed;
		if (Status status = writeSelections(hop.subdev, Which::Try, reply); !status)
			return status.error();
		if (reply != needed)
			return failure(-EPIPE, hop.topology.padName(hop.sink), " does not select ", selectedSize(needed),
				       ": it answers ", selectedSize(reply));

		Result<BusFormat> source = hop.subdev.format(Which::Try, *hop.sourcePad);
		if (!source || source->size == selectedSize(stage))
			return source;
	}

	if (Status status = writeSelections(hop.subdev, Which::Try, stage); !status)
		return status.error();

	return hop.subdev.format(Which::Try, *hop.sourcePad);
}

} /* namespace libcamera::padwalk */
