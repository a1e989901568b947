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
 * Reads the values in one part of a tuning file. The nodes of a file share one error, which keeps the
 * first fault. After a fault, what was asked for still has its size and range.
 */
class TuningNode
{
public:
	/* What the algorithms do for each frame grows with the lists that they are given. */
	static constexpr size_t kLongestList = 2000;

	/* The root of a \a document that has one. */
	TuningNode(const YamlDocument &document, Error &error)
		: document_(&document), error_(&error), node_(document.root()), line_(node_->line)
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
	/* For the root: the entries of that \a name in its list 'algorithms', unless they are switched off. */
	std::vector<TuningNode> algorithms(const std::string &name) const;

	unsigned int line() const { return line_; }
	std::string_view text() const { return node_ ? node_->text : std::string_view(); }
	bool isOff() const { return text() == "0" || text() == "false"; }
	double number(double min, double max) const;
	double number(double min, double max, double absent) const { return *this ? number(min, max) : absent; }
	unsigned int wholeNumber(unsigned int min, unsigned int max) const;
	/* Any number of them, unless a \a count is given. */
	std::vector<double> numbers(double min, double max, std::optional<size_t> count = {}) const;

	uint16_t blackLevel() const { return wholeNumber(0, INT16_MAX); }
	unsigned int temperature() const;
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
		if (!error_->code)
			*error_ = document_->error(line, key_, key_.empty() ? "" : " ", parts...);
	}

	/* The value, for a message. */
	std::string quoted() const;

private:
	TuningNode(const TuningNode &parent, const YamlNode *node, std::string key)
		: document_(parent.document_), error_(parent.error_), node_(node),
		  line_(node ? node->line : parent.line_), key_(std::move(key))
	{
	}

	bool is(YamlNode::Kind kind) const;
	std::optional<double> parse() const;

	const YamlDocument *document_;
	Error *error_;
	/* Null if the key is missing. The line is then the parent's. */
	const YamlNode *node_;
	unsigned int line_;
	std::string key_;
};

} /* namespace libcamera::padwalk */
