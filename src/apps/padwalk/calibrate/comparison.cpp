/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A picture of what a step has changed
 */

#include "comparison.h"

#include <sys/mman.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

#include "tuning_text.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kLargestHalf(640, 640);
constexpr unsigned int kGapWidth = 8;

} /* namespace */

Result<Development> developWith(const Tuning &tuning, const RawFile &frame)
{
	const std::string text = ownLayoutText(tuning);
	const UniqueFD file(memfd_create("tuning", MFD_CLOEXEC));
	if (write(file.get(), text.data(), text.size()) != static_cast<ssize_t>(text.size()))
		return fromErrno(-errno, "cannot keep the tuning in memory").error();

	const Size &whole = frame.format.size;
	const Size size =
		kLargestHalf.boundedTo(whole).boundedToAspectRatio(whole).alignedDownTo(2, 2).expandedTo({ 2, 2 });
	return develop(frame, size, concat("/proc/self/fd/", file.get()));
}

Result<RgbPicture> comparisonOf(const Tuning &before, const Outcome &outcome)
{
	RgbPicture both;

	for (unsigned int side = 0; side < 2; side++) {
		const Result<Development> half = developWith(side ? outcome.tuning : before, outcome.frame);
		if (!half)
			return half.error();

		const Size &size = half->picture.size;
		both.size = { 2 * size.width + kGapWidth, size.height };
		both.bytes.resize(size_t{ 3 } * both.size.width * size.height, 255);

		const std::vector<double> &bands = outcome.bands[side];
		for (size_t x = 0; x < 3 * size.width; x++) {
			const double factor =
				bands.empty() ? 1.0
					      : std::pow(bands[x / 3 * bands.size() / size.width], 1 / kDefaultGamma);
			for (size_t y = 0; y < size.height; y++)
				both.bytes[3 * (y * both.size.width + side * (size.width + kGapWidth)) + x] =
					std::min(half->picture.bytes[3 * y * size.width + x] * factor, 255.0);
		}
	}
	return both;
}

} /* namespace libcamera::padwalk */
