/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk develop: a picture from a stored raw frame
 */

#include <errno.h>
#include <iomanip>

#include <libcamera/base/utils.h>

#include "padwalk/base/words.h"
#include "padwalk/settings/control_text.h"

#include "develop/darkroom.h"

#include "commands.h"
#include "control_choices.h"
#include "files.h"
#include "raw_input.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kRawFile{ Parameter::Positional, "FILE",
			      "One raw frame, bare or as DNG; - for the standard input" };
constexpr Parameter kPictureFile{ Parameter::Option, "-o,--output",
				  "Write to OUT, which ends in .png or .ppm; - for PPM on the standard output", "OUT" };
constexpr Parameter kPictureSize{ Parameter::Option, "--output-size", "Scale the picture, and crop it to that shape",
				  "WxH" };
constexpr Parameter kTuning{ Parameter::Option, "--tuning", "Use this tuning file", "FILE" };
constexpr Parameter kControls{ Parameter::Options, "--set", "Set a control; may be given more than once",
			       "CONTROL=VALUE" };

constexpr unsigned int kLongestPictureSide = 16384;

Result<ControlList> parseControls(const std::vector<std::string> &pairs, const ControlInfoMap::Map &known)
{
	std::map<std::string, const ControlId *> byName;
	for (const auto &[id, info] : known)
		byName[lowerCase(id->name())] = id;

	ControlList list;
	for (const std::string &pair : pairs) {
		const size_t equals = pair.find('=');
		const auto entry = byName.find(lowerCase(pair.substr(0, equals)));
		if (equals == std::string::npos || entry == byName.end())
			return failure(-EDOM, "--set takes CONTROL=VALUE, not '", pair, "'; this frame has ",
				       utils::join(byName, ", ", [](const auto &each) { return each.second->name(); }));

		const ControlId &id = *entry->second;
		const Result<ControlValue> value = parseControl(id, pair.substr(equals + 1));
		if (!value || !allows(known.at(&id), *value))
			return failure(-EDOM, id.name(), " cannot be '", pair.substr(equals + 1), "'; it takes ",
				       controlChoices(id, known.at(&id)));
		list.set(id.id(), *value);
	}

	/* Or they would be ignored. */
	if (!list.contains(controls::AwbEnable.id()) &&
	    (list.contains(controls::ColourGains.id()) || list.contains(controls::ColourTemperature.id())))
		list.set(controls::AwbEnable, false);
	return list;
}

Result<Size> pictureSizeFor(const Arguments &arguments, const RawFile &file)
{
	Result<Size> size =
		arguments.has(kPictureSize) ? sizeIn(arguments, kPictureSize) : file.format.size.alignedDownTo(2, 2);
	if (size && (size->width % 2 || size->height % 2 || !size->width || !size->height ||
		     std::max(size->width, size->height) > kLongestPictureSide))
		return failure(-EDOM, "a picture cannot be ", *size, "; its sides are even, and at most ",
			       kLongestPictureSide);
	return size;
}

std::string summaryOf(const Development &result)
{
	const ControlList &metadata = result.metadata;
	std::ostringstream text;

	text << result.picture.size << std::fixed << std::setprecision(2) << ", black "
	     << 100 * result.params.blackLevels[1] << "%, digital gain " << result.params.gains[1];
	if (const auto gains = metadata.get(controls::ColourGains))
		text << ", colour gains " << (*gains)[0] << " and " << (*gains)[1] << ", near "
		     << metadata.get(controls::ColourTemperature).value_or(0) << " K";
	return text.str();
}

Exit developFile(const Arguments &arguments)
{
	const std::string path = arguments.value(kPictureFile);
	const bool isPng = lowerCase(path).ends_with(".png");
	if (!isPng && !lowerCase(path).ends_with(".ppm") && path != "-")
		return fail(Exit::Usage, "-o must name a file that ends in .png or .ppm, or be -");

	const Result<RawFile> file = readRawFile(arguments, arguments.value(kRawFile));
	const Result<Size> size = file ? pictureSizeFor(arguments, *file) : file.error();
	const Result<ControlList> given =
		size ? parseControls(arguments.trailing, developControls(*file)) : size.error();
	const Result<Development> result =
		given ? develop(*file, *size, arguments.value(kTuning), *given) : given.error();
	if (!result)
		return fail(result.error());

	const Result<std::string> content = isPng ? toPng(result->picture) : toPpm(result->picture);
	if (const Status status = content ? writeFile(path, *content) : content.error(); !status.ok())
		return fail(status.error());

	if (path != "-")
		printLine(concat(path, ": ", summaryOf(*result)));
	return Exit::Success;
}

} /* namespace */

Command developCommand()
{
	return {
		"develop",
		"Make a picture of a stored raw frame, as the camera would",
		{ "padwalk develop frame.dng -o frame.png",
		  "padwalk develop frame.bin --format SGRBG10_CSI2P --size 1920x1080 --tuning mine.yaml -o frame.png",
		  "padwalk develop frame.dng --set AnalogueGain=8 --set Sharpness=2 --output-size 1280x720 -o "
		  "frame.ppm" },
		{ kRawFile, kPictureFile, kRawFormat, kRawSize, kRawStride, kPictureSize, kTuning, kControls },
		developFile,
	};
}

} /* namespace libcamera::padwalk */
