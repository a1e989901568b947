/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The converter beside GstVideoConverter, bare libyuv and memcpy, one thread each
 */

#include <algorithm>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <memory>
#include <random>
#include <stdlib.h>
#include <string.h>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <gst/video/video.h>
#include <libyuv/planar_functions.h>
#include <libyuv/scale.h>

#include <libcamera/formats.h>

#include "padwalk/convert/converter.h"

using namespace libcamera;
using namespace libcamera::padwalk;

namespace {

constexpr Size k720p(1280, 720);
constexpr Size k1080p(1920, 1080);
constexpr Size k4k(3840, 2160);

using Work = std::function<void()>;

/* A page-aligned frame of noise, with tight strides. */
struct Frame {
	Frame(const PixelFormat &pixelFormat, const Size &size)
		: format(conversionOutput(pixelFormat, size, ColorSpace::Rec709, {}))
	{
		const std::vector<unsigned int> sizes = planeSizes(format);
		for (const unsigned int planeSize : sizes)
			length += planeSize;

		memory.reset(static_cast<uint8_t *>(aligned_alloc(4096, (length / 4096 + 1) * 4096)), free);
		std::generate_n(memory.get(), length, [random = std::minstd_rand()]() mutable { return random() >> 8; });

		uint8_t *next = memory.get();
		for (size_t i = 0; i < sizes.size(); next += sizes[i++])
			planes[i] = { next, sizes[i] };
	}

	uint8_t *data(size_t plane) const { return planes[plane].data(); }
	int stride(size_t plane) const { return static_cast<int>(format.strides[plane]); }
	int width() const { return static_cast<int>(format.size.width); }
	int height() const { return static_cast<int>(format.size.height); }

	ImageFormat format;
	size_t length = 0;
	std::shared_ptr<uint8_t> memory;
	OutputPlanes planes;
};

void require(bool condition, const std::string &message)
{
	if (condition)
		return;

	std::cerr << message << std::endl;
	exit(EXIT_FAILURE);
}

Work withPadwalk(const Frame &in, const Frame &out)
{
	const auto converter = std::make_shared<FrameConverter>();
	const Status configured = converter->configure(in.format, { out.format });
	require(!configured.code(), configured.error().message);

	return [=] {
		const Status status = converter->convert({ in.planes[0], in.planes[1], in.planes[2] },
							 { &out.planes, 1 });
		require(!status.code(), status.error().message);
	};
}

std::shared_ptr<GstVideoFrame> wrap(const Frame &frame)
{
	static const std::map<PixelFormat, GstVideoFormat> names = {
		{ formats::YUYV, GST_VIDEO_FORMAT_YUY2 },
		{ formats::UYVY, GST_VIDEO_FORMAT_UYVY },
		{ formats::NV12, GST_VIDEO_FORMAT_NV12 },
		{ formats::XRGB8888, GST_VIDEO_FORMAT_BGRx },
	};

	GstVideoInfo info;
	gst_video_info_set_format(&info, names.at(frame.format.pixelFormat), frame.width(), frame.height());

	/* GStreamer's default depends on the size, and a change would add to its work. */
	if (GST_VIDEO_INFO_IS_YUV(&info)) {
		gst_video_colorimetry_from_string(&info.colorimetry, GST_VIDEO_COLORIMETRY_BT709);
		info.chroma_site = GST_VIDEO_CHROMA_SITE_H_COSITED;
	}

	GstBuffer *buffer = gst_buffer_new_wrapped_full(GstMemoryFlags{}, frame.data(0), frame.length,
							0, frame.length, nullptr, nullptr);
	auto *mapped = new GstVideoFrame;
	require(gst_video_frame_map(mapped, &info, buffer, GST_MAP_READWRITE), "GStreamer cannot map a frame");
	gst_buffer_unref(buffer);

	return { mapped, [memory = frame.memory](GstVideoFrame *unused) {
			gst_video_frame_unmap(unused);
			delete unused;
		} };
}

/* Two taps are true bilinear scaling, and less work than GStreamer's default. */
Work withGStreamer(const Frame &in, const Frame &out)
{
	const std::shared_ptr<GstVideoFrame> source = wrap(in);
	const std::shared_ptr<GstVideoFrame> target = wrap(out);

	GstStructure *options = gst_structure_new(
		"options", GST_VIDEO_CONVERTER_OPT_THREADS, G_TYPE_UINT, 1,
		GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD, GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
		GST_VIDEO_RESAMPLER_OPT_MAX_TAPS, G_TYPE_INT, 2,
		GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE,
		nullptr);
	GstVideoConverter *created = gst_video_converter_new(&source->info, &target->info, options);
	require(created, "GStreamer cannot convert these formats");

	return [=, converter = std::shared_ptr<GstVideoConverter>(created, gst_video_converter_free)] {
		gst_video_converter_frame(converter.get(), source.get(), target.get());
	};
}

/* From YUYV to NV12; to another size, in two passes over the whole frame. */
Work withLibyuv(const Frame &in, const Frame &out)
{
	const bool scales = in.format.size != out.format.size;
	const Frame full = scales ? Frame(formats::NV12, in.format.size) : out;

	return [=] {
		libyuv::YUY2ToNV12(in.data(0), in.stride(0), full.data(0), full.stride(0),
				   full.data(1), full.stride(1), in.width(), in.height());
		if (scales)
			libyuv::NV12Scale(full.data(0), full.stride(0), full.data(1), full.stride(1),
					  full.width(), full.height(), out.data(0), out.stride(0),
					  out.data(1), out.stride(1), out.width(), out.height(),
					  libyuv::kFilterBilinear);
	};
}

Work withMemcpy(const Frame &in)
{
	return [in, copy = Frame(in.format.pixelFormat, in.format.size)] {
		memcpy(copy.data(0), in.data(0), in.length);
	};
}

void add(const std::string &name, const Work &work)
{
	/* The library owns what is registered, which the analyser cannot see. */
	/* NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks) */
	benchmark::RegisterBenchmark(name.c_str(), [work](benchmark::State &state) {
		work();
		for ([[maybe_unused]] auto iteration : state) {
			work();
			benchmark::ClobberMemory();
		}
	})->Unit(benchmark::kMillisecond)
		->MeasureProcessCPUTime()
		->Iterations(8);
}

/* Returns the name of the case. All contenders use the same memory. */
std::string addCase(const PixelFormat &from, const Size &fromSize, const PixelFormat &to, const Size &toSize)
{
	std::string name = concat(fromSize, "-", from, ">", toSize, "-", to);
	const Frame in(from, fromSize);
	const Frame out(to, toSize);

	add(name + "/padwalk", withPadwalk(in, out));
	add(name + "/gstreamer", withGStreamer(in, out));
	if (from == formats::YUYV && to == formats::NV12)
		add(name + "/libyuv", withLibyuv(in, out));
	if (from == formats::YUYV && to == formats::NV12 && fromSize == toSize)
		add(name + "/memcpy", withMemcpy(in));

	return name;
}

/* Prints the median processor time of each benchmark, and ratios of them. */
class Summary : public benchmark::BenchmarkReporter
{
public:
	bool ReportContext(const Context &context) override
	{
		PrintBasicContext(&std::cout, context);
		return true;
	}

	void ReportRuns(const std::vector<Run> &runs) override
	{
		for (const Run &run : runs) {
			if (run.run_type == Run::RT_Iteration)
				times_[run.run_name.function_name].push_back(run.GetAdjustedCPUTime());
		}
	}

	void Finalize() override
	{
		std::cout << std::fixed << std::setprecision(3) << "\nProcessor time per frame in ms"
			  << std::setw(26) << "median" << std::setw(9) << "least" << "\n";

		for (auto &[name, times] : times_) {
			std::sort(times.begin(), times.end());
			std::cout << std::left << std::setw(48) << name << std::right << std::setw(8)
				  << median(name) << std::setw(9) << times.front() << "\n";
		}

		std::cout << "\nRatios of the medians\n"
			  << std::setprecision(2);
	}

	void printRatio(const std::string &title, const std::string &dividend,
			const std::string &divisor, const std::string &target, double factor = 1) const
	{
		if (times_.contains(dividend) && times_.contains(divisor))
			std::cout << std::left << std::setw(60) << title << std::right << std::setw(6)
				  << factor * median(dividend) / median(divisor) << "  " << target << "\n";
	}

private:
	double median(const std::string &name) const
	{
		const std::vector<double> &times = times_.at(name);
		return times[times.size() / 2];
	}

	std::map<std::string, std::vector<double>> times_;
};

} /* namespace */

int main(int argc, char **argv)
{
	/* Short turns in random order spread the machine's other load evenly. */
	std::string interleave = "--benchmark_enable_random_interleaving=true";
	std::string repetitions = "--benchmark_repetitions=21";
	std::vector<char *> arguments = { argv[0], interleave.data(), repetitions.data() };
	arguments.insert(arguments.end(), argv + 1, argv + argc);

	int count = static_cast<int>(arguments.size());
	benchmark::Initialize(&count, arguments.data());
	if (benchmark::ReportUnrecognizedArguments(count, arguments.data()))
		return EXIT_FAILURE;

	/* No plugins are needed, so do not scan for them. */
	setenv("GST_REGISTRY_DISABLE", "yes", 1);
	gst_init(nullptr, nullptr);

	const std::string plain = addCase(formats::YUYV, k1080p, formats::NV12, k1080p);
	const std::string scaled = addCase(formats::YUYV, k1080p, formats::NV12, k720p);
	const std::string plain4k = addCase(formats::YUYV, k4k, formats::NV12, k4k);
	const std::string scaled4k = addCase(formats::YUYV, k4k, formats::NV12, k720p * 2);
	const std::vector<std::string> others = {
		addCase(formats::UYVY, k1080p, formats::NV12, k1080p),
		addCase(formats::YUYV, k1080p, formats::NV12, { 640, 360 }),
		addCase(formats::YUYV, k1080p, formats::XRGB8888, k1080p),
		addCase(formats::XRGB8888, { 1912, 1080 }, formats::NV12, k1080p),
	};

	Summary summary;
	benchmark::RunSpecifiedBenchmarks(&summary);

	const std::string ours = "/padwalk";
	const std::string theirs = "/gstreamer";

	summary.printRatio("YUYV to NV12: speed / GStreamer's", plain + theirs, plain + ours, "target: at least 6");
	summary.printRatio("YUYV to NV12: time / bare libyuv's", plain + ours, plain + "/libyuv", "target: at most 1.15");
	summary.printRatio("YUYV to NV12: time / memcpy's", plain + ours, plain + "/memcpy", "");
	summary.printRatio("YUYV to NV12: time per pixel at 4K / at 1080p", plain4k + ours, plain + ours, "target: at most 1.5", 0.25);
	summary.printRatio("YUYV to 720p NV12: speed / GStreamer's", scaled + theirs, scaled + ours, "target: at least 3");
	summary.printRatio("YUYV to 720p NV12: speed / two-pass libyuv's", scaled + "/libyuv", scaled + ours, "");
	summary.printRatio("YUYV to 2/3 size NV12: time per pixel at 4K / at 1080p", scaled4k + ours, scaled + ours, "target: at most 1.5", 0.25);
	for (const std::string &name : others)
		summary.printRatio(name + ": speed / GStreamer's", name + theirs, name + ours, "");

	benchmark::Shutdown();
	return EXIT_SUCCESS;
}
