/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The best captures for a set of streams
 */

#include "padwalk/plan/choice.h"

#include <algorithm>
#include <tuple>

#include "padwalk/base/sizes.h"

namespace libcamera::padwalk {

namespace {

/* Views are estimates, and count as equal down to this share of the widest. */
constexpr double kSameView = 0.9;
/* Without a wish, a mode is fast enough at this rate. */
constexpr double kUsualRate = 29;
/* 29.97 frames per second pass for 30. */
constexpr double kRateTolerance = 1.01;
constexpr Size kSmallestConverted = { 16, 16 };

struct Option {
	Choice choice;
	unsigned int converted = 0;
	double view = 0;

	auto firstRank() const { return std::tuple(converted, choice.main->fidelity); }

	auto lastRank() const
	{
		const Candidate &main = *choice.main;
		const double rate = main.maxRate ? std::min(main.maxRate, kUsualRate) : kUsualRate;
		return std::tuple(-rate, main.compressed, main.encodingChanges, area(main.size),
				  main.bandwidth, !main.confirmed, main.capture);
	}
};

bool isConvertible(const StreamWish &stream)
{
	return std::ranges::count(conversionOutputs(), stream.pixelFormat) &&
	       covers(stream.size, kSmallestConverted) &&
	       stream.size.width % 2 == 0 && stream.size.height % 2 == 0;
}

/* The share of \a whole that is left when it is cropped to the shape of \a part. */
double shareInView(const Size &whole, const Size &part)
{
	const double ratio = static_cast<double>(whole.width) * part.height /
			     (static_cast<double>(whole.height) * part.width);
	return std::min(ratio, 1 / ratio);
}

class Chooser
{
public:
	Chooser(const Catalogue &catalogue, Span<const StreamWish> streams, const Wish &wish)
		: catalogue_(catalogue), streams_(streams), wish_(wish) {}

	std::optional<Choice> run();

private:
	const Candidate *companion(const Choice &choice, unsigned int stream) const;
	void consider(const Candidate &main, std::optional<unsigned int> nativeStream);

	const Catalogue &catalogue_;
	const Span<const StreamWish> streams_;
	const Wish &wish_;

	std::array<Span<const Candidate>, kMaxStreams> natives_;
	std::array<bool, kMaxStreams> convertible_ = {};
	/* All are equal in their first rank. */
	std::vector<Option> options_;
};

/* A capture on a further video node. */
const Candidate *Chooser::companion(const Choice &choice, unsigned int stream) const
{
	if (wish_.singleNode || catalogue_.nodeCount() < 2)
		return nullptr;

	for (const Candidate &candidate :
	     std::ranges::equal_range(natives_[stream], choice.main->mode, {}, &Candidate::mode)) {
		const auto fits = [&](const Candidate *other) {
			return !other || catalogue_.canCaptureTogether(candidate, *other);
		};
		if (std::ranges::all_of(choice.natives, fits))
			return &candidate;
	}

	return nullptr;
}

void Chooser::consider(const Candidate &main, std::optional<unsigned int> nativeStream)
{
	if (!suitsSensor(main, wish_) || !suitsRate(main, wish_))
		return;

	Option option{ { &main } };
	if (nativeStream)
		option.choice.natives[*nativeStream] = &main;

	for (unsigned int i = 0; i < streams_.size(); i++) {
		const Candidate *&native = option.choice.natives[i];
		if (nativeStream && !native)
			native = companion(option.choice, i);

		if (native) {
			option.view += native->view;
		} else if (convertible_[i] && covers(main.reach, streams_[i].size)) {
			option.view += main.view * shareInView(main.reach, streams_[i].size);
			option.converted++;
		} else {
			return;
		}
	}

	if (!options_.empty() && option.firstRank() < options_[0].firstRank())
		options_.clear();
	if (options_.empty() || option.firstRank() == options_[0].firstRank())
		options_.push_back(option);
}

std::optional<Choice> Chooser::run()
{
	if (streams_.empty() || streams_.size() > kMaxStreams)
		return std::nullopt;

	for (unsigned int i = 0; i < streams_.size(); i++) {
		natives_[i] = catalogue_.natives(streams_[i].pixelFormat, streams_[i].size);
		convertible_[i] = isConvertible(streams_[i]);
		if (natives_[i].empty() && !convertible_[i])
			return std::nullopt;
	}

	for (unsigned int i = 0; i < streams_.size(); i++) {
		for (const Candidate &candidate : natives_[i])
			consider(candidate, i);
	}

	if (options_.empty()) {
		for (const Candidate &candidate : catalogue_.inputs())
			consider(candidate, std::nullopt);
	}
	if (options_.empty())
		return std::nullopt;

	const double widest = std::ranges::max(options_, {}, &Option::view).view;
	std::erase_if(options_, [&](const Option &option) { return option.view < widest * kSameView; });
	return std::ranges::min_element(options_, {}, &Option::lastRank)->choice;
}

} /* namespace */

bool suitsSensor(const Candidate &candidate, const Wish &wish)
{
	return !wish.sensor ||
	       (candidate.sensorDepth == wish.sensor->bitDepth && candidate.sensorSize == wish.sensor->size);
}

bool suitsRate(const Candidate &candidate, const Wish &wish)
{
	return !wish.frameRate || !candidate.maxRate ||
	       (*wish.frameRate <= candidate.maxRate * kRateTolerance &&
		*wish.frameRate * kRateTolerance >= candidate.minRate);
}

std::optional<Choice> choose(const Catalogue &catalogue, Span<const StreamWish> streams,
			     const Wish &wish)
{
	return Chooser(catalogue, streams, wish).run();
}

} /* namespace libcamera::padwalk */
