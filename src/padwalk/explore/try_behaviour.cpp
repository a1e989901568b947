/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a subdev's driver handles TRY between a sink pad and a source pad
 */

#include "padwalk/explore/try_behaviour.h"

#include <algorithm>

#include <linux/media-bus-format.h>

#include "padwalk/explore/subdev_config.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* Leaves out the trailing selections that cover all of their input. */
SubdevConfig withoutFullSizeSelections(SubdevConfig config)
{
	const Size cropped = config.crop ? config.crop->size() : config.sink.size;

	if (config.sourceCrop == Rectangle(config.compose.value_or(cropped)))
		config.sourceCrop.reset();
	if (!config.sourceCrop && config.compose == cropped)
		config.compose.reset();
	if (!config.sourceCrop && !config.compose && config.crop == Rectangle(config.sink.size))
		config.crop.reset();

	return config;
}

Result<bool> canSelect(const PadPair &pads, unsigned int pad, uint32_t target)
{
	Result<Rectangle> rectangle = pads.subdev.selection(Which::Try, pad, target);
	if (rectangle)
		rectangle = pads.subdev.setSelection(
			Which::Try, pad, target, isPlausible(rectangle->size()) ? *rectangle : Rectangle(0, 0, 64, 64));
	if (!rectangle && !isUnsupported(rectangle.code()))
		return rectangle.error();

	return !!rectangle;
}

/* No hardware turns YUV or RGB into Bayer data; see whether the pad claims to. */
Result<bool> takesImpossibleCode(const PadPair &pads, TryBehaviour &behaviour, const BusFormat &input)
{
	if (pads.insideSensor)
		return false;

	Result<std::vector<uint32_t>> codes = pads.subdev.codes(Which::Try, pads.sink.index);
	if (!codes)
		return codes.error();

	behaviour.sinkCodes = *codes;
	if (codes->empty())
		codes->push_back(MEDIA_BUS_FMT_UYVY8_1X16);

	const auto processed = std::ranges::find_if(*codes, isProcessed);
	if (processed == codes->end())
		return false;

	SubdevConfig config = fullSizeConfig(pads, behaviour, withCode(input, *processed));
	if (const Result<BusFormat> sink = pads.subdev.setFormat(Which::Try, pads.sink.index, config.sink); !sink)
		return isUnsupported(sink.code()) ? Result<bool>(false) : sink.error();

	codes = pads.subdev.codes(Which::Try, *pads.sourcePad);
	if (!codes)
		return codes.error();
	if (codes->empty())
		codes->push_back(MEDIA_BUS_FMT_SBGGR8_1X8);

	const auto impossible = std::ranges::find_if(*codes, [](uint32_t code) {
		return busCodeKind(code) == FormatKind::Bayer || busCodeKind(code) == FormatKind::Compressed;
	});
	if (impossible == codes->end())
		return false;

	config.source.code = *impossible;
	const Result<BusFormat> source = writeSource(pads.subdev, Which::Try, config);
	if (!source)
		return source.error();

	return source->code == *impossible;
}

Result<bool> sourceFollowsSink(const PadPair &pads, TryBehaviour &behaviour, const BusFormat &input,
			       unsigned int sourcePad)
{
	std::vector<std::pair<Size, Size>> seen;

	for (const Size &size : { input.size, (input.size / 2).alignedUpTo(16, 16).grownBy({ 16, 0 }) }) {
		BusFormat format = input;
		format.size = size;

		const Result<BusFormat> sink = pads.subdev.setFormat(Which::Try, pads.sink.index, format);
		if (!sink && !seen.empty() && isUnsupported(sink.code()))
			return isPlausible(seen[0].second);
		if (!sink)
			return sink.error();

		SubdevConfig config = fullSizeConfig(pads, behaviour, *sink);
		config.sourcePad = sourcePad;
		if (Status status = writeSelections(pads.subdev, Which::Try, config); !status.ok())
			return status.error();
		behaviour.cropsBorder |= selectedSize(config) != sink->size;

		/* A scaler's source pad keeps its size until it is given another. */
		const Result<BusFormat> source = behaviour.sourceTakesAnyCode || sourcePad != pads.sourcePad
							 ? pads.subdev.format(Which::Try, sourcePad)
							 : writeSource(pads.subdev, Which::Try, config);
		if (!source)
			return source.error();

		seen.emplace_back(sink->size, source->size);
	}

	return isPlausible(seen[0].second) && (seen[0].first == seen[1].first || seen[0].second != seen[1].second);
}

} /* namespace */

Result<TryBehaviour> learnBehaviour(const PadPair &pads, const BusFormat &input)
{
	TryBehaviour behaviour;

	for (auto [flag, pad, target] : { std::tuple(&behaviour.hasCrop, pads.sink.index, V4L2_SEL_TGT_CROP),
					  std::tuple(&behaviour.hasCompose, pads.sink.index, V4L2_SEL_TGT_COMPOSE),
					  std::tuple(&behaviour.hasSourceCrop, *pads.sourcePad, V4L2_SEL_TGT_CROP) }) {
		const Result<bool> can = canSelect(pads, pad, target);
		if (!can)
			return can.error();
		*flag = *can;
	}

	const Result<bool> sourceTakesAnyCode = takesImpossibleCode(pads, behaviour, input);
	if (!sourceTakesAnyCode)
		return sourceTakesAnyCode.error();

	behaviour.sourceTakesAnyCode = *sourceTakesAnyCode;

	Result<bool> propagates = sourceFollowsSink(pads, behaviour, input, *pads.sourcePad);

	/* If the format propagates to another source pad instead, the driver's fixed routes lead there. */
	const std::vector<Pad> &allPads = pads.topology.entities[pads.sink.entity].pads;
	if (propagates && !*propagates && std::ranges::count(allPads, false, &Pad::isSource) > 1) {
		for (unsigned int pad = 0; pad < allPads.size() && propagates; pad++) {
			if (!allPads[pad].isSource || pad == pads.sourcePad)
				continue;

			const Result<bool> other = sourceFollowsSink(pads, behaviour, input, pad);
			if (other && *other)
				propagates = failure(-EPIPE, pads.topology.padName(pads.sink), " is routed to pad ",
						     pad, ", not to pad ", *pads.sourcePad);
		}
	}

	if (!propagates)
		return propagates.error();

	behaviour.propagates = *propagates;
	return behaviour;
}

SubdevConfig fullSizeConfig(const PadPair &pads, const TryBehaviour &behaviour, const BusFormat &input)
{
	SubdevConfig config{ pads.sink.entity, pads.sink.index, pads.sourcePad, input };
	config.source = input;
	config.hasRouting = pads.subdev.hasRouting();

	if (behaviour.hasCrop)
		config.crop = Rectangle(input.size);
	if (behaviour.hasCompose)
		config.compose = input.size;
	if (behaviour.hasSourceCrop)
		config.sourceCrop = Rectangle(input.size);

	return config;
}

Size selectedSize(const SubdevConfig &config)
{
	if (config.sourceCrop)
		return config.sourceCrop->size();
	if (config.compose)
		return *config.compose;

	return config.crop ? config.crop->size() : config.sink.size;
}

Result<BusFormat> trySelections(const PadPair &pads, const TryBehaviour &behaviour, SubdevConfig &config)
{
	/* Most drivers reset the later selections themselves. The source pad's size shows whether this one did. */
	if (const SubdevConfig needed = withoutFullSizeSelections(config); needed != config && !behaviour.cropsBorder) {
		SubdevConfig reply = needed;
		if (Status status = writeSelections(pads.subdev, Which::Try, reply); !status.ok())
			return status.error();
		if (reply != needed)
			return failure(-EPIPE, pads.topology.padName(pads.sink), " does not select ",
				       selectedSize(needed), ": it answers ", selectedSize(reply));

		Result<BusFormat> source = pads.subdev.format(Which::Try, *pads.sourcePad);
		if (!source || source->size == selectedSize(config))
			return source;
	}

	if (Status status = writeSelections(pads.subdev, Which::Try, config); !status.ok())
		return status.error();

	return pads.subdev.format(Which::Try, *pads.sourcePad);
}

} /* namespace libcamera::padwalk */
