/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One step of the ISP
 */

#pragma once

#include <array>
#include <stddef.h>
#include <stdint.h>

#include <libcamera/geometry.h>

#include "padwalk/isp/params.h"

namespace libcamera::padwalk {

/* Linear samples have 15 bits, so that they may be taken as signed. */
inline constexpr int kLinearWhite = 32767;

enum class KernelSet {
	/* The reference, which the others match bit for bit. */
	Plain,
	/* For the best instructions that this processor has. */
	Fastest,
};

/* A row of a picture. Red, green and blue are the first three, if it has them. */
using Planes = std::array<uint16_t *, 4>;

/* What a step has to make one row. */
struct StepRow {
	static constexpr unsigned int kMostInputs = 7;
	static constexpr unsigned int kScratchRows = 3;

	const uint16_t *in(unsigned int row, unsigned int plane = 0) const { return (*inputs[row])[plane]; }
	Planes &out() const { return *planes; }

	unsigned int y;
	/* From Step::firstInput() on. Beyond the top and the bottom, the input is mirrored. */
	std::array<const Planes *, kMostInputs> inputs;
	Planes *planes;
	/* As wide as any picture of the frame. They keep nothing until the next row. */
	std::array<uint16_t *, kScratchRows> scratch;
	/* Neighbouring bands make some rows twice. This holds for one of the two. */
	bool isOwn;
};

/*
 * Makes the rows of a picture from those of another. It says what it needs, and BandWorker does the rest.
 * All threads share it, so only prepare() may change it.
 */
class Step
{
public:
	struct Shape {
		/* It may shrink in prepare(), but never exceeds what it was at first. */
		Size size;
		/* The first so many of StepRow::out() point to memory for the step to fill. */
		unsigned int planes = 0;
		/* Colours alternate, so beyond its sides the picture is mirrored, not repeated. */
		bool isMosaic = false;
	};

	struct Needs {
		/* Time for each pixel of its own, in any unit that all steps share. */
		unsigned int time = 0;
		/* Of the input, for one row of its own. */
		unsigned int rows = 1;
		/* Beyond each side of the input. */
		unsigned int columns = 0;
		/* Further planes of its rows point into the middle row of that input. */
		bool forwards = false;
		/* It keeps all its rows for the next frame, whichever are shown. */
		bool keepsHistory = false;
	};

	virtual ~Step() = default;

	const Shape &shape() const { return shape_; }
	const Needs &needs() const { return needs_; }

	/* Before each frame, and maybe for several levels. False if the step is to be left out. */
	virtual bool prepare([[maybe_unused]] const IspParams &params) { return true; }
	/* It never falls as \a y grows, and may be above the top. */
	virtual int firstInput(unsigned int y) const { return static_cast<int>(y - needs_.rows / 2); }
	/* It may read and write RowMemory::kOverrun samples beyond the width, except in the client's buffers. */
	virtual void makeRow(const StepRow &row) const = 0;

protected:
	Step(const Shape &shape, const Needs &needs) : shape_(shape), needs_(needs) {}

	Shape shape_;
	Needs needs_;
};

} /* namespace libcamera::padwalk */
