/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A tuning as the text of a file
 */

#include "tuning_text.h"

#include <algorithm>

#include <libcamera/base/utils.h>

#include "lights.h"
#include "outcome.h"

namespace libcamera::padwalk {

namespace {

template<typename List>
std::string listText(const List &numbers, int places)
{
	return "[" + utils::join(numbers, ", ", [places](double number) { return decimal(number, places); }) + "]";
}

/* The rest of a line, and two more that start in the column after the \a indent. */
std::string matrixText(const ColourMatrix &matrix, size_t indent)
{
	std::ostringstream text;
	for (size_t i = 0; i < matrix.size(); i++)
		text << (!i	 ? "["
			 : i % 3 ? ", "
				 : ",\n" + std::string(indent + 1, ' '))
		     << std::setw(7) << decimal(matrix[i], 4);
	return text.str() + "]\n";
}

std::string whiteText(const White &white)
{
	return listText(std::array{ std::clamp(white[0], 0.05, 10.0), std::clamp(white[1], 0.05, 10.0) }, 4);
}

std::set<unsigned int> shadingLights(const LensShadingTuning &shading)
{
	std::set<unsigned int> lights;
	for (const ByTemperature<ShadingTable> &tables : shading.tables) {
		for (const auto &[kelvin, table] : tables)
			lights.insert(kelvin);
	}

	if (lights.empty() && shading.vignetting)
		lights.insert(5000);
	return lights;
}

/* By colour, and then by rows from corner to corner. */
std::array<std::vector<std::vector<double>>, 3> shadingRows(const LensShadingTuning &shading, unsigned int kelvin,
							    const Size &points,
							    const std::function<Rgb(const Rgb &)> &coded)
{
	std::array<std::vector<std::vector<double>>, 3> rows;
	rows.fill(std::vector<std::vector<double>>(points.height));

	for (unsigned int row = 0; row < points.height; row++) {
		for (const double x : ShadingTable::evenPoints(points.width)) {
			const Rgb gains = coded(shadingAt(shading, kelvin, { x, row / (points.height - 1.0) }));
			for (size_t c = 0; c < rows.size(); c++)
				rows[c][row].push_back(gains[c]);
		}
	}
	return rows;
}

bool isUsualFocus(const AfTuning &af)
{
	const AfTuning usual;
	return !af.map && af.farthest == usual.farthest && af.nearest == usual.nearest &&
	       af.hyperfocal == usual.hyperfocal && af.stepFrames == usual.stepFrames;
}

void writeSilicon(std::ostream &text, const Tuning &tuning)
{
	if (const auto &levels = tuning.blackLevel.levels)
		text << "\n# Of red, green and blue, on a scale of 16 bits\nblackLevel: " << listText(*levels, 0)
		     << '\n';

	if (const NoiseTuning &noise = tuning.noise; noise != NoiseTuning())
		text << "\n# On that scale and at unit gain: the constant, plus the slope times the root of the level\n"
		     << "noise: {constant: " << decimal(std::min(noise.constant, 10000.0), 2)
		     << ", slope: " << decimal(noise.slope, 3) << "}\n";

	if (const auto &delays = tuning.response.delays)
		text << "\n# In frames\ndelays: {exposure: " << (*delays)[0] << ", gain: " << (*delays)[1] << "}\n";

	if (!tuning.response.gains.empty())
		text << "\nanalogueGains:\n";
	for (const auto &[code, gain] : tuning.response.gains)
		text << "  - {code: " << code << ", gain: " << std::setprecision(9) << std::round(gain * 1e6) / 1e6
		     << "}\n";
}

void writeTaste(std::ostream &text, const Tuning &tuning)
{
	text << std::setprecision(7);
	if (tuning.agc.target != AgcTuning().target)
		text << "\nexposureTarget: " << tuning.agc.target << '\n';
	if (tuning.lux.scale != LuxTuning().scale)
		text << "\nluxScale: " << std::clamp(tuning.lux.scale, 1e-6, 1e18) << '\n';
	if (tuning.tone.gamma)
		text << "\ngamma: " << *tuning.tone.gamma << '\n';

	if (!tuning.tone.curve.empty())
		text << "\n# Pairs of input and output\ntoneCurve: [\n"
		     << utils::join(tuning.tone.curve, ",\n",
				    [](const auto &point) {
					    return concat("  ", std::setprecision(9), point.first * UINT16_MAX, ", ",
							  point.second * UINT16_MAX);
				    })
		     << "]\n";

	const AfTuning &af = tuning.af;
	if (isUsualFocus(af))
		return;

	text << "\nfocus:\n  min: " << af.farthest << "\n  max: " << af.nearest << "\n  default: " << af.hyperfocal
	     << "\n  stepFrames: " << af.stepFrames << '\n';
	if (af.map)
		text << "  map: ["
		     << utils::join(
				std::vector(af.map->points.begin(), af.map->points.begin() + af.map->count), ", ",
				[](const LensMap::Point &point) { return concat(point.position, ", ", point.code); })
		     << "]\n";
}

void writeColour(std::ostream &text, const Tuning &tuning)
{
	if (!tuning.awb.whites.empty())
		text << "\n# Red and blue over green\nwhites:\n";
	for (const auto &[kelvin, white] : tuning.awb.whites)
		text << "  - {ct: " << kelvin << ", white: " << whiteText(white) << "}\n";

	if (!tuning.ccm.matrices.empty())
		text << "\ncolourMatrices:\n";
	for (const auto &[kelvin, matrix] : tuning.ccm.matrices)
		text << "  - ct: " << kelvin << "\n    ccm: " << matrixText(matrix, 9);
}

void writeShading(std::ostream &text, const LensShadingTuning &shading)
{
	const char *const names[] = { "red", "green", "blue" };
	const auto inRange = [](Rgb gains) {
		std::ranges::for_each(gains, [](double &gain) { gain = std::clamp(gain, 0.1, 32.0); });
		return gains;
	};

	if (shadingLights(shading).empty())
		return;
	if (shading.vignetting)
		text << "\nvignettingStrength: " << shading.vignettingStrength << '\n';

	text << "\n# Gains from corner to corner of the active area, without flips\nshading:\n";
	for (const unsigned int kelvin : shadingLights(shading)) {
		text << "  - ct: " << kelvin << '\n';
		if (shading.whites.contains(kelvin))
			text << "    white: " << whiteText(shading.whites.at(kelvin)) << '\n';

		const auto rows =
			shadingRows(shading, kelvin, { IspParams::kShadingColumns, IspParams::kShadingRows }, inRange);
		for (size_t c = 0; c < rows.size(); c++) {
			if (c != 1 && rows[0] == rows[1] && rows[2] == rows[1])
				continue;

			text << "    " << names[c] << ":\n";
			for (const std::vector<double> &row : rows[c])
				text << "      - " << listText(row, 3) << '\n';
		}
	}
}

/* Its gains are in 64ths, and end below four. Where more is needed, the colours stay even and the corner dark. */
void writeSimpleShading(std::ostream &text, const LensShadingTuning &shading)
{
	const auto inBytes = [](Rgb gains) {
		const double scale = std::min(64.0, 255 / std::ranges::max(gains));
		std::ranges::for_each(gains, [scale](double &gain) { gain = std::max(gain * scale, 16.0); });
		return gains;
	};

	if (!shadingLights(shading).empty())
		text << "  # libcamera has Lsc since 0.8. For an older one, remove it.\n  - Lsc:\n      type: table\n  "
			"    sets:\n";

	for (const unsigned int kelvin : shadingLights(shading)) {
		text << "        - ct: " << kelvin << '\n';

		const auto rows = shadingRows(shading, kelvin, { 17, 17 }, inBytes);
		for (size_t c = 0; c < rows.size(); c++)
			text << "          " << "rgb"[c] << ": [\n"
			     << utils::join(rows[c], ",\n",
					    [](const std::vector<double> &row) {
						    return "            " + utils::join(row, ", ", [](double code) {
								   return decimal(code, 0);
							   });
					    })
			     << "]\n";
	}
}

} /* namespace */

std::string ownLayoutText(const Tuning &tuning)
{
	std::ostringstream text;
	text << "# A tuning file of padwalk. 'padwalk calibrate' keeps no comments.\nversion: " << kTuningVersion
	     << '\n';
	if (!tuning.measured.empty())
		text << "measured: [" << utils::join(tuning.measured, ", ") << "]\n";

	writeSilicon(text, tuning);
	writeColour(text, tuning);
	writeTaste(text, tuning);
	writeShading(text, tuning.lensShading);

	if (!tuning.hotPixels.places.empty())
		text << "\n# Column and row in the active area, without flips\nhotPixels:\n";
	for (const Point &place : tuning.hotPixels.places)
		text << "  - [" << place.x << ", " << place.y << "]\n";
	return text.str();
}

std::string simpleLayoutText(const Tuning &tuning)
{
	std::ostringstream text;
	text << "%YAML 1.1\n---\nversion: 1\nalgorithms:\n  - BlackLevel:\n";
	if (const auto &levels = tuning.blackLevel.levels)
		text << "      blackLevel: " << (*levels)[1] << '\n';

	text << "  - Awb:\n" << (tuning.awb.whites.empty() ? "" : "      colourGains:\n");
	for (const auto &[kelvin, white] : tuning.awb.whites)
		text << "        - ct: " << kelvin << "\n          gains: "
		     << listText(std::array{ std::clamp(1 / white[0], 0.1, 20.0), std::clamp(1 / white[1], 0.1, 20.0) },
				 4)
		     << '\n';

	writeSimpleShading(text, tuning.lensShading);

	if (!tuning.ccm.matrices.empty())
		text << "  - Ccm:\n      ccms:\n";
	for (const auto &[kelvin, matrix] : tuning.ccm.matrices)
		text << "        - ct: " << kelvin << "\n          ccm: " << matrixText(matrix, 15);

	return text.str() + "  - Adjust:\n  - Agc:\n...\n";
}

std::vector<std::string> tuningContents(const Tuning &tuning)
{
	const size_t shadings = shadingLights(tuning.lensShading).size();
	const std::pair<bool, std::string> parts[] = {
		{ tuning.blackLevel.levels.has_value(), "black level" },
		{ tuning.noise != NoiseTuning(), "noise" },
		{ !tuning.hotPixels.places.empty(), "hot pixels" },
		{ !tuning.response.gains.empty(), "gain law" },
		{ tuning.response.delays.has_value(), "delays" },
		{ shadings > 0, "shading for " + lightCount(shadings) },
		{ tuning.awb.whites.size() > 1, "white curve" },
		{ !tuning.ccm.matrices.empty(), "matrices for " + lightCount(tuning.ccm.matrices.size()) },
		{ tuning.tone.gamma || !tuning.tone.curve.empty(), "tone curve" },
		{ tuning.agc.target != AgcTuning().target, "exposure target" },
		{ tuning.lux.scale != LuxTuning().scale, "lux" },
		{ !isUsualFocus(tuning.af), "focus" },
	};

	std::vector<std::string> contents;
	for (const auto &[isThere, name] : parts) {
		if (isThere)
			contents.push_back(name);
	}
	return contents;
}

} /* namespace libcamera::padwalk */
