/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The buffers that Android's allocator would give
 */

#include "gralloc.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdexcept>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/dma-heap.h>

#include <hardware/gralloc.h>

const native_handle_t *allocateBuffer(size_t size)
{
	/* Receivers without an IOMMU take contiguous memory alone. */
	int heap = -1;
	for (const char *path : { "/dev/dma_heap/linux,cma", "/dev/dma_heap/reserved", "/dev/dma_heap/system" })
		heap = heap < 0 ? open(path, O_RDWR | O_CLOEXEC) : heap;

	dma_heap_allocation_data allocation = { .len = size, .fd_flags = O_RDWR | O_CLOEXEC };
	if (ioctl(heap, DMA_HEAP_IOCTL_ALLOC, &allocation))
		throw std::runtime_error("cannot allocate a dma-buf");
	close(heap);

	auto *handle = static_cast<native_handle_t *>(calloc(1, sizeof(native_handle_t) + 2 * sizeof(int)));
	handle->version = sizeof(native_handle_t);
	handle->numFds = 2;
	handle->data[0] = handle->data[1] = allocation.fd;
	return handle;
}

namespace {

int allocateImage(alloc_device_t *, int width, int height, int, int, buffer_handle_t *handle, int *stride)
{
	*handle = allocateBuffer(width * height * 3 / 2);
	*stride = width;
	return 0;
}

int freeImage(alloc_device_t *, buffer_handle_t handle)
{
	close(handle->data[0]);
	free(const_cast<native_handle_t *>(handle));
	return 0;
}

int openAllocator(const hw_module_t *, const char *, hw_device_t **device)
{
	static alloc_device_t allocator = {};
	allocator.common.close = [](hw_device_t *) { return 0; };
	allocator.alloc = allocateImage;
	allocator.free = freeImage;

	*device = &allocator.common;
	return 0;
}

} /* namespace */

/* The HAL asks libhardware for gralloc alone. */
int hw_get_module(const char *, const hw_module_t **result)
{
	static hw_module_methods_t methods = { openAllocator };
	static hw_module_t gralloc = { .methods = &methods };

	gralloc.dso = dlopen(nullptr, RTLD_LAZY);
	*result = &gralloc;
	return 0;
}
