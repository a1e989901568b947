/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Compares the ISP's kernels with their plain twins, for each instruction set at hand
 */

#include <algorithm>
#include <random>
#include <set>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "padwalk/isp/row_buffer.h"

namespace libcamera::padwalk::test {

namespace {

constexpr size_t kWidest = 331;
constexpr uint8_t kUntouched = 0x5a;

class Kernels : public testing::Test
{
protected:
	using Words = std::vector<uint16_t>;

	/* Three rows of each kind, as the kernels leave them. */
	struct Outputs {
		RgbBuffer words{ kWidest };
		std::array<std::vector<uint8_t>, 3> bytes;
	};

	void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

	/* Extremes are as common as ordinary values. Rows start at any address. */
	const uint16_t *noise(unsigned int largest)
	{
		Words &row = inputs_.emplace_back(2 * kWidest + 4 * IspKernels::kPadding);
		for (uint16_t &value : row)
			value = random_() % 4 ? below(largest + 1) : below(2) * largest;

		return row.data() + 1 + below(7);
	}

	unsigned int below(unsigned int limit) { return random_() % limit; }
	ConstRgbRows linearRows() { return { noise(kLinearWhite), noise(kLinearWhite), noise(kLinearWhite) }; }

	ColourTables colourTables()
	{
		ColourTables tables = {};
		const int largest = below(2) ? INT16_MAX : 4096;
		for (int16_t &value : tables.matrix)
			value = static_cast<int>(below(2 * largest + 1)) - largest;

		for (TonePieces *pieces : { &tables.dark, &tables.bright }) {
			for (unsigned int i = 0; i < 16; i++) {
				pieces->start[i] = below(128);
				pieces->rise[i] = below(128 - pieces->start[i]);
			}
		}

		return tables;
	}

	/* \a prepare draws inputs for a width, and returns what runs a kernel on them. */
	template<typename Prepare>
	void compare(const Prepare &prepare, size_t widthStep = 1)
	{
		std::set<const IspKernels *> tested;

		hwy::SetSupportedTargetsForTest(0);
		for (int64_t targets = hwy::SupportedTargets(); targets; targets &= targets - 1) {
			hwy::SetSupportedTargetsForTest(targets);
			const IspKernels &kernels = fastestKernels();
			if (&kernels == &plainKernels() || !tested.insert(&kernels).second)
				continue;

			for (size_t width = widthStep; width <= kWidest; width += widthStep * (width < 70 ? 1 : 29)) {
				SCOPED_TRACE(testing::Message()
					     << hwy::TargetName(targets & -targets) << ", width " << width);
				inputs_.clear();
				const auto run = prepare(width);
				ASSERT_EQ(resultOf(run, kernels, width), resultOf(run, plainKernels(), width));
			}
		}

		if (tested.empty())
			GTEST_SKIP() << "This processor runs the plain kernels";
	}

private:
	/* Words count up to the width; bytes, which must end there, beyond it too. */
	template<typename Run>
	static Words resultOf(const Run &run, const IspKernels &kernels, size_t width)
	{
		Outputs out;
		out.bytes.fill(std::vector<uint8_t>(width + IspKernels::kPadding, kUntouched));
		run(kernels, out);

		Words result;
		for (size_t c = 0; c < 3; c++) {
			result.insert(result.end(), out.words.rows()[c], out.words.rows()[c] + width);
			result.insert(result.end(), out.bytes[c].begin(), out.bytes[c].end());
		}
		return result;
	}

	std::minstd_rand random_;
	std::vector<Words> inputs_;
};

TEST_F(Kernels, Unpack)
{
	const std::pair<IspKernels::Unpack IspKernels::*, std::vector<unsigned int>> packings[] = {
		{ &IspKernels::unpackBytes, { 8 } },
		{ &IspKernels::unpackWords, { 10, 12, 14, 16 } },
		{ &IspKernels::unpackCsi2, { 10, 12, 14 } },
		{ &IspKernels::unpackIpu3, { 10 } },
	};

	for (const auto &packing : packings) {
		for (unsigned int depth : packing.second) {
			compare([&](size_t width) {
				const uint8_t *in = reinterpret_cast<const uint8_t *>(
							    noise(std::min(2 << depth, 65535) | (width % 2 * 65535))) +
						    width % 3;
				return [=](const IspKernels &k, Outputs &out) {
					(k.*packing.first)(in, depth, out.words.rows()[0], width);
				};
			});
		}
	}
}

TEST_F(Kernels, ApplyGains)
{
	compare([&](size_t width) {
		const uint16_t *in = noise(UINT16_MAX);
		const RowGains gains = { { uint16_t(below(9000)), uint16_t(below(9000)) },
					 int(1 + below(7)),
					 noise(INT16_MAX),
					 noise(INT16_MAX),
					 int16_t(below(32768)) };

		return [=](const IspKernels &k, Outputs &out) {
			std::copy_n(in, width, out.words.rows()[0]);
			k.applyGains(out.words.rows()[0], gains, width);
		};
	});
}

TEST_F(Kernels, DemosaicAndBin)
{
	for (BayerRow colours : { BayerRow{ false, false }, { false, true }, { true, false }, { true, true } }) {
		compare([&](size_t width) {
			return [=, in = linearRows()](const IspKernels &k, Outputs &out) {
				k.demosaic(in[0], in[1], in[2], colours, out.words.rows(), width);
			};
		});
		compare([&](size_t width) {
			return [=, in = linearRows(), last = noise(kLinearWhite)](const IspKernels &k, Outputs &out) {
				k.bin({ in[0], in[1], in[2], last }, colours, out.words.rows(), width);
			};
		});
	}
}

TEST_F(Kernels, HalveAndBlend)
{
	compare([&](size_t width) {
		return [=, in = linearRows(), weight = below(32768)](const IspKernels &k, Outputs &out) {
			k.halve(in[0], in[1], out.words.rows()[0], width);
			k.blend(in[0], in[1], weight, out.words.rows()[1], width);
		};
	});
}

TEST_F(Kernels, Resample)
{
	compare([&](size_t width) {
		std::vector<TapBlock> blocks(width / TapBlock::kOutputs + 2);
		for (TapBlock &block : blocks) {
			block.offset = below(2 * width);
			for (size_t i = 0; i < block.bytes.size(); i += 2) {
				block.bytes[i] = 2 * below(8);
				block.bytes[i + 1] = block.bytes[i] + 1;
			}
		}

		const auto *weights = reinterpret_cast<const int16_t *>(noise(INT16_MAX));
		return [=, in = linearRows()](const IspKernels &k, Outputs &out) {
			k.resample(in, blocks.data(), weights, out.words.rows(), width);
		};
	});
}

TEST_F(Kernels, SpreadAndSmoothChroma)
{
	compare([&](size_t width) {
		return [=, in = noise(kLinearWhite) + 3](const IspKernels &k, Outputs &out) {
			k.spread(in, out.words.rows()[0], width);
		};
	});
	compare([&](size_t width) {
		const std::array around = { linearRows(), linearRows(), linearRows(), linearRows() };
		const ChromaLimit limit = { uint16_t(below(8192)), uint16_t(below(16383)) };

		return [=, in = linearRows()](const IspKernels &k, Outputs &out) {
			k.smoothChroma(in, around, limit, out.words.rows(), width);
		};
	});
}

TEST_F(Kernels, ToRgb)
{
	compare([&](size_t width) {
		return [=, in = linearRows(), tables = colourTables()](const IspKernels &k, Outputs &out) {
			k.toRgb(in, tables, { out.bytes[0].data(), out.bytes[1].data(), out.bytes[2].data() }, width);
		};
	});
}

TEST_F(Kernels, ToLuma)
{
	compare([&](size_t width) {
		const LumaCoding coding = width % 2 ? LumaCoding{ { 19594, 38469, 7470 }, 65535, 128 }
						    : LumaCoding{ { 13932, 46870, 4731 }, 56283, 4224 };

		return [=, in = linearRows(), tables = colourTables()](const IspKernels &k, Outputs &out) {
			k.toLuma(in, tables, coding, out.bytes[0].data(), out.words.rows()[0], out.words.rows()[1],
				 width);
		};
	});
}

TEST_F(Kernels, ToChroma)
{
	const auto prepare = [&](size_t width) {
		const std::array first = { noise(UINT16_MAX), noise(UINT16_MAX) };
		const std::array second = { noise(UINT16_MAX), noise(UINT16_MAX) };
		const std::array gains = { int16_t(below(32768)), int16_t(below(32768)) };

		return [=](const IspKernels &k, Outputs &out) {
			k.toChroma(first, second, gains, out.bytes[0].data(), width);
		};
	};

	compare(prepare, 2);
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
