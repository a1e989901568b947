/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Threads that share the parts of one job
 */

#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace libcamera::padwalk {

/* Threads that share the parts of one job. */
class ThreadTeam
{
public:
	/* The members are numbered from zero, which is the thread that calls run(). */
	using Work = std::function<void(unsigned int member, unsigned int part)>;

	/* Makes do with fewer members if threads cannot be had. */
	ThreadTeam(unsigned int size, Work work);
	~ThreadTeam();

	/* Each part goes to whichever member is free. Returns when all are done. */
	void run(unsigned int parts);

private:
	void help(unsigned int member);
	void takeParts(unsigned int member, std::unique_lock<std::mutex> &lock);

	Work work_;
	std::vector<std::thread> helpers_;

	std::mutex mutex_;
	std::condition_variable offered_;
	std::condition_variable finished_;
	unsigned int parts_ = 0;
	unsigned int taken_ = 0;
	unsigned int done_ = 0;
	bool stopping_ = false;
};

} /* namespace libcamera::padwalk */
