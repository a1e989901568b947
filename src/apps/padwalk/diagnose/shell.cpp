/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The media-ctl and v4l2-ctl commands that equal padwalk's own writes
 */

#include "apps/padwalk/diagnose/shell.h"

#include <algorithm>
#include <cmath>

#include <libcamera/base/utils.h>

#include "apps/padwalk/dump/notation.h"
#include "padwalk/base/printable.h"

namespace libcamera::padwalk {

namespace {

/* Follows a command that some drivers refuse because they need none. */
constexpr const char *kOptional = " || true";

std::string selection(const char *target, const Rectangle &area)
{
	return concat(' ', target, ":(", area.x, ',', area.y, ")/", area.size());
}

/* v4l2-ctl's names are media-ctl's, with underscores. */
std::string nodeFieldName(uint32_t field)
{
	std::string name = fieldName(field);
	std::ranges::replace(name, '-', '_');
	return name;
}

/* v4l2-ctl wants all four characters. */
std::string paddedFourccName(uint32_t fourcc)
{
	std::string name = fourccName(fourcc & ~(1U << 31));
	name.resize(std::max<size_t>(name.size(), 4), ' ');
	return fourcc >> 31 ? name + "-BE" : name;
}

} /* namespace */

std::string shellWord(const std::string &text)
{
	const auto plain = [](unsigned char c) {
		return c < 0x80 && (isalnum(c) || std::string_view("/_-.,=:+").find(c) != std::string_view::npos);
	};
	if (!text.empty() && std::ranges::all_of(text, plain))
		return text;

	if (printable(text) != text) {
		std::string octal;
		for (unsigned char c : text)
			octal += concat('\\', c >> 6, c >> 3 & 7, c & 7);
		return "\"$(printf '" + octal + "')\"";
	}

	std::string word = "'";
	for (char c : text)
		word += c == '\'' ? std::string("'\\''") : std::string(1, c);
	return word + '\'';
}

std::string commandLine(const std::vector<std::string> &commands)
{
	return utils::join(commands, " && ", [&](const std::string &command) {
		return commands.size() > 1 && command.find(" || ") != std::string::npos ? "{ " + command + "; }"
											: command;
	});
}

ShellCommands::ShellCommands(const Topology &topology, CodeNames codes) : topology_(topology), codes_(std::move(codes))
{
	std::set<std::string_view> names;
	for (const Entity &owner : topology.entities) {
		if (!names.insert(owner.name).second)
			sharedNames_.insert(owner.name);
	}
}

/* A dump does not name its device node, but media-ctl also takes the bus. */
std::string ShellCommands::mediaCtl(const char *option, const std::string &argument) const
{
	const std::string &device = topology_.deviceNode.empty() ? topology_.busInfo : topology_.deviceNode;
	return concat("media-ctl -d ", device.empty() ? "\"${MEDIA:-/dev/media0}\"" : shellWord(device), ' ', option,
		      ' ', shellWord(argument));
}

std::string ShellCommands::v4l2Ctl(unsigned int index, const std::string &arguments) const
{
	const Entity &owner = topology_.entities[index];
	return concat("v4l2-ctl -d ",
		      owner.deviceNode.empty() ? "\"$(" + mediaCtl("-e", owner.name) + ")\""
					       : shellWord(owner.deviceNode),
		      ' ', arguments);
}

/* media-ctl cannot escape anything in a name, and takes the first that matches. */
std::string ShellCommands::entity(unsigned int index) const
{
	const Entity &owner = topology_.entities[index];
	const bool awkward = owner.name.find('"') != std::string::npos || printable(owner.name) != owner.name ||
			     sharedNames_.contains(owner.name);
	if (awkward && owner.id)
		return std::to_string(owner.id);

	const char quote = owner.name.find('"') == std::string::npos ? '"' : '\'';
	return quote + owner.name + quote;
}

std::string ShellCommands::pad(const PadRef &pad) const
{
	return concat(entity(pad.entity), ':', pad.index);
}

std::string ShellCommands::pad(const StreamRef &where) const
{
	return pad(where.pad) + (where.stream ? concat('/', where.stream) : "");
}

std::string ShellCommands::linkState(unsigned int link, bool enable) const
{
	const Link &ends = topology_.links[link];
	return concat(pad(ends.source), " -> ", pad(ends.sink), " [", enable ? 1 : 0, ']');
}

std::string ShellCommands::link(unsigned int link, bool enable) const
{
	return mediaCtl("-l", linkState(link, enable));
}

std::string ShellCommands::padFormat(const StreamRef &where, const BusFormat &format, const std::string &extra) const
{
	std::string text = concat(pad(where), " [fmt:", codes_.name(format.code), '/', format.size,
				  " field:", fieldName(format.field));
	for (const ColourProperty &property : colourProperties()) {
		const std::string_view name = property.nameIn(format.colorimetry);
		if (format.colorimetry.*property.member && !name.empty())
			text += concat(' ', property.key, ':', name);
	}

	return mediaCtl("-V", text + extra + ']');
}

std::string ShellCommands::padSize(const StreamRef &where, const Size &size) const
{
	return v4l2Ctl(where.pad.entity, concat("--set-subdev-fmt pad=", where.pad.index,
						where.stream ? concat(",stream=", where.stream) : "",
						",width=", size.width, ",height=", size.height));
}

std::string ShellCommands::selections(const StreamRef &where, const std::optional<Rectangle> &crop,
				      const std::optional<Size> &compose) const
{
	const std::string text =
		(crop ? selection("crop", *crop) : "") + (compose ? selection("compose", Rectangle(*compose)) : "");
	return mediaCtl("-V", concat(pad(where), " [", text.substr(1), ']'));
}

std::string ShellCommands::nodeFormat(unsigned int index, const NodeFormat &format) const
{
	std::vector<std::string> settings;
	if (!format.size.isNull())
		settings.push_back(concat("width=", format.size.width, ",height=", format.size.height));

	if (format.fourcc)
		settings.push_back("pixelformat=" + paddedFourccName(format.fourcc));
	if (format.fourcc && !format.size.isNull())
		settings.push_back("field=" + nodeFieldName(format.field));

	return v4l2Ctl(index, "-v " + shellWord(utils::join(settings, ",")));
}

/* v4l2-ctl succeeds also when the driver puts another fourcc in place of one that it lists. */
std::string ShellCommands::firstNodeFormat(unsigned int index, NodeFormat format,
					   const std::vector<uint32_t> &fourccs) const
{
	return utils::join(fourccs, " || ", [&](uint32_t fourcc) {
		format.fourcc = fourcc;
		return nodeFormat(index, format) +
		       (fourcc == fourccs.back() ? "" : " -V | grep -q " + shellWord(paddedFourccName(fourcc)));
	});
}

std::string ShellCommands::routes(unsigned int index, const RoutingTable &table) const
{
	return mediaCtl("-R", concat(entity(index), " [",
				     utils::join(table, ", ", [](const Route &route) { return concat(route, " [1]"); }),
				     ']'));
}

std::string ShellCommands::stream(unsigned int index) const
{
	return v4l2Ctl(index, "--stream-mmap");
}

std::vector<std::string> ShellCommands::links(const Setup &setup) const
{
	std::vector<std::string> lines;

	/* Resetting every link is shorter, but would disturb other cameras. */
	std::string competing;
	for (unsigned int index : setup.disableLinks)
		competing += (competing.empty() ? "" : ", ") + linkState(index, false);
	if (!competing.empty())
		lines.push_back(mediaCtl("-l", competing));

	for (unsigned int index : setup.enableLinks)
		lines.push_back(link(index, true));
	for (unsigned int index : strayLinksOf(topology_, setup))
		lines.push_back(link(index, false) + kOptional);

	return lines;
}

void ShellCommands::addSource(const Setup &setup, std::vector<std::string> &lines) const
{
	const unsigned int source = setup.sourcePad.entity;
	const BusFormat &format = setup.sourceFormat;

	if (setup.flips)
		lines.push_back(v4l2Ctl(source, concat("-c horizontal_flip=", !!(*setup.flips & Transform::HFlip),
						       ",vertical_flip=", !!(*setup.flips & Transform::VFlip))));
	if (setup.kind == SourceKind::DigitalVideo)
		lines.push_back(v4l2Ctl(source, "--set-dv-bt-timings query"));
	if (setup.kind == SourceKind::AnalogueVideo)
		lines.push_back(
			v4l2Ctl(source, format.size.height % 240 ? "--set-standard pal" : "--set-standard ntsc"));
	if (setup.sourceCrop)
		lines.push_back(selections({ setup.sourcePad }, setup.sourceCrop, {}) + kOptional);
	if (setup.kind != SourceKind::NodeCentric)
		lines.push_back(padFormat({ setup.sourcePad }, format));
}

void ShellCommands::addSubdev(const Setup &setup, const SubdevConfig &config, std::vector<std::string> &lines) const
{
	const PadRef sink{ config.entity, config.sinkPad };
	const bool idle = !setup.pads.contains(sink);

	std::string areas = config.crop ? selection("crop", *config.crop) : "";
	if (config.compose)
		areas += selection("compose", Rectangle(*config.compose));
	lines.push_back(padFormat({ sink, config.sinkStream }, config.sink, areas) + (idle ? kOptional : ""));

	if (!config.sourcePad)
		return;

	const bool follows = config.source.code == config.sink.code && config.source.size == config.sink.size;
	lines.push_back(padFormat({ { config.entity, *config.sourcePad }, config.sourceStream }, config.source,
				  config.sourceCrop ? selection("crop", *config.sourceCrop) : "") +
			(idle || follows ? kOptional : ""));
}

void ShellCommands::addNode(const Setup &setup, const NodeConfig &node, std::vector<std::string> &lines) const
{
	lines.push_back(nodeFormat(node.entity, node.format) +
			(setup.pads.contains({ node.entity, 0 }) ? "" : kOptional));
	if (!node.scaleFrom)
		return;

	for (auto [target, size] : { std::pair("crop", *node.scaleFrom), std::pair("compose", node.format.size) })
		lines.push_back(v4l2Ctl(node.entity, concat("--set-selection target=", target, ",left=0,top=0,width=",
							    size.width, ",height=", size.height)));
}

std::vector<std::string> ShellCommands::all(Setup setup, const RoutingTables &tables,
					    std::optional<double> blankingRate) const
{
	std::vector<std::string> lines = links(setup);

	for (const auto &[index, table] : assignStreams(topology_, tables, setup).changed)
		lines.push_back(routes(index, table));

	addSource(setup, lines);
	if (setup.resetsLineLength) {
		const unsigned int source = setup.sourcePad.entity;
		lines.push_back(
			v4l2Ctl(source, concat("-c horizontal_blanking=$(", v4l2Ctl(source, "-l"),
					       R"( | sed -n 's/.*horizontal_blanking.*default=\([-0-9]*\).*/\1/p'))")));
	}

	for (const SubdevConfig &config : setup.subdevs)
		addSubdev(setup, config, lines);
	for (const NodeConfig &node : setup.nodes)
		addNode(setup, node, lines);

	if (setup.interval && setup.kind == SourceKind::NodeCentric)
		lines.push_back(v4l2Ctl(setup.intervalPad->entity, concat("--set-parm ", setup.interval->rate())));
	else if (setup.interval)
		lines.push_back(mediaCtl("-V", concat(pad(*setup.intervalPad), " [@", setup.interval->numerator, '/',
						      setup.interval->denominator, ']')));

	/* The line length and the pixel rate are known only once the mode is set. */
	if (blankingRate) {
		const unsigned int source = setup.sourcePad.entity;
		const Size &size = setup.sourceFormat.size;
		for (const char *control : { "pixel_rate", "horizontal_blanking" })
			lines.push_back(
				concat(control, "=$(", v4l2Ctl(source, concat("-C ", control)), " | cut -d ' ' -f 2)"));
		lines.push_back(v4l2Ctl(source, concat("-c vertical_blanking=$((pixel_rate * 1000 / (", setup.lineWidth,
						       " + horizontal_blanking) / ", std::lround(*blankingRate * 1000),
						       " - ", size.height, "))")));
	}

	return lines;
}

} /* namespace libcamera::padwalk */
