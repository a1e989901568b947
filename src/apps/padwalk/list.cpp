/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk list: the cameras, and what was passed over
 */

#include <algorithm>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include "apps/padwalk/diagnose/path_notes.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/sensor/sensor_facts.h"
#include "padwalk/settings/settings_file.h"
#include "padwalk/tuning/tuning.h"

#include "calibrate/tuning_text.h"

#include "camera_tuning.h"
#include "commands.h"
#include "handlers.h"
#include "proposal.h"
#include "subject.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

std::vector<std::string> notesOn(const CameraEntry &camera)
{
	if (camera.capabilities)
		return camera.capabilities->notes;

	const std::optional<Note> note = noteOnMissingNodes(camera.topology(), camera.source.paths[0]);
	return note ? std::vector{ note->message } : std::vector<std::string>();
}

struct TuningInUse {
	/* Empty for the defaults. */
	std::string path;
	/* What is wrong with the file that was named or found. */
	std::string problem;
	Tuning contents;
};

bool hasBayerMode(const Capabilities &capabilities)
{
	return std::ranges::any_of(capabilities.modes,
				   [](const Mode &mode) { return busCodeKind(mode.format.code) == FormatKind::Bayer; });
}

/* Unset unless the camera is raw and on this machine, whose files these are. */
std::optional<TuningInUse> tuningOf(const CameraEntry &camera, const Arguments &arguments)
{
	if (!camera.capabilities || arguments.has(kFrom))
		return std::nullopt;

	if (!isMonoSensor(*camera.capabilities) && !hasBayerMode(*camera.capabilities))
		return std::nullopt;

	const auto [file, tuning, problem] = CameraTuning::of(*camera.capabilities);
	if (!tuning)
		return TuningInUse{ {},
				    tuning.error().message + (file.named ? "; raw frames cannot be processed"
									 : "; the defaults apply") };

	return TuningInUse{ file.path, problem, *tuning };
}

/* libcamera checks every node of a device, whether a camera needs it or not. */
std::string deniedNodeNote(const Topology &topology)
{
	for (const Entity &entity : topology.entities) {
		if (!entity.deviceNode.empty() && access(entity.deviceNode.c_str(), R_OK | W_OK) && errno == EACCES)
			return concat("libcamera drops all of ", topology.deviceNode, ", as this user may not use ",
				      entity.deviceNode);
	}

	return {};
}

/* What a user should know of a camera. */
struct Listing {
	const CameraEntry *camera;
	std::optional<TuningInUse> tuning;
	/* Unset unless the camera is on this machine. */
	std::optional<CameraHandlers> handlers;
	std::vector<std::string> notes;
	/* Of its default stream. Unset unless the tuning is set. */
	std::optional<PictureControl> control;
	/* Of the tuning file, for that stream. */
	std::vector<std::string> used;
	std::vector<std::string> unused;
};

void addTuningParts(Listing &listing)
{
	const Tuning &whole = listing.tuning->contents;
	Tuning applied = whole;
	if (isMonoSensor(*listing.camera->capabilities) || listing.control == PictureControl::Measured) {
		applied.awb = {};
		applied.ccm = {};
	}
	if (listing.control == PictureControl::Measured) {
		applied.lensShading = {};
		applied.hotPixels = {};
	}

	listing.used = tuningContents(applied);
	listing.unused = tuningContents(whole);
	std::erase_if(listing.unused, [&](const std::string &part) { return std::ranges::count(listing.used, part); });
	std::ranges::copy(whole.unused, std::back_inserter(listing.unused));
}

void addHandlers(Listing &listing, const Result<HandlerSurvey> &survey)
{
	const std::string &id = listing.camera->capabilities->id;
	const std::string saved = loadSettings(settingsPaths(), id, &listing.notes).handler;
	const std::string denied = deniedNodeNote(listing.camera->topology());
	const CameraHandlers &handlers = listing.handlers.emplace(survey ? survey->of(id) : CameraHandlers());

	if (!denied.empty())
		listing.notes.push_back(denied);
	else if (!survey)
		listing.notes.push_back("cannot tell its handler: " + survey.error().message);
	else if (handlers.serving.empty())
		listing.notes.emplace_back("libcamera does not list it; is udevd running?");
	else if (!saved.empty() && saved != handlers.serving)
		listing.notes.push_back(concat("the saved handler, ", saved, ", does not get it"));
}

std::vector<Listing> describeCameras(const Subject &subject, const Arguments &arguments)
{
	std::vector<Listing> listings;

	for (const CameraEntry &entry : subject.entries()) {
		if (!entry.number)
			continue;

		Listing &listing =
			listings.emplace_back(Listing{ &entry, tuningOf(entry, arguments), {}, notesOn(entry) });
		if (listing.tuning && !listing.tuning->problem.empty())
			listing.notes.push_back(listing.tuning->problem);
		if (!listing.tuning)
			continue;

		std::ranges::copy(SensorDatabase::current()->problems(), std::back_inserter(listing.notes));
		listing.control = defaultPictureControl(
			Planner(entry.topology(), entry.capabilities, subject.inventory().software.processors()));
		addTuningParts(listing);
	}

	if (!arguments.has(kFrom) && !listings.empty()) {
		const Result<HandlerSurvey> survey = HandlerSurvey::take();
		for (Listing &listing : listings)
			addHandlers(listing, survey);
	}

	return listings;
}

Json toJson(const Subject &subject, const std::vector<Listing> &listings)
{
	Json cameras = Json::array();
	for (const Listing &listing : listings) {
		const CameraEntry &entry = *listing.camera;

		Json &camera = cameras.push(entry.json());
		camera.add("model", entry.capabilities ? entry.capabilities->model : modelName(entry.name()));
		camera.add("device", deviceJson(entry.topology()));
		camera.add("notes", Json::array(listing.notes));
		if (listing.tuning) {
			camera.add("tuningFile", textOrNull(listing.tuning->path));
			camera.add("tuningUsed", Json::array(listing.used));
			camera.add("tuningUnused", Json::array(listing.unused));
		}
		if (listing.control)
			camera.add("pictureControl", pictureControlName(*listing.control));
		if (listing.handlers) {
			camera.add("handler", textOrNull(listing.handlers->serving));
			camera.add("otherHandlers", Json::array(listing.handlers->others));
		}
	}

	Json passedOver = Json::array();
	const auto add = [&](const Topology &topology, const Json &entity, const std::string &reason) {
		passedOver.push(Json::object(
			{ { "device", deviceJson(topology) }, { "entity", entity }, { "reason", reason } }));
	};

	for (const Device &device : subject.inventory().devices) {
		for (const PassedOver &entry : device.passedOver)
			add(device.topology, entry.entity ? Json(device.topology.entities[*entry.entity].name) : Json(),
			    entry.reason);
	}
	for (const UnreadableDevice &device : subject.inventory().unreadable)
		add({ device.node }, {}, device.error.message);

	return Json::object({ { "cameras", cameras }, { "passedOver", passedOver } });
}

std::string handlersText(const CameraHandlers &handlers)
{
	if (handlers.serving.empty())
		return "-";

	return handlers.others.empty() ? handlers.serving
				       : concat(handlers.serving, " (or ", utils::join(handlers.others, ", "), ')');
}

void printCameras(const Subject &subject, const std::vector<Listing> &listings)
{
	if (listings.empty()) {
		printLine("No cameras.");
		return;
	}

	Table table({ "#", "Source", "Driver", subject.isDump() ? "" : "Device", subject.isDump() ? "" : "Id",
		      listings[0].handlers ? "Handler" : "" });
	std::vector<std::string> tunings;
	std::vector<std::string> notes;

	for (const Listing &listing : listings) {
		const CameraEntry &entry = *listing.camera;
		table.add({ std::to_string(entry.number), entry.name(), entry.topology().driver,
			    entry.topology().deviceNode, entry.capabilities ? entry.capabilities->id : "",
			    listing.handlers ? handlersText(*listing.handlers) : "" });

		for (const std::string &note : listing.notes)
			notes.push_back(concat("Camera ", entry.number, ": ", note));

		if (listing.control)
			tunings.push_back(
				concat("Camera ", entry.number, ": by default ", pictureControlText(*listing.control)));

		const std::optional<TuningInUse> &tuning = listing.tuning;
		if (tuning && (tuning->problem.empty() || !tuning->path.empty()))
			tunings.push_back(concat("Camera ", entry.number, ": ",
						 tuning->path.empty() ? "no tuning file; 'padwalk calibrate' makes one"
								      : "tuning file " + tuning->path));
		if (tuning && !tuning->path.empty())
			tunings.push_back("  used: " +
					  (listing.used.empty() ? "nothing" : utils::join(listing.used, ", ")));
		if (!listing.unused.empty())
			tunings.push_back("  not used: " + utils::join(listing.unused, ", "));
	}

	table.print();

	if (!tunings.empty() || !notes.empty())
		printLine();
	for (const std::string &line : tunings)
		printLine(line);
	for (const std::string &note : notes)
		printLine(note, Style::Warning);
}

void printPassedOver(const Inventory &inventory)
{
	std::vector<std::string> lines;
	for (const Device &device : inventory.devices) {
		for (const PassedOver &entry : device.passedOver)
			lines.push_back(deviceTitle(device.topology) + ": " + entry.reason);
	}
	for (const UnreadableDevice &device : inventory.unreadable)
		lines.push_back(device.error.message);

	if (lines.empty())
		return;

	printLine();
	printLine("Passed over", Style::Heading);
	for (const std::string &line : lines)
		printLine("  " + line);
}

Exit list(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	if (!subject)
		return fail(subject.error());

	const std::vector<Listing> listings = describeCameras(**subject, arguments);
	if (arguments.has(kJson))
		return printJson(toJson(**subject, listings));

	printCameras(**subject, listings);
	printPassedOver((*subject)->inventory());

	if ((*subject)->isDump()) {
		printLine();
		printLine("A dump cannot tell camera ids, or whether any format reaches memory.");
	}

	return Exit::Success;
}

} /* namespace */

Command listCommand()
{
	return {
		"list",
		"List the cameras with their handlers, and what was passed over and why",
		{ "padwalk list", "padwalk list --from dump.txt --json" },
		{ kFrom, kJson },
		list,
	};
}

} /* namespace libcamera::padwalk */
