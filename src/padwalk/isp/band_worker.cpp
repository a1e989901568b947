/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One thread's part of the pass over a raw frame
 */

#include "padwalk/isp/band_worker.h"

#include <algorithm>
#include <utility>

namespace libcamera::padwalk {

namespace {

unsigned int mirrored(int index, unsigned int length)
{
	while (static_cast<unsigned int>(index) >= length)
		index = length == 1 ? 0 : index < 0 ? -index : 2 * (static_cast<int>(length) - 1) - index;
	return index;
}

void extendSides(uint16_t *row, const Step::Shape &shape, int columns)
{
	const unsigned int width = shape.size.width;
	const int last = static_cast<int>(width) - 1;

	for (int i = 1; i <= columns; i++) {
		row[-i] = row[shape.isMosaic ? mirrored(-i, width) : 0];
		row[last + i] = row[shape.isMosaic ? mirrored(last + i, width) : last];
	}
}

} /* namespace */

void BandWorker::Range::include(const Range &other)
{
	if (!other.empty())
		*this = empty() ? other : Range{ std::min(begin, other.begin), std::max(end, other.end) };
}

BandWorker::BandWorker(const IspGraph &graph, const Mosaic &mosaic)
	: graph_(graph), sampler_(mosaic), memory_(memoryFor(graph))
{
	for (size_t i = 0; i < row_.scratch.size(); i++)
		row_.scratch[i] = memory_.data() + i * RowMemory::pitch(graph.widest());
	stages_.reserve(graph.steps().size());
}

size_t BandWorker::memoryFor(const IspGraph &graph)
{
	size_t samples = StepRow::kScratchRows * RowMemory::pitch(graph.widest());
	for (const std::unique_ptr<Step> &step : graph.steps())
		samples += kMostRows * step->shape().planes * RowMemory::pitch(step->shape().size.width);
	return samples;
}

BandWorker::Range BandWorker::inputsOf(const Stage &stage, const Range &rows)
{
	if (rows.empty())
		return {};

	const int bottom = static_cast<int>(stage.input->shape.size.height) - 1;
	const int first = stage.step->firstInput(rows.begin);
	const int last = stage.step->firstInput(rows.end - 1) + static_cast<int>(stage.needs.rows) - 1;

	/* With those that the mirrors show. */
	return { static_cast<unsigned int>(std::max(std::min(first, 2 * bottom - last), 0)),
		 static_cast<unsigned int>(std::min(std::max(last, -first), bottom) + 1) };
}

/* The first row of an output that needs nothing above row \a y of the frame. */
unsigned int BandWorker::firstRowFrom(const Stage &output, unsigned int y)
{
	unsigned int low = 0;

	for (unsigned int high = output.shape.size.height; low < high;) {
		const unsigned int middle = (low + high) / 2;

		unsigned int first = middle;
		for (const Stage *stage = &output; stage->input; stage = stage->input)
			first = std::max(stage->step->firstInput(first), 0);

		if (first < y)
			low = middle + 1;
		else
			high = middle;
	}

	return low;
}

void BandWorker::awaitNext(Stage &stage)
{
	const int bottom = static_cast<int>(stage.input->shape.size.height) - 1;

	stage.firstInput = stage.step->firstInput(stage.remaining.begin);
	stage.lastInput = std::min(std::max<int>(stage.firstInput + stage.needs.rows - 1, -stage.firstInput), bottom);
}

/* Works back from the outputs to the rows of the frame that they need. */
void BandWorker::plan()
{
	stages_.clear();
	for (const IspGraph::Link &link : graph_.links())
		stages_.push_back({ link.step, link.step->shape(), link.step->needs(),
				    stages_.empty() ? nullptr : &stages_[link.input] });

	uint16_t *memory = row_.scratch.back() + RowMemory::pitch(graph_.widest());

	for (size_t i = stages_.size(); i--;) {
		Stage &stage = stages_[i];
		const Step::Needs &needs = stage.needs;

		stage.ring = stage.nextPlane = memory;
		memory += stage.depth * stage.shape.planes * RowMemory::pitch(stage.shape.size.width);
		stage.ringEnd = memory;
		if (!stage.input)
			break;

		if (!stage.firstReader)
			stage.remaining = { firstRowFrom(stage, own_.begin), firstRowFrom(stage, own_.end) };
		if (needs.keepsHistory)
			stage.remaining.include(own_);
		awaitNext(stage);

		Stage &input = *stage.input;
		stage.nextReader = std::exchange(input.firstReader, &stage);
		input.remaining.include(inputsOf(stage, stage.remaining));
		input.depth = std::max({ input.depth, needs.rows, needs.forwards ? stage.depth + needs.rows / 2 : 0 });
		input.columns = std::max({ input.columns, needs.columns, needs.forwards ? stage.columns : 0 });
	}
}

void BandWorker::run(unsigned int top, unsigned int bottom)
{
	own_ = { top, bottom };
	plan();

	Stage &source = stages_.front();
	const Range needed = source.remaining;
	Range all = own_;
	all.include(needed);

	for (unsigned int y = all.begin; y < all.end; y++) {
		const bool sampled = own_.contains(y) && sampler_.wants(y);

		if (sampled || needed.contains(y))
			make(source, y);
		if (sampled)
			sampler_.add(source.rows[y % kMostRows][0], y);
		if (needed.contains(y + 1))
			graph_.prefetch(y + 1);
		if (needed.contains(y))
			feedReaders(source, y);
	}
}

void BandWorker::make(Stage &stage, unsigned int y)
{
	const Step::Shape &shape = stage.shape;
	Planes &out = stage.rows[y % kMostRows];

	for (int i = 0; i < static_cast<int>(stage.needs.rows); i++)
		row_.inputs[i] =
			&stage.input->rows[mirrored(stage.firstInput + i, stage.input->shape.size.height) % kMostRows];

	uint16_t *next = stage.nextPlane;
	for (unsigned int i = 0; i < shape.planes; i++, next += RowMemory::pitch(shape.size.width))
		out[i] = next;
	stage.nextPlane = next == stage.ringEnd ? stage.ring : next;

	row_.y = y;
	row_.isOwn = own_.contains(y);
	row_.planes = &out;
	stage.step->makeRow(row_);

	for (unsigned int i = 0; stage.columns && i < shape.planes; i++)
		extendSides(out[i], shape, stage.columns);
}

/* Does all that has been waiting for row \a y of the \a stage. */
void BandWorker::feedReaders(const Stage &stage, unsigned int y)
{
	for (Stage *reader = stage.firstReader; reader; reader = reader->nextReader) {
		while (!reader->remaining.empty() && reader->lastInput <= y) {
			const unsigned int made = reader->remaining.begin++;

			make(*reader, made);
			feedReaders(*reader, made);
			awaitNext(*reader);
		}
	}
}

} /* namespace libcamera::padwalk */
