/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats of a video node; streaming is libcamera's job
 */

#include "padwalk/kernel/video_node.h"

#include "padwalk/base/log.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

/* The single- and multi-planar structures name these members alike. */
template<typename Pix>
void writeCommon(Pix &pix, const NodeFormat &format)
{
	pix.pixelformat = format.fourcc;
	pix.width = format.size.width;
	pix.height = format.size.height;
	pix.field = format.field;
	pix.colorspace = format.colorimetry.colorspace;
	pix.ycbcr_enc = format.colorimetry.ycbcrEncoding;
	pix.quantization = format.colorimetry.quantization;
	pix.xfer_func = format.colorimetry.transferFunction;
}

template<typename Pix>
NodeFormat readCommon(const Pix &pix)
{
	return { pix.pixelformat,
		 { pix.width, pix.height },
		 pix.field,
		 { pix.colorspace, pix.ycbcr_enc, pix.quantization, pix.xfer_func } };
}

v4l2_buf_type queueType(const Entity &entity)
{
	switch (entity.kind) {
	case EntityKind::MetadataCapture:
		return V4L2_BUF_TYPE_META_CAPTURE;
	case EntityKind::MetadataOutput:
		return V4L2_BUF_TYPE_META_OUTPUT;
	case EntityKind::ImageOutput:
		return entity.nodeCaps & V4L2_CAP_VIDEO_OUTPUT_MPLANE ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
								      : V4L2_BUF_TYPE_VIDEO_OUTPUT;
	default:
		return entity.nodeCaps & V4L2_CAP_VIDEO_CAPTURE_MPLANE ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
								       : V4L2_BUF_TYPE_VIDEO_CAPTURE;
	}
}

} /* namespace */

VideoNode::VideoNode(std::string name, std::unique_ptr<DeviceFile> file, v4l2_buf_type type)
	: name_(std::move(name)), file_(std::move(file)), type_(type)
{
}

Result<VideoNode> VideoNode::open(Kernel &kernel, const Entity &entity)
{
	Result<std::unique_ptr<DeviceFile>> file = kernel.open(entity.deviceNode);
	if (!file)
		return file.error();

	return VideoNode(concat('\'', entity.name, '\''), std::move(*file), queueType(entity));
}

Result<std::vector<uint32_t>> VideoNode::fourccs(uint32_t code)
{
	std::vector<uint32_t> list;

	const auto step = [&](unsigned int index) {
		v4l2_fmtdesc entry = {};
		entry.type = type_;
		entry.mbus_code = code;
		entry.index = index;

		const int ret = file_->ioctl(VIDIOC_ENUM_FMT, &entry);
		if (ret == 0)
			addCode(list, entry.pixelformat);
		return ret;
	};

	if (Status status = enumerate("VIDIOC_ENUM_FMT", name_, limits::kListLength, step); !status.ok())
		return status.error();

	return list;
}

Result<std::vector<SizeRange>> VideoNode::sizes(uint32_t fourcc)
{
	std::vector<SizeRange> list;

	const auto step = [&](unsigned int index) {
		v4l2_frmsizeenum entry = {};
		entry.pixel_format = fourcc;
		entry.index = index;

		if (const int ret = file_->ioctl(VIDIOC_ENUM_FRAMESIZES, &entry); ret < 0)
			return ret;

		if (entry.type == V4L2_FRMSIZE_TYPE_DISCRETE) {
			addSizes(list, Size(entry.discrete.width, entry.discrete.height));
			return 0;
		}

		/* Drivers that say "continuous" and give a step do mean the step. */
		const v4l2_frmsize_stepwise &range = entry.stepwise;
		addSizes(list, { { range.min_width, range.min_height },
				 { range.max_width, range.max_height },
				 range.step_width,
				 range.step_height });
		return kLastEntry;
	};

	if (Status status = enumerate("VIDIOC_ENUM_FRAMESIZES", name_, limits::kListLength, step); !status.ok())
		return status.error();

	return list;
}

Result<Intervals> VideoNode::intervals(uint32_t fourcc, const Size &size)
{
	Intervals list;

	const auto step = [&](unsigned int index) {
		v4l2_frmivalenum entry = {};
		entry.pixel_format = fourcc;
		entry.width = size.width;
		entry.height = size.height;
		entry.index = index;

		if (const int ret = file_->ioctl(VIDIOC_ENUM_FRAMEINTERVALS, &entry); ret < 0)
			return ret;

		if (entry.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
			addInterval(list, entry.discrete);
			return 0;
		}

		addInterval(list, entry.stepwise.min);
		addInterval(list, entry.stepwise.max);
		list.continuous = list.values.size() == 2;
		return kLastEntry;
	};

	if (Status status = enumerate("VIDIOC_ENUM_FRAMEINTERVALS", name_, limits::kIntervals, step); !status.ok())
		return status.error();

	return list;
}

Status VideoNode::checkIdle()
{
	v4l2_requestbuffers none = {};
	none.type = type_;
	none.memory = V4L2_MEMORY_MMAP;

	const int ret = file_->ioctl(VIDIOC_REQBUFS, &none);
	if (ret == -EBUSY)
		return failure(ret, name_, " is in use by another program");
	return ret < 0 && !isUnsupported(ret) ? callFailure(ret, "VIDIOC_REQBUFS", name_) : Status();
}

Result<NodeFormat> VideoNode::formatCall(unsigned long request, const char *call, const NodeFormat &format)
{
	const bool multiPlanar = V4L2_TYPE_IS_MULTIPLANAR(type_);

	/* Strides stay zero, or the driver would keep those of another format. */
	v4l2_format argument = {};
	argument.type = type_;
	if (multiPlanar) {
		writeCommon(argument.fmt.pix_mp, format);
	} else {
		writeCommon(argument.fmt.pix, format);
		argument.fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
	}

	if (const int ret = file_->ioctl(request, &argument); ret < 0)
		return callFailure(ret, call, name_);

	if (!multiPlanar) {
		const v4l2_pix_format &pix = argument.fmt.pix;
		NodeFormat reply = readCommon(pix);
		reply.planeCount = 1;
		reply.planes[0] = { pix.bytesperline, pix.sizeimage };
		return reply;
	}

	const v4l2_pix_format_mplane &pix = argument.fmt.pix_mp;
	NodeFormat reply = readCommon(pix);
	reply.planeCount = pix.num_planes;
	if (reply.planeCount > reply.planes.size())
		return failure(-EINVAL, call, " on ", name_, " gives ", reply.planeCount, " planes");

	for (unsigned int i = 0; i < reply.planeCount; i++)
		reply.planes[i] = { pix.plane_fmt[i].bytesperline, pix.plane_fmt[i].sizeimage };
	return reply;
}

Result<NodeFormat> VideoNode::format()
{
	return formatCall(VIDIOC_G_FMT, "VIDIOC_G_FMT", {});
}

Result<NodeFormat> VideoNode::tryFormat(const NodeFormat &format)
{
	Result<NodeFormat> reply = formatCall(VIDIOC_TRY_FMT, "VIDIOC_TRY_FMT", format);
	LOG(Padwalk, Debug) << "TRY " << name_ << " format " << describeReply(format, reply);
	return reply;
}

Result<NodeFormat> VideoNode::setFormat(const NodeFormat &format)
{
	Result<NodeFormat> reply = formatCall(VIDIOC_S_FMT, "VIDIOC_S_FMT", format);
	LOG(Padwalk, Debug) << "ACTIVE " << name_ << " format " << describeReply(format, reply);
	return reply;
}

Result<Rectangle> VideoNode::selectionCall(unsigned long request, const char *call, uint32_t target,
					   const Rectangle &rectangle)
{
	v4l2_selection argument = {};
	argument.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	argument.target = target;
	argument.r = { rectangle.x, rectangle.y, rectangle.width, rectangle.height };

	if (const int ret = file_->ioctl(request, &argument); ret < 0)
		return callFailure(ret, call, name_);

	return Rectangle(argument.r.left, argument.r.top, argument.r.width, argument.r.height);
}

Result<Rectangle> VideoNode::selection(uint32_t target)
{
	return selectionCall(VIDIOC_G_SELECTION, "VIDIOC_G_SELECTION", target, {});
}

Result<Rectangle> VideoNode::setSelection(uint32_t target, const Rectangle &rectangle)
{
	Result<Rectangle> reply = selectionCall(VIDIOC_S_SELECTION, "VIDIOC_S_SELECTION", target, rectangle);
	LOG(Padwalk, Debug) << "ACTIVE " << name_ << (target == V4L2_SEL_TGT_CROP ? " crop " : " compose ")
			    << describeReply(rectangle, reply);
	return reply;
}

Result<Interval> VideoNode::intervalCall(unsigned long request, const char *call, const Interval &interval)
{
	v4l2_streamparm argument = {};
	argument.type = type_;

	v4l2_fract &time = argument.parm.capture.timeperframe;
	time = { interval.numerator, interval.denominator };

	int ret = file_->ioctl(request, &argument);
	if (ret == 0 && (!time.numerator || !time.denominator))
		ret = -ENODATA;
	if (ret < 0)
		return callFailure(ret, call, name_);

	return Interval{ time.numerator, time.denominator };
}

Result<Interval> VideoNode::interval()
{
	return intervalCall(VIDIOC_G_PARM, "VIDIOC_G_PARM", { 0, 0 });
}

Result<Interval> VideoNode::setInterval(const Interval &interval)
{
	Result<Interval> reply = intervalCall(VIDIOC_S_PARM, "VIDIOC_S_PARM", interval);
	LOG(Padwalk, Debug) << "ACTIVE " << name_ << " frame interval " << describeReply(interval, reply);
	return reply;
}

} /* namespace libcamera::padwalk */
