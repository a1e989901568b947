/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk's place among the pipeline handlers
 */

#include "handler_order.h"

#include <algorithm>

#include <libcamera/camera.h>

#include "libcamera/internal/camera.h"
#include "libcamera/internal/camera_manager.h"
#include "libcamera/internal/media_device.h"
#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/compat/span.h"
#include "padwalk/graph/paths.h"
#include "padwalk/kernel/media_node.h"
#include "padwalk/settings/settings_file.h"

#include "media_claims.h"

namespace libcamera::padwalk {

namespace {

/* The ids that other handlers, and padwalk too, give the device's cameras. It takes no exploring. */
std::vector<std::string> cameraIds(Kernel &kernel, const Topology &topology)
{
	std::vector<std::string> ids;

	for (const Source &source : findSources(topology).sources) {
		const Entity &entity = topology.entities[source.entity];
		const Entity &owner = entity.deviceNode.empty() ? topology.entities[source.paths[0].node] : entity;
		ids.push_back(kernel.hardwareId(owner.deviceNode, modelName(entity.name)));
	}

	return ids;
}

/* Spares all who have saved none the reading of every graph. */
bool anySavedHandler()
{
	return std::ranges::any_of(settingsPaths(), [](const std::string &path) {
		const Result<SettingsFile> file = readSettingsFile(path);
		return file && std::ranges::any_of(
				       *file, [](const auto &camera) { return camera.second.contains(kHandlerKey); });
	});
}

bool hasSavedHandler(Kernel &kernel, const Topology &topology, const std::string &handler)
{
	return anySavedHandler() && std::ranges::any_of(cameraIds(kernel, topology), [&](const std::string &id) {
		       return loadSettings(settingsPaths(), id).handler == handler;
	       });
}

/* It makes a camera of every sensor of a device. */
void removeUnwantedGenericCameras(CameraManager &manager, Kernel &kernel, const Topology &topology)
{
	std::vector<std::shared_ptr<Camera>> unwanted;
	bool anyWanted = false;

	for (const std::string &id : cameraIds(kernel, topology)) {
		std::shared_ptr<Camera> camera = manager.get(id);
		if (!camera || std::string_view(camera->_d()->pipe()->name()) != kGenericHandler)
			continue;

		if (loadSettings(settingsPaths(), id).handler == kGenericHandler)
			anyWanted = true;
		else
			unwanted.push_back(std::move(camera));
	}

	/* Without a camera of its own, nothing would tell who holds the device. */
	for (size_t i = anyWanted ? 0 : 1; i < unwanted.size(); i++)
		manager._d()->removeCamera(unwanted[i]);
}

/* Makes no camera. It only holds devices while the handlers before padwalk search. */
class ReservingHandler : public PipelineHandler
{
public:
	using PipelineHandler::PipelineHandler;

	bool match(DeviceEnumerator *enumerator) override;

	std::unique_ptr<CameraConfiguration> generateConfiguration(Camera *, Span<const StreamRole>) override
	{
		return nullptr;
	}
	int configure(Camera *, CameraConfiguration *) override { return -ENODEV; }
	int exportFrameBuffers(Camera *, Stream *, std::vector<std::unique_ptr<FrameBuffer>> *) override
	{
		return -ENODEV;
	}
	int start(Camera *, const ControlList *) override { return -ENODEV; }

protected:
	int queueRequestDevice(Camera *, Request *) override { return -ENODEV; }
	void stopDevice(Camera *) override {}
};

bool ReservingHandler::match(DeviceEnumerator *enumerator)
{
	Kernel &kernel = Kernel::system();
	const std::shared_ptr<MediaClaims> claims = MediaClaims::of(enumerator);

	std::vector<MediaClaims::Hold> devices;
	if (anySavedHandler())
		devices = claims->holdFree(kernel, enumerator);

	std::erase_if(devices, [&](const MediaClaims::Hold &media) {
		Result<MediaNode> node = MediaNode::open(kernel, media->deviceNode());
		const Result<Topology> topology = node ? node->topology() : node.error();
		return !topology || !hasSavedHandler(kernel, *topology, kOwnHandler);
	});

	claims->reserve(std::move(devices));
	return false;
}

} /* namespace */

void orderHandlers()
{
	static const PipelineHandlerFactory<ReservingHandler> reserving("padwalk-reserve");

	std::ranges::stable_sort(PipelineHandlerFactoryBase::factories(), {},
				 [](const PipelineHandlerFactoryBase *factory) {
					 return std::tuple(factory != &reserving, factory->name() == kGenericHandler,
							   factory->name() == kOwnHandler);
				 });
}

bool offerToGenericHandler(CameraManager &manager, DeviceEnumerator *enumerator, const MediaDevice &media,
			   const Topology &topology)
{
	Kernel &kernel = Kernel::system();
	const std::shared_ptr<MediaClaims> claims = MediaClaims::of(enumerator);
	const PipelineHandlerFactoryBase *factory = PipelineHandlerFactoryBase::getFactoryByName(kGenericHandler);
	if (!factory || !claims->isOrdered() || !hasSavedHandler(kernel, topology, kGenericHandler))
		return false;

	/* It must find no other camera, but may want a converter. */
	std::vector<MediaClaims::Hold> others = claims->holdFree(kernel, enumerator);
	std::erase_if(others, [&](const MediaClaims::Hold &other) {
		return other.get() == &media ||
		       !std::ranges::count(other->entities(), MEDIA_ENT_F_CAM_SENSOR, &MediaEntity::function);
	});

	/* Its cameras keep the instance alive. */
	if (!factory->create(&manager)->match(enumerator) || !media.busy())
		return false;

	removeUnwantedGenericCameras(manager, kernel, topology);
	return true;
}

} /* namespace libcamera::padwalk */
