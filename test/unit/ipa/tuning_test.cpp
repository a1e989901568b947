/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of reading tuning files
 */

#include "ipa/padwalk/tuning.h"

#include <gtest/gtest.h>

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
		EXPECT_FALSE(tuning->blackLevel);
		EXPECT_EQ(tuning->exposureTarget, 0.18);
		EXPECT_EQ(tuning->gamma, 2.2f);
		EXPECT_TRUE(tuning->colourMatrices.empty());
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
		EXPECT_EQ(tuning->gamma, 1.5f);
	}
}

TEST(Tuning, NamesTheCauseOfARefusal)
{
	const std::string matrices = "version: 1\ncolourMatrices: ";
	const std::string matrix = "{ ct: 3000, ccm: [1, 0, 0, 0, 1, 0, 0, 0, 1] }";

	const std::pair<std::string, std::string> cases[] = {
		{ "", "the file is empty" },
		{ "version: [", "not one valid YAML document" },
		{ "gamma: 2", "the key 'version' is missing" },
		{ "version: 2\nnovelty: 1", "version 2 is newer than 1" },
		{ "version: 1\nalgorithms: []", "unknown key 'algorithms'" },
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

TEST(Tuning, RefusesWhatIsNotAFile)
{
	EXPECT_EQ(Tuning::load("/").code(), -EINVAL);
	EXPECT_EQ(Tuning::load(TemporaryFile("").path() + ".missing").code(), -ENOENT);
}

} /* namespace */

} /* namespace libcamera::padwalk */
