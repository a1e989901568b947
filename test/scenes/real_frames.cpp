/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Real sensors' frames of a ColorChecker, if those are there
 */

#include "real_frames.h"

#include <cmath>
#include <fstream>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

namespace libcamera::padwalk::scenes {

namespace {

/* Under D50, by Bradford's adaptation. */
Colour labUnderD50(const Colour &linear, double gain)
{
	const auto root = [&](double red, double green, double blue) {
		const double t = gain * (red * linear[0] + green * linear[1] + blue * linear[2]) / (red + green + blue);
		return t > 216.0 / 24389 ? std::cbrt(t) : (24389.0 / 27 * t + 16) / 116;
	};

	const double y = root(0.2225, 0.7169, 0.0606);
	return { 116 * y - 16, 500 * (root(0.4361, 0.3851, 0.1431) - y), 200 * (y - root(0.0139, 0.0971, 0.7142)) };
}

} /* namespace */

std::filesystem::path sharedFile(const std::string &name)
{
	const char *directory = getenv("PADWALK_SHARED");
	return std::filesystem::path(directory ? directory : "/nonexistent") / name;
}

std::string outputOf(const std::string &command, const std::string &file)
{
	setenv("FILE", file.c_str(), 1);
	FILE *pipe = popen(command.c_str(), "r");

	std::string output;
	std::array<char, 65536> piece;
	while (const size_t size = pipe ? fread(piece.data(), 1, piece.size(), pipe) : 0)
		output.append(piece.data(), size);

	if (!pipe || pclose(pipe))
		throw std::runtime_error(command + " has failed for " + file);
	return output;
}

Scene readPng(const std::filesystem::path &path)
{
	png_image image = {};
	image.version = PNG_IMAGE_VERSION;
	if (!png_image_begin_read_from_file(&image, path.c_str()))
		throw std::runtime_error(path.string() + ": " + image.message);

	const bool isLinear = image.format & PNG_FORMAT_FLAG_LINEAR;
	image.format = isLinear ? PNG_FORMAT_LINEAR_RGB : PNG_FORMAT_RGB;
	std::vector<uint16_t> words(size_t{ 3 } * image.width * image.height);
	if (!png_image_finish_read(&image, nullptr, words.data(), 0, nullptr))
		throw std::runtime_error(path.string() + ": " + image.message);

	std::array<double, 256> levels;
	for (size_t code = 0; code < levels.size(); code++)
		levels[code] = decoded(grey(code))[0];

	Scene scene([](double, double) { return Colour{}; }, image.width, image.height);
	for (size_t i = 0; i < words.size(); i++)
		scene.pixels[i / 3][i % 3] =
			isLinear ? words[i] / 65535.0 : levels[reinterpret_cast<uint8_t *>(words.data())[i]];
	return scene;
}

const std::vector<Scene> &kodakImages()
{
	static const std::vector<Scene> images = [] {
		std::vector<Scene> all;
		for (unsigned int i = 1; i <= 24; i++)
			all.push_back(
				readPng(sharedFile("picture/kodak/" + std::to_string(100 + i).substr(1) + ".png")));
		return all;
	}();
	return images;
}

Colour meanAround(const Photograph &picture, int centreX, int centreY)
{
	Colour mean = {};

	for (int y = centreY - 10; y < centreY + 10; y++) {
		for (int x = centreX - 10; x < centreX + 10; x++) {
			for (unsigned int c = 0; c < 3; c++)
				mean[c] += picture.bytes[3 * (y * picture.width + x) + c] / 400.0;
		}
	}

	return mean;
}

std::string RealFrame::bytes() const
{
	return outputOf("xz -dc \"$FILE\"", sharedFile("picture/infinite-isp/" + name + '-' + file + ".raw.xz"));
}

double RealFrame::chartError(const Photograph &picture) const
{
	std::vector<Colour> wanted, seen;
	std::ifstream table(sharedFile("picture/spectra/colorchecker24-lab-d50.csv"));

	for (unsigned int patch = 0; patch < 24; patch++) {
		char comma;
		unsigned int number;
		Colour &lab = wanted.emplace_back();
		if (!(table >> number >> comma >> lab[0] >> comma >> lab[1] >> comma >> lab[2]))
			throw std::runtime_error("cannot read the colours of the chart");

		const auto between = [&](size_t axis) {
			const double across = patch % 6 / 5.0;
			return static_cast<int>(std::lerp(std::lerp(corners[0][axis], corners[1][axis], across),
							  std::lerp(corners[2][axis], corners[3][axis], across),
							  std::floor(patch / 6.0) / 3));
		};
		seen.push_back(decoded(meanAround(picture, between(0), between(1))));
	}

	const auto luminance = [](const Colour &lab) { return std::pow((lab[0] + 16) / 116, 3); };
	const double gain = (luminance(wanted[20]) + luminance(wanted[21])) /
			    (luminance(labUnderD50(seen[20], 1)) + luminance(labUnderD50(seen[21], 1)));

	double sum = 0.0;
	for (size_t patch = 0; patch < seen.size(); patch++)
		sum += ciede2000(labUnderD50(seen[patch], gain), wanted[patch]);
	return sum / 24;
}

const std::vector<RealFrame> &realFrames()
{
	constexpr double kBlack = 48.5 / 1024;
	static const std::vector<RealFrame> frames = {
		{ "Indoor1",
		  "2592x1536-grbg8",
		  "SGRBG8",
		  2592,
		  1536,
		  kBlack,
		  { { { 624, 1178 }, { 1058, 1185 }, { 635, 1431 }, { 1064, 1445 } } } },
		{ "Outdoor2",
		  "2592x1536-grbg8",
		  "SGRBG8",
		  2592,
		  1536,
		  kBlack,
		  { { { 909, 665 }, { 1287, 619 }, { 939, 883 }, { 1332, 823 } } } },
		{ "Outdoor4",
		  "2592x1536-grbg8",
		  "SGRBG8",
		  2592,
		  1536,
		  kBlack,
		  { { { 717, 1054 }, { 911, 1062 }, { 706, 1168 }, { 905, 1180 } } } },
		{ "chart",
		  "1920x1080-bggr12",
		  "SBGGR12",
		  1920,
		  1080,
		  0.0,
		  { { { 572, 442 }, { 1296, 446 }, { 584, 854 }, { 1276, 866 } } } },
	};
	return frames;
}

} /* namespace libcamera::padwalk::scenes */
