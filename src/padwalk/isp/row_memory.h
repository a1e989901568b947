/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Working memory for the steps of the ISP
 */

#pragma once

#include <memory>
#include <new>
#include <stdint.h>
#include <stdlib.h>

namespace libcamera::padwalk {

/* Rows of zeroes, each aligned to a cache line and padded at both ends. Those that are never used take no pages. */
class RowMemory
{
public:
	/* Two of the longest vectors. */
	static constexpr size_t kOverrun = 64;

	/* From the start of one row to that of the next. */
	static constexpr size_t pitch(size_t width) { return (width + kOverrun + 2 * kLine - 1) / kLine * kLine; }

	explicit RowMemory(size_t samples) : storage_(calloc(samples + 2 * kLine, sizeof(uint16_t)), free)
	{
		if (!storage_)
			throw std::bad_alloc();
	}

	uint16_t *data() const
	{
		const uintptr_t misalignment = reinterpret_cast<uintptr_t>(storage_.get()) / sizeof(uint16_t) % kLine;
		return static_cast<uint16_t *>(storage_.get()) + 2 * kLine - misalignment;
	}

private:
	static constexpr size_t kLine = 64 / sizeof(uint16_t);

	std::unique_ptr<void, void (*)(void *)> storage_;
};

} /* namespace libcamera::padwalk */
