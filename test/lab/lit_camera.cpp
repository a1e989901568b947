/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The camera of a board that paints, and the light in front of it
 */

#include "lit_camera.h"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <stdlib.h>
#include <thread>
#include <unistd.h>
#include <utility>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

namespace libcamera::padwalk::lab {

namespace {

constexpr Size kSmallestMode{ 640, 480 };
constexpr double kUnit = 1000.0;
constexpr double kBlack = 16;

/* Without events, the handler waits a little longer than the blanking before it writes. */
constexpr std::chrono::milliseconds kAfterStart{ 3 };

/* Enough for a request's controls to be applied in time for its frame. */
constexpr unsigned int kBuffers = 5;
/* A request may have to wait for its controls, and the driver then needs some frames to start again. */
constexpr unsigned int kMostDroppedFrames = 12;

std::string units(double value)
{
	return std::to_string(std::lround(value * kUnit));
}

/* How often the handler's threads and the IPA module have gone to sleep. Unset while any is awake. */
std::optional<unsigned long> countOfSleeps(pid_t module)
{
	std::vector<std::filesystem::path> tasks;
	for (const auto &task : std::filesystem::directory_iterator("/proc/self/task")) {
		if (task.path().filename() != std::to_string(gettid()))
			tasks.push_back(task.path());
	}
	if (module)
		tasks.emplace_back("/proc/" + std::to_string(module));

	unsigned long count = 0;
	for (const std::filesystem::path &task : tasks) {
		std::ifstream status(task / "status");
		for (std::string line; std::getline(status, line);) {
			if (line.starts_with("State:") && !line.starts_with("State:\tS"))
				return std::nullopt;
			if (line.starts_with("voluntary_ctxt_switches:"))
				count += std::stoul(line.substr(line.find('\t')));
		}
	}
	return count;
}

} /* namespace */

pid_t moduleProcess()
{
	for (const auto &process : std::filesystem::directory_iterator("/proc")) {
		pid_t pid = 0;
		std::string name;
		if (isdigit(process.path().filename().c_str()[0]) &&
		    std::ifstream(process.path() / "stat") >> pid >> name && name == "(padwalk_ipa)")
			return pid;
	}
	return 0;
}

double LitCamera::Frame::exposure() const
{
	return metadata.get(controls::ExposureTime).value() * double{ metadata.get(controls::AnalogueGain).value() };
}

LitCamera::LitCamera(bool isolated, Board board)
	: isolated_(isolated), board_(std::move(board)), pending_(controls::controls)
{
	closeManager();
	if (isolated)
		setenv("LIBCAMERA_IPA_FORCE_ISOLATION", "1", 1);
	else
		unsetenv("LIBCAMERA_IPA_FORCE_ISOLATION");

	board_.write("frame_clock", 0);
	adjust("picture", "lit");
	shell("rm -f /dev/shm/padwalk-light-*");
	setLight(1.0);
	setCast(1.0, 1.0, 1.0);

	client_.emplace(board_);
}

LitCamera::~LitCamera()
{
	/* Drivers wait for the frame to end. */
	std::ofstream(board_.path("frame_clock")) << 1;

	client_.reset();
	std::ofstream(board_.path("scene")) << '\n';
	for (const auto &[file, value] : adjusted_)
		std::ofstream(board_.path(file)) << value;

	closeManager();
}

void LitCamera::reopen()
{
	client_.reset();
	closeManager();
	client_.emplace(board_);
}

void LitCamera::configureNv12()
{
	CameraConfiguration &config = client_->generate({ { formats::NV12, kSmallestMode } });
	config.at(0).bufferCount = kBuffers;
	if (board_.name().ends_with("imx219")) {
		config.sensorConfig.emplace();
		config.sensorConfig->bitDepth = 10;
		config.sensorConfig->outputSize = kSmallestMode;
	}

	require(config.validate() != CameraConfiguration::Invalid && client_->stream().pixelFormat == formats::NV12 &&
			!client_->configureUnchecked(),
		"configure NV12");
}

Size LitCamera::configure(const Size &size, Streams kind)
{
	const bool small = size <= kSmallestMode;
	std::vector<Client::Wanted> streams;
	if (kind != Streams::Raw)
		streams.push_back({ formats::XRGB8888, size });
	if (kind != Streams::Processed)
		streams.push_back({ formats::SRGGB8, kSmallestMode });

	CameraConfiguration &config = client_->generate(streams);
	for (StreamConfiguration &stream : config)
		stream.bufferCount = kBuffers;

	/* The mode with the widest view would take six times as long to debayer. */
	if (small) {
		config.sensorConfig.emplace();
		config.sensorConfig->bitDepth = kind == Streams::Processed ? 10 : 8;
		config.sensorConfig->outputSize = kSmallestMode;
	}

	require(config.validate() != CameraConfiguration::Invalid && config.size() == streams.size() &&
			client_->stream().pixelFormat == streams[0].format && !client_->configureUnchecked(),
		"configure the streams");

	return client_->stream().size;
}

int LitCamera::configureForScene(const Size &mode, const Size &size, Orientation orientation)
{
	CameraConfiguration &config = client_->generate({ { formats::BGR888, size } });
	config.at(0).bufferCount = kBuffers;
	config.orientation = orientation;
	config.sensorConfig.emplace();
	config.sensorConfig->bitDepth = 10;
	config.sensorConfig->outputSize = mode;

	require(config.validate() != CameraConfiguration::Invalid && client_->stream().size == size,
		"validate the stream");
	return client_->configureUnchecked();
}

void LitCamera::start(const Client::Prepare &prepare)
{
	prepare_ = prepare;
	board_.write("frame_clock", 0);
	nextSequence_ = lightSince_ = 0;

	client_->start(&pending_, kBuffers, prepare);
	pending_.clear();
	streaming_ = true;
}

void LitCamera::stop()
{
	board_.write("frame_clock", 1);
	client_->stop();
	streaming_ = false;
}

/* libcamera's thread serves the call after the requests that were queued before it. */
void LitCamera::waitForHandler()
{
	using namespace std::chrono_literals;

	client_->camera().generateConfiguration({});
	const pid_t module = isolated_ ? moduleProcess() : 0;
	const auto deadline = std::chrono::steady_clock::now() + Client::kPatience;

	std::optional<unsigned long> before;
	while (true) {
		unsigned int steps = 1;
		std::ifstream(board_.path("frame_steps")) >> steps;

		if (!steps && !before)
			std::this_thread::sleep_for(kAfterStart);

		const std::optional<unsigned long> sleeps = steps ? std::nullopt : countOfSleeps(module);
		if (sleeps && sleeps == before)
			return;

		before = sleeps;
		require(std::chrono::steady_clock::now() < deadline, "see the handler come to rest");
		std::this_thread::sleep_for(sleeps ? 0ms : 10ms);
	}
}

void LitCamera::step()
{
	board_.write("frame_steps", 1);
	nextSequence_++;
	waitForHandler();
}

Request *LitCamera::stepToNextRequest()
{
	waitForHandler();
	for (unsigned int dropped = 0; dropped <= kMostDroppedFrames + 1; dropped++) {
		if (Request *request = client_->wait({})) {
			/* Numbers count from the first frame that the driver had a buffer for. */
			if (dropped && !request->sequence())
				nextSequence_ = request->buffers().begin()->second->metadata().sequence + 1;
			return request;
		}
		step();
	}

	throw std::runtime_error("no frame comes");
}

LitCamera::Frame LitCamera::take(Request *&request)
{
	request = stepToNextRequest();
	const FrameBuffer &buffer = *request->buffers().begin()->second;
	require(request->status() == Request::RequestComplete &&
			buffer.metadata().status == FrameMetadata::FrameSuccess,
		"get a frame without errors");

	const unsigned int sequence = buffer.metadata().sequence;
	Frame frame = { sequence, request->metadata(), !request->controls().empty(),
			sequence >= lightSince_ ? light_ : oldLight_ };

	for (const StreamConfiguration &stream : client_->config()) {
		const FrameBuffer *own = request->findBuffer(stream.stream());
		if (!own)
			continue;

		require(own->metadata().sequence == sequence &&
				own->metadata().timestamp == buffer.metadata().timestamp,
			"get one frame in all buffers");
		if (stream.pixelFormat == formats::XRGB8888 || stream.pixelFormat == formats::NV12)
			frame.grey = colourAt(*request, stream, 0.5, 0.625);
		else if (stream.pixelFormat == formats::BGR888)
			frame.picture = { stream.size.width, stream.size.height, rgbBytes(*request, stream) };
		else
			frame.rawGrey = (rawGreenAt(*request, stream, 0.5, 0.625) - kBlack) / (255 - kBlack);
	}

	return frame;
}

LitCamera::Frame LitCamera::next()
{
	Request *request;
	Frame frame = take(request);

	if (prepare_)
		prepare_(pending_);

	require(!client_->requeue(request, pending_), "queue a request");
	pending_.clear();

	return frame;
}

unsigned int LitCamera::setLight(double light)
{
	board_.write("light", units(light));
	oldLight_ = std::exchange(light_, light);

	/* The frame under way is painted already. */
	return lightSince_ = streaming_ ? nextSequence_ + 1 : 0;
}

void LitCamera::show(const scenes::Scene &scene)
{
	board_.write("scene", scene.toPpm());
}

void LitCamera::adjust(const std::string &file, const std::string &value)
{
	if (!adjusted_.contains(file))
		std::getline(std::ifstream(board_.path(file)), adjusted_[file]);

	board_.write(file, value);
}

void LitCamera::setCast(double red, double green, double blue)
{
	board_.write("cast", units(red) + ' ' + units(green) + ' ' + units(blue));
}

} /* namespace libcamera::padwalk::lab */
