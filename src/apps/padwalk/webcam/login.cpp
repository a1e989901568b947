/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Starts the webcam at each login, and tells what root must do for that
 */

#include "login.h"

#include <algorithm>
#include <errno.h>
#include <filesystem>
#include <fstream>

#include "apps/padwalk/diagnose/shell.h"
#include "padwalk/base/printable.h"

#include "../environment.h"
#include "../files.h"
#include "../managed_files.h"
#include "../terminal.h"
#include "loopback.h"

namespace libcamera::padwalk {

namespace {

constexpr const char *kUnit = "padwalk-webcam.service";
constexpr const char *kOptionsFile = "/etc/modprobe.d/padwalk-webcam.conf";
constexpr const char *kLoadFile = "/etc/modules-load.d/padwalk-webcam.conf";
constexpr const char *kLabelComment = "# The device is named: ";

/* What struct v4l2_capability holds. */
constexpr size_t kLongestLabel = 31;

Result<ManagedFiles> unitFile()
{
	return ManagedFiles::of("webcam", { concat("systemd/user/", kUnit) });
}

/* What 'systemctl --user enable' would make. */
std::filesystem::path wantsLink(const ManagedFiles &unit)
{
	return std::filesystem::path(unit.path(0)).parent_path() / "default.target.wants" / kUnit;
}

/* The first line of the file that begins with \a start, less that. */
std::optional<std::string> lineAfter(const std::string &path, const std::string &start)
{
	std::ifstream file(path);
	for (std::string line; std::getline(file, line);) {
		if (line.starts_with(start))
			return line.substr(start.size());
	}

	return std::nullopt;
}

/* How systemd is told that a \a character stands for itself. */
std::string withDoubled(char character, const std::string &text)
{
	std::string result;
	for (const char c : text)
		result.append(c == character ? 2 : 1, c);
	return result;
}

std::string unitText(const std::string &tool, const std::vector<std::string> &words, const std::string &label)
{
	std::string command = systemdWord(tool) + " webcam serve";
	for (const std::string &word : words)
		command += ' ' + withDoubled('$', systemdWord(word));

	/* The camera or the module may come later than the login. */
	return concat(kLabelComment, label, "\n",
		      "[Unit]\nDescription=padwalk webcam\nConditionPathExists=", withDoubled('%', tool), "\n\n",
		      "[Service]\nExecStart=", command, "\nRestart=on-failure\nRestartSec=5\n\n",
		      "[Install]\nWantedBy=default.target\n");
}

/*
 * Browsers take only a device with exclusive_caps. The second device is for other
 * programs, such as OBS, which load the module themselves only if nobody has.
 */
std::string moduleOptions(const std::string &label)
{
	return concat("devices=2 exclusive_caps=1,1 max_buffers=4 card_label=\"", label, ",Virtual Camera\"");
}

bool isModuleLoaded()
{
	std::error_code error;
	return std::filesystem::exists("/sys/module/v4l2loopback", error);
}

bool isModuleInstalled()
{
	std::string release;
	std::ifstream("/proc/sys/kernel/osrelease") >> release;

	const Result<std::string> modules = readFile(concat("/lib/modules/", release, "/modules.dep"));
	return isModuleLoaded() || (modules && modules->find("/v4l2loopback.ko") != std::string::npos);
}

/* Those that are still to be run. */
std::vector<std::string> rootCommands(const std::string &label)
{
	const std::string options = "options v4l2loopback " + moduleOptions(label);
	std::vector<std::string> commands;

	if (!isModuleInstalled())
		commands.emplace_back("sudo apt install v4l2loopback-dkms linux-headers-$(uname -r)");
	if (lineAfter(kOptionsFile, options) != "")
		commands.push_back(concat("echo ", shellWord(options), " | sudo tee ", kOptionsFile));
	if (lineAfter(kLoadFile, "v4l2loopback") != "")
		commands.push_back(concat("echo v4l2loopback | sudo tee ", kLoadFile));
	if (!std::ranges::count(loopbackDevices(), label, &LoopbackDevice::name))
		commands.push_back(concat(isModuleLoaded() ? "sudo modprobe -r v4l2loopback && " : "",
					  "sudo modprobe v4l2loopback"));

	return commands;
}

/* modprobe joins the options of all files. */
void warnOfOtherOptions()
{
	for (const char *directory : { "/etc/modprobe.d", "/usr/lib/modprobe.d" }) {
		std::error_code error;
		for (const auto &entry : std::filesystem::directory_iterator(directory, error)) {
			const std::filesystem::path &path = entry.path();
			if (path != kOptionsFile && path.extension() == ".conf" &&
			    lineAfter(path, "options v4l2loopback "))
				warn(path.string() +
				     " has options for v4l2loopback too; keep one of the two, or join their devices");
		}
	}
}

void printSteps(const std::string &label)
{
	if (const std::vector<std::string> commands = rootCommands(label); !commands.empty()) {
		printLine("These need root, once:", Style::Warning);
		for (const std::string &command : commands)
			printLine("  " + command);
		warnOfOtherOptions();
	}
}

void printHowToStart()
{
	printLine(concat("To start it now: systemctl --user daemon-reload && systemctl --user restart ", kUnit));
}

} /* namespace */

Result<std::string> webcamLabel(const std::string &name)
{
	const std::string label = concat(name, " (", kWebcamMark, ')');

	if (name.empty() || label.size() > kLongestLabel)
		return failure(-EDOM, "a name has 1 to ", kLongestLabel - (label.size() - name.size()), " bytes, and '",
			       name, "' has ", name.size());
	if (name.find_first_of("\",\\") != std::string::npos || printable(name) != name)
		return failure(
			-EDOM,
			"the module takes no name with a comma, a double quote, a backslash or a control character");

	return label;
}

Exit enableWebcam(const std::vector<std::string> &words, const std::string &label)
{
	const Result<ManagedFiles> unit = unitFile();
	const Result<Environment> environment = unit ? findEnvironment() : unit.error();
	if (!environment)
		return fail(environment.error());

	const std::filesystem::path link = wantsLink(*unit);
	Status status = unit->write({ unitText(environment->tool, words, label) });
	if (status.ok())
		status = createDirectoriesFor(link);
	if (!status.ok())
		return fail(status.error());

	std::error_code error;
	std::filesystem::remove(link, error);
	std::filesystem::create_symlink(concat("../", kUnit), link, error);
	if (error)
		return fail(Exit::Failure, concat("cannot write ", link.string(), ": ", error.message()));

	printLine(concat("From the next login on, programs find the camera as '", label, "'."));
	printSteps(label);
	printHowToStart();
	return Exit::Success;
}

Exit disableWebcam()
{
	const Result<ManagedFiles> unit = unitFile();
	if (!unit)
		return fail(unit.error());

	std::error_code error;
	std::filesystem::remove(wantsLink(*unit), error);

	const Result<bool> removed = unit->remove();
	if (!removed)
		return fail(removed.error());

	printLine(*removed ? concat("To stop it now: systemctl --user stop ", kUnit) : "The webcam was not enabled");
	if (std::filesystem::exists(kOptionsFile, error) || std::filesystem::exists(kLoadFile, error))
		printLine(concat("Unless another user needs the module: sudo rm -f ", kOptionsFile, ' ', kLoadFile));
	return Exit::Success;
}

Exit showWebcamStatus()
{
	const Result<ManagedFiles> unit = unitFile();
	if (!unit)
		return fail(unit.error());

	const std::optional<std::string> label = lineAfter(unit->path(0), kLabelComment);
	const std::vector<LoopbackDevice> devices = loopbackDevices();

	printLine(label ? "Enabled: yes, by " + unit->path(0) : "Enabled: no");
	printLine(concat("Module:  ", isModuleLoaded()	    ? "loaded"
				      : isModuleInstalled() ? "installed, but not loaded"
							    : "not installed"));
	for (const LoopbackDevice &device : devices)
		printLine(concat("Device:  ", device.node, ", '", device.name, "', ", device.fed ? "fed" : "not fed"));

	if (!label) {
		printLine("To switch it on: padwalk webcam enable CAMERA", Style::Warning);
		return Exit::Refused;
	}

	const bool runs = std::ranges::any_of(
		devices, [&](const LoopbackDevice &device) { return device.fed && device.name == label; });
	printSteps(*label);
	if (!runs) {
		printHowToStart();
		printLine(concat("If it does not stay up: journalctl --user -u ", kUnit));
	}

	return runs && rootCommands(*label).empty() ? Exit::Success : Exit::Refused;
}

} /* namespace libcamera::padwalk */
