/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Made-up scenes for the simulated sensor
 */

#include "scenes.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace libcamera::padwalk::scenes {

Colour decoded(const Colour &codes)
{
	Colour linear;
	std::ranges::transform(codes, linear.begin(), [](double code) {
		return code <= 0.04045 * 255 ? code / 255 / 12.92 : std::pow((code / 255 + 0.055) / 1.055, 2.4);
	});
	return linear;
}

Colour encoded(const Colour &linear)
{
	Colour codes;
	std::ranges::transform(linear, codes.begin(), [](double level) {
		return 255 * (level <= 0.0031308 ? 12.92 * level : 1.055 * std::pow(level, 1 / 2.4) - 0.055);
	});
	return codes;
}

Scene::Scene(const Painter &painter, unsigned int columns, unsigned int rows) : width(columns), height(rows)
{
	for (unsigned int y = 0; y < height; y++) {
		for (unsigned int x = 0; x < width; x++)
			pixels.push_back(painter((x + 0.5) / width, (y + 0.5) / height));
	}
}

Colour Scene::at(double x, double y) const
{
	return pixels.at(static_cast<size_t>(y * height) * width + static_cast<size_t>(x * width));
}

std::string Scene::toPpm() const
{
	std::string ppm = "P6\n" + std::to_string(width) + ' ' + std::to_string(height) + "\n255\n";
	for (const Colour &pixel : pixels) {
		for (double code : encoded(pixel))
			ppm += static_cast<char>(std::lround(std::min(code, 255.0)));
	}

	return ppm;
}

Scene tiles(const std::vector<double> &levels)
{
	return { [&](double x, double y) {
			return grey(levels[(static_cast<size_t>(16 * x) + 5 * static_cast<size_t>(12 * y)) %
					   levels.size()]);
		},
		 256, 192 };
}

namespace {

constexpr double kPatchWidth = 0.125;
constexpr double kPatchHeight = 0.17;

} /* namespace */

const std::vector<ChartPatch> &chartPatches()
{
	static const std::vector<ChartPatch> patches = [] {
		/* clang-format off */
		constexpr Colour kCodes[4][6] = {
			{ { 115, 82, 68 }, { 194, 150, 130 }, { 98, 122, 157 },
			  { 87, 108, 67 }, { 133, 128, 177 }, { 103, 189, 170 } },
			{ { 214, 126, 44 }, { 80, 91, 166 }, { 193, 90, 99 },
			  { 94, 60, 108 }, { 157, 188, 64 }, { 224, 163, 46 } },
			{ { 56, 61, 150 }, { 70, 148, 73 }, { 175, 54, 60 },
			  { 231, 199, 31 }, { 187, 86, 149 }, { 8, 133, 161 } },
			{ { 243, 243, 242 }, { 200, 200, 200 }, { 160, 160, 160 },
			  { 122, 122, 121 }, { 85, 85, 85 }, { 52, 52, 52 } },
		};
		/* clang-format on */

		std::vector<ChartPatch> result;
		for (int row = 0; row < 4; row++) {
			for (int column = 0; column < 6; column++)
				result.push_back({ kCodes[row][column], 0.5 + (column - 2.5) * kPatchWidth,
						   0.5 + (row - 1.5) * kPatchHeight });
		}
		return result;
	}();

	return patches;
}

Scene chart()
{
	const auto paint = [](double x, double y) {
		for (const ChartPatch &patch : chartPatches()) {
			if (std::abs(x - patch.x) < 0.42 * kPatchWidth && std::abs(y - patch.y) < 0.42 * kPatchHeight)
				return decoded(patch.codes);
		}
		return grey(0.18);
	};

	return { paint, 320, 240 };
}

Scene leaves(unsigned int seed, unsigned int width)
{
	/* The standard's distributions differ between libraries. */
	std::mt19937 random(seed);
	const auto share = [&] { return (random() + 0.5) / 4294967296.0; };

	Scene scene([](double, double) { return grey(0.18); }, width, width * 3 / 4);

	for (unsigned int leaf = 0; leaf < 1500; leaf++) {
		const double radius = width * std::min(0.012 / std::pow(share(), 0.55), 0.2);
		const double centreX = share() * scene.width;
		const double centreY = share() * scene.height;
		const double lit = 0.25 + 0.75 * share();

		Colour colour = decoded(chartPatches()[random() % chartPatches().size()].codes);
		for (double &level : colour)
			level *= lit;

		for (int y = std::max<int>(centreY - radius, 0); y < std::min<int>(centreY + radius + 1, scene.height);
		     y++) {
			for (int x = std::max<int>(centreX - radius, 0);
			     x < std::min<int>(centreX + radius + 1, scene.width); x++) {
				if (std::hypot(x - centreX, y - centreY) < radius)
					scene.pixels[y * scene.width + x] = colour;
			}
		}
	}

	return scene;
}

Scene fineLeaves(unsigned int seed)
{
	const Scene part = leaves(seed, 160);
	return { [&](double x, double y) { return part.at(std::fmod(5 * x, 1.0), std::fmod(5 * y, 1.0)); }, 800, 600 };
}

Scene besideWall(const Scene &scene, const Colour &wall)
{
	const auto paint = [&](double x, double y) {
		const bool onCard = std::abs(x - kCard[0]) < 0.06 && std::abs(y - kCard[1]) < 0.08;
		return x < 0.5 ? wall : (onCard ? grey(0.18) : scene.at(x, y));
	};

	return { paint, scene.width, scene.height };
}

} /* namespace libcamera::padwalk::scenes */
