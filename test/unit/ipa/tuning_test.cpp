/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of reading tuning files
 */

#include "padwalk/tuning/tuning.h"

#include <filesystem>
#include <fstream>
#include <sys/stat.h>

#include <gtest/gtest.h>

#include "padwalk/tuning/tuning_search.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

Result<Tuning> load(const std::string &contents)
{
	return Tuning::load(TemporaryFile(contents).path());
}

TEST(Tuning, HasDefaultsForEverything)
{
	for (const Result<Tuning> &tuning : { Tuning::load(""), load("version: 1\n") }) {
		ASSERT_TRUE(tuning) << tuning.error().message;
		EXPECT_FALSE(tuning->blackLevel.levels);
		EXPECT_EQ(tuning->agc.target, 0.2);
		EXPECT_FALSE(tuning->tone.gamma);
		EXPECT_TRUE(tuning->ccm.matrices.empty());
	}
}

TEST(Tuning, ReadsFilesAsEditorsSaveThem)
{
	std::string utf16 = "\xff\xfe";
	for (char c : std::string("version: 1\r\ngamma: 1.5\r\n"))
		utf16 += { c, '\0' };

	for (const std::string &contents : std::vector<std::string>{
		     "%YAML 1.1\n---\n# A comment\nversion: 1\ngamma: 1.5\n...\n",
		     "\xef\xbb\xbfversion: 1\r\ngamma: 1.5",
		     "{ \"gamma\": \"+15e-1\", \"version\": 1.0 }",
		     utf16,
	     }) {
		const Result<Tuning> tuning = load(contents);
		ASSERT_TRUE(tuning) << tuning.error().message;
		EXPECT_EQ(tuning->tone.gamma, 1.5f);
	}
}

TEST(Tuning, FollowsAnchors)
{
	const Result<Tuning> tuning = load("version: 1\ncolourMatrices:\n"
					   "  - &warm { ct: 2800, ccm: &matrix [ 2, 0, 0, 0, 1, 0, 0, 0, 1 ] }\n"
					   "  - { ct: 4000, ccm: *matrix }\n"
					   "  - { <<: *warm, ct: 6500 }\n");
	ASSERT_TRUE(tuning) << tuning.error().message;

	for (unsigned int kelvin : { 2800, 4000, 6500 })
		EXPECT_EQ(tuning->ccm.matrices.at(kelvin)[0], 2.0f);
}

TEST(Tuning, ListsAreLimited)
{
	std::string text = "version: 1\ncolourMatrices:\n";
	for (unsigned int i = 0; i < 2000; i++)
		text += concat("- { ct: ", 2000 + i, ", ccm: [ 1, 0, 0, 0, 1, 0, 0, 0, 1 ] }\n");

	const Result<Tuning> tuning = load(text);
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->ccm.matrices.size(), 2000u);

	const std::string message = load(text + "- {}").error().message;
	EXPECT_TRUE(message.ends_with("colourMatrices must have at most 2000 entries, not 2001")) << message;
}

TEST(Tuning, NamesTheCauseOfARefusal)
{
	const std::string matrices = "version: 1\ncolourMatrices: ";
	const std::string matrix = "{ ct: 3000, ccm: [1, 0, 0, 0, 1, 0, 0, 0, 1] }";
	const std::string nested = std::string(10000, '[') + std::string(10000, ']');

	const std::pair<std::string, std::string> cases[] = {
		{ "", "the file is empty" },
		{ "version: [", ":2: not valid YAML" },
		{ "version: 1\ngamma: " + nested, ":2: nested more than 100 deep" },
		{ "{ \"algorithms\": " + nested + " }", ":1: nested more than 100 deep" },
		{ "version: 1\n\ngama: 2", ":3: has the unknown key 'gama'" },
		{ matrices + "\n- ct: 3000\n  ccm: [1, 0, 0, 0, 1, 0,\n    0, 0, 9]", ":5: colourMatrices[0].ccm[8]" },
		{ matrices + "\n- " + matrix + "\n- ct: 4000", ":4: colourMatrices[1].ccm must be a list of 9" },
		{ "gamma: 2", "the key 'version' is missing" },
		{ "version: 3\nnovelty: 1", "version 3 is newer than 2" },
		{ "version: 1\nnoise: { slope: 2 }", "noise needs 'version: 2'" },
		{ "version: 2\nblackLevel: [ 1, 2 ]", "blackLevel must be a list of 3 numbers" },
		{ "version: 2\nmeasured: [ white ]", "measured[0] must be one of black, colour" },
		{ "version: 2\ndelays: { exposure: 0, gain: 1 }", "delays.exposure must be a whole number from 1" },
		{ "version: 2\nanalogueGains: [ { code: 0, gain: 2 } ]", "two or more entries" },
		{ "version: 2\nanalogueGains: [ { code: 0, gain: 2 }, { code: 1, gain: 1 } ]", "[1] does not rise" },
		{ "version: 2\nhotPixels: [ [ 1 ] ]", "hotPixels[0] must be a list of 2 numbers" },
		{ "version: 2\nwhites: [ { ct: 3000, red: 1 } ]", "unknown key 'red'" },
		{ "version: 2\nshading: [ { ct: 3000, green: [ [ 1, 1 ] ] } ]", "green must be 2 to 65 rows" },
		{ "version: 2\nshading: [ { ct: 3000, green: [ [ 1, 1 ], [ 1 ] ] } ]", "green[1] must be a list of 2" },
		{ "version: 2\nshading: [ { ct: 3000, red: &t [ [ 1, 1 ], [ 1, 1 ] ], green: *t } ]",
		  "shading[0].blue must be" },
		{ "algorithms: [ Lsc: { sets: [ { ct: 3000, r: [ 64 ] } ] } ]", "r must be a list of 289 numbers" },
		{ "version: 1\nalgorithm: []", "unknown key 'algorithm'" },
		{ "version: 1\nalgorithms: []\ngamma: 2", "gamma is of padwalk's own layout" },
		{ "algorithms: { Ccm: 1 }", "algorithms must be a list" },
		{ "algorithms: [ BlackLevel: 4096 ]", "algorithms[0].BlackLevel must be a mapping" },
		{ "algorithms: [ Awb: {}, Ccm: { ccms: [ ct: 3000 ] } ]",
		  "algorithms[1].Ccm.ccms[0].ccm must be a list of 9" },
		{ "algorithms: [ LensShadingCorrection: { x-size: [ 1 ] } ]",
		  "LensShadingCorrection.x-size must be a list of 8" },
		{ "algorithms: [ rpi.awb: { ct_curve: [ 3000, 1, 1, 4000 ] } ]",
		  "rpi.awb.ct_curve must be a list of two or more points" },
		{ "algorithms: [ rpi.alsc: { luminance_lut: [ 1, 2 ] } ]",
		  "luminance_lut must be a list of 192 numbers" },
		{ "algorithms: [ rpi.contrast: { gamma_curve: [ 0, 9, 5, 1 ] } ]",
		  "gamma_curve[2] begins a point that does not rise" },
		{ "version: 1\ngamma: 2,2", "gamma must be a number from 0.1 to 10, not '2,2'" },
		{ "version: 1\ngamma: nan", "not 'nan'" },
		{ "version: 1\ngamma:", "not nothing" },
		{ "version: 1\nblackLevel: 0.5", "blackLevel must be a whole number" },
		{ "version: 1\nexposureTarget: 18", "exposureTarget must be a number from 0.02 to 0.6" },
		{ matrices + "3", "colourMatrices must be a list" },
		{ matrices + "[{ ct: 3000, ccm: [1, 0] }]", "[0].ccm must be a list of 9 numbers, not a list of 2" },
		{ matrices + "[{ ccm: [] }]", "colourMatrices[0].ct must be" },
		{ matrices + "[" + matrix + ", " + matrix + "]", "colourMatrices[1] repeats the ct of 3000" },
	};

	for (const auto &[contents, cause] : cases) {
		const TemporaryFile file(contents);
		const std::string message = Tuning::load(file.path()).error().message;

		EXPECT_NE(message.find(file.path()), std::string::npos) << contents;
		EXPECT_NE(message.find(cause), std::string::npos) << message;
	}
}

TEST(Tuning, ReadsEveryFileThatLibcameraHas)
{
	unsigned int calibrated = 0;

	for (const auto &entry : std::filesystem::recursive_directory_iterator(libcameraTuningFile(""))) {
		if (entry.path().extension() != ".json" && entry.path().extension() != ".yaml")
			continue;
		/* The file of vimc's module is only there to be found. */
		if (entry.path().string().find("/vimc/") != std::string::npos)
			continue;

		const Result<Tuning> tuning = Tuning::load(entry.path());
		ASSERT_TRUE(tuning) << tuning.error().message;
		calibrated +=
			!tuning->ccm.matrices.empty() && !tuning->awb.whites.empty() && tuning->lensShading.vignetting;
	}

	EXPECT_GE(calibrated, hasPispFiles() ? 20u : 10u);
}

TEST(Tuning, ReadsTheLayoutOfSimple)
{
	const Result<Tuning> tuning = load("%YAML 1.1\n---\nversion: 1\nalgorithms:\n"
					   "  - BlackLevel:\n      blackLevel: 4096\n"
					   "  - Awb:\n"
					   "  - Ccm:\n      ccms:\n        - ct: 5500\n"
					   "          ccm: [ 1.2, -0.1, -0.1, -0.1, 1.2, -0.1, -0.1, -0.1, 1.2 ]\n");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->blackLevel.levels.value()[1], 4096);
	EXPECT_EQ(tuning->ccm.matrices.at(5500)[4], 1.2f);
}

TEST(Tuning, ReadsTheShadingOfTheSoftwareIsp)
{
	const std::string polynomial = "{ cx: 0.5, cy: 0.5, k0: 2, k1: 0, k2: 0, k3: 0, k4: 0 }";
	Result<Tuning> tuning = load("algorithms: [ Lsc: { type: polynomial, sets: [ { ct: 5000, r: &p " + polynomial +
				     ", g: *p, b: *p } ] } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_NEAR(tuning->lensShading.tables[1].at(5000).at(0, 1), 3.0, 0.02);

	std::string table = "[ 192";
	for (unsigned int i = 1; i < 17 * 17; i++)
		table += ", 64";
	tuning = load("algorithms: [ Lsc: { sets: [ { ct: 5000, r: &t " + table + " ], g: *t, b: *t } ] } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->lensShading.tables[2].at(5000).at(0, 0), 3.0);
	EXPECT_EQ(tuning->lensShading.tables[2].at(5000).at(1.0 / 16, 0), 1.0);
	EXPECT_TRUE(tuning->unused.empty());
}

TEST(Tuning, TakesTheTintOutOfMatricesForSimple)
{
	const std::string entries = "[ { ct: 5000, ccm: [ 1.25, 0, 0, -0.2, 1.4, -0.2, 0, -1, 3 ] } ]";
	const Result<Tuning> tuning = load("algorithms: [ Ccm: { ccms: " + entries + " } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->ccm.matrices.at(5000), (ColourMatrix{ 1, 0, 0, -0.2f, 1.4f, -0.2f, 0, -0.5f, 1.5f }));
	EXPECT_EQ(tuning->unused, std::vector<std::string>{ "the tint of its matrices" });

	/* In padwalk's own layout, a tint is meant. */
	EXPECT_EQ(load("version: 1\ncolourMatrices: " + entries)->ccm.matrices.at(5000)[0], 1.25f);
}

TEST(Tuning, ReadsTheFirstLayoutOfRaspberryPi)
{
	for (const char *version : { "", "\"version\": 1.0," }) {
		const Result<Tuning> tuning = load(concat('{', version, R"("rpi.black_level": { "black_level": 4096 },
			"rpi.dpc": {}, "rpi.geq": { "offset": 204 },
			"rpi.ccm": { "ccms": [ { "ct": 5000, "ccm": [ 1.5, -0.3, -0.2, 0, 1, 0, 0, 0, 1 ] } ] } })"));
		ASSERT_TRUE(tuning) << tuning.error().message;
		EXPECT_EQ(tuning->blackLevel.levels.value()[1], 4096);
		EXPECT_EQ(tuning->ccm.matrices.at(5000)[0], 1.5f);
		EXPECT_EQ(tuning->unused, std::vector<std::string>{ "rpi.geq" });
	}
}

TEST(Tuning, NamesTheAlgorithmsOfWhichNothingIsRead)
{
	const Result<Tuning> tuning =
		load("algorithms: [ BlackLevel: { blackLevel: 1 }, Agc: , Awb: { algorithm: grey }, "
		     "Lsc: { meshScale: 4, sets: [] }, Dpf: { sigma: 2 } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->unused, (std::vector<std::string>{ "Awb", "Lsc", "Dpf" }));
}

TEST(Tuning, ReadsTheLayoutOfRkisp1)
{
	const std::string sizes = "[ 0.15, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05 ]";
	const std::string shading = "LensShadingCorrection: { x-size: " + sizes + ", y-size: " + sizes + ", ";
	std::string table = "[ 1024, 2048";
	for (unsigned int i = 2; i < 17 * 17; i++)
		table += ", 1024";
	table += " ]";

	Result<Tuning> tuning =
		load("algorithms: [ BlackLevelCorrection: { R: 1, Gr: 3200 }, GammaOutCorrection: { gamma: 2 }, "
		     "Awb: { colourGains: [ { ct: 3000, gains: [ 1.25, 2 ] } ] }, " +
		     shading + "sets: [ { ct: 3000, r: " + table + ", gr: " + table + ", b: " + table + " } ] } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_EQ(tuning->blackLevel.levels.value()[1], 3200);
	EXPECT_EQ(tuning->tone.gamma, 2.0f);
	EXPECT_EQ(tuning->awb.whites.at(3000), (std::array{ 0.8, 0.5 }));
	EXPECT_NEAR(tuning->lensShading.tables[2].at(3000).at(0.075, 0), 1.5, 1e-6);

	const std::string polynomial = "{ cx: 0.5, cy: 0.5, k0: 1, k1: 0.5, k2: 0, k3: 0, k4: 0 }";
	tuning = load("algorithms: [ " + shading + "type: polynomial, sets: [ { ct: 3000, r: " + polynomial +
		      ", gr: " + polynomial + ", b: " + polynomial + " } ] } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;
	EXPECT_NEAR(tuning->lensShading.tables[0].at(3000).at(1, 1), 2.5, 0.02);
}

TEST(Tuning, ReadsTheLayoutOfRaspberryPi)
{
	const Result<Tuning> tuning = load(R"({ "version": 2.0, "target": "bcm2835", "algorithms": [
		{ "rpi.black_level": { "black_level": 1024 } },
		{ "rpi.noise": { "reference_constant": 7, "reference_slope": 2.5 } },
		{ "rpi.awb": { "ct_curve": [ 3000.0, 1.0, 0.4, 6000.0, 0.5, 0.7 ], "sensitivity_r": 2 } },
		{ "rpi.nn.awb": { "enabled": false, "ct_curve": [ 3000.0, 2, 2, 6000.0, 2, 2 ] } },
		{ "rpi.alsc": { "corner_strength": 4, "luminance_strength": 0.5 } },
		{ "rpi.sharpen": { "limit": "anything" } },
		{ "rpi.contrast": { "gamma_curve": [ 0, 0, 13107, 39321, 65535, 65535 ] } } ] })");
	ASSERT_TRUE(tuning) << tuning.error().message;

	EXPECT_EQ(tuning->blackLevel.levels.value()[1], 1024);
	EXPECT_EQ(tuning->noise.constant, 7);
	EXPECT_EQ(tuning->noise.slope, 2.5);
	EXPECT_EQ(tuning->awb.whites.at(3000), (std::array{ 0.5, 0.4 }));
	EXPECT_NEAR(tuning->lensShading.vignetting->at(0, 0), 4.15, 0.05);
	EXPECT_EQ(tuning->lensShading.vignettingStrength, 0.5);
	EXPECT_EQ(tuning->tone.curve.at(0.2), 0.6);
}

/* In this file's warm daylight, green and blue have gains below one in a corner, and red has none. */
TEST(Tuning, TakesTheShadingOfRkisp1AsItIs)
{
	const Result<Tuning> tuning = Tuning::load(libcameraTuningFile("rkisp1/data/ov2685.yaml"));
	ASSERT_TRUE(tuning) << tuning.error().message;

	for (const ByTemperature<ShadingTable> &tables : tuning->lensShading.tables) {
		for (const auto &[temperature, table] : tables)
			EXPECT_NEAR(table.at(0.5, 0.5), 1.0, 0.005) << temperature;
	}
}

TEST(Tuning, ScalesEachTableOfRaspberryPiToItsLeastGain)
{
	/* Red needs the most help in the middle, where the lens loses the least. */
	std::string table;
	for (unsigned int i = 0; i < 16 * 12; i++)
		table += concat(i ? ", " : "", 1.3 - std::hypot(i % 16 - 7.5, std::floor(i / 16.0) - 5.5) / 40);

	const Result<Tuning> tuning =
		load("algorithms: [ rpi.alsc: { corner_strength: 8, calibrations_Cr: [ { ct: 3000, table: [ " + table +
		     " ] } ] } ]");
	ASSERT_TRUE(tuning) << tuning.error().message;

	const ShadingTable &red = tuning->lensShading.tables[0].at(3000);
	EXPECT_NEAR(red.at(0.5, 0.5), 1.2, 0.01);
	EXPECT_NEAR(red.at(0.5 / 16, 0.5 / 12), 1.0, 0.001);
}

TEST(Tuning, RefusesAMapOfTheLensThatTurnsBack)
{
	for (const char *map : { "[ 0, 400, 0, 500 ]", "[ 0, 400, 5, 600, 10, 500 ]", "[ 0, 400, 5, 400 ]" }) {
		const Result<Tuning> tuning = load(concat("algorithms: [ rpi.af: { map: ", map, " } ]"));
		EXPECT_NE(tuning.error().message.find("does not go on"), std::string::npos) << map;
	}

	const LensMap falling = load("algorithms: [ rpi.af: { map: [ 0, 900, 2, 500, 10, 100 ] } ]")->af.map.value();
	EXPECT_EQ(falling.code(6), 300);
	EXPECT_EQ(falling.position(700), 1.0f);
	EXPECT_EQ(falling.position(1000), 0.0f);
}

TEST(TuningSearch, FindsTheFilesOfAnUninstalledLibcamera)
{
	const TuningFile file = findTuningFile("imx219", false);

	ASSERT_FALSE(file.path.empty());
	EXPECT_TRUE(std::filesystem::equivalent(file.path, libcameraTuningFile())) << file.path;
	EXPECT_FALSE(file.named);
	EXPECT_TRUE(findTuningFile("imx296", true).path.ends_with("/imx296_mono.json"));
	EXPECT_EQ(findTuningFile("unheard-of", false).path, "");
}

TEST(TuningSearch, PrefersTheUsersOwn)
{
	const TemporaryFile name("");
	const std::string root = name.path() + ".d";

	for (const char *file : { "/usr/rkisp1/a.yaml", "/usr/rpi/vc4/a.json", "/etc/simple/a.yaml",
				  "/usr/padwalk/uncalibrated.yaml", "/usr/padwalk/a.yaml" }) {
		std::filesystem::create_directories(std::filesystem::path(root + file).parent_path());
		std::ofstream(root + file) << "version: 1";
		EXPECT_EQ(findTuningFile("a", false, { root + "/etc", root + "/usr" }).path, root + file);
	}

	setenv("LIBCAMERA_PADWALK_TUNING_FILE", "named", 1);
	const TuningFile named = findTuningFile("a", false, { root + "/usr" });
	unsetenv("LIBCAMERA_PADWALK_TUNING_FILE");
	std::filesystem::remove_all(root);

	EXPECT_EQ(named.path, "named");
	EXPECT_TRUE(named.named);
}

TEST(Tuning, RefusesWhatIsNotAFile)
{
	EXPECT_EQ(Tuning::load("/").code(), -EINVAL);
	EXPECT_EQ(Tuning::load(TemporaryFile("").path() + ".missing").code(), -ENOENT);

	const TemporaryFile pipe("");
	std::filesystem::remove(pipe.path());
	ASSERT_EQ(mkfifo(pipe.path().c_str(), 0600), 0);

	for (const std::string &path : { pipe.path(), std::string("/dev/zero") })
		EXPECT_EQ(Tuning::load(path).error().message, "tuning file " + path + ": not a regular file");
}

TEST(Tuning, SizeIsLimited)
{
	std::string text = "version: 1\n#";
	text.resize(4 << 20, '#');
	const TemporaryFile file(text);
	EXPECT_TRUE(Tuning::load(file.path()));

	for (uintmax_t size : { text.size() + 1, size_t{ 1 } << 30 }) {
		std::filesystem::resize_file(file.path(), size);
		EXPECT_EQ(Tuning::load(file.path()).code(), -EFBIG);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
