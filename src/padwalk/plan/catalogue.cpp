/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The captures of a camera, indexed for choosing among them
 */

#include "padwalk/plan/catalogue.h"

#include <algorithm>
#include <set>
#include <tuple>

#include <libcamera/formats.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/convert/debayer_limits.h"
#include "padwalk/explore/picture.h"

namespace libcamera::padwalk {

namespace {

auto formatKey(const PixelFormat &format, const Size &size)
{
	return std::tuple(format.fourcc(), format.modifier(), size.width, size.height);
}

auto keyOf(const Candidate &candidate)
{
	return formatKey(candidate.pixelFormat, candidate.size);
}

Fidelity fidelityOf(uint32_t code, const PixelFormat &format, Encoding encoding)
{
	const Encoding source = busEncoding(code);

	if (encoding == Encoding::Grey || source == Encoding::Grey)
		return Fidelity::Grey;
	if (encoding == Encoding::Raw)
		return Fidelity::SoftwareDebayered;
	if (source == Encoding::Raw)
		return Fidelity::HardwareDebayered;
	if (format == formats::RGB565 || format == formats::RGB565_BE ||
	    (source == Encoding::Rgb && busBitsPerPixel(code) < 24))
		return Fidelity::FewColours;
	return Fidelity::Full;
}

/* What all captures of a chain have in common. */
Candidate describeChain(const Capabilities &caps, const Chain &chain)
{
	const BusFormat &mode = caps.modes[chain.mode].format;

	Candidate candidate;
	candidate.mode = chain.mode;
	candidate.view = area(chain.visible);
	candidate.bandwidth = area(mode.size) * std::max(busBitsPerPixel(mode.code), 1U);
	candidate.sensorDepth = sampleDepth(mode.code);
	candidate.sensorSize = mode.size;

	if (!chain.intervals.values.empty()) {
		candidate.maxRate = chain.intervals.values.front().rate();
		candidate.minRate = chain.intervals.values.back().rate();
	}

	for (const Stage &stage : chain.stages)
		candidate.encodingChanges += busEncoding(stage.sink.code) != busEncoding(stage.source.code);

	return candidate;
}

Size reachOf(const Capture &capture, const Chain &chain, const BusFormat &mode,
	     Encoding encoding, const Software &software)
{
	if (!software.convert)
		return {};

	/* Debayering loses a few columns, which scaling makes up for. */
	if (encoding == Encoding::Raw)
		return software.debayer && debayeredSize(capture.pixelFormat, capture.size())
			       ? capture.size()
			       : Size();

	if (!canConvertFrom(capture.pixelFormat))
		return {};
	if (mode.field == V4L2_FIELD_NONE)
		return capture.size();
	return pictureSize(toImageFormat(describePicture(mode, chain.stages, capture.node.format)));
}

/* Paths run together if one pad feeds both and they never meet again. */
std::optional<size_t> sharedStages(const Topology &topology, const Path &a, const Path &b)
{
	const auto [linkA, linkB] = std::ranges::mismatch(a.links, b.links);
	if (linkA == a.links.end() || linkB == b.links.end() ||
	    topology.links[*linkA].source != topology.links[*linkB].source)
		return std::nullopt;

	const std::vector<unsigned int> others = b.entities(topology);
	const auto meets = [&](unsigned int link) {
		return std::ranges::count(others, topology.links[link].sink.entity) > 0;
	};
	if (std::any_of(linkA, a.links.end(), meets))
		return std::nullopt;

	return linkA - a.links.begin();
}

} /* namespace */

Catalogue::Catalogue(const Topology &topology, const Capabilities &caps,
		     const Software &software)
	: capabilities_(caps)
{
	std::vector<Candidate> chains;
	chains.reserve(caps.chains.size());
	for (const Chain &chain : caps.chains)
		chains.push_back(describeChain(caps, chain));

	std::map<PixelFormat, Encoding> encodings;
	all_.reserve(caps.captures.size());

	for (const Capture &capture : caps.captures) {
		const Chain &chain = caps.chains[capture.chain];
		const BusFormat &mode = caps.modes[chain.mode].format;
		const uint32_t lastCode = chain.stages.empty() ? mode.code : chain.stages.back().source.code;

		const auto [known, isNew] = encodings.try_emplace(capture.pixelFormat);
		if (isNew)
			known->second = pixelEncoding(capture.pixelFormat);
		const Encoding encoding = known->second;

		Candidate candidate = chains[capture.chain];
		candidate.capture = all_.size();
		candidate.pixelFormat = capture.pixelFormat;
		candidate.size = capture.size();
		candidate.reach = reachOf(capture, chain, mode, encoding, software);
		candidate.fidelity = fidelityOf(mode.code, capture.pixelFormat, encoding);
		candidate.encodingChanges += lastCode && busEncoding(lastCode) != encoding;
		candidate.compressed = encoding == Encoding::Compressed;
		candidate.confirmed = capture.confirmed;
		all_.push_back(candidate);
	}

	const auto likeness = [](const Candidate &c) {
		return std::tuple(c.reach.width, c.reach.height, c.sensorSize.width, c.sensorSize.height,
				  c.sensorDepth, c.view, c.minRate, c.maxRate);
	};
	const auto merit = [](const Candidate &c) {
		return std::tuple(c.fidelity, c.compressed, c.encodingChanges, c.bandwidth, !c.confirmed);
	};
	std::map<decltype(likeness(Candidate())), const Candidate *> best;
	for (const Candidate &candidate : all_) {
		if (candidate.reach.isNull())
			continue;

		const Candidate *&entry = best[likeness(candidate)];
		if (!entry || merit(candidate) < merit(*entry))
			entry = &candidate;
	}
	for (const auto &[key, candidate] : best)
		inputs_.push_back(*candidate);

	std::ranges::sort(all_, {}, [](const Candidate &c) { return std::tuple(keyOf(c), c.mode, c.capture); });

	std::set<unsigned int> paths;
	for (const Chain &chain : caps.chains) {
		if (caps.multipleNodes)
			paths.insert(chain.path);
	}
	for (unsigned int a : paths) {
		std::set<unsigned int> nodes = { caps.paths[a].node };
		for (unsigned int b : paths) {
			if (const std::optional<size_t> shared = sharedStages(topology, caps.paths[a], caps.paths[b])) {
				forks_[{ a, b }] = *shared;
				nodes.insert(caps.paths[b].node);
			}
		}
		nodeCount_ = std::max<unsigned int>(nodeCount_, nodes.size());
	}
}

Span<const Candidate> Catalogue::natives(const PixelFormat &format, const Size &size) const
{
	const auto range = std::ranges::equal_range(all_, formatKey(format, size), {}, keyOf);
	return { all_.data() + (range.begin() - all_.begin()), range.size() };
}

bool Catalogue::canCaptureTogether(const Candidate &a, const Candidate &b) const
{
	const Chain &first = capabilities_.chains[capabilities_.captures[a.capture].chain];
	const Chain &second = capabilities_.chains[capabilities_.captures[b.capture].chain];
	if (a.mode != b.mode || first.path == second.path)
		return false;

	const auto fork = forks_.find({ first.path, second.path });
	return fork != forks_.end() &&
	       std::equal(first.stages.begin(), first.stages.begin() + fork->second, second.stages.begin());
}

ImageFormat toImageFormat(const NodeFormat &format)
{
	const PixelFormat pixelFormat = toPixelFormat(format.fourcc);
	return { pixelFormat, format.size, planeStrides(format),
		 toColorSpace(format.colorimetry, pixelFormat), format.field };
}

ImageFormat captureImage(const Capabilities &capabilities, unsigned int capture)
{
	const Capture &entry = capabilities.captures[capture];
	const Chain &chain = capabilities.chains[entry.chain];
	return toImageFormat(describePicture(capabilities.modes[chain.mode].format, chain.stages,
					     entry.node.format));
}

} /* namespace libcamera::padwalk */
