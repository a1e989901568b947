/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Leads the user through the steps of a calibration
 */

#include "guide.h"

#include <charconv>
#include <iostream>
#include <poll.h>
#include <unistd.h>

#include "apps/padwalk/files.h"
#include "apps/padwalk/terminal.h"
#include "padwalk/base/words.h"

#include "comparison.h"
#include "live_steps.h"
#include "response.h"

namespace libcamera::padwalk {

namespace {

/* By step. */
constexpr const char *kInstructions[] = {
	"Cover the lens with something opaque.",
	"Point the camera at anything that keeps still, in daylight or under a steady lamp. Dim is better than bright.",
	"Lay white paper over the lens and face a lamp or a window, or fill the picture with a plain wall.",
	"Hold a chart of 24 patches near the middle of the picture, evenly lit by one kind of light and without glare.",
};

/* In lower case. Another thread may be the one that a signal wakes. */
Result<std::string> askUser(const std::string &question)
{
	std::cout << "  " << question << ' ' << std::flush;

	std::string line;
	for (char c = 0; c != '\n'; line += c == '\n' || c == '\r' ? ' ' : c) {
		pollfd input = { STDIN_FILENO, POLLIN, 0 };
		while (!isInterrupted() && poll(&input, 1, 200) <= 0) {
		}

		if (isInterrupted() || read(STDIN_FILENO, &c, 1) != 1) {
			std::cout << '\n';
			return isInterrupted()
				       ? interruption()
				       : failure(-EDOM, "there is no answer on the standard input; --yes asks nothing");
		}
	}

	if (!isatty(STDIN_FILENO))
		std::cout << '\n';
	return lowerCase(trimmed(line));
}

Result<bool> askYesOrNo(const std::string &question, bool usual)
{
	for (;;) {
		const Result<std::string> answer = askUser(question + (usual ? " [Y/n]" : " [y/N]"));
		if (!answer)
			return answer.error();
		if (answer->empty() || *answer == "y" || *answer == "yes" || *answer == "n" || *answer == "no")
			return answer->empty() ? usual : answer->front() == 'y';
	}
}

Result<std::optional<unsigned int>> askKelvin()
{
	for (;;) {
		const Result<std::string> answer =
			askUser("The light's temperature in kelvin, or Enter to have it estimated:");
		if (!answer || answer->empty())
			return answer ? Result<std::optional<unsigned int>>(std::nullopt) : answer.error();

		const Result<unsigned int> kelvin = parseKelvin(*answer);
		if (kelvin)
			return std::optional(*kelvin);
		warn(kelvin.error().message);
	}
}

} /* namespace */

Result<unsigned int> parseKelvin(const std::string &text)
{
	unsigned int kelvin = 0;
	const char *end = std::from_chars(text.data(), text.data() + text.size(), kelvin).ptr;
	const std::string unit = lowerCase(trimmed(end));

	if (kelvin < kWarmestWhite || kelvin > kCoolestWhite || (!unit.empty() && unit != "k"))
		return failure(-EDOM, "a light has from ", kWarmestWhite, " to ", kCoolestWhite, " kelvin, not '", text,
			       '\'');
	return kelvin;
}

Result<Outcome> Guide::attempt(CalibrationStep step)
{
	const Tuning &tuning = calibration.tuning;
	if (step == CalibrationStep::Black)
		return calibrateBlack(tuning, bench);
	if (step == CalibrationStep::Response)
		return calibrateResponse(tuning, bench);
	if (step == CalibrationStep::Shading)
		return calibrateShading(tuning, bench);

	const Result<std::optional<unsigned int>> kelvin = !kelvins.empty() ? std::optional(kelvins.front())
							   : asks	    ? askKelvin()
									    : std::optional<unsigned int>();
	Result<Outcome> outcome = kelvin ? calibrateColour(tuning, bench, *kelvin) : kelvin.error();
	if (outcome && !kelvins.empty())
		kelvins.erase(kelvins.begin());
	return outcome;
}

/* There is no preview, so the user is shown what the camera saw. */
Result<bool> Guide::offerRetry(const Error &refused)
{
	warn(refused.message);

	const Result<Development> seen =
		bench.lastFrame() ? developWith(calibration.tuning, *bench.lastFrame()) : Error();
	const Result<std::string> png = seen ? toPng(seen->picture) : seen.error();
	const Result<std::string> path = png ? writeTemporaryFile(".png", *png) : png;
	if (path)
		printLine("  Until you answer, the last frame is in " + *path);

	Result<bool> again = askYesOrNo("Try again?", true);
	if (path)
		unlink(path->c_str());
	return again;
}

Status Guide::run(CalibrationStep step)
{
	printLine(concat(stepName(step), ": ", kInstructions[static_cast<size_t>(step)]), Style::Heading);

	const Result<std::string> ready =
		asks ? askUser("Press Enter when that is done, or s and Enter to skip this step:") : std::string();
	if (!ready || ready->starts_with('s'))
		return ready.error();

	Result<bool> again = true;
	while (again && *again) {
		const Result<Outcome> outcome = attempt(step);
		bench.close();

		if (outcome) {
			if (Status status = calibration.adopt(step, *outcome); !status.ok())
				return status;

			const bool takesLights = step >= CalibrationStep::Shading && !outcome->frame.isMono();
			again = asks && takesLights
					? askYesOrNo("Once more, under another kind of light? Set it up first.", false)
					: false;
		} else {
			again = asks && outcome.code() == -ERANGE ? offerRetry(outcome.error()) : outcome.error();
		}
	}
	return again.error();
}

} /* namespace libcamera::padwalk */
