/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the IPA module, into this process or into one of its own
 */

#include "ipa_proxy.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include "libcamera/internal/ipa_module.h"

#include "padwalk/base/log.h"
#include "padwalk/ipa/channel.h"

namespace libcamera::padwalk {

IPAProxyPadwalk::~IPAProxyPadwalk()
{
	/* If the application has reaped it, the number may be another process's by now. */
	if (worker_ && waitpid(worker_, nullptr, WNOHANG) == 0) {
		kill(worker_, SIGKILL);
		waitpid(worker_, nullptr, 0);
	}
}

std::unique_ptr<IPAPadwalkInterface> IPAProxyPadwalk::load(IPAModule &library)
{
	return std::unique_ptr<IPAPadwalkInterface>(
		library.load() ? static_cast<IPAPadwalkInterface *>(library.createInterface()) : nullptr);
}

std::unique_ptr<IPAPadwalkInterface> IPAProxyPadwalk::startProcess(const IPAModule &library)
{
	/* It lies beside the module, as libcamera's own directory of workers may be the system's. */
	std::string worker = utils::dirname(library.path()) + "/padwalk_ipa";

	int ends[2];
	if (access(worker.c_str(), X_OK) || socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends)) {
		const int error = errno;
		LOG(Padwalk, Error) << "Cannot start " << worker << ": " << strerror(error);
		return nullptr;
	}

	UniqueFD ours(ends[0]);
	const UniqueFD theirs(ends[1]);

	/* Not libcamera's Process, which fails where a user may create no namespace, as in a chroot or a confined
	 * service. */
	std::string module = library.path();
	char *const arguments[] = { worker.data(), module.data(), nullptr };

	posix_spawn_file_actions_t actions;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, theirs.get(), STDIN_FILENO);
	const int error = posix_spawn(&worker_, worker.c_str(), &actions, nullptr, arguments, environ);
	posix_spawn_file_actions_destroy(&actions);

	if (error) {
		worker_ = 0;
		LOG(Padwalk, Error) << "Cannot start " << worker << ": " << strerror(error);
		return nullptr;
	}

	return std::make_unique<IpaClient>(std::move(ours), std::chrono::seconds(2));
}

} /* namespace libcamera::padwalk */
