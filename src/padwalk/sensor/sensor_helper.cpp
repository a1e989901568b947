/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Geometry, timing and gain of a camera sensor, for image processing algorithms
 */

#include <padwalk/sensor_helper.h>

#include <errno.h>

#include <linux/videodev2.h>

#include <libcamera/ipa/core_ipa_interface.h>

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/v4l2_subdevice.h"

#include <libipa/camera_sensor_helper.h>

#include "padwalk/compat/properties.h"
#include "padwalk/kernel/limits.h"
#include "padwalk/sensor/colour_filters.h"
#include "padwalk/sensor/control_range.h"
#include "padwalk/sensor/gain_model.h"

namespace libcamera::padwalk {

namespace {

using Certainty = SensorHelper::Certainty;
using Microseconds = SensorHelper::Microseconds;

/* Line times outside these come from a placeholder for the pixel rate. */
constexpr Microseconds kShortestLine{ 0.05 };
constexpr Microseconds kLongestLine{ 20000.0 };

/* Lines by which the longest exposure falls short of the frame. */
constexpr int64_t kUsualExposureMargin = 4;
constexpr int64_t kLargestExposureMargin = 256;

/* Keeps the sum of a size and a blanking within 32 bits. */
constexpr int32_t kLargestBlanking = 1 << 30;

bool isPlausible(const Size &size)
{
	return size.width && size.height && size.width <= limits::kDimension && size.height <= limits::kDimension;
}

/* A few drivers have negative blanking, which must leave something over. */
std::optional<ControlRange> blanking(const SensorDescription &sensor, uint32_t id, unsigned int visible)
{
	std::optional<ControlRange> range = ControlRange::of(sensor, id);
	if (!range || !isPlausible(sensor.activeMode.size) || range->min <= -static_cast<int32_t>(visible) ||
	    range->value > kLargestBlanking)
		return std::nullopt;

	range->max = std::min(range->max, kLargestBlanking);
	return range;
}

} /* namespace */

/* What a SensorHelper has worked out from its description. */
class __attribute__((visibility("hidden"))) SensorHelper::Private
{
public:
	Private(const SensorDescription &sensor, const std::map<int32_t, double> &measuredGains);

	int32_t longestExposure(const ControlRange &lines, int64_t frameLength) const;

	std::string model;
	Size pixelArraySize;
	Rectangle activeArea;
	Mode active;
	std::vector<Mode> modes;

	uint64_t pixelRate = 0;
	std::optional<ControlRange> hblank;
	std::optional<ControlRange> vblank;
	std::optional<ControlRange> exposure;
	std::optional<Microseconds> lineTime;

	std::optional<uint32_t> gainControl;
	std::optional<GainModel> gain;
	std::optional<uint16_t> blackLevel;

private:
	void readTiming(const SensorDescription &sensor);
	void readGain(const SensorDescription &sensor, const std::map<int32_t, double> &measuredGains);

	Mode describe(const SensorDescription::Mode &from, bool isActive) const;
	void describeGeometry(Mode &mode, const std::optional<Rectangle> &crop, bool isActive) const;
	void describeTiming(Mode &mode, Certainty certainty) const;

	/* Set if the driver moves the exposure's maximum with the blanking. */
	std::optional<int64_t> exposureMargin_;
};

SensorHelper::Private::Private(const SensorDescription &sensor, const std::map<int32_t, double> &measuredGains)
	: model(sensor.model)
{
	pixelArraySize = sensor.pixelArraySize;
	if (isPlausible(sensor.activeArea.size()))
		activeArea = sensor.activeArea;
	else if (isPlausible(sensor.pixelArraySize))
		activeArea = Rectangle(sensor.pixelArraySize);

	readTiming(sensor);
	readGain(sensor, measuredGains);

	active = describe(sensor.activeMode, true);

	for (const SensorDescription::Mode &mode : sensor.modes) {
		const bool isActive = mode.size == active.size && (mode.code == active.code || !active.code);

		modes.push_back(describe(isActive && sensor.activeMode.crop ? sensor.activeMode : mode, isActive));
		modes.back().code = mode.code;
	}
}

void SensorHelper::Private::readTiming(const SensorDescription &sensor)
{
	const Size &size = sensor.activeMode.size;

	hblank = blanking(sensor, V4L2_CID_HBLANK, size.width);
	vblank = blanking(sensor, V4L2_CID_VBLANK, size.height);

	exposure = ControlRange::of(sensor, V4L2_CID_EXPOSURE);
	if (exposure && exposure->max < 1)
		exposure.reset();
	if (exposure && exposure->min < 1)
		exposure->min = std::min(exposure->step, exposure->max);

	if (exposure && vblank) {
		const int64_t margin = int64_t{ size.height } + vblank->value - exposure->max;
		if (margin >= 0 && margin <= kLargestExposureMargin)
			exposureMargin_ = margin;
	}

	const auto rate = sensor.controls.find(V4L2_CID_PIXEL_RATE);
	if (rate == sensor.controls.end() || rate->second.value <= 0 || !hblank)
		return;

	const double lineLength = static_cast<double>(size.width) + hblank->value;
	const Microseconds time{ 1e6 * lineLength / static_cast<double>(rate->second.value) };
	if (time < kShortestLine || time > kLongestLine)
		return;

	pixelRate = rate->second.value;
	lineTime = time;
}

void SensorHelper::Private::readGain(const SensorDescription &sensor, const std::map<int32_t, double> &measuredGains)
{
	const std::shared_ptr<const ipa::CameraSensorHelper> known = ipa::CameraSensorHelperFactoryBase::create(model);
	const SensorFacts facts = SensorDatabase::current()->of(model);
	blackLevel = facts.blackLevel.value_or(known ? known->blackLevel() : std::nullopt);

	for (uint32_t id : { V4L2_CID_ANALOGUE_GAIN, V4L2_CID_GAIN }) {
		const std::optional<ControlRange> codes = ControlRange::of(sensor, id);
		if (!codes)
			continue;

		/* The plain gain is mostly a webcam's, of which neither libipa nor the default says anything. */
		const auto byDefault = ControlRange::of(sensor, V4L2_CTRL_WHICH_DEF_VAL | id);
		if (id == V4L2_CID_ANALOGUE_GAIN)
			gain.emplace(*codes, byDefault ? std::optional(byDefault->value) : std::nullopt, facts, known);
		else
			gain.emplace(*codes, std::nullopt, facts, nullptr);
		gain->useMeasured(*codes, measuredGains);
		gainControl = id;
		return;
	}
}

int32_t SensorHelper::Private::longestExposure(const ControlRange &lines, int64_t frameLength) const
{
	const int64_t longest = exposureMargin_ ? frameLength - *exposureMargin_
						: std::min<int64_t>(lines.max, frameLength - kUsualExposureMargin);

	return static_cast<int32_t>(std::max<int64_t>(longest, lines.min));
}

SensorHelper::Mode SensorHelper::Private::describe(const SensorDescription::Mode &from, bool isActive) const
{
	const Certainty certainty = isActive ? Certainty::Known : Certainty::UntilActive;
	Mode mode;

	mode.code = from.code;
	mode.size = from.size;

	if (gain)
		mode.gain = { { gain->min(), gain->max() }, gain->isKnown() ? certainty : Certainty::Assumed };

	if (isPlausible(mode.size)) {
		describeGeometry(mode, from.crop, isActive);
		describeTiming(mode, certainty);
	}

	return mode;
}

void SensorHelper::Private::describeGeometry(Mode &mode, const std::optional<Rectangle> &crop, bool isActive) const
{
	const auto covers = [&](const Size &size, unsigned int factor) {
		return isPlausible(size) && size.width >= mode.size.width * factor &&
		       size.height >= mode.size.height * factor;
	};

	if (crop && covers(crop->size(), 1)) {
		mode.crop = { *crop, Certainty::Known };
	} else if (covers(activeArea.size(), 1)) {
		/* Most sensors bin by two where they can, around the centre. */
		const Size size = mode.size * (covers(activeArea.size(), 2) ? 2.0f : 1.0f);
		mode.crop = { size.centeredTo(activeArea.center()),
			      isActive ? Certainty::Assumed : Certainty::UntilActive };
	} else {
		return;
	}

	const Size read = mode.crop.value.size();
	mode.binning = { { read.width / mode.size.width, read.height / mode.size.height }, mode.crop.certainty };
}

/* Other modes are taken to share the ACTIVE one's line time and blanking. */
void SensorHelper::Private::describeTiming(Mode &mode, Certainty certainty) const
{
	if (!lineTime)
		return;

	const Microseconds line = *lineTime;
	mode.lineTime = { line, certainty };

	const auto frameLength = [&](int32_t blank) {
		return std::max<int64_t>(int64_t{ mode.size.height } + blank, 1);
	};

	if (vblank)
		mode.frameDuration = { { line * frameLength(vblank->min), line * frameLength(vblank->max) },
				       certainty };

	if (exposure) {
		const int32_t longest = vblank ? longestExposure(*exposure, frameLength(vblank->max)) : exposure->max;
		mode.exposureTime = { { line * exposure->min, line * longest }, certainty };
	}
}

SensorHelper::SensorHelper(const SensorDescription &description) : SensorHelper(description, {})
{
}

SensorHelper::SensorHelper(const SensorDescription &description, const std::map<int32_t, double> &measuredGains)
	: d_(std::make_shared<Private>(description, measuredGains))
{
}

const std::vector<SensorHelper::Mode> &SensorHelper::modes() const
{
	return d_->modes;
}

const SensorHelper::Mode &SensorHelper::activeMode() const
{
	return d_->active;
}

std::optional<int32_t> SensorHelper::exposureLines(Microseconds time) const
{
	const Private &d = *d_;
	if (!d.exposure || !d.lineTime)
		return std::nullopt;

	ControlRange lines = *d.exposure;
	if (d.vblank)
		lines.max = d.longestExposure(lines, int64_t{ d.active.size.height } + d.vblank->max);

	return lines.nearest(time / *d.lineTime);
}

std::optional<Microseconds> SensorHelper::exposureTime(int32_t lines) const
{
	const Private &d = *d_;
	if (!d.lineTime)
		return std::nullopt;

	return *d.lineTime * lines;
}

std::optional<int32_t> SensorHelper::verticalBlanking(Microseconds frameDuration) const
{
	const Private &d = *d_;
	if (!d.vblank || !d.lineTime)
		return std::nullopt;

	return d.vblank->nearest(frameDuration / *d.lineTime - d.active.size.height);
}

std::optional<Microseconds> SensorHelper::frameDuration(int32_t verticalBlanking) const
{
	const Private &d = *d_;
	if (!d.vblank || !d.lineTime)
		return std::nullopt;

	return *d.lineTime * (int64_t{ d.active.size.height } + verticalBlanking);
}

std::optional<int32_t> SensorHelper::gainCode(double gain) const
{
	const Private &d = *d_;
	if (!d.gain)
		return std::nullopt;

	return d.gain->code(gain);
}

std::optional<double> SensorHelper::gain(int32_t code) const
{
	const Private &d = *d_;
	if (!d.gain)
		return std::nullopt;

	return d.gain->gain(code);
}

std::optional<int32_t> SensorHelper::maxExposureLines(int32_t verticalBlanking) const
{
	const Private &d = *d_;
	if (!d.exposure)
		return std::nullopt;
	if (!d.vblank)
		return d.exposure->max;

	return d.longestExposure(*d.exposure, int64_t{ d.active.size.height } + d.vblank->nearest(verticalBlanking));
}

std::optional<uint32_t> SensorHelper::gainControl() const
{
	return d_->gainControl;
}

std::optional<uint16_t> SensorHelper::blackLevel() const
{
	return d_->blackLevel;
}

int SensorHelper::sensorInfo(IPACameraSensorInfo *info) const
{
	const Private &d = *d_;
	const Mode &mode = d.active;

	*info = {};
	info->model = d.model;
	info->bitsPerPixel = mode.code ? MediaBusFormatInfo::info(mode.code).bitsPerPixel : 0;
	info->cfaPattern = colourFilterArrangement(BayerFormat::fromMbusCode(mode.code));
	info->outputSize = mode.size;

	const Rectangle crop = mode.crop ? mode.crop.value : Rectangle(mode.size).translatedBy(d.activeArea.topLeft());
	const Rectangle active = d.activeArea.isNull() ? Rectangle(crop.size()) : d.activeArea;
	const Size array = d.pixelArraySize.expandedTo({ active.x + active.width, active.y + active.height });
	compat::setSensorAreas(*info, array, active, crop);

	info->minLineLength = info->maxLineLength = mode.size.width;
	info->minFrameLength = info->maxFrameLength = mode.size.height;

	if (!d.lineTime || !d.hblank || !d.vblank)
		return -ENODATA;

	/* IPAs derive the line time from the minimum, so it is the present length. */
	info->pixelRate = d.pixelRate;
	info->minLineLength += d.hblank->value;
	info->maxLineLength += d.hblank->max;
	info->minFrameLength += d.vblank->min;
	info->maxFrameLength += d.vblank->max;

	return 0;
}

} /* namespace libcamera::padwalk */
