/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The buffers of a fake video node, for libcamera's V4L2VideoDevice
 */

#include "buffer_queue.h"

#include <fcntl.h>
#include <map>
#include <mutex>
#include <stdarg.h>
#include <stdexcept>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <vector>

namespace libcamera::padwalk::fake {

namespace {

/* The conversion thread makes ioctls too. */
std::mutex filesMutex;
/* By the inode of the pipe, which a duplicated descriptor shares. */
std::map<ino_t, DeviceFile *> files;

ino_t pipeInode(int fd)
{
	struct stat status = {};
	return fstat(fd, &status) == 0 && S_ISFIFO(status.st_mode) ? status.st_ino : 0;
}

DeviceFile *fileBehind(int fd)
{
	const std::lock_guard lock(filesMutex);
	const auto file = files.find(pipeInode(fd));
	return file == files.end() ? nullptr : file->second;
}

} /* namespace */

BufferQueue::BufferQueue(DeviceFile &file)
{
	int ends[2];
	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) < 0)
		throw std::runtime_error("cannot make a pipe");

	readEnd_ = UniqueFD(ends[0]);
	writeEnd_ = UniqueFD(ends[1]);

	const std::lock_guard lock(filesMutex);
	files[pipeInode(fd())] = &file;
}

BufferQueue::~BufferQueue()
{
	const std::lock_guard lock(filesMutex);
	files.erase(pipeInode(fd()));
}

std::optional<int> BufferQueue::ioctl(unsigned long request, void *argument, uint32_t frameSize)
{
	auto *buffer = static_cast<v4l2_buffer *>(argument);
	char token;

	switch (request) {
	case VIDIOC_QUERYBUF:
		buffer->length = frameSize;
		return 0;
	case VIDIOC_EXPBUF: {
		const int memory = memfd_create("frame", MFD_CLOEXEC);
		static_cast<v4l2_exportbuffer *>(argument)->fd = memory;
		return ftruncate(memory, frameSize) < 0 ? -errno : 0;
	}
	case VIDIOC_QBUF:
		queued_.push_back(*buffer);
		queued_.back().bytesused = frameSize;
		return 0;
	case VIDIOC_DQBUF:
		if (read(fd(), &token, 1) != 1)
			return -EAGAIN;
		*buffer = done_.front();
		done_.pop_front();
		return 0;
	case VIDIOC_STREAMON:
	case VIDIOC_STREAMOFF:
		streaming_ = request == VIDIOC_STREAMON;
		if (!streaming_)
			queued_.clear();
		while (read(fd(), &token, 1) == 1)
			done_.pop_front();
		return 0;
	default:
		return std::nullopt;
	}
}

bool BufferQueue::capture(uint8_t value, uint32_t flags, std::chrono::microseconds period)
{
	if (!streaming_ || queued_.empty())
		return false;

	v4l2_buffer &buffer = done_.emplace_back(queued_.front());
	queued_.pop_front();
	buffer.sequence = sequence_++;
	buffer.flags |= flags;
	time_ += period;
	buffer.timestamp = { static_cast<time_t>(time_.count() / 1000000),
			     static_cast<suseconds_t>(time_.count() % 1000000) };

	const std::vector<uint8_t> frame(buffer.bytesused, value);
	return pwrite(buffer.m.fd, frame.data(), frame.size(), 0) > 0 && write(writeEnd_.get(), "", 1) == 1;
}

void BufferQueue::drop(std::chrono::microseconds period)
{
	sequence_++;
	time_ += period;
}

} /* namespace libcamera::padwalk::fake */

extern "C" int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;
	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	libcamera::padwalk::DeviceFile *file = libcamera::padwalk::fake::fileBehind(fd);
	if (!file)
		return syscall(SYS_ioctl, fd, request, argument);

	const int ret = file->ioctl(request, argument);
	errno = -ret;
	return ret < 0 ? -1 : 0;
}
