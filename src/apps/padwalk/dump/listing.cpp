/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the output of media-ctl -p says, before its names are resolved
 */

#include "apps/padwalk/dump/listing.h"

#include <algorithm>
#include <errno.h>

#include "apps/padwalk/dump/notation.h"
#include "apps/padwalk/dump/statements.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

using namespace statement;

namespace {

constexpr unsigned int kMostDevices = 256;

std::string_view stripped(std::string_view text)
{
	text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
	return text.substr(0, text.find_last_not_of(" \n") + 1);
}

/* "...", "[...]", "<snip>" and the like. */
bool marksCut(std::string_view text)
{
	return text.size() < 24 && (text.find("..") != kNowhere || text.find("snip") != kNowhere);
}

/* Code fences, rules and shell prompts. */
bool isDecoration(std::string_view text)
{
	const std::string_view first = text.substr(0, text.find(' '));
	const size_t prompt = text.substr(0, 80).find_first_of("$#");

	return text.starts_with("```") || text.find_first_not_of("-=~`*_ ") == kNowhere || first.ends_with("code]") ||
	       first.starts_with("--More--") ||
	       (prompt != kNowhere && (prompt + 1 == text.size() || text[prompt + 1] == ' '));
}

/* Reads the lines of media-ctl -p into a listing. */
class Parser
{
public:
	Parser(const std::vector<PastedLine> &lines, std::vector<std::string> &warnings)
		: scanner_(lines), warnings_(warnings)
	{
	}

	Result<std::vector<ListedDevice>> parse();

private:
	bool readHeader();
	std::string readHeaderValue(std::string_view nextKey, size_t longest);
	void startDevice();
	void skipNoise();
	void noteDeviceNode(std::string_view text);

	Status take(ListedEntity entity);
	Status take(const Type &type);
	Status take(const DeviceNode &node);
	Status take(const Routes &routes);
	Status take(const RouteEntry &entry);
	Status take(const PadEntry &entry);
	Status take(const Format &format);
	Status take(const Selection &selection);
	Status take(const Timings &timings);
	Status take(ListedLink link);
	Status take(const Broken &broken);

	ListedEntity &entity() { return devices_.back().entities.back(); }
	unsigned int line() const { return scanner_.lineNumber(start_); }
	std::string excerpt() const;
	void warn(const std::string &message);

	Scanner scanner_;
	std::vector<std::string> &warnings_;
	std::vector<ListedDevice> devices_;

	/* Of the statement at hand. */
	size_t start_ = 0;
	bool inHeader_ = false;
	bool inEntity_ = false;
	std::optional<unsigned int> pad_;
	/* Of the format that selections belong to. */
	unsigned int stream_ = 0;
	/* From a command line, for the device that follows. */
	std::string deviceNode_;
	/* Worth a warning only if the device goes on after it. */
	std::vector<std::string> skipped_;
};

Result<std::vector<ListedDevice>> Parser::parse()
{
	while (scanner_.skipSpace()) {
		start_ = scanner_.position();
		if (devices_.size() > kMostDevices)
			return failure(-EBADMSG, "line ", line(), ": too many devices");
		if (readHeader())
			continue;

		std::optional<Statement> next = readEntityHeading(scanner_);
		if (!next && inEntity_)
			next = readEntityDetail(scanner_);
		if (!next) {
			skipNoise();
			continue;
		}

		const Status status = std::visit([&](auto &s) { return take(std::move(s)); }, *next);
		if (!status.ok())
			return status.error();

		warnings_.insert(warnings_.end(), skipped_.begin(), skipped_.end());
		skipped_.clear();
	}

	return std::move(devices_);
}

void Parser::startDevice()
{
	const bool unused =
		!devices_.empty() && devices_.back().entities.empty() && devices_.back().header.driver.empty();
	if (!unused)
		devices_.push_back({ .line = line() });
	if (!deviceNode_.empty())
		devices_.back().header.deviceNode = std::exchange(deviceNode_, {});

	inHeader_ = true;
	inEntity_ = false;
	skipped_.clear();
}

/* The value may be empty, wrapped, or on one line with the next key. */
std::string Parser::readHeaderValue(std::string_view nextKey, size_t longest)
{
	const size_t start = scanner_.position();
	const size_t lineEnd = scanner_.lineEnd(start);
	const std::string_view ahead = scanner_.between(start, start + 256);

	size_t length = ahead.find(nextKey, lineEnd - start);
	if (length == kNowhere)
		length = ahead.find(nextKey);
	if (length == kNowhere || std::ranges::count(ahead.substr(0, length), '\n') > 2)
		length = lineEnd - start;

	const std::string_view text = ahead.substr(0, length);
	const size_t wrap = std::min(text.find('\n'), text.size());
	const std::string_view first = stripped(text.substr(0, wrap));
	const std::string whole(stripped(concat(first, ' ', stripped(text.substr(wrap)))));

	scanner_.seek(start + length);
	return whole.size() <= longest ? whole : std::string(first);
}

bool Parser::readHeader()
{
	if (scanner_.accept("Media controller API version")) {
		startDevice();
		uint32_t &version = devices_.back().header.kernelVersion;
		do
			version = version << 8 | std::min(scanner_.number().value_or(0), 255U);
		while (scanner_.accept("."));
		return true;
	}

	if (scanner_.accept("Media device information")) {
		startDevice();
		scanner_.run("-", true);
		return true;
	}

	if (scanner_.accept("Device topology")) {
		if (!inHeader_)
			startDevice();
		return true;
	}

	if (scanner_.accept("driver version") || scanner_.accept("hw revision")) {
		scanner_.run("0123456789abcdefx.");
		return true;
	}

	if (scanner_.accept("driver")) {
		const std::string driver = readHeaderValue("model", 15);
		const size_t end = scanner_.position();
		if (!inHeader_ && !scanner_.accept("model ")) {
			scanner_.seek(start_);
			return false;
		}

		scanner_.seek(end);
		startDevice();
		devices_.back().header.driver = driver;
		return true;
	}

	if (!inHeader_)
		return false;

	if (scanner_.accept("model"))
		devices_.back().header.model = readHeaderValue("serial", 31);
	else if (scanner_.accept("serial"))
		readHeaderValue("bus info", 0);
	else if (scanner_.accept("bus info"))
		devices_.back().header.busInfo = readHeaderValue("hw revision", 31);

	return scanner_.position() != start_;
}

/* From "Opening media device /dev/media1" or "media-ctl -d 1 -p". */
void Parser::noteDeviceNode(std::string_view text)
{
	const bool isCommand = text.find("media-ctl") != kNowhere;
	if (isCommand)
		deviceNode_.clear();

	for (std::string_view key : { "/dev/media", " -d ", " -d", " --device ", " --device=" }) {
		const size_t at = text.find(key);
		if (at == kNowhere || (!isCommand && key[0] != '/'))
			continue;

		const std::string_view rest = text.substr(at + key.size());
		if (const auto number = parseNumber(rest.substr(0, rest.find_first_of(" :;\"'")))) {
			const bool several = rest.find("/dev/media") != kNowhere;
			deviceNode_ = several ? "" : concat("/dev/media", *number);
			return;
		}
	}
}

/*
 * Prose and commands may quote links and formats, so that only a heading ends
 * the noise before the end of its line.
 */
void Parser::skipNoise()
{
	const size_t lineEnd = scanner_.lineEnd(start_);
	size_t end = start_ + 1;

	for (; end < lineEnd; end++) {
		const char c = scanner_.between(end, end + 1)[0];
		scanner_.seek(end);
		if ((c == 'M' && scanner_.accept("Media controller API version")) ||
		    (c == '-' && readEntityHeading(scanner_)))
			break;
	}

	scanner_.seek(end);
	const std::string_view text = stripped(scanner_.between(start_, end));
	noteDeviceNode(text);

	if (!inEntity_)
		return;

	if (marksCut(text))
		pad_.reset();
	else if (!isDecoration(text))
		skipped_.push_back(concat("line ", line(), ": skipped ", excerpt()));

	if (entity().isComplete())
		pad_.reset();
}

std::string Parser::excerpt() const
{
	constexpr size_t kLongest = 72;
	const std::string_view text = stripped(scanner_.between(start_, scanner_.lineEnd(start_)));
	return concat('\'', text.substr(0, kLongest), text.size() > kLongest ? "...'" : "'");
}

void Parser::warn(const std::string &message)
{
	skipped_.push_back(concat("line ", line(), ": ", message));
}

Status Parser::take(ListedEntity entity)
{
	if (devices_.empty() || devices_.back().byId.contains(entity.id))
		startDevice();

	ListedDevice &device = devices_.back();
	if (device.entities.size() >= limits::kEntities || entity.padCount > limits::kListLength)
		return failure(-EBADMSG, "line ", line(), ": too many entities or pads");

	entity.line = line();
	device.byId[entity.id] = device.entities.size();
	device.entities.push_back(std::move(entity));

	inHeader_ = false;
	inEntity_ = true;
	pad_.reset();
	deviceNode_.clear();
	return {};
}

Status Parser::take(const Type &type)
{
	/* The heading of the entity that this belongs to is lost. */
	if (!entity().type.empty() || !entity().pads.empty()) {
		warn("skipped an entity without a heading");
		inEntity_ = false;
		return {};
	}

	entity().type = type.type;
	entity().subtype = type.subtype;
	entity().flags = type.flags;
	return {};
}

Status Parser::take(const DeviceNode &node)
{
	if (entity().deviceNode.empty() && entity().pads.empty())
		entity().deviceNode = node.path;
	return {};
}

Status Parser::take([[maybe_unused]] const Routes &routes)
{
	if (entity().pads.empty())
		entity().routes.emplace();
	return {};
}

Status Parser::take(const RouteEntry &entry)
{
	std::optional<RoutingTable> &routes = entity().routes;
	if (!routes || !entity().pads.empty())
		return {};

	if (std::max(entry.route.sink.pad, entry.route.source.pad) >= entity().padCount ||
	    routes->size() >= limits::kListLength)
		return failure(-EBADMSG, "line ", line(), ": '", entity().name.text, "' cannot have the route ",
			       excerpt());

	if (entry.active)
		routes->push_back(entry.route);
	return {};
}

Status Parser::take(const PadEntry &entry)
{
	std::map<unsigned int, Pad> &pads = entity().pads;

	if (!pads.empty() && entry.index <= pads.rbegin()->first) {
		warn("skipped pads without an entity");
		inEntity_ = false;
		return {};
	}
	if (entry.index >= entity().padCount)
		return failure(-EBADMSG, "line ", line(), ": '", entity().name.text, "' has ", entity().padCount,
			       " pads, and so no pad ", entry.index);

	pads[entry.index] = entry.pad;
	pad_ = entry.index;
	return {};
}

Status Parser::take(const Format &format)
{
	if (pad_) {
		BusFormat named = format.format;
		if (!format.foreignName.empty())
			named.code = devices_.back().foreignCodes.add(format.foreignName);

		entity().formats.emplace(PadStream(*pad_, format.stream), named);
		stream_ = format.stream;
		devices_.back().showsFields |= format.showsField;
	}
	return {};
}

Status Parser::take(const Selection &selection)
{
	if (pad_ && selection.target && entity().formats.contains({ *pad_, stream_ }))
		entity().selections[{ *pad_, stream_ }].*selection.target = selection.area;
	return {};
}

Status Parser::take(const Timings &timings)
{
	if (!pad_)
		return {};

	SignalState &signal = entity().signal ? *entity().signal : entity().signal.emplace();
	if (timings.problem)
		signal.problem = concat('\'', entity().name.text, "' ", timings.problem);
	if (timings.detected)
		signal.detected = timings.detected;
	if (timings.configured)
		signal.configured = timings.configured;
	return {};
}

Status Parser::take(ListedLink link)
{
	if (!pad_)
		return {};

	if (entity().pads[*pad_].isSource != link.outgoing) {
		warn(concat("skipped a link that runs against pad ", *pad_, " of '", entity().name.text, "'"));
		return {};
	}
	if (link.peerPad >= limits::kListLength)
		return failure(-EBADMSG, "line ", line(), ": no entity has a pad ", link.peerPad);

	link.line = line();
	link.pad = *pad_;
	entity().links.push_back(std::move(link));
	return {};
}

Status Parser::take(const Broken &broken)
{
	const bool afterEntity =
		inEntity_ && entity().isComplete() && !pad_ && std::string_view(broken.what) != "entity";
	if (!broken.cutOff && !afterEntity)
		return failure(-EBADMSG, "line ", line(), ": cannot read the ", broken.what, ' ', excerpt());

	if (!afterEntity)
		warn(concat("the ", broken.what, " is cut off"));

	scanner_.seek(scanner_.lineEnd(scanner_.position()));
	pad_.reset();
	if (std::string_view(broken.what) == "entity")
		inEntity_ = false;
	return {};
}

} /* namespace */

Result<std::vector<ListedDevice>> parseListing(const std::vector<PastedLine> &lines, std::vector<std::string> &warnings)
{
	return Parser(lines, warnings).parse();
}

} /* namespace libcamera::padwalk */
