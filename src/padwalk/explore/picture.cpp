/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pixels of a capture format mean
 */

#include "padwalk/explore/picture.h"

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

NodeFormat withPictureProperties(const BusFormat &source, const std::vector<SubdevConfig> &subdevs, NodeFormat node)
{
	BusFormat picture = source;
	for (const SubdevConfig &config : subdevs) {
		if (busCodeKind(config.source.code) != busCodeKind(picture.code))
			picture.colorimetry = config.source.colorimetry;
		if (config.source.size.height != picture.size.height)
			picture.field = config.source.field;
		picture.code = config.source.code;
		picture.size = config.source.size;
	}

	if (pixelFormatKind(toPixelFormat(node.fourcc)) == busCodeKind(picture.code))
		node.colorimetry = picture.colorimetry;
	if (node.field == V4L2_FIELD_ANY)
		node.field = V4L2_FIELD_NONE;
	if (node.field == V4L2_FIELD_NONE && picture.field != V4L2_FIELD_ANY && node.size == picture.size)
		node.field = picture.field;

	return node;
}

} /* namespace libcamera::padwalk */
