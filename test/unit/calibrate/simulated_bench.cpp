/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The simulated sensor as the bench of a calibration
 */

#include "simulated_bench.h"

#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kQueueDepth = 4;

} /* namespace */

scenes::Scene evenWall()
{
	return { [](double, double) { return scenes::grey(0.5); }, 2, 2 };
}

SimulatedBench::SimulatedBench(SimulatedSensor silicon) : sensor(std::move(silicon))
{
	show(evenWall());
}

SimulatedSensor SimulatedBench::unknownSilicon()
{
	return { .description = unknownSensor({ 0, 240, 1, 0 }),
		 .gain = [](int32_t code) { return 270.0 / (270 - code); },
		 .exposureDelay = 3,
		 .gainDelay = 1,
		 .blackLevel = 41.0 / 1024,
		 .real = true };
}

void SimulatedBench::show(const scenes::Scene &scene)
{
	std::vector<uint16_t> pixels;
	for (const scenes::Colour &pixel : scene.pixels) {
		for (double level : pixel)
			pixels.push_back(std::lround(std::min(level, 1.0) * UINT16_MAX));
	}

	const imager_scene picture = { scene.width, scene.height, pixels.data() };
	image_.resize(size_t{ sensor.window.width } * sensor.window.height);
	imager_project(&picture, &optics, &sensor.window, image_.data());
}

Result<Bench::Sensor> SimulatedBench::open(Mode)
{
	close();
	return Sensor{ sensor.description, {} };
}

RawFile SimulatedBench::frameAt(const Setting &setting)
{
	constexpr PixelFormat kByFlips[] = { formats::SRGGB10, formats::SGRBG10, formats::SGBRG10, formats::SBGGR10 };

	const imager_window &window = sensor.window;
	const double gain = sensor.gain(setting.gainCode);
	const auto factor =
		static_cast<uint32_t>(std::min<double>(light * setting.lines * gain / 500 * IMAGER_ONE, UINT32_MAX));
	const imager_exposure exposure = {
		.factors = { factor, factor, factor },
		.analogue_gain = static_cast<uint32_t>(gain * IMAGER_ONE),
		.black_level = static_cast<unsigned int>(sensor.blackLevel * 1024),
		.white_level = 1023,
		.noise = sensor.real,
		.flicker = flicker,
		.start_ns = ++frames * 33333333ULL,
		.line_ns = static_cast<uint32_t>(kImx219LineTime * 1000),
		.lines = static_cast<uint32_t>(setting.lines),
		.hot_pixels = sensor.hotPixels,
	};
	light *= drift;

	std::vector<uint16_t> samples(image_.size());
	for (unsigned int y = 0; y < window.height; y++)
		imager_read_row(&window, &exposure, image_.data(), y, &samples[size_t{ y } * window.width]);

	return { .format = { kByFlips[window.hflip + 2 * window.vflip],
			     { window.width, window.height },
			     { 2 * window.width } },
		 .bytes = std::string(reinterpret_cast<const char *>(samples.data()), 2 * samples.size()),
		 .activeArea = { IMAGER_ARRAY_WIDTH, IMAGER_ARRAY_HEIGHT },
		 .area = Rectangle(window.left, window.top, window.crop_width, window.crop_height),
		 .flips = (window.hflip ? Transform::HFlip : Transform::Identity) |
			  (window.vflip ? Transform::VFlip : Transform::Identity) };
}

Result<Bench::Shot> SimulatedBench::next(const Setting &wanted)
{
	if (asked_.empty())
		sequence_ = 0;
	while (std::bernoulli_distribution(dropped)(random_))
		sequence_++;
	asked_.resize(sequence_ + kQueueDepth + 1, wanted);

	const auto acting = [&](unsigned int presumed, unsigned int delay) {
		return asked_[std::max(sequence_ + presumed, delay) - delay];
	};
	const SensorDelays presumed;
	const Setting truth = { acting(presumed.exposure, sensor.exposureDelay).lines,
				acting(presumed.gain, sensor.gainDelay).gainCode };

	const Setting asked = asked_[sequence_];
	return Shot{ sequence_++, asked, asked, frameAt(truth) };
}

} /* namespace libcamera::padwalk */
