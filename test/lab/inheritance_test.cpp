/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A client finds a camera as it was after boot, whatever the one before it did
 */

#include <cmath>
#include <fstream>
#include <map>
#include <random>
#include <stdlib.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/seed.h"

namespace libcamera::padwalk::lab {

namespace {

using Findings = std::map<std::string, std::string>;

class Inheritance : public testing::TestWithParam<std::string>
{
protected:
	Inheritance() { random_ = seededRandom(GetParam()); }

	template<typename List>
	auto pick(const List &list)
	{
		return *std::next(list.begin(), random_() % list.size());
	}

	Findings observe(const Client::Wanted &wanted);
	std::string randomValue(const ControlId &id, const ControlInfo &info);
	std::string randomScript(const Camera &camera);
	std::string randomStreams(Camera &camera, bool withRaw);

	const Board board_{ GetParam() };
	std::mt19937 random_;
};

INSTANTIATE_TEST_SUITE_P(, Inheritance, testing::ValuesIn(Board::names()), BoardTestName());

/* As a new process would. */
Findings Inheritance::observe(const Client::Wanted &wanted)
{
	closeManager();
	Client client(board_);
	Findings findings;

	for (const auto &[id, info] : client.camera().controls())
		findings["listed " + id->name()] = "yes";

	client.configure({ wanted });
	for (const auto &[id, info] : client.camera().controls()) {
		EXPECT_TRUE(findings.contains("listed " + id->name()))
			<< id->name() << " appears only after configure()";
		findings["limits of " + id->name()] = info.toString() + ' ' + info.def().toString();
	}

	client.start();
	for (const auto &[id, value] : client.frame().metadata()) {
		if (id != controls::SensorTimestamp.id())
			findings[controls::controls.at(id)->name()] = value.toString();
	}

	return findings;
}

/* Empty for a control that cam's scripts cannot give. */
std::string Inheritance::randomValue(const ControlId &id, const ControlInfo &info)
{
	const double share = std::uniform_real_distribution()(random_);

	if (!info.values().empty())
		return pick(info.values()).toString();
	if (&id == &controls::FrameDurationLimits) {
		const std::string duration = std::to_string(static_cast<int>(10000 + share * 150000));
		return '[' + duration + ", " + duration + ']';
	}
	if (&id == &controls::ColourGains)
		return "[0.5, " + std::to_string(4 * share) + ']';
	if (id.isArray())
		return {};

	switch (id.type()) {
	case ControlTypeBool:
		return share < 0.25 ? "true" : "false";
	case ControlTypeFloat:
		return std::to_string(std::lerp(info.min().get<float>(), info.max().get<float>(), share));
	case ControlTypeInteger32:
		/* Long exposures would only make the test slow. */
		return std::to_string(std::lround(
			std::lerp(info.min().get<int32_t>(), std::min(info.max().get<int32_t>(), 100000), share)));
	default:
		return {};
	}
}

std::string Inheritance::randomScript(const Camera &camera)
{
	std::map<std::string, const ControlId *> byName;
	for (const auto &[id, info] : camera.controls())
		byName[id->name()] = id;

	std::string script = "frames:\n  - 0:\n";
	for (const auto &[name, id] : byName) {
		const std::string value = randomValue(*id, camera.controls().at(id));
		if (!value.empty() && random_() % 4)
			script += "      " + name + ": " + value + '\n';
	}

	return script;
}

/* Beside a raw stream, a sensor that has both kinds of data is debayered. */
std::string Inheritance::randomStreams(Camera &camera, bool withRaw)
{
	const StreamConfiguration usual =
		camera.generateConfiguration({ withRaw ? StreamRole::Raw : StreamRole::Viewfinder })->at(0);

	std::vector<Size> sizes = usual.formats().sizes(usual.pixelFormat);
	std::erase_if(sizes, [](const Size &size) { return size.width < 320; });
	sizes.resize(std::min<size_t>(sizes.size(), withRaw ? 1 : 3));
	const Size size = pick(sizes);

	return "-s pixelformat=" + usual.pixelFormat.toString() + ",width=" + std::to_string(size.width) +
	       ",height=" + std::to_string(size.height) + (withRaw ? " -s pixelformat=NV12,width=320,height=240" : "");
}

TEST_P(Inheritance, NextClientsLimitsAndMetadataAreThoseAfterBoot)
{
	const StreamConfiguration viewfinder =
		findCamera(board_)->generateConfiguration({ StreamRole::Viewfinder })->at(0);
	const Client::Wanted wanted[] = { { viewfinder.pixelFormat, viewfinder.size },
					  { formats::NV12, { 320, 240 } } };
	const Findings afterBoot[] = { observe(wanted[0]), observe(wanted[1]) };

	for (unsigned int round = 0; round < 4; round++) {
		const std::string script = randomScript(*findCamera(board_));
		std::ofstream(std::string(getenv("TMPDIR")) + "/script.yaml") << script;

		const std::string command = "cam -c '" + findCamera(board_)->id() + "' --script=script.yaml " +
					    randomStreams(*findCamera(board_), round / 2);
		const bool killed = round % 2 == 0;

		/* By the fifth frame, the controls have reached the sensor. */
		if (killed)
			shell("cd $TMPDIR; : >log; " + command + " -C >log 2>&1 & " +
			      "while kill -0 $! && [ $(grep -c bytesused log) -lt 5 ]; do sleep 0.2; done; " +
			      "kill -KILL $! && ! wait $! || ! cat log >&2");
		else
			shell("cd $TMPDIR; " + command + " -C5 >log 2>&1 || ! cat log >&2");

		const unsigned int next = (round + round / 2) % 2;
		Findings found = observe(wanted[next]);

		SCOPED_TRACE(command + (killed ? ", killed\n" : "\n") + script);
		EXPECT_EQ(found.size(), afterBoot[next].size());
		for (const auto &[name, value] : afterBoot[next])
			EXPECT_EQ(found[name], value) << name;
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
