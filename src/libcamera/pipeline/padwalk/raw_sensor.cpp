/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw sensor in its ACTIVE mode, in the form that the software ISP wants
 */

#include "raw_sensor.h"

#include <utility>

#include "padwalk/base/log.h"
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

std::optional<Subdev> openSensor(Kernel &kernel, const RawSource &source)
{
	if (source.subdevNode.empty())
		return std::nullopt;

	Entity entity;
	entity.name = source.model;
	entity.deviceNode = source.subdevNode;

	Result<Subdev> subdev = Subdev::open(kernel, entity);
	if (!subdev) {
		LOG(Padwalk, Warning) << source.id << ": exposure cannot be controlled: "
				      << subdev.error().message;
		return std::nullopt;
	}

	return std::move(*subdev);
}

} /* namespace */

RawSensor::RawSensor(Kernel &kernel, const RawSource &source, const ImageFormat &format)
	: id_(source.id), subdev_(openSensor(kernel, source)),
	  description_(describe(source, format)), controlInfo_(description_),
	  codes_{ description_.activeMode.code },
	  order_(BayerFormat::fromPixelFormat(format.pixelFormat).order)
{
	const CameraSensorProperties *known = CameraSensorProperties::get(source.model);

	/* The database has zeroes where nobody has measured. */
	delaysKnown_ = known && known->sensorDelays.exposureDelay;
	if (delaysKnown_)
		delays_ = known->sensorDelays;
}

void RawSensor::refreshControls()
{
	if (!subdev_)
		return;

	Result<DeviceControls> controls = readControls(subdev_->file());
	if (controls)
		found_ = std::move(*controls);
	else
		LOG(Padwalk, Warning) << id_ << ": " << controls.error().message;
}

SensorDescription RawSensor::describe(const RawSource &source, const ImageFormat &format)
{
	refreshControls();

	/* The frame rate must not depend on who used the sensor last. */
	const auto vblank = found_.find(V4L2_CID_VBLANK);
	if (vblank != found_.end() && vblank->second.value != vblank->second.defaultValue &&
	    write(V4L2_CID_VBLANK, static_cast<int32_t>(vblank->second.defaultValue)))
		refreshControls();

	SensorDescription sensor = describeSensor(source.model, found_, format.size);
	sensor.pixelArraySize = source.pixelArraySize;
	sensor.activeArea = source.activeArea;

	if (!subdev_)
		return sensor;

	/* Blanking counts from the sensor's own size, which the path may crop. */
	if (const Result<BusFormat> own = subdev_->format(Which::Active, source.pad); own && isPlausible(own->size))
		sensor.activeMode = { own->code, own->size, {} };
	if (const Result<Rectangle> crop = subdev_->selection(Which::Active, source.pad, V4L2_SEL_TGT_CROP))
		sensor.activeMode.crop = *crop;

	return sensor;
}

SensorTimeline::Delays RawSensor::delays() const
{
	return { delays_.exposureDelay, delays_.gainDelay, delays_.vblankDelay, delaysKnown_ ? 0u : 1u };
}

int RawSensor::sensorInfo(IPACameraSensorInfo *info) const
{
	/* The module does without the timing if it has to. */
	SensorHelper(description_).sensorInfo(info);
	return 0;
}

std::optional<int32_t> RawSensor::write(uint32_t id, int32_t value)
{
	const auto control = found_.find(id);
	if (control == found_.end() || !control->second.writable())
		return std::nullopt;

	const Result<int32_t> chosen = setControl(subdev_->file(), id, value);
	if (chosen)
		return *chosen;

	if (!std::exchange(warned_, true))
		LOG(Padwalk, Warning) << id_ << ": " << chosen.error().message;

	return std::nullopt;
}

void RawSensor::takeOver()
{
	for (const auto &[id, off] : kAutomaticControls)
		write(id, off);
}

void RawSensor::giveBack()
{
	const auto restore = [&](uint32_t id) {
		if (const auto control = found_.find(id); control != found_.end())
			write(id, static_cast<int32_t>(control->second.value));
	};

	for (uint32_t id : { V4L2_CID_VBLANK, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN, V4L2_CID_GAIN })
		restore(id);
	for (const auto &control : kAutomaticControls)
		restore(control.first);
}

} /* namespace libcamera::padwalk */
