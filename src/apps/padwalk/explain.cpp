/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk explain: the format at every pad, or the pad that refuses
 */

#include "apps/padwalk/dump/notation.h"
#include "padwalk/explore/raw_sensor.h"

#include "commands.h"
#include "proposal.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

struct PadRow {
	PadRef pad;
	std::string format;
	Size size;
	uint32_t field;
	std::string remarks;
};

std::string selection(const char *name, const std::optional<Rectangle> &area, const Size &whole)
{
	return area && *area != Rectangle(whole) ? concat(name, " (", area->x, ',', area->y, ")/", area->size(), ' ')
						 : "";
}

std::vector<PadRow> rowsOf(const Proposal &proposal)
{
	const Setup &setup = proposal.setup;
	std::vector<PadRow> rows;
	const auto addBus = [&](const PadRef &pad, const BusFormat &format, const std::string &remarks) {
		rows.push_back({ pad, busCodeName(format.code), format.size, format.field, remarks });
	};

	if (setup.kind != SourceKind::NodeCentric)
		addBus(setup.sourcePad, setup.sourceFormat,
		       proposal.capabilities().region ? selection("crop", setup.sourceCrop, {}) : "");

	for (const SubdevConfig &config : setup.subdevs) {
		const Size cropped = config.crop ? config.crop->size() : config.sink.size;
		const Size composed = config.compose.value_or(cropped);

		addBus({ config.entity, config.sinkPad }, config.sink,
		       selection("crop", config.crop, config.sink.size) +
			       selection("compose", Rectangle(composed), cropped));
		if (config.sourcePad)
			addBus({ config.entity, *config.sourcePad }, config.source,
			       selection("crop", config.sourceCrop, composed));
	}

	for (const NodeConfig &node : setup.nodes)
		rows.push_back({ { node.entity, 0 },
				 fourccName(node.format.fourcc),
				 node.format.size,
				 node.format.field,
				 node.scaleFrom ? "scaled by the node " : "" });

	for (PadRow &row : rows) {
		row.remarks += setup.pads.contains(row.pad) ? "" : "idle branch";
		row.remarks.erase(row.remarks.find_last_not_of(' ') + 1);
	}

	return rows;
}

bool isConfirmed(const Proposal &proposal)
{
	return proposal.captureFormat().confirmed && proposal.explanation.doubt.empty();
}

/* Unset for a report, which need not tell what an ISP does by itself. */
std::optional<PictureControl> controlOf(const Proposal &proposal, const Arguments &arguments)
{
	if (arguments.has(kFrom))
		return std::nullopt;

	return pictureControl(proposal.planner->processors(), proposal.capabilities(),
			      proposal.explanation.plan.captureFormats[0],
			      proposal.stream().origin == Origin::Converted && !proposal.stream().widened);
}

Json toJson(const CameraEntry &camera, const Proposal &proposal, std::optional<PictureControl> control)
{
	const auto rowJson = [&](const PadRow &row) {
		return Json::object({ { "entity", camera.topology().entities[row.pad.entity].name },
				      { "pad", row.pad.index },
				      { "format", row.format },
				      { "width", row.size.width },
				      { "height", row.size.height },
				      { "field", fieldName(row.field) },
				      { "remarks", textOrNull(row.remarks) } });
	};

	Json json = camera.json();
	json.add("works", proposal.explanation.refusal.empty());
	json.add("refusal", textOrNull(proposal.explanation.refusal));
	json.add("stream", proposal.json());
	json.add("confirmed", isConfirmed(proposal));
	if (control)
		json.add("pictureControl", pictureControlName(*control));
	json.add("node", camera.topology().entities[proposal.captureFormat().node.entity].deviceNode);
	json.add("pads", Json::array(rowsOf(proposal), rowJson));
	return json;
}

void print(const CameraEntry &camera, const Proposal &proposal, std::optional<PictureControl> control)
{
	const Topology &topology = camera.topology();
	const std::string &refusal = proposal.explanation.refusal;

	if (!refusal.empty())
		printLine("Refused: " + refusal, Style::Bad);
	printLine(concat(refusal.empty() ? "Works: " : "The nearest that works: ", proposal.text(), ", ",
			 originName(proposal.stream().origin), ", ",
			 isConfirmed(proposal) ? "confirmed by TRY" : "presumed", ", from ",
			 topology.entities[proposal.captureFormat().node.entity].deviceNode),
		  Style::Good);

	Table table({ "Pad", "Format", "Size", "Field" });
	for (const PadRow &row : rowsOf(proposal))
		table.add({ topology.padName(row.pad), row.format, row.size.toString(), fieldName(row.field),
			    row.remarks });
	if (proposal.stream().origin == Origin::Converted)
		table.add({ "software", proposal.stream().pixelFormat.toString(), proposal.stream().size.toString(),
			    "none" });

	printLine();
	table.print();

	if (control && (control != PictureControl::Hardware || isRawSensor(proposal.capabilities()))) {
		printLine();
		printLine(concat("In libcamera, ", pictureControlText(*control), '.'));
	}

	if (proposal.blankingRate() && frameRates(proposal.capabilities(), proposal.pathConfig()).estimated) {
		printLine();
		printLine("The frame rate is set through blanking, whose limits show only once the mode is ACTIVE.",
			  Style::Warning);
	}
	if (const std::string &doubt = proposal.explanation.doubt; !doubt.empty())
		printLine(concat("The timing of the mode that is ACTIVE now suggests ", doubt,
				 " frames per second; 'padwalk apply' finds out."),
			  Style::Warning);
}

Exit explainFormat(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Status status = subject ? (*subject)->needDrivers("what else the pads take") : subject.error();
	const Result<const CameraEntry *> camera = status.ok() ? (*subject)->camera(arguments) : status.error();
	const Result<Proposal> proposal =
		camera ? Proposal::make(**camera, arguments, (*subject)->inventory().software.processors())
		       : camera.error();
	if (!proposal)
		return fail(proposal.error());

	if (arguments.has(kJson))
		printJson(toJson(**camera, *proposal, controlOf(*proposal, arguments)));
	else
		print(**camera, *proposal, controlOf(*proposal, arguments));

	return proposal->explanation.refusal.empty() ? Exit::Success : Exit::Refused;
}

} /* namespace */

Command explainCommand()
{
	return {
		"explain",
		"Show the format at every pad, or the pad that refuses and the nearest that works",
		{ "padwalk explain 1 YUYV 1280x720@30", "padwalk explain imx219 pRAA 1920x1080" },
		{ kCamera, kFormat, kSize, kCrop, kNode, kFrom, kJson },
		explainFormat,
	};
}

} /* namespace libcamera::padwalk */
