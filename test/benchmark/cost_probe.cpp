/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lists cameras or captures, and prints what that cost as JSON
 */

#include <iostream>
#include <time.h>

#include "support/client.h"
#include "support/ioctl_tap.h"

using namespace libcamera;
using namespace libcamera::padwalk::lab;

namespace {

double seconds(clockid_t clock)
{
	timespec time;
	clock_gettime(clock, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

void list()
{
	const double start = seconds(CLOCK_MONOTONIC);
	size_t sizes = 0;

	for (const std::shared_ptr<Camera> &camera : manager().cameras()) {
		const StreamFormats formats =
			camera->generateConfiguration({ StreamRole::Viewfinder })->at(0).formats();
		for (const PixelFormat &format : formats.pixelformats())
			sizes += formats.sizes(format).size();
	}

	std::cout << "{\"seconds\": " << seconds(CLOCK_MONOTONIC) - start << ", \"ioctls\": " << ioctlTap().count
		  << ", \"cameras\": " << manager().cameras().size() << ", \"sizes\": " << sizes << "}\n";
}

void capture(const Board &board, const PixelFormat &format, unsigned int frames)
{
	Client client(board);
	client.generate({ { format, { 1280, 720 } } }).validate();
	require(client.stream().pixelFormat == format && client.stream().size == Size(1280, 720) &&
			!client.configureUnchecked(),
		"configure 1280x720");
	client.start();
	client.frame();
	if (!frames) {
		std::cout << "{\"firstFrameAt\": " << seconds(CLOCK_MONOTONIC) << "}\n";
		return;
	}

	client.skip(10);
	const double before = seconds(CLOCK_PROCESS_CPUTIME_ID);
	client.skip(frames);
	const double perFrame = (seconds(CLOCK_PROCESS_CPUTIME_ID) - before) / frames;

	/* getrusage() would count what the parent held when it forked. */
	const std::string peak = shell("awk '/VmHWM/ { print $2 }' /proc/$PPID/status");
	std::cout << "{\"perFrame\": " << perFrame << ", \"peak\": " << peak << "}\n";
}

} /* namespace */

int main(int argc, char **argv)
{
	std::cout << std::fixed;
	if (argc > 3)
		capture(Board(argv[1]), PixelFormat::fromString(argv[2]), std::stoul(argv[3]));
	else
		list();

	closeManager();
	return 0;
}
