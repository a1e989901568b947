/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Working memory for the kernels of the ISP
 */

#pragma once

#include <memory>
#include <vector>

#include "padwalk/isp/kernels.h"

namespace libcamera::padwalk {

/* Working memory for one row. It is aligned to a cache line, and padded at both ends. */
template<typename T>
class RowBuffer
{
public:
	explicit RowBuffer(size_t width = 0) : storage_(width + 4 * IspKernels::kPadding)
	{
		void *start = storage_.data() + IspKernels::kPadding;
		size_t space = IspKernels::kPadding * sizeof(T);
		offset_ = static_cast<T *>(std::align(64, 1, start, space)) - storage_.data();
	}

	RowBuffer(RowBuffer &&) noexcept = default;
	RowBuffer &operator=(RowBuffer &&) noexcept = default;

	T *data() { return storage_.data() + offset_; }
	const T *data() const { return storage_.data() + offset_; }

private:
	std::vector<T> storage_;
	size_t offset_;
};

/* Working memory for the three colours of a row. */
class RgbBuffer
{
public:
	explicit RgbBuffer(size_t width = 0)
		: planes_{ RowBuffer<uint16_t>(width), RowBuffer<uint16_t>(width), RowBuffer<uint16_t>(width) }
	{
	}

	RgbRows rows() { return { planes_[0].data(), planes_[1].data(), planes_[2].data() }; }
	ConstRgbRows constRows() const { return { planes_[0].data(), planes_[1].data(), planes_[2].data() }; }

private:
	std::array<RowBuffer<uint16_t>, 3> planes_;
};

} /* namespace libcamera::padwalk */
