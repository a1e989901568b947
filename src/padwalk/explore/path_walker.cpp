/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carries each mode of a source down each of its paths
 */

#include "padwalk/explore/path_walker.h"

#include <algorithm>
#include <set>

#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/sizes.h"
#include "padwalk/explore/hop_probe.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/graph/branches.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kSmallestScaled = { 32, 32 };

class PathWalker
{
public:
	PathWalker(Handles &handles, const Quirks &quirks, const SourceModes &modes, Capabilities &capabilities)
		: handles_(handles), topology_(handles.topology()), quirks_(quirks), modes_(modes),
		  caps_(capabilities) {}

	Status run();

private:
	Result<HopProbe *> hop(const PadRef &sink, std::optional<unsigned int> sourcePad);
	Result<NodeProbe *> node(unsigned int entity);
	bool insideSensor(unsigned int entity);
	bool isUsable(const PixelFormat &format);

	const BusFormat &lastFormat(const Chain &chain) const;
	std::vector<Size> targetSizes(const Mode &mode) const;

	void walkMode(unsigned int path, unsigned int mode);
	Status cross(const Chain &chain, const PadRef &sink, unsigned int sourcePad,
		     std::vector<Chain> &result);
	Status extend(Chain chain, const Stage &stage, std::vector<Chain> &result);
	Status settleIdle(Chain &chain);
	Status settleIdleLink(Chain &chain, size_t position, const BusFormat &format);
	Status finish(Chain chain);
	void refuse(const Chain &chain, const Error &error);

	Handles &handles_;
	const Topology &topology_;
	const Quirks &quirks_;
	const SourceModes &modes_;
	Capabilities &caps_;

	std::map<std::pair<PadRef, std::optional<unsigned int>>, HopProbe> hops_;
	std::map<unsigned int, NodeProbe> nodes_;
	std::map<unsigned int, bool> insideSensor_;
	std::map<PixelFormat, bool> usable_;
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

bool PathWalker::isUsable(const PixelFormat &format)
{
	const auto [known, isNew] = usable_.try_emplace(format);
	if (isNew)
		known->second = quirks_.isUsable(topology_.driver, format);
	return known->second;
}

Result<HopProbe *> PathWalker::hop(const PadRef &sink, std::optional<unsigned int> sourcePad)
{
	const Result<Subdev *> subdev = handles_.subdev(sink.entity);
	if (!subdev)
		return subdev.error();

	const Hop way{ **subdev, topology_, sink, sourcePad, insideSensor(sink.entity) };
	return &hops_.try_emplace({ sink, sourcePad }, way).first->second;
}

Result<NodeProbe *> PathWalker::node(unsigned int entity)
{
	const Result<VideoNode *> device = handles_.node(entity);
	if (!device)
		return device.error();

	return &nodes_.try_emplace(entity, **device, topology_, entity).first->second;
}

const BusFormat &PathWalker::lastFormat(const Chain &chain) const
{
	return chain.stages.empty() ? caps_.modes[chain.mode].format : chain.stages.back().source;
}

/* Another shape is cut out only if no mode has that shape to begin with. */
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

	/* Some scalers only divide. */
	for (unsigned int divisor : { 2, 4 }) {
		const Size size(format.size.width / divisor, format.size.height / divisor);
		if (covers(size, kSmallestScaled) && size == size.alignedDownTo(2, 2) &&
		    !std::ranges::count(sizes, size))
			sizes.push_back(size);
	}

	return sizes;
}

void PathWalker::refuse(const Chain &chain, const Error &error)
{
	/* Anything but a plain "no" is a fault, and may be gone next time. */
	if (error.code != -EPIPE && error.code != -EINVAL && !std::ranges::count(caps_.notes, error.message)) {
		caps_.notes.push_back(error.message);
		caps_.provisional = true;
	}

	if (!chain.scaled && refused_.emplace(chain.mode, error.message).second)
		caps_.refusals.push_back({ chain.mode, chain.path, error.message });
}

Status PathWalker::extend(Chain chain, const Stage &stage, std::vector<Chain> &result)
{
	const auto narrow = [&chain](const Size &part, const Size &whole) {
		chain.visible = Size(uint64_t{ chain.visible.width } * std::min(part.width, whole.width) / whole.width,
				     uint64_t{ chain.visible.height } * std::min(part.height, whole.height) / whole.height);
	};

	const Size cropped = (stage.crop ? stage.crop->size() : stage.sink.size).expandedTo({ 1, 1 });
	narrow(cropped, stage.sink.size);
	if (stage.sourceCrop)
		narrow(stage.sourceCrop->size(), stage.compose.value_or(cropped).expandedTo({ 1, 1 }));

	/* A sensor with an ISP of its own keeps its frame intervals there. */
	if (insideSensor(stage.entity)) {
		Subdev &subdev = **handles_.subdev(stage.entity);
		Result<Intervals> intervals = subdev.intervals(Which::Try, *stage.sourcePad,
							       stage.source.code, stage.source.size);
		if (!intervals)
			return intervals.error();

		if (!intervals->values.empty()) {
			chain.intervals = std::move(*intervals);
			caps_.intervalPad = PadRef{ stage.entity, *stage.sourcePad };
		}
	}

	chain.stages.push_back(stage);
	result.push_back(std::move(chain));
	return {};
}

Status PathWalker::cross(const Chain &chain, const PadRef &sink, unsigned int sourcePad,
			 std::vector<Chain> &result)
{
	const Result<HopProbe *> probe = hop(sink, sourcePad);
	if (!probe)
		return probe.error();

	const Result<std::vector<HopProbe::Output>> &outputs = (*probe)->outputs(lastFormat(chain));
	if (!outputs)
		return outputs.error();

	for (const HopProbe::Output &output : *outputs) {
		Chain next = chain;
		next.confirmed &= output.confirmed;

		if (!output.usable)
			refuse(chain, failure(-EPIPE, topology_.padName({ sink.entity, sourcePad }), " gives ",
					      output.stage.source, " for ", output.stage.sink));
		else if (Status status = extend(next, output.stage, result); !status)
			return status;

		if (chain.scaled || !output.confirmed)
			continue;

		const Result<std::vector<Stage>> stages = (*probe)->resized(output.stage, targets_);
		if (!stages)
			return stages.error();

		next.scaled = true;
		for (const Stage &stage : *stages) {
			if (Status status = extend(next, stage, result); !status)
				return status;
		}
	}

	return {};
}

Status PathWalker::settleIdleLink(Chain &chain, size_t position, const BusFormat &format)
{
	const PadRef &sink = topology_.links[idle_[position]].sink;

	if (topology_.entities[sink.entity].kind == EntityKind::ImageCapture) {
		const Result<NodeProbe *> probe = node(sink.entity);
		const Result<std::vector<Capture>> captures = probe ? (*probe)->captures(format, {}) : probe.error();
		if (!captures)
			return captures.error();

		chain.idleNodes.push_back(captures->front().node);
		return {};
	}

	std::optional<unsigned int> sourcePad;
	for (size_t i = position + 1; i < idle_.size() && !sourcePad; i++) {
		const Link &link = topology_.links[idle_[i]];
		if (link.source.entity == sink.entity &&
		    topology_.entities[link.sink.entity].kind != EntityKind::MetadataCapture)
			sourcePad = link.source.index;
	}

	const Result<HopProbe *> probe = hop(sink, sourcePad);
	if (!probe)
		return probe.error();

	const Result<std::vector<HopProbe::Output>> &outputs = (*probe)->outputs(format);
	if (!outputs)
		return outputs.error();

	chain.idleStages.push_back(outputs->front().stage);
	return {};
}

Status PathWalker::settleIdle(Chain &chain)
{
	const Path &path = caps_.paths[chain.path];

	for (size_t i = 0; i < idle_.size(); i++) {
		const Link &link = topology_.links[idle_[i]];
		const Entity &sink = topology_.entities[link.sink.entity];
		if (sink.kind != EntityKind::Subdev && sink.kind != EntityKind::ImageCapture && sink.problem.empty())
			continue;

		/* A pad beside the one in use is taken to carry the same format. */
		BusFormat format = caps_.modes[chain.mode].format;
		bool samePad = link.source == topology_.links[path.links[0]].source;

		for (const std::vector<Stage> *stages : { &chain.stages, &chain.idleStages }) {
			const auto feeder = std::ranges::find(*stages, link.source.entity, &Stage::entity);
			if (feeder != stages->end()) {
				format = feeder->source;
				samePad = feeder->sourcePad == link.source.index;
			}
		}

		/* An unrouted pad answers EINVAL, and is not validated either. */
		const Status status = sink.problem.empty() ? settleIdleLink(chain, i, format)
							   : failure(-EIO, sink.problem);
		if (!status && samePad && status.code() != -EINVAL)
			return failure(status.code(), status.error().message, " (an idle branch on the fixed link ",
				       topology_.linkName(idle_[i]), ')');
	}

	return {};
}

Status PathWalker::finish(Chain chain)
{
	const Result<NodeProbe *> probe = node(caps_.paths[chain.path].node);
	if (!probe)
		return probe.error();

	Result<std::vector<Capture>> captures =
		(*probe)->captures(lastFormat(chain), chain.scaled ? std::vector<Size>() : targets_);
	if (!captures)
		return captures.error();

	const V4L2PixelFormat first(captures->front().node.format.fourcc);
	std::erase_if(*captures, [](const Capture &capture) { return !capture.pixelFormat.isValid(); });
	if (captures->empty())
		return failure(-EPIPE, topology_.padName({ caps_.paths[chain.path].node, 0 }), " stores ",
			       lastFormat(chain), " as ", first, ", for which libcamera has no pixel format");

	std::erase_if(*captures, [this](const Capture &capture) { return !isUsable(capture.pixelFormat); });
	if (captures->empty())
		return failure(-EPIPE, "a quirk says that '", topology_.driver, "' does not stream ", lastFormat(chain), " as ", first);

	if (Status status = settleIdle(chain); !status)
		return status;

	for (Capture &capture : *captures) {
		capture.chain = caps_.chains.size();
		capture.confirmed &= chain.confirmed;
		caps_.captures.push_back(capture);
	}

	caps_.chains.push_back(std::move(chain));
	return {};
}

void PathWalker::walkMode(unsigned int path, unsigned int mode)
{
	const std::vector<unsigned int> &links = caps_.paths[path].links;

	std::vector<Chain> chains = { { .mode = mode,
					.path = path,
					.intervals = modes_.intervals[mode],
					.visible = modes_.windows[mode],
					.confirmed = caps_.modes[mode].confirmed } };

	for (size_t i = 0; i + 1 < links.size(); i++) {
		std::vector<Chain> next;
		for (const Chain &chain : chains) {
			const Status status = cross(chain, topology_.links[links[i]].sink,
						    topology_.links[links[i + 1]].source.index, next);
			if (!status)
				refuse(chain, status.error());
		}

		/* Converters in a row would multiply the ways to one format. */
		std::set<std::array<unsigned int, 4>> seen;
		std::erase_if(next, [&](const Chain &chain) {
			const BusFormat &format = lastFormat(chain);
			return !seen.insert({ format.code, format.size.width, format.size.height, chain.scaled }).second;
		});
		chains = std::move(next);
	}

	for (const Chain &chain : chains) {
		if (const Status status = finish(chain); !status)
			refuse(chain, status.error());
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
				refuse({ mode, path }, failure(-EPIPE, "a quirk says that ", busCodeName(code), " does not stream from '",
							       caps_.model, "' to '", topology_.driver, '\''));
				continue;
			}

			targets_ = targets[mode];
			walkMode(path, mode);

			if (caps_.chains.size() > limits::kChains)
				return failure(-E2BIG, '\'', topology_.entities[caps_.source].name,
					       "' reaches memory in more than ", limits::kChains, " ways");
		}
	}

	const auto busy = [](const auto &entry) { return entry.second.wasBusy(); };
	if (std::ranges::any_of(hops_, busy) || std::ranges::any_of(nodes_, busy)) {
		caps_.provisional = true;
		caps_.notes.emplace_back("the device is in use and refuses TRY; "
					 "formats are presumed, and more may appear once it is idle");
	}

	return {};
}

} /* namespace */

Status walkPaths(Handles &handles, const Quirks &quirks, const SourceModes &modes, Capabilities &capabilities)
{
	return PathWalker(handles, quirks, modes, capabilities).run();
}

} /* namespace libcamera::padwalk */
