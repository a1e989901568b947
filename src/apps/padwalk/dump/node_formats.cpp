/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the formats of video nodes from pasted output of v4l2-ctl
 */

#include "node_formats.h"

#include <algorithm>
#include <utility>

#include <libcamera/base/utils.h>

#include "padwalk/base/sizes.h"
#include "padwalk/base/words.h"
#include "padwalk/kernel/enumerate.h"

#include "notation.h"
#include "scanner.h"

namespace libcamera::padwalk {

namespace {

/* Finding a node takes time for each entity. */
constexpr size_t kMostPastedFormats = 256;

/* As v4l2-ctl spells them, by their V4L2 values. */
constexpr std::string_view kPastedFields[] = { "Any",
					       "None",
					       "Top",
					       "Bottom",
					       "Interlaced",
					       "Sequential Top-Bottom",
					       "Sequential Bottom-Top",
					       "Alternating",
					       "Interlaced Top-Bottom",
					       "Interlaced Bottom-Top" };
constexpr std::string_view kPastedColorspaces[] = { "Default",	    "SMPTE 170M",   "SMPTE 240M",    "Rec. 709",
						    "Broken Bt878", "470 System M", "470 System BG", "JPEG",
						    "sRGB",	    "opRGB",	    "BT.2020",	     "Raw",
						    "DCI-P3" };

struct PastedFormat {
	unsigned int line = 0;
	/* From the command line, or else from "Entity Info". */
	std::string node;
	std::string entity;
	NodeFormat format = { .field = V4L2_FIELD_ANY };
	std::optional<uint32_t> colorspace;
};

std::optional<uint32_t> indexIn(std::span<const std::string_view> names, std::string_view name)
{
	const auto found = std::ranges::find(names, name);
	return found == names.end() ? std::nullopt : std::optional<uint32_t>(found - names.begin());
}

struct PastedCommand {
	explicit PastedCommand(const std::string &text)
	{
		bool nodeFollows = false;
		for (std::string word : utils::split(text, " ")) {
			std::erase_if(word, [](char c) { return c == '"' || c == '\'' || c == '`'; });
			if (word.empty())
				continue;

			if (nodeFollows || word.starts_with("-z") || word.starts_with("--media-bus-info"))
				node = word;
			else if (word.starts_with("-d") || word.starts_with("--device="))
				node = word.substr(word[1] == 'd' ? 2 : 9);

			nodeFollows = word == "-d" || word == "--device";
			sets |= word.starts_with("-v") || word.starts_with("--set-fmt-video");
			tries |= word.starts_with("--try-fmt-video");
			prints |= word == "-V" || word == "--get-fmt-video" || word == "--all" || word == "--verbose";
		}

		if (parseNumber(node))
			node = "/dev/video" + node;
	}

	std::string node = "0";
	bool sets = false;
	bool tries = false;
	bool prints = false;
};

/* False for a line that is no part of a format. */
bool readFormatLine(const std::string &key, std::string value, PastedFormat &pasted)
{
	NodeFormat &format = pasted.format;

	if (key == "Width/Height") {
		std::ranges::replace(value, '/', 'x');
		format.size = parseSize(value).value_or(Size());
	} else if (key == "Pixel Format") {
		const size_t end = std::min(value.find('\'', 1), value.size());
		std::string name =
			value.substr(!value.empty(), end - 1) + (value.substr(end).starts_with("'-BE") ? "-BE" : "");
		std::erase(name, ' ');
		format.fourcc = fourccFromName(name).value_or(0);
	} else if (key == "Field") {
		format.field = indexIn(kPastedFields, value).value_or(V4L2_FIELD_ANY);
	} else if (key == "Colorspace") {
		pasted.colorspace = indexIn(kPastedColorspaces, value);
	} else {
		return key == "Bytes per Line" || key == "Size Image" || key == "Number of planes" || key == "Flags";
	}
	return true;
}

std::vector<PastedFormat> pastedFormats(const std::vector<PastedLine> &lines)
{
	std::vector<PastedFormat> formats;
	std::optional<PastedCommand> command;
	std::string entity;
	bool inFormat = false, inEntity = false;

	for (const auto &[number, text] : lines) {
		const size_t colon = std::min(text.find(':'), text.size());
		const std::string key = trimmed(text.substr(0, colon)),
				  value = trimmed(text.substr(std::min(colon + 1, text.size())));
		if (inFormat && readFormatLine(key, value, formats.back()))
			continue;

		inFormat = false;
		if (const size_t at = text.find("v4l2-ctl -"); at != kNowhere) {
			command.emplace(text.substr(at, text.find_first_of("|;&", at) - at));
			entity.clear();
			if (command->sets)
				std::erase_if(formats, [&](const PastedFormat &earlier) {
					return earlier.node.empty() || earlier.node == command->node;
				});
		} else if (key == "Entity Info" || (inEntity && key == "Name")) {
			inEntity = key != "Name";
			entity = value;
		} else if ((key == "Format Video Capture" || key == "Format Video Capture Multiplanar") &&
			   !(command && command->tries) && formats.size() < kMostPastedFormats) {
			formats.push_back(
				{ number, command && command->prints ? command->node : "", std::exchange(entity, {}) });
			command.reset();
			inFormat = true;
		}
	}
	return formats;
}

/* Without a name, it is the only node that is linked. */
std::vector<std::pair<DumpedDevice *, unsigned int>> nodesOf(const PastedFormat &pasted, Dump &dump)
{
	std::vector<std::pair<DumpedDevice *, unsigned int>> byNode, byName;

	for (DumpedDevice &device : dump.devices) {
		for (unsigned int i = 0; i < device.topology.entities.size(); i++) {
			const Entity &entity = device.topology.entities[i];
			if (!pasted.node.empty() && entity.deviceNode == pasted.node)
				byNode.emplace_back(&device, i);
			if (!pasted.entity.empty() && entity.name == pasted.entity)
				byName.emplace_back(&device, i);
		}
	}

	if (pasted.node.empty() && pasted.entity.empty()) {
		for (const auto &[device, link] : dump.captureLinks())
			byNode.emplace_back(device, device->topology.links[link].sink.entity);
	}
	return byNode.empty() ? byName : byNode;
}

} /* namespace */

void addNodeFormats(const std::vector<PastedLine> &lines, Dump &dump)
{
	for (PastedFormat &pasted : pastedFormats(lines)) {
		const auto nodes = nodesOf(pasted, dump);
		if (nodes.size() != 1 || !pasted.format.fourcc || !isPlausible(pasted.format.size)) {
			dump.warnings.push_back(concat("line ", pasted.line, ": skipped a format of v4l2-ctl, as ",
						       nodes.size() == 1 ? "it is cut off"
									 : "the dump does not tell which node has it"));
			continue;
		}

		const auto [device, node] = nodes[0];
		for (const Link &link : device->topology.links) {
			const BusFormat *input = link.enabled && link.sink.entity == node
							 ? device->state.firstFormat(link.source)
							 : nullptr;
			if (!input)
				continue;

			/* What either side leaves out is no fault. */
			pasted.format.colorimetry = input->colorimetry;
			if (pasted.colorspace && input->colorimetry.colorspace)
				pasted.format.colorimetry.colorspace = *pasted.colorspace;
		}
		device->state.nodes[node] = pasted.format;
	}
}

} /* namespace libcamera::padwalk */
