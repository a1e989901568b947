/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carries each mode of a source down each of its paths
 */

#include "padwalk/explore/path_walker.h"

#include <algorithm>
#include <set>

#include <libcamera/base/utils.h>

#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/explore/subdev_probe.h"
#include "padwalk/graph/branches.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kSmallestScaled = { 32, 32 };

/* Some scalers can only halve or quarter what they take in, which may be the mode less a border. */
std::vector<Size> withFractions(std::vector<Size> sizes, const Size &whole)
{
	for (unsigned int divisor : { 2, 4 }) {
		const Size size(whole.width / divisor, whole.height / divisor);
		if (covers(size, kSmallestScaled) && size == size.alignedDownTo(2, 2) &&
		    !std::ranges::count(sizes, size))
			sizes.push_back(size);
	}

	return sizes;
}

/* Carries each mode of a source down each of its paths. */
class PathWalker
{
public:
	PathWalker(Handles &handles, const Quirks &quirks, const ModeIntervals &intervals, Capabilities &capabilities)
		: handles_(handles), topology_(handles.topology()), quirks_(quirks), intervals_(intervals),
		  caps_(capabilities)
	{
	}

	Status run();

private:
	struct FormatQuirks {
		bool usable;
		std::optional<unsigned int> unscaledMultiple;
	};

	Result<SubdevProbe *> subdevProbe(const PadRef &sink, std::optional<unsigned int> sourcePad);
	Result<NodeProbe *> node(unsigned int entity);
	bool insideSensor(unsigned int entity);
	bool isUsable(const CaptureFormat &format);

	const BusFormat &lastFormat(const PathConfig &pathConfig) const;
	std::vector<Size> targetSizes(const Mode &mode) const;

	void walkMode(unsigned int path, unsigned int mode);
	Status crossSubdev(const PathConfig &pathConfig, const PadRef &sink, unsigned int sourcePad,
			   std::vector<PathConfig> &result);
	Status append(PathConfig pathConfig, const SubdevConfig &config, std::vector<PathConfig> &result);
	Status tryIdleBranches(PathConfig &pathConfig);
	Status tryIdleLink(PathConfig &pathConfig, size_t position, const BusFormat &format);
	std::optional<unsigned int> nodeStream(const Path &path) const;
	Status addCaptureFormats(PathConfig pathConfig);
	void refuse(const PathConfig &pathConfig, const Error &error);

	Handles &handles_;
	const Topology &topology_;
	const Quirks &quirks_;
	const ModeIntervals &intervals_;
	Capabilities &caps_;

	std::map<std::pair<PadRef, std::optional<unsigned int>>, SubdevProbe> subdevs_;
	std::map<unsigned int, NodeProbe> nodes_;
	std::map<unsigned int, bool> insideSensor_;
	std::map<PixelFormat, FormatQuirks> formatQuirks_;
	std::set<std::pair<unsigned int, std::string>> refused_;

	/* Of the path and the mode at hand. */
	std::vector<unsigned int> idle_;
	std::vector<Size> targets_;
};

/* The subdevs of one chip share its name and its address. */
bool PathWalker::insideSensor(unsigned int entity)
{
	const std::string &source = topology_.entities[caps_.source].name;
	const std::string &name = topology_.entities[entity].name;

	const auto [known, isNew] = insideSensor_.try_emplace(entity);
	if (isNew)
		known->second = !busAddress(name).empty() && busAddress(name) == busAddress(source) &&
				modelName(name) == modelName(source);
	return known->second;
}

bool PathWalker::isUsable(const CaptureFormat &format)
{
	const auto [known, isNew] = formatQuirks_.try_emplace(format.pixelFormat);
	if (isNew)
		known->second = { quirks_.isUsable(topology_.driver, format.pixelFormat),
				  quirks_.unscaledMultiple(topology_.driver, format.pixelFormat) };

	const auto &[usable, multiple] = known->second;
	return usable && (!multiple || (!format.node.scaleFrom &&
					format.size().alignedDownTo(*multiple, *multiple) == format.size()));
}

Result<SubdevProbe *> PathWalker::subdevProbe(const PadRef &sink, std::optional<unsigned int> sourcePad)
{
	const Result<Subdev *> subdev = handles_.subdev(sink.entity);
	if (!subdev)
		return subdev.error();

	const PadPair pads{ **subdev, topology_, sink, sourcePad, insideSensor(sink.entity) };
	return &subdevs_.try_emplace({ sink, sourcePad }, pads).first->second;
}

Result<NodeProbe *> PathWalker::node(unsigned int entity)
{
	const Result<VideoNode *> device = handles_.node(entity);
	if (!device)
		return device.error();

	return &nodes_.try_emplace(entity, **device, topology_, entity).first->second;
}

const BusFormat &PathWalker::lastFormat(const PathConfig &pathConfig) const
{
	return pathConfig.subdevs.empty() ? caps_.modes[pathConfig.mode].format : pathConfig.subdevs.back().source;
}

/* A mode is cropped to another aspect ratio only if no mode has that ratio. */
std::vector<Size> PathWalker::targetSizes(const Mode &mode) const
{
	const BusFormat &format = mode.format;
	std::vector<Size> sizes;

	for (const Size &size : commonSizes()) {
		const auto suits = [&](const Mode &other) {
			return other.format.code == format.code && covers(other.format.size, size) &&
			       sameAspectRatio(other.format.size, size);
		};
		if (covers(format.size, size) && (suits(mode) || std::ranges::none_of(caps_.modes, suits)))
			sizes.push_back(size);
	}

	return withFractions(sizes, format.size);
}

void PathWalker::refuse(const PathConfig &pathConfig, const Error &error)
{
	LOG(Padwalk, Debug) << "Dropped " << lastFormat(pathConfig) << ": " << error.message;

	/* EPIPE and EINVAL refuse the format. Other errors may be temporary. */
	if (error.code != -EPIPE && error.code != -EINVAL && !std::ranges::count(caps_.notes, error.message)) {
		caps_.notes.push_back(error.message);
		caps_.provisional = true;
	}

	if (!pathConfig.scaled && refused_.emplace(pathConfig.mode, error.message).second)
		caps_.refusals.push_back({ pathConfig.mode, pathConfig.path, error.message });
}

Status PathWalker::append(PathConfig pathConfig, const SubdevConfig &config, std::vector<PathConfig> &result)
{
	const auto narrow = [&pathConfig](const Size &part, const Size &whole) {
		pathConfig.visible = Size(
			uint64_t{ pathConfig.visible.width } * std::min(part.width, whole.width) / whole.width,
			uint64_t{ pathConfig.visible.height } * std::min(part.height, whole.height) / whole.height);
	};

	const Size cropped = (config.crop ? config.crop->size() : config.sink.size).expandedTo({ 1, 1 });
	narrow(cropped, config.sink.size);
	if (config.sourceCrop)
		narrow(config.sourceCrop->size(), config.compose.value_or(cropped).expandedTo({ 1, 1 }));

	/* A sensor with an ISP of its own keeps its frame intervals there. */
	if (insideSensor(config.entity)) {
		Subdev &subdev = **handles_.subdev(config.entity);
		Result<Intervals> intervals =
			subdev.intervals(Which::Try, *config.sourcePad, config.source.code, config.source.size);
		if (!intervals)
			return intervals.error();

		if (!intervals->values.empty()) {
			pathConfig.intervals = std::move(*intervals);
			caps_.intervalPad = PadRef{ config.entity, *config.sourcePad };
		}
	}

	pathConfig.subdevs.push_back(config);
	result.push_back(std::move(pathConfig));
	return {};
}

Status PathWalker::crossSubdev(const PathConfig &pathConfig, const PadRef &sink, unsigned int sourcePad,
			       std::vector<PathConfig> &result)
{
	const Result<SubdevProbe *> probe = subdevProbe(sink, sourcePad);
	if (!probe)
		return probe.error();

	const Result<std::vector<SubdevProbe::Output>> &outputs = (*probe)->outputs(lastFormat(pathConfig));
	if (!outputs)
		return outputs.error();

	for (const SubdevProbe::Output &output : *outputs) {
		PathConfig next = pathConfig;
		next.confirmed &= output.confirmed;

		if (!output.usable)
			refuse(pathConfig, failure(-EPIPE, topology_.padName({ sink.entity, sourcePad }), " gives ",
						   output.config.source, " for ", output.config.sink));
		else if (Status status = append(next, output.config, result); !status.ok())
			return status;

		if (pathConfig.scaled || !output.confirmed)
			continue;

		const Result<std::vector<SubdevConfig>> subdevs =
			(*probe)->resized(output.config, withFractions(targets_, output.config.source.size));
		if (!subdevs)
			return subdevs.error();

		next.scaled = true;
		for (const SubdevConfig &config : *subdevs) {
			if (Status status = append(next, config, result); !status.ok())
				return status;
		}
	}

	return {};
}

Status PathWalker::tryIdleLink(PathConfig &pathConfig, size_t position, const BusFormat &format)
{
	const PadRef &sink = topology_.links[idle_[position]].sink;

	if (topology_.entities[sink.entity].kind == EntityKind::ImageCapture) {
		const Result<NodeProbe *> probe = node(sink.entity);
		const Result<std::vector<CaptureFormat>> captureFormats =
			probe ? (*probe)->captureFormats(format, {}) : probe.error();
		if (!captureFormats)
			return captureFormats.error();

		pathConfig.idleNodes.push_back(captureFormats->front().node);
		return {};
	}

	std::optional<unsigned int> sourcePad;
	for (size_t i = position + 1; i < idle_.size() && !sourcePad; i++) {
		const Link &link = topology_.links[idle_[i]];
		if (link.source.entity == sink.entity &&
		    topology_.entities[link.sink.entity].kind != EntityKind::MetadataCapture)
			sourcePad = link.source.index;
	}

	const Result<SubdevProbe *> probe = subdevProbe(sink, sourcePad);
	if (!probe)
		return probe.error();

	const Result<std::vector<SubdevProbe::Output>> &outputs = (*probe)->outputs(format);
	if (!outputs)
		return outputs.error();

	pathConfig.idleSubdevs.push_back(outputs->front().config);
	return {};
}

Status PathWalker::tryIdleBranches(PathConfig &pathConfig)
{
	const Path &path = caps_.paths[pathConfig.path];
	std::set<unsigned int> unrouted;

	for (size_t i = 0; i < idle_.size(); i++) {
		const Link &link = topology_.links[idle_[i]];
		const Entity &sink = topology_.entities[link.sink.entity];
		if (sink.kind != EntityKind::Subdev && sink.kind != EntityKind::ImageCapture && sink.problem.empty())
			continue;

		/* An idle source pad is presumed to carry the format of the one in use. */
		BusFormat format = caps_.modes[pathConfig.mode].format;
		bool samePad = link.source == topology_.links[path.links[0]].source;

		for (const std::vector<SubdevConfig> *subdevs : { &pathConfig.subdevs, &pathConfig.idleSubdevs }) {
			const auto feeder = std::ranges::find(*subdevs, link.source.entity, &SubdevConfig::entity);
			if (feeder != subdevs->end()) {
				format = feeder->source;
				samePad = feeder->sourcePad == link.source.index;
				if (feeder->hasRouting && !samePad)
					unrouted.insert(link.sink.entity);
			}
		}

		/* The other pads of a subdev with routing carry other cameras' streams, or none. */
		if (unrouted.contains(link.source.entity))
			unrouted.insert(link.sink.entity);
		if (unrouted.contains(link.sink.entity))
			continue;

		/* An unrouted pad answers EINVAL, and is not validated either. */
		const Status status =
			sink.problem.empty() ? tryIdleLink(pathConfig, i, format) : failure(-EIO, sink.problem);
		if (!status.ok() && samePad && status.code() != -EINVAL)
			return failure(status.code(), status.error().message, " (an idle branch on the fixed link ",
				       topology_.linkName(idle_[i]), ')');
	}

	return {};
}

std::optional<unsigned int> PathWalker::nodeStream(const Path &path) const
{
	if (!quirks_.ofDriver(topology_.driver, Quirk::NodePerStream).value_or(false))
		return std::nullopt;

	return rankOnSourcePad(topology_, path.links.back());
}

Status PathWalker::addCaptureFormats(PathConfig pathConfig)
{
	const std::optional<unsigned int> stream = nodeStream(caps_.paths[pathConfig.path]);
	if (stream.value_or(0) && (pathConfig.subdevs.empty() || !pathConfig.subdevs.back().hasRouting))
		return failure(-EPIPE, topology_.padName({ caps_.paths[pathConfig.path].node, 0 }), " takes stream ",
			       *stream, ", and without the kernel's streams API there is only stream 0");

	const Result<NodeProbe *> probe = node(caps_.paths[pathConfig.path].node);
	if (!probe)
		return probe.error();

	const BusFormat arriving = lastFormat(pathConfig);
	Result<std::vector<CaptureFormat>> captureFormats = (*probe)->captureFormats(
		arriving, pathConfig.scaled ? std::vector<Size>() : withFractions(targets_, arriving.size));
	if (!captureFormats)
		return captureFormats.error();

	const V4L2PixelFormat first(captureFormats->front().node.format.fourcc);
	std::erase_if(*captureFormats,
		      [](const CaptureFormat &captureFormat) { return !captureFormat.pixelFormat.isValid(); });
	if (captureFormats->empty())
		return failure(-EPIPE, topology_.padName({ caps_.paths[pathConfig.path].node, 0 }), " stores ",
			       arriving, " as ", first, ", for which libcamera has no pixel format");

	std::erase_if(*captureFormats, [this](const CaptureFormat &captureFormat) { return !isUsable(captureFormat); });
	if (captureFormats->empty())
		return failure(-EPIPE, "a quirk says that '", topology_.driver, "' does not stream ", arriving, " as ",
			       first);

	if (Status status = tryIdleBranches(pathConfig); !status.ok())
		return status;

	LOG(Padwalk, Debug) << lastFormat(pathConfig) << " is captured as "
			    << utils::join(*captureFormats, ", ",
					   [](const CaptureFormat &format) { return concat(format.node.format); })
			    << (pathConfig.confirmed ? "" : " (presumed, as TRY does not tell)");

	for (CaptureFormat &captureFormat : *captureFormats) {
		captureFormat.pathConfig = caps_.pathConfigs.size();
		captureFormat.node.stream = stream;
		captureFormat.confirmed &= pathConfig.confirmed;
		caps_.captureFormats.push_back(captureFormat);
	}

	caps_.pathConfigs.push_back(std::move(pathConfig));
	return {};
}

void PathWalker::walkMode(unsigned int path, unsigned int mode)
{
	const std::vector<unsigned int> &links = caps_.paths[path].links;

	std::vector<PathConfig> pathConfigs = { { .mode = mode,
						  .path = path,
						  .intervals = intervals_[mode],
						  .visible = caps_.modes[mode].window,
						  .confirmed = caps_.modes[mode].confirmed } };

	for (size_t i = 0; i + 1 < links.size(); i++) {
		std::vector<PathConfig> next;
		for (const PathConfig &pathConfig : pathConfigs) {
			const Status status = crossSubdev(pathConfig, topology_.links[links[i]].sink,
							  topology_.links[links[i + 1]].source.index, next);
			if (!status.ok())
				refuse(pathConfig, status.error());
		}

		/* Keep one way to each format, or each converting subdev would multiply them. */
		std::set<std::array<unsigned int, 4>> seen;
		std::erase_if(next, [&](const PathConfig &pathConfig) {
			const BusFormat &format = lastFormat(pathConfig);
			if (seen.insert({ format.code, format.size.width, format.size.height, pathConfig.scaled })
				    .second)
				return false;

			LOG(Padwalk, Debug) << "Dropped a second way to " << format;
			return true;
		});
		pathConfigs = std::move(next);
	}

	for (const PathConfig &pathConfig : pathConfigs) {
		if (const Status status = addCaptureFormats(pathConfig); !status.ok())
			refuse(pathConfig, status.error());
	}
}

Status PathWalker::run()
{
	std::vector<std::vector<Size>> targets;
	targets.reserve(caps_.modes.size());
	for (const Mode &mode : caps_.modes)
		targets.push_back(targetSizes(mode));

	for (unsigned int path = 0; path < caps_.paths.size(); path++) {
		idle_ = idleLinks(topology_, caps_.paths[path].links);

		for (unsigned int mode = 0; mode < caps_.modes.size(); mode++) {
			const uint32_t code = caps_.modes[mode].format.code;
			if (!quirks_.isUsable(caps_.model, topology_.driver, code)) {
				refuse({ mode, path }, failure(-EPIPE, "a quirk says that ", busCodeName(code),
							       " does not stream from '", caps_.model, "' to '",
							       topology_.driver, '\''));
				continue;
			}

			LOG(Padwalk, Debug) << "Trying the mode " << caps_.modes[mode].format << ", which shows "
					    << caps_.modes[mode].window << " pixels, on the path to '"
					    << topology_.entities[caps_.paths[path].node].name << '\'';
			targets_ = targets[mode];
			walkMode(path, mode);

			if (caps_.pathConfigs.size() > limits::kPathConfigs)
				return failure(-E2BIG, '\'', topology_.entities[caps_.source].name,
					       "' reaches memory in more than ", limits::kPathConfigs, " ways");
		}
	}

	const auto busy = [](const auto &entry) { return entry.second.wasBusy(); };
	if (std::ranges::any_of(subdevs_, busy) || std::ranges::any_of(nodes_, busy)) {
		caps_.provisional = true;
		caps_.notes.emplace_back("the device is in use and refuses TRY; "
					 "formats are presumed, and more may appear once it is idle");
	}

	return {};
}

} /* namespace */

Status walkPaths(Handles &handles, const Quirks &quirks, const ModeIntervals &intervals, Capabilities &capabilities)
{
	return PathWalker(handles, quirks, intervals, capabilities).run();
}

} /* namespace libcamera::padwalk */
