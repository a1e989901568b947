/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Fits the weights of WhiteScore, and scores white balance
 */

#include "white.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <lbfgs.h>
#include <map>
#include <numeric>
#include <stdio.h>

#include "white_scenes.h"

namespace libcamera::padwalk::benchmark {

namespace {

constexpr unsigned int kMadeUpScenes = 600;
/* Beside a real scene with its brightness. */
constexpr double kWorthOfMadeUp = 0.3;
constexpr double kWorthWithoutLux = 0.15;
/* It keeps the weights small. */
constexpr double kPenalty = 0.08;
/* In degrees: how far a label may be off. */
constexpr double kLabelError = 0.6;

struct Example {
	const WhiteScene *scene;
	double worth;
	/* How likely each candidate is to be the white. */
	std::array<double, WhiteScore::kCandidates> target = {};
};

Example exampleOf(const WhiteScene &scene, double worth)
{
	Example example = { &scene, worth * (1 - scene.score.certainty()) };
	std::ranges::transform(
		scene.score.candidates(), example.target.begin(), [&](const WhiteScore::Candidate &candidate) {
			return std::exp(-std::pow(angleBetween(scene.score.curve().at(candidate.mired), scene.truth) /
							  kLabelError,
						  2) /
					2) +
			       1e-100;
		});

	const double total = std::accumulate(example.target.begin(), example.target.end(), 0.0);
	for (double &share : example.target)
		share /= total;
	return example;
}

/* The cross-entropy of the likelihoods and the targets. */
double lossOf(void *instance, const double *x, double *gradient, int, double)
{
	WhiteScore::Features weights, slopes = {};
	std::copy_n(x, weights.size(), weights.begin());
	double loss = kPenalty * std::inner_product(x, x + weights.size(), x, 0.0);

	for (const auto &[scene, worth, target] : *static_cast<std::vector<Example> *>(instance)) {
		const std::vector<WhiteScore::Candidate> &candidates = scene->score.candidates();
		std::array<double, WhiteScore::kCandidates> scores;
		double total = 0.0;

		for (size_t i = 0; i < scores.size(); i++) {
			scores[i] = std::transform_reduce(weights.begin(), weights.end(),
							  candidates[i].features.begin(), 0.0f);
			total += std::exp(scores[i]);
		}

		for (size_t i = 0; i < scores.size(); i++) {
			const auto miss = static_cast<float>(worth * (std::exp(scores[i]) / total - target[i]));
			loss -= worth * target[i] * (scores[i] - std::log(total));
			for (size_t j = 0; j < slopes.size(); j++)
				slopes[j] += miss * candidates[i].features[j];
		}
	}

	for (size_t j = 0; j < slopes.size(); j++)
		gradient[j] = slopes[j] + 2 * kPenalty * x[j];
	return loss;
}

/* To all scenes but those of the sets whose names begin with \a leftOut. */
WhiteScore::Features fitWeights(const std::vector<WhiteScene> &real, const std::vector<WhiteScene> &madeUp,
				const std::string &leftOut = {})
{
	std::vector<Example> examples;
	for (size_t i = 0; i < real.size(); i++) {
		if (leftOut.empty() || !real[i].set.starts_with(leftOut))
			examples.push_back(exampleOf(real[i], i % 2 ? kWorthWithoutLux : 1.0));
	}
	for (const WhiteScene &scene : madeUp)
		examples.push_back(exampleOf(scene, kWorthOfMadeUp));

	std::erase_if(examples, [](const Example &example) { return example.worth == 0.0; });

	lbfgs_parameter_t parameters;
	lbfgs_parameter_init(&parameters);
	parameters.m = 20;
	parameters.max_iterations = 80;

	double *x = lbfgs_malloc(WhiteScore::kFeatures);
	std::fill_n(x, WhiteScore::kFeatures, 0.0);
	lbfgs(WhiteScore::kFeatures, x, nullptr, lossOf, nullptr, &examples, &parameters);

	WhiteScore::Features weights;
	std::copy_n(x, weights.size(), weights.begin());
	lbfgs_free(x);
	return weights;
}

/* The labels lie on the curve, so errors are measured along it. */
void printErrors(const char *title, const std::vector<WhiteScene> &scenes, size_t first,
		 const std::function<Chroma(const WhiteScene &)> &whiteOf)
{
	std::vector<double> errors;
	for (size_t i = first; i < scenes.size(); i += 2)
		errors.push_back(
			angleBetween(scenes[i].score.curve().nearest(whiteOf(scenes[i])).chroma, scenes[i].truth));
	std::ranges::sort(errors, std::greater());

	const auto meanOf = [&](size_t count) {
		return std::accumulate(errors.begin(), errors.begin() + count, 0.0) / count;
	};
	printf("  %-58s %6.2f %6.2f\n", title, meanOf(errors.size()), meanOf(errors.size() / 4));
}

} /* namespace */

void printWhiteScores()
{
	const std::vector<WhiteScene> real = realWhiteScenes();
	const std::vector<WhiteScene> madeUp = madeUpWhiteScenes(kMadeUpScenes);

	std::map<std::string, WhiteScore::Features> fits;
	const auto without = [&](const std::string &name, const WhiteScene &scene) {
		if (!fits.contains(name))
			fits[name] = fitWeights(real, madeUp, name);
		return scene.score.white(fits.at(name));
	};

	/* One person has several sets: under a name, and under that with a number. */
	const auto unseen = [&](const WhiteScene &scene) {
		return without(scene.set.substr(0, scene.set.find_first_of("0123456789")), scene);
	};

	printf("White in %zu scenes, degrees: the mean, and that of the worst quarter\n", real.size() / 2);
	printErrors("padwalk, fitted without the scene's set", real, 0,
		    [&](const WhiteScene &scene) { return without(scene.set, scene); });
	printErrors("padwalk, fitted without any set of that person's", real, 0, unseen);
	printErrors("padwalk, the same without the scene's brightness", real, 1, unseen);
	printErrors("padwalk, with its own weights, which have seen the scenes", real, 0,
		    [](const WhiteScene &scene) { return scene.score.white(kWhiteWeights); });
	printErrors("padwalk's search for grey alone", real, 0, &WhiteScene::greyest);
	printErrors("padwalk, untuned", real, 0, &WhiteScene::untuned);
	printErrors("Raspberry Pi's own, as recorded", real, 0, &WhiteScene::camera);
	printErrors("The mean colour, which is LibRaw's method", real, 0, &WhiteScene::greyWorld);
}

void printWhiteWeights()
{
	puts("/* SPDX-License-Identifier: LGPL-2.1-or-later */\n"
	     "/*\n"
	     " * The weights of WhiteScore, as 'picture-benchmark white-weights' prints them\n"
	     " *\n"
	     " * Fitted to made-up scenes, and to 708 that Raspberry Pi took and labelled:\n"
	     " * github.com/raspberrypi/awb_nn at a21e142, under BSD-3-Clause.\n"
	     " */\n\n"
	     "#include \"white_score.h\"\n\n"
	     "namespace libcamera::padwalk {\n\n"
	     "/* clang-format off */\n"
	     "const WhiteScore::Features kWhiteWeights = {");

	const WhiteScore::Features weights = fitWeights(realWhiteScenes(), madeUpWhiteScenes(kMadeUpScenes));
	for (size_t i = 0; i < weights.size(); i++)
		printf("%c%6.2ff,%s", i % WhiteScore::kBins ? ' ' : '\t', weights[i],
		       (i + 1) % WhiteScore::kBins && i + 1 < weights.size() ? "" : "\n");

	puts("};\n/* clang-format on */\n\n} /* namespace libcamera::padwalk */");
}

} /* namespace libcamera::padwalk::benchmark */
