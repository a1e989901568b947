/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A client of the handler's cameras on the fake kernel
 */

#pragma once

#include <functional>
#include <unistd.h>
#include <utility>

#include <libcamera/base/event_dispatcher.h>
#include <libcamera/base/thread.h>
#include <libcamera/base/timer.h>

#include <libcamera/camera.h>
#include <libcamera/control_ids.h>
#include <libcamera/framebuffer_allocator.h>

#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/compat/span.h"
#include "padwalk/processor/factory.h"

#include "camera_data.h"
#include "expect.h"

namespace libcamera::padwalk::fake {

/* The real handler's cameras, without its search for media devices. */
class ForwardingHandler : public PipelineHandler
{
public:
	using PipelineHandler::PipelineHandler;

	bool match(DeviceEnumerator *) override { return false; }

	std::unique_ptr<CameraConfiguration> generateConfiguration(Camera *camera,
								   Span<const StreamRole> roles) override
	{
		return data(camera)->generateConfiguration(roles);
	}

	int configure(Camera *camera, CameraConfiguration *config) override
	{
		return note(data(camera)->configure(*static_cast<Configuration *>(config)));
	}

	int exportFrameBuffers(Camera *camera, Stream *stream, FrameBuffers *buffers) override
	{
		Result<FrameBuffers> exported = data(camera)->exportBuffers(stream);
		if (exported)
			*buffers = std::move(*exported);
		return note(exported.error());
	}

	int start(Camera *camera, const ControlList *controls) override { return note(data(camera)->start(controls)); }
	int queueRequestDevice(Camera *camera, Request *request) override { return note(data(camera)->queue(request)); }
	void stopDevice(Camera *camera) override { data(camera)->stop(); }
	void releaseDevice(Camera *camera) override { data(camera)->release(); }

	std::string lastError;

private:
	static CameraData *data(Camera *camera) { return static_cast<CameraData *>(camera->_d()); }

	int note(const Status &status)
	{
		lastError = status.error().message;
		return status.code();
	}
};

inline const PipelineHandlerFactory<ForwardingHandler> kFactory("forwarding");

/* A real processor, whose jobs take no time at all, or as long as the test says. */
class SteppedProcessor : public Processor
{
public:
	/* \a self points to it for as long as it exists. */
	SteppedProcessor(const ProcessorInfo &info, SteppedProcessor *&self)
		: real_(padwalkCreateProcessor(info.name, kProcessorVersion)), self_(self = this)
	{
		real_->done.connect(this, [this](int result) {
			working = false;
			done.emit(result);
		});
	}

	~SteppedProcessor() override { self_ = nullptr; }

	Status configure(const Config &config) override { return real_->configure(config); }
	Status start() override { return real_->start(); }
	void setControls(const ControlList &controls, ControlList &metadata) override
	{
		real_->setControls(controls, metadata);
	}

	void stop() override
	{
		real_->stop();
		held_.reset();
		working = false;
	}

	void process(const Job &job) override
	{
		held_ = job;
		framesLeft_ = framesPerJob;
		if (!framesLeft_)
			run();
	}

	bool isHeld() const { return held_.has_value(); }

	void framePassed()
	{
		if (held_ && !--framesLeft_)
			run();
	}

	unsigned int framesPerJob = 0;
	bool working = false;

private:
	void run()
	{
		working = true;
		real_->process(*std::exchange(held_, std::nullopt));
	}

	std::unique_ptr<Processor> real_;
	SteppedProcessor *&self_;
	std::optional<Job> held_;
	unsigned int framesLeft_ = 0;
};

class Streaming : public BoardTest
{
protected:
	static constexpr unsigned int kNode = 2;

	void TearDown() override
	{
		release();
		BoardTest::TearDown();
	}

	void release()
	{
		if (camera_) {
			camera_->stop();
			requests_.clear();
			camera_->release();
		}

		allocator_.reset();
		camera_.reset();
		shared_.media.reset();
		completed_.clear();
	}

	void acquire()
	{
		ASSERT_TRUE(succeeded(explore()));
		shared_.topology = device.topology;
		shared_.createProcessor = [this](const ProcessorInfo &info) -> Result<std::unique_ptr<Processor>> {
			return { std::make_unique<SteppedProcessor>(info, processor_) };
		};
		shared_.media = std::move(*MediaNode::open(*this, device.topology.deviceNode));

		auto data = std::make_unique<CameraData>(handler_.get(), shared_, device.cameras[0]);
		const std::set<Stream *> streams = data->streams();
		camera_ = Camera::create(std::move(data), "fake", streams);
		camera_->requestCompleted.connect(this, [this](Request *request) { completed_.push_back(request); });
		ASSERT_EQ(camera_->acquire(), 0);
	}

	int configure(const Size &size, const PixelFormat &format = formats::UYVY)
	{
		config_ = camera_->generateConfiguration({ StreamRole::Viewfinder });
		config_->at(0).pixelFormat = format;
		config_->at(0).size = size;
		EXPECT_EQ(config_->validate(), CameraConfiguration::Valid);
		return camera_->configure(config_.get());
	}

	/* Starts, and queues a request for each buffer. */
	int start(const ControlList *controls = nullptr)
	{
		Stream *stream = config_->at(0).stream();
		allocator_ = std::make_unique<FrameBufferAllocator>(camera_);

		int ret = allocator_->allocate(stream);
		if (ret >= 0)
			ret = camera_->start(controls);
		if (ret < 0)
			return ret;

		for (const std::unique_ptr<FrameBuffer> &buffer : allocator_->buffers(stream)) {
			Request *request = requests_.emplace_back(camera_->createRequest()).get();
			request->addBuffer(stream, buffer.get());
			if (requests_.size() == 1)
				request->controls().merge(firstControls_);
			camera_->queueRequest(request);
		}

		Thread::current()->dispatchMessages();
		return 0;
	}

	/* Runs the event loop until the \a condition holds. False if it does not in time. */
	static bool eventually(const std::function<bool()> &condition)
	{
		Timer patience;
		patience.start(std::chrono::seconds(20));

		bool holds;
		while (!(holds = condition()) && patience.isRunning()) {
			Timer tick;
			tick.start(std::chrono::milliseconds(2));
			Thread::current()->eventDispatcher()->processEvents();
		}

		return holds;
	}

	bool waitForRequests(size_t count)
	{
		return eventually([&] { return completed_.size() >= count; });
	}

	/* Captures a frame once the node has a buffer, and lets the handler see it. */
	bool nextFrame(uint8_t value, uint32_t flags = 0)
	{
		if (!eventually([&] { return capture(kNode, value, flags); }))
			return false;

		settle();
		return true;
	}

	/* Lets the handler and the processor do all that they can. */
	void settle()
	{
		do {
			Timer now;
			now.start(std::chrono::milliseconds(0));
			Thread::current()->eventDispatcher()->processEvents();
		} while (processor_ && processor_->working);
	}

	static ControlList duration(int64_t microseconds)
	{
		/* Without a map of ids, as libcamerasrc makes it. */
		ControlList list;
		list.set(controls::FrameDurationLimits, std::array{ microseconds, microseconds });
		return list;
	}

	static const FrameMetadata &frameOf(const Request *request)
	{
		return request->buffers().begin()->second->metadata();
	}

	static int byteAt(const Request &request, off_t offset = 0)
	{
		uint8_t value = 0;
		return pread(request.buffers().begin()->second->planes()[0].fd.get(), &value, 1, offset) == 1 ? value
													      : -1;
	}

	SteppedProcessor *processor_ = nullptr;
	SharedDevice shared_{ *this };
	std::shared_ptr<ForwardingHandler> handler_ =
		std::static_pointer_cast<ForwardingHandler>(kFactory.create(nullptr));
	std::shared_ptr<Camera> camera_;
	std::unique_ptr<CameraConfiguration> config_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<Request>> requests_;
	std::vector<Request *> completed_;
	ControlList firstControls_{ controls::controls };
};

} /* namespace libcamera::padwalk::fake */
