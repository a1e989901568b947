/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs a camera whenever a program reads its loopback device
 */

#include "server.h"

#include <errno.h>
#include <iostream>
#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <libcamera/logging.h>

#include "padwalk/base/user_files.h"

#include "../terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr std::chrono::milliseconds kRetryInterval{ 500 };

sigset_t stopSignals()
{
	sigset_t set;
	sigemptyset(&set);
	for (int signal : { SIGINT, SIGTERM, SIGHUP })
		sigaddset(&set, signal);
	return set;
}

/* Whether there was anything. */
bool drain(const UniqueFD &fd)
{
	char block[4096];
	return ::read(fd.get(), block, sizeof(block)) > 0;
}

} /* namespace */

void WebcamServer::blockStopSignals()
{
	const sigset_t set = stopSignals();
	sigprocmask(SIG_BLOCK, &set, nullptr);
}

WebcamServer::~WebcamServer()
{
	if (loopback_)
		unlink(loopbackLink(cameraId_).c_str());
}

Status WebcamServer::open(const std::string &node)
{
	const sigset_t set = stopSignals();
	signals_ = UniqueFD(signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK));
	frames_ = UniqueFD(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
	openings_ = UniqueFD(inotify_init1(IN_CLOEXEC | IN_NONBLOCK));
	if (!signals_.isValid() || !frames_.isValid() || !openings_.isValid() ||
	    inotify_add_watch(openings_.get(), node.c_str(), IN_OPEN) < 0)
		return fromErrno(-errno, "cannot watch ", node);

	Result<std::unique_ptr<Loopback>> loopback = Loopback::open(node, format_.image, format_.rate);
	if (!loopback)
		return loopback.error();
	loopback_ = std::move(*loopback);

	/* The handler in WirePlumber looks for it. */
	const std::string link = loopbackLink(cameraId_);
	unlink(link.c_str());
	if (!link.empty() && symlink(node.c_str(), link.c_str()))
		warn(concat("cannot write ", link, ", so PipeWire may show the camera twice"));

	return {};
}

void WebcamServer::complain(const Error &error)
{
	if (std::exchange(lastComplaint_, error.message) != error.message)
		warn(error.message + "; the picture is black until that changes");

	nextAttempt_ = Clock::now() + kRetryInterval;
}

void WebcamServer::startFeed()
{
	/* libcamera would log the same error twice a second. */
	const bool quiet = !lastComplaint_.empty() && !getenv("LIBCAMERA_LOG_FILE");
	if (quiet)
		logSetTarget(LoggingTargetNone);

	std::shared_ptr<Camera> camera = manager_.get(cameraId_);
	Result<std::unique_ptr<Feed>> feed = camera ? Feed::start(std::move(camera), format_, frames_.get())
						    : failure(-ENODEV, "the camera is gone");
	if (quiet)
		logSetStream(&std::cerr);

	if (feed)
		feed_ = std::move(*feed);
	else
		complain(feed.error());
}

Status WebcamServer::serveReader()
{
	if (feed_) {
		const Status status = feed_->pump(*loopback_);
		if (status.ok())
			return {};

		feed_.reset();
		complain(status.error());
	} else if (Clock::now() >= nextAttempt_) {
		startFeed();
	} else {
		return {};
	}

	/* Readers give up on a device that stays silent, OpenCV after ten seconds. */
	return feed_ ? Status() : loopback_->writeBlack();
}

Status WebcamServer::run()
{
	while (true) {
		pollfd waits[] = {
			{ signals_.get(), POLLIN },
			{ frames_.get(), POLLIN },
			{ openings_.get(), POLLIN },
			{ loopback_->fd(), POLLPRI },
		};

		const int timeout = hasReader_ && !feed_ ? static_cast<int>(kRetryInterval.count()) : -1;
		if (poll(waits, std::size(waits), timeout) < 0 && errno != EINTR)
			return fromErrno(-errno, "cannot wait for a reader");
		if (drain(signals_))
			return {};
		if (waits[3].revents & (POLLERR | POLLHUP))
			return failure(-ENODEV, "the loopback device is gone");

		drain(frames_);
		const bool opened = drain(openings_);
		const bool hadReader = std::exchange(hasReader_, loopback_->isRead());

		Status status;
		if (hasReader_) {
			status = serveReader();
		} else if (hadReader) {
			status = loopback_->wipe();
			feed_.reset();
			lastComplaint_.clear();
			nextAttempt_ = {};
		} else if (opened) {
			/* FFmpeg counts time from the first frame, even if it skips that. */
			status = loopback_->renewPlaceholder();
		}

		if (!status.ok())
			return status;
	}
}

} /* namespace libcamera::padwalk */
