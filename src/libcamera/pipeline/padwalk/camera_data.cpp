/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera: a source and its paths to memory
 */

#include "camera_data.h"

#include <algorithm>

#include <libcamera/control_ids.h>
#include <libcamera/property_ids.h>

#include "padwalk/apply/apply.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"
#include "padwalk/explore/corrections.h"
#include "padwalk/explore/explore.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/plan/roles.h"

#include "multiplexing.h"
#include "properties.h"

namespace libcamera::padwalk {

CameraData::CameraData(PipelineHandler *pipe, SharedDevice &device,
		       std::shared_ptr<const Capabilities> capabilities)
	: Camera::Private(pipe), device_(device)
{
	adopt(std::move(capabilities));
	streamCount_ = planner_->maxStreams();
	properties_ = cameraProperties(device_.topology, planner_->capabilities());
	publishControls();
}

void CameraData::adopt(std::shared_ptr<const Capabilities> capabilities)
{
	for (const std::string &note : capabilities->notes) {
		if (!planner_ || !std::ranges::count(planner_->capabilities().notes, note))
			LOG(Padwalk, Warning) << capabilities->model << ": " << note;
	}

	planner_ = std::make_shared<const Planner>(device_.topology, std::move(capabilities), kAllSoftware);
	device_.planners[planner_->capabilities().source] = planner_;
}

/* Clients read the controls before they configure, so publish those of the default viewfinder stream. */
void CameraData::publishControls()
{
	const Capabilities &caps = capabilities();
	ControlInfoMap::Map map = SourceControls::info(caps);

	const StreamRole role = StreamRole::Viewfinder;
	const StreamRequirements stream = defaultStreams(*planner_, { &role, 1 })[0];
	const Offer &offer = *planner_->offer(stream.pixelFormat, stream.size);

	if (offer.origin == Origin::Converted && isRawCapture(caps, offer.captureFormat)) {
		const bool mono = pixelFormatKind(caps.captureFormats[offer.captureFormat].pixelFormat) != FormatKind::Bayer;
		ControlInfoMap::Map ipa = RawControls::info(caps, mono);
		ipa.merge(map);
		map = std::move(ipa);
	}
	map[&controls::ScalerCrop] = ScalerCrop::info(Rectangle(caps.activeArea.size()));

	controlInfo_ = compat::publish(std::move(map));
}

std::set<Stream *> CameraData::streams()
{
	std::set<Stream *> result;
	for (unsigned int i = 0; i < streamCount_; i++)
		result.insert(&streams_[i]);
	return result;
}

std::unique_ptr<CameraConfiguration> CameraData::generateConfiguration(Span<const StreamRole> roles)
{
	/* The device was busy, or its formats follow a signal. */
	const bool signalChanged = flow_ && flow_->configured().monitor && flow_->configured().monitor->hasChanged();
	if ((capabilities().provisional || signalChanged) && !(flow_ && flow_->isRunning())) {
		const unsigned int source = capabilities().source;
		Result<Capabilities> fresh = exploreSource(device_.kernel, device_.quirks, device_.topology,
							   { source, capabilities().paths });
		if (fresh) {
			fresh->id = capabilities().id;
			adopt(std::make_shared<const Capabilities>(std::move(*fresh)));
		} else {
			LOG(Padwalk, Warning) << fresh.error().message;
		}
	}

	auto config = std::make_unique<Configuration>(planner_, roles);
	if (!roles.empty() && (config->validate() == CameraConfiguration::Invalid || config->size() != roles.size()))
		return nullptr;

	return config;
}

/*
 * Drivers show a mode's timing, and some its crop or what the flips do to the Bayer
 * order, only once these are ACTIVE. Returns whether another mode is better in that light.
 */
Result<bool> CameraData::correctFromActive(Handles &handles, const PlannedSetup &planned, Configuration &config,
					   Requirements &requirements)
{
	const Setup &setup = planned.setup;
	if (setup.kind != SourceKind::Sensor)
		return false;

	const auto correct = [&](Capabilities corrected) {
		const bool isLatest = config.planner() == planner_;
		config.setPlanner(std::make_shared<const Planner>(device_.topology, std::make_shared<const Capabilities>(std::move(corrected)),
								  kAllSoftware));
		if (isLatest)
			device_.planners[capabilities().source] = planner_ = config.planner();
	};

	if (busCodeKind(setup.sourceFormat.code) == FormatKind::Bayer) {
		const Result<BusFormat> active = handles.activeFormat({ setup.sourcePad });
		const Transform off = bayerFlipsBetween(setup.sourceFormat.code, active ? active->code : 0).value_or(Transform::Identity);

		if (std::optional<Capabilities> corrected = withObservedBayerOrder(config.planner()->capabilities(), planned.plan.flips, off)) {
			LOG(Padwalk, Info) << capabilities().model << ": with these flips it gives " << *active << ", not " << setup.sourceFormat;
			correct(std::move(*corrected));
			for (StreamRequirements &stream : requirements.streams)
				stream.pixelFormat = flipPixelFormat(stream.pixelFormat, off);
		}
	}

	const std::shared_ptr<const Planner> before = config.planner();

	const std::optional<Rectangle> crop = sensorCrop(handles, capabilities());
	if (std::optional<Capabilities> corrected =
		    crop ? withNarrowerWindow(before->capabilities(), setup.sourceFormat.size, crop->size()) : std::nullopt) {
		LOG(Padwalk, Debug) << "The mode " << setup.sourceFormat << " shows only " << crop->size() << " pixels";
		correct(std::move(*corrected));
	}

	if (hasUntestedRates(config.planner()->capabilities(), setup.sourceFormat)) {
		const Result<DeviceFile *> file = handles.file(capabilities().source);
		const Result<DeviceControls> timing = file ? readTiming(**file) : file.error();
		if (!timing)
			return timing.error();

		correct(withActiveTiming(config.planner()->capabilities(), setup.sourceFormat, *timing));
	}

	if (config.planner() == before)
		return false;

	const Capabilities &caps = config.planner()->capabilities();
	const Result<Plan> plan = config.planner()->plan(requirements);
	return plan && !hasSameTiming(caps.modeOf(plan->captureFormats[0]).format,
				      setup.sourceFormat);
}

Status CameraData::applyConfiguration(Configuration &config, Requirements requirements)
{
	unconfigure();

	Result<PlannedSetup> planned = planOnFreePath(device_.kernel, device_.quirks, device_.topology,
						      config.planner(), requirements, activeSetups(device_));
	if (!planned)
		return planned.error();

	/* Each new attempt knows the true window or timing of one more mode, so this ends. */
	const std::shared_ptr<const Planner> before = config.planner();
	Status status = applyPlan(config, requirements, *planned);
	if (status.code() == -EAGAIN && config.planner() != before)
		return applyConfiguration(config, std::move(requirements));

	/* No ioctl tells whether a driver can feed several video nodes at once. */
	if (!status.ok() && planned->plan.captureFormats.size() > 1) {
		LOG(Padwalk, Info) << status.error().message << "; trying a single video node";
		requirements.singleNode = true;
		return applyConfiguration(config, std::move(requirements)).ok() ? Status() : status;
	}

	if (status.code() == -EBUSY && planned->setup.sharesPads) {
		planned = planAsPrepared(device_, capabilities(), requirements);
		if (planned && applyPlan(config, requirements, *planned).ok())
			return {};

		return failure(-EBUSY, status.error().message, "; while another camera streams through the same subdevs, this one "
							       "keeps its mode, so configure all cameras before starting one");
	}

	if (status.ok())
		prepareOtherCameras(device_, planned->setup, requirements);
	return status;
}

Status CameraData::applyPlan(Configuration &config, Requirements &requirements, const PlannedSetup &planned)
{
	auto handles = std::make_unique<Handles>(device_.kernel, device_.topology);
	std::optional<ConfiguredStreams> configured;

	const auto build = [&](const std::vector<NodeFormat> &formats) -> Status {
		const Result<bool> anotherIsBetter = correctFromActive(*handles, planned, config, requirements);
		if (!anotherIsBetter)
			return anotherIsBetter.error();
		if (*anotherIsBetter)
			return failure(-EAGAIN, "the mode is narrower or slower than was presumed");

		Result<ConfiguredStreams> built = ConfiguredStreams::build(device_.loadIpa, *handles, planned.planner->capabilities(),
									   planned.plan, formats, config);
		if (built)
			configured = std::move(*built);
		return built.error();
	};

	const Result<std::vector<NodeFormat>> applied =
		applySetup(*device_.media, device_.topology, *handles, planned.setup, build);

	if (!applied)
		return applied.error();

	controlInfo_ = compat::publish(configured->controlInfo());
	properties_.set(properties::ScalerCropMaximum, configured->crop->view());

	device_.setups[capabilities().source] = planned.setup;
	handles_ = std::move(handles);
	flow_ = std::make_unique<RequestFlow>(pipe(), *handles_, std::move(*configured));
	return {};
}

Status CameraData::configure(Configuration &config)
{
	if (config.planner()->capabilities().id != capabilities().id)
		return failure(-EINVAL, "The configuration was made for another camera");
	if (config.size() > streamCount_)
		return failure(-EINVAL, capabilities().model, " has ", streamCount_, " streams, not ", config.size());

	for (unsigned int i = 0; i < config.size(); i++)
		config.at(i).setStream(&streams_[i]);

	/* Estimates depend on the mode that somebody left ACTIVE, and the choice must not. */
	Requirements requirements = config.requirements();
	requirements.testsRates = true;

	/*
	 * The Android HAL learns what rates its video streams will have by
	 * configuring one size after another, with the role StillCapture.
	 */
	probed_ = flow_ && unstartedSize_ && (probed_ || unstartedSize_ != config.at(0).size);
	unstartedSize_ = config.at(0).size;
	requirements.stillCapture &= !probed_;

	const Status status = applyConfiguration(config, std::move(requirements));
	return status.ok() ? status : failure(status.code(), capabilities().model, ": ", status.error().message);
}

/* A camera stays in the configured state after a configure() that failed. */
Status CameraData::start(const ControlList *controls)
{
	unstartedSize_.reset();
	return flow_ ? flow_->start(controls) : failure(-EINVAL, capabilities().model, " is not configured");
}

void CameraData::unconfigure()
{
	flow_.reset();
	handles_.reset();
	device_.setups.erase(capabilities().source);
}

} /* namespace libcamera::padwalk */
