/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The YAML reader and its limits
 */

#include <libcamera/base/utils.h>

#include "padwalk/base/yaml_document.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

std::string inFlowStyle(const YamlNode &node)
{
	if (node.kind == YamlNode::Kind::Scalar)
		return node.text;

	Strings parts;
	for (const YamlNode *item : node.items)
		parts.push_back(inFlowStyle(*item));
	for (std::string_view key : node.keys)
		parts.push_back(concat(key, ": ", inFlowStyle(*node.find(key))));

	const std::string inside = utils::join(parts, ", ");
	return node.kind == YamlNode::Kind::List ? '[' + inside + ']' : '{' + inside + '}';
}

/* What the document holds, or the error. */
std::string readYaml(const std::string &text)
{
	YamlDocument document("file", 4 << 20);
	const Status status = document.parse(text);
	return status.ok() ? inFlowStyle(*document.root()) : status.error().message;
}

/* With each '#' replaced by the number of the repetition. */
std::string repeated(std::string_view text, size_t count)
{
	std::string result;
	for (size_t i = 0; i < count; i++) {
		for (char c : text)
			result += c == '#' ? std::to_string(i) : std::string(1, c);
	}

	return result;
}

TEST(Yaml, AliasStandsForTheLatestAnchorOfItsName)
{
	EXPECT_EQ(readYaml("[&a x, *a, &a [y], *a]"), "[x, x, [y], [y]]");
	EXPECT_EQ(readYaml("[&a [&a x], *a]"), "[[x], x]");
	EXPECT_EQ(readYaml("[&a x, {*a : y}]"), "[x, {x: y}]");
}

TEST(Yaml, OwnKeysWinOverMergedOnesAndEarlierOverLater)
{
	EXPECT_EQ(readYaml("[&a {x: 1, y: 1}, {<<: *a, y: 2}]"), "[{x: 1, y: 1}, {y: 2, x: 1}]");
	EXPECT_EQ(readYaml("{<<: [{x: 1}, {x: 2, y: 2}]}"), "{x: 1, y: 2}");
	EXPECT_EQ(readYaml("{<<: x}"), "{<<: x}");
}

TEST(Yaml, ErrorsNameTheLine)
{
	const std::pair<std::string, Strings> cases[] = {
		{ "a: 1\nb: *c", { "file:2:", "'c' has no anchor" } },
		{ "a: &c\n  - *c", { "file:2:", "inside its own anchor" } },
		{ "a: 1\na: 2", { "file:2:", "'a' is given twice" } },
		{ "<<: {a: 1}\n<<: {b: 1}", { "file:2:", "'<<' is given twice" } },
		{ "a: 1\n[b]: 2", { "file:2:", "cannot be a key" } },
		{ "a: 1\n---\nb: 2", { "file:2:", "a second YAML document" } },
		{ "a: 1\nb: caf\xe9 au lait", { "file:2:", "save the file as UTF-8" } },
		{ "a: [1,\n  2\nb: 3", { "file:3:", "not valid YAML", "from line 1" } },
		{ "a:\n\tb: 1", { "file:2:", "not tabs" } },
		{ "```yaml\na: 1\n```", { "file:1:", "code fence" } },
		{ "a:\u00a01\nb: 2", { "file:2:", "non-breaking spaces" } },
	};

	for (const auto &[text, parts] : cases)
		EXPECT_TRUE(mentions(readYaml(text), parts));
}

TEST(Yaml, MessagesQuoteShortPrintableText)
{
	EXPECT_EQ(YamlDocument::quoted("a\033[2J"), "'a\\x1b[2J'");
	EXPECT_EQ(YamlDocument::quoted(std::string(100000, 'a')), '\'' + std::string(72, 'a') + "...'");
}

TEST(Yaml, DepthIsLimited)
{
	const std::string deepest = repeated("[", 100) + "x" + repeated("]", 100);
	EXPECT_EQ(readYaml(deepest), deepest);
	EXPECT_EQ(readYaml('[' + deepest + ']'), "file:1: nested more than 100 deep");

	for (const char *level : { "[", "{\"a\": ", "- ", "? " })
		EXPECT_EQ(readYaml(repeated(level, 100000)), "file:1: nested more than 100 deep") << level;
}

TEST(Yaml, NodesAreLimitedWithAliasesExpanded)
{
	const std::string tooMany = "more than 250000 keys and values";

	/* The outer list, 249 lists of 1000 nodes, and 999 more. */
	const std::string most = "[&a [" + repeated("x,", 999) + "]," + repeated("*a,", 248) + repeated("x,", 999);
	EXPECT_TRUE(readYaml(most + "]").starts_with("[[x, x"));
	EXPECT_TRUE(mentions(readYaml(most + "\nx]"), { "file:2:", tooMany }));

	std::string doubling = "- &a0 x\n";
	for (unsigned int i = 0; i < 100; i++)
		doubling += concat("- &a", i + 1, " [*a", i, ", *a", i, "]\n");
	EXPECT_TRUE(mentions(readYaml(doubling), { tooMany }));

	const std::string merging = repeated("{<<: ", 90) + '{' + repeated("k#: x,", 5000) + repeated("}", 91);
	EXPECT_TRUE(mentions(readYaml(merging), { tooMany }));
}

TEST(Yaml, TextIsLimitedWithAliasesAndTagsExpanded)
{
	const std::string word(100000, 'x');
	for (const std::string &text : { "[&a " + word + repeated(", *a", 200) + "]",
					 "%TAG !t! " + word + "\n--- [" + repeated("!t!a x,", 200) + "]" })
		EXPECT_TRUE(mentions(readYaml(text), { "more than 16 MiB of text" }));
}

TEST(Yaml, DirectivesAreLimited)
{
	const auto withDirectives = [](size_t count) { return readYaml(repeated("%TAG !t#! x\n", count) + "--- x"); };

	EXPECT_EQ(withDirectives(100), "x");
	for (size_t count : { 101, 200000 })
		EXPECT_EQ(withDirectives(count), "file:1: more than 100 %TAG directives");
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
