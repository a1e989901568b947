/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk apply: set a pipeline up for programs that use V4L2 directly
 */

#include <cmath>

#include "apps/padwalk/diagnose/shell.h"
#include "apps/padwalk/dump/notation.h"
#include "padwalk/apply/apply.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/sensor/describe.h"
#include "padwalk/sensor/frame_timing.h"

#include "commands.h"
#include "proposal.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

/* Sets the rate through blanking, and replaces it with the one that results. */
Status setBlanking(Handles &handles, Proposal &proposal)
{
	const Capabilities &caps = proposal.capabilities();
	const Result<DeviceFile *> file = handles.file(caps.controlEntity());
	const Result<DeviceControls> controls = file ? readControls(**file) : file.error();
	if (!controls)
		return controls.error();

	FrameTiming timing(caps, {}, SensorHelper(describeSensor(caps, *controls, proposal.setup.sourceFormat.size)));
	const int64_t duration = std::llround(1e6 / *proposal.blankingRate());
	if (Status status = timing.limit(handles, duration, duration); !status.ok())
		return status;

	const int64_t result = timing.duration().value_or(0);
	if (std::abs(result - duration) * 100 > duration)
		return failure(-ERANGE, handles.topology().padName(proposal.setup.sourcePad), " does not give ",
			       *proposal.blankingRate(), " frames per second at ", proposal.setup.sourceFormat.size,
			       ": its blanking allows ", result ? std::round(1e8 / result) / 100 : 0);

	proposal.explanation.frameRate = 1e6 / result;
	return {};
}

Result<NodeFormat> write(Topology topology, Proposal &proposal)
{
	Result<MediaNode> media = MediaNode::open(Kernel::system(), topology.deviceNode);
	if (const Status status = media ? media->lock() : media.error(); !status.ok())
		return status.error();

	Handles handles(Kernel::system(), topology);
	const Result<std::vector<NodeFormat>> formats =
		applySetup(*media, topology, handles, proposal.setup, [&](const auto &) {
			return proposal.blankingRate() ? setBlanking(handles, proposal) : Status();
		});
	if (!formats)
		return formats.error();

	return formats->front();
}

/* FFmpeg and OpenCV set a format of their own on the node unless they are told, and the stream then fails to start. */
void printReaders(const std::string &path, const NodeFormat &format)
{
	const ImageFormat image = toImageFormat(format);
	const std::string name = ffmpegName(image.pixelFormat);

	printLine("Other programs must be given the same format and size:");
	if (!name.empty())
		printLine(concat("  ffmpeg -f v4l2 -input_format ", name, " -video_size ", format.size, " -i ",
				 shellWord(path), " video.mkv"));
	printLine(concat("  OpenCV: CAP_PROP_FOURCC '", fourccName(format.fourcc), "', CAP_PROP_FRAME_WIDTH ",
			 format.size.width, ", CAP_PROP_FRAME_HEIGHT ", format.size.height));

	if (pixelFormatKind(image.pixelFormat) != FormatKind::Compressed &&
	    withStride(image, 0).strides != image.strides)
		printLine(
			"The driver pads these rows, which FFmpeg does not take; 'padwalk webcam' gives unpadded ones.",
			Style::Warning);
}

Exit apply(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Result<const CameraEntry *> camera = subject ? (*subject)->camera(arguments) : subject.error();
	Result<Proposal> proposal = camera ? Proposal::makeNative(**camera, arguments) : camera.error();
	const Result<NodeFormat> format = proposal ? write((*camera)->topology(), *proposal) : proposal.error();
	if (!format)
		return fail(format.error());

	const unsigned int node = proposal->captureFormat().node.entity;
	const std::string &path = (*camera)->topology().entities[node].deviceNode;

	if (arguments.has(kJson)) {
		Json json = (*camera)->json();
		json.add("stream", proposal->json());
		json.add("node", path);
		json.add("fourcc", fourccName(format->fourcc));
		json.add("stride", format->planes[0].stride);
		json.add("frameSize", format->frameSize());
		return printJson(json);
	}

	printLine(concat(path, " gives ", proposal->text(), " as ", fourccName(format->fourcc), ", with ",
			 format->planes[0].stride, " bytes a line. To capture:"));
	printLine("  " + ShellCommands((*camera)->topology()).stream(node));
	printReaders(path, *format);
	return Exit::Success;
}

} /* namespace */

Command applyCommand()
{
	return {
		"apply",
		"Set a camera's pipeline up for programs that use V4L2 directly",
		{ "padwalk apply 1 UYVY 640x480@30", "padwalk apply ov5640 --node /dev/video1",
		  "padwalk apply imx296 --crop 568,444/320x200" },
		{ kCamera, kAnyFormat, kAnySize, kCrop, kNode, kJson },
		apply,
	};
}

} /* namespace libcamera::padwalk */
