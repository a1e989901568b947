/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of a calibration, on frames from files
 */

#include "stored_steps.h"

#include <algorithm>

#include "apps/padwalk/terminal.h"
#include "padwalk/sensor/describe.h"

#include "chart_fit.h"
#include "comparison.h"
#include "dark_frames.h"
#include "flat_field.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kSmallestStoredFrame(128, 96);

void placeInCamera(RawFile &frame, const Capabilities &camera)
{
	const auto mode =
		std::ranges::find(camera.modes, frame.format.size, [](const Mode &each) { return each.format.size; });
	frame.activeArea = camera.activeArea.size();
	frame.flips = camera.flips;
	if (mode != camera.modes.end() && !mode->window.isNull())
		frame.area = mode->window.centeredTo(Rectangle(frame.activeArea).center());

	const std::optional<uint16_t> black = SensorHelper(describeSensor(camera.model, {}, {})).blackLevel();
	if (black && std::isnan(frame.facts.blackLevels[0]))
		frame.facts.blackLevels.fill(*black / Samples::kFullScale);
}

/* As the camera would have it: the tuning's, the file's, or an estimate. */
Result<Rgb> blackOfFile(const Tuning &tuning, const RawFile &frame)
{
	const Result<Development> developed = developWith(tuning, frame);
	if (!developed)
		return developed.error();

	const std::array<float, 3> &levels = developed->params.blackLevels;
	return Rgb{ levels[0], levels[1], levels[2] };
}

Result<Outcome> blackFromFiles(const std::vector<NamedFrame> &frames, const Tuning &tuning)
{
	std::vector<RawFile> files;
	for (const auto &[path, file] : frames) {
		const ImageFormat &first = frames[0].file.format;
		if (file.format.size != first.size || file.format.pixelFormat != first.pixelFormat)
			return failure(-EBADMSG, path, " has another format or size than ", frames[0].path);
		if (const Result<Rgb> level = darkLevel(file); !level)
			return failure(level.code(), path, ": ", level.error().message);
		files.push_back(file);
	}

	Rgb presumed;
	std::ranges::transform(files[0].facts.blackLevels, presumed.begin(),
			       [](float level) { return std::isnan(level) ? 1.0 / 16 : level; });
	return calibrateBlack(tuning, files, files, presumed);
}

} /* namespace */

Status calibrateFromFiles(CalibrationStep step, std::vector<NamedFrame> frames,
			  const std::vector<unsigned int> &kelvins, const Capabilities *camera,
			  Calibration &calibration)
{
	for (auto &[path, file] : frames) {
		if (file.format.size.width < kSmallestStoredFrame.width ||
		    file.format.size.height < kSmallestStoredFrame.height)
			return failure(-EBADMSG, path, ": a frame of ", file.format.size, " is too small; it takes ",
				       kSmallestStoredFrame);
		if (camera)
			placeInCamera(file, *camera);
	}

	if (step == CalibrationStep::Black) {
		printLine(stepName(step), Style::Heading);
		const Result<Outcome> outcome = blackFromFiles(frames, calibration.tuning);
		return outcome ? calibration.adopt(step, *outcome) : outcome.error();
	}

	for (size_t i = 0; i < frames.size(); i++) {
		const auto &[path, file] = frames[i];
		printLine(concat(stepName(step), ": ", path), Style::Heading);

		const Result<Rgb> black = blackOfFile(calibration.tuning, file);
		if (!black)
			return black.error();
		if (!calibration.tuning.blackLevel.levels && std::isnan(file.facts.blackLevels[0]))
			printLine(concat("  Black is not known, and is taken to be ", decimal(1024 * (*black)[1], 1),
					 " in codes of ten bits"),
				  Style::Warning);

		const std::optional<unsigned int> kelvin =
			i < kelvins.size() ? std::optional(kelvins[i]) : std::nullopt;
		const Result<Outcome> outcome = step == CalibrationStep::Shading
							? calibrateShading(calibration.tuning, { file }, *black)
							: calibrateColour(calibration.tuning, { file }, *black, kelvin);
		if (!outcome)
			return failure(outcome.code(), path, ": ", outcome.error().message);
		if (Status status = calibration.adopt(step, *outcome); !status.ok())
			return status;
	}
	return {};
}

} /* namespace libcamera::padwalk */
