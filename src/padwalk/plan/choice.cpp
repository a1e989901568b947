/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The best capture formats for a set of streams
 */

#include "padwalk/plan/choice.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/raw_sensor.h"

namespace libcamera::padwalk {

namespace {

/* Views are estimates, and count as equal down to this share of the widest. */
constexpr double kSameView = 0.9;
/* Unless a frame rate is asked for, a mode is fast enough at this one. */
constexpr double kUsualRate = 29;
/* 29.97 frames per second pass for 30. */
constexpr double kRateTolerance = 1.01;
constexpr Size kSmallestConverted = { 16, 16 };

struct Option {
	Choice choice;
	unsigned int converted = 0;
	double view = 0;
	/* Of the main capture format, and at most kUsualRate. */
	double rate = 0;
	bool uncontrolled = false;

	auto qualityRank() const { return std::tuple(uncontrolled, converted, choice.main->fidelity); }

	auto costRank() const
	{
		const Candidate &main = *choice.main;
		return std::tuple(-rate, main.poorDepth, main.compressed, main.kindChanges, main.cropsBorder,
				  area(main.size), main.bandwidth, main.split, !main.confirmed, main.captureFormat);
	}
};

bool isConvertible(const Catalogue &catalogue, const StreamRequirements &stream)
{
	return std::ranges::count(catalogue.outputs(), stream.pixelFormat) && covers(stream.size, kSmallestConverted) &&
	       stream.size.width % 2 == 0 && stream.size.height % 2 == 0;
}

/* The share of \a whole that is left when it is cropped to the shape of \a part. */
double shareInView(const Size &whole, const Size &part)
{
	const double ratio =
		static_cast<double>(whole.width) * part.height / (static_cast<double>(whole.height) * part.width);
	return std::min(ratio, 1 / ratio);
}

/* Finds the best capture formats for one set of streams. */
class Chooser
{
public:
	Chooser(const Catalogue &catalogue, Span<const StreamRequirements> streams, const Requirements &requirements,
		ChoiceLog log)
		: catalogue_(catalogue), streams_(streams), requirements_(requirements), log_(log)
	{
	}

	std::optional<Choice> run();

private:
	double usefulRate(const Candidate &candidate) const;
	bool suitsBuffers(const Candidate &candidate, unsigned int stream) const;
	bool canConvert(const Candidate &input, unsigned int stream) const;
	const Candidate *companion(const Choice &choice, unsigned int stream) const;
	void consider(const Candidate &main, std::optional<unsigned int> nativeStream);
	void replaceNarrowOptions();
	void keepBestQualityAndRate();
	void logDropped(const Candidate &candidate, const char *reason) const;
	template<typename Predicate>
	void dropIf(const char *reason, const Predicate &predicate);

	const Catalogue &catalogue_;
	const Span<const StreamRequirements> streams_;
	const Requirements &requirements_;
	const ChoiceLog log_;

	std::array<Span<const Candidate>, kMaxStreams> natives_;
	std::array<bool, kMaxStreams> convertible_ = {};
	std::vector<Option> options_;
};

void Chooser::logDropped(const Candidate &candidate, const char *reason) const
{
	if (log_ == ChoiceLog::Verbose)
		LOG(Padwalk, Debug) << "Dropped " << catalogue_.describe(candidate) << ": " << reason;
}

template<typename Predicate>
void Chooser::dropIf(const char *reason, const Predicate &predicate)
{
	std::erase_if(options_, [&](const Option &option) {
		if (!predicate(option))
			return false;

		logDropped(*option.choice.main, reason);
		return true;
	});
}

/* A rate that was asked for is met by every option, and more is of no use. */
double Chooser::usefulRate(const Candidate &candidate) const
{
	if (!candidate.maxRate || requirements_.frameRate || (candidate.ratesUntested && requirements_.testsRates))
		return kUsualRate;
	return std::min(candidate.maxRate, kUsualRate);
}

/* Only the main capture format can be copied. Padding is better than no stream at all. */
bool Chooser::suitsBuffers(const Candidate &candidate, unsigned int stream) const
{
	const BufferRequirements &buffers = streams_[stream].buffers;
	return !copiedLayout(catalogue_.capabilities().captureFormats[candidate.captureFormat].node.format, buffers) ||
	       (!convertible_[stream] && !buffers.softwareOnly);
}

bool Chooser::canConvert(const Candidate &input, unsigned int stream) const
{
	return convertible_[stream] && input.processor && input.processor->makes(streams_[stream].pixelFormat) &&
	       (requirements_.scalesUp || covers(input.maxConvertedSize, streams_[stream].size));
}

/* A capture format for \a stream on another video node. */
const Candidate *Chooser::companion(const Choice &choice, unsigned int stream) const
{
	if (requirements_.singleNode || catalogue_.nodeCount() < 2)
		return nullptr;

	/* Only the frames of the main capture format can be corrected. */
	const bool avoidsIsp = catalogue_.picturesNeedCorrection() && canConvert(*choice.main, stream);

	for (const Candidate &candidate :
	     std::ranges::equal_range(natives_[stream], choice.main->mode, {}, &Candidate::mode)) {
		if (avoidsIsp && isDeveloped(catalogue_.capabilities(), candidate.captureFormat))
			continue;

		const auto fits = [&](const Candidate *other) {
			return !other || catalogue_.canCaptureTogether(candidate, *other);
		};
		if (!candidate.widened && std::ranges::all_of(choice.natives, fits) && suitsBuffers(candidate, stream))
			return &candidate;
	}

	return nullptr;
}

void Chooser::consider(const Candidate &main, std::optional<unsigned int> nativeStream)
{
	if (!suitsSensor(main, requirements_) || !suitsRate(main, requirements_)) {
		logDropped(main, "it has another sensor configuration or frame rate");
		return;
	}

	Option option{ .choice = { &main }, .rate = usefulRate(main), .uncontrolled = main.uncontrolled };
	if (nativeStream)
		option.choice.natives[*nativeStream] = &main;

	for (unsigned int i = 0; i < streams_.size(); i++) {
		const Candidate *&native = option.choice.natives[i];
		if (nativeStream && !native)
			native = companion(option.choice, i);

		if (native) {
			option.view += native->view;
			option.uncontrolled |= native->uncontrolled;
		} else if (canConvert(main, i)) {
			option.view += main.view * shareInView(main.maxConvertedSize, streams_[i].size);
			option.converted++;
		} else {
			logDropped(main, "a stream cannot be made from it");
			return;
		}
	}

	options_.push_back(option);
}

/* A mode that crops would zoom in unasked. Converting a wider one is better, unless that is slow or worse in colour. */
void Chooser::replaceNarrowOptions()
{
	const Option widest = std::ranges::max(options_, {}, &Option::view);
	const std::vector<Option> natives = std::exchange(options_, {});

	for (const Candidate &input : catalogue_.inputs()) {
		const bool fastEnough = requirements_.stillCapture || usefulRate(input) == kUsualRate;
		if (input.view * streams_.size() * kSameView > widest.view && fastEnough &&
		    input.uncontrolled <= widest.uncontrolled && input.fidelity <= widest.choice.main->fidelity)
			consider(input, std::nullopt);
	}

	dropIf("conversion would not widen the view",
	       [&](const Option &option) { return option.view * kSameView <= widest.view; });
	if (options_.empty()) {
		options_ = natives;
		return;
	}

	for (const Option &option : natives)
		logDropped(*option.choice.main, "it shows less than conversion of a wider mode does");
}

void Chooser::keepBestQualityAndRate()
{
	const auto quality = std::ranges::min(options_, {}, &Option::qualityRank).qualityRank();
	dropIf("another is exposed and balanced, needs less conversion or has better colour",
	       [&](const Option &option) { return option.qualityRank() != quality; });

	if (!requirements_.stillCapture && std::ranges::count(options_, kUsualRate, &Option::rate))
		dropIf("another reaches 30 frames per second",
		       [](const Option &option) { return option.rate < kUsualRate; });
}

std::optional<Choice> Chooser::run()
{
	if (streams_.empty() || streams_.size() > kMaxStreams)
		return std::nullopt;

	for (unsigned int i = 0; i < streams_.size(); i++) {
		natives_[i] = catalogue_.natives(streams_[i].pixelFormat, streams_[i].size);
		convertible_[i] = isConvertible(catalogue_, streams_[i]);
		if (natives_[i].empty() && !convertible_[i])
			return std::nullopt;
	}

	for (unsigned int i = 0; i < streams_.size(); i++) {
		for (const Candidate &candidate : natives_[i])
			consider(candidate, i);
	}

	const size_t nativeOptions = options_.size();
	if (std::ranges::all_of(options_, &Option::uncontrolled)) {
		for (const Candidate &candidate : catalogue_.inputs()) {
			if (!nativeOptions || !candidate.uncontrolled)
				consider(candidate, std::nullopt);
		}
	}

	if (nativeOptions && options_.size() == nativeOptions &&
	    std::all_of(convertible_.begin(), convertible_.begin() + streams_.size(), std::identity())) {
		keepBestQualityAndRate();
		replaceNarrowOptions();
	}
	if (options_.empty())
		return std::nullopt;

	keepBestQualityAndRate();

	const double widest = std::ranges::max(options_, {}, &Option::view).view;
	dropIf("another has a wider field of view",
	       [&](const Option &option) { return option.view < widest * kSameView; });

	const auto cost = std::ranges::min(options_, {}, &Option::costRank).costRank();
	dropIf("another is faster, has more bits, moves less data or comes first",
	       [&](const Option &option) { return option.costRank() != cost; });
	return options_.front().choice;
}

} /* namespace */

bool suitsSensor(const Candidate &candidate, const Requirements &requirements)
{
	return !requirements.sensor || (candidate.sensorDepth == requirements.sensor->bitDepth &&
					candidate.sensorSize == requirements.sensor->size);
}

bool suitsRate(const Candidate &candidate, const Requirements &requirements)
{
	return !requirements.frameRate || !candidate.maxRate ||
	       (*requirements.frameRate <= candidate.maxRate * kRateTolerance &&
		*requirements.frameRate * kRateTolerance >= candidate.minRate);
}

std::optional<Choice> choose(const Catalogue &catalogue, Span<const StreamRequirements> streams,
			     const Requirements &requirements, ChoiceLog log)
{
	return Chooser(catalogue, streams, requirements, log).run();
}

} /* namespace libcamera::padwalk */
