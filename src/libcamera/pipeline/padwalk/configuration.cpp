/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera configuration, validated by the planner
 */

#include "configuration.h"

#include <algorithm>
#include <bit>
#include <stdlib.h>
#include <utility>

#include <libcamera/base/utils.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/plan/roles.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kDefaultBuffers = 4;
constexpr unsigned int kMaxBuffers = VIDEO_MAX_FRAME;
constexpr unsigned long kMaxStrideAlignment = 4096;

/* Zero unless the user has said that clients take padded rows. */
unsigned int strideAlignmentSetting()
{
	constexpr const char *kVariable = "LIBCAMERA_PADWALK_STRIDE_ALIGNMENT";

	const char *text = utils::secure_getenv(kVariable);
	if (!text || !*text)
		return 0;

	char *end;
	const unsigned long value = strtoul(text, &end, 10);
	if (!*end && std::has_single_bit(value) && value <= kMaxStrideAlignment)
		return value;

	LOG(Padwalk, Warning) << "Ignoring " << kVariable << '=' << text << ": it takes a power of two from 1 to "
			      << kMaxStrideAlignment;
	return 0;
}

Requirements preferring(const ColorSpace &colorSpace, Requirements requirements)
{
	for (StreamRequirements &stream : requirements.streams)
		stream.colorSpace = stream.colorSpace.value_or(colorSpace);
	return requirements;
}

} /* namespace */

Configuration::Configuration(std::shared_ptr<const Planner> planner, Span<const StreamRole> roles,
			     unsigned int quarterTurn, std::shared_ptr<Regions> regions)
	: planner_(std::move(planner)), regions_(std::move(regions)), roles_(roles.begin(), roles.end()),
	  strideAlignment_(roles.empty() ? 0 : strideAlignmentSetting()), quarterTurn_(quarterTurn)
{
	const std::vector<StreamRequirements> streams = defaultStreams(*planner_, roles);

	for (size_t i = 0; i < streams.size(); i++) {
		StreamConfiguration cfg(formatsFor(roles[i]));
		cfg.pixelFormat = streams[i].pixelFormat;
		cfg.size = streams[i].size;
		addConfiguration(cfg);
	}
}

bool Configuration::hasRole(StreamRole role) const
{
	return std::ranges::count(roles_, role);
}

/* Sizes are discrete: clients drop a format that mixes them with ranges. */
StreamFormats Configuration::formatsFor(StreamRole role) const
{
	const auto isRaw = [](const PixelFormat &format) { return pixelFormatKind(format) == FormatKind::Bayer; };
	const bool rawOnly = role == StreamRole::Raw && std::ranges::any_of(planner_->formats(), isRaw);

	std::map<PixelFormat, std::vector<SizeRange>> formats;
	for (const PixelFormat &format : planner_->formats()) {
		if (rawOnly && !isRaw(format))
			continue;
		for (const Offer &offer : planner_->offers(format))
			formats[format].emplace_back(offer.size);
	}

	return StreamFormats(formats);
}

/* Where a crop cannot be had, a mode of the size and the depth that are asked for still stands. */
bool Configuration::followAnalogCrop()
{
	const Rectangle wanted = sensorConfig ? sensorConfig->analogCrop : Rectangle();
	if (planner_->capabilities().region == wanted)
		return true;
	if (whole_)
		planner_ = std::exchange(whole_, nullptr);
	if (!regions_ || wanted.isNull() || covers(wanted.size(), planner_->capabilities().activeArea.size()))
		return true;

	const auto hasMode = [this](const Planner &planner) {
		return std::ranges::any_of(planner.capabilities().modes, [this](const Mode &mode) {
			return mode.format.size == sensorConfig->outputSize &&
			       sampleDepth(mode.format.code) == sensorConfig->bitDepth;
		});
	};

	const Result<std::shared_ptr<const Planner>> cropped = regions_->exactly(wanted);
	if (cropped && (hasMode(**cropped) || !hasMode(*planner_))) {
		whole_ = std::exchange(planner_, *cropped);
		return true;
	}

	const std::string reason =
		cropped ? concat("the crop does not give ", sensorConfig->outputSize) : cropped.error().message;
	if (hasMode(*planner_))
		LOG(Padwalk, Warning) << "Ignoring analogCrop: " << reason;
	else
		LOG(Padwalk, Error) << reason;
	return hasMode(*planner_);
}

CameraConfiguration::Status Configuration::validate()
{
	if (sensorConfig && !sensorConfig->isValid()) {
		LOG(Padwalk, Error) << "The sensor configuration is incomplete";
		return Invalid;
	}

	if (!followAnalogCrop())
		return Invalid;

	assigned_.resize(config_.size());

	Requirements requirements;
	requirements.orientation = orientation;
	requirements.quarterTurn = quarterTurn_;
	requirements.stillCapture = hasRole(StreamRole::StillCapture);
	if (sensorConfig)
		requirements.sensor = SensorRequirements{ sensorConfig->bitDepth, sensorConfig->outputSize };
	for (size_t i = 0; i < config_.size(); i++) {
		const StreamConfiguration &cfg = config_[i];
		const auto colorSpace = cfg.colorSpace == assigned_[i].colorSpace ? std::nullopt : cfg.colorSpace;
		const BufferRequirements buffers{ cfg.stride == assigned_[i].stride ? 0 : cfg.stride,
						  strideAlignment_ };
		requirements.streams.push_back({ cfg.pixelFormat, cfg.size, colorSpace, buffers });
	}

	/* The Android HAL never reads the colour space, and expects JPEG's. */
	Result<Plan> plan = planner_->plan(roles_.empty() ? preferring(ColorSpace::Sycc, requirements) : requirements);
	if (!plan) {
		LOG(Padwalk, Error) << plan.error().message;
		return Invalid;
	}

	plan_ = std::move(*plan);
	bool adjusted = plan_.orientation != orientation || plan_.streams.size() != config_.size();
	orientation = requirements.orientation = plan_.orientation;

	for (size_t i = 0; i < plan_.streams.size(); i++) {
		const PlannedStream &planned = plan_.streams[i];
		const std::optional<ColorSpace> wanted = requirements.streams[planned.index].colorSpace;
		BufferRequirements buffers = planned.buffers;
		if (planned.index != i)
			config_[i] = config_[planned.index];

		StreamConfiguration &cfg = config_[i];
		adjusted |= cfg.pixelFormat != planned.pixelFormat || cfg.size != planned.size ||
			    (wanted && wanted != planned.colorSpace) || cfg.bufferCount > kMaxBuffers ||
			    (buffers.stride && buffers.stride != planned.stride);

		cfg.pixelFormat = planned.pixelFormat;
		cfg.size = planned.size;
		cfg.colorSpace = planned.colorSpace;
		cfg.stride = planned.stride;
		cfg.frameSize = planned.frameSize;
		cfg.bufferCount = cfg.bufferCount ? std::min(cfg.bufferCount, kMaxBuffers) : kDefaultBuffers;

		buffers.stride = buffers.stride ? cfg.stride : 0;
		assigned_[i] = { wanted ? std::nullopt : cfg.colorSpace, buffers.stride ? 0 : cfg.stride };
		requirements.streams[i] = { cfg.pixelFormat, cfg.size, cfg.colorSpace, buffers };
	}

	config_.resize(plan_.streams.size());
	requirements.streams.resize(plan_.streams.size());
	requirements_ = std::move(requirements);

	return adjusted ? Adjusted : Valid;
}

void Configuration::updateStream(unsigned int index, const ImageFormat &image, unsigned int frameSize)
{
	StreamConfiguration &cfg = config_[index];
	cfg.pixelFormat = image.pixelFormat;
	cfg.frameSize = frameSize;

	if (cfg.stride != image.strides[0])
		cfg.stride = assigned_[index].stride = image.strides[0];
	if (cfg.colorSpace != image.colorSpace)
		cfg.colorSpace = assigned_[index].colorSpace = image.colorSpace;
}

} /* namespace libcamera::padwalk */
