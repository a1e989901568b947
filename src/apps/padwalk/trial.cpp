/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming one offer, as a client of libcamera does
 */

#include "trial.h"

#include <errno.h>
#include <fstream>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include <libcamera/formats.h>
#include <libcamera/framebuffer.h>
#include <libcamera/framebuffer_allocator.h>
#include <libcamera/request.h>

#include "libcamera/internal/formats.h"

#include "diagnose/explanation.h"

#include "streaming.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

constexpr auto kPatience = 20s;
/* Sensors may begin with a few bad frames. */
constexpr unsigned int kMostErrors = 8;
/* The usual number of these may not fit in memory. */
constexpr unsigned int kHugeFrame = 256 << 20;

/* A stream fails that is so many times too slow, where any rate counts for at most the second. */
constexpr double kGrossFactor = 3.0;
constexpr double kEnoughRate = 45.0;
/* The first frames of a sensor may be slow, so one that seems to be gets more. */
constexpr unsigned int kFramesOfDoubt = 6;

/* For how long the processors have worked for others than this process, in seconds. */
double busyTime()
{
	std::ifstream stat("/proc/stat");
	std::string name;
	double user = 0, nice = 0, system = 0, idle = 0, waiting = 0, interrupts = 0, softInterrupts = 0, stolen = 0;
	stat >> name >> user >> nice >> system >> idle >> waiting >> interrupts >> softInterrupts >> stolen;
	return (user + nice + system + interrupts + softInterrupts + stolen) /
		       static_cast<double>(sysconf(_SC_CLK_TCK)) -
	       static_cast<double>(clock()) / CLOCKS_PER_SEC;
}

/* Empty if the frame is good. */
std::string frameProblem(const FrameMetadata &frame, const StreamConfiguration &stream)
{
	uint64_t used = 0;
	for (const FrameMetadata::Plane &plane : frame.planes())
		used += plane.bytesused;

	if (frame.status != FrameMetadata::FrameSuccess || !used)
		return "the frames are empty or marked as damaged";
	if (stream.pixelFormat == formats::MJPEG)
		return {};

	/* frameSize may include padding after the picture, which a driver need not count. A buffer is whole pages. */
	const uint64_t least = std::max<uint64_t>(PixelFormatInfo::info(stream.pixelFormat).frameSize(stream.size),
						  uint64_t{ stream.stride } * stream.size.height);
	if (used < least || used > utils::alignUp(stream.frameSize, sysconf(_SC_PAGESIZE)))
		return concat("a frame has ", used, " bytes instead of ", stream.frameSize);

	return {};
}

/* Follows the frames of one stream. */
class Tally
{
public:
	Tally(Trial &trial, std::optional<double> slowest) : trial_(trial), slowest_(slowest) {}

	void add(Request &request)
	{
		const FrameMetadata &frame = request.buffers().begin()->second->metadata();
		if (const std::optional<int64_t> duration = request.metadata().get(controls::FrameDuration);
		    duration > 0)
			trial_.setRate = 1e6 / static_cast<double>(*duration);
		trial_.flagged += frame.status == FrameMetadata::FrameError;

		if (!last_) {
			busyAtFirst_ = busyTime();
			first_ = utils::clock::now();
		} else if (frame.sequence > last_->first && frame.timestamp > last_->second) {
			const unsigned int count = frame.sequence - last_->first;
			trial_.dropped += count - 1;
			trial_.rate = std::max(trial_.rate.value_or(0),
					       1e9 * count / static_cast<double>(frame.timestamp - last_->second));
		}
		last_ = { frame.sequence, frame.timestamp };
	}

	double expected() const { return trial_.setRate.value_or(slowest_.value_or(0)); }
	bool isTooSlow() const
	{
		return trial_.rate && *trial_.rate * kGrossFactor < std::min(expected(), kEnoughRate);
	}

	/* Then the driver may have missed frames, which many do not count. */
	bool wasBusy() const
	{
		return 2 * (busyTime() - busyAtFirst_) >
		       std::chrono::duration<double>(utils::clock::now() - first_).count();
	}

private:
	Trial &trial_;
	const std::optional<double> slowest_;
	std::optional<std::pair<unsigned int, uint64_t>> last_;
	double busyAtFirst_ = 0;
	utils::time_point first_;
};

Status receive(Streaming &streaming, const StreamConfiguration &stream, unsigned int frames,
	       std::optional<double> slowest, Trial &trial)
{
	Tally tally(trial, slowest);

	for (unsigned int good = 0, bad = 0; good < frames || (good < kFramesOfDoubt && tally.isTooSlow());) {
		const Result<Request *> request = streaming.next(kPatience);
		if (!request)
			return request.error();

		tally.add(**request);
		const std::string problem = frameProblem((*request)->buffers().begin()->second->metadata(), stream);
		if (problem.empty())
			good++;
		else if (++bad > kMostErrors)
			return failure(-EIO, problem);
	}

	trial.inconclusive = tally.isTooSlow() && tally.wasBusy();
	if (tally.isTooSlow() && !trial.inconclusive)
		return failure(-ERANGE, "it runs at ", rateText(*trial.rate), " frames per second instead of ",
			       rateText(tally.expected()));
	return {};
}

} /* namespace */

Trial streamOffer(const std::shared_ptr<Camera> &camera, const PixelFormat &format, const Size &size,
		  unsigned int frames, std::optional<double> slowest)
{
	const std::unique_ptr<CameraConfiguration> config = camera->generateConfiguration({ StreamRole::Viewfinder });
	if (!config)
		return { failure(-EINVAL, "the camera gives no configuration") };

	StreamConfiguration &stream = config->at(0);
	stream.pixelFormat = format;
	stream.size = size;
	if (config->validate() != CameraConfiguration::Valid)
		return { failure(-EINVAL, "validate() changes it to ", stream.toString()) };
	if (stream.frameSize > kHugeFrame)
		stream.bufferCount = 1;

	Streaming streaming(camera);
	Trial trial = { streaming.start(*config) };
	if (!trial.status.ok())
		return trial;

	if (frames) {
		trial.status = receive(streaming, stream, frames, slowest, trial);
		return trial;
	}

	/*
	 * Some drivers check their links only when enough buffers are queued.
	 * libcamera's thread serves this call after it has queued them.
	 */
	camera->generateConfiguration({});
	const Result<Request *> first = streaming.next(0s);
	return { first.code() == -EPIPE ? Status(first.error()) : Status() };
}

} /* namespace libcamera::padwalk */
