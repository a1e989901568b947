/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * No program loses anything because padwalk comes before libcamera's simple handler
 */

#include <iostream>
#include <map>
#include <random>
#include <set>
#include <stdlib.h>

#include <libcamera/control_ids.h>

#include <gtest/gtest.h>

#include "support/client.h"

namespace libcamera::padwalk::lab {

namespace {

using namespace std::chrono_literals;

using Wanted = Client::Wanted;
using Streams = std::map<std::string, Wanted>;

/* What one handler tells of a camera. */
struct Offers {
	Streams listed;
	/* The largest of each range, and one on its grid that nobody lists. */
	Streams inRanges;
	ControlInfoMap controls;
	size_t streamCount = 0;
};

void useHandler(const char *name)
{
	closeManager();
	setenv("LIBCAMERA_PIPELINES_MATCH_LIST", name, 1);
}

void add(Streams &streams, const PixelFormat &format, const Size &size)
{
	streams[format.toString() + ' ' + size.toString()] = { format, size };
}

Offers offersOf(Camera &camera)
{
	Offers offers{ {}, {}, camera.controls(), camera.streams().size() };

	for (StreamRole role : { StreamRole::Viewfinder, StreamRole::Raw }) {
		const std::unique_ptr<CameraConfiguration> config = camera.generateConfiguration({ role });
		const StreamFormats formats = config ? config->at(0).formats() : StreamFormats();

		for (const PixelFormat &format : formats.pixelformats()) {
			for (const Size &size : formats.sizes(format))
				add(offers.listed, format, size);

			if (const SizeRange range = formats.range(format); range.hStep && range.min != range.max) {
				add(offers.inRanges, format, range.max);
				add(offers.inRanges, format, (range.max / 3).alignedDownTo(range.hStep, range.vStep));
			}
		}
	}

	return offers;
}

bool givesFrames(const std::string &id)
{
	return std::ranges::any_of(Board::names(), [&](const Board &board) {
		return board.owns(id) && std::ifstream(board.path("frame_clock")).good();
	});
}

bool streams(const std::string &id, const Wanted &wanted, const ControlList *controls = nullptr)
{
	Client client(manager().get(id));
	if (client.generate({ wanted }).validate() != CameraConfiguration::Valid || client.configureUnchecked() ||
	    client.startUnchecked(controls))
		return false;

	const Request *request = client.wait(givesFrames(id) ? Client::kPatience : 1s);
	return request ? request->status() == Request::RequestComplete : !givesFrames(id);
}

std::vector<std::pair<std::string, Wanted>> sampleOf(const Streams &all, size_t count)
{
	const char *seed = getenv("PADWALK_SEED");
	std::mt19937 random(seed ? std::stoul(seed) : 1);

	std::vector<std::pair<std::string, Wanted>> sample;
	std::ranges::sample(all, std::back_inserter(sample), getenv("PADWALK_FULL_SWEEP") ? all.size() : count, random);
	return sample;
}

void expectControls(const std::string &id, const Offers &theirs, const Offers &ours, const Wanted &stream)
{
	ControlList extremes(controls::controls);

	for (const auto &[control, info] : theirs.controls) {
		ASSERT_TRUE(ours.controls.count(control)) << id << " lacks " << control->name();
		if (control->type() != ControlTypeFloat || control->isArray())
			continue;

		EXPECT_LE(ours.controls.at(control).min().get<float>(), info.min().get<float>()) << control->name();
		EXPECT_GE(ours.controls.at(control).max().get<float>(), info.max().get<float>()) << control->name();
		extremes.set(control->id(), info.max());
	}

	if (extremes.empty() || !givesFrames(id))
		return;

	Client client(manager().get(id));
	client.configure({ stream });
	client.start(&extremes);

	const ControlList &metadata = client.frame().metadata();
	for (const auto &[control, value] : extremes)
		EXPECT_TRUE(metadata.contains(control) && metadata.get(control) == value)
			<< id << ": " << value.toString();
}

/* Returns what padwalk does not have. */
Streams compare(const std::string &id, const Offers &theirs)
{
	const std::shared_ptr<Camera> camera = manager().get(id);
	require(camera != nullptr, "find " + id);

	const Offers ours = offersOf(*camera);
	EXPECT_GE(ours.streamCount, theirs.streamCount) << id;

	Streams shared;
	Streams missing;
	for (const Streams *kind : { &theirs.listed, &theirs.inRanges }) {
		for (const auto &[name, wanted] : *kind) {
			const bool valid = Client(camera).generate({ wanted }).validate() == CameraConfiguration::Valid;
			(valid && (kind == &theirs.inRanges || ours.listed.contains(name)) ? shared : missing)[name] =
				wanted;
		}
	}

	for (const auto &[name, wanted] : sampleOf(shared, 3))
		EXPECT_TRUE(streams(id, wanted)) << id << ": " << name;

	const Streams &processed = theirs.inRanges.empty() ? shared : theirs.inRanges;
	const auto smallest =
		std::ranges::min_element(processed, {}, [](const auto &entry) { return entry.second.size.width; });
	if (smallest != processed.end())
		expectControls(id, theirs, ours, smallest->second);

	std::cout << id << ": " << shared.size() << " streams of simple's, and " << missing.size()
		  << " that padwalk lacks\n";
	return missing;
}

TEST(Simple, AllThatWorksUnderItWorksUnderPadwalk)
{
	useHandler("simple");
	std::map<std::string, Offers> theirs;
	for (const std::shared_ptr<Camera> &camera : manager().cameras())
		theirs[camera->id()] = offersOf(*camera);

	/* A part of all boards may have none of its drivers. */
	ASSERT_TRUE(!theirs.empty() || getenv("PADWALK_PART"));

	useHandler("padwalk");
	std::map<std::string, Streams> missing;
	for (const auto &[id, offers] : theirs)
		missing[id] = compare(id, offers);

	/* It lists all that a video node does, also what cannot be made from the sensor's codes. */
	useHandler("simple");
	for (const auto &[id, lacking] : missing) {
		for (const auto &[name, wanted] : lacking)
			EXPECT_FALSE(streams(id, wanted)) << id << " has " << name << " under simple alone";
	}

	useHandler("padwalk");
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
