/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One thread's part of the pass over a raw frame
 */

#pragma once

#include <vector>

#include "padwalk/isp/graph.h"
#include "padwalk/isp/row_memory.h"
#include "padwalk/isp/sampler.h"

namespace libcamera::padwalk {

/*
 * Schedules the steps of a graph. It reads the rows of a band once and in order, and pushes
 * each through to every output while it is in the cache.
 */
class BandWorker
{
public:
	BandWorker(const IspGraph &graph, const Mosaic &mosaic);

	/*
	 * Samples the rows from \a top, which is even, to before \a bottom, and
	 * writes each row of an output that begins in them.
	 */
	void run(unsigned int top, unsigned int bottom);

	Sampler &sampler() { return sampler_; }

private:
	/* No chain of steps needs more rows of one picture at once. */
	static constexpr unsigned int kMostRows = 8;

	struct Range {
		bool empty() const { return begin >= end; }
		bool contains(unsigned int i) const { return i >= begin && i < end; }
		void include(const Range &other);

		unsigned int begin = 0;
		unsigned int end = 0;
	};

	struct Stage {
		const Step *step = nullptr;
		Step::Shape shape;
		Step::Needs needs;
		Stage *input = nullptr;
		/* Those whose input it is, as a list. */
		Stage *firstReader = nullptr;
		Stage *nextReader = nullptr;

		/* What its readers need: these rows, so many of them at once, and columns beyond the sides. */
		Range remaining = {};
		unsigned int depth = 1;
		unsigned int columns = 0;

		/* For the next row: its first input, and the last that it waits for. */
		int firstInput = 0;
		unsigned int lastInput = 0;

		/* A ring with the planes of as many rows as its depth. */
		uint16_t *ring = nullptr;
		uint16_t *ringEnd = nullptr;
		uint16_t *nextPlane = nullptr;
		std::array<Planes, kMostRows> rows = {};
	};

	static size_t memoryFor(const IspGraph &graph);
	static Range inputsOf(const Stage &stage, const Range &rows);
	static unsigned int firstRowFrom(const Stage &output, unsigned int y);
	static void awaitNext(Stage &stage);

	void plan();
	void make(Stage &stage, unsigned int y);
	void feedReaders(const Stage &stage, unsigned int y);

	const IspGraph &graph_;
	Sampler sampler_;
	RowMemory memory_;
	StepRow row_ = {};

	Range own_;
	std::vector<Stage> stages_;
};

} /* namespace libcamera::padwalk */
