/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The promises, on generated graphs with misbehaving drivers
 */

#include <random>
#include <string.h>

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

constexpr unsigned int kSeeds = 100;

class Generated : public Board
{
public:
	explicit Generated(unsigned int seed);

	unsigned int below(unsigned int limit) { return random_() % limit; }
	bool chance(unsigned int oneIn) { return !below(oneIn); }

	template<typename T>
	T oneOf(std::initializer_list<T> values)
	{
		return values.begin()[below(values.size())];
	}

	/* Makes drivers fail, and scribble over their replies. */
	void misbehave();

private:
	Sensor sensor();
	Bridge bridge();
	Node node();

	std::mt19937 random_;
};

Sensor Generated::sensor()
{
	Sensor result = chance(4) ? rawSensor() : Sensor();
	result.listsSizes = !chance(6);

	for (unsigned int i = result.modes.empty() ? 1 + below(4) : 0; i; i--) {
		const Size size =
			oneOf<Size>({ { 176, 144 }, { 640, 480 }, { 1280, 720 }, { 1296, 972 }, { 2592, 1944 } });
		result.modes.push_back({ oneOf({ kUyvy, kUyvyParallel, kYuyv, kRgb565, kRggb8, 0x7777U }),
					 chance(5) ? SizeRange({ 48, 48 }, size, 16, 4) : size,
					 chance(2) ? std::vector{ 30U, 15U } : std::vector<uint32_t>() });
	}

	return result;
}

Bridge Generated::bridge()
{
	using Try = Bridge::Try;

	Bridge result;
	result.sinks = 1 + below(2);
	result.tries = oneOf({ Try::Good, Try::Good, Try::NotPropagated, Try::TakesAnyCode });
	result.scales = chance(3);
	result.debayers = result.tries == Try::Good && chance(4);
	if (chance(3))
		result.codes = { kUyvy, kYuyv, kRggb8, kRggb10 };
	if (chance(4))
		result.maxSize = { 1920, 1080 };
	return result;
}

Node Generated::node()
{
	return { oneOf<uint32_t>({ V4L2_CAP_VIDEO_CAPTURE, V4L2_CAP_VIDEO_CAPTURE_MPLANE }) |
			 (chance(3) ? 0 : V4L2_CAP_IO_MC),
		 chance(2), chance(4) ? Size(1280, 1024) : Size(8192, 8192), oneOf({ 1U, 64U }) };
}

Generated::Generated(unsigned int seed) : random_(seed)
{
	std::vector<unsigned int> feeders;
	for (unsigned int i = 1 + below(2); i; i--)
		feeders.push_back(add(concat("sensor", i), sensor()));

	for (unsigned int depth = 1 + below(3); depth; depth--) {
		std::vector<unsigned int> next;
		for (unsigned int i = 1 + below(2); i; i--) {
			next.push_back(add(concat("bridge", entities.size()), bridge()));
			for (unsigned int feeder : feeders) {
				const bool stale = feeder == feeders[0] && chance(2);
				link(feeder, next.back(), stale ? MEDIA_LNK_FL_ENABLED : 0, 0,
				     below(entities.back().sinkCount()));
			}
		}
		feeders = std::move(next);
	}

	for (unsigned int feeder : feeders) {
		for (unsigned int i = 1 + chance(3); i; i--)
			link(feeder, add(concat("dma", entities.size()), node()), chance(2) ? kFixed : 0);
	}
}

void Generated::misbehave()
{
	intercept = [this](unsigned int entity, unsigned long request, void *argument) -> std::optional<int> {
		const bool hasPointers = entity == kMedia || request == VIDIOC_G_EXT_CTRLS ||
					 request == VIDIOC_S_EXT_CTRLS || request == VIDIOC_SUBDEV_G_ROUTING ||
					 request == VIDIOC_SUBDEV_S_ROUTING;
		if (!chance(30))
			return std::nullopt;
		if (hasPointers || chance(3))
			return oneOf({ -EIO, -EBUSY, -EINVAL, -ENOTTY, -ERANGE, -EPIPE });

		auto *bytes = static_cast<char *>(argument);
		for (size_t offset = 0; offset + 4 <= _IOC_SIZE(request); offset += 4) {
			const uint32_t value =
				oneOf<uint32_t>({ 0, 0, 1, 2, 3, 641, 32768, 0x7fffffff, 0x80000000, ~0U, kUyvy });
			if (chance(3))
				memcpy(bytes + offset, &value, sizeof(value));
		}
		return 0;
	};
}

Requirements requirementsFor(const Plan &plan)
{
	Requirements requirements{ .orientation = plan.orientation };
	for (const PlannedStream &stream : plan.streams)
		requirements.streams.push_back({ stream.pixelFormat, stream.size, stream.colorSpace });
	return requirements;
}

std::string describe(const Plan &plan)
{
	std::string text;
	for (const PlannedStream &stream : plan.streams)
		text += concat(stream.pixelFormat, ' ', stream.size, ' ', stream.colorSpace.toString(), ' ',
			       stream.stride, '\n');
	return text;
}

/* Runs \a check for each seed, and makes sure that most graphs have a camera. */
template<typename Check>
void forEachGraph(const Check &check)
{
	unsigned int cameras = 0;

	for (unsigned int seed = 0; seed < kSeeds && !testing::Test::HasFailure(); seed++) {
		SCOPED_TRACE(concat("seed ", seed));
		Generated board(seed);
		check(board);
		cameras += board.planners.size();
		EXPECT_EQ(board.openFiles, 0U);
	}

	EXPECT_GT(cameras, kSeeds / 2);
}

TEST(Promise, LookingChangesNothing)
{
	forEachGraph([](Generated &board) {
		const auto before = board.state();
		std::ignore = board.explore();

		EXPECT_TRUE(board.state() == before);
		EXPECT_EQ(board.offences(), Strings());
	});
}

TEST(Promise, WhatIsOfferedWorks)
{
	forEachGraph([](Generated &board) {
		std::ignore = board.explore();

		for (unsigned int camera = 0; camera < board.planners.size(); camera++) {
			for (const Offer &offer : board.planners[camera]->offers()) {
				const Requirements requirements{ { { offer.pixelFormat, offer.size } } };
				const PlannedStream planned = board.planners[camera]->plan(requirements)->streams.at(0);
				ASSERT_TRUE(planned.pixelFormat == offer.pixelFormat && planned.size == offer.size);

				/* The other converted formats share the capture format of this one. */
				if (offer.origin != Origin::Converted || offer.pixelFormat == formats::NV12) {
					ASSERT_TRUE(succeeded(board.stream(requirements, camera)))
						<< offer.pixelFormat << ' ' << offer.size;
				}
			}
		}

		EXPECT_EQ(board.offences(), Strings());
	});
}

TEST(Promise, WhatIsAdjustedStaysAndWorksWithoutAnIoctl)
{
	forEachGraph([](Generated &board) {
		if (!board.explore().ok())
			return;

		for (unsigned int round = 0; round < 10; round++) {
			Requirements requirements{ .orientation = board.oneOf(
							   { Orientation::Rotate0, Orientation::Rotate90 }) };
			for (unsigned int i = 1 + board.below(5); i; i--)
				requirements.streams.push_back(
					{ board.oneOf({ formats::NV12, formats::UYVY, formats::YUYV, formats::SRGGB10,
							formats::MJPEG, PixelFormat(), PixelFormat(1) }),
					  board.oneOf<Size>({ {},
							      { 1, 1 },
							      { 333, 221 },
							      { 640, 480 },
							      { 1280, 720 },
							      { ~0U, ~0U } }) });

			const unsigned int calls = board.calls;
			const Result<Plan> plan = board.planners[0]->plan(requirements);
			ASSERT_TRUE(succeeded(plan));
			ASSERT_EQ(describe(*board.planners[0]->plan(requirementsFor(*plan))), describe(*plan));
			ASSERT_EQ(board.calls, calls);
			ASSERT_TRUE(succeeded(board.stream(requirementsFor(*plan)))) << describe(*plan);
		}
	});
}

TEST(Promise, NoReplyOfADriverHarmsTheProcess)
{
	forEachGraph([](Generated &board) {
		board.misbehave();

		for (unsigned int round = 0; round < 3; round++) {
			if (!board.explore().ok())
				continue;

			const std::vector<Offer> &offers = board.planners[0]->offers();
			ASSERT_FALSE(offers.empty());
			for (unsigned int i = 0; i < 5; i++) {
				const Offer &offer = offers[board.below(offers.size())];
				const Status status = board.stream({ { { offer.pixelFormat, offer.size } } });
				ASSERT_EQ(status.error().message.empty(), !status.code());
			}
		}

		EXPECT_LT(board.calls, 100000U);
	});
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
