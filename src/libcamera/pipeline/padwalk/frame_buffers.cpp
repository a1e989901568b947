/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sets of frame buffers, and their allocation
 */

#include "frame_buffers.h"

#include <algorithm>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <libcamera/base/memfd.h>
#include <libcamera/base/utils.h>

#include "libcamera/internal/dma_buf_allocator.h"

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

using Provider = DmaBufAllocator::DmaBufAllocatorFlag;

/* DmaBufAllocator logs an error if it can open none, which is usual for a user. */
bool mayOpen(std::initializer_list<const char *> paths)
{
	return std::ranges::any_of(paths, [](const char *path) { return !access(path, R_OK | W_OK); });
}

std::vector<DmaBufAllocator::DmaBufAllocatorFlags> dmaBufProviders()
{
	std::vector<DmaBufAllocator::DmaBufAllocatorFlags> providers;
	if (mayOpen({ "/dev/dma_heap/system", "/dev/udmabuf" }))
		providers.push_back(Provider::SystemHeap | Provider::UDmaBuf);

	/* CMA is small, and capture needs it. Some displays and encoders do too, but a client has no way to say so. */
	const char *contiguous = utils::secure_getenv("LIBCAMERA_PADWALK_CONTIGUOUS");
	if (mayOpen({ "/dev/dma_heap/linux,cma", "/dev/dma_heap/reserved", "/dev/dma_heap/default_cma_region" }))
		providers.emplace(contiguous && !strcmp(contiguous, "1") ? providers.begin() : providers.end(),
				  Provider::CmaHeap);

	return providers;
}

/* Null on failure. */
std::unique_ptr<FrameBuffer> memFdBuffer(const std::vector<unsigned int> &planeSizes, size_t frameSize)
{
	const SharedFD fd(MemFd::create("padwalk", frameSize, MemFd::Seal::Shrink | MemFd::Seal::Grow));
	if (!fd.isValid())
		return nullptr;

	std::vector<FrameBuffer::Plane> planes;
	unsigned int offset = 0;
	for (unsigned int length : planeSizes) {
		planes.push_back({ fd, offset, length });
		offset += length;
	}

	return std::make_unique<FrameBuffer>(planes);
}

} /* namespace */

Result<FrameBuffers> allocateBuffers(unsigned int count, const ImageFormat &format)
{
	const std::vector<unsigned int> planes = planeSizes(format);

	for (DmaBufAllocator::DmaBufAllocatorFlags flags : dmaBufProviders()) {
		FrameBuffers buffers;
		DmaBufAllocator allocator(flags);
		if (allocator.isValid() && allocator.exportBuffers(count, planes, &buffers) >= 0)
			return buffers;
	}

	LOG(Padwalk, Debug) << "No dma-buf can be had for " << format.pixelFormat << '/' << format.size
			    << "; using memfd";

	FrameBuffers buffers;
	while (buffers.size() < count) {
		if (!buffers.emplace_back(memFdBuffer(planes, frameSize(format))))
			return failure(-ENOMEM, "cannot allocate ", count, " buffers for ", format.pixelFormat, '/',
				       format.size);
	}

	return buffers;
}

} /* namespace libcamera::padwalk */
