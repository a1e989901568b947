/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the colour shading that is learnt from scenes
 */

#include <algorithm>

#include <gtest/gtest.h>

#include "real_frames.h"
#include "rig.h"

namespace libcamera::padwalk {

namespace {

using SceneList = std::function<scenes::Scene(unsigned int number)>;

scenes::Scene plainWall()
{
	return { [](double, double) { return scenes::grey(0.2); } };
}

/* The logarithms of red and blue over green at one place of a picture, less those at another. */
std::array<double, 2> castBetween(const scenes::Photograph &picture, const std::array<double, 2> &one,
				  const std::array<double, 2> &other)
{
	const scenes::Colour a = scenes::decoded(picture.codesAt(one[0], one[1])),
			     b = scenes::decoded(picture.codesAt(other[0], other[1]));
	return { std::log(a[0] / a[1] * b[1] / b[0]), std::log(a[2] / a[1] * b[1] / b[2]) };
}

double cornerCast(const scenes::Photograph &picture)
{
	double largest = 0.0;
	for (const std::array<double, 2> &corner :
	     { std::array{ 0.06, 0.06 }, { 0.94, 0.06 }, { 0.06, 0.94 }, { 0.94, 0.94 } }) {
		const auto [red, blue] = castBetween(picture, corner, { 0.5, 0.5 });
		largest = std::max(largest, std::hypot(red, blue));
	}
	return largest;
}

/* It teaches nothing, and has the same white and matrix whatever came before. */
scenes::Photograph withManualWhite(Rig &rig, const std::array<float, 2> &gains = { 1, 1 })
{
	rig.set(controls::AwbEnable, false);
	rig.set(controls::ColourGains, gains);
	return rig.run(10).back().picture;
}

double castOnWall(Rig &rig, const std::array<float, 2> &gains = { 1, 1 })
{
	rig.show(plainWall());
	return cornerCast(withManualWhite(rig, gains));
}

/* Before and after 300 frames of twenty scenes. */
std::array<double, 2> castsAround(const SceneList &list, const std::string &tuningFile = {})
{
	Rig fixed({ .real = true }, tuningFile), learning({ .real = true }, tuningFile);
	for (unsigned int i = 0; i < 20; i++) {
		learning.show(list(i));
		learning.run(15);
	}

	/* Of the simulated imx219 at 5000 K. */
	constexpr std::array<float, 2> kGains = { 1.52f, 1.55f };
	const std::array casts = { castOnWall(fixed, kGains), castOnWall(learning, kGains) };
	printf("the corners' cast goes from %.1f%% to %.1f%%\n", 100 * casts[0], 100 * casts[1]);
	return casts;
}

TEST(AdaptiveShading, HalvesTheCastOfAnUnknownLens)
{
	const auto [before, after] = castsAround([](unsigned int i) { return scenes::leaves(i); });
	EXPECT_GT(before, 0.2);
	EXPECT_LT(after, before / 2);
}

TEST(AdaptiveShading, DoesSoWithPhotographs)
{
	if (!std::filesystem::exists(scenes::sharedFile("picture")))
		GTEST_SKIP() << scenes::sharedFile("picture") << " is not there";

	const auto [before, after] = castsAround([](unsigned int i) { return scenes::kodakImages()[i]; });
	EXPECT_LT(after, before / 2);
}

TEST(AdaptiveShading, AbsorbsTheDifferenceFromAnotherModule)
{
	const TemporaryFile other("algorithms: [ Lsc: { type: polynomial, sets: [ { ct: 5000, "
				  "r: { cx: 0.5, cy: 0.5, k0: 2.6, k1: 0, k2: 0, k3: 0, k4: 0 }, "
				  "g: &g { cx: 0.5, cy: 0.5, k0: 2.15, k1: 0, k2: 0, k3: 0, k4: 0 }, b: *g } ] } ]");
	const auto [before, after] = castsAround([](unsigned int i) { return scenes::leaves(i); }, other.path());
	EXPECT_LT(after, 0.7 * before);
}

TEST(AdaptiveShading, LeavesAGoodLensAlone)
{
	Rig rig;
	for (unsigned int i = 0; i < 20; i++) {
		rig.show(scenes::leaves(i));
		rig.run(8);
	}
	EXPECT_LT(castOnWall(rig), 0.04);
}

TEST(AdaptiveShading, KeepsATrueGradient)
{
	const auto tinted = [](double share) {
		return scenes::Colour{ 0.2 * std::exp(-0.4 * share), 0.2, 0.2 * std::exp(0.4 * share) };
	};
	const scenes::Scene::Painter painters[] = {
		[&](double, double y) { return tinted(1 - y); },
		/* A sky that pales towards the horizon, and a lamp at one side. */
		[&](double, double y) { return tinted((1 - y) * (1 - y)); },
		[&](double x, double y) { return tinted(std::min(std::hypot(x - 0.8, y - 0.9), 1.0)); },
	};

	for (const scenes::Scene::Painter &painter : painters) {
		Rig fixed, learning;
		for (Rig *rig : { &fixed, &learning })
			rig->show(painter);

		learning.run(120);
		const scenes::Photograph truth = withManualWhite(fixed), seen = withManualWhite(learning);
		const auto swing = [](const scenes::Photograph &picture, const std::array<double, 2> &from) {
			const auto [red, blue] = castBetween(picture, { 0.06, 0.06 }, from);
			return blue - red;
		};
		printf("%.0f%% of the gradient is kept\n",
		       100 * swing(seen, { 0.5, 0.5 }) / swing(truth, { 0.5, 0.5 }));
		EXPECT_NEAR(swing(seen, { 0.5, 0.5 }) / swing(truth, { 0.5, 0.5 }), 1.0, 0.1);
		EXPECT_NEAR(swing(seen, { 0.94, 0.94 }) / swing(truth, { 0.94, 0.94 }), 1.0, 0.1);
	}
}

TEST(AdaptiveShading, GoesOnInTheNextStreamUnlessItsWhiteIsManual)
{
	Rig first({ .real = true });
	first.show(plainWall());
	const double start = cornerCast(first.run(1).back().picture), learnt = cornerCast(first.run(80).back().picture);
	EXPECT_LT(learnt, 0.8 * start);

	Rig next({ .real = true, .last = first.state().rest }), manual({ .real = true, .last = first.state().rest });
	next.show(plainWall());
	EXPECT_LT(cornerCast(next.run(1).back().picture), 1.05 * learnt);

	manual.set(controls::AwbEnable, false);
	const IspParams params = manual.run(1).back().params;
	EXPECT_EQ(params.shading, IspParams().shading);

	/* Another file has another difference. */
	Rig tuned({ .real = true, .last = first.state().rest }, libcameraTuningFile()),
		fresh({ .real = true }, libcameraTuningFile());
	for (Rig *rig : { &tuned, &fresh })
		rig->show(plainWall());
	EXPECT_NEAR(cornerCast(tuned.run(8).back().picture), cornerCast(fresh.run(8).back().picture), 0.02);
}

} /* namespace */

} /* namespace libcamera::padwalk */
