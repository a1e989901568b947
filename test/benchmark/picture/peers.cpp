/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Developers of raw frames: padwalk and LibRaw
 */

#include "peers.h"

#include <numbers>

#include <libraw/libraw.h>

#include <libcamera/formats.h>

#include "padwalk/isp/isp.h"

#include "../../unit/ipa/sensors.h"
#include "data.h"

namespace libcamera::padwalk::benchmark {

namespace {

void require(const Status &status)
{
	if (!status.ok())
		throw std::runtime_error(status.error().message);
}

/* Across the rows; the result is transposed. */
scenes::Scene lanczos(const scenes::Scene &in, unsigned int length)
{
	const double step = 1.0 * in.width / length;
	const auto sinc = [](double x) {
		return std::abs(x) < 1e-9 ? 1.0 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
	};

	return { [&](double row, double column) {
			const double centre = column * in.width - 0.5;
			scenes::Colour sum = {};
			double total = 0.0;

			for (int x = std::max<int>(std::ceil(centre - 3 * step), 0);
			     x < std::min<double>(centre + 3 * step, in.width); x++) {
				const double weight = sinc((x - centre) / step) * sinc((x - centre) / step / 3);
				total += weight;
				for (size_t c = 0; c < sum.size(); c++)
					sum[c] += weight * in.at((x + 0.5) / in.width, row)[c];
			}
			return scenes::Colour{ sum[0] / total, sum[1] / total, sum[2] / total };
		},
		 in.height, length };
}

std::vector<uint16_t> wordsOf(const RawFile &frame)
{
	const unsigned int depth = BayerFormat::fromPixelFormat(frame.format.pixelFormat).bitDepth;
	const auto *bytes = reinterpret_cast<const uint8_t *>(frame.bytes.data());
	std::vector<uint16_t> words(size_t{ frame.format.size.width } * frame.format.size.height);

	for (size_t i = 0; i < words.size(); i++)
		words[i] = (depth == 8 ? bytes[i] : bytes[2 * i] | bytes[2 * i + 1] << 8) << (16 - depth);
	return words;
}

} /* namespace */

RawFile mosaicOf(const scenes::Scene &scene)
{
	RawFile frame = { { formats::SRGGB16, { scene.width, scene.height }, { 2 * scene.width } }, {} };

	for (size_t i = 0; i < scene.pixels.size(); i++) {
		const long level =
			std::lround(std::clamp(scene.pixels[i][i % 2 + i / scene.width % 2], 0.0, 1.0) * UINT16_MAX);
		frame.bytes += { static_cast<char>(level), static_cast<char>(level >> 8) };
	}
	return frame;
}

IspParams paramsFor(double gain, const ControlList &controls, const Truth &truth)
{
	const std::unique_ptr<IPAPadwalkInterface> module(static_cast<IPAPadwalkInterface *>(ipaCreate()));
	require(module->configure({}, imx219(), {}).error());

	const SensorFrame sensor = { { { V4L2_CID_ANALOGUE_GAIN, *SensorHelper(imx219()).gainCode(gain) } } };
	IspParams params = module->computeParams(0, sensor, controls)->params;

	params.blackLevels = {};
	params.colourMatrix = truth.matrix;
	std::ranges::copy(truth.gains, params.gains.begin());
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		params.toneCurve[i] = scenes::encoded(scenes::grey(IspParams::toneInput(i)))[0] / 255;
	return params;
}

scenes::Photograph throughIsp(const std::vector<RawFile> &frames, const Size &size, const IspParams &params)
{
	const Result<std::unique_ptr<Isp>> isp =
		Isp::create(frames[0].format, { { formats::BGR888, size, { 3 * size.width } } }, 1);
	require(isp.error());

	scenes::Photograph picture = { size.width, size.height,
				       std::vector<uint8_t>(size_t{ 3 } * size.width * size.height) };
	const OutputPlanes planes = { picture.bytes };

	for (const RawFile &frame : frames) {
		IspStatistics statistics;
		require((*isp)->process({ reinterpret_cast<const uint8_t *>(frame.bytes.data()), frame.bytes.size() },
					{ &planes, 1 }, {}, params, statistics));
	}
	return picture;
}

scenes::Photograph throughLibRaw(const RawFile &frame, const Size &size, const LibRawOptions &options)
{
	const std::map<BayerFormat::Order, uint8_t> patterns = { { BayerFormat::RGGB, LIBRAW_OPENBAYER_RGGB },
								 { BayerFormat::GRBG, LIBRAW_OPENBAYER_GRBG },
								 { BayerFormat::BGGR, LIBRAW_OPENBAYER_BGGR } };
	const Size &whole = frame.format.size;
	std::vector<uint16_t> words = wordsOf(frame);

	const auto developer = std::make_unique<LibRaw>();
	libraw_output_params_t &params = developer->imgdata.params;
	params.user_qual = options.demosaic;
	params.threshold = options.waveletThreshold;
	params.output_color = 0;
	params.output_bps = 16;
	params.gamm[0] = params.gamm[1] = 1.0;
	params.adjust_maximum_thr = 0.0f;
	params.no_auto_bright = options.truth.has_value();
	params.use_auto_wb = !options.truth;
	for (size_t i = 0; options.truth && i < 4; i++)
		params.user_mul[i] = options.truth->gains[i == 3 ? 1 : i];

	if (developer->open_bayer(reinterpret_cast<uint8_t *>(words.data()), 2 * words.size(), whole.width,
				  whole.height, 0, 0, 0, 0, 0,
				  patterns.at(BayerFormat::fromPixelFormat(frame.format.pixelFormat).order), 0, 0,
				  std::lround(options.black * 65536)) ||
	    developer->unpack() || developer->dcraw_process())
		throw std::runtime_error("LibRaw has failed");

	std::vector<std::array<uint16_t, 3>> pixels(words.size());
	developer->copy_mem_image(pixels.data(), 6 * whole.width, 0);

	scenes::Scene linear([](double, double) { return scenes::Colour{}; }, whole.width, whole.height);
	std::ranges::transform(
		pixels, linear.pixels.begin(), [matrix = options.truth.value_or(Truth()).matrix](const auto &pixel) {
			return transformed(matrix, { pixel[0] / 65535.0, pixel[1] / 65535.0, pixel[2] / 65535.0 });
		});

	return photographOf(size == whole ? linear : lanczos(lanczos(linear, size.width), size.height));
}

scenes::Photograph photographOf(const scenes::Scene &scene)
{
	static const std::vector<uint8_t> codes = [] {
		std::vector<uint8_t> table;
		for (unsigned int level = 0; level <= UINT16_MAX; level++)
			table.push_back(std::lround(scenes::encoded(scenes::grey(level / 65535.0))[0]));
		return table;
	}();

	scenes::Photograph picture = { scene.width, scene.height, {} };
	for (const scenes::Colour &pixel : scene.pixels) {
		for (double level : pixel)
			picture.bytes.push_back(codes[std::lround(std::clamp(level, 0.0, 1.0) * UINT16_MAX)]);
	}
	return picture;
}

} /* namespace libcamera::padwalk::benchmark */
