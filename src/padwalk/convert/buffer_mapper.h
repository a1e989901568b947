/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Access to frame buffers by the processor
 */

#pragma once

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <vector>

#include <libcamera/base/class.h>

#include <libcamera/framebuffer.h>

#include "padwalk/base/result.h"
#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

/*
 * Maps the planes of one frame's buffers, and keeps the mappings for later
 * frames. Clients reuse the addresses of FrameBuffer objects and the numbers of
 * file descriptors for other memory, so mappings are found by inode: a mapping
 * keeps its file alive, and with it the inode's number taken.
 */
class BufferMapper
{
public:
	static constexpr size_t kMaxMappings = 48;

	enum class Access {
		Read,
		Write,
		ReadWrite,
	};

	BufferMapper();
	~BufferMapper();

	/* Makes the memory coherent for the processor until release(). */
	Result<Span<uint8_t>> acquire(const FrameBuffer::Plane &plane, Access access);
	/* Hands back all that was acquired. Its descriptors must still be open. */
	Status release();

	/* Drops all mappings. Nothing may be acquired. */
	void clear();

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(BufferMapper)

	struct Identity {
		dev_t device;
		ino_t inode;
		off_t size;
		Access access;

		bool operator==(const Identity &) const = default;
	};

	struct Mapping {
		Identity identity;
		/* False when other files may have the same identity. */
		bool unique;
		Span<uint8_t> memory;
		uint64_t lastUse;
		/* The descriptor that it was acquired by, or -1. */
		int acquiredFd;
	};

	Result<Mapping *> find(int fd, Access access);
	Result<Mapping *> map(int fd, const Identity &identity);
	void evict();

	std::vector<Mapping> mappings_;
	uint64_t uses_ = 0;
};

} /* namespace libcamera::padwalk */
