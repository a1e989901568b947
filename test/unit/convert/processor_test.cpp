/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of what the processors on the CPU have in common
 */

#include <errno.h>
#include <fstream>
#include <set>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/dma-buf.h>

#include <gtest/gtest.h>

#include <libcamera/base/event_dispatcher.h>
#include <libcamera/base/thread.h>
#include <libcamera/base/timer.h>

#include <libcamera/formats.h>

#include "libcamera/internal/framebuffer.h"

#include "padwalk/convert/buffer_mapper.h"
#include "padwalk/processor/raw_processor.h"
#include "padwalk/processor/yuv_processor.h"

#include "allocations.h"
#include "reference.h"

namespace {

/* While set, every file passes for a dma-buf whose synchronisation is recorded. */
std::vector<uint64_t> *syncLog;
int syncError;

} /* namespace */

extern "C" int ioctl(int fd, unsigned long request, ...) noexcept
{
	va_list arguments;
	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	if (request != DMA_BUF_IOCTL_SYNC || !syncLog)
		return static_cast<int>(syscall(SYS_ioctl, fd, request, argument));

	syncLog->push_back(static_cast<dma_buf_sync *>(argument)->flags);
	errno = syncError;
	return syncError ? -1 : 0;
}

namespace libcamera::padwalk::test {

namespace {

using namespace std::chrono_literals;

using Buffer = std::unique_ptr<FrameBuffer>;
using Results = std::vector<int>;

constexpr char kMemoryName[] = "processor-test";

SharedFD memory(size_t size)
{
	UniqueFD fd(memfd_create(kMemoryName, MFD_CLOEXEC));
	EXPECT_EQ(ftruncate(fd.get(), static_cast<off_t>(size)), 0);
	return SharedFD(std::move(fd));
}

unsigned int mappingCount()
{
	std::ifstream maps("/proc/self/maps");
	unsigned int count = 0;

	for (std::string line; std::getline(maps, line);)
		count += line.find(kMemoryName) != std::string::npos;

	return count;
}

enum class Placement {
	OneFile,
	/* Each plane at an odd offset in a file of its own. */
	SeparateFiles,
	/* The FrameBuffer has one plane, which holds all colour planes. */
	OnePlane,
};

Buffer makeBuffer(const ImageFormat &format, Placement placement = Placement::OneFile)
{
	unsigned int total = 0;
	for (const unsigned int size : planeSizes(format))
		total += size;

	const SharedFD whole = memory(total);
	std::vector<FrameBuffer::Plane> planes;
	unsigned int offset = 0;

	for (const unsigned int size : planeSizes(format)) {
		if (placement == Placement::SeparateFiles)
			planes.push_back({ memory(size + 4099), 4099, size });
		else
			planes.push_back({ whole, offset, size });
		offset += size;
	}

	if (placement == Placement::OnePlane)
		planes = { { whole, 0, total } };

	return std::make_unique<FrameBuffer>(planes);
}

void fill(FrameBuffer &buffer, const std::vector<uint8_t> &bytes)
{
	size_t done = 0;

	for (size_t i = 0; i < buffer.planes().size(); i++) {
		const FrameBuffer::Plane &plane = buffer.planes()[i];
		ASSERT_EQ(pwrite(plane.fd.get(), &bytes[done], plane.length, plane.offset), plane.length);
		buffer._d()->metadata().planes()[i].bytesused = plane.length;
		done += plane.length;
	}
}

/* As much of each plane as its bytesused says. */
std::vector<uint8_t> contents(const FrameBuffer &buffer)
{
	std::vector<uint8_t> bytes;

	for (size_t i = 0; i < buffer.planes().size(); i++) {
		const FrameBuffer::Plane &plane = buffer.planes()[i];
		const size_t done = bytes.size();
		const unsigned int used = buffer.metadata().planes()[i].bytesused;

		bytes.resize(done + used);
		EXPECT_EQ(pread(plane.fd.get(), bytes.data() + done, used, plane.offset), used);
	}

	return bytes;
}

class Processing : public testing::Test
{
protected:
	void SetUp() override
	{
		source_.paint([](double x, double y) { return Colour{ x / 64, y / 48, 0.3 }; });
		fill(*input_, source_.bytes());

		processor_.done.connect(this, [this, thread = Thread::current()](int result) {
			EXPECT_EQ(Thread::current(), thread);
			results_.push_back(result);
		});
		ASSERT_EQ(processor_.configure({ source_.format(), formats_ }).code(), 0);
		ASSERT_EQ(processor_.start().code(), 0);
	}

	void TearDown() override
	{
		processor_.stop();
		syncLog = nullptr;
		syncError = 0;
	}

	void await(size_t count)
	{
		Timer timeout;
		timeout.start(60s);
		while (results_.size() < count && timeout.isRunning())
			Thread::current()->eventDispatcher()->processEvents();
	}

	int run(FrameBuffer *input, const std::array<FrameBuffer *, 3> &outputs, const Rectangle &crop = {})
	{
		results_.clear();
		processor_.process({ input, outputs, crop });
		await(1);
		return results_.at(0);
	}

	std::vector<uint8_t> expected(size_t index, const Rectangle &crop = {}) const
	{
		const Image image(formats_[index]);
		FrameConverter converter;

		EXPECT_TRUE(converter.configure(source_.format(), { image.format() }).ok());
		EXPECT_TRUE(converter.convert(source_.input(), { &image.planes(), 1 }, crop).ok());
		return image.bytes();
	}

	Image source_{ imageFormat(formats::NV16, { 64, 48 }) };
	std::vector<ImageFormat> formats_ = {
		imageFormat(formats::NV12, { 64, 48 }),
		imageFormat(formats::YUV420, { 32, 18 }),
		imageFormat(formats::XRGB8888, { 40, 30 }),
	};
	Buffer input_ = makeBuffer(source_.format());
	Buffer output_ = makeBuffer(formats_[0]);
	Results results_;
	std::vector<uint64_t> syncs_;
	YuvProcessor yuv_;
	Processor &processor_ = yuv_;
};

TEST_F(Processing, FillsThreeOutputsWhereverTheirPlanesAre)
{
	const Rectangle crop(4, 2, 50, 40);

	for (const Placement placement : { Placement::OneFile, Placement::SeparateFiles, Placement::OnePlane }) {
		const Buffer input = makeBuffer(source_.format(), placement);
		fill(*input, source_.bytes());

		std::array<Buffer, 3> outputs;
		for (size_t i = 0; i < outputs.size(); i++)
			outputs[i] = makeBuffer(formats_[i], placement);

		ASSERT_EQ(run(input.get(), { outputs[0].get(), outputs[1].get(), outputs[2].get() }, crop), 0);
		for (size_t i = 0; i < outputs.size(); i++)
			EXPECT_EQ(contents(*outputs[i]), expected(i, crop));
	}
}

TEST_F(Processing, SkipsNullOutputs)
{
	const Buffer last = makeBuffer(formats_[2]);

	EXPECT_EQ(run(input_.get(), {}), 0);
	EXPECT_EQ(run(input_.get(), { nullptr, nullptr, last.get() }), 0);
	EXPECT_EQ(contents(*last), expected(2));
}

TEST_F(Processing, LetsGoOfAJobAndUnmapsOnStopAndCanRestart)
{
	for (unsigned int round = 0; round < 100; round++) {
		ASSERT_EQ(run(input_.get(), { output_.get() }), 0);
		ASSERT_EQ(results_.size(), 1U);
		EXPECT_EQ(mappingCount(), 2U);

		processor_.process({ input_.get(), { output_.get() } });
		usleep(round % 2 * 500);
		processor_.stop();
		EXPECT_EQ(mappingCount(), 0U);

		ASSERT_EQ(processor_.start().code(), 0);
	}
}

TEST_F(Processing, LetsTheReceiverGoOnAndStop)
{
	processor_.done.connect(&results_, [this](int) {
		processor_.process({ input_.get(), { output_.get() } });
		if (results_.size() == 3)
			processor_.stop();
	});

	processor_.process({ input_.get(), { output_.get() } });
	EXPECT_TRUE(results_.empty());
	await(3);
	EXPECT_EQ(results_, Results(3, 0));
	EXPECT_EQ(mappingCount(), 0U);
}

TEST_F(Processing, CopiesUncachedFramesAndNoOthers)
{
	const Image large(imageFormat(formats::YUV420, { 640, 480 }));
	EXPECT_EQ(CachedInput().read(large.input())[0].data(), large.input()[0].data());

	CachedInput uncached(true);
	const InputPlanes copy = uncached.read(source_.input());
	for (size_t i = 0; i < 2; i++) {
		EXPECT_NE(copy[i].data(), source_.input()[i].data());
		EXPECT_TRUE(std::ranges::equal(copy[i], source_.input()[i]));
	}
	EXPECT_TRUE(copy[2].empty());
}

TEST_F(Processing, TellsNewBuffersFromOldOnesWithTheSameDescriptor)
{
	const std::vector<uint8_t> picture = expected(0);
	std::set<int> descriptors;

	for (unsigned int i = 0; i < 2 * BufferMapper::kMaxMappings; i++) {
		const Buffer output = makeBuffer(formats_[0]);
		descriptors.insert(output->planes()[0].fd.get());

		ASSERT_EQ(run(input_.get(), { output.get() }), 0);
		ASSERT_EQ(contents(*output), picture);
	}

	EXPECT_LT(descriptors.size(), BufferMapper::kMaxMappings);
	EXPECT_EQ(mappingCount(), BufferMapper::kMaxMappings);
}

TEST_F(Processing, MapsMemoryOnceWhateverItsDescriptor)
{
	const FrameBuffer::Plane &first = output_->planes()[0];
	const int fd = first.fd.get();
	const std::vector<FrameBuffer::Plane> planes = {
		{ SharedFD(fd), 0, first.length },
		{ SharedFD(fd), first.length, first.length / 2 },
	};
	FrameBuffer alias(planes);

	EXPECT_EQ(run(input_.get(), { output_.get() }), 0);
	EXPECT_EQ(run(input_.get(), { &alias }), 0);
	EXPECT_EQ(mappingCount(), 2U);
}

TEST_F(Processing, RefusesBuffersThatAreTooSmall)
{
	const Buffer small = makeBuffer(imageFormat(formats::NV12, { 64, 46 }));
	EXPECT_EQ(run(input_.get(), { small.get() }), -ENOSPC);

	ASSERT_EQ(run(input_.get(), { output_.get() }), 0);
	input_->_d()->metadata().planes()[1].bytesused--;
	EXPECT_EQ(run(input_.get(), { output_.get() }), -ENODATA);
	EXPECT_TRUE(contents(*output_).empty());

	/* The planes now claim more than the file has, which is mapped already. */
	input_->_d()->metadata().planes()[1].bytesused = UINT32_MAX;
	ASSERT_EQ(ftruncate(output_->planes()[0].fd.get(), 100), 0);
	EXPECT_EQ(run(input_.get(), { output_.get() }), -EINVAL);

	const std::vector<FrameBuffer::Plane> closed = { { SharedFD(), 0, 100000 } };
	FrameBuffer invalid(closed);
	EXPECT_EQ(run(input_.get(), { &invalid }), -EBADF);
}

TEST_F(Processing, SynchronisesEachBufferOnceAroundTheWork)
{
	const std::vector<uint64_t> bracket = {
		DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ,
		DMA_BUF_SYNC_START | DMA_BUF_SYNC_WRITE,
		DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ,
		DMA_BUF_SYNC_END | DMA_BUF_SYNC_WRITE,
	};
	syncLog = &syncs_;

	EXPECT_EQ(run(input_.get(), { output_.get() }), 0);
	EXPECT_EQ(std::exchange(syncs_, {}), bracket);

	EXPECT_EQ(run(input_.get(), { output_.get() }, { 100, 100, 1, 1 }), -EINVAL);
	EXPECT_EQ(syncs_, bracket);

	for (const int error : { EIO, EAGAIN }) {
		syncError = error;
		EXPECT_EQ(run(input_.get(), { output_.get() }), -error);
	}
}

TEST_F(Processing, AllocatesNothingToConvert)
{
	ASSERT_EQ(run(input_.get(), { output_.get() }), 0);

	/* The event loop allocates, so watch the output to see the work done. */
	const int fd = output_->planes()[0].fd.get();
	uint8_t sample = 0;
	ASSERT_EQ(pwrite(fd, &sample, 1, 0), 1);

	const unsigned long before = allocationCount();
	processor_.process({ input_.get(), { output_.get() }, { 2, 2, 40, 30 } });
	for (unsigned int i = 0; i < 60000 && pread(fd, &sample, 1, 0) == 1 && !sample; i++)
		usleep(1000);

	EXPECT_EQ(allocationCount(), before);
	EXPECT_NE(sample, 0);
}

TEST_F(Processing, RefusesCallsInTheWrongState)
{
	EXPECT_EQ(processor_.start().code(), -EBUSY);
	EXPECT_EQ(processor_.configure({ source_.format(), formats_ }).code(), -EBUSY);
	processor_.stop();

	EXPECT_EQ(processor_.configure({ source_.format(), std::vector(4, formats_[0]) }).code(), -EINVAL);
	EXPECT_EQ(processor_.start().code(), -EINVAL);

	ASSERT_EQ(processor_.configure({ source_.format(), { formats_[0] } }).code(), 0);
	ASSERT_EQ(processor_.start().code(), 0);
	EXPECT_EQ(run(input_.get(), { nullptr, output_.get() }), -EINVAL);
}

TEST_F(Processing, GivesRawFramesTheLevelThatTimeAllowsAndStillsTheBest)
{
	const ImageFormat mosaic = { formats::SRGGB8, { 64, 48 }, { 64 } };
	std::vector<uint8_t> stripes(64 * 48);
	std::ranges::generate(stripes, [i = 0]() mutable { return i++ % 8 < 3 ? 200 : 30; });
	const Buffer input = makeBuffer(mosaic);
	fill(*input, stripes);

	RawProcessor raw;
	raw.done.connect(this, [this](int result) { results_.push_back(result); });
	ASSERT_EQ(raw.configure({ .input = mosaic, .outputs = { formats_[0], formats_[0] }, .stills = 0b10 }).code(),
		  0);
	ASSERT_EQ(raw.start().code(), 0);

	IspStatistics statistics;
	const auto develop = [&](size_t output, IspLevel level,
				 std::optional<std::chrono::microseconds> frameTime = {}) {
		IspParams params;
		params.level = level;
		params.levelFollowsTime = frameTime.has_value();

		Processor::Job job = { input.get(), {}, {}, &params, &statistics, frameTime.value_or(0us) };
		job.outputs[output] = output_.get();
		raw.process(job);
		await(results_.size() + 1);
		return contents(*output_);
	};

	const std::vector<uint8_t> fast = develop(0, IspLevel::Fast), best = develop(0, IspLevel::Best);
	EXPECT_NE(fast, best);

	EXPECT_EQ(develop(0, IspLevel::Best, 1h), fast);
	EXPECT_EQ(develop(0, IspLevel::Best, 1h), best);
	EXPECT_EQ(develop(0, IspLevel::Best, 0us), fast);
	EXPECT_EQ(develop(1, IspLevel::Fast, 0us), best);
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
