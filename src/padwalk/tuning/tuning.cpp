/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The calibration of a sensor, from a file of any of the known layouts
 */

#include "padwalk/tuning/tuning.h"

#include <set>

#include <libcamera/base/utils.h>

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kTuningVersion = 1;
constexpr size_t kLargestTuningFile = 4 << 20;

void checkKeys(const TuningNode &node, const std::set<std::string> &known)
{
	for (const std::string &key : node.keys()) {
		if (!known.contains(key))
			node.failAt(node[key].line(), "has the unknown key ", YamlDocument::quoted(key),
				    "; the keys are ", utils::join(known, ", "));
	}
}

Status readOwnLayout(const YamlDocument &document, const TuningNode &root, Tuning &tuning)
{
	if (const unsigned int version = root["version"].wholeNumber(1, 9999); version > kTuningVersion) {
		const Error error = document.error(root["version"].line(), "version ", version, " is newer than ",
						   kTuningVersion, ", the latest that this padwalk reads");
		return Error{ -ENOTSUP, error.message };
	}

	checkKeys(root, { "version", "blackLevel", "exposureTarget", "gamma", "colourMatrices" });

	tuning.exposureTarget = root["exposureTarget"].number(0.02, 0.6, tuning.exposureTarget);
	if (const TuningNode level = root["blackLevel"])
		tuning.blackLevel = level.blackLevel();
	if (const TuningNode gamma = root["gamma"])
		tuning.gamma = gamma.number(0.1, kMaxGamma);

	if (const TuningNode matrices = root["colourMatrices"]) {
		for (const TuningNode &entry : matrices.list())
			checkKeys(entry, { "ct", "ccm" });
		tuning.colourMatrices = matrices.colourMatrices();
	}

	return {};
}

void readAlgorithms(const TuningNode &algorithms, Tuning &tuning)
{
	for (const TuningNode &entry : algorithms.list()) {
		for (const std::string &name : entry.keys()) {
			const auto read = name.starts_with("rpi.") ? readRaspberryPiAlgorithm : readLibcameraAlgorithm;
			read(name, entry[name], tuning);
		}
	}
}

Status readFile(const std::string &path, Tuning &tuning)
{
	/* JSON is YAML too, and some of Raspberry Pi's files have commas that only YAML allows. */
	YamlDocument document(path, kLargestTuningFile);
	if (Status status = document.load(); !status.ok())
		return status;

	const YamlNode *top = document.root();
	if (!top)
		return document.error(1, "the file is empty; it needs at least 'version: ", kTuningVersion, "'");
	if (!top->find("version") && !top->find("algorithms"))
		return document.error(top->line, "the key 'version' is missing");

	Error fault;
	const TuningNode root(document, fault);

	if (const TuningNode algorithms = root["algorithms"]) {
		for (const char *key : { "blackLevel", "exposureTarget", "gamma", "colourMatrices" }) {
			if (root[key])
				root[key].fail("is of padwalk's own layout, and cannot stand beside 'algorithms'");
		}
		readAlgorithms(algorithms, tuning);
	} else if (Status status = readOwnLayout(document, root, tuning); !status.ok()) {
		return status;
	}

	return fault;
}

} /* namespace */

Result<Tuning> Tuning::load(const std::string &path)
{
	Tuning tuning;
	if (path.empty())
		return tuning;

	if (Status status = readFile(path, tuning); !status.ok())
		return failure(status.code(), "tuning file ", status.error().message);

	return tuning;
}

} /* namespace libcamera::padwalk */
