/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The writing end of a v4l2loopback device
 */

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "padwalk/compat/span.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

/* The name of a device that is meant for padwalk ends in this, in brackets. */
inline constexpr const char *kWebcamMark = "padwalk";

struct LoopbackDevice {
	bool isMarked() const { return name.ends_with(concat(" (", kWebcamMark, ')')); }

	std::string node;
	std::string name;
	/* Some program writes to it. */
	bool fed = false;
};

/* From sysfs, as opening a device would wake the program that feeds it. */
std::vector<LoopbackDevice> loopbackDevices();

/* A loopback device that this process feeds. Programs see it as a webcam for as long as it exists. */
class Loopback
{
public:
	static Result<std::unique_ptr<Loopback>> open(const std::string &node, const ImageFormat &format, double rate);
	~Loopback();

	/* It has an exceptional condition when isRead() may have changed. */
	int fd() const { return file_->fd(); }
	/* Whether a program streams from it. */
	bool isRead();

	Status write(Span<const uint8_t> frame);
	Status writeBlack();

	/*
	 * The driver hands each new reader the last frame that was written, however old.
	 * These leave one that is black and cut short, which many programs skip. The first
	 * also wipes all earlier frames; the second only renews the timestamp.
	 */
	Status wipe();
	Status renewPlaceholder();

private:
	Loopback(std::string node, std::unique_ptr<DeviceFile> file);

	Status configure(const ImageFormat &format, double rate);

	const std::string node_;
	std::unique_ptr<DeviceFile> file_;
	std::vector<uint8_t> black_;
	unsigned int rowBytes_ = 0;
	bool read_ = false;
};

} /* namespace libcamera::padwalk */
