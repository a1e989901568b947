/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion with GstVideoConverter
 */

#include <map>

#include <gst/video/video.h>

#include <libcamera/formats.h>

#include "jpeg.h"
#include "peers.h"

namespace libcamera::padwalk {

namespace {

std::shared_ptr<GstVideoFrame> wrap(const Frame &frame)
{
	static const std::map<PixelFormat, GstVideoFormat> names = {
		{ formats::YUYV, GST_VIDEO_FORMAT_YUY2 },
		{ formats::UYVY, GST_VIDEO_FORMAT_UYVY },
		{ formats::NV12, GST_VIDEO_FORMAT_NV12 },
		{ formats::NV21, GST_VIDEO_FORMAT_NV21 },
		{ formats::YUV420, GST_VIDEO_FORMAT_I420 },
		{ formats::YUV422, GST_VIDEO_FORMAT_Y42B },
		{ formats::YUV444, GST_VIDEO_FORMAT_Y444 },
		/* The order differs, which is harmless between two of GStreamer's own calls. */
		{ formats::AVUY8888, GST_VIDEO_FORMAT_AYUV },
		{ formats::XRGB8888, GST_VIDEO_FORMAT_BGRx },
		{ formats::ARGB8888, GST_VIDEO_FORMAT_BGRA },
		{ formats::XBGR8888, GST_VIDEO_FORMAT_RGBx },
		{ formats::ABGR8888, GST_VIDEO_FORMAT_RGBA },
		{ formats::RGB888, GST_VIDEO_FORMAT_BGR },
		{ formats::BGR888, GST_VIDEO_FORMAT_RGB },
	};

	GstVideoInfo info;
	gst_video_info_set_format(&info, names.at(frame.format.pixelFormat), frame.width(), frame.height());

	/* GStreamer's default depends on the size, and a change would add to its work. */
	if (GST_VIDEO_INFO_IS_YUV(&info)) {
		gst_video_colorimetry_from_string(&info.colorimetry, GST_VIDEO_COLORIMETRY_BT601);
		info.colorimetry.range = frame.fullRange ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
		info.chroma_site = GST_VIDEO_CHROMA_SITE_NONE;
	}

	GstBuffer *buffer = gst_buffer_new_wrapped_full(GstMemoryFlags{}, frame.data(0), frame.length, 0, frame.length,
							nullptr, nullptr);
	auto *mapped = new GstVideoFrame;
	require(gst_video_frame_map(mapped, &info, buffer, GST_MAP_READWRITE), "GStreamer cannot map a frame");
	gst_buffer_unref(buffer);

	return { mapped, [memory = frame.memory](GstVideoFrame *unused) {
			gst_video_frame_unmap(unused);
			delete unused;
		} };
}

} /* namespace */

std::vector<Work> gstreamerCalls(const Frame &in, const Frame &out)
{
	if (in.format.pixelFormat == formats::MJPEG)
		return libjpegCalls(in, out);

	const std::shared_ptr<GstVideoFrame> source = wrap(in);
	const std::shared_ptr<GstVideoFrame> target = wrap(out);

	/* The fewest taps that skip no pixel; GStreamer's default takes more. */
	const int taps = std::max(2, in.width() / out.width());
	GstStructure *options = gst_structure_new(
		"options", GST_VIDEO_CONVERTER_OPT_THREADS, G_TYPE_UINT, 1, GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
		GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR, GST_VIDEO_RESAMPLER_OPT_MAX_TAPS,
		G_TYPE_INT, taps, GST_VIDEO_CONVERTER_OPT_CHROMA_MODE, GST_TYPE_VIDEO_CHROMA_MODE,
		GST_VIDEO_CHROMA_MODE_NONE, GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
		GST_VIDEO_DITHER_NONE, nullptr);
	GstVideoConverter *created = gst_video_converter_new(&source->info, &target->info, options);
	require(created, "GStreamer cannot convert these formats");

	return { [=, converter = std::shared_ptr<GstVideoConverter>(created, gst_video_converter_free)] {
		gst_video_converter_frame(converter.get(), source.get(), target.get());
	} };
}

} /* namespace libcamera::padwalk */
