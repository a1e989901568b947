/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses how to serve a client's streams, without asking the kernel
 */

#include "padwalk/plan/planner.h"

#include <algorithm>
#include <errno.h>
#include <numeric>
#include <set>
#include <tuple>

#include <libcamera/formats.h>
#include <libcamera/stream.h>

#include "libcamera/internal/formats.h"

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/orientation.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kSmallestCommon = { 320, 240 };
constexpr Size kLargestCommon = { 1920, 1080 };
/* Stands in for a size that was left empty. */
constexpr Size kDefaultSize = { 1280, 720 };

/* In a pair or a tuple, a PixelFormat is compared as its fourcc, which the packed and the unpacked one share. */
auto orderOf(const PixelFormat &format)
{
	return std::pair(format.fourcc(), format.modifier());
}

auto formatAndArea(const Offer &offer)
{
	return std::tuple(orderOf(offer.pixelFormat), area(offer.size), offer.size.width);
}

bool isRaw(const PixelFormat &format)
{
	return pixelFormatKind(format) == FormatKind::Bayer;
}

std::set<Size> convertedSizes(const Catalogue &catalogue)
{
	std::set<Size> sizes;
	for (const Candidate &input : catalogue.inputs()) {
		sizes.insert(input.maxConvertedSize.alignedDownTo(2, 2));
		for (const Size &size : commonSizes()) {
			if (covers(size, kSmallestCommon) && covers(kLargestCommon, size) &&
			    covers(input.maxConvertedSize, size))
				sizes.insert(size);
		}
	}
	return sizes;
}

/*
 * libcamera's software ISP gives RGB in a range of sizes, of which clients see
 * libcamera's own choice. A program that has used one of those must still find it.
 */
void addSoftIspSizes(const Catalogue &catalogue, std::map<PixelFormat, std::set<Size>> &wanted)
{
	std::set<Size> rawSizes;
	for (const Candidate &candidate : catalogue.all()) {
		if (isRaw(candidate.pixelFormat) && !catalogue.inputs().empty())
			rawSizes.insert(candidate.size);
	}

	for (const Size &rawSize : rawSizes) {
		const StreamFormats range({ { formats::RGB888, { SizeRange({ 2, 2 }, rawSize) } } });
		const std::vector<Size> sizes = range.sizes(formats::RGB888);

		for (const PixelFormat &format : catalogue.outputs()) {
			if (pixelFormatKind(format) == FormatKind::Rgb)
				wanted[format].insert(sizes.begin(), sizes.end());
		}
	}
}

void orient(Plan &plan, const DeviceControls &controls, const Requirements &requirements)
{
	plan.orientation = requirements.orientation;
	plan.flips = flipsFor(controls, plan.orientation, requirements.quarterTurn);

	Transform flips = requirements.flips;
	const bool liesOnItsSide = !!((plan.orientation / Orientation::Rotate0) & Transform::Transpose);
	if (liesOnItsSide && (flips == Transform::HFlip || flips == Transform::VFlip))
		flips ^= Transform::HVFlip;

	/* The sensor's flips would change the order of a Bayer stream behind the client's back. */
	if (presentFlips(controls) && !requirements.flipsInSoftware &&
	    std::ranges::none_of(requirements.streams, isRaw, &StreamRequirements::pixelFormat))
		plan.flips ^= flips;
	else
		plan.softwareFlips = flips;
}

/* Lower is more useful. Raw formats go by depth. */
auto usefulness(const PixelFormat &format, bool native, const std::vector<PixelFormat> &outputs)
{
	const FormatKind kind = pixelFormatKind(format);
	const bool colour = kind == FormatKind::Yuv || kind == FormatKind::Rgb;
	const int depth = kind == FormatKind::Bayer ? PixelFormatInfo::info(format).bitsPerPixel : 0;

	return std::tuple(kind == FormatKind::Bayer, kind == FormatKind::Compressed, !native, !colour,
			  format == formats::RGB565 || format == formats::RGB565_BE, kind != FormatKind::Yuv,
			  std::ranges::find(outputs, format) - outputs.begin(), -depth, orderOf(format));
}

} /* namespace */

Planner::Planner(const Topology &topology, std::shared_ptr<const Capabilities> capabilities, Processors processors)
	: capabilities_(std::move(capabilities)), catalogue_(topology, *capabilities_, processors)
{
	std::map<PixelFormat, std::set<Size>> wanted;
	std::set<PixelFormat> nativeFormats;
	for (const Candidate &candidate : catalogue_.all()) {
		wanted[candidate.pixelFormat].insert(candidate.size);
		if (!candidate.widened)
			nativeFormats.insert(candidate.pixelFormat);
	}
	for (const Size &size : convertedSizes(catalogue_)) {
		for (const PixelFormat &format : catalogue_.outputs())
			wanted[format].insert(size);
	}
	addSoftIspSizes(catalogue_, wanted);

	/* At one size, the formats that the same processors make come from the same capture. */
	std::map<std::vector<bool>, std::map<Size, std::optional<Choice>>> byMakers;

	for (const auto &[format, sizes] : wanted) {
		std::vector<bool> makers;
		for (const ProcessorInfo &processor : processors)
			makers.push_back(processor.makes(format));
		auto &converted = byMakers[makers];

		for (const Size &size : sizes) {
			const StreamRequirements stream{ format, size };
			const bool native = !catalogue_.natives(format, size).empty();
			if (!native && !converted.contains(size))
				converted[size] = choose(catalogue_, { &stream, 1 }, {});

			const std::optional<Choice> choice =
				native ? choose(catalogue_, { &stream, 1 }, {}) : converted[size];
			if (!choice)
				continue;

			offers_.push_back({ format, size,
					    choice->natives[0] ? originOf(*choice->main) : Origin::Converted,
					    choice->main->captureFormat, choice->main->uncontrolled });
			if (formats_.empty() || formats_.back() != format)
				formats_.push_back(format);
		}
	}

	std::ranges::sort(offers_, {}, formatAndArea);
	std::ranges::sort(formats_, {}, [&](const PixelFormat &format) {
		return usefulness(format, nativeFormats.contains(format), catalogue_.outputs());
	});

	findUsualYuv();
}

void Planner::findUsualYuv()
{
	for (const PixelFormat &format : formats_) {
		for (const Offer &offer : offers(format)) {
			if (offer.origin != Origin::Converted && pixelFormatKind(format) == FormatKind::Yuv) {
				usualYuv_ = imageFormatOf(*capabilities_, offer.captureFormat).colorSpace;
				return;
			}
		}
	}
}

Origin Planner::originOf(const Candidate &native) const
{
	if (native.widened)
		return Origin::Converted;

	const CaptureFormat &captureFormat = capabilities_->captureFormats[native.captureFormat];
	return capabilities_->pathConfigs[captureFormat.pathConfig].scaled || captureFormat.node.scaleFrom
		       ? Origin::HardwareScaled
		       : Origin::Native;
}

Span<const Offer> Planner::offers(const PixelFormat &format) const
{
	const auto range = std::ranges::equal_range(offers_, format, std::less<>(), &Offer::pixelFormat);
	return { offers_.data() + (range.begin() - offers_.begin()), range.size() };
}

const Offer *Planner::offer(const PixelFormat &format, const Size &size) const
{
	const Span<const Offer> list = offers(format);
	const auto found = std::ranges::find(list, size, &Offer::size);
	return found == list.end() ? nullptr : &*found;
}

unsigned int Planner::maxStreams() const
{
	if (catalogue_.inputs().empty())
		return std::min(catalogue_.nodeCount(), kMaxProcessedStreams);
	return kMaxProcessedStreams + std::ranges::any_of(formats_, isRaw);
}

Status Planner::checkSensorAndRate(const Requirements &requirements) const
{
	if (requirements.streams.empty())
		return failure(-EINVAL, "no stream is asked for");

	const std::vector<Candidate> &all = catalogue_.all();
	const auto sensor = [&](const Candidate &candidate) { return suitsSensor(candidate, requirements); };
	const auto both = [&](const Candidate &candidate) {
		return sensor(candidate) && suitsRate(candidate, requirements);
	};

	if (std::ranges::any_of(catalogue_.inputs(), both) || std::ranges::any_of(all, both))
		return {};
	if (requirements.sensor && std::ranges::none_of(all, sensor))
		return failure(-EINVAL, '\'', capabilities_->model, "' has no mode of ", requirements.sensor->size,
			       " with ", requirements.sensor->bitDepth, " bits that reaches memory");
	return failure(-EINVAL, '\'', capabilities_->model, "' has no mode for ", requirements.frameRate.value_or(0),
		       " frames per second");
}

/* The formats to fall back on: those of the same kind first. */
std::vector<PixelFormat> Planner::formatsLike(const PixelFormat &format, const PixelFormat &flipped) const
{
	std::vector<PixelFormat> result = formats_;
	const bool raw = isRaw(format);

	if (raw)
		std::ranges::stable_partition(result, isRaw);
	for (const PixelFormat &first : { flipped, format })
		std::ranges::stable_partition(result, [&](const PixelFormat &other) { return other == first; });

	return result;
}

/* Changes one of the streams as little as is needed to serve them all. */
bool Planner::makeFit(std::vector<StreamRequirements> &streams, size_t position, const PixelFormat &flipped,
		      const Requirements &requirements) const
{
	StreamRequirements &stream = streams[position];
	const Size size = stream.size.width && stream.size.height ? stream.size : kDefaultSize;

	stream.pixelFormat = stream.pixelFormat.isValid() ? stream.pixelFormat : formats_.front();
	unsigned int otherRaw = 0;
	for (const StreamRequirements &other : streams)
		otherRaw += &other != &stream && isRaw(other.pixelFormat);
	const bool roomForProcessed = streams.size() - otherRaw <= kMaxProcessedStreams;

	const auto works = [&](const Size &other) {
		stream.size = other;
		return choose(catalogue_, streams, requirements).has_value();
	};

	std::vector<std::pair<double, Size>> sizes;
	for (const PixelFormat &format : formatsLike(stream.pixelFormat, flipped)) {
		if (isRaw(format) ? otherRaw : !roomForProcessed)
			continue;

		stream.pixelFormat = format;
		if (works(size) || ((size.width | size.height) & 1 && works(size.alignedDownTo(2, 2))))
			return true;

		sizes.clear();
		for (const Offer &offer : offers(format))
			sizes.emplace_back(sizeDistance(offer.size, size), offer.size);
		std::ranges::sort(sizes, {}, &std::pair<double, Size>::first);

		if (std::ranges::any_of(sizes, works, &std::pair<double, Size>::second))
			return true;
	}

	return false;
}

/* Without a \a native capture format, the stream is converted from the \a main one. */
void Planner::layOut(PlannedStream &planned, StreamRequirements stream, const Candidate *native,
		     const Candidate &main) const
{
	const NodeFormat captured = nodeFormatOf(*capabilities_, (native ? *native : main).captureFormat);
	std::optional<ImageFormat> written;

	if (!native) {
		/* PipeWire announces one colour space for all formats, so all YUV should have the same. */
		if (!stream.colorSpace && pixelFormatKind(main.pixelFormat) != FormatKind::Yuv)
			stream.colorSpace = usualYuv_;
		written = convertedLayout(toImageFormat(captured), stream);
	} else if (native->widened) {
		written = widenedLayout(captured, stream.buffers);
	} else if (native == &main && !processors().empty()) {
		written = copiedLayout(captured, stream.buffers);
	}

	const ImageFormat image = written ? *written : toImageFormat(captured);
	planned.colorSpace = image.colorSpace;
	planned.stride = image.strides[0];
	planned.frameSize = written ? frameSize(image) : captured.frameSize();
	planned.buffers = stream.buffers;
	planned.widened = native && native->widened;
	planned.origin = native ? originOf(*native) : Origin::Converted;
}

Result<Plan> Planner::plan(const Requirements &requirements, ChoiceLog log) const
{
	if (Status status = checkSensorAndRate(requirements); !status.ok())
		return status.error();

	const Capabilities &caps = *capabilities_;
	Plan plan;
	orient(plan, caps.controls, requirements);
	const Transform unsaid = processors().empty() ? Transform::Identity : caps.shiftingFlips;
	const Transform bayerFlips = caps.bayerFlips(plan.flips) ^ ((plan.flips ^ caps.flips) & unsaid);

	/* From here on, Bayer orders are those that were explored. */
	std::vector<StreamRequirements> streams = requirements.streams;
	unsigned int rawCount = 0;
	for (StreamRequirements &stream : streams) {
		stream.pixelFormat = flipPixelFormat(stream.pixelFormat, bayerFlips);
		rawCount += isRaw(stream.pixelFormat);
	}

	std::vector<unsigned int> kept(streams.size());
	std::iota(kept.begin(), kept.end(), 0);

	std::optional<Choice> choice;
	if (rawCount <= 1 && streams.size() - rawCount <= kMaxProcessedStreams)
		choice = choose(catalogue_, streams, requirements, log);

	if (!choice) {
		/* A raw stream fixes the mode, so it goes first. */
		std::vector<unsigned int> order = std::exchange(kept, {});
		std::ranges::stable_partition(order, [&](unsigned int i) { return isRaw(streams[i].pixelFormat); });

		const std::vector<StreamRequirements> asked = std::exchange(streams, {});
		for (unsigned int i : order) {
			const size_t position = std::ranges::lower_bound(kept, i) - kept.begin();
			streams.insert(streams.begin() + position, asked[i]);
			if (makeFit(streams, position, requirements.streams[i].pixelFormat, requirements))
				kept.insert(kept.begin() + position, i);
			else
				streams.erase(streams.begin() + position);
		}

		choice = choose(catalogue_, streams, requirements, log);
		if (!choice)
			return failure(-EINVAL, '\'', caps.model, "' cannot serve any of the streams");
	}

	plan.captureFormats = { choice->main->captureFormat };
	plan.processor =
		choice->main->processor || processors().empty() ? choice->main->processor : processors().data();

	for (unsigned int i = 0; i < streams.size(); i++) {
		const StreamRequirements &stream = streams[i];
		const Candidate *native = choice->natives[i];
		PlannedStream planned{ flipPixelFormat(stream.pixelFormat, bayerFlips), stream.size };
		planned.index = kept[i];
		layOut(planned, stream, native, *choice->main);

		if (native && native != choice->main) {
			planned.input = plan.captureFormats.size();
			plan.captureFormats.push_back(native->captureFormat);
		}

		if (log == ChoiceLog::Verbose)
			LOG(Padwalk, Debug) << "Chose for the stream " << planned.pixelFormat << '/' << planned.size
					    << ": " << (native ? "" : "conversion of ")
					    << catalogue_.describe(native ? *native : *choice->main);

		plan.streams.push_back(planned);
	}

	return plan;
}

Result<Plan> Planner::planExactly(const Requirements &requirements, ChoiceLog log) const
{
	const auto same = [](const PlannedStream &a, const StreamRequirements &b) {
		return a.pixelFormat == b.pixelFormat && a.size == b.size;
	};

	Result<Plan> nearest = plan(requirements, log);
	if (nearest && !std::ranges::equal(nearest->streams, requirements.streams, same))
		return failure(-EINVAL, '\'', capabilities_->model, "' cannot serve these streams");

	return nearest;
}

std::vector<double> Planner::highestRates(Requirements requirements) const
{
	std::set<double> known;
	for (const Candidate &candidate : catalogue_.all()) {
		if (candidate.maxRate && !candidate.ratesEstimated)
			known.insert(candidate.maxRate);
	}

	std::vector<double> rates;
	for (double rate : known) {
		requirements.frameRate = rate;

		const Result<Plan> exact = planExactly(requirements);
		if (!exact || !keepsLayout(exact->streams, requirements.streams))
			continue;

		/* The mode may be one whose rate is unknown, or only nearly as high. */
		const FrameRates real =
			frameRates(*capabilities_, capabilities_->pathConfigOf(exact->captureFormats[0]));
		if (!real.estimated && !real.intervals.values.empty())
			rates.push_back(std::min(rate, real.intervals.values.front().rate()));
	}

	std::ranges::sort(rates);
	return rates;
}

bool keepsLayout(const std::vector<PlannedStream> &planned, const std::vector<StreamRequirements> &streams)
{
	return std::ranges::equal(planned, streams, [](const PlannedStream &a, const StreamRequirements &b) {
		return a.pixelFormat == b.pixelFormat && a.size == b.size && a.stride == b.buffers.stride &&
		       a.colorSpace.ycbcrEncoding == b.colorSpace->ycbcrEncoding &&
		       a.colorSpace.range == b.colorSpace->range;
	});
}

} /* namespace libcamera::padwalk */
