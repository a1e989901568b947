/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The values in a part of a tuning file, whose errors name its line and key
 */

#include "padwalk/tuning/tuning_node.h"

#include <libcamera/base/utils.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace libcamera::padwalk {

/* '[]' and '{}' may stand for each other. */
bool TuningNode::is(YamlNode::Kind kind) const
{
	if (!node_ || node_->kind == YamlNode::Kind::Scalar)
		return false;

	return node_->kind == kind || (node_->items.empty() && node_->keys.empty());
}

TuningNode TuningNode::operator[](const std::string &key) const
{
	if (node_ && (!node_->items.empty() || !text().empty()))
		fail("must be a mapping with keys such as ", key, ", not ", quoted());

	return { *this, node_ ? node_->find(key) : nullptr, key_.empty() ? key : key_ + '.' + key };
}

std::vector<std::string> TuningNode::keys() const
{
	if (is(YamlNode::Kind::Mapping))
		return { node_->keys.begin(), node_->keys.end() };

	fail("must be a mapping, not ", quoted());
	return {};
}

std::vector<TuningNode> TuningNode::list() const
{
	if (!is(YamlNode::Kind::List)) {
		fail("must be a list, not ", quoted());
		return {};
	}
	if (node_->items.size() > kLongestList) {
		fail("must have at most ", kLongestList, " entries, not ", node_->items.size());
		return {};
	}

	std::vector<TuningNode> result;
	result.reserve(node_->items.size());
	for (const YamlNode *item : node_->items)
		result.push_back({ *this, item, key_ + '[' + std::to_string(result.size()) + ']' });
	return result;
}

std::string TuningNode::quoted() const
{
	if (node_ && node_->kind == YamlNode::Kind::List)
		return concat("a list of ", node_->items.size());
	if (node_ && node_->kind == YamlNode::Kind::Mapping)
		return "a mapping";

	return text().empty() ? "nothing" : YamlDocument::quoted(text());
}

/* Unlike strtod(), does not depend on the locale of the host process. */
std::optional<double> TuningNode::parse() const
{
	if (algorithm_ && node_)
		findings_->used.insert(algorithm_);

	const std::string_view digits = text();
	const char *end = digits.data() + digits.size();

	double value = 0.0;
	const auto [stop, error] = std::from_chars(digits.data() + digits.starts_with('+'), end, value);
	return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

void TuningNode::checkKeys(const std::set<std::string> &known) const
{
	for (const std::string &key : keys()) {
		if (!known.contains(key))
			failAt((*this)[key].line(), "has the unknown key ", YamlDocument::quoted(key),
			       "; the keys are ", utils::join(known, ", "));
	}
}

std::vector<TuningNode> TuningNode::points(size_t size) const
{
	std::vector<TuningNode> values = list();
	if (values.size() >= 2 * size && values.size() % size == 0)
		return values;

	fail("must be a list of two or more points of ", size, " numbers each, not ", quoted());
	return {};
}

std::vector<std::pair<std::string, TuningNode>> TuningNode::allAlgorithms() const
{
	std::vector<std::pair<std::string, TuningNode>> found;

	if (const TuningNode all = (*this)["algorithms"]) {
		for (const TuningNode &entry : all.list()) {
			for (const std::string &name : entry.keys())
				found.emplace_back(name, entry[name]);
		}
	} else {
		/* Raspberry Pi's first layout has no list. */
		for (const std::string_view key : node_->keys) {
			if (key.starts_with("rpi."))
				found.emplace_back(key, (*this)[std::string(key)]);
		}
	}

	for (auto &[name, node] : found)
		node.algorithm_ = node.node_;
	return found;
}

bool TuningNode::hasAlgorithms() const
{
	return node_->find("algorithms") ||
	       std::ranges::any_of(node_->keys, [](std::string_view key) { return key.starts_with("rpi."); });
}

std::vector<TuningNode> TuningNode::algorithms(const std::string &name) const
{
	std::vector<TuningNode> found;
	for (const auto &[key, node] : allAlgorithms()) {
		if (key == name && !node["enabled"].isOff())
			found.push_back(node);
	}
	return found;
}

std::vector<std::string> TuningNode::unused() const
{
	std::vector<std::string> parts(findings_->leftOut.begin(), findings_->leftOut.end());

	for (const auto &[name, algorithm] : allAlgorithms()) {
		const YamlNode *node = algorithm.node_;
		const bool isEmpty = node->keys.empty() && node->items.empty() && node->text.empty();
		if (!isEmpty && !findings_->used.contains(node) && !std::ranges::count(parts, name))
			parts.push_back(name);
	}
	return parts;
}

std::string TuningNode::word(const std::set<std::string> &choices) const
{
	std::string given(text());
	if (!choices.contains(given))
		fail("must be one of ", utils::join(choices, ", "), ", not ", quoted());
	return given;
}

double TuningNode::number(double min, double max) const
{
	if (const std::optional<double> value = parse(); value && *value >= min && *value <= max)
		return *value;

	fail("must be a number from ", min, " to ", max, ", not ", quoted());
	return min;
}

unsigned int TuningNode::wholeNumber(unsigned int min, unsigned int max) const
{
	if (const std::optional<double> value = parse();
	    value && *value >= min && *value <= max && *value == std::floor(*value))
		return static_cast<unsigned int>(*value);

	fail("must be a whole number from ", min, " to ", max, ", not ", quoted());
	return min;
}

std::vector<double> TuningNode::numbers(double min, double max, std::optional<size_t> count) const
{
	if (count && (!node_ || node_->items.size() != *count)) {
		fail("must be a list of ", *count, " numbers, not ", quoted());
		return std::vector<double>(*count, min);
	}

	std::vector<double> result;
	for (const TuningNode &entry : list())
		result.push_back(entry.number(min, max));
	return result;
}

unsigned int TuningNode::temperature() const
{
	return std::lround(number(1000, 100000));
}

White TuningNode::white() const
{
	const std::vector<double> ratios = numbers(0.05, 10, 2);
	return { ratios[0], ratios[1] };
}

ByTemperature<ColourMatrix> TuningNode::colourMatrices() const
{
	/* What the ISP takes. */
	constexpr double kLargest = 8.0;

	return byTemperature([](const TuningNode &entry) {
		ColourMatrix matrix;
		std::ranges::copy(entry["ccm"].numbers(-kLargest, kLargest, matrix.size()), matrix.begin());
		return matrix;
	});
}

} /* namespace libcamera::padwalk */
