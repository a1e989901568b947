/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk verify: stream every offer for real
 */

#include <algorithm>
#include <cmath>
#include <random>

#include <libcamera/camera_manager.h>

#include "apps/padwalk/dump/notation.h"
#include "diagnose/explanation.h"

#include "borrowed_device.h"
#include "commands.h"
#include "handlers.h"
#include "proposal.h"
#include "terminal.h"
#include "trial.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kFrames{ Parameter::Option, "--frames",
			     "Wait for N frames of each offer (default 2); 0 only starts it", "N" };
constexpr Parameter kSample{ Parameter::Option, "--sample", "Try only N offers of each camera, drawn at random", "N" };
constexpr Parameter kSeed{ Parameter::Option, "--seed", "Draw the sample with this seed (default 1)", "N" };

Result<uint32_t> numberOption(const Arguments &arguments, const Parameter &parameter, uint32_t fallback)
{
	const std::optional<uint32_t> value =
		arguments.has(parameter) ? parseNumber(arguments.value(parameter)) : fallback;
	if (!value)
		return failure(-EDOM, parameter.name, " needs a whole number, not '", arguments.value(parameter), '\'');
	return *value;
}

/* "ok, 29.9 fps (set to 30; listed 30, 15), 1 dropped" */
std::string trialText(const Trial &trial, const FrameRates &listed)
{
	std::vector<std::string> expected;
	if (trial.setRate)
		expected.push_back("set to " + rateText(*trial.setRate));
	if (!listed.intervals.values.empty())
		expected.push_back("listed " + rateList(listed));

	std::string text = trial.status.ok() ? "ok" : trial.status.error().message;
	if (trial.rate && trial.status.ok())
		text += concat(", ", rateText(std::round(*trial.rate * 10) / 10), " fps");
	if (trial.rate && !expected.empty())
		text += concat(" (", utils::join(expected, "; "), ')');
	if (trial.dropped)
		text += concat(", ", trial.dropped, " dropped");
	if (trial.flagged)
		text += concat(", ", trial.flagged, " flagged as damaged");
	return text + (trial.inconclusive ? "; the machine is too busy to tell why that is so slow" : "");
}

struct Verifier {
	Status verify(const CameraEntry &entry, Processors processors);
	Status streamAll(const CameraEntry &entry, const std::vector<Offer> &offers);

	uint32_t frames;
	uint32_t sample;
	uint32_t seed;
	bool quiet;
	CameraManager &manager;

	Json cameras = Json::array();
	unsigned int passed = 0;
	unsigned int failed = 0;
};

Status Verifier::streamAll(const CameraEntry &entry, const std::vector<Offer> &offers)
{
	const Result<std::shared_ptr<Camera>> listed = listedCamera(manager, entry);
	if (!listed)
		return listed.error();

	const std::shared_ptr<Camera> &camera = *listed;
	if (const int ret = camera->acquire(); ret < 0)
		return failure(ret, "cannot acquire '", entry.name(), "': ", strerror(-ret));

	Json &results = cameras.push(entry.json()).add("offers", Json::array());
	Status stopped;

	for (size_t i = 0; i < offers.size() && !isInterrupted() && stopped.ok(); i++) {
		const Offer &offer = offers[i];
		const std::string label =
			concat('[', i + 1, '/', offers.size(), "] ", offer.pixelFormat, ' ', offer.size);

		showProgress(label);
		const FrameRates rates =
			frameRates(*entry.capabilities, entry.capabilities->pathConfigOf(offer.captureFormat));
		const std::vector<Interval> &intervals = rates.intervals.values;
		const Trial trial = streamOffer(
			camera, offer.pixelFormat, offer.size, frames,
			intervals.empty() || rates.estimated ? std::nullopt : std::optional(intervals.back().rate()));
		const Status &status = trial.status;
		showProgress("");
		if (status.code() == -EBUSY) {
			stopped = failure(-EBUSY, '\'', entry.name(), "' is in use by another program");
			continue;
		}

		(status.ok() ? passed : failed)++;
		results.push(Json::object(
			{ { "format", offer.pixelFormat.toString() },
			  { "width", offer.size.width },
			  { "height", offer.size.height },
			  { "origin", originName(offer.origin) },
			  { "listedRates",
			    Json::array(intervals, [](const Interval &interval) { return Json(interval.rate()); }) },
			  { "setRate", trial.setRate },
			  { "measuredRate", trial.rate },
			  { "dropped", trial.dropped },
			  { "flagged", trial.flagged },
			  { "problem", textOrNull(status.error().message) } }));
		if (!quiet)
			printLine(concat(label, ": ", trialText(trial, rates)), !status.ok()	     ? Style::Bad
										: trial.inconclusive ? Style::Warning
												     : Style::Plain);
	}

	camera->release();
	return stopped;
}

Status Verifier::verify(const CameraEntry &entry, Processors processors)
{
	const Planner planner(entry.topology(), entry.capabilities, processors);
	std::vector<Offer> offers;
	std::mt19937 random(seed);
	std::ranges::sample(planner.offers(), std::back_inserter(offers), sample, random);

	const Result<Snapshot> before = rememberDevice(entry.topology());
	if (!before)
		return before.error();

	if (!quiet)
		printLine(entry.title(), Style::Heading);

	const Status status = streamAll(entry, offers);
	const Status restored = restoreDevice(entry.topology(), *before);
	return status.ok() ? restored : status;
}

Exit verify(const Arguments &arguments)
{
	const Result<uint32_t> frames = numberOption(arguments, kFrames, 2);
	const Result<uint32_t> sample = numberOption(arguments, kSample, INT32_MAX);
	const Result<uint32_t> seed = numberOption(arguments, kSeed, 1);
	for (const Result<uint32_t> *number : { &frames, &sample, &seed }) {
		if (!*number)
			return fail(number->error());
	}

	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Result<std::vector<const CameraEntry *>> cameras =
		subject ? (*subject)->select(arguments) : subject.error();
	if (!cameras)
		return fail(cameras.error());
	if (const Error error = arguments.has(kCamera) ? (*subject)->camera(arguments).error() : Error(); error.code)
		return fail(error);

	const Result<std::unique_ptr<CameraManager>> manager = startPadwalkAlone();
	if (!manager)
		return fail(manager.error());

	Verifier verifier{ *frames, *sample, *seed, arguments.has(kJson), **manager };

	/* The device is restored after the offer at hand. */
	catchInterruptions();

	Exit exit = Exit::Success;
	for (const CameraEntry *camera : *cameras) {
		if (!camera->capabilities || isInterrupted())
			continue;
		if (const Status status = verifier.verify(*camera, (*subject)->inventory().software.processors());
		    !status.ok())
			exit = fail(status.error());
	}

	if (arguments.has(kJson))
		printJson(Json::object({ { "passed", verifier.passed },
					 { "failed", verifier.failed },
					 { "cameras", verifier.cameras } }));
	else
		printLine(concat(verifier.passed, " passed, ", verifier.failed, " failed"),
			  verifier.failed ? Style::Bad : Style::Good);

	if (isInterrupted())
		return fail(interruption());
	if (exit == Exit::Success && verifier.cameras.items().empty())
		return fail(Exit::NotFound, "there is no camera; 'padwalk list' tells why");
	return exit == Exit::Success && verifier.failed ? Exit::Refused : exit;
}

} /* namespace */

Command verifyCommand()
{
	return {
		"verify",
		"Stream every offer for real, and then restore the device",
		{ "padwalk verify", "padwalk verify ov5640 --sample 10" },
		{ kAnyCamera, kFrames, kSample, kSeed, kJson },
		verify,
	};
}

} /* namespace libcamera::padwalk */
