/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A program's use of one camera, through libcamera's public API alone
 */

#include "client.h"

#include <algorithm>
#include <errno.h>
#include <thread>
#include <utility>

namespace libcamera::padwalk::lab {

namespace {

std::unique_ptr<CameraManager> instance;

} /* namespace */

CameraManager &manager()
{
	if (!instance) {
		instance = std::make_unique<CameraManager>();
		require(!instance->start(), "start the camera manager");
	}

	return *instance;
}

void closeManager()
{
	instance.reset();
}

std::shared_ptr<Camera> findCamera(const Board &board, const std::string &part)
{
	for (const std::shared_ptr<Camera> &camera : manager().cameras()) {
		if (board.owns(camera->id()) && camera->id().find(part) != std::string::npos)
			return camera;
	}

	return nullptr;
}

Client::Client(std::shared_ptr<Camera> camera) : camera_(std::move(camera))
{
	require(camera_ != nullptr, "find the camera");
	require(!camera_->acquire(), "acquire the camera");
	camera_->requestCompleted.connect(this, &Client::completed);
}

Client::~Client()
{
	camera_->stop();
	camera_->requestCompleted.disconnect(this);
	requests_.clear();
	allocator_.reset();
	camera_->release();
}

CameraConfiguration &Client::generate(const std::vector<Wanted> &streams)
{
	config_ = camera_->generateConfiguration(std::vector(streams.size(), StreamRole::Viewfinder));
	if (!config_) {
		config_ = camera_->generateConfiguration();
		require(config_ != nullptr, "generate a configuration");
	}

	for (size_t i = 0; i < streams.size(); i++) {
		if (i == config_->size())
			config_->addConfiguration({});
		config_->at(i).pixelFormat = streams[i].format;
		config_->at(i).size = streams[i].size;
	}

	return *config_;
}

int Client::configureUnchecked()
{
	requests_.clear();
	allocator_ = std::make_unique<FrameBufferAllocator>(camera_);

	int ret = camera_->configure(config_.get());
	for (const StreamConfiguration &stream : *config_)
		ret = ret ? ret : std::min(allocator_->allocate(stream.stream()), 0);
	return ret;
}

void Client::configure(const std::vector<Wanted> &streams)
{
	const std::string what = streams[0].format.toString() + ' ' + streams[0].size.toString();

	require(generate(streams).validate() == CameraConfiguration::Valid, "validate " + what + " unchanged");
	require(!configureUnchecked(), "configure " + what);
}

int Client::startUnchecked(const ControlList *controls, unsigned int count, const Prepare &prepare)
{
	requests_.clear();
	completed_.clear();
	last_ = nullptr;

	for (const StreamConfiguration &stream : *config_)
		count = std::min<size_t>(count, allocator_->buffers(stream.stream()).size());

	int ret = camera_->start(controls);
	for (unsigned int i = 0; i < count && !ret; i++) {
		Request *request = requests_.emplace_back(camera_->createRequest(i)).get();
		for (const StreamConfiguration &stream : *config_)
			request->addBuffer(stream.stream(), allocator_->buffers(stream.stream())[i].get());
		if (prepare)
			prepare(request->controls());
		ret = camera_->queueRequest(request);
	}

	return ret;
}

void Client::start(const ControlList *controls, unsigned int count, const Prepare &prepare)
{
	require(!startUnchecked(controls, count, prepare), "start");
}

std::deque<Request *> Client::stop()
{
	camera_->stop();

	const std::scoped_lock lock(mutex_);
	return std::exchange(completed_, {});
}

void Client::completed(Request *request)
{
	const std::scoped_lock lock(mutex_);
	completed_.push_back(request);
	completion_.notify_one();
}

Request *Client::wait(std::chrono::milliseconds patience)
{
	std::unique_lock lock(mutex_);
	if (!completion_.wait_for(lock, patience, [this] { return !completed_.empty(); }))
		return nullptr;

	Request *request = completed_.front();
	completed_.pop_front();
	return request;
}

int Client::requeue(Request *request, const ControlList &controls)
{
	request->reuse(Request::ReuseBuffers);
	request->controls().merge(controls);
	return camera_->queueRequest(request);
}

void Client::requeue(Request *request, const ControlList &controls, unsigned int streams)
{
	request->reuse();
	for (unsigned int i = 0; i < config_->size(); i++) {
		if (streams >> i & 1)
			request->addBuffer(stream(i).stream(),
					   allocator_->buffers(stream(i).stream())[request->cookie()].get());
	}
	require(!requeue(request, controls), "queue a request");
}

Request &Client::frame(const ControlList &controls)
{
	require(!last_ || !requeue(last_, controls), "queue a request");

	last_ = wait();
	require(last_ && last_->status() == Request::RequestComplete, "get a frame");
	for (const auto &[stream, buffer] : last_->buffers())
		require(buffer->metadata().status == FrameMetadata::FrameSuccess, "get a frame without errors");

	return *last_;
}

Request &Client::skip(unsigned int count)
{
	for (unsigned int i = 1; i < count; i++)
		frame();
	return frame();
}

bool eventually(const std::function<bool()> &condition)
{
	using namespace std::chrono_literals;

	for (auto waited = 0ms; waited < Client::kPatience && !condition(); waited += 50ms)
		std::this_thread::sleep_for(50ms);
	return condition();
}

} /* namespace libcamera::padwalk::lab */
