/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw sensor in its ACTIVE mode, in the form that the software ISP wants
 */

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "libcamera/internal/camera_sensor.h"

#include "padwalk/convert/image_format.h"
#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/subdev.h"
#include "padwalk/sensor/ipa_protocol.h"

#include "raw_stage.h"
#include "sensor_timeline.h"

namespace libcamera::padwalk {

/*
 * libcamera's sensor classes write flips and formats, and refuse drivers that
 * lack a control. This one only describes the mode that it finds, and a sensor
 * that cannot be opened is one without controls.
 */
class RawSensor : public CameraSensor
{
public:
	RawSensor(Kernel &kernel, const RawSource &source, const ImageFormat &format);

	const SensorDescription &description() const { return description_; }
	SensorTimeline::Delays delays() const;

	/* Switches the sensor's own automatic controls off, until giveBack(). */
	void takeOver();
	void giveBack();
	/* Returns the value that the driver chose. */
	std::optional<int32_t> write(uint32_t id, int32_t value);

	const std::string &model() const override { return description_.model; }
	const std::string &id() const override { return id_; }
	const ControlInfoMap &controls() const override { return controlInfo_.map(); }
	int sensorInfo(IPACameraSensorInfo *info) const override;
	const CameraSensorProperties::SensorDelays &sensorDelays() override { return delays_; }

	const std::vector<unsigned int> &mbusCodes() const override { return codes_; }
	std::vector<Size> sizes(unsigned int) const override { return { resolution() }; }
	Size resolution() const override { return description_.activeMode.size; }
	BayerFormat::Order bayerOrder(Transform) const override { return order_; }

	/* The software ISP uses none of the rest; the planner does that work. */
	const MediaEntity *entity() const override { return nullptr; }
	V4L2Subdevice *device() override { return nullptr; }
	CameraLens *focusLens() override { return nullptr; }
	V4L2SubdeviceFormat getFormat(Span<const unsigned int>, const Size &, const Size) const override { return {}; }
	int setFormat(V4L2SubdeviceFormat *, Transform) override { return -ENOTSUP; }
	int tryFormat(V4L2SubdeviceFormat *) const override { return -ENOTSUP; }
	int applyConfiguration(const SensorConfiguration &, Transform, V4L2SubdeviceFormat *) override { return -ENOTSUP; }
	const ControlList &properties() const override { return properties_; }
	Transform computeTransform(Orientation *) const override { return Transform::Identity; }
	Orientation mountingOrientation() const override { return Orientation::Rotate0; }
	ControlList getControls(Span<const uint32_t>) override { return {}; }
	int setControls(ControlList *) override { return -ENOTSUP; }
	const std::vector<controls::draft::TestPatternModeEnum> &testPatternModes() const override { return patterns_; }
	int setTestPatternMode(controls::draft::TestPatternModeEnum) override { return -ENOTSUP; }

private:
	SensorDescription describe(const RawSource &source, const ImageFormat &format);
	void refreshControls();

	std::string id_;
	std::optional<Subdev> subdev_;
	DeviceControls found_;
	bool warned_ = false;

	SensorDescription description_;
	SensorControlInfo controlInfo_;
	std::vector<unsigned int> codes_;
	BayerFormat::Order order_;

	CameraSensorProperties::SensorDelays delays_ = { 2, 1, 2, 2 };
	bool delaysKnown_ = false;

	ControlList properties_;
	std::vector<controls::draft::TestPatternModeEnum> patterns_;
};

} /* namespace libcamera::padwalk */
