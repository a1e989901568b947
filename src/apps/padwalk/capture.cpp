/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk capture: one settled picture
 */

#include <algorithm>
#include <cmath>
#include <filesystem>

#include <libcamera/formats.h>

#include "libcamera/internal/bayer_format.h"

#include "padwalk/base/words.h"
#include "padwalk/compat/span.h"
#include "padwalk/convert/buffer_mapper.h"
#include "padwalk/convert/debayer_limits.h"
#include "padwalk/explore/raw_sensor.h"

#include "calibrate/lights.h"
#include "capture/dng_writer.h"
#include "capture/steadiness.h"
#include "develop/picture_file.h"

#include "camera_tuning.h"
#include "commands.h"
#include "files.h"
#include "handlers.h"
#include "proposal.h"
#include "spelling.h"
#include "streaming.h"
#include "terminal.h"

namespace libcamera::padwalk {

using namespace std::chrono_literals;

namespace {

constexpr Parameter kStillSize{ Parameter::OptionalPositional, "WxH",
				"A size such as 640x480 or 1080p; the largest by default" };
constexpr Parameter kStillFile{ Parameter::Option, "-o,--output",
				"Write to FILE, which ends in .png, .jpg, .ppm or .dng", "FILE" };

constexpr auto kPatienceForStill = 20s;
/* Light that keeps changing must not keep the picture away. */
constexpr unsigned int kMostSettlingFrames = 120;
/* Beside raw frames, a processed stream keeps exposure, white balance and focus going. */
constexpr Size kMeteringSize(320, 240);

enum class StillKind {
	Png,
	Jpeg,
	Ppm,
	Dng,
};

std::optional<StillKind> stillKindOf(const std::string &path)
{
	const std::map<std::string, StillKind> kinds = { { ".png", StillKind::Png },
							 { ".jpg", StillKind::Jpeg },
							 { ".jpeg", StillKind::Jpeg },
							 { ".ppm", StillKind::Ppm },
							 { ".dng", StillKind::Dng } };
	const auto kind = kinds.find(lowerCase(std::filesystem::path(path).extension()));
	return kind == kinds.end() ? std::nullopt : std::optional(kind->second);
}

/* Of the nearest size, or the largest; and then the deepest. */
Result<Offer> rawOfferFor(const CameraEntry &entry, Processors processors, const std::optional<Size> &size)
{
	const Planner planner(entry.topology(), entry.capabilities, processors);
	std::vector<Offer> offers = planner.offers();
	std::erase_if(offers, [&](const Offer &offer) {
		const bool isGrey = pixelFormatKind(offer.pixelFormat) == FormatKind::Grey;
		return offer.origin != Origin::Native || !canDebayer(offer.pixelFormat, offer.size) ||
		       isDeveloped(*entry.capabilities, offer.captureFormat) ||
		       (isGrey && !isMonoSensor(*entry.capabilities));
	});
	if (offers.empty())
		return failure(-ERANGE, '\'', entry.name(),
			       "' gives no raw frames, so there is no DNG; ask for .png or .jpg");

	return std::ranges::min(offers, {}, [&](const Offer &offer) {
		return std::pair(size ? sizeDistance(offer.size, *size) : -static_cast<double>(area(offer.size)),
				 -BayerFormat::fromPixelFormat(offer.pixelFormat).bitDepth);
	});
}

/* Its first stream is RGB, and its last the one to save. */
Result<std::unique_ptr<CameraConfiguration>> stillConfiguration(Camera &camera, const std::optional<Size> &size,
								const std::optional<Offer> &raw)
{
	std::unique_ptr<CameraConfiguration> config = camera.generateConfiguration({ StreamRole::StillCapture });
	if (!config)
		return failure(-EIO, "the camera gives no configuration");

	config->at(0).pixelFormat = formats::BGR888;
	config->at(0).size = raw ? kMeteringSize.boundedTo(raw->size) : size.value_or(config->at(0).size);
	if (raw) {
		StreamConfiguration stream;
		stream.pixelFormat = raw->pixelFormat;
		stream.size = raw->size;
		config->addConfiguration(stream);
	}

	const size_t count = config->size();
	if (config->validate() == CameraConfiguration::Invalid || config->size() != count ||
	    config->at(0).pixelFormat != formats::BGR888)
		return failure(
			-ERANGE,
			"the camera's frames cannot be made into a picture; 'padwalk formats' shows what it gives");

	if (const Size &nearest = config->at(count - 1).size; size && nearest != *size)
		return failure(-ERANGE, "the camera gives no ", raw ? "raw frames" : "picture", " of ", *size,
			       "; the nearest is ", nearest);
	return config;
}

/* With its rows padded as the stream's are. */
Result<std::string> bytesOf(const Request &request, const StreamConfiguration &stream)
{
	BufferMapper mapper;
	const Result<Span<uint8_t>> memory =
		mapper.acquire(request.findBuffer(stream.stream())->planes()[0], BufferMapper::Access::Read);
	if (!memory)
		return memory.error();

	std::string bytes(reinterpret_cast<const char *>(memory->data()), memory->size());
	bytes.resize(size_t{ stream.stride } * stream.size.height);
	const Status status = mapper.release();
	return status.ok() ? Result<std::string>(std::move(bytes)) : status.error();
}

double roughLevel(const std::string &bytes)
{
	/* A prime, so that it meets every colour and column. */
	constexpr size_t kEvery = 101;

	double sum = 0.0;
	for (size_t i = 0; i < bytes.size(); i += kEvery)
		sum += static_cast<unsigned char>(bytes[i]) + 1;
	return sum;
}

Result<Request *> settledFrame(Streaming &streaming, const StreamConfiguration &rgb)
{
	Steadiness steadiness;

	for (unsigned int count = 1;; count++) {
		showProgress(concat("Waiting for exposure, white balance and focus: frame ", count));
		Result<Request *> request = streaming.next(kPatienceForStill);
		const Result<std::string> bytes = request ? bytesOf(**request, rgb) : request.error();
		showProgress("");
		if (!bytes)
			return failure(-EIO, bytes.error().message, "; 'padwalk verify' may tell why");

		const bool isWhole = std::ranges::all_of((*request)->buffers(), [](const auto &entry) {
			return entry.second->metadata().status == FrameMetadata::FrameSuccess;
		});
		if (isWhole && steadiness.isSteady((*request)->metadata(), roughLevel(*bytes)))
			return request;

		if (isWhole && count >= kMostSettlingFrames) {
			warn(concat("the picture has not come to rest in ", count, " frames"));
			return request;
		}
		if (count >= 2 * kMostSettlingFrames)
			return failure(-EIO, "the camera's frames are marked as damaged");
	}
}

/* The gains come after the correction of shading, which a DNG lacks, and which may tint the middle too. */
ControlList withRawWhite(ControlList metadata, const Capabilities &camera)
{
	const Result<Tuning> tuning = CameraTuning::of(camera).contents;

	if (const auto gains = metadata.get(controls::ColourGains); gains && tuning) {
		const Rgb middle = shadingAt(tuning->lensShading,
					     metadata.get(controls::ColourTemperature).value_or(5000), { 0.5, 0.5 });
		metadata.set(controls::ColourGains, { static_cast<float>((*gains)[0] * middle[0] / middle[1]),
						      static_cast<float>((*gains)[1] * middle[2] / middle[1]) });
	}
	return metadata;
}

Result<std::string> encodeStill(StillKind kind, Request &request, const CameraConfiguration &config,
				const Capabilities &camera)
{
	const StreamConfiguration &stream = config.at(config.size() - 1);
	Result<std::string> bytes = bytesOf(request, stream);
	if (!bytes)
		return bytes;
	if (kind == StillKind::Dng)
		return toDng({ { stream.pixelFormat, stream.size, { stream.stride } }, std::move(*bytes) },
			     withRawWhite(request.metadata(), camera), camera.model, config.orientation);

	RgbPicture picture = { stream.size };
	for (size_t y = 0; y < stream.size.height; y++)
		picture.bytes.insert(picture.bytes.end(), bytes->data() + y * stream.stride,
				     bytes->data() + y * stream.stride + size_t{ 3 } * stream.size.width);
	if (config.orientation != Orientation::Rotate0)
		picture = upright(picture, config.orientation);

	return kind == StillKind::Png ? toPng(picture) : kind == StillKind::Jpeg ? toJpeg(picture) : toPpm(picture);
}

std::string stillSummary(const Size &size, const ControlList &metadata)
{
	std::string text = size.toString();
	if (const std::optional<int32_t> time = metadata.get(controls::ExposureTime))
		text += concat(", ", std::round(*time / 10.0) / 100, " ms");
	if (const std::optional<float> gain = metadata.get(controls::AnalogueGain))
		text += concat(", gain ", std::round(*gain * 100) / 100);
	if (const std::optional<int32_t> kelvin = metadata.get(controls::ColourTemperature))
		text += concat(", ", *kelvin, " K");
	if (const std::optional<int32_t> focus = metadata.get(controls::AfState);
	    focus && *focus != controls::AfStateIdle)
		text += *focus == controls::AfStateFocused ? ", in focus" : ", nothing to focus on";
	return text;
}

Status takeStill(const std::shared_ptr<Camera> &camera, const CameraEntry &entry, const std::optional<Size> &size,
		 const std::optional<Offer> &raw, const std::string &path)
{
	const Result<std::unique_ptr<CameraConfiguration>> config = stillConfiguration(*camera, size, raw);
	if (!config)
		return config.error();

	/* In case that mode is saved. */
	ControlList controls(controls::controls);
	controls.set(controls::AfTrigger, controls::AfTriggerStart);

	Streaming streaming(camera);
	const Status status = streaming.start(**config, controls);
	const Result<Request *> request = status.ok() ? settledFrame(streaming, (*config)->at(0)) : status.error();
	const Result<std::string> content =
		request ? encodeStill(*stillKindOf(path), **request, **config, *entry.capabilities) : request.error();
	if (Status written = content ? writeFile(path, *content) : content.error(); !written.ok())
		return written;

	printLine(concat(path, ": ", stillSummary((*config)->at((*config)->size() - 1).size, (*request)->metadata())));
	return {};
}

Exit captureStill(const Arguments &arguments)
{
	const std::string path = arguments.value(kStillFile);
	if (!stillKindOf(path))
		return fail(Exit::Usage, "-o must name a file that ends in .png, .jpg, .ppm or .dng");

	std::optional<Size> size;
	if (arguments.has(kStillSize)) {
		const Result<SizeAndRate> given = parseSizeAndRate(arguments.value(kStillSize));
		if (!given || given->rate)
			return fail(given ? failure(-EDOM, "a picture has no frame rate") : given.error());
		size = given->size;
	}

	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Result<const CameraEntry *> entry = subject ? (*subject)->camera(arguments) : subject.error();
	if (!entry)
		return fail(entry.error());

	std::optional<Offer> raw;
	if (stillKindOf(path) == StillKind::Dng) {
		const Result<Offer> offer = rawOfferFor(**entry, (*subject)->inventory().software.processors(), size);
		if (!offer)
			return fail(offer.error());
		raw = *offer;
	}

	const Result<std::unique_ptr<CameraManager>> manager = startPadwalkAlone();
	const Result<std::shared_ptr<Camera>> camera = manager ? listedCamera(**manager, **entry) : manager.error();
	Status status =
		camera ? fromErrno((*camera)->acquire(), "cannot acquire '", (*entry)->name(), '\'') : camera.error();
	if (status.ok()) {
		status = takeStill(*camera, **entry, size, raw, path);
		(*camera)->release();
	}
	return status.ok() ? Exit::Success : fail(status.error());
}

} /* namespace */

Command captureCommand()
{
	return {
		"capture",
		"Take one picture, once exposure, white balance and focus have settled",
		{ "padwalk capture 1 -o picture.jpg", "padwalk capture imx219 640x480 -o frame.dng" },
		{ kCamera, kStillSize, kStillFile },
		captureStill,
	};
}

} /* namespace libcamera::padwalk */
