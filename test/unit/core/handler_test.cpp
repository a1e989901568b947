/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The handler's configurations, controls and properties
 */

#include <libcamera/control_ids.h>

#include "padwalk/compat/properties.h"
#include "padwalk/compat/span.h"

#include "configuration.h"
#include "expect.h"
#include "properties.h"
#include "source_controls.h"

namespace libcamera::padwalk::fake {

namespace {

class Handler : public BoardTest
{
protected:
	void TearDown() override
	{
		journal_.reset();
		handles_.reset();
		BoardTest::TearDown();
	}

	Configuration configuration(const Sensor &sensor, StreamRole role = StreamRole::Viewfinder)
	{
		line(sensor);
		EXPECT_TRUE(succeeded(explore()));

		Configuration config(planners.at(0), { &role, 1 });
		EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
		return config;
	}

	/* Configures the sensor's first mode. */
	void configure(const Sensor &sensor)
	{
		line(sensor);
		ASSERT_TRUE(succeeded(explore()));
		handles_.emplace(*this, device.topology);
		journal_.emplace(*this, device.topology, capabilities(), "");

		auto owner = SensorControl::create(*handles_, *journal_, capabilities(), capabilities().pathConfigs[0],
						   false);
		ASSERT_TRUE(succeeded(owner));
		sensor_ = std::move(*owner);

		auto created = SourceControls::create(*handles_, *journal_, capabilities(),
						      capabilities().pathConfigs[0], *sensor_, {});
		ASSERT_TRUE(succeeded(created));
		controls_ = std::move(*created);
	}

	/* Returns the metadata. */
	ControlList set(const ControlId &id, const ControlValue &value)
	{
		ControlList list(controls::controls);
		list.set(id.id(), value);
		controls_->apply(*handles_, list);

		list = sensorMetadata(sensor_->helper(), sensor_->latest().values);
		controls_->report(list);
		return list;
	}

	std::optional<int64_t> limitDuration(int64_t shortest, int64_t longest)
	{
		const std::array limits = { shortest, longest };
		return set(controls::FrameDurationLimits, Span<const int64_t>(limits)).get(controls::FrameDuration);
	}

	int32_t onSensor(uint32_t id) { return entities[0].active.controls.at(id); }

	std::optional<Handles> handles_;
	std::optional<ControlJournal> journal_;
	std::unique_ptr<SensorControl> sensor_;
	std::unique_ptr<SourceControls> controls_;
};

TEST_F(Handler, EveryListedFormatAndSizeValidatesUnchanged)
{
	Configuration config = configuration(rawSensor());
	StreamConfiguration &cfg = config.at(0);
	const StreamFormats formats = cfg.formats();
	ASSERT_EQ(formats.pixelformats().size(), 11U);

	for (const PixelFormat &format : formats.pixelformats()) {
		/* libcamera gives no sizes for a format whose ranges are ambiguous. */
		ASSERT_FALSE(formats.sizes(format).empty());

		for (const Size &size : formats.sizes(format)) {
			cfg.pixelFormat = format;
			cfg.size = size;
			ASSERT_EQ(config.validate(), CameraConfiguration::Valid) << cfg.toString();
			ASSERT_TRUE(cfg.colorSpace);
		}
	}
}

TEST_F(Handler, ValidateRecomputesTheLayoutAndFillsInTheColourSpace)
{
	Configuration config = configuration(yuvSensor());
	StreamConfiguration &cfg = config.at(0);
	cfg.pixelFormat = formats::NV12;
	cfg.size = { 320, 240 };
	cfg.colorSpace.reset();

	EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
	EXPECT_EQ(cfg.stride, 320U);
	EXPECT_EQ(cfg.frameSize, 320U * 240 * 3 / 2);
	EXPECT_EQ(cfg.colorSpace->ycbcrEncoding, ColorSpace::YcbcrEncoding::Rec601);
}

TEST_F(Handler, StrideThatTheClientSetsIsKeptOrAdjusted)
{
	Configuration config = configuration(rawSensor());
	StreamConfiguration &cfg = config.at(0);
	cfg.pixelFormat = formats::NV12;
	cfg.size = { 800, 600 };
	EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
	EXPECT_EQ(cfg.stride, 800U);

	cfg.stride = 1024;
	for (unsigned int i = 0; i < 2; i++) {
		EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
		EXPECT_EQ(cfg.stride, 1024U);
		EXPECT_EQ(cfg.frameSize, 1024U * 600 * 3 / 2);
	}

	cfg.stride = 640;
	EXPECT_EQ(config.validate(), CameraConfiguration::Adjusted);
	EXPECT_EQ(cfg.stride, 800U);
	EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
}

TEST_F(Handler, SettingPadsRowsButNotForTheAndroidHal)
{
	configuration(rawSensor());
	const auto stride = [&](const char *setting, const std::vector<StreamRole> &roles) {
		setenv("LIBCAMERA_PADWALK_STRIDE_ALIGNMENT", setting, 1);
		Configuration config(planners.at(0), roles);
		unsetenv("LIBCAMERA_PADWALK_STRIDE_ALIGNMENT");

		if (config.empty())
			config.addConfiguration({});
		config.at(0).pixelFormat = formats::NV12;
		config.at(0).size = { 800, 600 };
		EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
		return config.at(0).stride;
	};

	EXPECT_EQ(stride("64", { StreamRole::Viewfinder }), 832U);
	EXPECT_EQ(stride("64", {}), 800U);
	for (const char *wrong : { "", "0", "48", "-64", "8192", "64 bytes" })
		EXPECT_EQ(stride(wrong, { StreamRole::Viewfinder }), 800U) << wrong;
}

TEST_F(Handler, ColourSpaceIsGrantedByConversionAndAdjustedOtherwise)
{
	Configuration config = configuration(yuvSensor());
	StreamConfiguration &cfg = config.at(0);
	const ColorSpace native = *cfg.colorSpace;
	ColorSpace wanted = native;
	wanted.ycbcrEncoding = ColorSpace::YcbcrEncoding::Rec709;

	cfg.colorSpace = wanted;
	EXPECT_EQ(config.validate(), CameraConfiguration::Adjusted);
	EXPECT_EQ(cfg.colorSpace, native);
	EXPECT_EQ(config.validate(), CameraConfiguration::Valid);

	cfg.pixelFormat = formats::NV12;
	cfg.colorSpace = wanted;
	EXPECT_EQ(config.validate(), CameraConfiguration::Valid);
	EXPECT_EQ(cfg.colorSpace, wanted);
}

TEST_F(Handler, RawRoleListsRawFormatsAndTakesASensorConfiguration)
{
	Configuration config = configuration(rawSensor(), StreamRole::Raw);
	EXPECT_EQ(config.at(0).formats().pixelformats(), std::vector{ formats::SRGGB10 });

	config.sensorConfig.emplace();
	EXPECT_EQ(config.validate(), CameraConfiguration::Invalid);

	config.sensorConfig->bitDepth = 10;
	config.sensorConfig->outputSize = { 1920, 1080 };
	EXPECT_EQ(config.validate(), CameraConfiguration::Adjusted);
	EXPECT_EQ(config.at(0).size, Size(1920, 1080));
}

TEST_F(Handler, SensorNeedsNoControl)
{
	configure({ { { kRggb10, Size(640, 480) } } });

	EXPECT_TRUE(controls_->info().empty());
	EXPECT_TRUE(succeeded(stream({ { { formats::NV12, { 640, 480 } } } })));
}

TEST_F(Handler, FrameDurationGoesThroughIntervals)
{
	configure(yuvSensor());
	EXPECT_EQ(controls_->info().at(&controls::FrameDurationLimits),
		  ControlInfo(int64_t{ 16667 }, int64_t{ 66667 }));
	EXPECT_EQ(entities[0].active.rate, 30U);

	EXPECT_EQ(limitDuration(66666, 66666), 66667);
	EXPECT_EQ(entities[0].active.rate, 15U);
	EXPECT_EQ(limitDuration(0, 1000000), 33333);
	EXPECT_EQ(limitDuration(10000, 30000), 16667);

	/* For a rate that it lacks: the slowest multiple, or else the next one up. */
	EXPECT_EQ(limitDuration(50000, 50000), 16667);
	EXPECT_EQ(limitDuration(100000, 100000), 33333);
	EXPECT_EQ(limitDuration(58823, 58823), 33333);
}

TEST_F(Handler, FrameDurationGoesThroughBlanking)
{
	/* A line takes 20 microseconds. */
	configure(rawSensor());
	EXPECT_EQ(controls_->info().at(&controls::FrameDurationLimits),
		  ControlInfo(int64_t{ 50000 }, int64_t{ 1000000 }));

	EXPECT_EQ(limitDuration(100000, 100000), 100000);
	EXPECT_EQ(onSensor(V4L2_CID_VBLANK), 5000 - 2464);
	EXPECT_EQ(limitDuration(1, 1), 50000);
}

TEST_F(Handler, RefusedFrameDurationIsNotReportedAsTaken)
{
	configure(yuvSensor());
	fail(0, VIDIOC_SUBDEV_S_FRAME_INTERVAL, -EBUSY);

	EXPECT_EQ(limitDuration(66666, 66666), 33333);
}

TEST_F(Handler, ExposureCountsOnlyInManualMode)
{
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_EXPOSURE_AUTO] = { 0, 1, V4L2_EXPOSURE_AUTO, 0, { "Auto Mode", "Manual Mode" } };
	configure(sensor);

	EXPECT_FALSE(set(controls::ExposureTime, 10000).get(controls::ExposureTime));
	EXPECT_EQ(onSensor(V4L2_CID_EXPOSURE), 1000);

	set(controls::ExposureTimeMode, int32_t{ controls::ExposureTimeModeManual });
	EXPECT_EQ(set(controls::ExposureTime, 10005).get(controls::ExposureTime), 10000);
	EXPECT_EQ(onSensor(V4L2_CID_EXPOSURE), 500);
}

TEST_F(Handler, PictureControlsKeepTheDriversDefaultAsNeutral)
{
	Sensor sensor = yuvSensor();
	sensor.controls = {
		{ V4L2_CID_BRIGHTNESS, { 0, 255, 55 } },
		{ V4L2_CID_CONTRAST, { 0, 200, 0 } },
		{ V4L2_CID_SATURATION, { 0, 255, 64 } },
		{ V4L2_CID_AUTO_WHITE_BALANCE, { 0, 1, 1 } },
		{ V4L2_CID_FOCUS_ABSOLUTE, { 0, 1000, 0 } },
		{ V4L2_CID_TEST_PATTERN, { 0, 2, 0, 0, { "Disabled", "Solid Color", "Color Bars" } } },
	};
	configure(sensor);

	set(controls::Brightness, 0.5f);
	set(controls::Contrast, 1.5f);
	set(controls::Saturation, 0.5f);
	set(controls::AwbEnable, false);
	set(controls::LensPosition, 5.0f);
	set(controls::draft::TestPatternMode, int32_t{ controls::draft::TestPatternModeColorBars });
	set(controls::Brightness, Size(1, 1));

	EXPECT_EQ(entities[0].active.controls, (std::map<uint32_t, int32_t>{ { V4L2_CID_BRIGHTNESS, 155 },
									     { V4L2_CID_CONTRAST, 100 },
									     { V4L2_CID_SATURATION, 32 },
									     { V4L2_CID_AUTO_WHITE_BALANCE, 0 },
									     { V4L2_CID_FOCUS_ABSOLUTE, 500 },
									     { V4L2_CID_TEST_PATTERN, 2 } }));
}

TEST_F(Handler, OnlyEnumerationsListTheirValues)
{
	Sensor sensor = yuvSensor();
	sensor.controls[V4L2_CID_AUTO_WHITE_BALANCE] = { 0, 1, 1 };
	configure(sensor);

	const ControlInfo info = controls_->info().at(&controls::AwbEnable);
	EXPECT_TRUE(info.values().empty());
	EXPECT_EQ(info.def(), ControlValue(true));
}

TEST_F(Handler, QuirkCorrectsTheMountingAndTheFlipsFollow)
{
	ASSERT_TRUE(succeeded(quirks.add(
		"{version: 1, sources: [{model: sensor, rotation: 180, location: Front, reason: r}]}", "file")));
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_CAMERA_SENSOR_ROTATION] = { 0, 0, 0, V4L2_CTRL_FLAG_READ_ONLY };
	configure(sensor);

	const ControlList list = cameraProperties(device.topology, capabilities());
	EXPECT_EQ(list.get(properties::Location), properties::CameraLocationFront);
	EXPECT_EQ(list.get(properties::Rotation), 180);
	EXPECT_EQ(capabilities().flips, Transform::Rot180);
}

TEST_F(Handler, PropertiesDescribeTheSensorAndItsMounting)
{
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_CAMERA_SENSOR_ROTATION] = { 180, 180, 180, V4L2_CTRL_FLAG_READ_ONLY };
	sensor.controls[V4L2_CID_CAMERA_ORIENTATION] = { 0, 2, V4L2_CAMERA_ORIENTATION_BACK, V4L2_CTRL_FLAG_READ_ONLY };
	configure(sensor);

	const ControlList list = cameraProperties(device.topology, capabilities());
	EXPECT_EQ(list.get(properties::Location), properties::CameraLocationBack);
	EXPECT_EQ(list.get(properties::Rotation), 180);
	if (properties::properties.contains(properties::PixelArraySize.id()))
		EXPECT_EQ(list.get(properties::PixelArraySize), Size(3280, 2464));
	else
		EXPECT_EQ(list.get(properties::PixelArrayArea), Rectangle(0, 0, 3280, 2464));
	EXPECT_EQ(list.get(properties::draft::ColorFilterArrangement), properties::draft::RGGB);
	EXPECT_NE(planners[0]->offer(formats::SBGGR10, { 640, 480 }), nullptr);
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
