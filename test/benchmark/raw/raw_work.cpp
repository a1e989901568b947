/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pass over raw frames, and the same work for libcamera's CPU debayer and libyuv
 */

#include "raw_work.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <random>
#include <stdlib.h>
#include <sys/mman.h>

#include <libyuv/convert_from_argb.h>

#include <libcamera/base/memfd.h>

#include <libcamera/formats.h>

#include <software_isp/debayer_cpu.h>

namespace libcamera::padwalk::benchmark {

namespace {

constexpr std::array<float, 9> kMatrix = { 1.7f, -0.6f, -0.1f, -0.2f, 1.5f, -0.3f, 0.0f, -0.5f, 1.5f };

void require(bool condition, const std::string &message)
{
	if (condition)
		return;

	std::cerr << message << std::endl;
	exit(EXIT_FAILURE);
}

} /* namespace */

Frame::Frame(const PixelFormat &pixelFormat, const Size &size)
	: format(conversionOutput(pixelFormat, size, ColorSpace::Srgb, {}))
{
	const std::vector<unsigned int> sizes = planeSizes(format);
	const unsigned int length = std::accumulate(sizes.begin(), sizes.end(), 0U);
	const SharedFD fd(MemFd::create("frame", length));

	auto *next = static_cast<uint8_t *>(mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd.get(), 0));
	require(next != MAP_FAILED, "Cannot map a frame");

	/* One stretch is repeated, which keeps an emulator's trace short. No row of any frame is as long. */
	std::array<uint8_t, 16381> noise;
	std::ranges::generate(noise, std::mt19937());
	for (size_t done = 0; done < length; done += noise.size())
		std::copy_n(noise.begin(), std::min(noise.size(), length - done), next + done);

	for (size_t i = 0; i < sizes.size(); next += sizes[i++])
		planes[i] = { next, sizes[i] };
	buffer = std::make_shared<FrameBuffer>(std::vector<FrameBuffer::Plane>{ { fd, 0, length } });
}

void Frame::paintScene()
{
	for (size_t y = 0; y < format.size.height; y++) {
		uint8_t *row = planes[0].data() + y * format.strides[0];
		for (size_t x = 0; x < format.strides[0]; x++)
			row[x] = x % 5 == 4 ? row[x] : 20 + (x / 35 * 53 + y / 23 * 31) % 200 + row[x] % 3;
	}
}

StreamConfiguration Frame::stream() const
{
	StreamConfiguration result;
	result.pixelFormat = format.pixelFormat;
	result.size = format.size;
	result.stride = format.strides[0];
	result.frameSize = planes[0].size();
	return result;
}

IspParams paramsForGoodLight()
{
	IspParams params;
	params.level = IspLevel::Best;
	params.sensorNoise = { 0.0f, 0.015f };
	params.correctDefects = 1;
	params.sharpening = { 0.5f, { 0.002f, 0.02f } };
	return params;
}

IspParams paramsForDimLight()
{
	IspParams params = paramsForGoodLight();
	params.denoise = { 1.0f, 0.8f, 1.0f };
	params.chromaNoise = { 0.03f, 0.3f };
	return params;
}

Work withPadwalk(const Frame &in, const Frame &out, IspParams params, unsigned int threads, KernelSet kernels)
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

} /* namespace libcamera::padwalk::benchmark */
