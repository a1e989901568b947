/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Compares the kernels of the ISP's steps with their plain twins, for each instruction set at hand
 */

#include <algorithm>
#include <random>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <libcamera/formats.h>

#include "padwalk/isp/graph.h"
#include "padwalk/isp/row_memory.h"
#include "padwalk/isp/steps/chroma_smoothing.h"
#include "padwalk/isp/steps/edge_demosaic.h"
#include "padwalk/isp/steps/gains.h"

#include "raw_frame.h"

namespace libcamera::padwalk::test {

namespace {

/* Runs each step of a graph by itself, on rows of noise. The same seed gives the same formats, rows and parameters. */
class StepTrial
{
public:
	StepTrial(unsigned int seed, unsigned int width, KernelSet kernels)
		: random_(seed), layout_(rawLayouts()[below(rawLayouts().size())]),
		  raw_(layout_.format, { width, 8 }, [](double, double) { return Colour{}; }), mosaic_(raw_.format),
		  image_(output(width)), graph_(mosaic_, { image_.format() }, kernels)
	{
		std::ranges::generate(raw_.bytes, std::ref(random_));
	}

	/* For each step, what it has made. The last is the client's buffer. */
	std::vector<std::vector<uint16_t>> frame()
	{
		const OutputPlanes planes = image_.planes();
		const IspParams params = parameters();
		graph_.link(raw_.bytes.data(), { &planes, 1 }, Rectangle(mosaic_.size), params);

		std::vector<std::vector<uint16_t>> results;
		for (const IspGraph::Link &link : graph_.links())
			results.push_back(rowsOf(*link.step, *graph_.links()[link.input].step));
		graph_.finish();

		EXPECT_TRUE(image_.paddingIsBlank());
		const std::vector<uint8_t> bytes = image_.bytes();
		results.emplace_back(bytes.begin(), bytes.end());
		return results;
	}

private:
	unsigned int below(size_t limit) { return random_() % limit; }
	float upTo(float most) { return most * below(1001) / 1000; }

	ImageFormat output(unsigned int width)
	{
		const double scale = std::array{ 1.0, 1.0, 0.7, 0.5, 0.2, 1.4 }[below(6)];
		const auto even = [&](unsigned int length) {
			return std::max<unsigned int>(length * scale / 2, 1) * 2;
		};
		const PixelFormat format = conversionOutputs()[below(conversionOutputs().size())];

		return imageFormat(format, { even(width), even(8) }, below(2) ? ColorSpace::Sycc : ColorSpace::Rec709,
				   6);
	}

	IspParams parameters()
	{
		IspParams params;
		const float largest = below(2) ? 8.0f : 1.0f;

		params.blackLevels = { upTo(0.15f), upTo(0.15f), upTo(0.15f) };
		params.gains = { upTo(largest * largest), upTo(2.0f), upTo(largest) };
		params.shading[below(3)][below(3)].fill(upTo(3.0f));
		for (float &value : params.colourMatrix)
			value = upTo(2 * largest) - largest;
		for (float &value : params.toneCurve)
			value = upTo(1.0f);
		std::ranges::sort(params.toneCurve);

		params.level = below(4) ? IspLevel::Best : IspLevel::Fast;
		params.sensorNoise = { upTo(0.005f * largest), upTo(0.04f * largest) };
		params.correctDefects = 1;
		params.denoise = { 0.1f + upTo(0.9f), upTo(1.0f), 1.0f };
		params.chromaNoise = { upTo(0.25f), upTo(0.25f) };
		params.greyBelow = upTo(0.6f);
		params.sharpening = { upTo(4.0f), { upTo(0.1f), upTo(0.1f) } };
		return params;
	}

	/* The lowest and the highest value that a \a step leaves in a \a plane. */
	static std::pair<int, int> rangeOf(const Step &step, size_t plane)
	{
		if (dynamic_cast<const GreenGuessesStep *>(&step) && plane < 2)
			return { -4095, 4095 };
		if (dynamic_cast<const GreenChoiceStep *>(&step) && plane < 1)
			return { -16380, 16380 };
		if (dynamic_cast<const SpreadStep *>(&step) && plane < 1)
			return { 16385, 49151 };

		const bool isRaw = step.shape().isMosaic && !dynamic_cast<const GainsStep *>(&step);
		return { 0, isRaw ? UINT16_MAX : kLinearWhite };
	}

	/* Extremes are as common as ordinary values, or else all are alike. Rows start at any address. */
	uint16_t *noise(const std::pair<int, int> &range, bool quiet)
	{
		const int span = range.second - range.first;
		std::vector<uint16_t> &row = rows_.emplace_back(RowMemory::pitch(graph_.widest()) + 16);
		for (uint16_t &value : row)
			value = range.first + (quiet && below(20) ? span / 3 + below(span / 30)
					       : below(4)	  ? below(span + 1)
								  : below(2) * span);
		return row.data() + 4 + below(7);
	}

	std::vector<uint16_t> rowsOf(const Step &step, const Step &input)
	{
		std::vector<uint16_t> result;
		const bool quiet = below(2);

		rows_.clear();
		std::array<Planes, StepRow::kMostInputs> inputs = {};
		for (unsigned int i = 0; i < step.needs().rows; i++) {
			for (size_t plane = 0; plane < inputs[i].size(); plane++)
				inputs[i][plane] = noise(rangeOf(input, plane), quiet);
		}

		for (unsigned int y = 0; y < std::min(step.shape().size.height, 2U); y++) {
			Planes out = {};
			StepRow row = { y, {}, &out, {}, true };

			std::ranges::transform(inputs, row.inputs.begin(),
					       [](const Planes &planes) { return &planes; });
			std::ranges::generate(row.scratch, [&] { return noise({ 0, 100 }, false); });
			std::generate_n(out.begin(), step.shape().planes, [&] { return noise({ 0, 100 }, false); });
			step.makeRow(row);

			for (unsigned int i = 0; i < step.shape().planes; i++)
				result.insert(result.end(), out[i], out[i] + step.shape().size.width);
		}
		return result;
	}

	std::minstd_rand random_;
	const RawLayout &layout_;
	RawFrame raw_;
	Mosaic mosaic_;
	Image image_;
	IspGraph graph_;
	std::vector<std::vector<uint16_t>> rows_;
};

class Kernels : public testing::Test
{
protected:
	void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

TEST_F(Kernels, MatchTheirPlainTwins)
{
	unsigned int seed = 0;

	for (int64_t targets = hwy::SupportedTargets(); targets; targets &= targets - 1) {
		hwy::SetSupportedTargetsForTest(targets);

		for (unsigned int width = 2; width <= 331; width += width < 140 ? 1 : 7) {
			StepTrial fastest(++seed * 7919, width, KernelSet::Fastest);
			StepTrial plain(seed * 7919, width, KernelSet::Plain);

			for (unsigned int frame = 0; frame < 2; frame++) {
				const auto results = fastest.frame();
				const auto expected = plain.frame();

				for (size_t step = 0; step < expected.size(); step++)
					ASSERT_EQ(results[step], expected[step])
						<< hwy::TargetName(targets & -targets) << ", width " << width
						<< ", step " << step << " of " << expected.size();
			}
		}
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
