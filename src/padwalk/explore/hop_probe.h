/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out with TRY what one subdev makes of a format
 */

#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/subdev.h"

namespace libcamera::padwalk {

/* One way across a subdev, from a sink pad to a source pad. Remembers replies. */
class HopProbe
{
public:
	struct Output {
		Stage stage;
		bool confirmed = true;
		/* False where only scaling brings the size within the pad's limits. */
		bool usable = true;
	};

	HopProbe(Subdev &subdev, const Topology &topology, const PadRef &sink,
		 std::optional<unsigned int> sourcePad, bool insideSensor);

	/* An entry for each code that \a input can become, at its full size. */
	const Result<std::vector<Output>> &outputs(const BusFormat &input);

	/* The \a base stage brought to \a size, if the subdev can do that. */
	Result<std::optional<Stage>> resized(const Stage &base, const Size &size);

	/* Whether TRY was refused because the device is in use. */
	bool wasBusy() const { return busy_; }

private:
	/* How far the driver's TRY replies can be believed. */
	struct Conduct {
		/* The source pad follows the sink pad. */
		bool propagates = false;
		/* The source pad takes anything, possible or not. */
		bool credulous = false;
		bool crops = false;
		bool composes = false;
		bool cropsSource = false;
	};

	Stage fullStage(const BusFormat &input) const;
	Result<std::vector<Output>> explore(const BusFormat &input);
	Status checkListed(const BusFormat &input);

	Status learnConduct(const BusFormat &input);
	Result<bool> canSelect(unsigned int pad, uint32_t target);
	Result<bool> isCredulous(const BusFormat &input);
	Result<bool> follows(const BusFormat &input, unsigned int sourcePad);

	Result<std::vector<Output>> presume(const BusFormat &input);
	Result<std::vector<Output>> convert(Stage stage);
	Result<std::vector<uint32_t>> candidateCodes(uint32_t input, uint32_t present);
	Result<std::optional<Stage>> tryResize(const Stage &base, const Size &size);

	Subdev &subdev_;
	const Topology &topology_;
	const PadRef sink_;
	const std::optional<unsigned int> sourcePad_;
	const bool insideSensor_;

	bool busy_ = false;
	std::optional<Conduct> conduct_;
	std::vector<uint32_t> sinkCodes_;
	/* By the code on the sink pad. */
	std::map<uint32_t, std::vector<uint32_t>> sourceCodes_;

	using FormatKey = std::tuple<uint32_t, unsigned int, unsigned int, uint32_t, Colorimetry>;
	std::map<FormatKey, Result<std::vector<Output>>> outputs_;

	/* Codes of one encoding and depth are taken to scale alike. */
	using ResizeKey = std::array<unsigned int, 8>;
	std::map<ResizeKey, std::optional<Stage>> resized_;
};

} /* namespace libcamera::padwalk */
