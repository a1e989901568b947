/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of the ISP, and which of them a frame takes
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "padwalk/compat/span.h"
#include "padwalk/convert/converter.h"
#include "padwalk/isp/mosaic.h"
#include "padwalk/isp/scaling.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

class ColourStep;
class DenoiseStep;
class UnpackStep;

/* Has every step that the formats may call for, and links those of one frame into a tree. */
class IspGraph
{
public:
	struct Link {
		const Step *step;
		/* An earlier link. The first has none. */
		size_t input;
	};

	IspGraph(const Mosaic &mosaic, const std::vector<ImageFormat> &outputs, KernelSet kernels);

	const std::vector<std::unique_ptr<Step>> &steps() const { return steps_; }
	unsigned int widest() const { return widest_; }

	/* An output whose first plane is null is left out. The \a crop is inside the frame and not empty. */
	void link(const uint8_t *input, Span<const OutputPlanes> outputs, const Rectangle &crop,
		  const IspParams &params);
	const std::vector<Link> &links() const { return links_; }
	/* That of the linked steps, in the unit of Step::Needs::time. */
	double work() const;

	void prefetch(unsigned int y) const;
	/* The linked steps have run. */
	void finish();
	/* The next frame has nothing to do with the last. */
	void forget();

private:
	using Chain = std::vector<Step *>;

	/* The picture in linear RGB, halved as often as its index says. */
	struct Reduction {
		Step *halve;
		std::optional<size_t> link;
	};

	struct Output {
		std::unique_ptr<Scaling> scaling;
		ColourStep *colour;
		Chain chain;
	};

	template<typename Kind, typename... Arguments>
	Kind *add(Arguments &&...arguments);
	void addOutput(const Mosaic &mosaic, const ImageFormat &format, KernelSet kernels);

	size_t follow(size_t input, Step &step);
	size_t follow(size_t input, const Chain &chain);
	size_t reduced(unsigned int halvings);

	std::vector<std::unique_ptr<Step>> steps_;
	unsigned int widest_;

	UnpackStep *source_;
	DenoiseStep *denoise_ = nullptr;
	Chain toLinear_;
	Chain fastDemosaic_;
	Chain fineDemosaic_;
	Step *bin_ = nullptr;
	std::vector<Reduction> reductions_;
	std::vector<Output> outputs_;

	/* Of the frame in hand. */
	const IspParams *params_ = nullptr;
	std::vector<Link> links_;
	std::optional<size_t> linear_;
};

} /* namespace libcamera::padwalk */
