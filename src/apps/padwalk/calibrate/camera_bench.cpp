/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera of libcamera, as the bench of a calibration
 */

#include "camera_bench.h"

#include <algorithm>
#include <unistd.h>

#include <libcamera/property_ids.h>

#include "libcamera/internal/bayer_format.h"

#include "apps/padwalk/files.h"
#include "apps/padwalk/handlers.h"
#include "apps/padwalk/terminal.h"
#include "padwalk/compat/span.h"
#include "padwalk/convert/debayer_limits.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/sensor/describe.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* So many that no frame is dropped while a request waits for its controls. */
constexpr unsigned int kBenchBuffers = 6;
constexpr auto kFramePatience = 30s;
constexpr unsigned int kMostDamagedFrames = 8;

const CaptureFormat *rawFormatFor(const Capabilities &caps, Bench::Mode mode)
{
	const auto rank = [&](const CaptureFormat &format) {
		const Size &visible = caps.pathConfigs[format.pathConfig].visible;
		const int64_t pixels = int64_t{ format.size().width } * format.size().height;
		/* Views that differ by a border are the same. */
		const int64_t view = std::lround(20 * std::log(1.0 + 1.0 * visible.width * visible.height));
		const bool isTiny = format.size().width < 256;

		return std::tuple(!isTiny, mode == Bench::Mode::Widest ? view : 0,
				  mode == Bench::Mode::Largest ? pixels : -pixels,
				  BayerFormat::fromPixelFormat(format.pixelFormat).bitDepth);
	};

	const CaptureFormat *best = nullptr;
	for (unsigned int i = 0; i < caps.captureFormats.size(); i++) {
		const CaptureFormat &format = caps.captureFormats[i];
		const bool isGrey = BayerFormat::fromPixelFormat(format.pixelFormat).order == BayerFormat::MONO;
		const bool isRaw = std::ranges::count(debayerInputs(), format.pixelFormat) && !isDeveloped(caps, i) &&
				   (!isGrey || isMonoSensor(caps));

		if (isRaw && !caps.pathConfigOf(i).scaled && (!best || rank(format) > rank(*best)))
			best = &format;
	}
	return best;
}

} /* namespace */

Result<std::unique_ptr<CameraBench>> CameraBench::acquire(const CameraEntry &entry)
{
	if (!rawFormatFor(*entry.capabilities, Mode::Largest))
		return failure(-ERANGE, '\'', entry.name(), "' gives no raw frames, so there is nothing to calibrate");

	Result<Snapshot> before = rememberDevice(entry.topology());
	if (!before)
		return before.error();

	std::unique_ptr<CameraBench> bench(new CameraBench(entry));
	const Status hidden = bench->hideTuning();
	Result<std::unique_ptr<CameraManager>> manager = hidden.ok() ? startPadwalkAlone() : hidden.error();
	const Result<std::shared_ptr<Camera>> camera = manager ? listedCamera(**manager, entry) : manager.error();
	if (!camera)
		return camera.error();

	bench->manager_ = std::move(*manager);
	if (const Status status = fromErrno((*camera)->acquire(), "cannot acquire '", entry.name(), '\''); !status.ok())
		return status.error();

	bench->camera_ = *camera;
	bench->before_ = std::move(*before);
	return bench;
}

CameraBench::~CameraBench()
{
	CameraBench::close();
	if (camera_)
		camera_->release();
	if (!emptyTuning_.empty())
		unlink(emptyTuning_.c_str());

	if (const Status status = before_ ? restoreDevice(entry_.topology(), *before_) : Status(); !status.ok())
		warn(status.error().message);
}

/* What an earlier calibration has found must not bound this one. */
Status CameraBench::hideTuning()
{
	const Result<std::string> path = writeTemporaryFile(".yaml", "version: 1\n");
	if (!path)
		return path.error();

	emptyTuning_ = *path;
	setenv("LIBCAMERA_PADWALK_TUNING_FILE", emptyTuning_.c_str(), 1);
	return {};
}

Status CameraBench::configure(const CaptureFormat &format)
{
	Session &session = session_.emplace();
	session.config = camera_->generateConfiguration({ StreamRole::Raw });
	if (!session.config)
		return failure(-EIO, "the camera gives no raw configuration");

	StreamConfiguration &config = session.config->at(0);
	config.pixelFormat = trueFormat(*entry_.capabilities, format.pixelFormat, entry_.capabilities->flips);
	config.size = format.size();
	config.bufferCount = kBenchBuffers;

	/* A saved mirror may change the Bayer order. */
	session.config->validate();
	session.allocator = std::make_unique<FrameBufferAllocator>(camera_);
	const Status status =
		fromErrno(camera_->configure(session.config.get()), "cannot configure ", config.toString());
	return status.ok() ? fromErrno(session.allocator->allocate(config.stream()), "cannot allocate buffers")
			   : status;
}

Result<Bench::Sensor> CameraBench::describe(const CaptureFormat &format)
{
	const Capabilities &caps = *entry_.capabilities;
	Handles handles(Kernel::system(), entry_.topology());
	const Result<DeviceControls> controls = handles.controls(caps.controlEntity());
	if (!controls)
		return controls.error();

	const Size &mode = caps.modes[caps.pathConfigs[format.pathConfig].mode].format.size;
	Sensor sensor = { describeSensor(caps, *controls, mode),
			  delaysOf(caps.model, SensorDatabase::current()->of(caps.model)) };
	if (!session_->helper.emplace(sensor.description).activeMode().exposureTime)
		return failure(-ERANGE, "the driver of '", entry_.name(),
			       "' has no exposure time, as it lacks EXPOSURE, HBLANK or PIXEL_RATE; --from takes "
			       "frames that you have exposed");

	const auto flip = [&](uint32_t id, Transform transform) {
		return controls->contains(id) && controls->at(id).value ? transform : Transform::Identity;
	};

	const StreamConfiguration &config = session_->config->at(0);
	session_->layout = {
		.format = { config.pixelFormat, config.size, { config.stride } },
		.activeArea = caps.activeArea.size(),
		.area = camera_->properties().get(properties::ScalerCropMaximum).value_or(Rectangle()),
		.flips = flip(V4L2_CID_HFLIP, Transform::HFlip) | flip(V4L2_CID_VFLIP, Transform::VFlip),
	};
	return sensor;
}

Result<Bench::Sensor> CameraBench::open(Mode mode)
{
	close();

	const CaptureFormat &format = *rawFormatFor(*entry_.capabilities, mode);
	const Status status = configure(format);
	return status.ok() ? describe(format) : status.error();
}

void CameraBench::close()
{
	if (session_ && !session_->requests.empty()) {
		camera_->stop();
		camera_->requestCompleted.disconnect(&session_->completions);
	}

	session_.reset();
	padwalk::showProgress("");
}

void CameraBench::showProgress(const std::string &text)
{
	padwalk::showProgress(text);
}

ControlList CameraBench::controlsFor(const Setting &setting) const
{
	const SensorHelper &helper = *session_->helper;
	ControlList list(camera_->controls());
	const auto set = [&](const auto &control, auto value) {
		if (camera_->controls().count(&control))
			list.set(control, value);
	};

	/* The modes and the limits too, as the user may have saved others. */
	set(controls::AeEnable, false);
	set(controls::ExposureTimeMode, controls::ExposureTimeModeManual);
	set(controls::AnalogueGainMode, controls::AnalogueGainModeManual);
	set(controls::FrameDurationLimits, std::array<int64_t, 2>{});
	set(controls::ExposureTime, std::lround(helper.exposureTime(setting.lines)->count()));
	if (const std::optional<double> gain = helper.gain(setting.gainCode))
		set(controls::AnalogueGain, static_cast<float>(*gain));
	return list;
}

Status CameraBench::queue(Request *request, const Setting &setting)
{
	request->controls().merge(controlsFor(setting));
	session_->asked[request] = setting;
	return fromErrno(camera_->queueRequest(request), "cannot queue a request");
}

Status CameraBench::start(const Setting &setting)
{
	Stream *raw = session_->config->at(0).stream();
	for (const std::unique_ptr<FrameBuffer> &buffer : session_->allocator->buffers(raw)) {
		const std::unique_ptr<Request> &request = session_->requests.emplace_back(camera_->createRequest());
		if (Status status = fromErrno(request ? request->addBuffer(raw, buffer.get()) : -ENOMEM,
					      "cannot make a request");
		    !status.ok())
			return status;
	}

	const ControlList first = controlsFor(setting);
	camera_->requestCompleted.connect(&session_->completions, &Completions::add);
	Status status = fromErrno(camera_->start(&first), "cannot start the camera");

	for (const std::unique_ptr<Request> &request : session_->requests)
		status = status.ok() ? queue(request.get(), setting) : status;
	return status;
}

Result<Bench::Shot> CameraBench::shotOf(Request *request)
{
	const FrameBuffer &buffer = *request->buffers().begin()->second;
	const Result<Span<uint8_t>> memory = session_->mapper.acquire(buffer.planes()[0], BufferMapper::Access::Read);
	if (!memory)
		return memory.error();

	const Setting &asked = session_->asked[request];
	Shot shot = { buffer.metadata().sequence, asked, asked, session_->layout };
	shot.file.bytes.assign(reinterpret_cast<const char *>(memory->data()), memory->size());
	if (const Status status = session_->mapper.release(); !status.ok())
		return status.error();

	/* Some drivers leave out the padding of the last row. */
	shot.file.bytes.resize(size_t{ shot.file.format.strides[0] } * shot.file.format.size.height);

	const SensorHelper &helper = *session_->helper;
	if (const std::optional<int32_t> time = request->metadata().get(controls::ExposureTime))
		shot.had.lines = *helper.exposureLines(SensorHelper::Microseconds(*time));
	if (const std::optional<float> gain = request->metadata().get(controls::AnalogueGain))
		shot.had.gainCode = helper.gainCode(*gain).value_or(0);

	lastFrame_ = shot.file;
	return shot;
}

Result<Bench::Shot> CameraBench::next(const Setting &wanted)
{
	if (const Status status = session_->requests.empty() ? start(wanted) : Status(); !status.ok())
		return status.error();

	for (unsigned int damaged = 0; damaged <= kMostDamagedFrames; damaged++) {
		Request *request = nullptr;
		for (auto waited = 0s; !request && !isInterrupted() && waited < kFramePatience; waited += 1s)
			request = session_->completions.next(1s);

		if (isInterrupted())
			return interruption();
		if (!request || request->status() != Request::RequestComplete)
			return failure(-EIO, "the camera gives no frames; 'padwalk verify' may tell why");

		const bool isGood =
			request->buffers().begin()->second->metadata().status == FrameMetadata::FrameSuccess;
		Result<Shot> shot = isGood ? shotOf(request) : Error();

		request->reuse(Request::ReuseBuffers);
		if (const Status status = queue(request, wanted); !status.ok())
			return status.error();
		if (isGood)
			return shot;
	}
	return failure(-EIO, "the camera's frames are marked as damaged");
}

} /* namespace libcamera::padwalk */
