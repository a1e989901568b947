/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The one owner of a source's exposure, gain and blanking
 */

#include "sensor_control.h"

#include <algorithm>
#include <utility>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/sensor/describe.h"

namespace libcamera::padwalk {

namespace {

/* Each automatic control, with the value that switches it off. */
constexpr std::pair<uint32_t, int32_t> kAutomaticControls[] = {
	{ V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL },
	{ V4L2_CID_AUTOGAIN, 0 },
	{ V4L2_CID_AUTO_WHITE_BALANCE, 0 },
};

/* Timestamps and events are taken by interrupt handlers, which may be this late. */
constexpr std::chrono::milliseconds kDistinctTime{ 4 };

/* A digital gain whose range starts at least here is in fixed point, and goes no lower than one. */
constexpr int64_t kLeastDigitalUnity = 16;

SensorTimeline::Readout readoutOf(const SensorHelper &helper, bool raw)
{
	const SensorHelper::Mode &mode = helper.activeMode();
	return raw && mode.lineTime ? SensorTimeline::Readout{ mode.lineTime.value, mode.size.height }
				    : SensorTimeline::Readout();
}

utils::time_point timeOf(uint64_t timestamp)
{
	return utils::time_point(std::chrono::nanoseconds(timestamp));
}

} /* namespace */

SensorControl::SensorControl(Handles &handles, ControlJournal &journal, unsigned int entity, DeviceControls found,
			     const SensorDescription &description, const ResponseTuning &measured,
			     const SensorFacts &facts, bool sendsRaw)
	: handles_(handles), journal_(journal), entity_(entity), found_(std::move(found)), description_(description),
	  helper_(description, measured.gains), sendsRaw_(sendsRaw),
	  timeline_(facts.delays.value_or(SensorDelays()), readoutOf(helper_, sendsRaw),
		    [this](uint32_t id, int32_t value) { return writeTimed(id, value); })
{
	assumeValues([this](uint32_t id) { return static_cast<int32_t>(found_.at(id).value); });
	nextFrame_.timeout.connect(this, [this] { timeline_.poll(utils::clock::now()); });

	/* A pattern generator has no exposure, and nothing to settle. */
	if (sendsRaw && found_.contains(V4L2_CID_EXPOSURE))
		startupFrames_ = facts.startupFrames.value_or(SensorFacts::kMostStartupFrames);

	if (const auto digital = found_.find(V4L2_CID_DIGITAL_GAIN); digital != found_.end()) {
		const DeviceControl &control = digital->second;
		digitalUnity_ = facts.digitalUnity.value_or(
			control.minimum >= kLeastDigitalUnity ? control.minimum : control.defaultValue);
	}
}

SensorControl::~SensorControl()
{
	stop();
}

Result<std::unique_ptr<SensorControl>> SensorControl::create(Handles &handles, ControlJournal &journal,
							     const Capabilities &capabilities,
							     const PathConfig &pathConfig, bool raw,
							     const ResponseTuning &measured)
{
	const unsigned int entity = capabilities.controlEntity();
	Result<DeviceControls> found = handles.controls(entity);
	if (!found)
		return found.error();

	/* Blanking counts from the sensor's own size, which the path may crop. */
	const BusFormat &mode = capabilities.modes[pathConfig.mode].format;
	SensorDescription description = describeSensor(capabilities, *found, mode.size);
	description.activeMode.code = mode.code;
	description.pixelArraySize = capabilities.pixelArraySize;
	description.activeArea = capabilities.activeArea;

	/* Only the IPA makes such frames longer for an exposure. */
	const auto vblank = description.controls.find(V4L2_CID_VBLANK);
	if (!raw && derivesBlanking(capabilities, pathConfig) && vblank != description.controls.end())
		vblank->second.minimum = vblank->second.maximum = vblank->second.value;

	const bool sendsRaw = busCodeKind(mode.code) == FormatKind::Bayer || isMonoSensor(capabilities) || raw;
	SensorFacts facts;
	if (sendsRaw) {
		const std::shared_ptr<const SensorDatabase> database = SensorDatabase::current();
		for (const std::string &problem : database->problems())
			LOG(Padwalk, Warning) << "Facts of sensors are left out: " << problem;
		facts = database->of(capabilities.model);
		facts.delays = measured.appliedTo(delaysOf(capabilities.model, facts));
	}

	return std::unique_ptr<SensorControl>(
		new SensorControl(handles, journal, entity, std::move(*found), description, measured, facts, sendsRaw));
}

bool SensorControl::owns(uint32_t id)
{
	return std::ranges::count(SensorTimeline::kControls, id);
}

std::optional<int32_t> SensorControl::checked(const Result<int32_t> &reply)
{
	if (reply)
		return *reply;

	/* Clients repeat their controls in every request. */
	if (!std::exchange(warned_, true))
		LOG(Padwalk, Warning) << description_.model << ": " << reply.error().message;

	return std::nullopt;
}

std::optional<int32_t> SensorControl::read(uint32_t id)
{
	const Result<DeviceFile *> file = handles_.file(entity_);
	return checked(file ? getControl(**file, id) : file.error());
}

std::optional<int32_t> SensorControl::write(uint32_t id, int32_t value)
{
	const auto control = found_.find(id);
	if (control == found_.end() || !control->second.writable())
		return std::nullopt;

	return checked(journal_.set(handles_, entity_, id, value));
}

/*
 * Several drivers work out the registers of both blanking and exposure only when the exposure
 * is set, and the kernel passes on no write that changes nothing.
 */
std::optional<int32_t> SensorControl::writeTimed(uint32_t id, int32_t value)
{
	if (id == V4L2_CID_VBLANK) {
		blankingIsNew_ = timeline_.isStreaming();
	} else if (id == V4L2_CID_EXPOSURE && std::exchange(blankingIsNew_, false) && read(id) == value) {
		const DeviceControl &exposure = found_.at(id);
		write(id,
		      static_cast<int32_t>(value > exposure.minimum ? value - exposure.step : value + exposure.step));
	}

	return write(id, value);
}

/* Values under the sensor's automatic control stay unknown, as each would take an I2C read per frame. */
void SensorControl::assumeValues(const std::function<std::optional<int32_t>(uint32_t id)> &valueOf)
{
	const auto mode = [&](uint32_t id, int32_t absent) { return found_.contains(id) ? valueOf(id) : absent; };
	const std::optional<int32_t> exposureMode = mode(V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
	const bool manualExposure =
		exposureMode == V4L2_EXPOSURE_MANUAL || exposureMode == V4L2_EXPOSURE_SHUTTER_PRIORITY;
	const bool manualGain = mode(V4L2_CID_AUTOGAIN, 0) == 0;

	for (uint32_t id : SensorTimeline::kControls) {
		const bool isGain = id == V4L2_CID_ANALOGUE_GAIN || id == V4L2_CID_GAIN;
		const bool manual = id == V4L2_CID_VBLANK || (isGain ? manualGain : manualExposure);

		if (found_.contains(id))
			timeline_.assume(id, manual ? valueOf(id) : std::nullopt);
	}
}

void SensorControl::readValues()
{
	assumeValues([this](uint32_t id) { return read(id); });
}

void SensorControl::takeOver()
{
	for (const auto &[id, off] : kAutomaticControls)
		write(id, off);
	if (digitalUnity_)
		write(V4L2_CID_DIGITAL_GAIN, *digitalUnity_);

	takenOver_ = true;
}

void SensorControl::set(const SensorValues &values)
{
	timeline_.set(values, utils::clock::now());
}

void SensorControl::start()
{
	/* A new frame interval, or another program, may have changed them. */
	warned_ = false;
	readValues();

	timeline_.start();
}

void SensorControl::stop()
{
	nextFrame_.stop();
	timeline_.stop();

	if (!std::exchange(takenOver_, false))
		return;

	const auto restore = [&](uint32_t id) {
		if (const auto control = found_.find(id); control != found_.end())
			write(id, static_cast<int32_t>(control->second.value));
	};

	std::ranges::for_each(SensorTimeline::kControls, restore);
	restore(V4L2_CID_DIGITAL_GAIN);
	for (const auto &control : kAutomaticControls)
		restore(control.first);
}

bool SensorControl::hasDistinctPhases() const
{
	return std::min(timeline_.readout(), timeline_.blanking()) > kDistinctTime;
}

void SensorControl::frameStarted(FrameNumber number, uint64_t timestamp)
{
	timeline_.frameStarted(number, timeOf(timestamp), utils::clock::now());
}

SensorFrame SensorControl::frameCaptured(FrameNumber number, uint64_t timestamp, bool isStart)
{
	const utils::time_point now = utils::clock::now();
	latestEnd_ = std::min(timeOf(timestamp) + (isStart ? timeline_.readout() : utils::duration()), now);

	timeline_.frameCaptured(number, timeOf(timestamp), isStart, now);
	if (const std::optional<utils::time_point> deadline = timeline_.deadline())
		nextFrame_.start(*deadline);
	return timeline_.frame(number);
}

std::chrono::microseconds SensorControl::longestDuration() const
{
	using Microseconds = SensorHelper::Microseconds;

	/* A webcam lengthens its frames for the exposure, whatever its frame interval. */
	const Microseconds exposure(100.0 * timeline_.largest(V4L2_CID_EXPOSURE_ABSOLUTE).value_or(0));
	const std::optional<int32_t> vblank = timeline_.largest(V4L2_CID_VBLANK);
	const std::optional<Microseconds> frame = vblank ? helper_.frameDuration(*vblank) : std::nullopt;

	return std::chrono::ceil<std::chrono::microseconds>(std::max(exposure, frame.value_or(exposure)));
}

} /* namespace libcamera::padwalk */
