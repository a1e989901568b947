/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame that the user names and describes
 */

#include "raw_input.h"

#include <charconv>
#include <errno.h>

#include "padwalk/convert/debayer_limits.h"

#include "develop/dng.h"

#include "files.h"
#include "spelling.h"

namespace libcamera::padwalk {

namespace {

Result<RawFile> readBareFrame(const Arguments &arguments, std::string bytes)
{
	if (!arguments.has(kRawFormat) || !arguments.has(kRawSize))
		return failure(-EDOM, "a frame that is no DNG needs both --format and --size");

	const Result<PixelFormat> format = parseFormat(arguments.value(kRawFormat), debayerInputs());
	const Result<Size> size = format ? sizeIn(arguments, kRawSize) : format.error();
	if (!size)
		return size.error();

	unsigned int stride = 0;
	const std::string word = arguments.value(kRawStride);
	if (arguments.has(kRawStride) &&
	    (std::from_chars(word.data(), word.data() + word.size(), stride).ptr != word.data() + word.size() ||
	     !stride))
		return failure(-EDOM, "--stride takes a number of bytes, not '", word, '\'');

	return bareRawFile(std::move(bytes), *format, *size, stride);
}

} /* namespace */

Result<Size> sizeIn(const Arguments &arguments, const Parameter &parameter)
{
	const Result<SizeAndRate> parsed = parseSizeAndRate(arguments.value(parameter));
	if (parsed && parsed->rate)
		return failure(-EDOM, parameter.name, " takes no rate");
	return parsed ? Result<Size>(parsed->size) : parsed.error();
}

/* A bare frame may begin with any bytes, so what the user says comes first. */
Result<RawFile> readRawFile(const Arguments &arguments, const std::string &path)
{
	Result<std::string> bytes = readFile(path);
	if (!bytes)
		return bytes.error();

	const bool isTiffFile = isTiff(*bytes);
	const bool isDescribed = arguments.has(kRawFormat) || arguments.has(kRawSize) || arguments.has(kRawStride);
	Result<RawFile> file =
		isTiffFile && !isDescribed ? readDng(*bytes) : readBareFrame(arguments, std::move(*bytes));

	if (!file && isTiffFile && isDescribed)
		return failure(-EDOM, path, " seems to be a DNG, which takes no --format, --size or --stride");
	return file.code() == -EBADMSG ? failure(-EBADMSG, path, ": ", file.error().message) : std::move(file);
}

} /* namespace libcamera::padwalk */
