/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The writing end of a v4l2loopback device
 */

#include "loopback.h"

#include <algorithm>
#include <cmath>
#include <errno.h>
#include <filesystem>
#include <fstream>
#include <unistd.h>

#include <libcamera/formats.h>

#include "libcamera/internal/v4l2_pixelformat.h"
#include "libcamera/internal/v4l2_videodevice.h"

#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

namespace {

/* v4l2loopback has had it since 0.13, in no header. Its first word is the number of readers. */
constexpr uint32_t kClientUsageEvent = V4L2_EVENT_PRIVATE_START + 0x08e00001;

std::string attribute(const std::filesystem::path &device, const char *name)
{
	std::string line;
	std::getline(std::ifstream(device / name), line);
	return line;
}

std::vector<uint8_t> blackFrame(const ImageFormat &format)
{
	const PixelLayout &layout = *pixelLayout(format.pixelFormat);
	std::vector<uint8_t> frame(frameSize(format));
	if (layout.model != ColourModel::Yuv)
		return frame;

	const uint8_t luma = format.colorSpace.range == ColorSpace::Range::Full ? 0 : 16;
	const size_t lumaEnd = planeSizes(format)[0];

	for (size_t i = 0; i < frame.size(); i++) {
		const bool isLuma = layout.packing == Packing::Yuyv   ? i % 2 == 0
				    : layout.packing == Packing::Uyvy ? i % 2 == 1
								      : i < lumaEnd;
		frame[i] = isLuma ? luma : 128;
	}

	return frame;
}

v4l2_format outputFormat(const ImageFormat &image)
{
	const ColorSpace &colours = image.colorSpace;
	const bool is709 = colours.ycbcrEncoding == ColorSpace::YcbcrEncoding::Rec709;

	v4l2_format format = {};
	format.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;

	v4l2_pix_format &pix = format.fmt.pix;
	pix.width = image.size.width;
	pix.height = image.size.height;
	pix.pixelformat = V4L2PixelFormat::fromPixelFormat(image.pixelFormat).at(0).fourcc();
	pix.field = V4L2_FIELD_NONE;
	pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
	pix.colorspace = is709 ? V4L2_COLORSPACE_REC709 : V4L2_COLORSPACE_SRGB;
	pix.ycbcr_enc = is709 ? V4L2_YCBCR_ENC_709 : V4L2_YCBCR_ENC_601;
	pix.quantization =
		colours.range == ColorSpace::Range::Full ? V4L2_QUANTIZATION_FULL_RANGE : V4L2_QUANTIZATION_LIM_RANGE;
	return format;
}

} /* namespace */

std::vector<LoopbackDevice> loopbackDevices()
{
	std::vector<LoopbackDevice> devices;
	std::error_code error;

	for (const auto &entry : std::filesystem::directory_iterator("/sys/devices/virtual/video4linux", error)) {
		/* No other driver has this attribute. */
		if (!attribute(entry, "max_openers").empty())
			devices.push_back({ "/dev" / entry.path().filename(), attribute(entry, "name"),
					    attribute(entry, "state") == "capture" });
	}

	std::ranges::sort(devices, {},
			  [](const LoopbackDevice &device) { return std::pair(device.node.size(), device.node); });
	return devices;
}

Loopback::Loopback(std::string node, std::unique_ptr<DeviceFile> file) : node_(std::move(node)), file_(std::move(file))
{
}

/* The frames outlive this process if another has the device open. */
Loopback::~Loopback()
{
	if (!black_.empty())
		std::ignore = wipe();
}

Result<std::unique_ptr<Loopback>> Loopback::open(const std::string &node, const ImageFormat &format, double rate)
{
	Result<std::unique_ptr<DeviceFile>> file = Kernel::system().open(node);
	if (!file)
		return file.error();

	std::unique_ptr<Loopback> loopback(new Loopback(node, std::move(*file)));
	if (Status status = loopback->configure(format, rate); !status.ok())
		return status.error();

	return loopback;
}

Status Loopback::configure(const ImageFormat &format, double rate)
{
	v4l2_event_subscription subscription = {};
	subscription.type = kClientUsageEvent;
	subscription.flags = V4L2_EVENT_SUB_FL_SEND_INITIAL;
	if (file_->ioctl(VIDIOC_SUBSCRIBE_EVENT, &subscription) < 0)
		return failure(-ENOTSUP, node_,
			       " does not tell when a program reads it; that takes v4l2loopback 0.13 or later");

	const v4l2_format wanted = outputFormat(format);
	v4l2_format reply = wanted;
	if (const int ret = file_->ioctl(VIDIOC_S_FMT, &reply); ret < 0)
		return ret == -EBUSY ? failure(ret, "another program feeds ", node_)
				     : callFailure(ret, "VIDIOC_S_FMT", node_);

	const v4l2_pix_format &got = reply.fmt.pix;
	if (got.pixelformat != wanted.fmt.pix.pixelformat || Size(got.width, got.height) != format.size ||
	    got.sizeimage < frameSize(format))
		return failure(-ERANGE, node_, " does not take ", format.pixelFormat, ' ', format.size, ": it answers ",
			       V4L2PixelFormat(got.pixelformat), ' ', Size(got.width, got.height),
			       "; a program that still reads it keeps the old format");

	v4l2_streamparm parameters = {};
	parameters.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;
	const auto millihertz = static_cast<uint32_t>(std::lround(rate * 1000));
	parameters.parm.output.timeperframe =
		millihertz % 1000 ? v4l2_fract{ 1000, millihertz } : v4l2_fract{ 1, millihertz / 1000 };
	if (const int ret = file_->ioctl(VIDIOC_S_PARM, &parameters); ret < 0)
		return callFailure(ret, "VIDIOC_S_PARM", node_);

	black_ = blackFrame(format);
	rowBytes_ = format.strides[0];

	/* The first write makes it a capture device. */
	return wipe();
}

bool Loopback::isRead()
{
	for (v4l2_event event = {}; !file_->ioctl(VIDIOC_DQEVENT, &event);) {
		uint32_t readers;
		memcpy(&readers, event.u.data, sizeof(readers));
		read_ = readers;
	}

	return read_;
}

Status Loopback::write(Span<const uint8_t> frame)
{
	return fromErrno(::write(fd(), frame.data(), frame.size()) < 0 ? -errno : 0, "cannot write to ", node_);
}

Status Loopback::writeBlack()
{
	return write(black_);
}

Status Loopback::wipe()
{
	v4l2_streamparm parameters = {};
	parameters.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;
	file_->ioctl(VIDIOC_G_PARM, &parameters);

	/* One for each buffer of the ring. */
	for (unsigned int i = 0; i < std::clamp<uint32_t>(parameters.parm.output.writebuffers, 2, VIDEO_MAX_FRAME);
	     i++) {
		if (Status status = writeBlack(); !status.ok())
			return status;
	}

	return renewPlaceholder();
}

/* An empty frame would be the end of the stream to some readers. */
Status Loopback::renewPlaceholder()
{
	return write({ black_.data(), rowBytes_ });
}

} /* namespace libcamera::padwalk */
