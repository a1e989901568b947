/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One open handle of a V4L2 subdev, with its private TRY state
 */

#pragma once

#include <memory>
#include <string>
#include <vector>

#include <linux/v4l2-subdev.h>

#include "padwalk/base/formats.h"
#include "padwalk/graph/routing.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

enum class Which : uint32_t {
	Try = V4L2_SUBDEV_FORMAT_TRY,
	Active = V4L2_SUBDEV_FORMAT_ACTIVE,
};

/*
 * An open subdev. Errors name the entity and the pad. An enumeration gives an empty list when the
 * driver does not implement it, and drops duplicates and absurd entries.
 */
class Subdev
{
public:
	static Result<Subdev> open(Kernel &kernel, const Entity &entity);

	DeviceFile &file() { return *file_; }
	bool isReadOnly() const { return readOnly_; }
	/* The streams API is on, and the subdev has a routing table. */
	bool hasRouting() const { return routing_; }

	Result<std::vector<uint32_t>> codes(Which which, unsigned int pad);
	Result<std::vector<SizeRange>> sizes(Which which, unsigned int pad, uint32_t code);
	Result<Intervals> intervals(Which which, unsigned int pad, uint32_t code, const Size &size);

	Result<BusFormat> format(Which which, PadStream pad);
	Result<BusFormat> setFormat(Which which, PadStream pad, const BusFormat &format);

	/* The \a target is a V4L2_SEL_TGT_*. */
	Result<Rectangle> selection(Which which, PadStream pad, uint32_t target);
	Result<Rectangle> setSelection(Which which, PadStream pad, uint32_t target, const Rectangle &rectangle);

	/* Always ACTIVE: most drivers have no TRY interval. */
	Result<Interval> interval(PadStream pad);
	Result<Interval> setInterval(PadStream pad, const Interval &interval);

	Result<RoutingTable> routes(Which which);
	/* Discards the formats of every pad. */
	Status setRoutes(Which which, const RoutingTable &routes);

private:
	Subdev(std::string name, std::unique_ptr<DeviceFile> file);

	std::string padName(PadStream pad) const;
	Result<BusFormat> formatCall(unsigned long request, const char *call, Which which, PadStream pad,
				     const BusFormat &format);
	Result<Rectangle> selectionCall(unsigned long request, const char *call, Which which, PadStream pad,
					uint32_t target, const Rectangle &rectangle);
	Result<Interval> intervalCall(unsigned long request, const char *call, PadStream pad, const Interval &interval);

	std::string name_;
	std::unique_ptr<DeviceFile> file_;
	unsigned int padCount_ = 0;
	bool readOnly_ = false;
	bool routing_ = false;
};

} /* namespace libcamera::padwalk */
