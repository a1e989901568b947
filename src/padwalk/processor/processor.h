/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface of the back ends that make streams from captured frames
 */

#pragma once

#include <array>
#include <bitset>
#include <chrono>
#include <optional>
#include <vector>

#include <libcamera/base/signal.h>

#include <libcamera/controls.h>
#include <libcamera/framebuffer.h>
#include <libcamera/transform.h>

#include "padwalk/base/result.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

/*
 * Makes the buffers of processed streams from captured frames, one frame at a time. Its
 * ProcessorInfo tells the planner what it can do. It is called, and reports, in one thread.
 */
class Processor
{
public:
	static constexpr unsigned int kMaxOutputs = 3;
	using Outputs = std::array<FrameBuffer *, kMaxOutputs>;

	struct Config {
		ImageFormat input;
		std::vector<ImageFormat> outputs;
		/* The input with other strides, or a grey one as R16. It counts as the last output. */
		std::optional<ImageFormat> copy;
		/* For every output that can be flipped. */
		Transform flips = Transform::Identity;
		/* Those that setControls() is to take. */
		ControlInfoMap::Map controls;
		/* The input is a picture that nothing has balanced. A job's parameters correct it, in place. */
		bool corrects = false;
		/* The outputs whose frames are worth any time. */
		std::bitset<kMaxOutputs> stills = {};
	};

	/* All that it points to is the processor's until the job is done. */
	struct Job {
		/* Its bytesused must be set. */
		FrameBuffer *input = nullptr;
		/* Any may be null. Their bytesused is filled in. */
		Outputs outputs = {};
		/* In the coordinates of pictureSize(). A null rectangle stands for all of it. */
		Rectangle crop;
		/* For a raw processor, which without them only copies, and for one that corrects. */
		const IspParams *params = nullptr;
		IspStatistics *statistics = nullptr;
		/* Until the next job is due; zero if that is not known. */
		std::chrono::microseconds frameTime = {};
	};

	virtual ~Processor() = default;

	virtual Status configure(const Config &config) = 0;
	virtual Status start() = 0;
	/* Returns once it has let go of every buffer. A job that was under way is not reported. */
	virtual void stop() = 0;

	/* Between jobs. Notes in the \a metadata what the next job will have. */
	virtual void setControls([[maybe_unused]] const ControlList &controls, [[maybe_unused]] ControlList &metadata)
	{
	}
	/*
	 * After start(), and after the last job is done. An input that is cut
	 * short fails, but is processed as it is.
	 */
	virtual void process(const Job &job) = 0;

	/* Zero or a negative errno value. */
	Signal<int> done;
};

} /* namespace libcamera::padwalk */
