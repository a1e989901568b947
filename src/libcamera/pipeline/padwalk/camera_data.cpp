/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera: a source and its paths to memory
 */

#include "camera_data.h"

#include <algorithm>

#include <libcamera/property_ids.h>

#include "padwalk/apply/apply.h"
#include "padwalk/apply/timing.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"
#include "padwalk/explore/corrections.h"
#include "padwalk/explore/explore.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/orientation.h"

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
	: Camera::Private(pipe), device_(device), settings_(device.settingsPaths, capabilities->id)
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

	planner_ = std::make_shared<const Planner>(device_.topology, std::move(capabilities), kAllSoftware);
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

	auto config = std::make_unique<Configuration>(planner_, roles, settings_.current()->quarterTurn());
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
		config.setPlanner(std::make_shared<const Planner>(
			device_.topology, std::make_shared<const Capabilities>(std::move(corrected)), kAllSoftware));
		if (isLatest)
			device_.planners[capabilities().source] = planner_ = config.planner();
	};

	if (busCodeKind(setup.sourceFormat.code) == FormatKind::Bayer) {
		const Result<BusFormat> active = handles.activeFormat({ setup.sourcePad });
		const Transform off = bayerFlipsBetween(setup.sourceFormat.code, active ? active->code : 0)
					      .value_or(Transform::Identity);

		if (std::optional<Capabilities> corrected =
			    withObservedBayerOrder(config.planner()->capabilities(), planned.plan.flips, off)) {
			LOG(Padwalk, Info) << capabilities().model << ": with these flips it gives " << *active
					   << ", not " << setup.sourceFormat;
			correct(std::move(*corrected));
			for (StreamRequirements &stream : requirements.streams)
				stream.pixelFormat = flipPixelFormat(stream.pixelFormat, off);
		}
	}

	const std::shared_ptr<const Planner> before = config.planner();

	const std::optional<Rectangle> crop = sensorCrop(handles, capabilities());
	if (std::optional<Capabilities> corrected =
		    crop ? withNarrowerWindow(before->capabilities(), setup.sourceFormat.size, crop->size())
			 : std::nullopt) {
		LOG(Padwalk, Debug) << "The mode " << setup.sourceFormat << " shows only " << crop->size() << " pixels";
		correct(std::move(*corrected));
	}

	Result<std::optional<Capabilities>> measured = withMeasuredRates(
		handles, config.planner()->capabilities(), setup, sizeOfFasterModes(config, requirements));
	if (!measured)
		return measured.error();
	if (*measured)
		correct(std::move(**measured));

	if (config.planner() == before)
		return false;

	const Capabilities &caps = config.planner()->capabilities();
	const Result<Plan> plan = config.planner()->plan(requirements);
	return plan && !hasSameTiming(caps.modeOf(plan->captureFormats[0]).format, setup.sourceFormat);
}

bool CameraData::isOutdated()
{
	const std::shared_ptr<const CameraSettings> saved = settings_.current();
	return saved->flips() != setUpWith_->flips() || saved->tuningFile != setUpWith_->tuningFile;
}

/* Applies a configuration with the saved settings, beside the cameras of other processes. */
Status CameraData::setUp(Configuration &config, Requirements requirements)
{
	setUpWith_ = settings_.current();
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

		return failure(-EBUSY, status.error().message,
			       "; while another camera streams through the same subdevs, this one "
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

		const Capabilities &caps = planned.planner->capabilities();
		const CaptureFormat &main = caps.captureFormats[planned.plan.captureFormats[0]];
		Status status = resetBlanking(*handles, caps, caps.pathConfigs[main.pathConfig]);
		if (status.ok() && !hasDefaultControls_)
			status = resetSensorControls(*handles, caps);
		if (!status.ok())
			return status;

		Result<ConfiguredStreams> built =
			ConfiguredStreams::build(device_.loadIpa, *handles, *journal_, caps, planned.plan, formats,
						 config, setUpWith_->tuningFile);
		if (built)
			configured = std::move(*built);
		return built.error();
	};

	const Result<std::vector<NodeFormat>> applied =
		applySetup(*device_.media, device_.topology, *handles, planned.setup, build);

	if (!applied)
		return applied.error();

	hasDefaultControls_ = true;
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

	session_.reset();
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

	ControlInfoMap::Map controls = configured.controlInfo();
	ensureScalarControl(controls);
	widenDurationLimits(controls, fasterRates_.empty() ? 0 : fasterRates_.back(),
			    config.hasRole(StreamRole::VideoRecording) ? kLongestTimeLapse : kLongestDuration);
	controlInfo_ = compat::publish(std::move(controls));
	properties_.set(properties::ScalerCropMaximum, configured.crop->view());
	properties_.set(properties::Rotation, mountingRotation(capabilities().controls, requirements.quarterTurn));

	session_ = std::make_unique<CaptureSession>(pipe(), *this, settings_, std::move(*monitor));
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
	return session_ ? session_->start(controls) : failure(-EINVAL, capabilities().model, " is not configured");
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
