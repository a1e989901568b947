/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats of a video node; streaming is libcamera's job
 */

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "padwalk/base/formats.h"
#include "padwalk/graph/topology.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

/* An open video node. Errors and enumerations follow the rules of Subdev. */
class VideoNode
{
public:
	static Result<VideoNode> open(Kernel &kernel, const Entity &entity);

	DeviceFile &file() { return *file_; }
	v4l2_buf_type bufferType() const { return type_; }

	/* All of them for a \a code of zero. Many drivers ignore the code. */
	Result<std::vector<uint32_t>> fourccs(uint32_t code = 0);
	Result<std::vector<SizeRange>> sizes(uint32_t fourcc);
	Result<Intervals> intervals(uint32_t fourcc, const Size &size);

	/* Fails with EBUSY if another file has buffers on the node. */
	Status checkIdle();

	Result<NodeFormat> format();
	Result<NodeFormat> tryFormat(const NodeFormat &format);
	Result<NodeFormat> setFormat(const NodeFormat &format);

	Result<Rectangle> selection(uint32_t target);
	Result<Rectangle> setSelection(uint32_t target, const Rectangle &rectangle);

	Result<Interval> interval();
	Result<Interval> setInterval(const Interval &interval);

private:
	VideoNode(std::string name, std::unique_ptr<DeviceFile> file, v4l2_buf_type type);

	Result<NodeFormat> formatCall(unsigned long request, const char *call, const NodeFormat &format);
	Result<Rectangle> selectionCall(unsigned long request, const char *call, uint32_t target,
					const Rectangle &rectangle);
	Result<Interval> intervalCall(unsigned long request, const char *call, const Interval &interval);

	std::string name_;
	std::unique_ptr<DeviceFile> file_;
	v4l2_buf_type type_;
};

} /* namespace libcamera::padwalk */
