/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera: a source and its paths to memory
 */

#include "camera_data.h"

#include <algorithm>
#include <utility>

#include <libcamera/property_ids.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"
#include "padwalk/explore/explore.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/processor/known_processors.h"

#include "camera_controls.h"
#include "camera_locks.h"
#include "default_controls.h"
#include "multiplexing.h"
#include "properties.h"

namespace libcamera::padwalk {

namespace {

/* The size that a mode must have to take over from another. Unset if the mode is settled. */
std::optional<Size> sizeOfFasterModes(const Configuration &config, const Requirements &requirements)
{
	/* A still has no rate. The Android HAL asks for rates with that role, but then never sets one. */
	if (config.hasRole(StreamRole::StillCapture) || requirements.sensor)
		return std::nullopt;

	Size size;
	for (const StreamConfiguration &stream : config) {
		if (pixelFormatKind(stream.pixelFormat) == FormatKind::Bayer)
			return std::nullopt;
		size.expandTo(stream.size);
	}

	return size;
}

} /* namespace */

CameraData::CameraData(PipelineHandler *pipe, SharedDevice &device, std::shared_ptr<const Capabilities> capabilities)
	: Camera::Private(pipe), device_(device), settings_(device.settingsPaths, capabilities->id),
	  restingPoint_(device.journalDirectory, capabilities->id)
{
	adopt(std::move(capabilities));
	streamCount_ = planner_->maxStreams();
	properties_ = cameraProperties(device_.topology, planner_->capabilities(), settings_.current()->quarterTurn());
	controlInfo_ = compat::publish(cameraControls(*planner_));
}

void CameraData::adopt(std::shared_ptr<const Capabilities> capabilities)
{
	for (const std::string &note : capabilities->notes) {
		if (!planner_ || !std::ranges::count(planner_->capabilities().notes, note))
			LOG(Padwalk, Warning) << capabilities->model << ": " << note;
	}

	if (Regions::mayCrop(*capabilities))
		regions_ = std::make_shared<Regions>(device_.kernel, device_.quirks, device_.topology, capabilities,
						     knownProcessors());

	planner_ = std::make_shared<const Planner>(device_.topology, std::move(capabilities), knownProcessors());
	device_.planners[planner_->capabilities().source] = planner_;
}

std::set<Stream *> CameraData::streams()
{
	std::set<Stream *> result;
	for (unsigned int i = 0; i < streamCount_; i++)
		result.insert(&streams_[i]);
	return result;
}

Status CameraData::exploreAgain()
{
	Result<Capabilities> fresh = exploreSource(device_.kernel, device_.quirks, device_.topology,
						   { capabilities().source, capabilities().paths });
	if (!fresh)
		return fresh.error();

	fresh->id = capabilities().id;
	adopt(std::make_shared<const Capabilities>(std::move(*fresh)));
	return {};
}

Status CameraData::acquire()
{
	return lockCamera(*device_.media, device_.topology, capabilities().source);
}

std::unique_ptr<CameraConfiguration> CameraData::generateConfiguration(Span<const StreamRole> roles)
{
	/* The device was busy, or its formats follow a signal. */
	const bool streaming = session_ && session_->isStreaming();
	if (!streaming && (capabilities().provisional || (session_ && session_->hasNewSignal()))) {
		if (const Status status = exploreAgain(); !status.ok())
			LOG(Padwalk, Warning) << status.error().message;
	}

	auto config = std::make_unique<Configuration>(planner_, roles, settings_.current()->quarterTurn(), regions_);
	if (!roles.empty() && (config->validate() == CameraConfiguration::Invalid || config->size() != roles.size()))
		return nullptr;

	return config;
}

/* Raw data and JPEG are never copied. */
bool CameraData::setCopying(bool copying)
{
	const FormatKind kind = pixelFormatKind(fixed_.streams[0].pixelFormat);
	const bool can = fixed_.streams.size() == 1 && kind != FormatKind::Bayer && kind != FormatKind::Compressed;
	return can && std::exchange(copying_, copying) != copying;
}

void CameraData::narrowTo(const Rectangle &view)
{
	narrowed_.reset();

	const Rectangle whole = properties_.get(properties::ScalerCropMaximum).value_or(Rectangle());
	const bool isPart = isPlausible(view.size()) && view != whole && view.boundedTo(whole) == view;
	if (!regions_ || !isPart || fixed_.sensor || !controlInfo_.count(&controls::ScalerCrop))
		return;

	if (const Result<std::shared_ptr<const Planner>> planner = regions_->around(view))
		narrowed_ = *planner;
	else
		LOG(Padwalk, Debug) << planner.error().message;
}

bool CameraData::shows(const Rectangle &view) const
{
	return !sensorView_ || (isPlausible(view.size()) && view.boundedTo(*sensorView_) == view);
}

bool CameraData::isOutdated()
{
	const std::shared_ptr<const CameraSettings> saved = settings_.current();
	return saved->flips() != setUpWith_->flips() || saved->tuningFile != setUpWith_->tuningFile ||
	       copying_ != setUpCopying_ || narrowed_ != setUpNarrowed_;
}

/* Applies a configuration with the saved settings, beside the cameras of other processes. */
Status CameraData::setUp(Configuration &config, Requirements requirements)
{
	setUpWith_ = settings_.current();
	setUpCopying_ = copying_;
	requirements.streams[0].buffers.softwareOnly |= copying_;
	requirements.flips = setUpWith_->flips();
	requirements.flipsInSoftware = mayBeMultiplexed(device_, capabilities());

	/* Software sees the frames of one video node only. */
	Requirements single = requirements;
	single.singleNode = true;
	if (const Result<Plan> plan = !requirements.flips ? Error() : config.planner()->planExactly(single);
	    plan && !!plan->softwareFlips)
		requirements = single;

	const ConfigurationLock lock(*device_.media);
	if (!lock.isHeld())
		return failure(-EBUSY, "another program does not finish configuring ", device_.topology.deviceNode);

	device_.foreignSetups = foreignPaths(*device_.media, device_.topology, device_.planners);
	Status status = applyConfiguration(config, std::move(requirements));

	unlockPath(*device_.media, device_.topology, capabilities().source);
	if (status.ok())
		lockPath(*device_.media, device_.topology, capabilities().source,
			 device_.setups.at(capabilities().source));
	return status;
}

Status CameraData::applyConfiguration(Configuration &config, Requirements requirements)
{
	unconfigure();

	const std::optional<Size> smallest = sizeOfFasterModes(config, requirements);
	CorrectedSetup setup{ device_.kernel,	*device_.media,		 device_.topology,
			      config.planner(), std::move(requirements), smallest };
	const auto onFreePath = [&] {
		return planOnFreePath(device_.kernel, device_.quirks, device_.topology, setup.planner,
				      setup.requirements, activeSetups(device_));
	};

	Status first = applyPlan(config, setup, onFreePath);
	Status status = first;

	/* No ioctl tells whether a driver can feed several video nodes at once. */
	if (!status.ok() && setup.planned && setup.planned->plan.captureFormats.size() > 1) {
		LOG(Padwalk, Info) << status.error().message << "; trying a single video node";
		setup.requirements.singleNode = true;
		status = applyPlan(config, setup, onFreePath);
	}

	if (status.ok()) {
		prepareOtherCameras(device_, setup.planned->setup, setup.requirements);
		return {};
	}
	if (status.code() != -EBUSY || !setup.planned || !setup.planned->setup.sharesPads)
		return first;

	setup.smallestMode.reset();
	if (applyPlan(config, setup, [&] { return planAsPrepared(device_, capabilities(), setup.requirements); }).ok())
		return {};
	return failure(-EBUSY, status.error().message,
		       "; while another camera streams through the same subdevs, this one "
		       "keeps its mode, so configure all cameras before starting one");
}

Status CameraData::applyPlan(Configuration &config, CorrectedSetup &setup, const CorrectedSetup::Plans &plans)
{
	const auto build = [&](Handles &handles, const std::vector<NodeFormat> &formats) -> Status {
		const Plan &plan = setup.planned->plan;
		const Capabilities &caps = setup.planned->planner->capabilities();

		Status status = resetBlanking(handles, caps, caps.pathConfigOf(plan.captureFormats[0]));
		if (status.ok() && !hasDefaultControls_)
			status = resetSensorControls(handles, caps);
		if (!status.ok())
			return status;

		Result<ConfiguredStreams> built =
			ConfiguredStreams::build(device_, handles, *journal_, caps, plan, formats, config,
						 setUpWith_->tuningFile, restingPoint_);
		if (built)
			flow_ = std::make_unique<RequestFlow>(pipe(), handles, std::move(*built));
		return built.error();
	};
	Result<std::unique_ptr<Handles>> handles = setup.apply(plans, build);

	if (config.planner() == planner_)
		device_.planners[capabilities().source] = planner_ = setup.planner;
	config.setPlanner(setup.planner);
	if (!handles)
		return handles.error();

	hasDefaultControls_ = true;
	device_.setups[capabilities().source] = setup.planned->setup;
	handles_ = std::move(*handles);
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

	session_.reset();
	copying_ = false;
	narrowed_ = setUpNarrowed_ = nullptr;
	sensorView_.reset();
	if (!journal_)
		journal_.emplace(device_.kernel, device_.topology, capabilities(), device_.journalDirectory);

	Status status = setUp(config, requirements);
	if (status.ok())
		status = beginSession(config, requirements);

	return status.ok() ? status : failure(status.code(), capabilities().model, ": ", status.error().message);
}

Status CameraData::beginSession(const Configuration &config, const Requirements &requirements)
{
	Result<std::unique_ptr<SignalMonitor>> monitor = SignalMonitor::create(*handles_, capabilities());
	if (!monitor)
		return monitor.error();

	const ConfiguredStreams &configured = flow_->configured();
	config_.emplace(config);
	fixed_ = requirements;

	for (unsigned int i = 0; i < config.size(); i++) {
		const StreamConfiguration &cfg = config.at(i);
		const BufferRequirements buffers{ cfg.stride, 0, configured.bindings[i].output.has_value() };
		fixed_.streams[i] = { cfg.pixelFormat, cfg.size, cfg.colorSpace, buffers };
	}

	const double highest = 1e6 / std::max<int64_t>(flow_->shortestDuration(), 1);
	fasterRates_ =
		sizeOfFasterModes(config, fixed_) ? config.planner()->highestRates(fixed_) : std::vector<double>();
	std::erase_if(fasterRates_, [&](double rate) { return rate < highest * kDurationTolerance; });

	ControlInfoMap::Map controls = configured.router.info();
	addCompulsoryControls(controls);
	usualShortest_ = 0;
	widenDurationLimits(controls, fasterRates_.empty() ? 0 : fasterRates_.back(),
			    config.hasRole(StreamRole::VideoRecording) ? kLongestTimeLapse : kLongestDuration);
	controlInfo_ = compat::publish(std::move(controls));
	properties_.set(properties::ScalerCropMaximum, configured.crop->view());
	properties_.set(properties::Rotation, mountingRotation(capabilities().controls, requirements.quarterTurn));

	std::vector<const Stream *> stills;
	for (unsigned int i = 0; i < config.size(); i++) {
		if (config.isStill(i))
			stills.push_back(config.at(i).stream());
	}

	auto flash =
		std::make_unique<Flash>(device_.kernel, device_.topology, capabilities().source, std::move(stills));
	session_ = std::make_unique<CaptureSession>(pipe(), *this, settings_, std::move(*monitor), std::move(flash));
	session_->endIgnored.connect(this, [this] { endIgnored.emit(); });
	return {};
}

Status CameraData::reconfigure(Configuration config, const Requirements &requirements)
{
	unconfigure();

	const Result<Plan> plan = config.planner()->planExactly(requirements);
	if (!plan || !keepsLayout(plan->streams, requirements.streams))
		return failure(-EINVAL, "the streams cannot be made from that");

	if (Status status = setUp(config, requirements); !status.ok())
		return status;

	/* Drivers have the last word on the layout. */
	for (unsigned int i = 0; i < config.size(); i++) {
		if (config.at(i).stride != config_->at(i).stride || config.at(i).frameSize > config_->at(i).frameSize) {
			unconfigure();
			return failure(-EINVAL, "the frames would not fit the buffers");
		}
	}

	return {};
}

Status CameraData::switchMode(std::optional<double> rate)
{
	Requirements requirements = fixed_;
	requirements.frameRate = rate;

	setUpNarrowed_ = narrowed_;
	sensorView_.reset();
	if (narrowed_) {
		Configuration config = *config_;
		config.setPlanner(narrowed_);

		const Status status = reconfigure(config, requirements);
		if (status.ok()) {
			sensorView_ = narrowed_->capabilities().region;
			return {};
		}
		LOG(Padwalk, Debug) << "The sensor does not crop: " << status.error().message;
	}

	return reconfigure(*config_, requirements);
}

Status CameraData::followSignal()
{
	unconfigure();
	if (Status status = exploreAgain(); !status.ok())
		return status;

	config_->setPlanner(planner_);
	fixed_.scalesUp = true;
	fasterRates_.clear();
	return reconfigure(*config_, fixed_);
}

/* A camera stays in the configured state after a configure() that failed. */
Result<FrameBuffers> CameraData::exportBuffers(const Stream *stream)
{
	if (!session_ || !flow_)
		return failure(-EINVAL, capabilities().model, " is not configured");

	return flow_->configured().exportBuffers(stream);
}

Status CameraData::start(const ControlList *controls)
{
	unstartedSize_.reset();
	Status status =
		session_ ? session_->start(controls) : failure(-EINVAL, capabilities().model, " is not configured");
	if (status.ok())
		publishShortestDuration();
	return status;
}

/* The client waits in start(), so it does not read the limits meanwhile. */
void CameraData::publishShortestDuration()
{
	if (!regions_ || !controlInfo_.count(&controls::FrameDurationLimits))
		return;

	ControlInfo &info = controlInfo_.at(controls::FrameDurationLimits.id());
	if (!usualShortest_)
		usualShortest_ = info.min().get<int64_t>();
	info = ControlInfo(sensorView_ ? std::min(usualShortest_, flow_->shortestDuration()) : usualShortest_,
			   info.max(), info.def());
}

Status CameraData::queue(Request *request)
{
	return session_ ? session_->queue(request) : failure(-EINVAL, capabilities().model, " is not configured");
}

void CameraData::stop()
{
	if (session_)
		session_->stop();
}

void CameraData::abandon()
{
	if (session_)
		session_->abandon();
}

void CameraData::unconfigure()
{
	if (handles_)
		device_.setups.erase(capabilities().source);

	flow_.reset();
	handles_.reset();
}

void CameraData::release()
{
	session_.reset();
	unconfigure();
	journal_.reset();
	hasDefaultControls_ = false;

	if (device_.media)
		unlockCamera(*device_.media, device_.topology, capabilities().source);
}

} /* namespace libcamera::padwalk */
