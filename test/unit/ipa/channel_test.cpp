/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the calls to a module at the other end of a socket
 */

#include <sys/socket.h>
#include <thread>

#include <gtest/gtest.h>

#include "padwalk/ipa/channel.h"
#include "padwalk/ipa/message.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

const IpaView kView = { { 8, 8, 640, 480 }, Transform::HFlip, false, ControlRange{ 0, 1000, 1, 200 } };

constexpr std::chrono::seconds kLong{ 60 };

class Channel : public testing::Test
{
protected:
	void SetUp() override
	{
		int ends[2];
		ASSERT_EQ(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends), 0);
		client.emplace(UniqueFD(ends[0]));
		client->broken.connect(this, [this](const Error &error) { fault = error.code; });
		farEnd = UniqueFD(ends[1]);
	}

	void serve()
	{
		server_ = std::jthread([this] { serveIpa(*createModule(), farEnd); });
	}

	void TearDown() override { client.reset(); }

	template<typename Answer>
	static IpaChannel::Reply<Answer> into(std::optional<Answer> &answer)
	{
		return [&answer](const Answer &given) { answer = given; };
	}

	std::optional<IpaChannel> client;
	UniqueFD farEnd;
	int fault = 0;

	std::optional<Result<IpaTuning>> tuning;
	std::optional<IpaExposure> exposure;
	std::optional<IpaColours> colours;

private:
	std::jthread server_;
};

std::map<unsigned int, ControlValue> sorted(const ControlList &list)
{
	return { list.begin(), list.end() };
}

TEST_F(Channel, GivesTheAnswersOfTheModuleItself)
{
	serve();
	const std::unique_ptr<IPAPadwalkInterface> direct = createModule();
	const TemporaryFile file(
		"version: 1\ngamma: 2\ncolourMatrices: [ { ct: 3000, ccm: [ 2, -1, 0, 0, 1, 0, 0, 0, 1 ] } ]\n");

	ControlList list(controls::controls);
	list.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 50000, 60000 });
	list.set(controls::Saturation, 0.5f);

	IspStatistics statistics;
	statistics.zones.back().unclipped = { 10, { 60000, 80000, 70000 } };
	statistics.histogram[7] = 10;

	ASSERT_TRUE(direct->configure(file.path(), imx219(), kView));
	const SensorValues first = direct->queueRequest(3, list)->sensor;
	const SensorFrame frame = { .values = first, .settled = true, .controlsFor = 3 };
	const IpaExposure expected = *direct->processStats(3, frame, statistics);
	const IpaColours expectedColours = *direct->computeParams(4, {}, list);

	std::optional<IpaExposure> queued;
	client->configure(file.path(), imx219(), kView, into(tuning));
	client->queueRequest(3, list, into(queued));
	client->processStats(3, frame, statistics, into(exposure));
	client->computeParams(4, {}, list, into(colours));
	EXPECT_FALSE(tuning);
	ASSERT_TRUE(client->wait(kLong));

	EXPECT_EQ((*tuning)->gamma, 2.0f);
	EXPECT_EQ(queued->sensor, first);
	EXPECT_NE(exposure->sensor, first);
	EXPECT_EQ(exposure->sensor, expected.sensor);
	EXPECT_EQ(exposure->state.lines, expected.state.lines);
	EXPECT_TRUE(exposure->automatic);
	EXPECT_EQ(exposure->lensPosition, 2.0f);
	EXPECT_EQ(sorted(exposure->metadata), sorted(expected.metadata));

	EXPECT_EQ(colours->params.gains, expectedColours.params.gains);
	EXPECT_EQ(colours->params.toneCurve, expectedColours.params.toneCurve);
	EXPECT_EQ(sorted(colours->metadata), sorted(expectedColours.metadata));
}

TEST_F(Channel, CarriesTheModulesErrors)
{
	serve();
	const TemporaryFile file("version: 1\ngama: 2\n");
	client->configure(file.path(), imx219(), kView, into(tuning));
	ASSERT_TRUE(client->wait(kLong));

	EXPECT_EQ(tuning->code(), -EINVAL);
	EXPECT_NE(tuning->error().message.find("'gama'"), std::string::npos);
}

TEST_F(Channel, NoticesAProcessThatHasEndedButNotWithinACall)
{
	farEnd.reset();
	client->computeParams(0, {}, ControlList(controls::controls), into(colours));
	EXPECT_EQ(fault, 0);

	EXPECT_FALSE(client->wait(kLong));
	EXPECT_EQ(fault, -EPIPE);
	EXPECT_FALSE(colours);
}

TEST_F(Channel, GivesALateAnswerToItsOwnCall)
{
	client->configure({}, imx219(), kView, into(tuning));
	EXPECT_FALSE(client->wait(std::chrono::milliseconds(1)));
	client->computeParams(0, {}, ControlList(controls::controls), into(colours));

	serve();
	ASSERT_TRUE(client->wait(kLong));
	EXPECT_TRUE(tuning && *tuning && colours);
}

TEST_F(Channel, BreaksOnAnAnswerThatIsMalformed)
{
	client->computeParams(0, {}, ControlList(controls::controls), into(colours));
	ASSERT_EQ(send(farEnd.get(), "", 1, 0), 1);

	EXPECT_FALSE(client->wait(kLong));
	EXPECT_EQ(fault, -EBADMSG);
}

TEST(IpaMessage, IsRefusedWhereverItIsCutShort)
{
	IpaExposure exposure = { { { 1, 2 }, { 3, 4 } }, true };
	exposure.metadata.set(controls::AeState, controls::AeStateIdle);
	IpaMessage whole;
	whole.write(exposure);

	for (size_t length = 0; length <= whole.bytes.size(); length++) {
		IpaMessage part;
		part.bytes.assign(whole.bytes.begin(), whole.bytes.begin() + length);
		IpaExposure result;
		EXPECT_EQ(part.read(result), length == whole.bytes.size()) << length;
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
