/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Media graphs in Graphviz's language
 */

#include "apps/padwalk/diagnose/drawing.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "padwalk/base/printable.h"
#include "padwalk/base/result.h"

namespace libcamera::padwalk {

namespace {

/* Above this many entities, those that are linked alike share a box. */
constexpr size_t kCrowded = 20;

std::string quoted(const std::vector<std::string> &lines)
{
	std::string text;

	for (const std::string &line : lines) {
		text += text.empty() || line.empty() ? "" : "\\n";
		for (char c : printable(line)) {
			if (c == '"' || c == '\\')
				text += '\\';
			/* Graphviz reads HTML entities in any label. */
			text += c == '&' ? std::string("&amp;") : std::string(1, c);
		}
	}

	return '"' + text + '"';
}

/* Writes one media graph in Graphviz's language. */
class Painter
{
public:
	Painter(const Drawing &drawing, unsigned int number);

	void paint(std::ostream &out) const;

private:
	std::string name(unsigned int entity) const { return concat('d', number_, 'e', box_[entity]); }
	void paintBoxes(std::ostream &out) const;
	void paintLinks(std::ostream &out) const;

	const Drawing &drawing_;
	const Topology &topology_;
	const unsigned int number_;
	std::set<unsigned int> chosen_;
	/* For each entity, the first that it shares a box with. */
	std::vector<unsigned int> box_;
};

Painter::Painter(const Drawing &drawing, unsigned int number)
	: drawing_(drawing), topology_(*drawing.topology), number_(number)
{
	for (const auto &[link, label] : drawing.marked)
		chosen_.insert({ topology_.links[link].source.entity, topology_.links[link].sink.entity });
	for (const auto &[entity, note] : drawing.notes)
		chosen_.insert(entity);

	using Neighbours = std::set<std::tuple<unsigned int, bool, bool>>;
	std::vector<Neighbours> neighbours(topology_.entities.size());
	for (const Link &link : topology_.links) {
		neighbours[link.source.entity].emplace(link.sink.entity, true, link.enabled);
		neighbours[link.sink.entity].emplace(link.source.entity, false, link.enabled);
	}

	std::map<std::pair<bool, Neighbours>, unsigned int> first;
	for (unsigned int i = 0; i < topology_.entities.size(); i++) {
		const bool alone = topology_.entities.size() <= kCrowded || chosen_.contains(i);
		const bool isSubdev = topology_.entities[i].kind == EntityKind::Subdev;
		box_.push_back(alone ? i : first.try_emplace({ isSubdev, neighbours[i] }, i).first->second);
	}
}

void Painter::paintBoxes(std::ostream &out) const
{
	std::map<unsigned int, std::vector<const Entity *>> boxes;
	for (unsigned int i = 0; i < box_.size(); i++)
		boxes[box_[i]].push_back(&topology_.entities[i]);

	for (const auto &[index, members] : boxes) {
		std::vector<std::string> lines;
		for (const Entity *entity : members) {
			const bool named = entity->kind != EntityKind::Subdev && !entity->deviceNode.empty();
			if (members.size() == 1)
				lines = { entity->name, named ? entity->deviceNode : "" };
			else
				lines.push_back(named ? concat(entity->name, " (", entity->deviceNode, ')')
						      : entity->name);
		}
		if (drawing_.notes.contains(index))
			lines.push_back(drawing_.notes.at(index));

		const bool isSubdev = members[0]->kind == EntityKind::Subdev;
		out << "\t\t" << name(index) << " [label=" << quoted(lines)
		    << (isSubdev ? ", style=\"filled,rounded\"" : "")
		    << (chosen_.contains(index) ? ", fillcolor=\"#d6e8ff\", color=\"#0050c0\", penwidth=2" : "")
		    << "];\n";
	}
}

void Painter::paintLinks(std::ostream &out) const
{
	/* Links between the same two boxes are one arrow; the chosen ones are marked. */
	std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>> arrows;
	for (unsigned int i = 0; i < topology_.links.size(); i++)
		arrows[{ box_[topology_.links[i].source.entity], box_[topology_.links[i].sink.entity] }].push_back(i);

	for (const auto &[ends, links] : arrows) {
		const unsigned int index = std::ranges::max(links, {}, [this](unsigned int i) {
			return std::pair(drawing_.marked.contains(i), topology_.links[i].enabled);
		});
		const Link &link = topology_.links[index];
		const std::string pads = concat(link.source.index, " → ", link.sink.index);

		out << "\t\t" << name(ends.first) << " -> " << name(ends.second);
		if (drawing_.marked.contains(index))
			/* The blank line keeps the arrow from hiding underscores. */
			out << " [color=\"#0050c0\", fontcolor=\"#0050c0\", penwidth=3, weight=20, label="
			    << quoted({ pads, drawing_.marked.at(index), " " }) << "];\n";
		else if (link.enabled)
			out << " [label=" << quoted({ links.size() == 1 ? pads : "" }) << "];\n";
		else
			out << " [color=\"#a0a0a0\", style=dashed];\n";
	}

	for (unsigned int i = 0; i < topology_.entities.size(); i++) {
		for (unsigned int other : topology_.entities[i].ancillaries)
			out << "\t\t" << name(i) << " -> " << name(other) << " [style=dotted, arrowhead=none];\n";
	}
}

void Painter::paint(std::ostream &out) const
{
	out << "\tsubgraph cluster" << number_ << " {\n\t\tlabel="
	    << quoted({ concat(topology_.driver, topology_.deviceNode.empty() ? "" : "  ", topology_.deviceNode) })
	    << ";\n";
	paintBoxes(out);
	paintLinks(out);
	out << "\t}\n";
}

} /* namespace */

std::string toDot(const std::vector<Drawing> &drawings)
{
	std::ostringstream out;
	out << "digraph media {\n"
	       "\tgraph [rankdir=LR, fontname=Helvetica, color=\"#c0c0c0\", nodesep=0.2, ranksep=0.4];\n"
	       "\tnode [shape=box, style=filled, fillcolor=\"#f4f4f4\", fontname=Helvetica, fontsize=11];\n"
	       "\tedge [fontname=Helvetica, fontsize=10, arrowsize=0.7];\n";
	for (unsigned int i = 0; i < drawings.size(); i++)
		Painter(drawings[i], i).paint(out);
	out << "}\n";
	return out.str();
}

} /* namespace libcamera::padwalk */
