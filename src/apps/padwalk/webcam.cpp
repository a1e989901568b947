/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk webcam: a camera as an ordinary video node
 */

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>

#include <libcamera/formats.h>
#include <libcamera/property_ids.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/compat/properties.h"
#include "padwalk/convert/pixel_layout.h"
#include "padwalk/processor/known_processors.h"

#include "commands.h"
#include "handlers.h"
#include "proposal.h"
#include "terminal.h"
#include "webcam/login.h"
#include "webcam/server.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kWebcamAction{ Parameter::Positional, "ACTION", "'serve', 'enable', 'disable' or 'status'" };
constexpr Parameter kDevice{ Parameter::Option, "--device", "serve: feed this v4l2loopback device", "NODE" };
constexpr Parameter kName{ Parameter::Option, "--name", "enable: what programs call the camera", "NAME" };

constexpr Size kUsualSize = { 1280, 720 };
constexpr double kUsualRate = 30;

/* The format may be left out before a size. */
Result<WebcamFormat> chooseFormat(Camera &camera, const CameraEntry &entry, const Arguments &arguments)
{
	const bool sizeAlone =
		!arguments.has(kAnySize) && arguments.has(kAnyFormat) && parseSizeAndRate(arguments.value(kAnyFormat));
	const bool hasSize = sizeAlone || arguments.has(kAnySize);

	const Planner planner(entry.topology(), entry.capabilities, knownProcessors());
	const Result<PixelFormat> format = arguments.has(kAnyFormat) && !sizeAlone
						   ? parseFormat(arguments.value(kAnyFormat), planner.formats())
						   : formats::YUYV;
	const Result<SizeAndRate> size = hasSize ? parseSizeAndRate(arguments.value(sizeAlone ? kAnyFormat : kAnySize))
						 : SizeAndRate{ kUsualSize };
	if (!format || !size)
		return format ? size.error() : format.error();

	const FormatKind kind = pixelFormatKind(*format);
	if (kind == FormatKind::Bayer || kind == FormatKind::Compressed || !pixelLayout(*format))
		return failure(-ERANGE, "a webcam gives YUV, RGB or grey, and not ", *format);

	const Result<ImageFormat> image = nearestWebcamFormat(camera, *format, size->size);
	if (!image)
		return image.error();
	if (image->pixelFormat != *format || (hasSize && image->size != size->size))
		return failure(-ERANGE, '\'', entry.name(), "' does not give ", *format, ' ', size->size,
			       "; the nearest is ", image->pixelFormat, ' ', image->size);

	/* A lower rate than a mode has is made by dropping frames. */
	const double rate = size->rate.value_or(kUsualRate);
	const Result<Explanation> answer =
		explain(entry.topology(), planner, { image->pixelFormat, image->size }, rate);
	const double highest = answer && !answer->refusal.empty() ? answer->frameRate.value_or(rate) : rate;
	if (size->rate && highest * 1.01 < rate)
		return failure(-ERANGE, answer->refusal);

	return WebcamFormat{ *image, highest < rate ? std::floor(highest * 100) / 100 : rate };
}

/* The one that is named, or else padwalk's own, or else the first that is free. */
Result<LoopbackDevice> chooseDevice(const Arguments &arguments)
{
	std::vector<LoopbackDevice> devices = loopbackDevices();
	if (devices.empty())
		return failure(-ENODEV,
			       "there is no v4l2loopback device; 'padwalk webcam enable CAMERA' tells how to get one");

	if (arguments.has(kDevice)) {
		std::error_code error;
		const std::string node = std::filesystem::canonical(arguments.value(kDevice), error);
		std::erase_if(devices, [&](const LoopbackDevice &device) { return device.node != node; });
		if (devices.empty())
			return failure(-ENODEV, arguments.value(kDevice),
				       " is no v4l2loopback device; 'padwalk webcam status' lists them");
	}

	const LoopbackDevice best = std::ranges::min(
		devices, {}, [](const LoopbackDevice &device) { return std::pair(!device.isMarked(), device.fed); });
	if (best.fed)
		return failure(-EBUSY, "another program feeds ", best.node, "; --device names another");

	return best;
}

std::string usualName(const Camera &camera, const CameraEntry &entry)
{
	const std::optional<int32_t> location = camera.properties().get(properties::Location);
	if (location == properties::CameraLocationFront)
		return "Front Camera";
	if (location == properties::CameraLocationBack)
		return "Back Camera";

	return webcamLabel(entry.capabilities->model) ? entry.capabilities->model : "Camera";
}

std::string sizeAndRate(const WebcamFormat &format)
{
	return concat(format.image.size, '@', format.rate);
}

Exit serve(CameraManager &manager, const CameraEntry &entry, const WebcamFormat &format, const Arguments &arguments)
{
	const Result<LoopbackDevice> device = chooseDevice(arguments);
	WebcamServer server(manager, entry.capabilities->id, format);

	Status status = device ? server.open(device->node) : device.error();
	if (!status.ok())
		return fail(status.error());

	printLine(concat(device->node, " gives ", entry.capabilities->model, " as ", format.image.pixelFormat, ' ',
			 sizeAndRate(format), ", under the name '", device->name, '\''));
	std::cout.flush();

	status = server.run();
	return status.ok() ? Exit::Success : fail(status.error());
}

Exit serveOrEnable(const Arguments &arguments, bool serves)
{
	if (serves)
		WebcamServer::blockStopSignals();

	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Result<const CameraEntry *> entry = subject ? (*subject)->camera(arguments) : subject.error();
	if (!entry)
		return fail(entry.error());

	const Result<std::unique_ptr<CameraManager>> manager = startPadwalkAlone();
	Result<std::shared_ptr<Camera>> camera = manager ? listedCamera(**manager, **entry) : manager.error();
	const Result<WebcamFormat> format = camera ? chooseFormat(**camera, **entry, arguments) : camera.error();
	if (!format)
		return fail(format.error());

	if (serves) {
		/* It would keep a camera that goes from being destroyed. */
		camera->reset();
		return serve(**manager, **entry, *format, arguments);
	}

	const Result<std::string> label =
		webcamLabel(arguments.has(kName) ? arguments.value(kName) : usualName(**camera, **entry));
	if (!label)
		return fail(label.error());

	return enableWebcam({ (*entry)->capabilities->id, format->image.pixelFormat.toString(), sizeAndRate(*format) },
			    *label);
}

Exit webcam(const Arguments &arguments)
{
	const std::string action = arguments.value(kWebcamAction);
	const bool needsCamera = action == "serve" || action == "enable";

	if (!needsCamera && action != "disable" && action != "status")
		return fail(Exit::Usage, concat("ACTION is ", kWebcamAction.help, ", not '", action, '\''));
	if (needsCamera && !arguments.has(kAnyCamera))
		return fail(Exit::Usage, concat('\'', action, "' needs a CAMERA; 'padwalk list' shows them"));
	if (arguments.has(kDevice) && action != "serve")
		return fail(Exit::Usage, "--device goes with 'serve'");
	if (arguments.has(kName) && action != "enable")
		return fail(Exit::Usage, "--name goes with 'enable', as only the module's options can name a device");

	if (needsCamera)
		return serveOrEnable(arguments, action == "serve");
	return action == "status" ? showWebcamStatus() : disableWebcam();
}

} /* namespace */

Command webcamCommand()
{
	return {
		"webcam",
		"Give a camera an ordinary video node, now or from each login on",
		{ "padwalk webcam enable imx219", "padwalk webcam status",
		  "padwalk webcam serve imx219 NV12 640x480@15" },
		{ kWebcamAction, kAnyCamera, kAnyFormat, kAnySize, kDevice, kName },
		webcam,
	};
}

} /* namespace libcamera::padwalk */
