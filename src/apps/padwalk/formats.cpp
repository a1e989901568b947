/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk formats: what a camera offers, and what stands behind each offer
 */

#include <algorithm>

#include "apps/padwalk/dump/notation.h"

#include "commands.h"
#include "proposal.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

struct Row {
	const Offer &offer;
	const CaptureFormat &captureFormat;
	const BusFormat &mode;
	FrameRates rates;
	bool blanking;
};

std::vector<Row> rowsOf(const Planner &planner, const std::optional<PixelFormat> &only)
{
	const Capabilities &caps = planner.capabilities();
	std::vector<Row> rows;

	for (const PixelFormat &format : planner.formats()) {
		if (only && format != *only)
			continue;

		for (const Offer &offer : planner.offers(format)) {
			const CaptureFormat &captureFormat = caps.captureFormats[offer.captureFormat];
			const PathConfig &pathConfig = caps.pathConfigs[captureFormat.pathConfig];
			rows.push_back({ offer, captureFormat, caps.modes[pathConfig.mode].format,
					 frameRates(caps, pathConfig), usesBlanking(caps, pathConfig) });
		}
	}

	return rows;
}

Json rowJson(const Topology &topology, const Row &row)
{
	const Json mode = Json::object({ { "code", row.mode.code ? Json(busCodeName(row.mode.code)) : Json() },
					 { "width", row.mode.size.width },
					 { "height", row.mode.size.height } });
	const Json rates =
		Json::array(row.rates.intervals.values, [](const Interval &interval) { return Json(interval.rate()); });
	const bool converted = row.offer.origin == Origin::Converted;

	return Json::object({ { "format", row.offer.pixelFormat.toString() },
			      { "fourcc", converted ? Json() : Json(fourccName(row.captureFormat.node.format.fourcc)) },
			      { "width", row.offer.size.width },
			      { "height", row.offer.size.height },
			      { "frameRates", rates },
			      { "continuous", row.blanking || row.rates.intervals.continuous },
			      { "estimated", row.rates.estimated },
			      { "mode", mode },
			      { "node", topology.entities[row.captureFormat.node.entity].deviceNode },
			      { "origin", originName(row.offer.origin) },
			      { "confirmed", row.captureFormat.confirmed } });
}

void printRows(const CameraEntry &camera, const std::vector<Row> &rows)
{
	Table table({ "Format", "Size", "Frame rates", "Source mode", "Origin", "TRY" });

	for (const Row &row : rows) {
		const std::string rates =
			row.blanking && row.rates.intervals.values.empty() ? "by blanking" : rateList(row.rates);
		table.add({ row.offer.pixelFormat.toString(), row.offer.size.toString(), rates.empty() ? "-" : rates,
			    row.mode.code ? concat(row.mode) : row.mode.size.toString(), originName(row.offer.origin),
			    row.captureFormat.confirmed ? "confirmed" : "presumed" },
			  row.captureFormat.confirmed ? Style::Good : Style::Warning);
	}

	printLine(camera.title(), Style::Heading);
	table.print();
	for (const std::string &note : camera.capabilities->notes)
		printLine("Note: " + note, Style::Warning);
}

/* Why some of the source's modes are behind no offer. */
std::vector<std::string> lostModes(const Capabilities &caps)
{
	std::vector<std::string> reasons;
	std::set<uint32_t> codes;

	for (const Refusal &refusal : caps.refusals) {
		if (!refusal.mode || (!std::ranges::count(caps.pathConfigs, *refusal.mode, &PathConfig::mode) &&
				      codes.insert(caps.modes[*refusal.mode].format.code).second))
			reasons.push_back(refusal.reason);
	}

	return reasons;
}

Exit formats(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	if (const Status status = subject ? (*subject)->needDrivers("what a camera offers") : subject.error();
	    !status.ok())
		return fail(status.error());

	const Result<std::vector<const CameraEntry *>> cameras = (*subject)->select(arguments);
	if (!cameras)
		return fail(cameras.error());
	if (const Error error = arguments.has(kCamera) ? (*subject)->camera(arguments).error() : Error(); error.code)
		return fail(error);

	Json list = Json::array();
	size_t shown = 0;

	for (const CameraEntry *camera : *cameras) {
		if (!camera->capabilities)
			continue;

		const Planner planner(camera->topology(), camera->capabilities,
				      (*subject)->inventory().software.processors());
		const bool all = !arguments.has(kFormat);
		const Result<PixelFormat> only =
			all ? PixelFormat() : parseFormat(arguments.value(kFormat), planner.formats());
		if (!only)
			return fail(only.error());

		const std::vector<Row> rows = rowsOf(planner, all ? std::nullopt : std::optional(*only));
		const std::vector<std::string> lost =
			all ? lostModes(planner.capabilities()) : std::vector<std::string>();
		if (rows.empty())
			return fail(Exit::Refused, concat('\'', camera->name(), "' does not offer ", *only,
							  "; 'padwalk explain' tells why"));

		if (arguments.has(kJson)) {
			Json &json = list.push(camera->json());
			json.add("formats",
				 Json::array(rows, [&](const Row &row) { return rowJson(camera->topology(), row); }));
			json.add("leftOut", Json::array(lost));
			continue;
		}

		if (shown++)
			printLine();
		printRows(*camera, rows);
		for (const std::string &reason : lost)
			printLine("Left out: " + reason);
	}

	if (arguments.has(kJson))
		return printJson(Json::object({ { "cameras", list } }));
	if (!shown)
		return fail(Exit::NotFound, "there is no camera; 'padwalk list' tells why");
	if (!(*subject)->inventory().software.convert)
		warn("nothing is converted: the padwalk that wrote this report could open no dma-buf allocator");
	return Exit::Success;
}

} /* namespace */

Command formatsCommand()
{
	return {
		"formats",
		"Show the formats, sizes and frame rates that a camera offers",
		{ "padwalk formats", "padwalk formats ov5640 nv12" },
		{ kAnyCamera, kAnyFormat, kFrom, kJson },
		formats,
	};
}

} /* namespace libcamera::padwalk */
