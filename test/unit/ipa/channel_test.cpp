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

const IpaView kView = { { 8, 8, 640, 480 }, Transform::HFlip, false, 2.0f };

class Channel : public testing::Test
{
protected:
	void connect(std::chrono::milliseconds patience = std::chrono::seconds(60))
	{
		int ends[2];
		ASSERT_EQ(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends), 0);
		client.emplace(UniqueFD(ends[0]), patience);
		farEnd = UniqueFD(ends[1]);
	}

	void serve()
	{
		server_ = std::jthread([this] { serveIpa(*createModule(), farEnd); });
	}

	void TearDown() override { client.reset(); }

	std::optional<IpaClient> client;
	UniqueFD farEnd;

private:
	std::jthread server_;
};

std::map<unsigned int, ControlValue> sorted(const ControlList &list)
{
	return { list.begin(), list.end() };
}

TEST_F(Channel, GivesTheAnswersOfTheModuleItself)
{
	connect();
	serve();

	const std::unique_ptr<IPAPadwalkInterface> direct = createModule();
	const TemporaryFile file(
		"version: 1\ngamma: 2\ncolourMatrices: [ { ct: 3000, ccm: [ 2, -1, 0, 0, 1, 0, 0, 0, 1 ] } ]\n");
	const Result<IpaTuning> tuning = client->configure(file.path(), imx219(), kView);
	ASSERT_TRUE(tuning && direct->configure(file.path(), imx219(), kView)) << tuning.error().message;
	EXPECT_EQ(tuning->gamma, 2.0f);

	ControlList list(controls::controls);
	list.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 50000, 60000 });
	list.set(controls::Saturation, 0.5f);
	const SensorValues first = direct->queueRequest(list)->sensor;
	EXPECT_EQ(client->queueRequest(list)->sensor, first);

	IspStatistics statistics;
	statistics.zones.back().unclipped = { 10, { 60000, 80000, 70000 } };
	statistics.histogram[7] = 10;
	const IpaExposure exposure = *client->process({ first, true }, statistics);
	const IpaExposure expected = *direct->process({ first, true }, statistics);
	EXPECT_NE(exposure.sensor, first);
	EXPECT_EQ(exposure.sensor, expected.sensor);
	EXPECT_TRUE(exposure.automatic);
	EXPECT_EQ(exposure.lensPosition, kView.lensPosition);
	EXPECT_EQ(sorted(exposure.metadata), sorted(expected.metadata));

	const IpaColours colours = *client->prepare({}, list);
	const IpaColours expectedColours = *direct->prepare({}, list);
	EXPECT_EQ(colours.params.gains, expectedColours.params.gains);
	EXPECT_EQ(colours.params.toneCurve, expectedColours.params.toneCurve);
	EXPECT_EQ(sorted(colours.metadata), sorted(expectedColours.metadata));
}

TEST_F(Channel, CarriesTheModulesErrors)
{
	connect();
	serve();

	const Result<IpaTuning> tuning =
		client->configure(TemporaryFile("version: 1\ngama: 2\n").path(), imx219(), kView);
	EXPECT_EQ(tuning.code(), -EINVAL);
	EXPECT_NE(tuning.error().message.find("'gama'"), std::string::npos);
}

TEST_F(Channel, NoticesAProcessThatHasEnded)
{
	connect();
	farEnd.reset();

	EXPECT_EQ(client->prepare({}, ControlList(controls::controls)).code(), -EPIPE);
}

TEST_F(Channel, GivesUpOnASilentModuleAndDropsItsLateAnswer)
{
	connect(std::chrono::milliseconds(1));
	const ControlList none(controls::controls);
	EXPECT_EQ(client->prepare({}, none).code(), -ETIMEDOUT);
	EXPECT_EQ(client->prepare({}, none).code(), -ETIMEDOUT);

	for (int code : { -EIO, -EDOM }) {
		IpaMessage answer;
		answer.write(failure(code, "reason"));
		ASSERT_GT(send(farEnd.get(), answer.bytes.data(), answer.bytes.size(), 0), 0);
	}
	EXPECT_EQ(client->prepare({}, none).code(), -EDOM);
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
