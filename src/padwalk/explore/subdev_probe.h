/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY what one subdev makes of a format
 */

#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "padwalk/explore/scaler_probe.h"
#include "padwalk/explore/try_behaviour.h"

namespace libcamera::padwalk {

/* Asks a subdev with TRY what it makes of an input. It remembers the replies. */
class SubdevProbe
{
public:
	struct Output {
		SubdevConfig config;
		bool confirmed = true;
		/* False where only scaling brings the size within the pad's limits. */
		bool usable = true;
	};

	explicit SubdevProbe(const PadPair &pads) : pads_(pads) {}

	/* An entry for each code that \a input can become, at its full size. */
	const Result<std::vector<Output>> &outputs(const BusFormat &input);

	/* The \a base configuration, brought to each of the \a sizes that the subdev can make. */
	Result<std::vector<SubdevConfig>> resized(const SubdevConfig &base, const std::vector<Size> &sizes);

	/* Whether TRY was refused because the device is in use. */
	bool wasBusy() const { return busy_; }

private:
	SubdevConfig fullSizeConfig(const BusFormat &input) const;
	Result<std::vector<Output>> explore(const BusFormat &input);
	Status checkListed(const BusFormat &input);

	Result<std::vector<Output>> presume(const BusFormat &input);
	Result<std::vector<Output>> convert(SubdevConfig config);
	Result<std::vector<uint32_t>> candidateCodes(uint32_t input, uint32_t present);

	const PadPair pads_;
	ScalerProbe scaler_;

	bool busy_ = false;
	std::optional<TryBehaviour> behaviour_;
	std::vector<uint32_t> sinkCodes_;
	/* By the code on the sink pad. */
	std::map<uint32_t, std::vector<uint32_t>> sourceCodes_;

	using FormatKey = std::tuple<uint32_t, unsigned int, unsigned int, uint32_t, Colorimetry>;
	std::map<FormatKey, Result<std::vector<Output>>> outputs_;
};

} /* namespace libcamera::padwalk */
