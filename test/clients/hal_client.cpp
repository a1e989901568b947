/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera3 client: prints each camera's streams, and saves a preview and a JPEG
 */

#include <condition_variable>
#include <dlfcn.h>
#include <fstream>
#include <iostream>
#include <mutex>
#include <sys/mman.h>
#include <vector>

#include <hardware/camera3.h>
#include <system/camera_metadata.h>

#include "gralloc.h"
#include "support/board.h"

using libcamera::padwalk::lab::require;

namespace {

constexpr unsigned int kRequests = 4;

std::vector<int> cameras;
std::mutex mutex;
std::condition_variable progress;
unsigned int buffersDue = 0;
unsigned int shutters = 0;
unsigned int errors = 0;

void onStatus(const camera_module_callbacks_t *, int id, int status)
{
	if (status == CAMERA_DEVICE_STATUS_PRESENT)
		cameras.push_back(id);
}

void onResult(const camera3_callback_ops_t *, const camera3_capture_result_t *result)
{
	const std::scoped_lock lock(mutex);
	for (unsigned int i = 0; i < result->num_output_buffers; i++)
		errors += result->output_buffers[i].status != CAMERA3_BUFFER_STATUS_OK;

	buffersDue -= result->num_output_buffers;
	progress.notify_one();
}

void onMessage(const camera3_callback_ops_t *, const camera3_notify_msg_t *message)
{
	const std::scoped_lock lock(mutex);
	(message->type == CAMERA3_MSG_SHUTTER && message->message.shutter.timestamp ? shutters : errors)++;
}

camera_metadata_ro_entry_t entry(const camera_metadata_t *metadata, uint32_t tag)
{
	camera_metadata_ro_entry_t found;
	require(!find_camera_metadata_ro_entry(metadata, tag, &found),
		std::string("find ") + get_camera_metadata_tag_name(tag));
	return found;
}

/* A line of "CAMERA FORMAT WIDTH HEIGHT NANOSECONDS" for each stream that has a duration. */
void printStreams(int id, const camera_metadata_t *metadata)
{
	const camera_metadata_ro_entry_t streams = entry(metadata, ANDROID_SCALER_AVAILABLE_STREAM_CONFIGURATIONS);
	const camera_metadata_ro_entry_t durations = entry(metadata, ANDROID_SCALER_AVAILABLE_MIN_FRAME_DURATIONS);

	for (const int32_t *stream = streams.data.i32; stream < streams.data.i32 + streams.count; stream += 4) {
		for (const int64_t *row = durations.data.i64; row < durations.data.i64 + durations.count; row += 4) {
			if (std::equal(stream, stream + 3, row))
				std::cout << id << ' ' << row[0] << ' ' << row[1] << ' ' << row[2] << ' ' << row[3]
					  << '\n';
		}
	}
}

void save(buffer_handle_t buffer, size_t size, const std::string &path)
{
	void *memory = mmap(nullptr, size, PROT_READ, MAP_SHARED, buffer->data[0], 0);
	require(memory != MAP_FAILED, "map a buffer");
	std::ofstream(path).write(static_cast<const char *>(memory), size);
	munmap(memory, size);
}

void capture(const camera3_device_t *device, size_t jpegSize, const std::string &name)
{
	camera3_stream_t preview = { CAMERA3_STREAM_OUTPUT, 320, 240, HAL_PIXEL_FORMAT_IMPLEMENTATION_DEFINED };
	camera3_stream_t still = { CAMERA3_STREAM_OUTPUT, 640, 480, HAL_PIXEL_FORMAT_BLOB };
	camera3_stream_t *streams[] = { &preview, &still };
	camera3_stream_configuration_t configuration = { 2, streams };
	require(!device->ops->configure_streams(device, &configuration), "configure the streams");

	const size_t previewSize = preview.width * preview.height * 3 / 2;
	buffer_handle_t handles[] = { allocateBuffer(previewSize), allocateBuffer(jpegSize) };
	const camera3_stream_buffer_t buffers[] = {
		{ &preview, &handles[0], CAMERA3_BUFFER_STATUS_OK, -1, -1 },
		{ &still, &handles[1], CAMERA3_BUFFER_STATUS_OK, -1, -1 },
	};

	/* As an application does: previews, and then one request with both. */
	shutters = 0;
	for (unsigned int i = 1; i <= kRequests; i++) {
		const bool last = i == kRequests;
		camera3_capture_request_t request = {};
		request.frame_number = i;
		request.settings = device->ops->construct_default_request_settings(
			device, last ? CAMERA3_TEMPLATE_STILL_CAPTURE : CAMERA3_TEMPLATE_PREVIEW);
		request.num_output_buffers = buffersDue = last ? 2 : 1;
		request.output_buffers = buffers;
		require(!device->ops->process_capture_request(device, &request), "queue a request");

		std::unique_lock lock(mutex);
		require(progress.wait_for(lock, std::chrono::minutes(1), [] { return !buffersDue; }), "get a result");
		require(!errors && shutters == i, "complete a request without errors");
	}

	save(handles[0], previewSize, name + ".nv12");
	save(handles[1], jpegSize, name + ".jpg");
}

void run(const char *path)
{
	void *library = dlopen(path, RTLD_NOW);
	require(library, std::string("load ") + path);
	const auto *hal = static_cast<camera_module_t *>(dlsym(library, HAL_MODULE_INFO_SYM_AS_STR));

	static const camera_module_callbacks_t moduleCallbacks = { onStatus };
	require(!hal->init() && !hal->set_callbacks(&moduleCallbacks), "start the HAL");

	for (int id : cameras) {
		camera_info info;
		require(!hal->get_camera_info(id, &info), "get the static metadata");
		printStreams(id, info.static_camera_characteristics);

		hw_device_t *common;
		require(!hal->common.methods->open(&hal->common, std::to_string(id).c_str(), &common), "open a camera");

		static const camera3_callback_ops_t callbacks = { onResult, onMessage };
		const auto *device = reinterpret_cast<camera3_device_t *>(common);
		require(!device->ops->initialize(device, &callbacks), "initialise a camera");

		capture(device, entry(info.static_camera_characteristics, ANDROID_JPEG_MAX_SIZE).data.i32[0],
			std::to_string(id));
		common->close(common);
	}
}

} /* namespace */

int main(int argc, char **argv)
{
	try {
		require(argc == 2, "run without the path of the HAL");
		run(argv[1]);
		return 0;
	} catch (const std::exception &error) {
		std::cerr << error.what() << '\n';
		return 1;
	}
}
