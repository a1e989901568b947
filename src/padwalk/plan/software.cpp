/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The work that can be done in software
 */

#include "padwalk/plan/software.h"

#include "libcamera/internal/dma_buf_allocator.h"

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

Software availableSoftware()
{
	using Flag = DmaBufAllocator::DmaBufAllocatorFlag;

	if (DmaBufAllocator(Flag::CmaHeap | Flag::SystemHeap | Flag::UDmaBuf).isValid())
		return { true, true };

	LOG(Padwalk, Warning)
		<< "Only the hardware's own formats are offered: converted frames need a "
		<< "dma-buf allocator, and neither /dev/dma_heap/* nor /dev/udmabuf can be opened";
	return {};
}

} /* namespace libcamera::padwalk */
