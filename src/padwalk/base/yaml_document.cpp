/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A YAML document of bounded size, whose errors name the file and the line
 */

#include "padwalk/base/yaml_document.h"

#include <algorithm>
#include <memory>
#include <string.h>
#include <yaml.h>

#include "padwalk/base/printable.h"
#include "padwalk/base/regular_file.h"

namespace libcamera::padwalk {

/*
 * Makes nodes of libyaml's events. Its own loader cannot be stopped at a limit,
 * and takes quadratic time over deep nesting and over many anchors.
 */
class YamlDocument::Composer
{
public:
	Composer(YamlDocument &document, std::string_view text) : document_(document), text_(text), unread_(text) {}
	~Composer() { yaml_parser_delete(&parser_); }

	Status compose();

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(Composer)

	struct Extent {
		size_t nodes = 0;
		size_t text = 0;
	};

	struct Anchor {
		const YamlNode *node;
		/* Unset until the node has ended. */
		std::optional<Extent> extent;
	};

	struct OpenNode {
		YamlNode *node;
		std::string anchor;
		Extent before;
		/* Set while a mapping waits for the value. */
		const YamlNode *key = nullptr;
		std::vector<const YamlNode *> merged = {};
	};

	static std::string_view view(const yaml_char_t *text)
	{
		return text ? reinterpret_cast<const char *>(text) : "";
	}

	static int feed(void *data, unsigned char *buffer, size_t size, size_t *length);
	static std::vector<const YamlNode *> mappingsIn(const YamlNode &node);

	bool hasTooManyDirectives() const;
	std::string_view hintFor(size_t line) const;
	Error syntaxError() const;

	Status take(const yaml_event_t &event);
	Status begin(YamlNode node, const yaml_char_t *anchor, const yaml_char_t *tag);
	Status end();
	Status repeat(std::string_view anchor);
	Status place(const YamlNode &node);
	Status count(const Extent &extent);

	YamlDocument &document_;
	const std::string_view text_;
	std::string_view unread_;
	yaml_parser_t parser_ = {};

	/* Of the event at hand. */
	unsigned int line_ = 1;
	std::vector<OpenNode> open_;
	std::map<std::string, Anchor, std::less<>> anchors_;
	Extent total_;
};

Status YamlDocument::Composer::compose()
{
	if (!yaml_parser_initialize(&parser_))
		return fromErrno(-ENOMEM, document_.fileName_);

	yaml_parser_set_input(&parser_, feed, this);

	while (true) {
		yaml_event_t event = {};
		const std::unique_ptr<yaml_event_t, void (*)(yaml_event_t *)> cleanup(&event, yaml_event_delete);
		const bool parsed = yaml_parser_parse(&parser_, &event);

		if (hasTooManyDirectives())
			return document_.error(line_, "more than ", kMaxTagDirectives, " %TAG directives");
		if (!parsed)
			return syntaxError();
		if (event.type == YAML_STREAM_END_EVENT)
			return {};

		line_ = event.start_mark.line + 1;
		if (Status status = take(event); !status.ok())
			return status;
	}
}

/* libyaml compares each directive with all the others, and gives no event until the last. */
int YamlDocument::Composer::feed(void *data, unsigned char *buffer, size_t size, size_t *length)
{
	auto *composer = static_cast<Composer *>(data);
	*length = composer->unread_.copy(reinterpret_cast<char *>(buffer), size);
	composer->unread_.remove_prefix(*length);
	return !composer->hasTooManyDirectives();
}

bool YamlDocument::Composer::hasTooManyDirectives() const
{
	constexpr size_t kImplied = 2;
	const size_t count = parser_.tag_directives.top - parser_.tag_directives.start;
	return count > kMaxTagDirectives + kImplied;
}

/* What editors and web pages put into a \a line, counted from zero, and libyaml does not name. */
std::string_view YamlDocument::Composer::hintFor(size_t line) const
{
	std::string_view rest = text_;
	for (; line && rest.find('\n') != std::string_view::npos; line--)
		rest.remove_prefix(rest.find('\n') + 1);

	if (rest.starts_with("```"))
		return "; remove the code fence";
	if (rest.substr(0, rest.find_first_not_of(" \t")).find('\t') != std::string_view::npos)
		return "; indent with spaces, not tabs";
	if (text_.find("\u00a0") != std::string_view::npos)
		return "; the file has non-breaking spaces, which YAML takes for letters";

	return {};
}

Error YamlDocument::Composer::syntaxError() const
{
	if (!parser_.problem)
		return fromErrno(-ENOMEM, document_.fileName_).error();

	if (parser_.error == YAML_READER_ERROR)
		return document_.error(std::ranges::count(text_.substr(0, parser_.problem_offset), '\n') + 1,
				       parser_.problem, " at byte ", parser_.problem_offset,
				       "; save the file as UTF-8");

	const size_t line = parser_.problem_mark.line;
	std::string context;
	if (parser_.context && parser_.context_mark.line != line)
		context = concat(", ", parser_.context, " from line ", parser_.context_mark.line + 1);

	return document_.error(line + 1, "not valid YAML: ", parser_.problem, context, hintFor(line));
}

Status YamlDocument::Composer::take(const yaml_event_t &event)
{
	using Kind = YamlNode::Kind;
	const auto &data = event.data;

	switch (event.type) {
	case YAML_DOCUMENT_START_EVENT:
		if (document_.root_)
			return document_.error(line_, "a second YAML document; merge it into the first");
		return {};

	case YAML_SCALAR_EVENT: {
		YamlNode node{ Kind::Scalar, line_ };
		node.text.assign(reinterpret_cast<const char *>(data.scalar.value), data.scalar.length);

		const Status status = begin(std::move(node), data.scalar.anchor, data.scalar.tag);
		return status.ok() ? end() : status;
	}

	case YAML_SEQUENCE_START_EVENT:
		return begin({ Kind::List, line_ }, data.sequence_start.anchor, data.sequence_start.tag);

	case YAML_MAPPING_START_EVENT:
		return begin({ Kind::Mapping, line_ }, data.mapping_start.anchor, data.mapping_start.tag);

	case YAML_SEQUENCE_END_EVENT:
	case YAML_MAPPING_END_EVENT:
		return end();

	case YAML_ALIAS_EVENT:
		return repeat(view(data.alias.anchor));

	default:
		return {};
	}
}

Status YamlDocument::Composer::begin(YamlNode node, const yaml_char_t *anchor, const yaml_char_t *tag)
{
	if (node.kind != YamlNode::Kind::Scalar && open_.size() >= kMaxDepth)
		return document_.error(line_, "nested more than ", kMaxDepth, " deep");

	YamlNode &stored = document_.nodes_.emplace_back(std::move(node));
	open_.push_back({ &stored, std::string(view(anchor)), total_ });
	if (anchor)
		anchors_[open_.back().anchor] = { &stored, std::nullopt };

	/* Tags mean nothing here, but libyaml copies the prefix of a directive into each. */
	return count({ 1, stored.text.size() + view(tag).size() });
}

Status YamlDocument::Composer::end()
{
	const OpenNode ended = std::move(open_.back());
	open_.pop_back();

	/* A mapping's own keys win over merged ones, and earlier ones over later ones. */
	for (const YamlNode *other : ended.merged) {
		for (std::string_view key : other->keys) {
			if (Status status = count({ 1, key.size() }); !status.ok())
				return status;
			if (ended.node->members.emplace(key, other->find(key)).second)
				ended.node->keys.push_back(key);
		}
	}

	/* A node inside this one may have taken over the name. */
	const auto anchor = anchors_.find(ended.anchor);
	if (anchor != anchors_.end() && anchor->second.node == ended.node)
		anchor->second.extent = Extent{ total_.nodes - ended.before.nodes, total_.text - ended.before.text };

	return place(*ended.node);
}

Status YamlDocument::Composer::repeat(std::string_view anchor)
{
	const auto entry = anchors_.find(anchor);
	if (entry == anchors_.end())
		return document_.error(line_, "the alias ", quoted(anchor), " has no anchor before it");

	const auto &[node, extent] = entry->second;
	if (!extent)
		return document_.error(line_, "the alias ", quoted(anchor), " is inside its own anchor");

	const Status status = count(*extent);
	return status.ok() ? place(*node) : status;
}

/* Empty unless the \a node is a mapping, or a list of nothing else. */
std::vector<const YamlNode *> YamlDocument::Composer::mappingsIn(const YamlNode &node)
{
	const auto isMapping = [](const YamlNode *other) { return other->kind == YamlNode::Kind::Mapping; };
	if (isMapping(&node))
		return { &node };

	return std::ranges::all_of(node.items, isMapping) ? node.items : std::vector<const YamlNode *>();
}

Status YamlDocument::Composer::place(const YamlNode &node)
{
	if (open_.empty()) {
		document_.root_ = &node;
		return {};
	}

	OpenNode &parent = open_.back();
	if (parent.node->kind == YamlNode::Kind::List) {
		parent.node->items.push_back(&node);
		return {};
	}

	if (!parent.key) {
		if (node.kind != YamlNode::Kind::Scalar)
			return document_.error(line_, "a list or a mapping cannot be a key");
		if (parent.node->find(node.text) || (node.text == "<<" && !parent.merged.empty()))
			return document_.error(line_, quoted(node.text), " is given twice");

		parent.key = &node;
		return {};
	}

	const std::string_view key = std::exchange(parent.key, nullptr)->text;
	if (key == "<<") {
		parent.merged = mappingsIn(node);
		if (!parent.merged.empty())
			return {};
	}

	parent.node->members.emplace(key, &node);
	parent.node->keys.push_back(key);
	return {};
}

Status YamlDocument::Composer::count(const Extent &extent)
{
	total_.nodes += extent.nodes;
	total_.text += extent.text;

	if (total_.nodes > kMaxNodes)
		return document_.error(line_, "more than ", kMaxNodes, " keys and values, with aliases expanded");
	if (total_.text > kMaxText)
		return document_.error(line_, "more than ", kMaxText >> 20, " MiB of text, with aliases expanded");

	return {};
}

const YamlNode *YamlNode::find(std::string_view key) const
{
	const auto member = members.find(key);
	return member != members.end() ? member->second : nullptr;
}

Status YamlDocument::load()
{
	const Result<std::string> text = readRegularFile(fileName_, maxSize_ + 1);
	return text ? parse(*text) : text.error();
}

Status YamlDocument::parse(std::string_view text)
{
	root_ = nullptr;
	nodes_.clear();

	if (text.size() > maxSize_)
		return failure(-EFBIG, fileName_, ": larger than ", maxSize_, " bytes");

	return Composer(*this, text).compose();
}

Status YamlDocument::expectMapping(const YamlNode &node) const
{
	if (node.kind != YamlNode::Kind::Mapping)
		return error(node.line, "expected lines of the form 'key: value'");

	return {};
}

Status YamlDocument::expectVersion(std::string_view version) const
{
	if (Status status = expectMapping(*root_); !status.ok())
		return status;

	const YamlNode *given = root_->find("version");
	if (!given)
		return error(root_->line, "'version: ", version, "' is missing");
	if (given->text != version)
		return error(given->line, "format version ", quoted(given->text),
			     " is not known to this padwalk, which reads version ", version);

	return {};
}

std::string YamlDocument::quoted(std::string_view text)
{
	constexpr size_t kLongest = 72;
	return concat('\'', printable(text.substr(0, kLongest)), text.size() > kLongest ? "...'" : "'");
}

} /* namespace libcamera::padwalk */
