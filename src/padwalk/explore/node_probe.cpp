/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out what a video node writes to memory for a bus format
 */

#include "padwalk/explore/node_probe.h"

#include <algorithm>

#include "libcamera/internal/formats.h"
#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/graph/link_check.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

/* No driver knows this code, so one that filters lists nothing for it. */
constexpr uint32_t kUnknownCode = 0x0fff;
constexpr unsigned int kMaxPadding = 64;

} /* namespace */

bool isPadded(const Size &reply, const Size &wish)
{
	return reply.height == wish.height && reply.width > wish.width && reply.width < wish.width + kMaxPadding;
}

bool isSoundLayout(const NodeFormat &reply)
{
	if (!isPlausible(reply.size) || !reply.planeCount || !reply.planes[0].size)
		return false;

	const PixelFormatInfo &info = PixelFormatInfo::info(V4L2PixelFormat(reply.fourcc));
	if (!info.isValid() || pixelEncoding(info.format) == Encoding::Compressed)
		return reply.planeCount == 1;

	/* libcamera asserts on any other number of planes. */
	return (reply.planeCount == 1 || reply.planeCount == info.numPlanes()) &&
	       reply.planes[0].stride >= uint64_t{ reply.size.width } * info.planes[0].bytesPerGroup / info.pixelsPerGroup &&
	       reply.planes[0].size >= uint64_t{ reply.planes[0].stride } * reply.size.height;
}

Status NodeProbe::learnConduct()
{
	Result<std::vector<uint32_t>> list = node_.fourccs();
	if (!list)
		return list.error();
	if (list->empty())
		return failure(-ENODATA, '\'', topology_.entities[entity_].name, "' lists no formats");

	all_ = std::move(*list);

	if (topology_.entities[entity_].nodeCaps & V4L2_CAP_IO_MC) {
		list = node_.fourccs(kUnknownCode);
		if (!list)
			return list.error();
		filters_ = list->empty();
	}

	const Result<NodeFormat> small = node_.tryFormat({ all_[0], { 640, 480 } });
	const Result<NodeFormat> large = node_.tryFormat({ all_[0], { 1280, 720 } });
	tries_ = !small || !large || small->size != large->size ||
		 small->size == Size(640, 480);

	/*
	 * A node that scales takes a greater width for the picture's, not for
	 * padding. It may have no bounds to its crop while no link is enabled.
	 */
	const bool composes = !!node_.selection(V4L2_SEL_TGT_COMPOSE);
	scales_ = composes && node_.selection(V4L2_SEL_TGT_COMPOSE_BOUNDS) &&
		  (node_.selection(V4L2_SEL_TGT_CROP_BOUNDS) || node_.selection(V4L2_SEL_TGT_CROP));
	pads_ = composes && !scales_;

	learnt_ = true;
	return {};
}

Result<std::vector<uint32_t>> NodeProbe::fourccs(uint32_t code)
{
	if (const auto known = byCode_.find(code); known != byCode_.end())
		return known->second;

	Result<std::vector<uint32_t>> list = filters_ ? node_.fourccs(code) : all_;
	if (!list)
		return list;

	/* The whole list is no answer, unless it has no more than one entry. */
	if (!filters_ || (list->size() == all_.size() && all_.size() > 1)) {
		std::vector<uint32_t> fitting = fourccsForCode(code, all_);
		if (!filters_ || !fitting.empty())
			list = std::move(fitting);
	}

	return byCode_[code] = std::move(*list);
}

Status NodeProbe::checkLimits(const NodeFormat &wish)
{
	auto known = limits_.find(wish.fourcc);
	if (known == limits_.end()) {
		Result<std::vector<SizeRange>> sizes = node_.sizes(wish.fourcc);
		if (!sizes)
			return sizes.error();
		known = limits_.emplace(wish.fourcc, std::move(*sizes)).first;
	}

	/* Discrete sizes on such a node echo the ACTIVE pad; a range is a limit. */
	for (const SizeRange &range : known->second) {
		if (tries_ && range.min != range.max &&
		    (!covers(range.max, wish.size) || !covers(wish.size, range.min)))
			return failure(-EPIPE, topology_.padName({ entity_, 0 }), " does not take ", wish,
				       ": its sizes are ", range.min, " to ", range.max);
	}

	return {};
}

Capture NodeProbe::presume(const NodeFormat &wish) const
{
	Capture capture{ 0, { entity_, wish }, toPixelFormat(wish.fourcc), false };
	NodeFormat &format = capture.node.format;

	format.planeCount = 1;
	format.planes[0].size = area(format.size) * 2;

	if (capture.pixelFormat.isValid() && pixelEncoding(capture.pixelFormat) != Encoding::Compressed) {
		const PixelFormatInfo &info = PixelFormatInfo::info(capture.pixelFormat);
		format.planes[0] = { info.stride(format.size.width, 0), info.frameSize(format.size) };
	}

	return capture;
}

Result<Capture> NodeProbe::tryCapture(const NodeFormat &wish)
{
	if (Status status = checkLimits(wish); !status)
		return status.error();
	if (!tries_)
		return presume(wish);

	Result<NodeFormat> reply = node_.tryFormat(wish);
	if (reply.code() == -EBUSY || reply.code() == -ENOTTY) {
		busy_ |= reply.code() == -EBUSY;
		return presume(wish);
	}
	if (!reply)
		return reply.error();

	const NodeFormat answer = *reply;
	if (pads_ && isPadded(reply->size, wish.size))
		reply->size.width = wish.size.width;

	/* A node that knows no fields says "none", and may well not check. */
	const BusFormat asked{ 0, wish.size, reply->field == V4L2_FIELD_NONE ? reply->field : wish.field };
	NodeFormat shape = *reply;
	shape.fourcc = 0;

	if (reply->fourcc != wish.fourcc || checkLink(asked, shape))
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " does not take ", wish,
			       ": it answers ", answer);
	if (!isSoundLayout(answer))
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " answers ", wish, " with ",
			       answer.planeCount, " planes, a stride of ", answer.planes[0].stride,
			       " and a size of ", answer.planes[0].size);

	return Capture{ 0, { entity_, *reply }, toPixelFormat(wish.fourcc), asked.field == wish.field };
}

const Result<Capture> &NodeProbe::capture(const BusFormat &input, uint32_t fourcc, const Size &size)
{
	const std::tuple key(fourcc, size.width, size.height, input.field);

	auto known = tried_.find(key);
	if (known == tried_.end())
		known = tried_.emplace(key, tryCapture({ fourcc, size, input.field })).first;

	return known->second;
}

Result<std::vector<Capture>> NodeProbe::captures(const BusFormat &input, const std::vector<Size> &smaller)
{
	if (!learnt_) {
		if (Status status = learnConduct(); !status)
			return status.error();
	}

	const Result<std::vector<uint32_t>> list = fourccs(input.code);
	if (!list)
		return list.error();
	if (list->empty())
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " has no pixel format for ",
			       input, ": it lists others, such as ", V4L2PixelFormat(all_[0]));

	std::vector<Capture> result;
	result.reserve(list->size());
	Error refusal;
	const Encoding arriving = busEncoding(input.code);

	for (uint32_t fourcc : *list) {
		const Result<Capture> &native = capture(input, fourcc, input.size);
		if (!native && native.code() != -EPIPE && native.code() != -EINVAL)
			return native.error();
		if (!native) {
			refusal = native.error();
			continue;
		}

		const Encoding encoding = pixelEncoding(native->pixelFormat);
		const auto add = [&](const Capture &tried) -> Capture & {
			Capture &added = result.emplace_back(tried);
			if (encoding == arriving)
				added.node.format.colorimetry = input.colorimetry;
			return added;
		};

		add(*native);
		if (!scales_ || input.field != V4L2_FIELD_NONE ||
		    (encoding != Encoding::Yuv && encoding != Encoding::Rgb))
			continue;

		for (const Size &size : smaller) {
			if (!sameAspectRatio(size, input.size) || !covers(input.size, size) || size == input.size)
				continue;

			/* Selections on a node have no TRY. */
			if (const Result<Capture> &tried = capture(input, fourcc, size)) {
				Capture &scaled = add(*tried);
				scaled.node.scaleFrom = input.size;
				scaled.confirmed = false;
			}
		}
	}

	if (result.empty())
		return refusal;

	return result;
}

} /* namespace libcamera::padwalk */
