/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the IPA module, into this process or into one of its own
 */

#include "ipa_proxy.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include "libcamera/internal/ipa_module.h"

#include "padwalk/ipa/channel.h"

namespace libcamera::padwalk {

Result<UniqueFD> IPAProxyPadwalk::launch()
{
	end();

	int ends[2];
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return fromErrno(-errno, "cannot make a socket for the IPA module").error();

	UniqueFD ours(ends[0]);
	UniqueFD theirs(ends[1]);
	if (const Status status = isolated_ ? startProcess(theirs) : startThread(std::move(theirs)); !status.ok())
		return status.error();
	return ours;
}

void IPAProxyPadwalk::end()
{
	if (thread_.joinable()) {
		shutdown(threadSocket_.get(), SHUT_RDWR);
		thread_.join();
	}
	threadSocket_.reset();

	/* If the application has reaped it, the number may be another process's by now. */
	if (process_ && waitpid(process_, nullptr, WNOHANG) == 0) {
		kill(process_, SIGKILL);
		while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
		}
	}
	process_ = 0;
}

/* Not libcamera's Thread, which would abort the process for want of a descriptor. */
Status IPAProxyPadwalk::startThread(UniqueFD socket)
{
	std::unique_ptr<IPAInterface> module(library_.load() ? library_.createInterface() : nullptr);
	if (!module)
		return failure(-ENOEXEC, "cannot load ", library_.path());

	threadSocket_ = std::move(socket);
	try {
		thread_ = std::thread([this, module = std::move(module)] {
			pthread_setname_np(pthread_self(), "PadwalkIpa");
			serveIpa(static_cast<IPAPadwalkInterface &>(*module), threadSocket_);
			shutdown(threadSocket_.get(), SHUT_RDWR);
		});
	} catch (const std::system_error &error) {
		return fromErrno(-error.code().value(), "cannot start a thread for the IPA module");
	}
	return {};
}

/* Not libcamera's Process, which fails where a user may create no namespace, as in a chroot or a confined service. */
Status IPAProxyPadwalk::startProcess(const UniqueFD &socket)
{
	/* It lies beside the module, as libcamera's own directory of workers may be the system's. */
	std::string worker = utils::dirname(library_.path()) + "/padwalk_ipa";
	std::string module = library_.path();
	char *const arguments[] = { worker.data(), module.data(), nullptr };

	posix_spawn_file_actions_t actions;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, socket.get(), STDIN_FILENO);
	const int error = posix_spawn(&process_, worker.c_str(), &actions, nullptr, arguments, environ);
	posix_spawn_file_actions_destroy(&actions);

	if (error)
		process_ = 0;
	return fromErrno(-error, "cannot start ", worker);
}

} /* namespace libcamera::padwalk */
