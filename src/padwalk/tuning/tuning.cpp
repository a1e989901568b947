/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The calibration of a sensor, from a file of any of the known layouts
 */

#include "padwalk/tuning/tuning.h"

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

constexpr size_t kLargestTuningFile = 4 << 20;

std::set<std::string> ownKeys(unsigned int version)
{
	std::set<std::string> keys = { "blackLevel", "exposureTarget", "gamma", "colourMatrices" };
	if (version > 1)
		keys.insert({ "analogueGains", "delays", "focus", "hotPixels", "luxScale", "measured", "noise",
			      "shading", "toneCurve", "vignettingStrength", "whites" });
	return keys;
}

Status checkOwnLayout(const YamlDocument &document, const TuningNode &root)
{
	if (!document.root()->find("version"))
		return document.error(root.line(), "the key 'version' is missing");

	const unsigned int version = root["version"].wholeNumber(1, 9999);
	if (version > kTuningVersion) {
		const Error error = document.error(root["version"].line(), "version ", version, " is newer than ",
						   kTuningVersion, ", the latest that this padwalk reads");
		return Error{ -ENOTSUP, error.message };
	}

	std::set<std::string> keys = ownKeys(version);
	for (const std::string &key : ownKeys(kTuningVersion)) {
		if (root[key] && !keys.contains(key))
			root[key].fail("needs 'version: ", kTuningVersion, "'");
	}

	keys.insert("version");
	root.checkKeys(keys);
	return {};
}

Status readFile(const std::string &path, Tuning &tuning)
{
	/* JSON is YAML too, and some of Raspberry Pi's files have commas that only YAML allows. */
	YamlDocument document(path, kLargestTuningFile);
	if (Status status = document.load(); !status.ok())
		return status;
	if (!document.root())
		return document.error(1, "the file is empty; it needs at least 'version: 1'");

	TuningNode::Findings findings;
	const TuningNode root(document, findings);

	if (root.hasAlgorithms()) {
		for (const std::string &key : ownKeys(kTuningVersion)) {
			if (root[key])
				root[key].fail("is of padwalk's own layout, and cannot stand beside 'algorithms'");
		}
	} else if (Status status = checkOwnLayout(document, root); !status.ok()) {
		return status;
	}

	tuning.af.read(root);
	tuning.agc.read(root);
	tuning.blackLevel.read(root);
	tuning.hotPixels.read(root);
	tuning.response.read(root);
	tuning.tone.read(root);
	tuning.noise.read(root);
	tuning.lux.read(root);
	tuning.awb.read(root);
	tuning.lensShading.read(root);
	tuning.ccm.read(root);

	if (const TuningNode steps = root["measured"]) {
		for (const TuningNode &step : steps.list())
			tuning.measured.insert(step.word({ "black", "response", "shading", "colour" }));
	}

	tuning.unused = root.unused();
	return findings.fault;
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
