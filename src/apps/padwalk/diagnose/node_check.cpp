/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Whether a video node takes what its link brings
 */

#include "apps/padwalk/diagnose/node_check.h"

#include <algorithm>

#include <linux/media-bus-format.h>

#include "apps/padwalk/dump/notation.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/explore/node_probe.h"

#include "libcamera/internal/bayer_format.h"

namespace libcamera::padwalk {

namespace {

/* Null unless the node was asked about this \a code. Many nodes list every format for any code. */
const std::vector<uint32_t> *listedFourccs(const Evidence &evidence, unsigned int link, uint32_t code)
{
	const Link &ends = evidence.topology.links[link];
	const BusFormat *input = evidence.state.firstFormat(ends.source);
	const auto listed = evidence.state.fourccsForInput.find(ends.sink.entity);

	return ends.enabled && input && input->code == code && listed != evidence.state.fourccsForInput.end()
		       ? &listed->second
		       : nullptr;
}

bool refusesFourcc(const Evidence &evidence, unsigned int link, uint32_t code, uint32_t fourcc,
		   const std::vector<NodeConfig> &explored)
{
	if (const std::vector<uint32_t> *listed = listedFourccs(evidence, link, code);
	    listed && !std::ranges::count(*listed, fourcc))
		return true;

	const PixelFormat format = toPixelFormat(fourcc);
	if (evidence.state.fromDump && busCodeKind(code) == FormatKind::Bayer &&
	    pixelFormatKind(format) == FormatKind::Bayer) {
		/* Some nodes change the depth, but none the order. */
		const std::vector<uint32_t> likely = likelyFourccs(code);
		return !likely.empty() && std::ranges::none_of(likely, [&](uint32_t other) {
			return BayerFormat::fromPixelFormat(toPixelFormat(other)).order ==
			       BayerFormat::fromPixelFormat(format).order;
		});
	}

	/* Exploring leaves out what libcamera has no name for, and what a quirk forbids. */
	return !explored.empty() && format.isValid() && evidence.quirks.isUsable(evidence.topology.driver, format) &&
	       std::ranges::none_of(explored, [&](const NodeConfig &config) {
		       return toPixelFormat(config.format.fourcc) == format;
	       });
}

/* A node that can scale does so only if its crop says so, and a new format resets that. */
bool mayBeScaling(const DeviceState &state, const PadRef &pad, const Size &size)
{
	const auto selections = state.selections.find({ pad });
	return selections == state.selections.end() || !selections->second.crop ||
	       selections->second.crop->size() != size;
}

std::string colorspaceName(const Colorimetry &colorimetry)
{
	return std::string(colourProperties().front().nameIn(colorimetry));
}

bool has(const std::vector<Mismatch> &found, const char *attribute)
{
	return std::ranges::count(found, attribute, &Mismatch::attribute);
}

} /* namespace */

std::vector<Mismatch> nodeMismatches(const Evidence &evidence, unsigned int link, const BusFormat &input,
				     NodeFormat format)
{
	const std::vector<NodeConfig> explored =
		evidence.nodeConfigs(evidence.topology.links[link].sink.entity, input.code);
	const bool scales =
		std::ranges::any_of(explored, [](const NodeConfig &config) { return config.scaleFrom.has_value(); }) &&
		mayBeScaling(evidence.state, evidence.topology.links[link].sink, format.size);

	if (isPadded(format.size, input.size) && format.size.width % 16 == 0 && input.size.width % 16)
		format.size = input.size;

	std::vector<Mismatch> found = mismatches(input, format);
	if (!has(found, "format") && refusesFourcc(evidence, link, input.code, format.fourcc, explored))
		found.push_back({ "format", busCodeName(input.code), fourccName(format.fourcc) });

	if (input.colorimetry.colorspace != format.colorimetry.colorspace &&
	    evidence.quirks.nodeValidates(evidence.topology, "colorspace").value_or(false))
		found.push_back(
			{ "colorspace", colorspaceName(input.colorimetry), colorspaceName(format.colorimetry) });

	/* Repairing anything else sets the format, and so ends the scaling. */
	if (scales && found.size() == 1 && has(found, "size"))
		found.clear();

	return found;
}

bool isValidated(const Evidence &evidence, const Mismatch &mismatch, const BusFormat &input, const NodeFormat &format)
{
	const auto validates = [&](const std::string &what) {
		return evidence.quirks.nodeValidates(evidence.topology, what);
	};

	if (mismatch.attribute == "field")
		return validates("field").value_or(format.field != V4L2_FIELD_NONE);

	const bool swapsRgb = (input.code == MEDIA_BUS_FMT_RGB888_1X24 || input.code == MEDIA_BUS_FMT_BGR888_1X24) &&
			      (format.fourcc == V4L2_PIX_FMT_RGB24 || format.fourcc == V4L2_PIX_FMT_BGR24);
	if (mismatch.attribute == "format" && swapsRgb && !validates("rgb-order").value_or(true))
		return false;

	const bool yuvDiffers = (busCodeKind(input.code) == FormatKind::Yuv) !=
				(pixelFormatKind(toPixelFormat(format.fourcc)) == FormatKind::Yuv);
	if (mismatch.attribute == "format" && yuvDiffers && validates("yuv").value_or(false))
		return true;

	return validates(mismatch.attribute).value_or(true);
}

NodeFormat nodeFormatFor(const Evidence &evidence, unsigned int link, const BusFormat &input, const NodeFormat &format)
{
	const std::vector<Mismatch> found = nodeMismatches(evidence, link, input, format);
	NodeFormat repaired = format;

	if (has(found, "size") || has(found, "field")) {
		repaired.size = input.size;
		repaired.field = input.field == V4L2_FIELD_ANY ? uint32_t{ V4L2_FIELD_NONE } : input.field;
	}
	if (has(found, "colorspace"))
		repaired.colorimetry = input.colorimetry;
	if (!has(found, "format"))
		return repaired;

	std::vector<uint32_t> fourccs;
	for (const NodeConfig &config : evidence.nodeConfigs(evidence.topology.links[link].sink.entity, input.code))
		fourccs.push_back(config.format.fourcc);
	if (const std::vector<uint32_t> *listed = listedFourccs(evidence, link, input.code); listed && fourccs.empty())
		fourccs = *listed;
	if (fourccs.empty())
		fourccs = likelyFourccs(input.code);

	const std::vector<uint32_t> direct = fourccsForCode(input.code, fourccs);
	if (!fourccs.empty())
		repaired.fourcc = direct.empty() ? fourccs.front() : direct.front();
	return repaired;
}

bool storesAsItIs(uint32_t code, uint32_t fourcc)
{
	return !fourccsForCode(code, { fourcc }).empty();
}

std::vector<uint32_t> likelyFourccs(uint32_t code)
{
	static const std::vector<uint32_t> known = knownFourccs();
	std::vector<uint32_t> fourccs = fourccsForCode(code, known);

	/* Few nodes split YUV into planes. */
	if (isProcessed(code) && !fourccs.empty())
		fourccs.resize(isPackedYuv422(fourccs[0]) || busCodeKind(code) == FormatKind::Rgb);
	return fourccs;
}

} /* namespace libcamera::padwalk */
