/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The keys of a report. They never change, whatever the members are called
 */

#pragma once

#include "apps/padwalk/dump/notation.h"
#include "apps/padwalk/report/archive.h"
#include "apps/padwalk/report/inventory.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk::archive {

struct BusCode;
struct Fourcc;
struct Field;

template<auto toName, auto fromName>
struct Named {
	static Json encode(uint32_t value) { return toName(value); }

	static std::optional<uint32_t> decode(const Json &json)
	{
		const std::optional<uint32_t> value = fromName(json.string());
		return value ? value : parseNumber(json.string());
	}
};

template<>
struct Layout<BusCode> : Named<busCodeName, busCodeFromName> {
};

template<>
struct Layout<Fourcc> : Named<fourccName, fourccFromName> {
};

template<>
struct Layout<Field> : Named<fieldName, fieldFromName> {
};

template<>
struct Layout<Size> {
	static Json encode(const Size &size) { return size.toString(); }
	static std::optional<Size> decode(const Json &json) { return parseSize(json.string()); }
};

template<>
struct Layout<Interval> {
	static Json encode(const Interval &value) { return concat(value); }

	static std::optional<Interval> decode(const Json &json)
	{
		const std::string_view text = json.string();
		const size_t slash = std::min(text.find('/'), text.size());
		const Interval value{ parseNumber(text.substr(0, slash)).value_or(0),
				      parseNumber(text.substr(std::min(slash + 1, text.size()))).value_or(0) };
		return value.numerator && value.denominator ? std::optional(value) : std::nullopt;
	}
};

template<>
struct Layout<EntityKind> {
	static constexpr const char *kNames[] = { "subdev",	  "image-capture",   "metadata-capture",
						  "image-output", "metadata-output", "memory-to-memory",
						  "other" };
};

template<>
struct Layout<SourceKind> {
	static constexpr const char *kNames[] = { "sensor", "digital-video", "analogue-video", "node-centric" };
};

template<>
struct Layout<Transform> {
	static constexpr const char *kNames[] = { "none", "horizontal", "vertical", "both" };
};

#define PADWALK_FIELDS(Type, ...)                                                                                      \
	template<>                                                                                                     \
	struct Layout<Type> {                                                                                          \
		static void fields(auto &io, auto &value)                                                              \
		{                                                                                                      \
			(__VA_ARGS__);                                                                                 \
		}                                                                                                      \
	}
#define KEY(key, member) io(key, value.member)
#define ADDED(key, member) io(key, added(value.member))
#define NAMED(key, member, Tag) io(key, as<Tag>(value.member))

PADWALK_FIELDS(Rectangle, KEY("x", x), KEY("y", y), KEY("width", width), KEY("height", height));
PADWALK_FIELDS(SizeRange, KEY("min", min), KEY("max", max), KEY("widthStep", hStep), KEY("heightStep", vStep));
PADWALK_FIELDS(Intervals, KEY("values", values), KEY("continuous", continuous));
PADWALK_FIELDS(Error, KEY("code", code), KEY("message", message));

template<>
struct Layout<Colorimetry> {
	static constexpr uint32_t Colorimetry::*kOrder[] = { &Colorimetry::colorspace, &Colorimetry::ycbcrEncoding,
							     &Colorimetry::quantization,
							     &Colorimetry::transferFunction };

	static Json encode(const Colorimetry &value)
	{
		return Json::array(kOrder, [&](auto member) { return Json(value.*member); });
	}

	static std::optional<Colorimetry> decode(const Json &json)
	{
		std::vector<uint32_t> numbers;
		std::string where;
		if (!archive::decode(json, numbers, where) || numbers.size() != std::size(kOrder))
			return std::nullopt;
		return Colorimetry{ numbers[0], numbers[1], numbers[2], numbers[3] };
	}
};

PADWALK_FIELDS(BusFormat, NAMED("code", code, BusCode), KEY("size", size), NAMED("field", field, Field),
	       KEY("colorimetry", colorimetry));

template<>
struct Layout<NodeFormat> {
	static void fields(auto &io, auto &value)
	{
		NAMED("fourcc", fourcc, Fourcc), KEY("size", size), NAMED("field", field, Field);
		KEY("colorimetry", colorimetry), KEY("planes", planeCount);

		constexpr const char *kKeys[][2] = { { "stride", "bytes" },
						     { "stride1", "bytes1" },
						     { "stride2", "bytes2" } };
		for (unsigned int i = 0; i < value.planeCount && i < std::size(kKeys); i++)
			KEY(kKeys[i][0], planes[i].stride), KEY(kKeys[i][1], planes[i].size);
	}
};

PADWALK_FIELDS(PadRef, KEY("entity", entity), KEY("pad", index));
PADWALK_FIELDS(Pad, KEY("source", isSource), KEY("mustConnect", mustConnect));
PADWALK_FIELDS(Entity, KEY("id", id), KEY("name", name), KEY("function", function), KEY("kind", kind),
	       KEY("node", deviceNode), KEY("nodeCaps", nodeCaps), KEY("problem", problem), KEY("pads", pads),
	       KEY("ancillaries", ancillaries));
PADWALK_FIELDS(Link, KEY("source", source), KEY("sink", sink), KEY("enabled", enabled), KEY("immutable", immutable),
	       KEY("dynamic", dynamic), ADDED("unusable", unusable));
PADWALK_FIELDS(Topology, KEY("node", deviceNode), KEY("driver", driver), KEY("model", model), KEY("bus", busInfo),
	       KEY("kernelVersion", kernelVersion), KEY("entities", entities), KEY("links", links));

PADWALK_FIELDS(StreamRef, KEY("entity", pad.entity), KEY("pad", pad.index), ADDED("stream", stream));
PADWALK_FIELDS(Route, KEY("sink", sink.pad), ADDED("sinkStream", sink.stream), KEY("source", source.pad),
	       ADDED("sourceStream", source.stream));
PADWALK_FIELDS(Selections, KEY("cropBounds", cropBounds), KEY("crop", crop), KEY("compose", compose));
PADWALK_FIELDS(SignalState, KEY("problem", problem), KEY("detected", detected), KEY("configured", configured));
PADWALK_FIELDS(DeviceState, KEY("pads", pads), KEY("nodes", nodes), KEY("fourccsForInput", fourccsForInput),
	       KEY("routes", routes), ADDED("selections", selections), ADDED("signals", signals));
PADWALK_FIELDS(EnumeratedSize, KEY("sizes", sizes), KEY("intervals", intervals));
PADWALK_FIELDS(EnumeratedFormat, KEY("code", code), KEY("sizes", sizes));
PADWALK_FIELDS(Enumeration, KEY("pad", pad), KEY("formats", formats), KEY("problem", problem));

PADWALK_FIELDS(DeviceControl, KEY("min", minimum), KEY("max", maximum), KEY("step", step), KEY("default", defaultValue),
	       KEY("value", value), KEY("flags", flags), KEY("wide", is64Bit), KEY("menu", menu));
PADWALK_FIELDS(Path, KEY("links", links), KEY("node", node));
PADWALK_FIELDS(Mode, KEY("format", format), KEY("confirmed", confirmed), ADDED("window", window));
PADWALK_FIELDS(SubdevConfig, KEY("entity", entity), KEY("sinkPad", sinkPad), KEY("sourcePad", sourcePad),
	       KEY("sink", sink), KEY("crop", crop), KEY("compose", compose), KEY("sourceCrop", sourceCrop),
	       KEY("source", source), ADDED("hasRouting", hasRouting));
PADWALK_FIELDS(NodeConfig, KEY("entity", entity), KEY("format", format), KEY("scaleFrom", scaleFrom),
	       KEY("stream", stream));
PADWALK_FIELDS(PathConfig, KEY("mode", mode), KEY("path", path), KEY("stages", subdevs), KEY("idleStages", idleSubdevs),
	       KEY("idleNodes", idleNodes), KEY("intervals", intervals), KEY("visible", visible), KEY("scaled", scaled),
	       KEY("confirmed", confirmed));
PADWALK_FIELDS(CaptureFormat, KEY("chain", pathConfig), KEY("node", node), KEY("confirmed", confirmed));
PADWALK_FIELDS(Refusal, KEY("mode", mode), KEY("path", path), KEY("reason", reason));
PADWALK_FIELDS(Capabilities, KEY("id", id), KEY("model", model), KEY("source", source), KEY("kind", kind),
	       KEY("paths", paths), KEY("modes", modes), KEY("chains", pathConfigs), KEY("captures", captureFormats),
	       KEY("refusals", refusals), KEY("notes", notes), KEY("provisional", provisional),
	       KEY("controls", controls), KEY("activeSize", activeSize), KEY("intervalPad", intervalPad),
	       KEY("lens", lens), KEY("lensControls", lensControls), KEY("pixelArraySize", pixelArraySize),
	       KEY("activeArea", activeArea), KEY("sourceCrop", sourceCrop), KEY("flips", flips),
	       KEY("flipsChangeBayerOrder", flipsChangeBayerOrder), KEY("multipleNodes", multipleNodes),
	       ADDED("activeCode", activeCode), ADDED("eightBitIsp", eightBitIsp),
	       ADDED("wrongSelections", wrongSelections), ADDED("shiftingFlips", shiftingFlips),
	       ADDED("monochrome", monochrome), ADDED("ispExposes", ispExposes), ADDED("ispBalances", ispBalances),
	       ADDED("prefersIsp", prefersIsp), ADDED("fixedLineWidth", fixedLineWidth));

template<>
struct Layout<std::shared_ptr<const Capabilities>> {
	static void fields(Writer &io, const std::shared_ptr<const Capabilities> &camera)
	{
		Layout<Capabilities>::fields(io, *camera);
	}

	static void fields(Reader &io, std::shared_ptr<const Capabilities> &camera)
	{
		Capabilities value;
		Layout<Capabilities>::fields(io, value);
		for (CaptureFormat &captureFormat : value.captureFormats)
			captureFormat.pixelFormat = toPixelFormat(captureFormat.node.format.fourcc);
		camera = std::make_shared<const Capabilities>(std::move(value));
	}
};

PADWALK_FIELDS(PassedOver, KEY("entity", entity), KEY("reason", reason));
PADWALK_FIELDS(Device, KEY("topology", topology), KEY("passedOver", passedOver), KEY("state", state),
	       KEY("activeLists", activeEnumerations), KEY("tryLists", tryEnumerations), KEY("cameras", cameras));
PADWALK_FIELDS(UnreadableDevice, KEY("node", node), KEY("error", error));
PADWALK_FIELDS(Software, KEY("convert", convert), KEY("debayer", debayer));
PADWALK_FIELDS(Inventory, KEY("software", software), KEY("unreadable", unreadable), KEY("devices", devices));

#undef NAMED
#undef ADDED
#undef KEY
#undef PADWALK_FIELDS

} /* namespace libcamera::padwalk::archive */
