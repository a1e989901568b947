/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk report: one file for a bug report
 */

#include "apps/padwalk/report/report.h"

#include "commands.h"
#include "compression.h"
#include "files.h"
#include "libcamera_version.h"
#include "spelling.h"
#include "subject.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kReportFile{ Parameter::Option, "-o,--output", "Write to FILE, compressed if it ends in .gz",
				 "FILE" };
constexpr Parameter kAlwaysJson{ Parameter::Flag, kJson.name, "Accepted as elsewhere; a report is always JSON" };

Exit report(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Enumerations);
	if (const Status status = subject ? (*subject)->needDrivers("what the drivers answer") : subject.error();
	    !status.ok())
		return fail(status.error());

	const std::string path = arguments.has(kReportFile) ? arguments.value(kReportFile) : "-";
	Result<std::string> content = writeReport(
		(*subject)->inventory(), concat("padwalk " PADWALK_VERSION ", libcamera ", PADWALK_LIBCAMERA_VERSION));
	if (lowerCase(path).ends_with(".gz"))
		content = compressed(*content);

	const Status status = content ? writeFile(path, *content) : content.error();
	return status.ok() ? Exit::Success : fail(status.error());
}

} /* namespace */

Command reportCommand()
{
	return {
		"report",
		"Write all that padwalk knows of the devices as one file, for a bug report",
		{ "padwalk report -o report.json.gz", "padwalk formats --from report.json.gz" },
		{ kReportFile, kFrom, kAlwaysJson },
		report,
	};
}

} /* namespace libcamera::padwalk */
