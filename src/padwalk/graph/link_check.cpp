/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The kernel's link validation, without starting a stream
 */

#include "padwalk/graph/link_check.h"

#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

namespace {

Mismatch sizeMismatch(const Size &source, const Size &sink)
{
	return { "size", source.toString(), sink.toString() };
}

Mismatch fieldMismatch(uint32_t source, uint32_t sink)
{
	return { "field", fieldName(source), fieldName(sink) };
}

} /* namespace */

std::vector<Mismatch> mismatches(const BusFormat &source, const BusFormat &sink)
{
	std::vector<Mismatch> found;

	if (source.size != sink.size)
		found.push_back(sizeMismatch(source.size, sink.size));
	if (source.code != sink.code)
		found.push_back({ "code", busCodeName(source.code), busCodeName(sink.code) });
	if (source.field != sink.field && sink.field != V4L2_FIELD_NONE)
		found.push_back(fieldMismatch(source.field, sink.field));

	return found;
}

std::vector<Mismatch> mismatches(const BusFormat &source, const NodeFormat &sink)
{
	std::vector<Mismatch> found;

	/* A node may weave alternate fields into frames of twice the height. */
	const bool weaves = source.field == V4L2_FIELD_ALTERNATE && V4L2_FIELD_HAS_BOTH(sink.field) &&
			    sink.size == Size(source.size.width, source.size.height * 2);

	if (!weaves && source.size != sink.size)
		found.push_back(sizeMismatch(source.size, sink.size));
	if (!weaves && source.field != sink.field && source.field != V4L2_FIELD_ANY && sink.field != V4L2_FIELD_ANY)
		found.push_back(fieldMismatch(source.field, sink.field));

	/* Nodes debayer and convert colours, but none makes Bayer data or JPEG. */
	const FormatKind kind = pixelFormatKind(toPixelFormat(sink.fourcc));
	if ((kind == FormatKind::Bayer || kind == FormatKind::Compressed) && busCodeKind(source.code) != kind)
		found.push_back({ "format", busCodeName(source.code), V4L2PixelFormat(sink.fourcc).toString() });

	return found;
}

} /* namespace libcamera::padwalk */
