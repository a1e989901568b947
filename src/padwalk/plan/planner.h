/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses how to serve a client's streams, without asking the kernel
 */

#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include <libcamera/orientation.h>

#include "padwalk/compat/span.h"
#include "padwalk/explore/capabilities.h"
#include "padwalk/plan/choice.h"
#include "padwalk/plan/processor_info.h"
#include "padwalk/plan/requirements.h"

namespace libcamera::padwalk {

enum class Origin {
	Native,
	HardwareScaled,
	Converted,
};

/* A format and size that is served as it is asked for. */
struct Offer {
	PixelFormat pixelFormat;
	Size size;
	Origin origin = Origin::Native;
	/* The capture format that is chosen when nothing else is asked for. */
	unsigned int captureFormat = 0;
	/* As in Candidate. */
	bool uncontrolled = false;
};

struct PlannedStream {
	PixelFormat pixelFormat;
	Size size;
	ColorSpace colorSpace = ColorSpace::Raw;
	unsigned int stride = 0;
	unsigned int frameSize = 0;
	BufferRequirements buffers;
	Origin origin = Origin::Native;
	/* It is converted, but only as in Candidate. */
	bool widened = false;
	/* An index into Plan::captureFormats. */
	unsigned int input = 0;
	/* An index into Requirements::streams. */
	unsigned int index = 0;
};

struct Plan {
	/* Of Capabilities::captureFormats, all of one mode. The first feeds conversion. */
	std::vector<unsigned int> captureFormats;
	/* For the frames of the first. If none takes those, the preferred one, which can still copy them. */
	const ProcessorInfo *processor = nullptr;
	/* In the order of the requirements; streams that cannot be served are dropped. */
	std::vector<PlannedStream> streams;
	/* The source's, and those that are left to software. */
	Transform flips = Transform::Identity;
	Transform softwareFlips = Transform::Identity;
	Orientation orientation = Orientation::Rotate0;
};

/* Chooses how to serve a client's streams, without asking the kernel. */
class Planner
{
public:
	static constexpr unsigned int kMaxProcessedStreams = 3;

	Planner(const Topology &topology, std::shared_ptr<const Capabilities> capabilities, Processors processors);

	const Capabilities &capabilities() const { return *capabilities_; }
	Processors processors() const { return catalogue_.processors(); }

	/* Sorted by format, then size. */
	const std::vector<Offer> &offers() const { return offers_; }
	/* Null if there is no such offer. */
	const Offer *offer(const PixelFormat &format, const Size &size) const;
	Span<const Offer> offers(const PixelFormat &format) const;
	const std::vector<PixelFormat> &formats() const { return formats_; }
	unsigned int maxStreams() const;

	/*
	 * The nearest to the requirements that works. Asking for the streams of a plan
	 * gives that plan. Fails only for no streams, or for a sensor mode or
	 * frame rate that does not exist.
	 */
	Result<Plan> plan(const Requirements &requirements, ChoiceLog log = ChoiceLog::Quiet) const;
	/* The same, but fails unless every stream keeps its format and size. */
	Result<Plan> planExactly(const Requirements &requirements, ChoiceLog log = ChoiceLog::Quiet) const;

	/*
	 * The highest rate of each mode that can fill buffers of just this layout
	 * and colour space, in ascending order. Estimated rates are left out.
	 */
	std::vector<double> highestRates(Requirements requirements) const;

private:
	Status checkSensorAndRate(const Requirements &requirements) const;
	std::vector<PixelFormat> formatsLike(const PixelFormat &format, const PixelFormat &flipped) const;
	bool makeFit(std::vector<StreamRequirements> &streams, size_t position, const PixelFormat &flipped,
		     const Requirements &requirements) const;
	Origin originOf(const Candidate &native) const;
	void findUsualYuv();
	void layOut(PlannedStream &planned, StreamRequirements stream, const Candidate *native,
		    const Candidate &main) const;

	std::shared_ptr<const Capabilities> capabilities_;
	Catalogue catalogue_;
	/* Those of the offers, the most useful first. */
	std::vector<PixelFormat> formats_;
	std::vector<Offer> offers_;
	/* That of the hardware's own YUV, if it has any. */
	std::optional<ColorSpace> usualYuv_;
};

/* Whether frames of the \a planned streams can go where those of the \a streams, fully specified, went. */
bool keepsLayout(const std::vector<PlannedStream> &planned, const std::vector<StreamRequirements> &streams);

} /* namespace libcamera::padwalk */
