/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's pipeline handlers, as the tool uses and asks them
 */

#include "handlers.h"

#include <algorithm>
#include <dlfcn.h>
#include <fcntl.h>
#include <functional>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>
#include <libcamera/base/utils.h>

#include <libcamera/camera.h>

#include "libcamera/internal/camera.h"
#include "libcamera/internal/pipeline_handler.h"

#include "padwalk/settings/camera_settings.h"

#include "dry_run.h"
#include "environment.h"
#include "files.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kSurveySeconds = 300;

using HandlersById = std::map<std::string, std::string>;

Status loadModule()
{
	if (PipelineHandlerFactoryBase::getFactoryByName(kOwnHandler))
		return {};

	const Result<Environment> environment = findEnvironment();
	if (!environment)
		return environment.error();

	for (const ListEntry &entry : environment->libraries)
		entry.add();
	if (!dlopen(environment->module.c_str(), RTLD_NOW | RTLD_LOCAL))
		return failure(-EIO, "cannot load the handler: ", dlerror());
	return {};
}

/* The generic handler goes first, as what the others take shows in the usual order. */
Status selectStockHandlers()
{
	std::string names = kGenericHandler;
	for (const PipelineHandlerFactoryBase *factory : PipelineHandlerFactoryBase::factories()) {
		if (factory->name() != kGenericHandler && !factory->name().starts_with(kOwnHandler))
			names += ',' + factory->name();
	}

	setenv(kMatchList, names.c_str(), 1);
	return {};
}

Status selectUsualHandlers()
{
	selectHandlers(false);
	return loadModule();
}

/* A manager reads the list of handlers when it is made. */
Result<std::unique_ptr<CameraManager>> startManager(const std::function<Status()> &select)
{
	if (const Status status = select(); !status.ok())
		return status.error();

	auto manager = std::make_unique<CameraManager>();
	if (const int ret = manager->start(); ret < 0)
		return failure(-EIO, "libcamera does not start: ", strerror(-ret));

	return manager;
}

/* Writes the id and the handler of each camera to \a output, each ended by a NUL. */
[[noreturn]] void listInDryRun(const std::function<Status()> &select, int output)
{
	const UniqueFD nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
	dup2(nowhere.get(), STDOUT_FILENO);
	dup2(nowhere.get(), STDERR_FILENO);
	unsetenv("LIBCAMERA_LOG_FILE");
	alarm(kSurveySeconds);
	beginDryRun();

	bool listed = false;
	if (const Result<std::unique_ptr<CameraManager>> manager = startManager(select)) {
		std::string text;
		for (const std::shared_ptr<Camera> &camera : (*manager)->cameras())
			text += concat(camera->id(), '\0', camera->_d()->pipe()->name(), '\0');
		listed = ::write(output, text.data(), text.size()) == std::ssize(text);
	}

	_exit(!listed);
}

/* In a process of its own, as a handler may abort on hardware that it does not expect. */
Result<HandlersById> askHandlers(const std::function<Status()> &select)
{
	const UniqueFD answer(memfd_create("handlers", MFD_CLOEXEC));
	const pid_t child = answer.isValid() ? fork() : -1;
	if (child < 0)
		return fromErrno(-errno, "cannot start a process").error();
	if (!child)
		listInDryRun(select, answer.get());

	int status = 0;
	while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
	}

	const Result<std::string> text = readFile(concat("/proc/self/fd/", answer.get()));
	if (!text || (status && text->empty()))
		return failure(-EIO, "libcamera does not list its cameras; 'padwalk run -- cam --list' shows why");

	HandlersById handlers;
	std::istringstream fields(*text);
	for (std::string id; std::getline(fields, id, '\0');)
		std::getline(fields, handlers[id], '\0');
	return handlers;
}

} /* namespace */

Result<std::unique_ptr<CameraManager>> startPadwalkAlone()
{
	return startManager([] {
		selectHandlers(true);
		return loadModule();
	});
}

Result<std::shared_ptr<Camera>> listedCamera(CameraManager &manager, const CameraEntry &entry)
{
	std::shared_ptr<Camera> camera = manager.get(entry.capabilities->id);
	if (!camera)
		return failure(-ENODEV, "libcamera does not list '", entry.name(), "'; 'padwalk list' tells why");

	return camera;
}

Result<HandlerSurvey> HandlerSurvey::take()
{
	Result<HandlersById> serving = askHandlers(selectUsualHandlers);
	if (!serving)
		return serving.error();

	HandlerSurvey survey;
	survey.serving_ = std::move(*serving);

	/* Handlers that cannot even list are no alternative. */
	if (Result<HandlersById> stock = askHandlers(selectStockHandlers))
		survey.stock_ = std::move(*stock);
	return survey;
}

CameraHandlers HandlerSurvey::of(const std::string &cameraId) const
{
	if (!serving_.contains(cameraId))
		return {};

	CameraHandlers handlers{ serving_.at(cameraId), { kOwnHandler } };
	if (stock_.contains(cameraId))
		handlers.others.insert(stock_.at(cameraId));

	handlers.others.erase(handlers.serving);
	return handlers;
}

} /* namespace libcamera::padwalk */
