/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the kernel's messages about links that are pasted beside a dump
 */

#include "complaints.h"

#include <algorithm>

#include "padwalk/base/words.h"

#include "scanner.h"

namespace libcamera::padwalk {

namespace {

/* The last so many count. Placing one takes time for each link. */
constexpr size_t kMostComplaints = 64;
constexpr size_t kLongestComplaint = 400;

/* The media core's and the V4L2 core's, which name pads. */
constexpr std::string_view kNamingPhrases[] = { "link was \"", "failed validation", "link validation failed for",
						"must be connected by an enabled link" };
/* Those of video nodes' drivers, which do not. */
constexpr std::string_view kNodePhrases[] = { "wrong width or height", "format mismatch" };

bool holdsAny(const std::string &text, std::span<const std::string_view> phrases)
{
	return std::ranges::any_of(
		phrases, [lower = lowerCase(text)](std::string_view phrase) { return lower.find(phrase) != kNowhere; });
}

/* Without its time and host. */
std::string wordsOf(const std::string &message)
{
	const size_t host = message.find(" kernel: ");
	const std::string text = trimmed(message.substr(host == kNowhere ? 0 : host + 9));
	const size_t time = text.starts_with('[') || text.starts_with('<') ? text.find(']') : kNowhere;
	return trimmed(text.substr(time == kNowhere ? 0 : time + 1));
}

bool namesPad(const std::string &text, const Topology &topology, const PadRef &pad)
{
	return std::ranges::any_of(std::string_view("'\""), [&](char quote) {
		const std::string name =
			quote + topology.entities[pad.entity].name + quote + ':' + std::to_string(pad.index);
		const size_t at = text.find(name);
		return at != kNowhere && kDigits.find(text[at + name.size()]) == kNowhere;
	});
}

void placeByNames(const std::string &text, DumpedDevice &device)
{
	const Topology &topology = device.topology;
	const bool isOfALink = text.find("->") != kNowhere;

	for (unsigned int i = 0; i < topology.links.size(); i++) {
		const Link &link = topology.links[i];
		const bool source = namesPad(text, topology, link.source), sink = namesPad(text, topology, link.sink);

		if (isOfALink ? source && sink : source || sink) {
			device.state.complaints.push_back(
				isOfALink ? Complaint{ text, i }
					  : Complaint{ text, {}, source ? link.source : link.sink });
			return;
		}
	}
}

void placeAtNode(const std::string &text, Dump &dump)
{
	const auto links = dump.captureLinks();
	if (links.size() == 1) {
		links[0].first->state.complaints.push_back({ text, links[0].second });
		return;
	}

	for (DumpedDevice &device : dump.devices)
		device.state.complaints.push_back({ text });
}

} /* namespace */

void addComplaints(const Paste &paste, Dump &dump)
{
	/* 'dmesg -t' prints no times. */
	std::vector<std::string> texts;
	for (const std::vector<PastedLine> *lines : { &paste.lines, &paste.kernelMessages }) {
		for (const PastedLine &line : *lines) {
			const bool isMessage =
				line.text.size() <= kLongestComplaint && line.text.find(": ") != kNowhere;
			if (!isMessage || (!holdsAny(line.text, kNamingPhrases) && !holdsAny(line.text, kNodePhrases)))
				continue;

			std::erase(texts, wordsOf(line.text));
			if (texts.size() == kMostComplaints)
				texts.erase(texts.begin());
			texts.push_back(wordsOf(line.text));
		}
	}

	for (const std::string &text : texts) {
		if (!holdsAny(text, kNamingPhrases)) {
			placeAtNode(text, dump);
			continue;
		}

		for (DumpedDevice &device : dump.devices)
			placeByNames(text, device);
	}
}

} /* namespace libcamera::padwalk */
