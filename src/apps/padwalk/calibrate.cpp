/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk calibrate: a tuning file for the camera at hand
 */

#include <algorithm>

#include <libcamera/base/utils.h>

#include "padwalk/base/words.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/tuning/tuning_search.h"

#include "calibrate/aiqb.h"
#include "calibrate/destination.h"
#include "calibrate/guide.h"
#include "calibrate/stored_steps.h"
#include "calibrate/tuning_text.h"

#include "commands.h"
#include "files.h"
#include "raw_input.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kStep{ Parameter::OptionalPositional, "STEP",
			   "black, response, shading or colour; all four by default" };
constexpr Parameter kYes{ Parameter::Flag, "-y,--yes", "Ask nothing, and take one light" };
constexpr Parameter kTuningOutput{ Parameter::Option, "-o,--output", "Add to this tuning file, and install nothing",
				   "FILE" };
constexpr Parameter kStoredFrames{ Parameter::Options, "--from",
				   "Take this raw frame, bare or DNG, for the step; may be given more than once",
				   "FILE" };
constexpr Parameter kKelvins{ Parameter::Option, "--kelvin", "The temperature of the chart's light, or of each in turn",
			      "K[,K...]" };
constexpr Parameter kImport{ Parameter::Option, "--import",
			     "Take an .aiqb file of Intel's, or a tuning file, instead of any step", "FILE" };
constexpr Parameter kExport{ Parameter::Option, "--export",
			     "Write the tuning for libcamera's simple handler, instead of any step", "FILE" };

/* What the words ask for. */
struct CalibrationRequest {
	/* With the camera's word alone, if there is one. */
	Arguments arguments;
	std::optional<CalibrationStep> step;
	std::vector<unsigned int> kelvins;
};

std::optional<CalibrationStep> stepNamed(const std::string &word)
{
	const auto found = std::ranges::find(kStepNames, lowerCase(word) == "color" ? "colour" : lowerCase(word));
	return found == kStepNames.end() ? std::nullopt : std::optional(CalibrationStep(found - kStepNames.begin()));
}

Status checkCombination(const CalibrationRequest &request)
{
	const Arguments &given = request.arguments;
	const bool converts = given.has(kImport) || given.has(kExport);

	if (given.has(kTuningOutput) && (given.value(kTuningOutput).empty() || given.value(kTuningOutput) == "-"))
		return failure(-EDOM, "-o needs the name of a file");
	if (converts && (request.step || given.has(kStoredFrames)))
		return failure(-EDOM, "--import and --export take no STEP and no --from");
	if (given.has(kStoredFrames) && request.step.value_or(CalibrationStep::Response) == CalibrationStep::Response)
		return failure(
			-EDOM,
			"--from needs the STEP black, shading or colour; the response is measured on a running camera");
	if (!given.has(kStoredFrames) && (given.has(kRawFormat) || given.has(kRawSize) || given.has(kRawStride)))
		return failure(-EDOM, "--format, --size and --stride describe the frames of --from");
	if (given.has(kKelvins) &&
	    (converts || request.step.value_or(CalibrationStep::Colour) != CalibrationStep::Colour))
		return failure(-EDOM, "--kelvin is for the step colour");
	if (given.has(kStoredFrames) && request.kelvins.size() > given.trailing.size())
		return failure(-EDOM, "--kelvin has more temperatures than there are frames");

	if (given.has(kCamera) || (given.has(kImport) && given.has(kExport)))
		return {};
	if (!given.has(kImport) && !given.has(kStoredFrames))
		return failure(-EDOM, "name a CAMERA; 'padwalk list' shows them");
	return given.has(kTuningOutput) ? Status()
					: failure(-EDOM, "name a file with -o, or the CAMERA to install it for");
}

Result<CalibrationRequest> parseRequest(const Arguments &arguments)
{
	CalibrationRequest request = { arguments, stepNamed(arguments.value(kStep)) };
	if (arguments.has(kStep) && !request.step)
		return failure(-EDOM, '\'', arguments.value(kStep), "' is no step; those are ",
			       utils::join(kStepNames, ", "));

	if (const auto first = stepNamed(arguments.value(kCamera)); first && !request.step) {
		request.step = first;
		request.arguments.values.erase(kCamera.name);
	}

	const std::string kelvins = arguments.value(kKelvins);
	for (const std::string &word : utils::split(kelvins, ",")) {
		const Result<unsigned int> kelvin = parseKelvin(trimmed(word));
		if (kelvin)
			request.kelvins.push_back(*kelvin);
		else if (arguments.has(kKelvins))
			return kelvin.error();
	}

	const Status status = checkCombination(request);
	return status.ok() ? Result<CalibrationRequest>(request) : status.error();
}

/* A factory's calibration replaces what it has, but for a black level that was measured. */
Result<Tuning> importTuning(const std::string &path, Tuning tuning, const CameraEntry *camera)
{
	const Result<std::string> bytes = readFile(path);
	if (!bytes)
		return bytes.error();

	if (!isAiqb(*bytes) && !lowerCase(path).ends_with(".aiqb")) {
		Result<Tuning> other = Tuning::load(path);
		if (other && !other->unused.empty())
			warn("left out: " + utils::join(other->unused, ", "));
		return other ? std::move(other) : failure(-EBADMSG, other.error().message);
	}

	const Result<FactoryCalibration> file = readAiqb(*bytes);
	if (!file)
		return failure(file.code(), path, ": ", file.error().message);

	const Size own = camera ? camera->capabilities->activeArea.size() : Size();
	if (own.width && std::abs(1.0 * file->size.width / own.width - 1) > 0.05)
		warn(concat(path, " is for a sensor of ", file->size, ", and this one has ", own));

	const Tuning &factory = file->tuning;
	if (factory.blackLevel.levels && !tuning.measured.contains("black"))
		tuning.blackLevel = factory.blackLevel;

	/* These were measured through each other. */
	tuning.awb = factory.awb;
	tuning.ccm = factory.ccm;
	tuning.lensShading = factory.lensShading;
	tuning.measured.erase("colour");
	tuning.measured.erase("shading");
	return tuning;
}

Status runStoredStep(const CalibrationRequest &request, const CameraEntry *camera, Calibration &calibration)
{
	std::vector<NamedFrame> frames;
	for (const std::string &path : request.arguments.trailing) {
		Result<RawFile> file = readRawFile(request.arguments, path);
		if (!file)
			return file.error();
		frames.push_back({ path, std::move(*file) });
	}

	return calibrateFromFiles(*request.step, std::move(frames), request.kelvins,
				  camera ? camera->capabilities.get() : nullptr, calibration);
}

Status runLiveSteps(const CalibrationRequest &request, const CameraEntry &camera, Calibration &calibration)
{
	const bool mono = isMonoSensor(*camera.capabilities);
	if (mono && request.step == CalibrationStep::Colour)
		return failure(-EDOM, "a mono sensor has no colour to calibrate");

	const Result<std::unique_ptr<CameraBench>> bench = CameraBench::acquire(camera);
	if (!bench)
		return bench.error();

	Guide guide = { **bench, calibration, !request.arguments.has(kYes), request.kelvins };
	for (size_t i = 0; i < kStepNames.size() - mono; i++) {
		const auto step = static_cast<CalibrationStep>(i);
		if (Status status = request.step.value_or(step) == step ? guide.run(step) : Status(); !status.ok())
			return status;
	}

	return calibration.pictures.empty() ? refusal("no step was done, so nothing is written") : Status();
}

Status runCalibration(const CalibrationRequest &request, const CameraEntry *camera)
{
	const Arguments &arguments = request.arguments;
	const Result<Destination> destination = Destination::of(camera, arguments.value(kTuningOutput));
	if (!destination)
		return destination.error();

	const bool saves = !arguments.has(kExport) || (arguments.has(kImport) && arguments.has(kTuningOutput));
	if (Status status = saves ? destination->checkWritable() : Status(); !status.ok())
		return status;

	if (const TuningFile named = findTuningFile({}, false, {});
	    named.named && !arguments.has(kTuningOutput) && !arguments.has(kExport))
		warn(concat("LIBCAMERA_PADWALK_TUNING_FILE is set, so programs that have it will go on using ",
			    named.path));

	/* Once the files are being written, a signal no longer stops that. */
	catchInterruptions();
	Calibration calibration = { destination->tuning() };
	Status status;

	if (arguments.has(kImport)) {
		const Result<Tuning> imported = importTuning(arguments.value(kImport), calibration.tuning, camera);
		status = imported.error();
		calibration.tuning = imported ? *imported : Tuning();
	} else if (!arguments.has(kExport)) {
		status = arguments.has(kStoredFrames) ? runStoredStep(request, camera, calibration)
						      : runLiveSteps(request, *camera, calibration);
	}

	if (!status.ok() || isInterrupted())
		return status.ok() ? interruption() : status;
	if (arguments.has(kExport))
		status = replaceFile(arguments.value(kExport), simpleLayoutText(calibration.tuning));
	return status.ok() && saves ? destination->save(calibration) : status;
}

Exit calibrate(const Arguments &arguments)
{
	const Result<CalibrationRequest> request = parseRequest(arguments);
	if (!request)
		return fail(request.error());

	/* Its --from names frames, and no report. */
	const Arguments naming = { { { kCamera.name, arguments.value(kCamera) } } };
	const bool hasCamera = request->arguments.has(kCamera);
	const Result<std::unique_ptr<Subject>> subject =
		hasCamera ? Subject::load(naming, Detail::Cameras) : std::unique_ptr<Subject>();
	const Result<const CameraEntry *> camera = !subject    ? subject.error()
						   : hasCamera ? (*subject)->camera(naming)
							       : Result<const CameraEntry *>(nullptr);

	const Status status = camera ? runCalibration(*request, *camera) : camera.error();
	return status.ok() ? Exit::Success : fail(status.error());
}

} /* namespace */

Command calibrateCommand()
{
	return {
		"calibrate",
		"Make a tuning file for a raw sensor, with white paper and a colour chart",
		{ "padwalk calibrate ov02c10", "padwalk calibrate ov02c10 shading --yes",
		  "padwalk calibrate colour --from lamp.dng --from day.dng -o mine.yaml",
		  "padwalk calibrate ov02c10 --import OV02C10_CIFME14_ADL.aiqb",
		  "padwalk calibrate ov02c10 --export ov02c10.yaml" },
		{ kAnyCamera, kStep, kYes, kTuningOutput, kKelvins, kStoredFrames, kRawFormat, kRawSize, kRawStride,
		  kImport, kExport },
		calibrate,
	};
}

} /* namespace libcamera::padwalk */
