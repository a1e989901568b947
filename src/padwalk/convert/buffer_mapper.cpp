/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Access to frame buffers by the processor
 */

#include "padwalk/convert/buffer_mapper.h"

#include <algorithm>
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <tuple>
#include <unistd.h>

#include <linux/dma-buf.h>
#include <linux/magic.h>

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kMaxSyncAttempts = 100;

Error systemFailure(const char *action)
{
	const int error = errno;
	return failure(-error, "Cannot ", action, " a frame buffer: ", strerror(error));
}

/* DmaSyncer hides failures from its caller, and logs an error for a memfd. */
Status synchronise(int fd, uint64_t step, BufferMapper::Access access)
{
	dma_buf_sync sync = {};
	sync.flags = step | (access != BufferMapper::Access::Write ? DMA_BUF_SYNC_READ : 0) |
		     (access != BufferMapper::Access::Read ? DMA_BUF_SYNC_WRITE : 0);

	for (unsigned int attempt = 0; attempt < kMaxSyncAttempts; attempt++) {
		/* What is not a dma-buf is ordinary memory, and always coherent. qemu-user says ENOSYS. */
		if (!ioctl(fd, DMA_BUF_IOCTL_SYNC, &sync) || errno == ENOTTY || errno == ENOSYS)
			return {};
		if (errno != EINTR && errno != EAGAIN)
			break;
	}

	return systemFailure("synchronise");
}

} /* namespace */

BufferMapper::BufferMapper()
{
	mappings_.reserve(kMaxMappings);
}

BufferMapper::~BufferMapper()
{
	clear();
}

Result<Span<uint8_t>> BufferMapper::acquire(const FrameBuffer::Plane &plane, Access access)
{
	const int fd = plane.fd.get();

	const Result<Mapping *> found = find(fd, access);
	if (!found)
		return found.error();

	Mapping &mapping = **found;
	mapping.lastUse = ++uses_;

	if (uint64_t{ plane.offset } + plane.length > mapping.memory.size())
		return failure(-EINVAL, "A plane of ", plane.length, " bytes at offset ", plane.offset,
			       " exceeds its buffer of ", mapping.memory.size(), " bytes");

	if (mapping.acquiredFd < 0) {
		if (Status status = synchronise(fd, DMA_BUF_SYNC_START, access); !status.ok())
			return status.error();
		mapping.acquiredFd = fd;
	}

	return mapping.memory.subspan(plane.offset, plane.length);
}

Status BufferMapper::release()
{
	Status result;

	for (Mapping &mapping : mappings_) {
		if (mapping.acquiredFd < 0)
			continue;

		Status status = synchronise(mapping.acquiredFd, DMA_BUF_SYNC_END, mapping.identity.access);
		if (!status.ok())
			result = std::move(status);
		mapping.acquiredFd = -1;
	}

	return result;
}

void BufferMapper::clear()
{
	for (const Mapping &mapping : mappings_)
		munmap(mapping.memory.data(), mapping.memory.size());

	mappings_.clear();
}

Result<BufferMapper::Mapping *> BufferMapper::find(int fd, Access access)
{
	struct stat status;
	if (fstat(fd, &status))
		return systemFailure("inspect");

	const Identity identity = { status.st_dev, status.st_ino, status.st_size, access };

	for (Mapping &mapping : mappings_) {
		if (mapping.identity == identity && (mapping.unique || mapping.acquiredFd == fd))
			return &mapping;
	}

	return map(fd, identity);
}

Result<BufferMapper::Mapping *> BufferMapper::map(int fd, const Identity &identity)
{
	/* Before Linux 5.3 all dma-bufs shared one anonymous inode, of no size. */
	struct statfs filesystem;
	const bool unique = !fstatfs(fd, &filesystem) && filesystem.f_type != ANON_INODE_FS_MAGIC;

	const off_t size = identity.size ? identity.size : lseek(fd, 0, SEEK_END);
	if (size < 0)
		return systemFailure("measure");

	const int protection = identity.access == Access::Read ? PROT_READ : PROT_READ | PROT_WRITE;
	void *address = mmap(nullptr, size, protection, MAP_SHARED, fd, 0);
	if (address == MAP_FAILED)
		return systemFailure("map");

	if (mappings_.size() >= kMaxMappings)
		evict();

	const Span<uint8_t> memory(static_cast<uint8_t *>(address), static_cast<size_t>(size));
	mappings_.push_back({ identity, unique, memory, 0, -1 });

	return &mappings_.back();
}

/* Unmaps what was used longest ago, unless all is in use. */
void BufferMapper::evict()
{
	const auto oldest = std::ranges::min_element(mappings_, {}, [](const Mapping &mapping) {
		return std::tuple(mapping.acquiredFd >= 0, mapping.lastUse);
	});
	if (oldest->acquiredFd >= 0)
		return;

	munmap(oldest->memory.data(), oldest->memory.size());
	mappings_.erase(oldest);
}

} /* namespace libcamera::padwalk */
