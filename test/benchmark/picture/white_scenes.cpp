/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Scenes whose white is known
 */

#include "white_scenes.h"

#include <map>
#include <numbers>
#include <random>
#include <set>

#include <libcamera/base/utils.h>

#include "algorithms/ccm.h"
#include "algorithms/white_search.h"

#include "data.h"

namespace libcamera::padwalk::benchmark {

namespace {

constexpr ZoneTrust kTrust = { 0.01, true };

const TunedSensor &sensorNamed(const std::string &model)
{
	static std::map<std::string, TunedSensor> sensors;
	return sensors.try_emplace(model, model).first->second;
}

/* As the ISP would measure a picture in the sensor's colours. Those that are clipped have a one. */
Zones zonesOf(const scenes::Scene::Painter &picture)
{
	constexpr unsigned int kColumns = 4 * IspStatistics::kZoneColumns, kRows = 4 * IspStatistics::kZoneRows;
	IspStatistics statistics;

	for (unsigned int y = 0; y < kRows; y++) {
		for (unsigned int x = 0; x < kColumns; x++) {
			const scenes::Colour colour = picture((x + 0.5) / kColumns, (y + 0.5) / kRows);
			IspStatistics::Zone &zone = statistics.zones[y / 4 * IspStatistics::kZoneColumns + x / 4];
			IspStatistics::Sums &sums = std::ranges::max(colour) < 0.94 ? zone.unclipped : zone.clipped;

			sums.cells++;
			for (size_t c = 0; c < colour.size(); c++)
				sums.levels[c] += std::lround(std::clamp(colour[c], 0.0, 1.0) * UINT16_MAX);
		}
	}
	return *Zones::of(statistics, {}, unitZoneGains());
}

Chroma meanColourOf(const Zones &zones)
{
	Rgb sum = {};
	for (const Zones::Part &part : zones.unclipped) {
		for (size_t c = 0; c < sum.size(); c++)
			sum[c] += part.share * part.level[c];
	}
	return { std::log(sum[0] / sum[1]), std::log(sum[2] / sum[1]) };
}

WhiteScene sceneOf(const Swatches &swatches, const TunedSensor &sensor, const Chroma &white, std::optional<double> lux)
{
	const WhiteCurve curve(sensor.tuning().awb);
	const ColourMatrix matrix = sensor.matrix(4500);
	const Chroma greyest = findWhite(swatches, curve, matrix, {});

	return { {}, WhiteScore(swatches, curve, matrix, greyest, lux), curve.nearest(white).chroma, greyest };
}

} /* namespace */

std::vector<WhiteScene> realWhiteScenes()
{
	const std::string directory =
		scenes::outputOf("d=$(mktemp -d) && python3 -m zipfile -e \"$FILE\" \"$d\" && printf %s \"$d\"",
				 dataFile("rpi-awb/dataset-pisp.zip"));
	std::set<std::filesystem::path> paths;
	for (const auto &entry : std::filesystem::recursive_directory_iterator(directory)) {
		if (entry.path().extension() == ".png")
			paths.insert(entry.path());
	}

	std::vector<WhiteScene> all;
	for (const std::filesystem::path &path : paths) {
		/* Who, the sensor, a number, the labelled kelvin, the lux, and the camera's own kelvin. */
		std::vector<std::string> fields;
		const std::string name = path.stem();
		for (const std::string &field : utils::split(name, ","))
			fields.push_back(field);

		/* The picture has the gains and the matrix for 5000 K. */
		const TunedSensor &sensor = sensorNamed(fields.at(1));
		const ColourMatrix response = sensor.response(5000);
		const scenes::Scene picture = readPng(path);
		const Zones zones = zonesOf([&](double x, double y) {
			return std::ranges::max(picture.at(x, y)) < 0.94 ? transformed(response, picture.at(x, y))
									 : scenes::grey(1.0);
		});

		const Swatches swatches(zones, kTrust);
		const WhiteCurve curve(sensor.tuning().awb);
		for (const std::optional<double> lux :
		     { std::optional(std::stod(fields.at(4))), std::optional<double>() }) {
			WhiteScene &scene = all.emplace_back(
				sceneOf(swatches, sensor, curve.at(1e6 / std::stod(fields.at(3))), lux));

			scene.set = fields[0];
			scene.untuned = findWhite({ zones, { kTrust.darkest, false } }, WhiteCurve(),
						  colourMatrices({}).getInterpolated(0), {});
			scene.greyWorld = meanColourOf(zones);
			scene.camera = curve.at(1e6 / std::stod(fields.at(5)));
		}
	}

	std::filesystem::remove_all(directory);
	return all;
}

std::vector<WhiteScene> madeUpWhiteScenes(unsigned int count)
{
	/* The standard's distributions differ between libraries. */
	std::mt19937 random(1);
	const auto between = [&](double low, double high) { return std::lerp(low, high, random() / 4294967296.0); };
	const std::array models = { "imx219", "imx296", "imx477", "imx500", "imx708", "ov5647" };
	const scenes::Scene chart = scenes::chart();

	std::vector<WhiteScene> all;
	for (unsigned int seed = 1000; all.size() < count; seed++) {
		const std::array<scenes::Scene, 3> rests = {
			scenes::Scene(
				[&](double x, double y) {
					return scenes::grey(0.05 + 0.1 * std::floor(std::fmod(7 * x + 13 * y, 4)));
				},
				16, 12),
			scenes::Scene([&, times = 1 + random() % 2](double x, double y) {
				return chart.at(std::fmod(times * x, 1.0), y);
			}),
			scenes::leaves(seed, 64),
		};
		const scenes::Scene &rest = rests[seed % 3];
		const double greyHeight = random() % 3 ? 0.0 : between(0.3, 0.9);

		scenes::Colour wall = { between(0.02, 0.12), between(0.03, 0.6), between(0.25, 0.7) };
		std::swap(wall[0], wall[random() % 3]);
		std::swap(wall[1], wall[1 + random() % 2]);
		const double wallWidth = random() % 3 ? 0.0 : between(0.1, 0.7);

		const TunedSensor &sensor = sensorNamed(models[random() % models.size()]);
		const double kelvin = 1e6 / between(130, 365);
		const ColourMatrix response = sensor.response(kelvin);
		const double doubt = random() % 2 ? 0.03 : 0.12;
		const double noise = between(0.0, 0.1);
		const Chroma error = { between(-doubt, doubt), between(-doubt, doubt) };
		const Chroma inCorners = { between(-0.15, 0.15), between(-0.15, 0.15) };

		const Zones zones = zonesOf([&](double x, double y) {
			const double out = 2 * std::pow(std::hypot(x - 0.5, y - 0.5), 2);
			const scenes::Colour seen = transformed(response, x < wallWidth	   ? wall
									  : y < greyHeight ? scenes::grey(0.18)
											   : rest.at(x, y));
			return scenes::Colour{
				seen[0] * std::exp(error.red + out * inCorners.red + between(-noise, noise)), seen[1],
				seen[2] * std::exp(error.blue + out * inCorners.blue + between(-noise, noise))
			};
		});

		const scenes::Colour white = sensor.white(kelvin);
		all.push_back(sceneOf({ zones, kTrust }, sensor,
				      { std::log(white[0]) + error.red, std::log(white[2]) + error.blue },
				      random() % 8 ? std::optional(std::exp(between(3.0, 10.0))) : std::nullopt));
	}
	return all;
}

double angleBetween(const Chroma &first, const Chroma &second)
{
	const auto dot = [](const Chroma &a, const Chroma &b) {
		return std::exp(a.red + b.red) + 1 + std::exp(a.blue + b.blue);
	};
	const double cosine = dot(first, second) / std::sqrt(dot(first, first) * dot(second, second));
	return std::acos(std::min(cosine, 1.0)) * 180 / std::numbers::pi;
}

} /* namespace libcamera::padwalk::benchmark */
