/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pixels of a capture mean
 */

#include "padwalk/explore/picture.h"

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

NodeFormat describePicture(const BusFormat &source, const std::vector<Stage> &stages,
			   NodeFormat node)
{
	BusFormat picture = source;
	for (const Stage &stage : stages) {
		if (busEncoding(stage.source.code) != busEncoding(picture.code))
			picture.colorimetry = stage.source.colorimetry;
		if (stage.source.size.height != picture.size.height)
			picture.field = stage.source.field;
		picture.code = stage.source.code;
		picture.size = stage.source.size;
	}

	if (pixelEncoding(toPixelFormat(node.fourcc)) == busEncoding(picture.code))
		node.colorimetry = picture.colorimetry;
	if (node.field == V4L2_FIELD_ANY)
		node.field = V4L2_FIELD_NONE;
	if (node.field == V4L2_FIELD_NONE && picture.field != V4L2_FIELD_ANY &&
	    node.size == picture.size)
		node.field = picture.field;

	return node;
}

} /* namespace libcamera::padwalk */
