/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Pipeline handler for any media-controller camera
 */

#include <algorithm>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>

#include "libcamera/internal/device_enumerator.h"
#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/media_device.h"
#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/base/log.h"
#include "padwalk/compat/handler.h"
#include "padwalk/compat/span.h"
#include "padwalk/compat/thread.h"
#include "padwalk/explore/explore.h"
#include "padwalk/settings/settings_file.h"

#include "camera_data.h"
#include "handler_order.h"
#include "left_out_sources.h"
#include "media_claims.h"

namespace libcamera::padwalk {

namespace {

void logPassedOver(const ExploredDevice &device)
{
	for (const PassedOver &entry : device.passedOver) {
		const std::string text =
			concat(device.topology.deviceNode, " (", device.topology.driver, "): ", entry.reason);
		if (entry.hidesCamera)
			LOG(Padwalk, Warning) << text;
		else
			LOG(Padwalk, Info) << text;
	}
}

/* What libcamera expects of a handler: a log message and an errno value. */
int toErrno(const Status &status)
{
	if (!status.ok())
		LOG(Padwalk, Error) << status.error().message;
	return status.code();
}

} /* namespace */

/* The pipeline handler. Each instance drives one media device. */
class PipelineHandlerPadwalk : public PipelineHandler
{
public:
	explicit PipelineHandlerPadwalk(CameraManager *manager) : PipelineHandler(manager), device_{ Kernel::system() }
	{
	}
	~PipelineHandlerPadwalk() override;

	bool match(DeviceEnumerator *enumerator) override;

	std::unique_ptr<CameraConfiguration> generateConfiguration(Camera *camera,
								   Span<const StreamRole> roles) override;
	int configure(Camera *camera, CameraConfiguration *config) override;
	int exportFrameBuffers(Camera *camera, Stream *stream,
			       std::vector<std::unique_ptr<FrameBuffer>> *buffers) override;
	int start(Camera *camera, const ControlList *controls) override;

protected:
	bool acquireDevice(Camera *camera) override;
	void releaseDevice(Camera *camera) override;
	int queueRequestDevice(Camera *camera, Request *request) override;
	void stopDevice(Camera *camera) override;

private:
	static CameraData *cameraData(Camera *camera) { return static_cast<CameraData *>(camera->_d()); }

	bool addCameras(const std::string &deviceNode, std::shared_ptr<MediaDevice> media);
	void generateInThread(Camera *camera, Span<const StreamRole> roles,
			      std::unique_ptr<CameraConfiguration> *config);
	void watchForRemoval();
	std::string uniqueId(const std::string &id) const;
	void deviceRemoved();
	void cancelAfterRemoval(Camera *camera);
	void replug();
	Status openDevice();
	void closeDevice();

	DeviceEnumerator *enumerator_ = nullptr;
	std::shared_ptr<MediaClaims> claims_;
	/* Null if another handler holds the device. */
	std::shared_ptr<MediaDevice> media_;
	MediaClaims::Hold hold_;
	bool sharesDevice_ = false;

	SharedDevice device_;
	std::vector<std::weak_ptr<Camera>> cameras_;

	unsigned int acquired_ = 0;
	bool removed_ = false;
	bool endWasIgnored_ = false;
	std::set<const Camera *> disconnected_;
};

PipelineHandlerPadwalk::~PipelineHandlerPadwalk()
{
	if (!media_)
		return;

	media_->disconnected.disconnect(&device_);

	/*
	 * If the manager stops before its event loop has run, MediaClaims still
	 * holds the device. It would destroy it from a slot's destructor, which
	 * runs under libcamera's lock on all signals, and deadlock.
	 */
	claims_->forget(media_);
}

bool PipelineHandlerPadwalk::match(DeviceEnumerator *enumerator)
{
	enumerator_ = enumerator;
	claims_ = MediaClaims::of(enumerator);

	/* A device that yields nothing must not hide those after it. */
	while (const std::shared_ptr<MediaDevice> media = claims_->next(device_.kernel, enumerator)) {
		if (addCameras(media->deviceNode(), media))
			return true;
	}

	for (std::string node; !(node = claims_->nextBusy()).empty();) {
		if (addCameras(node, nullptr))
			return true;
	}

	return false;
}

/* libcamera aborts on an id that it has already. */
std::string PipelineHandlerPadwalk::uniqueId(const std::string &id) const
{
	std::string result = id;
	for (unsigned int n = 2; manager_->get(result); n++)
		result = concat(id, " #", n);
	return result;
}

bool PipelineHandlerPadwalk::addCameras(const std::string &deviceNode, std::shared_ptr<MediaDevice> media)
{
	Result<MediaNode> node = MediaNode::open(device_.kernel, deviceNode);
	Result<Topology> topology = node ? node->topology() : node.error();
	if (!topology) {
		LOG(Padwalk, Warning) << topology.error().message;
		return false;
	}

	if (media && offerToGenericHandler(*manager_, enumerator_, *media, *topology))
		media.reset();

	const std::set<unsigned int> leftOut =
		media ? std::set<unsigned int>() : leftOutSources(*manager_, device_.kernel, *topology);
	if (!media && leftOut.empty())
		return false;

	std::vector<std::string> problems;
	device_.quirks = Quirks::load(&problems);
	for (const std::string &problem : problems)
		LOG(Padwalk, Warning) << "Quirks are left out: " << problem;

	ExploredDevice explored = exploreDevice(device_.kernel, device_.quirks, std::move(*topology), leftOut);
	logPassedOver(explored);

	if (explored.cameras.empty() || (media && !claims_->claim(media)))
		return false;

	media_ = media;
	device_.topology = std::move(explored.topology);
	device_.loadIpa = [this] { return compat::createIPA<IPAProxyPadwalk>(this, kIpaVersion); };
	device_.createProcessor = createProcessor;
	device_.journalDirectory = "/dev/shm";
	device_.settingsPaths = settingsPaths();

	/* Closing any descriptor of the node would drop the other handler's lock. */
	sharesDevice_ = !media_;
	if (sharesDevice_)
		device_.media = std::move(*node);
	else
		watchForRemoval();

	for (const std::shared_ptr<const Capabilities> &capabilities : explored.cameras) {
		auto data = std::make_unique<CameraData>(this, device_, capabilities);
		data->endIgnored.connect(this, &PipelineHandlerPadwalk::replug, ConnectionTypeQueued);

		const std::set<Stream *> streams = data->streams();
		std::shared_ptr<Camera> camera = Camera::create(std::move(data), uniqueId(capabilities->id), streams);

		/* This comes before the client's slots, which may free the requests. */
		camera->disconnected.connect(&device_, [this, gone = camera.get()] {
			disconnected_.insert(gone);
			cancelAfterRemoval(gone);
			compat::dispatchInvocations(this);
		});

		cameras_.push_back(camera);
		registerCamera(std::move(camera));
	}

	return true;
}

void PipelineHandlerPadwalk::watchForRemoval()
{
	/*
	 * Connect before libcamera does, as no request may complete once its slot
	 * has run. It connects this handler, and an Object can have only one slot
	 * on a signal, so device_ stands in as the receiver.
	 */
	media_->disconnected.connect(&device_, [this] { deviceRemoved(); });
	hotplugMediaDevice(compat::MediaArgument{ media_ });
}

void PipelineHandlerPadwalk::deviceRemoved()
{
	const std::shared_ptr<PipelineHandler> self = shared_from_this();
	claims_->forget(media_);

	removed_ = true;

	for (const std::weak_ptr<Camera> &entry : cameras_) {
		const std::shared_ptr<Camera> camera = entry.lock();
		if (!camera)
			continue;

		/* The requests complete once the camera is disconnected, when no client can queue them again. */
		CameraData *data = cameraData(camera.get());
		data->abandon();
		auto requests = std::exchange(data->queuedRequests_, {});
		stop(camera.get());
		data->queuedRequests_ = std::move(requests);
		data->release();
	}
}

/* Every request must complete, but libcamera's own way would now abort the process. */
void PipelineHandlerPadwalk::cancelAfterRemoval(Camera *camera)
{
	const auto requests = std::exchange(cameraData(camera)->queuedRequests_, {});

	for (Request *request : requests) {
		/* libcamerasrc may lose the buffers of cancelled requests, and only a complete one then wakes it. */
		if (request == requests.back() && std::exchange(endWasIgnored_, false)) {
			for (const auto &[stream, buffer] : request->buffers()) {
				buffer->_d()->metadata().status = FrameMetadata::FrameError;
				completeBuffer(request, buffer);
			}
		} else {
			request->_d()->cancel();
		}

		request->_d()->complete();
		camera->requestCompleted.emit(request);
	}
}

/*
 * GStreamer and PipeWire pass over cancelled requests, and would wait for ever.
 * They do notice a camera that is unplugged, and ask a new one for its formats.
 */
void PipelineHandlerPadwalk::replug()
{
	if (!media_ || removed_ || acquired_ != 1)
		return;

	LOG(Padwalk, Warning) << "The client has not stopped, so the camera goes and returns";

	const std::shared_ptr<PipelineHandler> self = shared_from_this();
	endWasIgnored_ = true;
	media_->disconnected.emit();
	media_->disconnected.disconnect(&device_);

	closeDevice();
	media_.reset();
	enumerator_->devicesAdded.emit();
}

Status PipelineHandlerPadwalk::openDevice()
{
	if (device_.media)
		return {};

	Result<MediaNode> node = MediaNode::open(device_.kernel, device_.topology.deviceNode);
	if (!node)
		return node.error();

	hold_ = media_ ? claims_->hold(media_) : nullptr;
	if (!hold_)
		return failure(-EBUSY, "libcamera cannot acquire ", device_.topology.deviceNode);

	device_.media = std::move(*node);
	return {};
}

void PipelineHandlerPadwalk::closeDevice()
{
	if (sharesDevice_)
		return;

	device_.media.reset();
	hold_.reset();
}

bool PipelineHandlerPadwalk::acquireDevice(Camera *camera)
{
	Status status = openDevice();
	if (status.ok())
		status = cameraData(camera)->acquire();

	if (status.ok())
		acquired_++;
	else if (!acquired_)
		closeDevice();

	return !toErrno(status);
}

void PipelineHandlerPadwalk::releaseDevice(Camera *camera)
{
	cameraData(camera)->release();

	if (!--acquired_)
		closeDevice();
}

/* Before 0.5.2 libcamera calls this in the client's thread, and cannot pass a unique_ptr between threads. */
std::unique_ptr<CameraConfiguration> PipelineHandlerPadwalk::generateConfiguration(Camera *camera,
										   Span<const StreamRole> roles)
{
	std::unique_ptr<CameraConfiguration> config;
	invokeMethod(&PipelineHandlerPadwalk::generateInThread, ConnectionTypeBlocking, camera, roles, &config);
	return config;
}

void PipelineHandlerPadwalk::generateInThread(Camera *camera, Span<const StreamRole> roles,
					      std::unique_ptr<CameraConfiguration> *config)
{
	*config = cameraData(camera)->generateConfiguration(roles);
}

int PipelineHandlerPadwalk::configure(Camera *camera, CameraConfiguration *config)
{
	auto *ours = dynamic_cast<Configuration *>(config);
	return ours ? toErrno(cameraData(camera)->configure(*ours)) : -EINVAL;
}

int PipelineHandlerPadwalk::exportFrameBuffers(Camera *camera, Stream *stream,
					       std::vector<std::unique_ptr<FrameBuffer>> *buffers)
{
	Result<FrameBuffers> exported = cameraData(camera)->exportBuffers(stream);
	if (!exported)
		return toErrno(exported.error());

	std::ranges::move(*exported, std::back_inserter(*buffers));
	return exported->size();
}

int PipelineHandlerPadwalk::start(Camera *camera, const ControlList *controls)
{
	return removed_ ? -ENODEV : toErrno(cameraData(camera)->start(controls));
}

int PipelineHandlerPadwalk::queueRequestDevice(Camera *camera, Request *request)
{
	if (!removed_)
		return cameraData(camera)->queue(request).code();

	/* Those that come earlier wait for the camera to be disconnected. */
	if (disconnected_.contains(camera))
		cancelAfterRemoval(camera);

	return 0;
}

void PipelineHandlerPadwalk::stopDevice(Camera *camera)
{
	cameraData(camera)->stop();
}

REGISTER_PIPELINE_HANDLER(PipelineHandlerPadwalk, "padwalk")

namespace {

/* libcamera's own handlers are registered by now, whether padwalk is built in or loaded. */
[[maybe_unused]] const bool kOrdered = (orderHandlers(), true);

} /* namespace */

} /* namespace libcamera::padwalk */
