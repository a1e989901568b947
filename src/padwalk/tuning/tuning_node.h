/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The values in a part of a tuning file, whose errors name its line and key
 */

#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "padwalk/base/yaml_document.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/*
 * Reads the values in one part of a tuning file. The nodes of a file share their findings.
 * After a fault, what was asked for still has its size and range.
 */
class TuningNode
{
public:
	/* What the algorithms do for each frame grows with the lists that they are given. */
	static constexpr size_t kLongestList = 2000;

	struct Findings {
		/* The first. */
		Error fault;
		/* The algorithms of which a number has been read. */
		std::set<const YamlNode *> used;
		std::set<std::string> leftOut;
	};

	/* The root of a \a document that has one. */
	TuningNode(const YamlDocument &document, Findings &findings)
		: document_(&document), findings_(&findings), node_(document.root()), line_(node_->line)
	{
	}

	/* False if the key is missing. */
	explicit operator bool() const { return node_; }
	TuningNode operator[](const std::string &key) const;
	std::vector<std::string> keys() const;
	void checkKeys(const std::set<std::string> &known) const;
	std::vector<TuningNode> list() const;
	/* A flat list of two or more points, each of \a size numbers. */
	std::vector<TuningNode> points(size_t size) const;

	/* For the root: whether it has one of libcamera's layouts. */
	bool hasAlgorithms() const;
	/* For the root: its algorithms of that \a name, unless they are switched off. */
	std::vector<TuningNode> algorithms(const std::string &name) const;
	/* For the root: the algorithms that have values and were not read, and what was left out of the others. */
	std::vector<std::string> unused() const;
	void leaveOut(const std::string &what) const { findings_->leftOut.insert(what); }

	unsigned int line() const { return line_; }
	std::string_view text() const { return node_ ? node_->text : std::string_view(); }
	bool isList() const { return node_ && node_->kind == YamlNode::Kind::List; }
	bool isOff() const { return text() == "0" || text() == "false"; }
	std::string word(const std::set<std::string> &choices) const;
	double number(double min, double max) const;
	double number(double min, double max, double absent) const { return *this ? number(min, max) : absent; }
	unsigned int wholeNumber(unsigned int min, unsigned int max) const;
	/* Any number of them, unless a \a count is given. */
	std::vector<double> numbers(double min, double max, std::optional<size_t> count = {}) const;

	uint16_t blackLevel() const { return wholeNumber(0, INT16_MAX); }
	unsigned int temperature() const;
	White white() const;
	/* A list of entries with the keys ct and ccm. */
	ByTemperature<ColourMatrix> colourMatrices() const;

	/* A list of entries with the key ct, and whatever \a read takes from each. */
	template<typename Read>
	auto byTemperature(Read read) const
	{
		ByTemperature<decltype(read(*this))> result;
		for (const TuningNode &entry : list()) {
			const unsigned int kelvin = entry["ct"].temperature();
			if (!result.emplace(kelvin, read(entry)).second)
				entry.fail("repeats the ct of ", kelvin);
		}

		return result;
	}

	template<typename... Parts>
	void fail(const Parts &...parts) const
	{
		failAt(line_, parts...);
	}

	template<typename... Parts>
	void failAt(unsigned int line, const Parts &...parts) const
	{
		if (!findings_->fault.code)
			findings_->fault = document_->error(line, key_, key_.empty() ? "" : " ", parts...);
	}

	/* The value, for a message. */
	std::string quoted() const;

private:
	TuningNode(const TuningNode &parent, const YamlNode *node, std::string key)
		: document_(parent.document_), findings_(parent.findings_), node_(node), algorithm_(parent.algorithm_),
		  line_(node ? node->line : parent.line_), key_(std::move(key))
	{
	}

	std::vector<std::pair<std::string, TuningNode>> allAlgorithms() const;
	bool is(YamlNode::Kind kind) const;
	std::optional<double> parse() const;

	const YamlDocument *document_;
	Findings *findings_;
	/* Null if the key is missing. The line is then the parent's. */
	const YamlNode *node_;
	/* The one that it is part of, if any. */
	const YamlNode *algorithm_ = nullptr;
	unsigned int line_;
	std::string key_;
};

} /* namespace libcamera::padwalk */
