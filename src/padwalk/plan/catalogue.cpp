/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The capture formats of a camera, indexed for choosing among them
 */

#include "padwalk/plan/catalogue.h"

#include <algorithm>
#include <set>
#include <tuple>

#include <libcamera/formats.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/result.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/picture.h"
#include "padwalk/explore/raw_sensor.h"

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

Fidelity fidelityOf(uint32_t code, const PixelFormat &format, FormatKind kind)
{
	const FormatKind source = busCodeKind(code);

	if (kind == FormatKind::Grey || source == FormatKind::Grey)
		return Fidelity::Grey;
	if (kind == FormatKind::Bayer)
		return Fidelity::SoftwareDebayered;
	if (source == FormatKind::Bayer)
		return Fidelity::HardwareDebayered;
	if (format == formats::RGB565 || format == formats::RGB565_BE ||
	    (source == FormatKind::Rgb && busBitsPerPixel(code) < 24))
		return Fidelity::FewColours;
	return Fidelity::Full;
}

/* What all capture formats of a PathConfig have in common. */
Candidate describePathConfig(const Capabilities &caps, const PathConfig &pathConfig)
{
	const BusFormat &mode = caps.modes[pathConfig.mode].format;

	Candidate candidate;
	candidate.mode = pathConfig.mode;
	candidate.view = area(pathConfig.visible);
	candidate.bandwidth = area(mode.size) * std::max(busBitsPerPixel(mode.code), 1U);
	candidate.sensorDepth = sampleDepth(mode.code);
	candidate.sensorSize = mode.size;

	const FormatKind kind = busCodeKind(mode.code);
	candidate.poorDepth = (kind == FormatKind::Bayer || kind == FormatKind::Grey) && candidate.sensorDepth < 10;

	const FrameRates rates = frameRates(caps, pathConfig);
	if (!rates.intervals.values.empty()) {
		candidate.maxRate = rates.intervals.values.front().rate();
		candidate.minRate = rates.intervals.values.back().rate();
		candidate.ratesEstimated = rates.estimated;
		candidate.ratesUntested = rates.untested;
	}

	for (const SubdevConfig &config : pathConfig.subdevs) {
		candidate.kindChanges += busCodeKind(config.sink.code) != busCodeKind(config.source.code);
		candidate.cropsBorder |= !pathConfig.scaled && config.sink.code == config.source.code &&
					 config.sink.size != config.source.size;
	}

	return candidate;
}

/* The grey of a sensor that also has colours is luma, and has been processed already. */
bool isSensorData(const Capabilities &caps, unsigned int captureFormat, FormatKind kind)
{
	return kind == FormatKind::Bayer ||
	       (kind == FormatKind::Grey && isMonoSensor(caps) && !isDeveloped(caps, captureFormat));
}

const ProcessorInfo *findProcessor(Processors processors, const PixelFormat &format, const Size &size, bool sensorData)
{
	for (const bool raw : { sensorData, false }) {
		for (const ProcessorInfo &processor : processors) {
			if (processor.raw == raw && processor.takes(format, size))
				return &processor;
		}
	}
	return nullptr;
}

Size maxConvertedSizeOf(const CaptureFormat &captureFormat, const PathConfig &pathConfig, const BusFormat &mode,
			FormatKind kind)
{
	if (kind == FormatKind::Bayer || mode.field == V4L2_FIELD_NONE)
		return captureFormat.size();
	return pictureSize(toImageFormat(withPictureProperties(mode, pathConfig.subdevs, captureFormat.node.format)));
}

/* Two paths can stream together if they part at one source pad and never meet again. */
std::optional<size_t> sharedSubdevs(const Topology &topology, const Path &a, const Path &b)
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

Catalogue::Catalogue(const Topology &topology, const Capabilities &caps, Processors processors)
	: capabilities_(caps), processors_(processors),
	  picturesNeedCorrection_(!processors.empty() && isRawSensor(caps) && !caps.ispExposes)
{
	std::vector<Candidate> pathConfigs;
	pathConfigs.reserve(caps.pathConfigs.size());
	for (const PathConfig &pathConfig : caps.pathConfigs)
		pathConfigs.push_back(describePathConfig(caps, pathConfig));

	std::map<PixelFormat, FormatKind> kinds;
	all_.reserve(caps.captureFormats.size());

	for (const CaptureFormat &captureFormat : caps.captureFormats) {
		const PathConfig &pathConfig = caps.pathConfigs[captureFormat.pathConfig];
		const BusFormat &mode = caps.modes[pathConfig.mode].format;
		const uint32_t lastCode =
			pathConfig.subdevs.empty() ? mode.code : pathConfig.subdevs.back().source.code;

		const PixelFormat format = processors.empty() ? captureFormat.pixelFormat
							      : trueFormat(caps, captureFormat.pixelFormat, caps.flips);
		const auto [known, isNew] = kinds.try_emplace(format);
		if (isNew)
			known->second = pixelFormatKind(format);
		const FormatKind kind = known->second;

		Candidate candidate = pathConfigs[captureFormat.pathConfig];
		candidate.captureFormat = all_.size();
		candidate.pixelFormat = format;
		candidate.size = captureFormat.size();
		candidate.processor =
			findProcessor(processors, format, candidate.size, isSensorData(caps, all_.size(), kind));
		if (candidate.processor)
			candidate.maxConvertedSize = maxConvertedSizeOf(captureFormat, pathConfig, mode, kind);
		candidate.fidelity = fidelityOf(mode.code, format, kind);
		candidate.uncontrolled = picturesNeedCorrection_ && !caps.prefersIsp && isDeveloped(caps, all_.size());
		if (caps.eightBitIsp && candidate.fidelity == Fidelity::HardwareDebayered)
			candidate.poorDepth = candidate.sensorDepth > 8;
		candidate.kindChanges += lastCode && busCodeKind(lastCode) != kind;
		candidate.compressed = kind == FormatKind::Compressed;
		candidate.split = captureFormat.node.format.planeCount > 1;
		candidate.confirmed = captureFormat.confirmed;
		all_.push_back(candidate);
	}

	const auto likeness = [](const Candidate &c) {
		return std::tuple(c.maxConvertedSize.width, c.maxConvertedSize.height, c.sensorSize.width,
				  c.sensorSize.height, c.sensorDepth, c.view, c.minRate, c.maxRate,
				  c.processor->outputs.data());
	};
	const auto merit = [](const Candidate &c) {
		return std::tuple(c.uncontrolled, c.fidelity, c.compressed, c.kindChanges, c.bandwidth, !c.confirmed);
	};
	std::map<decltype(likeness(Candidate())), const Candidate *> best;
	for (const Candidate &candidate : all_) {
		if (candidate.maxConvertedSize.isNull())
			continue;

		const Candidate *&entry = best[likeness(candidate)];
		if (!entry || merit(candidate) < merit(*entry))
			entry = &candidate;
	}
	for (const auto &[key, candidate] : best)
		inputs_.push_back(*candidate);

	findOutputs();
	addWidened();
	std::ranges::sort(all_, {}, [](const Candidate &c) { return std::tuple(keyOf(c), c.mode, c.captureFormat); });

	for (const Path &path : caps.paths)
		nodeNames_[path.node] = topology.entities[path.node].name;

	std::set<unsigned int> paths;
	for (const PathConfig &pathConfig : caps.pathConfigs) {
		if (caps.multipleNodes)
			paths.insert(pathConfig.path);
	}
	for (unsigned int a : paths) {
		std::set<unsigned int> nodes = { caps.paths[a].node };
		for (unsigned int b : paths) {
			if (const std::optional<size_t> shared =
				    sharedSubdevs(topology, caps.paths[a], caps.paths[b])) {
				forks_[{ a, b }] = *shared;
				nodes.insert(caps.paths[b].node);
			}
		}
		nodeCount_ = std::max<unsigned int>(nodeCount_, nodes.size());
	}
}

/* A grey that the hardware makes is linear, and must not be another picture at other sizes. */
void Catalogue::findOutputs()
{
	for (const ProcessorInfo &processor : processors_) {
		if (processor.mono &&
		    (!isMonoSensor(capabilities_) || std::ranges::count(all_, formats::R8, &Candidate::pixelFormat)))
			continue;

		for (const PixelFormat &format : processor.outputs) {
			if (!std::ranges::count(outputs_, format))
				outputs_.push_back(format);
		}
	}
}

void Catalogue::addWidened()
{
	if (std::ranges::count(all_, formats::R16, &Candidate::pixelFormat))
		return;

	for (size_t i = 0, count = all_.size(); i < count; i++) {
		if (!all_[i].processor || !all_[i].processor->mono)
			continue;

		Candidate candidate = all_[i];
		candidate.pixelFormat = formats::R16;
		candidate.widened = true;
		all_.push_back(candidate);
	}
}

Span<const Candidate> Catalogue::natives(const PixelFormat &format, const Size &size) const
{
	const auto range = std::ranges::equal_range(all_, formatKey(format, size), {}, keyOf);
	return { all_.data() + (range.begin() - all_.begin()), range.size() };
}

bool Catalogue::canCaptureTogether(const Candidate &a, const Candidate &b) const
{
	const PathConfig &first = capabilities_.pathConfigOf(a.captureFormat);
	const PathConfig &second = capabilities_.pathConfigOf(b.captureFormat);
	if (a.mode != b.mode || first.path == second.path)
		return false;

	const auto fork = forks_.find({ first.path, second.path });
	return fork != forks_.end() &&
	       std::equal(first.subdevs.begin(), first.subdevs.begin() + fork->second, second.subdevs.begin());
}

std::string Catalogue::describe(const Candidate &candidate) const
{
	const NodeConfig &node = capabilities_.captureFormats[candidate.captureFormat].node;
	return concat(node.format, " on '", nodeNames_.at(node.entity), "' from the mode ",
		      capabilities_.modes[candidate.mode].format);
}

const ProcessorInfo *processorFor(Processors processors, const Capabilities &capabilities, unsigned int captureFormat)
{
	const CaptureFormat &format = capabilities.captureFormats[captureFormat];
	const PixelFormat held = trueFormat(capabilities, format.pixelFormat, capabilities.flips);
	return findProcessor(processors, held, format.size(),
			     isSensorData(capabilities, captureFormat, pixelFormatKind(held)));
}

NodeFormat nodeFormatOf(const Capabilities &capabilities, unsigned int captureFormat)
{
	return withPictureProperties(capabilities.modeOf(captureFormat).format,
				     capabilities.pathConfigOf(captureFormat).subdevs,
				     capabilities.captureFormats[captureFormat].node.format);
}

ImageFormat imageFormatOf(const Capabilities &capabilities, unsigned int captureFormat)
{
	return toImageFormat(nodeFormatOf(capabilities, captureFormat));
}

} /* namespace libcamera::padwalk */
