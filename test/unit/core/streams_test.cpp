/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Several streams on one pad
 */

#include <random>

#include "apps/padwalk/diagnose/start_check.h"
#include "apps/padwalk/report/collect.h"
#include "padwalk/plan/free_path.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

/* Two sensors behind a deserialiser, whose one output a receiver spreads over two nodes. */
class Streams : public BoardTest
{
protected:
	enum {
		kLeft,
		kRight,
		kDeserialiser,
		kReceiver,
		kFirstNode,
		kSecondNode
	};

	void build(bool nodePerStream = false)
	{
		add("left 1-0010", yuvSensor());
		add("right 2-0010", yuvSensor());
		add("deserialiser", Bridge{ .sinks = 3, .routes = true });
		add("receiver", Bridge{ .sources = nodePerStream ? 1U : 2U, .routes = true });
		add("dma0", Node());
		add("dma1", Node{ .stream = nodePerStream });

		link(kLeft, kDeserialiser, kFixed);
		link(kRight, kDeserialiser, kFixed, 0, 1);
		link(kDeserialiser, kReceiver, kFixed);
		link(kReceiver, kFirstNode, nodePerStream ? 0 : kFixed);
		link(kReceiver, kSecondNode, nodePerStream ? 0 : kFixed, !nodePerStream);

		entities[kDeserialiser].streamsApi = entities[kReceiver].streamsApi = true;
		if (nodePerStream) {
			ASSERT_TRUE(succeeded(quirks.add(
				"{version: 1, drivers: [{driver: fake, node-per-stream: true, reason: r}]}", "file")));
		}
	}

	void setRoutes(unsigned int entity, const RoutingTable &table)
	{
		State &state = entities[entity].active;
		state.routes = table;
		state.routeFormats.assign(table.size(), { kYuyv, { 32, 32 }, V4L2_FIELD_NONE });
	}

	/* Configures a camera beside those that are configured, and returns its node. */
	unsigned int configure(unsigned int camera, const Size &size)
	{
		std::vector<const padwalk::Setup *> others;
		for (const auto &[number, setup] : setups_) {
			if (number != camera)
				others.push_back(&setup);
		}

		const Result<PlannedSetup> planned = planOnFreePath(*this, quirks, device.topology, planners.at(camera),
								    { { { formats::UYVY, size } } }, others);
		const Status status = planned ? apply(planned->setup).error() : planned.error();
		if (!status.ok())
			throw std::runtime_error(status.error().message);

		setups_[camera] = planned->setup;
		return planned->setup.nodes[0].entity;
	}

	void expectStream(unsigned int sensor, unsigned int node, const Size &size)
	{
		EXPECT_EQ(validate(node), "");
		EXPECT_EQ(sensorsOf(node), std::vector{ sensor });
		EXPECT_EQ(entities[node].active.pads[0].size, size);
	}

	std::vector<Verdict> check(unsigned int sensor)
	{
		Handles handles(*this, device.topology);
		return checkStart({ device.topology, readState(handles), Quirks(), device.cameras }, sensor);
	}

	static constexpr Size kSmall{ 640, 480 };
	static constexpr Size kLarge{ 1280, 720 };

	std::map<unsigned int, padwalk::Setup> setups_;
};

class TwoCameras : public Streams, public testing::WithParamInterface<std::tuple<bool, unsigned int>>
{
};

INSTANTIATE_TEST_SUITE_P(, TwoCameras, testing::Combine(testing::Bool(), testing::Values(0U, 1U)));

TEST_P(TwoCameras, StreamAtOnceEachToItsOwnNode)
{
	const auto [nodePerStream, first] = GetParam();
	build(nodePerStream);
	ASSERT_TRUE(succeeded(explore()));

	const unsigned int firstNode = configure(first, kSmall);
	expectStream(first, firstNode, kSmall);

	const unsigned int secondNode = configure(1 - first, kLarge);
	expectStream(first, firstNode, kSmall);
	expectStream(1 - first, secondNode, kLarge);
}

TEST_F(Streams, RoutesThatExistAreUsedAndKept)
{
	build();
	setRoutes(kDeserialiser, { { 1, { 3, 0 } }, { 0, { 3, 5 } } });
	setRoutes(kReceiver, { { { 0, 0 }, 1 }, { { 0, 5 }, 2 } });
	const auto before = std::pair(entities[kDeserialiser].active.routes, entities[kReceiver].active.routes);
	ASSERT_TRUE(succeeded(explore()));

	EXPECT_EQ(configure(kLeft, kLarge), kSecondNode);
	expectStream(kLeft, kSecondNode, kLarge);
	EXPECT_EQ(std::pair(entities[kDeserialiser].active.routes, entities[kReceiver].active.routes), before);
}

TEST_F(Streams, NoLeftoverRoutesMatter)
{
	build();
	ASSERT_TRUE(succeeded(explore()));

	std::mt19937 random(1);
	const auto randomTable = [&](unsigned int sinks, unsigned int sources) {
		RoutingTable table;
		for (unsigned int i = random() % 4; i; i--) {
			const Route route{ PadStream(random() % sinks, random() % 2),
					   PadStream(sinks + random() % sources, sources > 1 ? 0 : random() % 3) };
			if (!std::ranges::count(table, route.sink, &Route::sink) &&
			    !std::ranges::count(table, route.source, &Route::source))
				table.push_back(route);
		}
		return table;
	};

	for (unsigned int round = 0; round < 200; round++) {
		SCOPED_TRACE(round);
		setRoutes(kDeserialiser, randomTable(3, 1));
		setRoutes(kReceiver, randomTable(1, 2));
		setups_.clear();

		const unsigned int camera = round % 2;
		expectStream(camera, configure(camera, kLarge), kLarge);
	}
}

TEST_F(Streams, RouteOfACameraThatCannotBeMadeValidIsDropped)
{
	build();
	ASSERT_TRUE(succeeded(explore()));
	std::get<Node>(entities[kFirstNode].driver).maxSize = { 320, 240 };

	expectStream(kRight, configure(kRight, kLarge), kLarge);
	EXPECT_EQ(sensorsOf(kFirstNode), std::vector<unsigned int>());
}

TEST_F(Streams, FailureRestoresRoutesAndTheFormatsOfEveryStream)
{
	build();
	ASSERT_TRUE(succeeded(explore()));
	configure(kLeft, kSmall);
	const auto before = state();

	fail(kSecondNode, VIDIOC_S_FMT, -EIO);
	EXPECT_THROW(configure(kRight, kLarge), std::runtime_error);
	EXPECT_EQ(state(), before);
}

TEST_F(Streams, NodeOfAnotherStreamIsNotUsedWithoutTheStreamsApi)
{
	build(true);
	entities[kDeserialiser].streamsApi = entities[kReceiver].streamsApi = false;
	ASSERT_TRUE(succeeded(explore()));

	for (const CaptureFormat &format : capabilities().captureFormats)
		EXPECT_EQ(format.node.entity, kFirstNode);
}

TEST_F(Streams, CheckFollowsRoutesAndComparesEachStream)
{
	build();
	ASSERT_TRUE(succeeded(explore()));
	configure(kLeft, kSmall);

	std::vector<Verdict> verdicts = check(kRight);
	ASSERT_EQ(verdicts.size(), 1U);
	EXPECT_TRUE(mentions(verdicts[0].findings.at(0).commands.at(0), { "[0/0 -> 3/0 [1], 1/0 -> 3/1 [1]]" }));

	configure(kRight, kLarge);
	verdicts = check(kRight);
	ASSERT_EQ(verdicts.size(), 1U);
	EXPECT_EQ(verdicts[0].path.node, kSecondNode);
	EXPECT_EQ(verdicts[0].findings.size(), 0U);

	entities[kReceiver].active.routeFormats[1].code = kYuyv;
	const Finding finding = check(kRight).at(0).findings.at(0);
	EXPECT_TRUE(mentions(finding.faults.at(0).message, { "code", "stream 1" }));
	EXPECT_TRUE(mentions(finding.commands.at(0), { "\"receiver\":0/1 [fmt:UYVY8_1X16/1280x720" }));
}

TEST_F(Streams, EmbeddedDataIsNoPictureButItsLinkIsMadeValid)
{
	Sensor sensor = yuvSensor();
	sensor.embeddedData = true;
	line(sensor, { .sinks = 2 });
	link(0, 1, kFixed, 1, 1);

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(capabilities().paths.size(), 1U);
	EXPECT_EQ(device.topology.links[capabilities().paths[0].links[0]].source.index, 0U);

	EXPECT_TRUE(succeeded(stream({ { { formats::UYVY, kLarge } } })));
	EXPECT_EQ(entities[1].active.pads[1].size, Size(1280, 2));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
