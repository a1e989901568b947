/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY to which sizes one subdev scales
 */

#include "padwalk/explore/scaler_probe.h"

#include <utility>

#include <linux/media.h>

#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/subdev_config.h"

namespace libcamera::padwalk {

namespace {

bool mayScale(const PadPair &pads, const TryBehaviour &behaviour, const SubdevConfig &base)
{
	const bool labelled = pads.topology.entities[pads.sink.entity].function == MEDIA_ENT_F_PROC_VIDEO_SCALER;
	const FormatKind kind = busCodeKind(base.source.code);

	/* Only a sensor's own binner can shrink Bayer data and keep the pattern. */
	const bool scalable = isProcessed(base.source.code) || kind == FormatKind::Grey ||
			      (kind == FormatKind::Bayer && pads.insideSensor && labelled && base.compose);

	return scalable && behaviour.propagates && !behaviour.sourceTakesAnyCode &&
	       base.sink.field == V4L2_FIELD_NONE && (base.crop || base.compose || base.sourceCrop || labelled);
}

/* The settings that would bring \a base to \a size with the widest view, if there are any. */
std::optional<SubdevConfig> scaledTo(const SubdevConfig &base, const Size &size)
{
	const Size whole = base.crop ? base.crop->size() : base.sink.size;
	if (!covers(whole, size) || whole == size)
		return std::nullopt;

	/* Crop to the new shape, before the scaler if possible, else after it. */
	SubdevConfig wanted = base;
	wanted.source.size = size;
	Size scaled = size;

	if (wanted.crop)
		wanted.crop = centredPart(*wanted.crop, size);
	else if (!sameAspectRatio(whole, size))
		scaled = size.expandedToAspectRatio(whole).alignedUpTo(2, 2);

	if (wanted.compose)
		wanted.compose = scaled;
	if (wanted.sourceCrop)
		wanted.sourceCrop = centredPart(Rectangle(scaled), size);

	/* A crop on the source pad alone would narrow the view, not scale it. */
	const Size cropped = wanted.crop ? wanted.crop->size() : whole;
	if (wanted.sourceCrop ? wanted.sourceCrop->size() != size || (!wanted.compose && scaled != cropped)
			      : scaled != size)
		return std::nullopt;

	return wanted;
}

/* The sink pad must have its format already. */
Result<bool> trySize(const PadPair &pads, const TryBehaviour &behaviour, const SubdevConfig &wanted)
{
	SubdevConfig config = wanted;
	Result<BusFormat> source = trySelections(pads, behaviour, config);
	if (source && config == wanted)
		source = writeSource(pads.subdev, Which::Try, config, *source);
	if (!source)
		return source.error();
	if (config != wanted || !sameCodeAndSize(*source, wanted.source))
		return false;
	if (!config.crop || config.compose)
		return true;

	/* A smaller format on the source pad may have been had by cropping. */
	const Result<Rectangle> crop = pads.subdev.selection(Which::Try, pads.sink.index, V4L2_SEL_TGT_CROP);
	if (!crop)
		return crop.error();

	return *crop == *config.crop;
}

Status trySink(const PadPair &pads, const SubdevConfig &config)
{
	if (Status status = tryRoute(pads.subdev, config); !status.ok())
		return status;

	return writeSink(pads.subdev, Which::Try, pads.topology, config).error();
}

} /* namespace */

Result<std::vector<SubdevConfig>> ScalerProbe::resized(const PadPair &pads, const TryBehaviour &behaviour,
						       const SubdevConfig &base, const std::vector<Size> &sizes)
{
	std::vector<SubdevConfig> configs;
	if (!mayScale(pads, behaviour, base))
		return configs;

	Key key{ 0,
		 0,
		 base.sink.size.width,
		 base.sink.size.height,
		 static_cast<unsigned int>(busCodeKind(base.sink.code)),
		 busBitsPerPixel(base.sink.code),
		 isProcessed(base.source.code) ? 0 : base.source.code };
	bool prepared = false;

	for (const Size &size : sizes) {
		const std::optional<SubdevConfig> wanted = scaledTo(base, size);
		if (!wanted)
			continue;

		key[0] = size.width;
		key[1] = size.height;

		auto known = works_.find(key);
		if (known == works_.end()) {
			const Status status = std::exchange(prepared, true) ? Status() : trySink(pads, base);
			const Result<bool> works = status.ok() ? trySize(pads, behaviour, *wanted) : status.error();
			if (!works && works.code() != -EPIPE && !isUnsupported(works.code()))
				return works.error();
			if (!status.ok())
				break;

			known = works_.emplace(key, works && *works).first;
			if (!known->second)
				LOG(Padwalk, Debug) << "Dropped " << size << ": " << pads.topology.padName(pads.sink)
						    << " does not scale " << base.sink << " to it";
		}

		if (known->second)
			configs.push_back(*wanted);
	}

	return configs;
}

} /* namespace libcamera::padwalk */
