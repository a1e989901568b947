/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pass over raw frames beside libcamera's CPU debayer and libyuv
 */

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

#include <libyuv/convert_from_argb.h>

#include <libcamera/base/memfd.h>

#include <libcamera/camera_manager.h>
#include <libcamera/formats.h>
#include <libcamera/stream.h>

#include <software_isp/debayer_cpu.h>

#include "padwalk/isp/isp.h"

using namespace libcamera;
using namespace libcamera::padwalk;

namespace {

constexpr Size k720p(1280, 720);
constexpr Size k1080p(1920, 1080);
constexpr Size k8mp(3280, 2464);

constexpr unsigned int kRounds = 21;
/* A multiple of the frames that libcamera's statistics take. */
constexpr unsigned int kFramesPerRound = 4;

constexpr std::array<float, 9> kMatrix = { 1.7f, -0.6f, -0.1f, -0.2f, 1.5f, -0.3f, 0.0f, -0.5f, 1.5f };

using Work = std::function<void()>;

void require(bool condition, const std::string &message)
{
	if (condition)
		return;

	std::cerr << message << std::endl;
	exit(EXIT_FAILURE);
}

/* Noise, in memory that lasts as long as the process. */
struct Frame {
	Frame(const PixelFormat &pixelFormat, const Size &size)
		: format(conversionOutput(pixelFormat, size, ColorSpace::Srgb, {}))
	{
		const std::vector<unsigned int> sizes = planeSizes(format);
		const unsigned int length = std::accumulate(sizes.begin(), sizes.end(), 0U);
		const SharedFD fd(MemFd::create("frame", length));

		auto *next =
			static_cast<uint8_t *>(mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd.get(), 0));
		require(next != MAP_FAILED, "Cannot map a frame");
		std::generate_n(next, length, [random = std::minstd_rand()]() mutable { return random() >> 8; });

		for (size_t i = 0; i < sizes.size(); next += sizes[i++])
			planes[i] = { next, sizes[i] };
		buffer = std::make_shared<FrameBuffer>(std::vector<FrameBuffer::Plane>{ { fd, 0, length } });
	}

	StreamConfiguration stream() const
	{
		StreamConfiguration result;
		result.pixelFormat = format.pixelFormat;
		result.size = format.size;
		result.stride = format.strides[0];
		result.frameSize = planes[0].size();
		return result;
	}

	ImageFormat format;
	OutputPlanes planes;
	std::shared_ptr<FrameBuffer> buffer;
};

/* With lens shading, and a white balance that moves in every frame. */
Work withPadwalk(const Frame &in, const Frame &out, unsigned int threads = 1,
		 const IspKernels &kernels = fastestKernels(), IspParams params = {})
{
	Result<std::unique_ptr<Isp>> created = Isp::create(in.format, { out.format }, threads, kernels);
	require(bool(created), created.error().message);

	params.blackLevels.fill(1.0f / 16);
	params.colourMatrix = kMatrix;
	for (IspParams::ShadingGrid &grid : params.shading)
		grid[0].fill(2.0f);
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		params.toneCurve[i] = std::pow(IspParams::toneInput(i), 1 / 2.2f);

	return [=, isp = std::shared_ptr(std::move(*created)), frame = 0U]() mutable {
		IspStatistics statistics;
		params.gains = { 1.5f + 0.1f * (frame++ % 2), 1.0f, 1.7f };

		const Status status = isp->process(in.planes[0], { &out.planes, 1 }, {}, params, statistics);
		require(status.ok(), status.error().message);
	};
}

Work withLibyuv(const Frame &in, const Frame &out)
{
	return [=] {
		libyuv::ARGBToNV12(in.planes[0].data(), in.format.strides[0], out.planes[0].data(),
				   out.format.strides[0], out.planes[1].data(), out.format.strides[1],
				   in.format.size.width, in.format.size.height);
	};
}

/* It loses a border, which is not made up for, and measures every fourth frame only. */
Work withLibcamera(const CameraManager &manager, const Frame &in, const Frame &out)
{
	const auto stop = [](DebayerCpu *running) {
		running->stop();
		delete running;
	};
	const std::shared_ptr<DebayerCpu> debayer(new DebayerCpu(std::make_unique<SwStatsCpu>(manager), manager), stop);

	const Frame rgb(formats::XRGB8888, debayer->sizes(in.format.pixelFormat, in.format.size).max);
	StreamConfiguration stream = rgb.stream();
	std::tie(stream.stride, stream.frameSize) = debayer->strideAndFrameSize(stream.pixelFormat, stream.size);
	require(!debayer->configure(in.stream(), { stream }, true) && !debayer->start(),
		"libcamera's debayer does not start");

	DebayerParams params;
	params.blackLevel = RGB<float>(1.0f / 16);
	params.gains = RGB<float>({ 1.5f, 1.0f, 1.7f });
	params.combinedMatrix = Matrix<float, 3, 3>(kMatrix);
	params.gamma = 1 / 2.2f;

	return [=, convert = withLibyuv(rgb, out), frame = 0U]() mutable {
		debayer->process(frame++, in.buffer.get(), rgb.buffer.get(), params);
		convert();
	};
}

/* The fastest settings for one thread, which only a file can give. */
std::unique_ptr<CameraManager> tunedManager()
{
	std::string directory = std::filesystem::temp_directory_path() / "padwalk-XXXXXX";
	require(mkdtemp(directory.data()), "Cannot make a temporary directory");

	std::filesystem::create_directory(directory + "/libcamera");
	std::ofstream(directory + "/libcamera/configuration.yaml")
		<< "version: 1\nconfiguration:\n  software_isp:\n    threads: 1\n    copy_input_buffer: false\n";
	setenv("XDG_CONFIG_HOME", directory.c_str(), 1);

	/* It logs an error for each buffer that is not a dma-buf. */
	setenv("LIBCAMERA_LOG_LEVELS", "*:FATAL", 1);

	auto manager = std::make_unique<CameraManager>();
	std::filesystem::remove_all(directory);
	return manager;
}

double milliseconds(clockid_t clock)
{
	timespec time;
	clock_gettime(clock, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

struct Contender {
	void measure()
	{
		work();

		const double processorStart = milliseconds(CLOCK_PROCESS_CPUTIME_ID);
		const double elapsedStart = milliseconds(CLOCK_MONOTONIC);
		for (unsigned int i = 0; i < kFramesPerRound; i++)
			work();

		elapsed.push_back((milliseconds(CLOCK_MONOTONIC) - elapsedStart) / kFramesPerRound);
		processor.push_back((milliseconds(CLOCK_PROCESS_CPUTIME_ID) - processorStart) / kFramesPerRound);
	}

	std::string name;
	Work work;
	std::vector<double> processor = {};
	std::vector<double> elapsed = {};
};

double median(std::vector<double> values)
{
	std::ranges::sort(values);
	return values[values.size() / 2];
}

} /* namespace */

int main()
{
	const std::unique_ptr<CameraManager> manager = tunedManager();
	const Frame raw(formats::SRGGB10_CSI2P, k1080p);
	const Frame raw8mp(formats::SRGGB10_CSI2P, k8mp);
	const Frame nv12(formats::NV12, k1080p);
	const Frame nv12Of8mp(formats::NV12, k8mp);
	const Frame rgb(formats::XRGB8888, k1080p);

	IspParams denoising;
	denoising.chromaNoise = { 0.03f, 0.3f };
	IspParams focusing;
	focusing.measureSharpness = 1;

	std::vector<Contender> contenders;
	const auto add = [&](const char *name, const Work &work) {
		contenders.push_back({ name, work });
		return contenders.size() - 1;
	};

	const size_t ours = add("1080p", withPadwalk(raw, nv12));
	const size_t theirs = add("1080p, libcamera and libyuv", withLibcamera(*manager, raw, nv12));
	const size_t libyuvAlone = add("1080p XRGB8888 to NV12, libyuv", withLibyuv(rgb, nv12));
	const size_t twoThreads = add("1080p, two threads", withPadwalk(raw, nv12, 2));
	const size_t plain = add("1080p, without SIMD", withPadwalk(raw, nv12, 1, plainKernels()));
	const size_t denoised =
		add("1080p, with chroma denoise", withPadwalk(raw, nv12, 1, fastestKernels(), denoising));
	const size_t focused = add("1080p, measuring sharpness", withPadwalk(raw, nv12, 1, fastestKernels(), focusing));
	add("1080p to XRGB8888", withPadwalk(raw, rgb));
	add("1080p to 720p", withPadwalk(raw, Frame(formats::NV12, k720p)));
	const size_t ours8mp = add("8 MP", withPadwalk(raw8mp, nv12Of8mp));
	const size_t theirs8mp = add("8 MP, libcamera and libyuv", withLibcamera(*manager, raw8mp, nv12Of8mp));
	const size_t twoThreads8mp = add("8 MP, two threads", withPadwalk(raw8mp, nv12Of8mp, 2));
	const size_t to1080p = add("8 MP to 1080p", withPadwalk(raw8mp, nv12));
	const size_t to720p = add("8 MP to 720p", withPadwalk(raw8mp, Frame(formats::NV12, k720p)));

	/* Short turns spread the machine's other load evenly. */
	for (unsigned int round = 0; round < kRounds; round++)
		std::ranges::for_each(contenders, &Contender::measure);

	printf("%-44s %10s %10s\n", "RAW10 packed to NV12, median ms per frame", "processor", "elapsed");
	for (const Contender &contender : contenders)
		printf("%-44s %10.2f %10.2f\n", contender.name.c_str(), median(contender.processor),
		       median(contender.elapsed));

	const auto cost = [&](size_t a, size_t b) {
		return median(contenders[a].processor) / median(contenders[b].processor);
	};
	const auto speed = [&](size_t a, size_t b) {
		return median(contenders[b].elapsed) / median(contenders[a].elapsed);
	};
	const auto print = [](const char *title, double ratio) { printf("%-55s %10.3f\n", title, ratio); };

	printf("\nRatios\n");
	print("1080p: time / libcamera's and libyuv's", cost(ours, theirs));
	print("1080p without SIMD: time / libcamera's and libyuv's", cost(plain, theirs));
	print("8 MP: time / libcamera's and libyuv's", cost(ours8mp, theirs8mp));
	print("1080p: time / libyuv's from XRGB8888", cost(ours, libyuvAlone));
	print("1080p with chroma denoise: time / that without", cost(denoised, ours));
	print("1080p measuring sharpness: time / that without", cost(focused, ours));
	print("Time per pixel at 8 MP / at 1080p",
	      cost(ours8mp, ours) * k1080p.width * k1080p.height / k8mp.width / k8mp.height);
	print("8 MP to 1080p: time / that to 8 MP", cost(to1080p, ours8mp));
	print("8 MP to 720p: time / that to 8 MP", cost(to720p, ours8mp));
	print("1080p: throughput of two threads / of one", speed(twoThreads, ours));
	print("8 MP: throughput of two threads / of one", speed(twoThreads8mp, ours8mp));

	return EXIT_SUCCESS;
}
