/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The grammar of the lines that media-ctl -p prints
 */

#include "apps/padwalk/dump/statements.h"

#include <algorithm>
#include <charconv>

#include "apps/padwalk/dump/notation.h"

namespace libcamera::padwalk {

using namespace statement;

namespace {

using Parsed = std::optional<Statement>;
using Literals = std::initializer_list<std::string_view>;

constexpr size_t kLongestName = 512;
constexpr std::string_view kHexDigits = "0123456789abcdef";

Broken broken(const Scanner &scanner, const char *what, Literals expected = { "" })
{
	return { what,
		 std::ranges::any_of(expected, [&](std::string_view literal) { return scanner.endsWithin(literal); }) };
}

/* Reads a pattern in which each '#' stands for a number. */
bool readNumbers(Scanner &scanner, std::string_view pattern, std::initializer_list<uint32_t *> values)
{
	for (uint32_t *value : values) {
		const size_t mark = pattern.find('#');
		if (!scanner.accept(pattern.substr(0, mark)))
			return false;

		const std::optional<uint32_t> number = scanner.number();
		if (!number)
			return false;

		*value = *number;
		pattern.remove_prefix(mark + 1);
	}

	return scanner.accept(pattern);
}

/* A list of the \a names and of unnamed bits; sets one bit per index. */
unsigned int readFlags(Scanner &scanner, Literals names)
{
	unsigned int flags = 0;

	do {
		if (const std::optional<size_t> index = scanner.acceptOneOf(names))
			flags |= 1U << *index;
		else if (scanner.accept("0x"))
			scanner.run(kHexDigits);
		else if (flags)
			scanner.run("ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
	} while (scanner.accept(","));

	return flags;
}

bool startsStatement(Scanner &scanner)
{
	const size_t start = scanner.position();
	uint32_t number;
	const bool found = scanner.acceptOneOf(Literals{ "->\"", "<-\"", "- entity", "type V4L2", "type Node",
							 "[fmt:", "[stream:", "..." }) ||
			   readNumbers(scanner, "pad #:", { &number });
	scanner.seek(start);
	return found;
}

/*
 * Names may hold any character, so they end where \a readEnd first succeeds.
 * If it never does, the scanner is left at the end of the first line.
 */
template<typename ReadEnd>
std::optional<ListedName> readName(Scanner &scanner, char terminator, const ReadEnd &readEnd)
{
	const size_t start = scanner.position();
	const std::string_view text = scanner.between(start, start + kLongestName);
	unsigned int breaks = 0;
	ListedName name;

	for (size_t i = 0; i < text.size(); i++) {
		scanner.seek(start + i);
		if (text[i] == terminator && readEnd()) {
			name.wrapped = breaks;
			return name;
		}

		if (text[i] != '\n') {
			name.text += text[i];
			continue;
		}

		if (++breaks > 2 || startsStatement(scanner))
			break;

		name.text.erase(name.text.find_last_not_of(' ') + 1);
		name.text += ' ';
		i = std::min(text.find_first_not_of(' ', i + 1), text.size()) - 1;
	}

	scanner.seek(scanner.lineEnd(start));
	return std::nullopt;
}

Parsed readType(Scanner &scanner)
{
	static constexpr std::string_view kTypes[] = { "Node", "V4L2 subdev", "Unknown" };
	static constexpr std::string_view kSubtypes[] = { "Unknown", "V4L",   "FB",   "ALSA",	 "DVB",
							  "Sensor",  "Flash", "Lens", "Decoder", "Tuner" };

	if (!scanner.accept("type"))
		return std::nullopt;

	const std::optional<size_t> type = scanner.acceptOneOf(kTypes);
	if (!type || !scanner.accept("subtype"))
		return std::nullopt;

	const std::optional<size_t> subtype = scanner.acceptOneOf(kSubtypes);
	Type result{ std::string(kTypes[*type]), std::string(subtype ? kSubtypes[*subtype] : scanner.word()) };
	if (scanner.accept("flags"))
		result.flags = parseNumber("0x" + scanner.run(kHexDigits)).value_or(0);
	return result;
}

Parsed readDeviceNode(Scanner &scanner)
{
	if (!scanner.accept("device node name"))
		return std::nullopt;

	/* The usual names are known well enough to be read over a line break. */
	static constexpr std::string_view kStems[] = { "/dev/video", "/dev/v4l-subdev" };
	const size_t start = scanner.position();
	if (const std::optional<size_t> stem = scanner.acceptOneOf(kStems)) {
		if (const std::optional<uint32_t> number = scanner.number())
			return DeviceNode{ concat(kStems[*stem], *number) };
	}

	scanner.seek(start);
	if (scanner.endsWithin(kStems[0]) || scanner.endsWithin(kStems[1]))
		return Broken{ "device node", true };

	const std::string_view path = scanner.word();
	if (!path.starts_with('/'))
		return Broken{ "device node", false };

	return DeviceNode{ std::string(path) };
}

Parsed readRoutes(Scanner &scanner)
{
	if (scanner.accept("routes:"))
		return Routes{};

	RouteEntry entry;
	if (!readNumbers(scanner, "#/# ->", { &entry.route.sink.pad, &entry.route.sink.stream }))
		return std::nullopt;
	if (!readNumbers(scanner, "#/# [", { &entry.route.source.pad, &entry.route.source.stream }))
		return broken(scanner, "route");

	const Literals flags = { "ACTIVE", "INACTIVE", "IMMUTABLE", "STATIC", "SOURCE" };
	entry.active = readFlags(scanner, flags) & 1;
	if (!scanner.accept("]"))
		return broken(scanner, "route", flags);

	return entry;
}

Parsed readPad(Scanner &scanner)
{
	PadEntry entry;
	if (!readNumbers(scanner, "pad #:", { &entry.index }))
		return std::nullopt;

	const Literals names = { "Source",  "SOURCE",	    "Output",	    "Sink",	"SINK",	   "Input",
				 "Unknown", "MUST_CONNECT", "Must connect", "INTERNAL", "Internal" };
	constexpr unsigned int kSource = 0b111;
	constexpr unsigned int kDirection = 0b1111111;
	constexpr unsigned int kMustConnect = 0b11 << 7;
	constexpr unsigned int kInternal = 0b11 << 9;

	const unsigned int flags = readFlags(scanner, names);
	if (!(flags & kDirection))
		return broken(scanner, "pad", names);

	entry.pad = { !!(flags & kSource), (flags & kMustConnect) && !(flags & kInternal) };
	return entry;
}

void readProperties(Scanner &scanner, Format &result)
{
	static constexpr std::string_view kFields[] = { "any",		 "none",	 "top",	   "bottom",
							"interlaced",	 "seq-tb",	 "seq-bt", "alternate",
							"interlaced-tb", "interlaced-bt" };

	uint32_t term;
	readNumbers(scanner, "@#/#", { &term, &term });

	if (scanner.accept("field:")) {
		const std::optional<size_t> field = scanner.acceptOneOf(kFields);
		result.showsField = true;
		result.format.field = field.value_or(V4L2_FIELD_ANY);
		if (!field)
			scanner.word();
	}

	for (const ColourProperty &property : colourProperties()) {
		if (!scanner.accept(concat(property.key, ':')))
			continue;

		const std::optional<size_t> value = scanner.acceptOneOf(property.names);
		result.format.colorimetry.*property.member = value.value_or(0);
		if (!value)
			scanner.word();
	}
}

Timings readTimings(Scanner &scanner)
{
	const size_t start = scanner.position();
	Timings timings;

	static constexpr const char *kProblems[] = { "has no signal", "cannot lock to its signal",
						     "has a signal that is out of its range" };
	if (const auto reply =
		    scanner.acceptOneOf(Literals{ "query:no-link", "query:no-lock", "query:out-of-range" })) {
		timings.problem = kProblems[*reply];
	} else if (const auto kind = scanner.acceptOneOf(Literals{ "detect:", "current:" })) {
		Size size;
		if (readNumbers(scanner, "BT.656/1120 #x#", { &size.width, &size.height }) &&
		    scanner.acceptOneOf(Literals{ "p", "i" }))
			(*kind ? timings.configured : timings.detected) = size;
	}

	const size_t length = scanner.between(start, start + kLongestName).find_first_of("[]");
	scanner.seek(start + length);
	if (length == std::string_view::npos || !scanner.accept("]"))
		scanner.seek(scanner.lineEnd(start));
	return timings;
}

Parsed readFormat(Scanner &scanner)
{
	if (!scanner.accept("["))
		return std::nullopt;

	if (scanner.accept("dv."))
		return readTimings(scanner);

	/* Before 2012, "[SGRBG10 4096x4096 (0,0)/4096x4096]". */
	uint32_t stream = 0;
	const bool hasStream = readNumbers(scanner, "stream:#", { &stream });
	const bool modern = scanner.accept("fmt:");

	const std::string name =
		scanner.accept("unknown") ? "unknown" : scanner.run("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_", modern);

	Format result{ { .code = busCodeFromAnyName(name).value_or(0), .field = V4L2_FIELD_ANY }, false, stream };
	if (!result.format.code && name != "unknown")
		result.foreignName = name;

	Size &size = result.format.size;
	if (name.empty() || !readNumbers(scanner, modern ? "/#x#" : "#x#", { &size.width, &size.height })) {
		if (!modern && !hasStream)
			return std::nullopt;
		return broken(scanner, "format", { "fmt:", "unknown" });
	}

	readProperties(scanner, result);

	/* The size or the field order may be cut short with the whole text. */
	const size_t end = scanner.position();
	if (scanner.accept("]"))
		return result;

	const bool cutOff = !scanner.skipSpace();
	scanner.seek(end);
	if (cutOff || (!result.showsField && !scanner.endsWithin("") && scanner.endsWithin("field:")))
		return Broken{ "format", true };

	return result;
}

Parsed readSelection(Scanner &scanner)
{
	if (scanner.accept("]"))
		return Selection{};

	/* Before 2012, the crop had no key. */
	static constexpr std::optional<Rectangle> Selections::*kTargets[] = { &Selections::crop,
									      &Selections::cropBounds,
									      &Selections::compose, nullptr };
	const size_t key =
		scanner.acceptOneOf(Literals{ "crop:", "crop.bounds:", "compose:", "compose.bounds:" }).value_or(0);
	if (!scanner.accept("("))
		return std::nullopt;

	Selection selection{ kTargets[key] };
	Rectangle &area = selection.area;

	std::string corner = scanner.run("0123456789-, ", true);
	std::erase(corner, ' ');
	const char *end = corner.data() + corner.size();
	if (const char *comma = std::from_chars(corner.data(), end, area.x).ptr; comma != end)
		std::from_chars(comma + 1, end, area.y);

	if (!readNumbers(scanner, ")/#x#", { &area.width, &area.height }))
		return std::nullopt;

	return selection;
}

Parsed readLink(Scanner &scanner)
{
	const std::optional<size_t> arrow = scanner.acceptOneOf(Literals{ "->", "<-" });
	if (!arrow)
		return std::nullopt;

	const char quote = scanner.accept("'") ? '\'' : '"';
	if (quote == '"' && !scanner.accept("\""))
		return scanner.endsWithin("") ? Parsed(Broken{ "link", true }) : std::nullopt;

	ListedLink link{ .outgoing = *arrow == 0 };
	const size_t start = scanner.position();
	unsigned int flags = 0;

	std::optional<ListedName> peer = readName(scanner, quote, [&] {
		if (!scanner.accept(concat(quote, ':')))
			return false;

		scanner.accept("pad");
		if (!readNumbers(scanner, "# [", { &link.peerPad }))
			return false;

		flags = readFlags(scanner, { "ENABLED", "ACTIVE", "IMMUTABLE", "DYNAMIC" });
		return scanner.accept("]");
	});
	if (!peer)
		return Broken{ "link", scanner.between(start, scanner.position()).find(']') == std::string_view::npos };

	link.peer = std::move(*peer);
	link.enabled = flags & 0b11;
	link.immutable = flags & 0b100;
	link.dynamic = flags & 0b1000;
	return link;
}

} /* namespace */

std::optional<Statement> readEntityHeading(Scanner &scanner)
{
	const size_t start = scanner.position();
	ListedEntity entity;

	/* Markdown turns the dash into another bullet, or hides it. */
	const bool hasBullet = scanner.acceptOneOf(Literals{ "-", "*" }).has_value();
	if (!readNumbers(scanner, "entity #:", { &entity.id })) {
		scanner.seek(start);
		return std::nullopt;
	}

	const size_t nameStart = scanner.position();
	std::optional<ListedName> name = readName(scanner, '(', [&] {
		if (!readNumbers(scanner, "(# pad", { &entity.padCount }))
			return false;

		scanner.accept("s");
		if (!readNumbers(scanner, ", # link", { &entity.linkCount }))
			return false;

		scanner.accept("s");
		uint32_t routes;
		if (readNumbers(scanner, ", # route", { &routes }))
			scanner.accept("s");
		return scanner.accept(")");
	});

	if (!name && !hasBullet) {
		scanner.seek(start);
		return std::nullopt;
	}
	if (!name)
		return Broken{ "entity",
			       scanner.between(nameStart, scanner.position()).find(')') == std::string_view::npos };

	name->text.erase(name->text.find_last_not_of(' ') + 1);
	name->text.erase(0, name->text.find_first_not_of(' '));
	entity.name = std::move(*name);
	return entity;
}

std::optional<Statement> readEntityDetail(Scanner &scanner)
{
	const size_t start = scanner.position();

	for (auto read : { readLink, readPad, readFormat, readSelection, readType, readDeviceNode, readRoutes }) {
		if (Parsed result = read(scanner))
			return result;
		scanner.seek(start);
	}

	return std::nullopt;
}

} /* namespace libcamera::padwalk */
