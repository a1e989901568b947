/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finding out what reaches memory
 */

#include <algorithm>

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class Explore : public BoardTest
{
protected:
	/* Counts the TRY formats that the sensor is sent. */
	void countTries()
	{
		answer<v4l2_subdev_format>(0, VIDIOC_SUBDEV_S_FMT, [this](auto &call) -> std::optional<int> {
			tries_ += call.which == V4L2_SUBDEV_FORMAT_TRY;
			return std::nullopt;
		});
	}

	void hdmiSource(int signal, unsigned int edidBlocks)
	{
		line({ .modes = { { kUyvy, { { 2, 2 }, { 4096, 2160 } } } }, .function = MEDIA_ENT_F_VID_IF_BRIDGE });

		const auto timings = [](const Size &size, int ret) {
			return [=](v4l2_dv_timings &call) {
				call.bt.width = size.width;
				call.bt.height = size.height;
				call.bt.pixelclock = size.width * size.height * 50;
				return ret;
			};
		};
		answer<v4l2_dv_timings>(0, VIDIOC_G_DV_TIMINGS, timings({ 640, 480 }, 0));
		answer<v4l2_dv_timings>(0, VIDIOC_QUERY_DV_TIMINGS, timings({ 1920, 1080 }, signal));
		answer<v4l2_edid>(0, VIDIOC_G_EDID, [=](auto &call) {
			call.blocks = edidBlocks;
			return 0;
		});
	}

	unsigned int tries_ = 0;
	const Strings yuvOffers_ = { "UYVY 1280x720", "UYVY 640x480" };
};

TEST_F(Explore, OffersEveryModeAndSendsTheSensorNoTry)
{
	line(yuvSensor());
	countTries();

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
	EXPECT_TRUE(std::ranges::all_of(capabilities().captureFormats, &CaptureFormat::confirmed));
	EXPECT_EQ(tries_, 0U);
}

TEST_F(Explore, EnumeratesWithTry)
{
	line(yuvSensor(), { .codes = { kUyvy } });
	unsigned int enumerations = 0;
	const auto expectTry = [&](auto &entry) -> std::optional<int> {
		EXPECT_EQ(entry.which, V4L2_SUBDEV_FORMAT_TRY);
		enumerations++;
		return std::nullopt;
	};
	answer<v4l2_subdev_mbus_code_enum>(0, VIDIOC_SUBDEV_ENUM_MBUS_CODE, expectTry);
	answer<v4l2_subdev_mbus_code_enum>(1, VIDIOC_SUBDEV_ENUM_MBUS_CODE, expectTry);
	answer<v4l2_subdev_frame_size_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, expectTry);
	answer<v4l2_subdev_frame_interval_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, expectTry);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_GT(enumerations, 10U);
}

TEST_F(Explore, AsksOnceForIntervalsThatCodesShare)
{
	line({ { { kUyvy, Size(640, 480), { 60, 30 } },
		 { kUyvy, Size(1280, 720), { 30 } },
		 { kYuyv, Size(640, 480), { 60, 30 } },
		 { kYuyv, Size(1280, 720), { 30 } },
		 { kRgb565, Size(640, 480), { 30 } },
		 { kRgb565, Size(1280, 720), { 15 } } } });
	answer<v4l2_subdev_frame_interval_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL,
						[](auto &entry) -> std::optional<int> {
							EXPECT_FALSE(entry.code == kYuyv && entry.width == 1280);
							return std::nullopt;
						});

	ASSERT_TRUE(succeeded(explore()));
	std::vector<double> fastest;
	for (const PathConfig &pathConfig : capabilities().pathConfigs)
		fastest.push_back(pathConfig.intervals.values.at(0).rate());
	EXPECT_EQ(fastest, (std::vector<double>{ 60, 30, 60, 30, 30, 15 }));
}

TEST_F(Explore, ResetsASelectionThatOutlivesTheFormat)
{
	Sensor sensor{ { { kUyvy, Size(640, 480) }, { kUyvy, Size(1280, 720) }, { kYuyv, Size(640, 480) } } };
	line(sensor, { .scales = true });
	ASSERT_TRUE(succeeded(explore()));
	const Strings expected = nativeOffers();

	std::get<Bridge>(entities[1].driver).keepsCompose = true;
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), expected);
	EXPECT_TRUE(succeeded(stream({ { { formats::UYVY, { 1280, 720 } } } })));
}

TEST_F(Explore, NodeIsInChargeOfReadOnlySubdevs)
{
	line(yuvSensor(), {}, { .caps = V4L2_CAP_VIDEO_CAPTURE, .ownSizes = { { 640, 480 }, { 320, 240 } } });
	for (unsigned int entity : { 0, 1 }) {
		answer<v4l2_subdev_capability>(entity, VIDIOC_SUBDEV_QUERYCAP, [](auto &call) {
			call.capabilities = V4L2_SUBDEV_CAP_RO_SUBDEV;
			return 0;
		});
		fail(entity, VIDIOC_SUBDEV_S_FMT, -EPERM);
	}

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), (Strings{ "YUYV 320x240", "YUYV 640x480" }));

	const Result<Plan> plan = planners[0]->plan({ { { formats::YUYV, { 320, 240 } } } });
	ASSERT_TRUE(succeeded(apply(makeSetup(device.topology, capabilities(), *plan, {}))));
	EXPECT_EQ(entities[2].active.pads[0].size, Size(320, 240));
}

TEST_F(Explore, ConfirmsTheSizesOfARange)
{
	line({ { { kUyvy, { { 320, 240 }, { 1280, 960 }, 320, 240 } } } });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), (Strings{ "UYVY 1280x720", "UYVY 1280x960", "UYVY 320x240", "UYVY 640x240",
					    "UYVY 640x480", "UYVY 960x720" }));
}

TEST_F(Explore, FindsTheModesOfASensorThatListsNoSizes)
{
	Sensor sensor = yuvSensor();
	sensor.listsSizes = false;
	line(sensor);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
}

TEST_F(Explore, QuirksLeaveOutWhatFailsOnlyAtTheStart)
{
	line({ { { kRggb8, Size(640, 480) }, { kRggb10, Size(640, 480) } } });
	ASSERT_TRUE(succeeded(explore()));
	const Strings before = nativeOffers();

	for (const char *quirk : { "usable-codes: {SRGGB8_1X8: no}", "usable-formats: {SRGGB8: no}" }) {
		quirks = {};
		ASSERT_TRUE(succeeded(
			quirks.add(concat("{version: 1, drivers: [{driver: fake, reason: r, ", quirk, "}]}"), "file")));
		ASSERT_TRUE(succeeded(explore()));

		Strings expected = before;
		EXPECT_GT(
			std::erase_if(expected, [](const std::string &offer) { return offer.starts_with("SRGGB8 "); }),
			0U);
		EXPECT_EQ(nativeOffers(), expected);
		EXPECT_TRUE(mentions(capabilities().refusals.at(0).reason, { "quirk", "SRGGB8_1X8" }));
	}
}

TEST_F(Explore, QuirkKeepsAFormatToMultiplesOfANumber)
{
	line({ { { kUyvy, Size(640, 480) }, { kUyvy, Size(1280, 720) } } });
	const auto offersWith = [&](const char *multiple) {
		EXPECT_TRUE(succeeded(quirks.add(
			concat("{version: 1, drivers: [{driver: fake, reason: r, unscaled-formats: {UYVY: ", multiple,
			       "}}]}"),
			"file")));
		EXPECT_TRUE(succeeded(explore()));
		return nativeOffers();
	};

	EXPECT_EQ(offersWith("32"), Strings({ "UYVY 640x480" }));
	EXPECT_EQ(offersWith("false"), Strings({ "UYVY 1280x720", "UYVY 640x480" }));
}

TEST_F(Explore, QuirkKeepsTryFromASensor)
{
	line({ { { kUyvy, { { 16, 16 }, { 640, 480 } } } } });
	countTries();
	ASSERT_TRUE(succeeded(
		quirks.add("version: 1\nsources:\n- {model: sensor, no-try-format: true, reason: x}", "file")));

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(tries_, 0U);
	EXPECT_EQ(nativeOffers(), Strings{ "UYVY 640x480" });
}

TEST_F(Explore, PresumesPassThroughWhereTryDoesNotPropagate)
{
	line(yuvSensor(), { .tries = Bridge::Try::NotPropagated });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
	EXPECT_TRUE(std::ranges::none_of(capabilities().captureFormats, &CaptureFormat::confirmed));
}

TEST_F(Explore, DisbelievesAPadThatTakesAnything)
{
	line(yuvSensor(), { .codes = { kUyvy, kYuyv, kRggb8 }, .tries = Bridge::Try::TakesAnyCode });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
}

TEST_F(Explore, BusyDeviceIsListedAndExploredFullyOnceIdle)
{
	line(yuvSensor(), { .tries = Bridge::Try::Busy, .scales = true });
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
	EXPECT_TRUE(capabilities().provisional);

	std::get<Bridge>(entities[1].driver).tries = Bridge::Try::Good;
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_NE(planners[0]->offer(formats::UYVY, { 320, 240 }), nullptr);
	EXPECT_FALSE(capabilities().provisional);
}

TEST_F(Explore, RefusalNamesThePadAndBothValues)
{
	line(yuvSensor(), { .maxSize = { 800, 600 } });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "UYVY 640x480" });
	ASSERT_EQ(capabilities().refusals.size(), 1U);
	EXPECT_TRUE(mentions(capabilities().refusals[0].reason, { "'csi':0", "1280x720", "800x600" }));
}

TEST_F(Explore, OffersBayerAndYuvOfOneSensorAndExplainsAnUnknownCode)
{
	line({ { { kRggb8, Size(640, 480) }, { kUyvy, Size(640, 480) }, { 0x7777, Size(640, 480) } } });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), (Strings{ "SRGGB8 640x480", "UYVY 640x480" }));
	ASSERT_EQ(capabilities().refusals.size(), 1U);
	EXPECT_TRUE(mentions(capabilities().refusals[0].reason, { "'dma':0", "7777" }));
}

TEST_F(Explore, GoesFromTheSourcesCodeToTheFourcc)
{
	line({ { { kUyvyParallel, Size(640, 480) } } }, { .codes = { kUyvy, kUyvyParallel } });

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
	EXPECT_EQ(entities[1].active.pads[1].code, kUyvyParallel);
}

TEST_F(Explore, MapsCodesItselfForANodeThatDoesNotFilter)
{
	line(yuvSensor(), {}, { .caps = V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_IO_MC, .filters = false });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), yuvOffers_);
}

TEST_F(Explore, ScalesYuvInItsOwnShapeAndNeverBayer)
{
	line({ { { kUyvy, Size(1280, 720) }, { kRggb8, Size(1280, 720) } } }, { .scales = true });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), (Strings{ "SRGGB8 1280x720", "UYVY 1280x720", "UYVY 320x180", "UYVY 640x360" }));
	EXPECT_EQ(planners[0]->offer(formats::UYVY, { 640, 360 })->origin, Origin::HardwareScaled);
}

TEST_F(Explore, SetsTheSinkBeforeEnumeratingAnIspsSource)
{
	line({ { { kRggb10, Size(1280, 720) } } }, { .codes = { kUyvy, kRggb10 }, .debayers = true });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "YUYV 1280x720" });
}

TEST_F(Explore, UsesDefaultRoutesOrSetsThemWhereItCan)
{
	line(yuvSensor(), { .sinks = 2, .routes = true });
	link(add("second", yuvSensor()), 1, 0, 0, 1);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(device.cameras.size(), 1U);
	EXPECT_TRUE(mentions(device.passedOver.at(0).reason, { "'second'", "'csi':1" }));

	entities[1].streamsApi = true;
	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(device.cameras.size(), 2U);
	EXPECT_EQ(entities[1].active.routes, (RoutingTable{ { 0, 2 } }));
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } }, 1)));
	EXPECT_EQ(entities[1].active.routes, (RoutingTable{ { 1, 2 } }));
}

TEST_F(Explore, NodeWithoutSubdevsIsACameraInAnyOrderOfSizes)
{
	add("webcam",
	    Node{ .caps = V4L2_CAP_VIDEO_CAPTURE, .ownSizes = { { 640, 480 }, { 1280, 720 }, { 320, 240 } } });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), (Strings{ "YUYV 1280x720", "YUYV 320x240", "YUYV 640x480" }));
	EXPECT_EQ(capabilities().pathConfigs[0].intervals.values, (std::vector<Interval>{ { 1, 30 }, { 1, 15 } }));
	EXPECT_TRUE(succeeded(stream({ { { formats::YUYV, { 1280, 720 } } } })));
}

TEST_F(Explore, QuirksHoldForANodeWithoutSubdevs)
{
	add("webcam", Node{ .caps = V4L2_CAP_VIDEO_CAPTURE, .ownSizes = { { 640, 480 } } });
	ASSERT_TRUE(succeeded(explore()));
	const std::string model = capabilities().model;
	ASSERT_EQ(model, "Fake Camera");

	ASSERT_TRUE(succeeded(quirks.add(
		"{version: 1, sources: [{model: '" + model + "', reason: r, any-slower-rate: yes}]}", "file")));
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(capabilities().pathConfigs[0].intervals, (Intervals{ { { 1, 30 }, { 1, 1 } }, true }));

	ASSERT_TRUE(succeeded(
		quirks.add("{version: 1, drivers: [{driver: fake, reason: r, usable-formats: {YUYV: no}}]}", "file")));
	EXPECT_TRUE(mentions(explore().error().message, { "quirk", "YUYV" }));

	ASSERT_TRUE(succeeded(
		quirks.add("{version: 1, sources: [{model: '" + model + "', reason: r, ignore: yes}]}", "file")));
	EXPECT_TRUE(mentions(explore().error().message, { "ignore" }));
}

TEST_F(Explore, NodeWithAnImpossibleLayoutIsRefused)
{
	line(yuvSensor());
	answer<v4l2_format>(2, VIDIOC_TRY_FMT, [](auto &call) {
		call.fmt.pix.bytesperline = call.fmt.pix.sizeimage = 16;
		return 0;
	});

	EXPECT_TRUE(mentions(explore().error().message, { "'dma':0", "stride of 16" }));
}

TEST_F(Explore, HdmiSourceFollowsItsSignal)
{
	hdmiSource(0, 2);
	Size adopted;
	answer<v4l2_dv_timings>(0, VIDIOC_S_DV_TIMINGS, [&](auto &call) {
		adopted = Size(call.bt.width, call.bt.height);
		return 0;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "UYVY 1920x1080" });
	EXPECT_EQ(capabilities().pathConfigs[0].intervals.values, (std::vector<Interval>{ { 1, 50 } }));
	EXPECT_TRUE(adopted.isNull());

	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 1920, 1080 } } } })));
	EXPECT_EQ(adopted, Size(1920, 1080));
}

TEST_F(Explore, HdmiSourceWithoutASignalSaysSo)
{
	hdmiSource(-ENOLINK, 2);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_TRUE(mentions(capabilities().notes.at(0), { "no signal" }));
	EXPECT_TRUE(mentions(stream({ { { formats::UYVY, { 640, 480 } } } }).error().message, { "no signal" }));
}

TEST_F(Explore, HdmiSourceWithoutAnEdidSaysSo)
{
	hdmiSource(-ENOLINK, 0);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_TRUE(mentions(capabilities().notes.at(0), { "no EDID" }));
}

TEST_F(Explore, DecoderGivesFieldsOfItsStandardAndWholeFrames)
{
	line({ .modes = { { kUyvy, Size(720, 288) } },
	       .function = MEDIA_ENT_F_ATV_DECODER,
	       .field = V4L2_FIELD_ALTERNATE });
	for (unsigned long request : { VIDIOC_G_STD, VIDIOC_QUERYSTD })
		answer<v4l2_std_id>(0, request, [](auto &standard) {
			standard = V4L2_STD_PAL;
			return 0;
		});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "UYVY 720x288" });
	ASSERT_NE(planners[0]->offer(formats::NV12, { 720, 576 }), nullptr);
	ASSERT_TRUE(succeeded(stream({ { { formats::NV12, { 720, 576 } } } })));
	EXPECT_EQ(entities[2].active.pads[0].field, V4L2_FIELD_ALTERNATE);
}

TEST_F(Explore, DecoderThatWasLeftCroppedOffersItsWholePicture)
{
	line({ .modes = { { kUyvy, Size(360, 168) }, { kUyvy, Size(720, 288) } },
	       .function = MEDIA_ENT_F_ATV_DECODER,
	       .field = V4L2_FIELD_ALTERNATE });
	for (unsigned long request : { VIDIOC_G_STD, VIDIOC_QUERYSTD })
		answer<v4l2_std_id>(0, request, [](auto &standard) { return standard = V4L2_STD_PAL, 0; });

	v4l2_rect crop{ 16, 16, 360, 336 };
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_G_SELECTION, [&](auto &call) {
		return call.r = call.target == V4L2_SEL_TGT_CROP ? crop : v4l2_rect{ 0, 0, 720, 576 }, 0;
	});
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_S_SELECTION, [&](auto &call) {
		return crop = call.which == V4L2_SUBDEV_FORMAT_ACTIVE ? call.r : crop, 0;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "UYVY 720x288" });
	ASSERT_TRUE(succeeded(stream({ { { formats::NV12, { 720, 576 } } } })));
	EXPECT_EQ(Rectangle(crop.left, crop.top, crop.width, crop.height), Rectangle(0, 0, 720, 576));
}

TEST_F(Explore, DecoderGetsItsStandardBackAfterAFailure)
{
	line({ .modes = { { kUyvy, Size(720, 576) } },
	       .function = MEDIA_ENT_F_ATV_DECODER,
	       .field = V4L2_FIELD_INTERLACED });
	std::vector<v4l2_std_id> standards = { V4L2_STD_NTSC };
	answer<v4l2_std_id>(0, VIDIOC_G_STD, [&](auto &standard) { return standard = standards.back(), 0; });
	answer<v4l2_std_id>(0, VIDIOC_QUERYSTD, [](auto &standard) { return standard = V4L2_STD_PAL, 0; });
	answer<v4l2_std_id>(0, VIDIOC_S_STD, [&](auto &standard) { return standards.push_back(standard), 0; });
	ASSERT_TRUE(succeeded(explore()));

	fail(2, VIDIOC_S_FMT, -EIO);
	EXPECT_EQ(stream({ { { formats::UYVY, { 720, 576 } } } }).code(), -EIO);
	EXPECT_EQ(standards, (std::vector<v4l2_std_id>{ V4L2_STD_NTSC, V4L2_STD_PAL, V4L2_STD_NTSC }));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
