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

bool isPadded(const Size &reply, const Size &wanted)
{
	return reply.height == wanted.height && reply.width > wanted.width && reply.width < wanted.width + kMaxPadding;
}

bool isValidLayout(const NodeFormat &reply)
{
	if (!isPlausible(reply.size) || !reply.planeCount || !reply.planes[0].size)
		return false;

	const PixelFormatInfo &info = PixelFormatInfo::info(V4L2PixelFormat(reply.fourcc));
	if (!info.isValid() || pixelFormatKind(info.format) == FormatKind::Compressed)
		return reply.planeCount == 1;

	/* libcamera asserts on any other number of planes. */
	return (reply.planeCount == 1 || reply.planeCount == info.numPlanes()) &&
	       reply.planes[0].stride >=
		       uint64_t{ reply.size.width } * info.planes[0].bytesPerGroup / info.pixelsPerGroup &&
	       reply.planes[0].size >= uint64_t{ reply.planes[0].stride } * reply.size.height;
}

Status NodeProbe::learnBehaviour()
{
	Result<std::vector<uint32_t>> list = node_.fourccs();
	if (!list)
		return list.error();
	if (list->empty())
		return failure(-ENODATA, '\'', topology_.entities[entity_].name, "' lists no formats");

	fourccs_ = std::move(*list);

	if (topology_.entities[entity_].nodeCaps & V4L2_CAP_IO_MC) {
		list = node_.fourccs(kUnknownCode);
		if (!list)
			return list.error();
		filtersByCode_ = list->empty();
	}

	if (fourccs_.size() == 1 && !filtersByCode_) {
		if (Status status = findUnlistedFourccs(); !status.ok())
			return status;
	}

	const Result<NodeFormat> small = node_.tryFormat({ fourccs_[0], { 640, 480 } });
	const Result<NodeFormat> large = node_.tryFormat({ fourccs_[0], { 1280, 720 } });
	tryIsIndependent_ = !small || !large || small->size != large->size || small->size == Size(640, 480);

	/*
	 * A node that scales has compose bounds and a crop, though the crop may
	 * lack bounds while no link is enabled.
	 */
	composes_ = !!node_.selection(V4L2_SEL_TGT_COMPOSE);
	scales_ = composes_ && node_.selection(V4L2_SEL_TGT_COMPOSE_BOUNDS) &&
		  (node_.selection(V4L2_SEL_TGT_CROP_BOUNDS) || node_.selection(V4L2_SEL_TGT_CROP));

	learnt_ = true;
	return {};
}

/* A list of one format may be just the present one, so ask TRY_FMT for the others. */
Status NodeProbe::findUnlistedFourccs()
{
	for (uint32_t fourcc : knownFourccs()) {
		const Result<NodeFormat> reply = node_.tryFormat({ fourcc, { 640, 480 } });
		if (!reply && reply.code() != -EBUSY && !isUnsupported(reply.code()))
			return reply.error();
		if (reply && reply->fourcc == fourcc)
			addCode(fourccs_, fourcc);
	}

	listsPresentFormat_ = fourccs_.size() > 1;
	return {};
}

Result<std::vector<uint32_t>> NodeProbe::fourccs(uint32_t code)
{
	if (const auto known = fourccsByCode_.find(code); known != fourccsByCode_.end())
		return known->second;

	Result<std::vector<uint32_t>> list = filtersByCode_ ? node_.fourccs(code) : fourccs_;
	if (!list)
		return list;

	/* Some drivers filter only some codes, and give the whole list for the others. */
	if (!filtersByCode_ || (list->size() == fourccs_.size() && fourccs_.size() > 1)) {
		std::vector<uint32_t> fitting = fourccsForCode(code, fourccs_);
		if (!filtersByCode_ || !fitting.empty())
			list = std::move(fitting);
	}

	/*
	 * Such a node is a plain DMA engine. If it has one byte order, its IP
	 * core fixes that whatever the code says.
	 */
	const auto packed = std::ranges::find_if(fourccs_, isPackedYuv422);
	if (list->empty() && listsPresentFormat_ && std::ranges::count_if(fourccs_, isPackedYuv422) == 1 &&
	    std::ranges::any_of(fourccsForCode(code, knownFourccs()), isPackedYuv422))
		list->push_back(*packed);

	return fourccsByCode_[code] = std::move(*list);
}

Status NodeProbe::checkLimits(const NodeFormat &wanted)
{
	auto known = sizeLimits_.find(wanted.fourcc);
	if (known == sizeLimits_.end()) {
		Result<std::vector<SizeRange>> sizes = node_.sizes(wanted.fourcc);
		if (!sizes)
			return sizes.error();
		known = sizeLimits_.emplace(wanted.fourcc, std::move(*sizes)).first;
	}

	/* Only a range is a limit: discrete sizes merely repeat the ACTIVE format of the pad before the node. */
	for (const SizeRange &range : known->second) {
		if (tryIsIndependent_ && range.min != range.max &&
		    (!covers(range.max, wanted.size) || !covers(wanted.size, range.min)))
			return failure(-EPIPE, topology_.padName({ entity_, 0 }), " does not take ", wanted,
				       ": its sizes are ", range.min, " to ", range.max);
	}

	return {};
}

CaptureFormat NodeProbe::presume(const NodeFormat &wanted) const
{
	CaptureFormat captureFormat{ 0, { entity_, wanted }, toPixelFormat(wanted.fourcc), false };
	NodeFormat &format = captureFormat.node.format;

	format.planeCount = 1;
	format.planes[0].size = area(format.size) * 2;

	if (captureFormat.pixelFormat.isValid() &&
	    pixelFormatKind(captureFormat.pixelFormat) != FormatKind::Compressed) {
		const PixelFormatInfo &info = PixelFormatInfo::info(captureFormat.pixelFormat);
		format.planes[0] = { info.stride(format.size.width, 0), info.frameSize(format.size) };
	}

	return captureFormat;
}

Result<CaptureFormat> NodeProbe::tryFormat(const NodeFormat &wanted)
{
	if (Status status = checkLimits(wanted); !status.ok())
		return status.error();
	if (!tryIsIndependent_)
		return presume(wanted);

	Result<NodeFormat> reply = node_.tryFormat(wanted);
	if (reply.code() == -EBUSY || reply.code() == -ENOTTY) {
		busy_ |= reply.code() == -EBUSY;
		return presume(wanted);
	}
	if (!reply)
		return reply.error();

	const NodeFormat answer = *reply;
	const bool padded = composes_ && isPadded(reply->size, wanted.size);
	if (padded)
		reply->size.width = wanted.size.width;

	/* Drivers without interlacing always answer V4L2_FIELD_NONE, and mostly do not validate the field. */
	const BusFormat asked{ 0, wanted.size, reply->field == V4L2_FIELD_NONE ? reply->field : wanted.field };
	NodeFormat shape = *reply;
	shape.fourcc = 0;

	if (reply->fourcc != wanted.fourcc || checkLink(asked, shape))
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " does not take ", wanted, ": it answers ",
			       answer);
	if (!isValidLayout(answer))
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " answers ", wanted, " with ",
			       answer.planeCount, " planes, a stride of ", answer.planes[0].stride, " and a size of ",
			       answer.planes[0].size);

	CaptureFormat captureFormat{
		0, { entity_, *reply }, toPixelFormat(wanted.fourcc), asked.field == wanted.field
	};

	/* A scaler would stretch the picture over the padding, unless selections say otherwise. They have no TRY. */
	if (padded && scales_) {
		captureFormat.node.scaleFrom = wanted.size;
		captureFormat.confirmed = false;
	}

	return captureFormat;
}

const Result<CaptureFormat> &NodeProbe::captureFormat(const BusFormat &input, uint32_t fourcc, const Size &size)
{
	const std::tuple key(fourcc, size.width, size.height, input.field);

	auto known = tried_.find(key);
	if (known == tried_.end())
		known = tried_.emplace(key, tryFormat({ fourcc, size, input.field })).first;

	return known->second;
}

Result<std::vector<CaptureFormat>> NodeProbe::captureFormats(const BusFormat &input, const std::vector<Size> &smaller)
{
	if (!learnt_) {
		if (Status status = learnBehaviour(); !status.ok())
			return status.error();
	}

	const Result<std::vector<uint32_t>> list = fourccs(input.code);
	if (!list)
		return list.error();
	if (list->empty())
		return failure(-EPIPE, topology_.padName({ entity_, 0 }), " has no pixel format for ", input,
			       ": it lists others, such as ", V4L2PixelFormat(fourccs_[0]));

	std::vector<CaptureFormat> result;
	result.reserve(list->size());
	Error refusal;
	const FormatKind arriving = busCodeKind(input.code);

	for (uint32_t fourcc : *list) {
		const Result<CaptureFormat> &native = captureFormat(input, fourcc, input.size);
		if (!native && native.code() != -EPIPE && native.code() != -EINVAL)
			return native.error();
		if (!native) {
			refusal = native.error();
			continue;
		}

		const FormatKind kind = pixelFormatKind(native->pixelFormat);
		const auto add = [&](const CaptureFormat &tried) -> CaptureFormat & {
			CaptureFormat &added = result.emplace_back(tried);
			if (kind == arriving)
				added.node.format.colorimetry = input.colorimetry;
			return added;
		};

		add(*native);
		if (!scales_ || input.field != V4L2_FIELD_NONE || (kind != FormatKind::Yuv && kind != FormatKind::Rgb))
			continue;

		for (const Size &size : smaller) {
			if (!sameAspectRatio(size, input.size) || !covers(input.size, size) || size == input.size)
				continue;

			/* Selections on a node have no TRY. */
			if (const Result<CaptureFormat> &tried = captureFormat(input, fourcc, size)) {
				CaptureFormat &scaled = add(*tried);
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
