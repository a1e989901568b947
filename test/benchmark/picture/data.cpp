/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pictures that are scored
 */

#include "data.h"

#include "algorithms/ccm.h"
#include "algorithms/white_curve.h"

namespace libcamera::padwalk::benchmark {

std::filesystem::path dataFile(const std::string &name)
{
	return scenes::sharedFile("picture/" + name);
}

TunedSensor::TunedSensor(const std::string &model)
{
	const std::filesystem::path own = dataFile("rpi-awb/" + model + ".json");
	const Result<Tuning> tuning =
		Tuning::load(exists(own) ? own.string() : LIBCAMERA_IPA_SOURCE "/rpi/pisp/data/" + model + ".json");
	if (!tuning)
		throw std::runtime_error(tuning.error().message);
	tuning_ = *tuning;
}

ColourMatrix TunedSensor::matrix(double kelvin) const
{
	return colourMatrices(tuning_.ccm).getInterpolated(std::lround(kelvin));
}

scenes::Colour TunedSensor::white(double kelvin) const
{
	const Chroma chroma = WhiteCurve(tuning_.awb).at(1e6 / kelvin);
	return { std::exp(chroma.red), 1.0, std::exp(chroma.blue) };
}

ColourMatrix TunedSensor::response(double kelvin) const
{
	const ColourMatrix forward = matrix(kelvin);
	const auto at = [&](size_t row, size_t column) { return forward[row % 3 * 3 + column % 3]; };
	const auto cofactor = [&](size_t i, size_t j) {
		return at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
	};
	const float determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);

	ColourMatrix result;
	for (size_t i = 0; i < result.size(); i++)
		result[i] = white(kelvin)[i / 3] * cofactor(i % 3, i / 3) / determinant;
	return result;
}

scenes::Colour transformed(const ColourMatrix &matrix, const scenes::Colour &colour)
{
	scenes::Colour result = {};
	for (size_t i = 0; i < matrix.size(); i++)
		result[i / 3] += matrix[i] * colour[i % 3];
	return result;
}

} /* namespace libcamera::padwalk::benchmark */
