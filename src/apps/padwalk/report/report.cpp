/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An inventory as a file
 */

#include "apps/padwalk/report/report.h"

#include <errno.h>

#include "apps/padwalk/dump/text.h"
#include "apps/padwalk/report/consistency.h"
#include "apps/padwalk/report/layouts.h"

namespace libcamera::padwalk {

namespace {

constexpr const char *kFormat = "padwalk-report";
constexpr int kVersion = 1;
constexpr const char *kBlanks = " \t\r\n";

/* As UTF-8, and without the code fence of a bug tracker. Lines keep their numbers. */
std::string plainText(std::string_view bytes)
{
	constexpr std::string_view kFence = "```";
	std::string text = fromWideText(bytes);

	const size_t first = text.find_first_not_of(kBlanks);
	if (first == std::string::npos || first != text.find(kFence))
		return text;

	text.erase(first, text.find('\n', first) - first);
	return text.substr(0, text.rfind(concat('\n', kFence)));
}

} /* namespace */

std::string writeReport(const Inventory &inventory, const std::string &producer)
{
	archive::Writer writer;
	writer.object = Json::object({ { "format", kFormat }, { "version", kVersion }, { "producer", producer } });
	archive::Layout<Inventory>::fields(writer, inventory);
	return writer.object.text();
}

bool looksLikeReport(std::string_view bytes)
{
	const std::string text = plainText(bytes.substr(0, 4096));
	const size_t first = text.find_first_not_of(kBlanks);
	return first != std::string::npos && text[first] == '{';
}

Result<Inventory> readReport(std::string_view bytes)
{
	constexpr const char *kForeign = "this JSON is not the output of 'padwalk report'";
	constexpr size_t kQuicklyParsed = 1 << 20;

	/* Logs may be JSON too. */
	const std::string text = plainText(bytes);
	if (text.size() > kQuicklyParsed && text.find(kFormat) == std::string::npos)
		return failure(-EBADMSG, kForeign);

	const Result<Json> json = Json::parse(text);
	if (!json)
		return json.error();

	const Json *format = json->find("format");
	if (!format || format->string() != kFormat)
		return failure(-EBADMSG, kForeign);

	const Json *version = json->find("version");
	if (!version || version->type() != Json::Type::Integer)
		return failure(-EBADMSG, "the report's .version is missing or not a number");
	if (version->integer() != kVersion)
		return failure(-EBADMSG, "the report has format version ", version->integer(),
			       ", and this padwalk reads version ", kVersion, "; use a newer padwalk");

	Inventory inventory;
	std::string where;
	if (!archive::decode(*json, inventory, where))
		return failure(-EBADMSG, "the report's ", where, " is missing or not valid");

	for (size_t i = 0; i < inventory.devices.size(); i++) {
		if (const std::string part = inconsistentPart(inventory.devices[i]); !part.empty())
			return failure(-EBADMSG, "the report's .devices[", i, ']', part,
				       " does not fit the rest of it");
	}

	return inventory;
}

} /* namespace libcamera::padwalk */
