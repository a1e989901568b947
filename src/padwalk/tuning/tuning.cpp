/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The calibration of a sensor, from a file of any of the known layouts
 */

#include "padwalk/tuning/tuning.h"

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kTuningVersion = 1;
constexpr size_t kLargestTuningFile = 4 << 20;

Status checkOwnLayout(const YamlDocument &document, const TuningNode &root)
{
	if (const unsigned int version = root["version"].wholeNumber(1, 9999); version > kTuningVersion) {
		const Error error = document.error(root["version"].line(), "version ", version, " is newer than ",
						   kTuningVersion, ", the latest that this padwalk reads");
		return Error{ -ENOTSUP, error.message };
	}

	root.checkKeys({ "version", "blackLevel", "exposureTarget", "gamma", "colourMatrices" });
	return {};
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

	if (root["algorithms"]) {
		for (const char *key : { "blackLevel", "exposureTarget", "gamma", "colourMatrices" }) {
			if (root[key])
				root[key].fail("is of padwalk's own layout, and cannot stand beside 'algorithms'");
		}
	} else if (Status status = checkOwnLayout(document, root); !status.ok()) {
		return status;
	}

	tuning.af.read(root);
	tuning.agc.read(root);
	tuning.blackLevel.read(root);
	tuning.tone.read(root);
	tuning.noise.read(root);
	tuning.lux.read(root);
	tuning.awb.read(root);
	tuning.lensShading.read(root);
	tuning.ccm.read(root);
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
