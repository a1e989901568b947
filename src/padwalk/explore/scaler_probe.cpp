/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY to which sizes one subdev scales
 */

#include "padwalk/explore/scaler_probe.h"

#include <utility>

#include <linux/media.h>

#include "padwalk/base/sizes.h"
#include "padwalk/explore/stage.h"

namespace libcamera::padwalk {

namespace {

bool mayScale(const Hop &hop, const Conduct &conduct, const Stage &base)
{
	const bool labelled = hop.topology.entities[hop.sink.entity].function == MEDIA_ENT_F_PROC_VIDEO_SCALER;
	const Encoding encoding = busEncoding(base.source.code);

	/* Only a sensor's own binner can shrink Bayer data and keep the pattern. */
	const bool scalable = isProcessed(base.source.code) || encoding == Encoding::Grey ||
			      (encoding == Encoding::Raw && hop.insideSensor && labelled && base.compose);

	return scalable && conduct.propagates && !conduct.credulous && base.sink.field == V4L2_FIELD_NONE &&
	       (base.crop || base.compose || base.sourceCrop || labelled);
}

/* The settings that would bring \a base to \a size with the widest view, if there are any. */
std::optional<Stage> scaledTo(const Stage &base, const Size &size)
{
	const Size whole = base.crop ? base.crop->size() : base.sink.size;
	if (!covers(whole, size) || whole == size)
		return std::nullopt;

	/* Crop to the new shape, before the scaler if possible, else after it. */
	Stage wish = base;
	wish.source.size = size;
	Size scaled = size;

	if (wish.crop)
		wish.crop = centredPart(*wish.crop, size);
	else if (!sameAspectRatio(whole, size))
		scaled = size.expandedToAspectRatio(whole).alignedUpTo(2, 2);

	if (wish.compose)
		wish.compose = scaled;
	if (wish.sourceCrop)
		wish.sourceCrop = centredPart(Rectangle(scaled), size);

	/* A crop on the source pad alone would narrow the view, not scale it. */
	const Size cropped = wish.crop ? wish.crop->size() : whole;
	if (wish.sourceCrop ? wish.sourceCrop->size() != size || (!wish.compose && scaled != cropped)
			    : scaled != size)
		return std::nullopt;

	return wish;
}

/* The sink pad must have its format already. */
Result<bool> takes(const Hop &hop, const Conduct &conduct, const Stage &wish)
{
	Stage stage = wish;
	Result<BusFormat> source = trySelections(hop, conduct, stage);
	if (source && stage == wish)
		source = writeSource(hop.subdev, Which::Try, stage, *source);
	if (!source)
		return source.error();
	if (stage != wish || !samePicture(*source, wish.source))
		return false;
	if (!stage.crop || stage.compose)
		return true;

	/* A smaller format on the source pad may have been had by cropping. */
	const Result<Rectangle> crop = hop.subdev.selection(Which::Try, hop.sink.index, V4L2_SEL_TGT_CROP);
	if (!crop)
		return crop.error();

	return *crop == *stage.crop;
}

Status prepareSink(const Hop &hop, const Stage &stage)
{
	if (Status status = writeRoute(hop.subdev, Which::Try, stage); !status)
		return status;

	return writeSink(hop.subdev, Which::Try, hop.topology, stage).error();
}

} /* namespace */

Result<std::vector<Stage>> ScalerProbe::resized(const Hop &hop, const Conduct &conduct, const Stage &base,
						const std::vector<Size> &sizes)
{
	std::vector<Stage> stages;
	if (!mayScale(hop, conduct, base))
		return stages;

	Key key{ 0, 0, base.sink.size.width, base.sink.size.height,
		 static_cast<unsigned int>(busEncoding(base.sink.code)), busBitsPerPixel(base.sink.code),
		 isProcessed(base.source.code) ? 0 : base.source.code };
	bool prepared = false;

	for (const Size &size : sizes) {
		const std::optional<Stage> wish = scaledTo(base, size);
		if (!wish)
			continue;

		key[0] = size.width;
		key[1] = size.height;

		auto known = works_.find(key);
		if (known == works_.end()) {
			const Status status = std::exchange(prepared, true) ? Status() : prepareSink(hop, base);
			const Result<bool> works = status ? takes(hop, conduct, *wish) : status.error();
			if (!works && works.code() != -EPIPE && !isUnsupported(works.code()))
				return works.error();
			if (!status)
				break;

			known = works_.emplace(key, works && *works).first;
		}

		if (known->second)
			stages.push_back(*wish);
	}

	return stages;
}

} /* namespace libcamera::padwalk */
