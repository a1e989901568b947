/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The quality of padwalk's pictures beside LibRaw's
 */

#include <complex>
#include <numbers>
#include <numeric>
#include <random>
#include <stdio.h>

#include "data.h"
#include "peers.h"
#include "white.h"

using namespace libcamera;
using namespace libcamera::padwalk;
using namespace libcamera::padwalk::benchmark;
using scenes::Photograph;

namespace {

using Developer = std::function<Photograph(const std::vector<RawFile> &frames, const Size &size)>;

constexpr unsigned int kBorder = 10;
/* On a scale of 16 bits, times the root of the level: an imx219 at this gain. */
constexpr double kNoise = 9.9;
constexpr double kNoisyGain = 7.4;

Developer padwalkWith(const IspParams &params, size_t frames = 1)
{
	return [=](const std::vector<RawFile> &all, const Size &size) {
		return throughIsp({ all.begin(), all.begin() + frames }, size, params);
	};
}

Developer libRawWith(const LibRawOptions &options)
{
	return [=](const std::vector<RawFile> &all, const Size &size) { return throughLibRaw(all[0], size, options); };
}

template<typename T, typename V>
ControlList with(const Control<T> &control, V value)
{
	ControlList list;
	list.set(control, static_cast<T>(value));
	return list;
}

ControlList fastLevel()
{
	return with(controls::draft::NoiseReductionMode, controls::draft::NoiseReductionModeFast);
}

double lumaAt(const Photograph &picture, size_t pixel)
{
	const uint8_t *codes = &picture.bytes[3 * pixel];
	return 0.299 * codes[0] + 0.587 * codes[1] + 0.114 * codes[2];
}

/* The root of the mean of some squares, within the border. */
double rootMean(const Photograph &picture, const std::function<double(size_t pixel)> &square)
{
	double sum = 0.0;
	for (size_t y = kBorder; y < picture.height - kBorder; y++) {
		for (size_t x = kBorder; x < picture.width - kBorder; x++)
			sum += square(y * picture.width + x);
	}
	return std::sqrt(sum / (picture.width - 2 * kBorder) / (picture.height - 2 * kBorder));
}

double psnr(const Photograph &picture, const Photograph &truth, bool ofLuma)
{
	return 20 *
	       std::log10(255 / rootMean(picture, [&](size_t pixel) {
				  const auto square = [&](size_t c) {
					  return std::pow(picture.bytes[3 * pixel + c] - truth.bytes[3 * pixel + c], 2);
				  };
				  return ofLuma ? std::pow(lumaAt(picture, pixel) - lumaAt(truth, pixel), 2)
						: (square(0) + square(1) + square(2)) / 3;
			  }));
}

using Contenders = std::vector<std::pair<const char *, Developer>>;

void printKodak(const Contenders &contenders, bool ofLuma,
		const std::function<std::vector<RawFile>(const scenes::Scene &)> &framesOf)
{
	std::vector<double> means(contenders.size());
	for (const scenes::Scene &image : kodakImages()) {
		const std::vector<RawFile> frames = framesOf(image);
		const Photograph truth = photographOf(image);

		for (size_t i = 0; i < means.size(); i++)
			means[i] += psnr(contenders[i].second(frames, frames[0].format.size), truth, ofLuma) /
				    kodakImages().size();
	}

	for (size_t i = 0; i < means.size(); i++)
		printf("  %-58s %6.2f\n", contenders[i].first, means[i]);
}

void printDemosaic()
{
	const IspParams unsharpened = paramsFor(1.0, with(controls::Sharpness, 0.0));
	IspParams alone = unsharpened;
	alone.correctDefects = 0;

	puts("Demosaic of Kodak, dB");
	printKodak({ { "padwalk, by default", padwalkWith(paramsFor(1.0)) },
		     { "padwalk, without sharpening", padwalkWith(unsharpened) },
		     { "padwalk, without that or the correction of defects", padwalkWith(alone) },
		     { "padwalk, fast", padwalkWith(paramsFor(1.0, fastLevel())) },
		     { "LibRaw, AHD", libRawWith({ .demosaic = 3 }) },
		     { "LibRaw, DHT", libRawWith({}) } },
		   false, [](const scenes::Scene &image) { return std::vector{ mosaicOf(image) }; });
}

/* Gratings between the Nyquist limits of the output and the sensor. */
void printFalseColour()
{
	constexpr unsigned int kSide = 164;
	constexpr double kSwing = 0.3 * 255;
	const Contenders contenders = { { "padwalk, by default", padwalkWith(paramsFor(1.0)) },
					{ "padwalk, fast", padwalkWith(paramsFor(1.0, fastLevel())) },
					{ "LibRaw, AHD", libRawWith({ .demosaic = 3 }) },
					{ "LibRaw, DHT", libRawWith({}) } };
	std::vector<std::vector<double>> shares(contenders.size());

	for (double degrees : { 0, 10, 22, 45, 68, 80, 90 }) {
		for (double cycles : { 0.31, 0.35, 0.39, 0.43, 0.47 }) {
			const std::complex wave =
				std::polar(2 * std::numbers::pi * cycles * kSide, degrees * std::numbers::pi / 180);
			const RawFile frame =
				mosaicOf({ [&](double x, double y) {
						  return scenes::decoded(scenes::grey(
							  128 + kSwing * std::sin(x * wave.real() + y * wave.imag())));
					  },
					   kSide, kSide });

			for (size_t i = 0; i < shares.size(); i++) {
				const Photograph picture = contenders[i].second({ frame }, { 96, 96 });
				const double swing =
					std::numbers::sqrt2 * rootMean(picture, [&](size_t pixel) {
						return std::pow(picture.bytes[3 * pixel] - picture.bytes[3 * pixel + 2],
								2);
					});
				shares[i].push_back(100 * swing / kSwing);
			}
		}
	}

	puts("False colour of 35 gratings, reduced 1.71 times, %: the mean, and the worst");
	for (size_t i = 0; i < shares.size(); i++)
		printf("  %-58s %6.0f %6.0f\n", contenders[i].first,
		       std::accumulate(shares[i].begin(), shares[i].end(), 0.0) / shares[i].size(),
		       std::ranges::max(shares[i]));
}

void printNoise()
{
	const TunedSensor sensor("imx219");
	const scenes::Colour white = sensor.white(5000);
	const Truth truth = { { 1 / white[0], 1.0, 1 / white[2] }, sensor.matrix(5000) };
	const ColourMatrix response = sensor.response(5000);

	std::mt19937 random;
	std::normal_distribution<float> normal;
	const auto framesOf = [&](scenes::Scene image) {
		std::ranges::transform(image.pixels, image.pixels.begin(),
				       [&](const scenes::Colour &pixel) { return transformed(response, pixel); });

		std::vector<RawFile> frames(10, mosaicOf(image));
		for (RawFile &frame : frames) {
			auto *words = reinterpret_cast<uint16_t *>(frame.bytes.data());
			for (size_t i = 0; i < image.pixels.size(); i++)
				words[i] = std::lround(std::clamp(
					words[i] + kNoise * std::sqrt(words[i]) * normal(random), 0.0, 65535.0));
		}
		return frames;
	};

	puts("Noise in Kodak at a gain of 7.4, dB of luma");
	printKodak({ { "padwalk, by default", padwalkWith(paramsFor(kNoisyGain, {}, truth)) },
		     { "padwalk, after ten frames", padwalkWith(paramsFor(kNoisyGain, {}, truth), 10) },
		     { "padwalk, fast", padwalkWith(paramsFor(kNoisyGain, fastLevel(), truth)) },
		     { "LibRaw, AHD, wavelets of 300", libRawWith({ 3, 300, truth }) },
		     { "LibRaw, AHD, wavelets of 150", libRawWith({ 3, 150, truth }) },
		     { "LibRaw, AHD, wavelets of 600", libRawWith({ 3, 600, truth }) } },
		   true, framesOf);
}

RawFile rawFileOf(const scenes::RealFrame &frame)
{
	return *bareRawFile(frame.bytes(), PixelFormat::fromString(frame.format), { frame.width, frame.height }, 0);
}

/* With 100 samples at the full scale: the pixels that are then off by over 20 codes, and the worst. */
std::array<int, 2> damageOfHotPixels(const RawFile &clean, const IspParams &params)
{
	const Size &size = clean.format.size;
	const size_t bytes = clean.format.strides[0] / size.width;
	RawFile hot = clean;

	std::mt19937 random;
	for (unsigned int i = 0; i < 100; i++)
		hot.bytes.replace(random() % (size.width * size.height) * bytes, bytes, bytes, '\xff');

	const Photograph before = throughIsp({ clean }, size, params), after = throughIsp({ hot }, size, params);
	std::array<int, 2> damage = {};
	for (size_t i = 0; i < before.bytes.size(); i += 3) {
		const auto change = [&](size_t c) { return std::abs(after.bytes[i + c] - before.bytes[i + c]); };
		const int largest = std::max({ change(0), change(1), change(2) });
		damage = { damage[0] + (largest > 20), std::max(damage[1], largest) };
	}
	return damage;
}

void printHotPixels()
{
	const auto print = [](const std::string &name, const RawFile &frame, IspParams params) {
		const auto [count, worst] = damageOfHotPixels(frame, params);
		params.correctDefects = 0;
		printf("  %-58s %6d %6d %6d\n", name.c_str(), count, worst, damageOfHotPixels(frame, params)[0]);
	};

	puts("100 hot pixels: pixels off by over 20 codes, the worst, and the pixels without correction, as LibRaw has "
	     "none");
	for (const scenes::RealFrame &frame : scenes::realFrames()) {
		const RawFile file = rawFileOf(frame);
		print(frame.name, file, develop(file, { 16, 16 })->params);
	}
	for (size_t image : { 3, 13 })
		print(concat("Kodak ", image), mosaicOf(kodakImages()[image - 1]), paramsFor(1.0));
}

void printRealFrames()
{
	const auto print = [](const std::string &title, const scenes::RealFrame &frame, const Photograph &picture) {
		std::vector<double> lumas(size_t{ picture.width } * picture.height);
		for (size_t i = 0; i < lumas.size(); i++)
			lumas[i] = lumaAt(picture, i);

		const auto middle = lumas.begin() + lumas.size() / 2;
		std::ranges::nth_element(lumas, middle);
		printf("  %-58s %6.1f %6.0f %6.1f\n", title.c_str(), frame.chartError(picture),
		       2 * std::accumulate(lumas.begin(), middle, 0.0) / lumas.size(),
		       100.0 * std::ranges::count_if(lumas, [](double luma) { return luma > 245; }) / lumas.size());
	};

	puts("Real frames, untuned: the chart's CIEDE2000, the mean code of the darker half, and % above 245");
	for (const scenes::RealFrame &frame : scenes::realFrames()) {
		const RawFile file = rawFileOf(frame);
		print(frame.name + ", padwalk", frame,
		      { frame.width, frame.height, develop(file, file.format.size)->picture.bytes });
		print(frame.name + ", LibRaw, told the black level", frame,
		      throughLibRaw(file, file.format.size, { .demosaic = 3, .truth = {}, .black = frame.black }));
	}
}

} /* namespace */

/* An argument names one part, or is "white-weights". */
int main(int argc, char **argv)
try {
	constexpr int kSkipped = 77;
	const std::string wanted = argc > 1 ? argv[1] : "";
	const std::pair<const char *, void (*)()> parts[] = {
		{ "demosaic", printDemosaic },	  { "false-colour", printFalseColour }, { "noise", printNoise },
		{ "hot-pixels", printHotPixels }, { "real-frames", printRealFrames },	{ "white", printWhiteScores },
	};

	if (!exists(dataFile("kodak"))) {
		fprintf(stderr, "%s is not there\n", dataFile("kodak").c_str());
		return kSkipped;
	}

	bool known = wanted == "white-weights";
	if (known)
		printWhiteWeights();

	for (const auto &[name, print] : parts) {
		if (wanted.empty() || wanted == name) {
			print();
			known = true;
		}
	}

	if (!known)
		throw std::runtime_error("there is no part '" + wanted + "'");
	return EXIT_SUCCESS;
} catch (const std::exception &error) {
	fprintf(stderr, "%s\n", error.what());
	return EXIT_FAILURE;
}
