/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a run of calibration has found so far
 */

#include "calibration.h"

#include <algorithm>

#include "apps/padwalk/terminal.h"

#include "comparison.h"

namespace libcamera::padwalk {

Status Calibration::adopt(CalibrationStep step, const Outcome &outcome)
{
	const Result<RgbPicture> picture = comparisonOf(tuning, outcome);
	const Result<std::string> png = picture ? toPng(*picture) : picture.error();
	if (!png)
		return png.error();

	for (const std::string &finding : outcome.findings)
		printLine("  " + finding);
	printLine(concat("  ", outcome.errorName, ": ", decimal(outcome.errors[0], 1), " before, ",
			 decimal(outcome.errors[1], 1), " after"),
		  Style::Good);

	const std::string name = stepName(step);
	const auto earlier =
		std::ranges::count_if(pictures, [&](const auto &entry) { return entry.first.starts_with(name); });
	pictures.emplace_back(earlier ? concat(name, earlier + 1) : name, *png);
	tuning = outcome.tuning;
	return {};
}

} /* namespace libcamera::padwalk */
