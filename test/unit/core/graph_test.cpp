/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading media graphs and finding their cameras
 */

#include "padwalk/kernel/limits.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

using Graph = BoardTest;

TEST_F(Graph, MatchesOnShapeWhateverTheDriver)
{
	driver = "never-heard-of";
	line(yuvSensor());

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(capabilities().model, "sensor");
	EXPECT_EQ(capabilities().paths.at(0).entities(device.topology), (std::vector{ 0U, 1U, 2U }));
}

TEST_F(Graph, ReceiverWithoutASensorHidesNoOther)
{
	const unsigned int empty = add("empty", Bridge());
	link(empty, add("unused", Node()), kFixed);
	line(yuvSensor());

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(device.cameras.size(), 1U);
}

TEST_F(Graph, SensorWithoutADeviceNodeIsNamedWithTheLikelyCause)
{
	line(yuvSensor());
	entities[0].hasDeviceNode = false;

	EXPECT_TRUE(mentions(explore().error().message, { "'sensor 1-0010'", "no device node", "driver is missing" }));
}

TEST_F(Graph, MemoryToMemoryDeviceIsDeclined)
{
	const unsigned int input = add("input", Node{ .caps = V4L2_CAP_VIDEO_OUTPUT });
	link(input, add("isp", Bridge()), kFixed);
	link(1, add("output", Node()), kFixed);

	EXPECT_TRUE(mentions(explore().error().message, { "memory-to-memory" }));
}

TEST_F(Graph, ParameterQueueIsDeclinedUnlessAQuirkAllowsIt)
{
	line(yuvSensor(), { .sinks = 2 });
	link(add("params", Node{ .caps = V4L2_CAP_META_OUTPUT }), 1, kFixed, 0, 1);
	EXPECT_TRUE(mentions(explore().error().message, { "'csi':1", "'params'", "parameters-optional" }));

	ASSERT_TRUE(succeeded(
		quirks.add("version: 1\ndrivers:\n- {driver: fake, parameters-optional: true, reason: x}", "file")));
	EXPECT_TRUE(succeeded(explore()));
}

TEST_F(Graph, MetadataNodesAreNoDestination)
{
	line(yuvSensor(), { .sources = 2 });
	link(1, add("embedded", Node{ .caps = V4L2_CAP_META_CAPTURE }), kFixed, 1);

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(capabilities().paths.size(), 1U);
	EXPECT_EQ(capabilities().paths[0].node, 2U);
}

TEST_F(Graph, CyclesAreNotFollowed)
{
	line(yuvSensor(), { .sinks = 2 });
	const unsigned int loop = add("loop", Bridge());
	link(1, loop);
	link(loop, 1, 0, 0, 1);
	link(loop, loop);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(allPaths(device.topology, findSources(device.topology).sources.at(0), 100).size(), 1U);
	EXPECT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
}

TEST_F(Graph, CallsGrowWithTheGraphNotWithItsPaths)
{
	/* 4^8 paths through 32 subdevs. */
	mesh(1, 4, 8);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_LE(capabilities().paths.size(), entities.size());
	EXPECT_LT(calls, 60 * entities.size());
}

TEST_F(Graph, IsReadAgainIfItChanges)
{
	line(yuvSensor());
	answer<media_v2_topology>(kMedia, MEDIA_IOC_G_TOPOLOGY, [this](auto &call) -> std::optional<int> {
		if (call.ptr_entities && entities.size() == 3) {
			link(add("late", yuvSensor()), 1);
			topologyVersion++;
		}
		return std::nullopt;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(device.cameras.size(), 2U);
}

TEST_F(Graph, IsRefusedIfItKeepsChanging)
{
	line(yuvSensor());
	answer<media_v2_topology>(kMedia, MEDIA_IOC_G_TOPOLOGY, [this](auto &) -> std::optional<int> {
		topologyVersion++;
		return std::nullopt;
	});

	EXPECT_TRUE(mentions(explore().error().message, { "keeps changing" }));
	EXPECT_LE(calls, 2 * limits::kAttempts + 1);
}

TEST_F(Graph, IsRefusedIfAbsurdlyLarge)
{
	answer<media_v2_topology>(kMedia, MEDIA_IOC_G_TOPOLOGY, [](auto &call) {
		call.num_links = ~0U;
		return 0;
	});

	EXPECT_EQ(explore().code(), -E2BIG);
}

TEST_F(Graph, SourcesOfOneChipGetDifferentIds)
{
	line(yuvSensor());
	link(add("sensor 2-0010", yuvSensor()), 1);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(capabilities(0).id, "/base/sensor");
	EXPECT_EQ(capabilities(1).id, "/base/sensor #2");
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
