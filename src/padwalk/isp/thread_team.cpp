/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Threads that share the parts of one job
 */

#include "padwalk/isp/thread_team.h"

#include <pthread.h>
#include <system_error>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

ThreadTeam::ThreadTeam(unsigned int size, Work work) : work_(std::move(work))
{
	try {
		for (unsigned int member = 1; member < size; member++)
			helpers_.emplace_back(&ThreadTeam::help, this, member);
	} catch (const std::system_error &error) {
		LOG(Padwalk, Warning) << "Only " << helpers_.size() + 1 << " of " << size
				      << " threads process raw frames: " << error.what();
	}
}

ThreadTeam::~ThreadTeam()
{
	{
		const std::scoped_lock lock(mutex_);
		stopping_ = true;
	}

	offered_.notify_all();
	for (std::thread &helper : helpers_)
		helper.join();
}

void ThreadTeam::run(unsigned int parts)
{
	std::unique_lock lock(mutex_);
	parts_ = parts;
	taken_ = done_ = 0;
	if (parts > 1)
		offered_.notify_all();

	takeParts(0, lock);
	finished_.wait(lock, [this] { return done_ == parts_; });
}

void ThreadTeam::help(unsigned int member)
{
	pthread_setname_np(pthread_self(), "PadwalkIsp");
	std::unique_lock lock(mutex_);

	while (true) {
		offered_.wait(lock, [this] { return stopping_ || taken_ < parts_; });
		if (stopping_)
			return;

		takeParts(member, lock);
		finished_.notify_one();
	}
}

void ThreadTeam::takeParts(unsigned int member, std::unique_lock<std::mutex> &lock)
{
	while (taken_ < parts_) {
		const unsigned int part = taken_++;

		lock.unlock();
		work_(member, part);
		lock.lock();
		done_++;
	}
}

} /* namespace libcamera::padwalk */
