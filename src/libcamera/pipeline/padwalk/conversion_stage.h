/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion of captured frames on a thread of its own
 */

#pragma once

#include <array>
#include <memory>
#include <optional>
#include <stdint.h>
#include <vector>

#include <libcamera/base/event_notifier.h>
#include <libcamera/base/object.h>
#include <libcamera/base/signal.h>
#include <libcamera/base/unique_fd.h>

#include <libcamera/framebuffer.h>
#include <libcamera/geometry.h>
#include <libcamera/transform.h>

#include "padwalk/base/result.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/convert/tone_table.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

struct IspJob {
	IspParams params;
	IspStatistics statistics;
};

/* All functions are called, and done is emitted, in the stage's own thread. */
class ConversionStage : public Object
{
public:
	static constexpr unsigned int kMaxOutputs = 3;

	ConversionStage();
	/* Abandons the jobs that remain, without a signal. */
	~ConversionStage() override;

	/*
	 * \a raw frames go through the ISP; without \a outputs they are only measured.
	 * A \a copy is the input with other strides, and counts as the last output.
	 * Every output gets the \a flips.
	 */
	Status configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs, bool raw = false,
			 const std::optional<ImageFormat> &copy = {}, Transform flips = Transform::Identity);

	Status start();
	/* Reports every job, finished or with -ECANCELED, and drops all mappings. */
	void stop();

	/*
	 * Any of the \a outputs may be null. The input's bytesused must be set;
	 * that of the outputs is filled in. \a crop is in the coordinates of
	 * pictureSize(), and a null rectangle stands for all of it. Jobs
	 * complete in order; while the stage is stopped, at once and with
	 * -ECANCELED. A raw frame needs \a isp, which is the stage's until then.
	 * An input that is cut short or damaged fails, but is converted as it is.
	 * With a \a tone, all outputs must be converted RGB.
	 */
	void queue(uint32_t cookie, FrameBuffer *input, const std::array<FrameBuffer *, kMaxOutputs> &outputs,
		   const Rectangle &crop, IspJob *isp = nullptr, std::shared_ptr<const ToneTable> tone = {});

	/* The cookie, and zero or a negative errno value. */
	Signal<uint32_t, int> done;

private:
	class Worker;

	void wake();
	void report();

	/* An event instead of messages, each of which would be allocated. */
	UniqueFD event_;
	std::unique_ptr<EventNotifier> notifier_;
	std::unique_ptr<Worker> worker_;
	bool configured_ = false;
	bool running_ = false;
};

} /* namespace libcamera::padwalk */
