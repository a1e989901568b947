/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decoding of Motion JPEG frames
 */

#include "padwalk/convert/jpeg_decoder.h"

#include <errno.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdio.h>

#include <jpeglib.h>

/* Needs the configuration that jpeglib.h includes. */
#include <jerror.h>

#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

/* libjpeg-turbo's vector code relies on this, also to write past a row's end. */
constexpr size_t kAlignment = 64;

/* Ample for the tables and the strips of rows that a sequential JPEG needs. */
constexpr size_t kArenaBase = size_t{ 128 } * 1024;
constexpr size_t kArenaPerColumn = 128;

constexpr size_t kMostRowsAtOnce = size_t{ 2 } * DCTSIZE;

size_t aligned(size_t size)
{
	return (size + kAlignment - 1) / kAlignment * kAlignment;
}

} /* namespace */

/*
 * libjpeg frees its working memory after each image. The hooks below serve it
 * from an arena instead, and leave what does not fit to its own allocator.
 */
struct JpegDecoder::Context {
	static Context &of(j_common_ptr info) { return *static_cast<Context *>(info->client_data); }

	[[noreturn]] static void fail(j_common_ptr info)
	{
		info->err->format_message(info, of(info).message);
		longjmp(of(info).escape, 1);
	}

	static void warn(j_common_ptr info, int level)
	{
		if (level >= 0)
			return;

		/* Other warnings, such as of padding, leave the picture whole. */
		switch (info->err->msg_code) {
		case JWRN_JPEG_EOF:
		case JWRN_HIT_MARKER:
		case JWRN_HUFF_BAD_CODE:
		case JWRN_MUST_RESYNC:
		case JWRN_BOGUS_PROGRESSION:
			fail(info);
		default:
			break;
		}
	}

	void *take(int pool, size_t size)
	{
		if (pool != JPOOL_IMAGE || !std::align(kAlignment, aligned(size), next, left))
			return nullptr;

		void *memory = next;
		next = static_cast<uint8_t *>(next) + aligned(size);
		left -= aligned(size);
		return memory;
	}

	template<auto Fallback>
	static void *allocate(j_common_ptr info, int pool, size_t size)
	{
		void *memory = of(info).take(pool, size);
		return memory ? memory : (of(info).stock.*Fallback)(info, pool, size);
	}

	static JSAMPARRAY allocateRows(j_common_ptr info, int pool, JDIMENSION width, JDIMENSION count)
	{
		const size_t table = aligned(count * sizeof(JSAMPROW));
		void *memory = of(info).take(pool, table + count * aligned(width));
		if (!memory)
			return of(info).stock.alloc_sarray(info, pool, width, count);

		auto *rows = static_cast<JSAMPARRAY>(memory);
		for (JDIMENSION i = 0; i < count; i++)
			rows[i] = static_cast<JSAMPROW>(memory) + table + i * aligned(width);

		return rows;
	}

	void create()
	{
		info.err = jpeg_std_error(&errors);
		info.client_data = this;
		errors.error_exit = fail;
		errors.emit_message = warn;
		jpeg_create_decompress(&info);

		stock = *info.mem;
		info.mem->alloc_small = allocate<&jpeg_memory_mgr::alloc_small>;
		info.mem->alloc_large = allocate<&jpeg_memory_mgr::alloc_large>;
		info.mem->alloc_sarray = allocateRows;
	}

	jpeg_decompress_struct info = {};
	jpeg_error_mgr errors = {};
	jmp_buf escape = {};
	char message[JMSG_LENGTH_MAX] = {};

	jpeg_memory_mgr stock = {};
	std::vector<uint8_t> arena;
	void *next = nullptr;
	size_t left = 0;
};

JpegDecoder::JpegDecoder(const Size &size)
	: size_(size), pixels_(3 * aligned(size.width)), context_(std::make_unique<Context>())
{
	/* libjpeg writes whole blocks. */
	for (size_t i = 0; i < planes_.size(); i++)
		planes_[i].resize(aligned(size.width) * (size.height + kMostRowsAtOnce), i ? 128 : 0);

	context_->arena.resize(kArenaBase + kArenaPerColumn * size.width);
}

JpegDecoder::~JpegDecoder()
{
	jpeg_destroy_decompress(&context_->info);
}

unsigned int JpegDecoder::stride(size_t plane, Sampling sampling) const
{
	return aligned(size_.width) / (plane && sampling != Yuv444 ? 2 : 1);
}

std::array<ImageFormat, 3> JpegDecoder::formats() const
{
	/* JFIF prescribes the encoding and the range, whatever the driver reports. */
	const auto planar = [this](const PixelFormat &format, Sampling sampling) {
		return ImageFormat{ format,
				    size_,
				    { stride(0, sampling), stride(1, sampling), stride(2, sampling) },
				    ColorSpace::Sycc };
	};

	return { planar(formats::YUV420, Yuv420), planar(formats::YUV422, Yuv422), planar(formats::YUV444, Yuv444) };
}

Status JpegDecoder::decode(Span<const uint8_t> data)
{
	context_->next = context_->arena.data();
	context_->left = context_->arena.size();

	const bool decoded = run(data);
	jpeg_abort_decompress(&context_->info);
	if (!decoded)
		return failure(-EBADMSG, "Cannot decode the JPEG frame: ", context_->message);

	return {};
}

/* libjpeg's errors jump here, so nothing below may need a destructor. */
bool JpegDecoder::run(Span<const uint8_t> data)
{
	if (setjmp(context_->escape))
		return false;

	jpeg_decompress_struct &info = context_->info;
	if (!info.mem)
		context_->create();

	jpeg_mem_src(&info, data.data(), data.size());
	jpeg_read_header(&info, TRUE);

	if (info.image_width != size_.width || info.image_height != size_.height) {
		snprintf(context_->message, sizeof(context_->message), "its size is %ux%u instead of %ux%u",
			 info.image_width, info.image_height, size_.width, size_.height);
		return false;
	}

	const jpeg_component_info *components = info.comp_info;
	const auto isSampled = [&](size_t index, int across, int down) {
		return components[index].h_samp_factor == across && components[index].v_samp_factor == down;
	};

	sampling_ = Yuv444;
	if (info.jpeg_color_space == JCS_YCbCr && info.num_components == 3 && isSampled(1, 1, 1) && isSampled(2, 1, 1))
		sampling_ = isSampled(0, 2, 2) ? Yuv420 : (isSampled(0, 2, 1) ? Yuv422 : Yuv444);

	info.out_color_space = info.num_components == 1 ? JCS_GRAYSCALE : JCS_YCbCr;
	info.raw_data_out = sampling_ != Yuv444;
	/* Chroma is mostly subsampled again, which undoes plain repetition exactly. */
	info.do_fancy_upsampling = FALSE;

	jpeg_start_decompress(&info);
	if (info.raw_data_out)
		readPlanes();
	else
		readPixels();

	return true;
}

void JpegDecoder::readPlanes()
{
	jpeg_decompress_struct &info = context_->info;
	const size_t lumaRows = size_t{ DCTSIZE } * info.max_v_samp_factor;

	JSAMPROW rows[3][kMostRowsAtOnce];
	JSAMPARRAY planes[] = { rows[0], rows[1], rows[2] };

	for (size_t strip = 0; info.output_scanline < info.output_height; strip++) {
		for (size_t plane = 0; plane < 3; plane++) {
			const size_t count = plane ? DCTSIZE : lumaRows;
			for (size_t i = 0; i < count; i++)
				rows[plane][i] = row(plane, strip * count + i);
		}

		jpeg_read_raw_data(&info, planes, lumaRows);
	}
}

/* For the samplings that cameras rarely use, libjpeg gives every pixel its own chroma. */
void JpegDecoder::readPixels()
{
	jpeg_decompress_struct &info = context_->info;
	const size_t count = info.output_components;

	for (size_t y = 0; y < info.output_height; y++) {
		JSAMPROW pixels = pixels_.data();
		jpeg_read_scanlines(&info, &pixels, 1);

		for (size_t plane = 0; plane < 3; plane++) {
			uint8_t *out = row(plane, y);
			for (size_t x = 0; x < info.output_width; x++)
				out[x] = plane < count ? pixels[count * x + plane] : 128;
		}
	}
}

} /* namespace libcamera::padwalk */
