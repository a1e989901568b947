/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Geometry, timing and gain of a camera sensor, for image processing algorithms
 */

#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <stdint.h>
#include <string>
#include <vector>

#include <libcamera/geometry.h>

namespace libcamera {

struct IPACameraSensorInfo;

namespace padwalk {

/* What a driver says of its sensor. Any part may be left empty. */
struct SensorDescription {
	struct Mode {
		/* MEDIA_BUS_FMT_* */
		uint32_t code = 0;
		Size size;
		/* V4L2_SEL_TGT_CROP in this mode, relative to the pixel array. */
		std::optional<Rectangle> crop;
	};

	struct Control {
		int64_t minimum = 0;
		int64_t maximum = 0;
		int64_t step = 1;
		int64_t value = 0;
	};

	std::string model;
	Size pixelArraySize;
	/* Relative to the pixel array. */
	Rectangle activeArea;
	std::vector<Mode> modes;

	Mode activeMode;
	/*
	 * By V4L2_CID_*, read while activeMode was ACTIVE. The default of the analogue gain,
	 * as the value of V4L2_CTRL_WHICH_DEF_VAL | V4L2_CID_ANALOGUE_GAIN, improves a guess.
	 */
	std::map<uint32_t, Control> controls;
};

/*
 * Tells an IPA the geometry, timing and gain of a sensor. It makes no ioctl and never changes: make a
 * new one when the ACTIVE mode does.
 */
class __attribute__((visibility("default"))) SensorHelper
{
public:
	using Microseconds = std::chrono::duration<double, std::micro>;

	enum class Certainty {
		/* The driver does not tell, or its answer is absurd. */
		Unknown,
		/* A guess, which the driver can settle once the mode is ACTIVE. */
		UntilActive,
		/* A guess, for want of a crop rectangle or of a gain model. */
		Assumed,
		Known,
	};

	template<typename T>
	struct Fact {
		T value = {};
		Certainty certainty = Certainty::Unknown;

		/* There is a value, if only a guess. */
		explicit operator bool() const { return certainty != Certainty::Unknown; }
	};

	template<typename T>
	struct Limits {
		T min = {};
		T max = {};
	};

	struct Mode {
		uint32_t code = 0;
		Size size;
		/* Relative to the pixel array. */
		Fact<Rectangle> crop;
		/* Pixels read per pixel sent, whether binned, skipped or scaled. */
		Fact<Size> binning;
		Fact<Microseconds> lineTime;
		Fact<Limits<Microseconds>> frameDuration;
		/* The maximum needs the longest frame. */
		Fact<Limits<Microseconds>> exposureTime;
		Fact<Limits<double>> gain;
	};

	explicit SensorHelper(const SensorDescription &description);
	/* The gains, by their codes, stand for the sensor's gain law. Both must rise. */
	SensorHelper(const SensorDescription &description, const std::map<int32_t, double> &measuredGains);

	/* In the order of the description. */
	const std::vector<Mode> &modes() const;
	const Mode &activeMode() const;

	/*
	 * Conversions for the ACTIVE mode. A control's value is the nearest one
	 * that it accepts. Each is unset if a control that it needs is missing.
	 */
	std::optional<int32_t> exposureLines(Microseconds time) const;
	std::optional<Microseconds> exposureTime(int32_t lines) const;
	std::optional<int32_t> verticalBlanking(Microseconds frameDuration) const;
	std::optional<Microseconds> frameDuration(int32_t verticalBlanking) const;
	std::optional<int32_t> gainCode(double gain) const;
	std::optional<double> gain(int32_t code) const;

	/* The longest exposure that fits a frame with this blanking. */
	std::optional<int32_t> maxExposureLines(int32_t verticalBlanking) const;
	/* V4L2_CID_ANALOGUE_GAIN, or else V4L2_CID_GAIN. */
	std::optional<uint32_t> gainControl() const;
	/* On a scale of 16 bits. */
	std::optional<uint16_t> blackLevel() const;

	/*
	 * Describes the ACTIVE mode. If its timing is not known, fills in the
	 * rest, with no blanking and a pixel rate of zero, and returns -ENODATA.
	 */
	int sensorInfo(IPACameraSensorInfo *info) const;

private:
	class Private;

	std::shared_ptr<const Private> d_;
};

} /* namespace padwalk */

} /* namespace libcamera */
