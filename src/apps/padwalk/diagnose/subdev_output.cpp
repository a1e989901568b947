/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a subdev should give for an input
 */

#include "apps/padwalk/diagnose/subdev_output.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"

namespace libcamera::padwalk {

namespace {

/* What an ISP may cut off the edges for its filters. */
constexpr Size kFilterBorder = { 64, 64 };

bool lacksOnlyABorder(const Size &output, const Size &input)
{
	return output != input && covers(input, output) && covers(output.grownBy(kFilterBorder), input);
}

bool objectsTo(const SubdevRoute &route, const BusFormat &format, bool size)
{
	return std::ranges::any_of(route.objections(format), [size](const Mismatch &mismatch) {
		return size ? mismatch.attribute == "size"
			    : mismatch.attribute == "code" || mismatch.attribute == "format";
	});
}

/* The same raw samples in 16 bits; any other code stays. */
uint32_t widened(uint32_t code)
{
	const std::string name = busCodeName(code);
	const bool isRaw = busCodeKind(code) == FormatKind::Bayer || busCodeKind(code) == FormatKind::Grey;
	return isRaw ? busCodeFromName(name.substr(0, name.find_first_of("0123456789")) + "16_1X16").value_or(code)
		     : code;
}

/* All that a dump shows is what the subdev makes of its present input. */
uint32_t presumedCode(const SubdevRoute &route, const BusFormat &input)
{
	const uint32_t from = route.present.sink.code;
	const uint32_t to = route.present.source.code;
	if (route.widens)
		return widened(input.code);
	if (route.present.source.size.isNull() || !to || from == to)
		return input.code;
	if (from == input.code)
		return to;
	if (route.hasPeer && !objectsTo(route, input, false))
		return input.code;

	if (isProcessed(to)) {
		const bool debayers = busCodeKind(from) == FormatKind::Bayer;
		return isProcessed(input.code) || (debayers && busCodeKind(input.code) == FormatKind::Bayer)
			       ? to
			       : input.code;
	}

	return isWideRaw(to) ? widened(input.code) : input.code;
}

uint32_t outputCode(const SubdevRoute &route, const BusFormat &input)
{
	if (route.explored.empty())
		return presumedCode(route, input);

	const SubdevConfig &present = route.present;
	std::vector<uint32_t> codes;
	for (const SubdevConfig &config : route.explored) {
		if (!std::ranges::count(codes, config.source.code))
			codes.push_back(config.source.code);
	}

	const auto rank = [&](uint32_t code) {
		const bool stays = code == present.source.code;
		return std::tuple(!(stays && present.sink.code == input.code),
				  objectsTo(route, withCode(input, code), false), !stays, code != input.code);
	};
	return std::ranges::min(codes, {}, rank);
}

SubdevConfig fullSize(SubdevConfig config, const Size &size)
{
	if (config.crop)
		config.crop = Rectangle(size);
	if (config.compose)
		config.compose = size;
	if (config.sourceCrop)
		config.sourceCrop = Rectangle(size);
	config.source.size = size;
	return config;
}

/* Whether someone chose the present output size, which is then no leftover. */
bool isScaling(const SubdevRoute &route)
{
	const SubdevConfig &present = route.present;
	if (present.source.size.isNull() || present.source.size == present.sink.size || route.isNarrowed())
		return false;

	const auto resizes = [](const SubdevConfig &config) { return config.source.size != config.sink.size; };
	if (!route.explored.empty())
		return std::ranges::any_of(route.explored, resizes);

	return present.crop || present.compose || present.sourceCrop ||
	       lacksOnlyABorder(present.source.size, present.sink.size) ||
	       (isProcessed(present.source.code) && present.source.code != present.sink.code);
}

SubdevConfig geometryFor(const SubdevRoute &route, const BusFormat &output)
{
	const SubdevConfig &present = route.present;
	const Size &size = output.size;

	const auto suits = [&](const SubdevConfig &config) {
		BusFormat format = output;
		format.size = config.source.size;
		return route.hasPeer && !objectsTo(route, format, true);
	};

	std::vector<SubdevConfig> explored = route.explored;
	std::erase_if(explored, [&](const SubdevConfig &config) {
		return config.sink.size != size || config.source.code != output.code;
	});

	SubdevConfig full = fullSize(present, size);
	if (!explored.empty())
		full = std::ranges::min(explored, {}, [&](const SubdevConfig &config) {
			return sizeDistance(config.source.size, size);
		});

	if (size == present.sink.size && !present.source.size.isNull()) {
		const bool sameWork = busCodeKind(output.code) == busCodeKind(present.source.code);
		const bool isLeftOver = !suits(present) && suits(full) && !isScaling(route);
		return isLeftOver || (!sameWork && !isProcessed(output.code)) ? full : present;
	}

	if (suits(full) || !isScaling(route))
		return full;

	const auto scaled = std::ranges::find_if(explored, suits);
	if (scaled != explored.end())
		return *scaled;

	/* A scaler keeps its output, for an input that is no smaller. */
	if (explored.empty() && isProcessed(output.code) && (present.crop || present.compose) &&
	    covers(size, present.source.size) && !lacksOnlyABorder(present.source.size, present.sink.size) &&
	    (suits(present) || !route.hasPeer)) {
		SubdevConfig config = present;
		config.crop = full.crop;
		return config;
	}

	return full;
}

} /* namespace */

std::optional<Rectangle> SubdevRoute::narrowingCrop(bool onSink) const
{
	const Size cropped = present.crop ? present.crop->size() : present.sink.size;
	const Size composed = present.compose.value_or(cropped);
	const std::optional<Rectangle> &crop = onSink ? present.crop : present.sourceCrop;
	if (!crop || crop->isNull() || !covers(crop->size(), present.source.size))
		return std::nullopt;

	if (!onSink)
		return crop->size() == present.source.size && crop->size() != composed && covers(composed, crop->size())
			       ? crop
			       : std::nullopt;

	const bool reachesOutput = composed == cropped && (present.source.size == cropped || narrowingCrop(false));
	return reachesOutput && !cropFillsBounds && cropped != present.sink.size && covers(present.sink.size, cropped)
		       ? crop
		       : std::nullopt;
}

bool isWideRaw(uint32_t code)
{
	return (busCodeKind(code) == FormatKind::Bayer || busCodeKind(code) == FormatKind::Grey) &&
	       sampleDepth(code) == 16;
}

SubdevConfig settingsFor(const SubdevRoute &route, const BusFormat &input)
{
	const SubdevConfig &present = route.present;
	BusFormat output = withCode(input, outputCode(route, input));

	/* A subdev that changes the field order, as a deinterlacer does, goes on doing so. */
	if (!present.source.size.isNull() && present.source.field != present.sink.field &&
	    present.source.field == V4L2_FIELD_NONE)
		output.field = V4L2_FIELD_NONE;

	/* So does one that knows no other, whatever it is given. */
	const auto isProgressive = [](const SubdevConfig &config) { return config.source.field == V4L2_FIELD_NONE; };
	if (!route.explored.empty() && std::ranges::all_of(route.explored, isProgressive))
		output.field = V4L2_FIELD_NONE;
	if (output.code == present.source.code && input.code == present.sink.code && output.code != input.code)
		output.colorimetry = present.source.colorimetry;

	const SubdevConfig geometry = geometryFor(route, output);
	output.size = geometry.source.size;

	SubdevConfig config = present;
	config.sink = input;
	config.crop = geometry.crop;
	config.compose = geometry.compose;
	config.sourceCrop = geometry.sourceCrop;
	config.source = output;
	return config;
}

} /* namespace libcamera::padwalk */
