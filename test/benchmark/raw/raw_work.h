/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pass over raw frames, and the same work for libcamera's CPU debayer and libyuv
 */

#pragma once

#include <functional>
#include <memory>

#include <libcamera/camera_manager.h>
#include <libcamera/framebuffer.h>
#include <libcamera/stream.h>

#include "padwalk/isp/isp.h"

namespace libcamera::padwalk::benchmark {

/* A multiple of the frames that libcamera's statistics take. */
inline constexpr unsigned int kFramesPerRound = 4;

/* One frame. */
using Work = std::function<void()>;

/* Noise, in memory that lasts as long as the process. */
struct Frame {
	Frame(const PixelFormat &pixelFormat, const Size &size);

	/* Tiles with hard edges and a little grain, as RAW10 packed. Only the search for defects can tell. */
	void paintScene();
	StreamConfiguration stream() const;

	ImageFormat format;
	OutputPlanes planes;
	std::shared_ptr<FrameBuffer> buffer;
};

/* These two have the steps that the IPA module asks for. The values make no difference to the time. */
IspParams paramsForGoodLight();
IspParams paramsForDimLight();

/* With lens shading, and a white balance that moves in every frame. */
Work withPadwalk(const Frame &in, const Frame &out, IspParams params = {}, unsigned int threads = 1,
		 KernelSet kernels = KernelSet::Fastest);
Work withLibyuv(const Frame &in, const Frame &out);
/* It loses a border, which is not made up for, and measures every fourth frame only. */
Work withLibcamera(const CameraManager &manager, const Frame &in, const Frame &out);

/* The fastest settings for one thread, which only a file can give. */
std::unique_ptr<CameraManager> tunedManager();

} /* namespace libcamera::padwalk::benchmark */
