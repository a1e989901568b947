/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The capture formats of a camera, indexed for choosing among them
 */

#pragma once

#include <vector>

#include "padwalk/compat/span.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/explore/capabilities.h"
#include "padwalk/graph/topology.h"
#include "padwalk/plan/processor_info.h"
#include "padwalk/plan/stream_layout.h"

namespace libcamera::padwalk {

/* How good a picture can be had, the best first. */
enum class Fidelity {
	Full,
	FewColours,
	HardwareDebayered,
	SoftwareDebayered,
	Grey,
};

/* What choosing needs to know of one capture format. */
struct Candidate {
	unsigned int captureFormat = 0;
	unsigned int mode = 0;
	/* What the frames really hold, unless there are no processors and the client names formats as V4L2 does. */
	PixelFormat pixelFormat;
	Size size;

	/* Null if none takes it. */
	const ProcessorInfo *processor = nullptr;
	/* The largest converted stream that it can feed; null if none. */
	Size maxConvertedSize;
	Fidelity fidelity = Fidelity::Full;
	/* An ISP that gets no parameters makes it of a raw sensor's frames, so padwalk's own would do better. */
	bool uncontrolled = false;
	unsigned int kindChanges = 0;
	bool compressed = false;
	/* Each plane has a buffer of its own, which some clients cannot take. */
	bool split = false;
	/* The format is R16, to which software widens the samples of the capture format. */
	bool widened = false;
	/* A subdev cuts the picture although nothing is scaled. */
	bool cropsBorder = false;
	bool confirmed = true;
	/* Pixels of the array that are in view. */
	double view = 0;
	/* Both are zero if not known. */
	double minRate = 0;
	double maxRate = 0;
	bool ratesEstimated = false;
	/* They are estimates that making the mode ACTIVE would put right. */
	bool ratesUntested = false;
	/* Raw samples of fewer than 10 bits band under a tone curve; and some ISPs spoil deeper ones. */
	bool poorDepth = false;
	/* Bits per frame that the source sends. */
	uint64_t bandwidth = 0;
	unsigned int sensorDepth = 0;
	Size sensorSize;
};

/* The capture formats of a camera, indexed for choosing among them. */
class Catalogue
{
public:
	Catalogue(const Topology &topology, const Capabilities &capabilities, Processors processors);

	const Capabilities &capabilities() const { return capabilities_; }

	Processors processors() const { return processors_; }
	/* What any of them makes, the most useful first. */
	const std::vector<PixelFormat> &outputs() const { return outputs_; }

	/* Sorted by format, size and mode. */
	const std::vector<Candidate> &all() const { return all_; }
	Span<const Candidate> natives(const PixelFormat &format, const Size &size) const;
	/* The inputs for conversion: of those with the same size, mode, view and rates, only the best. */
	const std::vector<Candidate> &inputs() const { return inputs_; }

	/* Whether the hardware leaves the exposure and the colours of its pictures to padwalk. */
	bool picturesNeedCorrection() const { return picturesNeedCorrection_; }

	/* The most video nodes that could capture at once. */
	unsigned int nodeCount() const { return nodeCount_; }
	bool canCaptureTogether(const Candidate &a, const Candidate &b) const;

	/* "NV12/640x480 on 'dma' from the mode UYVY8_1X16/1280x960" */
	std::string describe(const Candidate &candidate) const;

private:
	void findOutputs();
	void addWidened();

	const Capabilities &capabilities_;
	Processors processors_;
	bool picturesNeedCorrection_;
	std::vector<PixelFormat> outputs_;
	std::vector<Candidate> all_;
	std::vector<Candidate> inputs_;
	std::map<unsigned int, std::string> nodeNames_;
	unsigned int nodeCount_ = 1;
	/* For pairs of paths that can run together: how many subdevs they share. */
	std::map<std::pair<unsigned int, unsigned int>, size_t> forks_;
};

/* The one for frames of that capture format; null if there is none. */
const ProcessorInfo *processorFor(Processors processors, const Capabilities &capabilities, unsigned int captureFormat);

/* With the field order and the colorimetry that the picture has, whatever the node answered. */
NodeFormat nodeFormatOf(const Capabilities &capabilities, unsigned int captureFormat);
ImageFormat imageFormatOf(const Capabilities &capabilities, unsigned int captureFormat);

} /* namespace libcamera::padwalk */
