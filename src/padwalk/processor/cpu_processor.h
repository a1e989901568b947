/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the processors that run on the CPU have in common
 */

#pragma once

#include <memory>
#include <thread>

#include <libcamera/base/event_notifier.h>
#include <libcamera/base/mutex.h>
#include <libcamera/base/unique_fd.h>

#include "padwalk/convert/buffer_mapper.h"
#include "padwalk/convert/flipper.h"
#include "padwalk/convert/row_copier.h"
#include "padwalk/convert/sample_widener.h"
#include "padwalk/processor/processor.h"

namespace libcamera::padwalk {

/*
 * Maps, copies and flips buffers on a thread of its own, and leaves the pixels to a
 * subclass, whose destructor must call stop(). It does without libcamera's Thread,
 * which would abort the process for want of a descriptor.
 */
class CpuProcessor : public Processor
{
public:
	Status configure(const Config &config) final;
	Status start() final;
	void stop() final;
	void process(const Job &job) final;

protected:
	using MappedOutputs = std::array<OutputPlanes, kMaxOutputs>;

	virtual Status configurePass(const Config &config) = 0;
	virtual void startPass() {}
	/* In the processor's thread. An output whose first plane is null is skipped. */
	virtual Status runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs) = 0;
	/* Before that, if the configuration corrects and the job has parameters. */
	virtual Status correct(const Job &, const OutputPlanes &) { return {}; }

private:
	using PlaneSizes = std::vector<unsigned int>;

	enum class State {
		Stopped,
		Idle,
		Working,
		Finished,
	};

	void run();
	Status convert();
	Status write(const InputPlanes &input, MappedOutputs outputs);
	Result<OutputPlanes> acquire(const FrameBuffer &buffer, BufferMapper::Access access);
	void report();

	bool configured_ = false;
	bool corrects_ = false;
	PlaneSizes inputSizes_;
	std::array<PlaneSizes, kMaxOutputs> outputSizes_;
	std::optional<RowCopier> copier_;
	std::optional<SampleWidener> widener_;
	unsigned int copyIndex_ = 0;
	std::array<std::optional<Flipper>, kMaxOutputs> flippers_;

	/* These are the thread's while it is Working. Of a FrameBuffer it reads only the planes, which never change. */
	Job job_;
	std::array<unsigned int, 3> bytesUsed_ = {};
	int result_ = 0;
	BufferMapper mapper_;

	Mutex mutex_;
	ConditionVariable changed_;
	State state_ = State::Stopped;
	std::thread thread_;

	/* An event instead of messages, each of which would be allocated. */
	UniqueFD event_;
	std::unique_ptr<EventNotifier> notifier_;
};

} /* namespace libcamera::padwalk */
