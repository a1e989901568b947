/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading quirks files
 */

#include <filesystem>
#include <fstream>
#include <stdlib.h>
#include <sys/stat.h>

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

/* A file of the first format version, which every later release must read. */
constexpr const char *kVersion1 = R"(version: 1
sources:
  - model: ov8865
    no-try-format: false
    confirm-sizes: true
    flips-change-bayer-order: true
    any-slower-rate: true
    usable-codes: { SRGGB8_1X8: false }
    ignore: true
    reason: Repaired in our kernel.
drivers:
  - driver: my-isp
    parameters-optional: true
    single-node: true
    node-centric: true
    usable-formats: { NV12: false }
    usable-codes: { UYVY8_1X16: false }
    ignore: true
    reason: Ours.
)";

TEST(QuirksFile, BuiltInOneLoadsToItsEnd)
{
	const Quirks quirks = Quirks::builtIn();
	EXPECT_EQ(quirks.ofSource("ov8865", Quirk::NoTryFormat), true);
	EXPECT_EQ(quirks.ofDriver("rkisp1", Quirk::ParametersOptional), true);
	EXPECT_EQ(quirks.ofDriver("ov8865", Quirk::NoTryFormat), std::nullopt);
}

TEST(QuirksFile, UsersOneOverridesTheBuiltInOne)
{
	std::string directory = testing::TempDir() + "quirks-XXXXXX";
	ASSERT_NE(mkdtemp(directory.data()), nullptr);
	std::filesystem::create_directory(directory + "/padwalk");
	std::ofstream(directory + "/padwalk/quirks.yaml") << kVersion1;
	setenv("XDG_CONFIG_HOME", directory.c_str(), 1);

	Strings problems;
	const Quirks quirks = Quirks::load(&problems);
	std::filesystem::remove_all(directory);

	EXPECT_EQ(problems, Strings());
	EXPECT_EQ(quirks.ofSource("ov8865", Quirk::NoTryFormat), false);
	EXPECT_EQ(quirks.ofSource("ov7670", Quirk::NoTryFormat), true);
	for (Quirk quirk : { Quirk::ConfirmSizes, Quirk::FlipsChangeBayerOrder, Quirk::AnySlowerRate, Quirk::Ignore })
		EXPECT_EQ(quirks.ofSource("ov8865", quirk), true);
	for (Quirk quirk : { Quirk::ParametersOptional, Quirk::SingleNode, Quirk::NodeCentric, Quirk::Ignore })
		EXPECT_EQ(quirks.ofDriver("my-isp", quirk), true);
	EXPECT_FALSE(quirks.isUsable("other", "my-isp", kUyvy));
	EXPECT_FALSE(quirks.isUsable("ov8865", "other", kRggb8));
	EXPECT_FALSE(quirks.isUsable("my-isp", formats::NV12));
	EXPECT_TRUE(quirks.isUsable("ov8865", "my-isp", kYuyv));
}

TEST(QuirksFile, IsLeftOutUnlessItIsASmallRegularFile)
{
	std::string directory = testing::TempDir() + "quirks-XXXXXX";
	ASSERT_NE(mkdtemp(directory.data()), nullptr);
	std::filesystem::create_directory(directory + "/padwalk");
	setenv("XDG_CONFIG_HOME", directory.c_str(), 1);

	const std::string path = directory + "/padwalk/quirks.yaml";
	const auto expectProblem = [&](const char *cause) {
		Strings problems;
		EXPECT_EQ(Quirks::load(&problems).ofSource("ov8865", Quirk::NoTryFormat), true);
		EXPECT_EQ(problems, Strings{ path + cause });
		std::filesystem::remove(path);
	};

	ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
	expectProblem(": not a regular file");
	std::filesystem::create_directory(path);
	expectProblem(": not a regular file");
	std::filesystem::create_symlink("/dev/zero", path);
	expectProblem(": not a regular file");

	std::ofstream(path) << kVersion1;
	std::filesystem::resize_file(path, 1ULL << 30);
	expectProblem(": larger than 65536 bytes");

	std::filesystem::remove_all(directory);
}

TEST(QuirksFile, EntriesMayShareTheirSettings)
{
	Quirks quirks;
	ASSERT_TRUE(succeeded(quirks.add("version: 1\ndrivers:\n"
					 "- &a {driver: a, reason: &why r, usable-formats: &formats {NV12: false}}\n"
					 "- {driver: b, reason: *why, usable-formats: *formats}\n"
					 "- {<<: *a, driver: c}",
					 "file")));

	for (const char *driver : { "a", "b", "c" })
		EXPECT_FALSE(quirks.isUsable(driver, formats::NV12)) << driver;
}

TEST(QuirksFile, AliasesCannotMultiplyTheWork)
{
	std::string text = "version: 1\ndrivers: [&a {driver: d, reason: r, usable-links: {";
	for (unsigned int i = 0; i < 1800; i++)
		text += concat('a', i, " -> b: no, ");
	text += "}}";
	for (unsigned int i = 0; i < 7500; i++)
		text += ", *a";

	EXPECT_TRUE(mentions(Quirks().add(text + ']', "file").error().message, { "file:2", "with aliases expanded" }));
}

TEST(QuirksFile, BadOneNamesTheLineAndAddsNothing)
{
	const std::string good = "version: 1\nsources:\n- {model: a, ignore: true, reason: r}\n";
	const std::pair<std::string, Strings> cases[] = {
		{ good + "- {model: b, ignore: true}", { "file:4", "'reason'" } },
		{ good + "- {model: b, ignor: true, reason: r}", { "file:4", "'ignor'" } },
		{ good + "- {model: b, ignore: 7, reason: r}", { "file:4", "true or false" } },
		{ good + "drivers: [{driver: d, usable-codes: {UYVY: no}, reason: r}]",
		  { "file:4", "'UYVY' is no bus code" } },
		{ good + "- {model: b, rotation: 45, reason: r}", { "file:4", "0, 90, 180 or 270" } },
		{ good + "- {model: b, location: rear, reason: r}", { "file:4", "front, back or external" } },
		{ good + "drivers: [{driver: d, unscaled-formats: {NV12: 24}, reason: r}]",
		  { "file:4", "a power of two" } },
		{ good + "drivers: [{driver: d, unscaled-formats: {NV13: 32}, reason: r}]",
		  { "file:4", "'NV13' is no format" } },
		{ good + "sensors: []", { "file:4", "'sensors'" } },
		{ good + "sources: []", { "file:4", "twice" } },
		{ good + "- [", { "file:" } },
		{ "version: 2", { "file:1", "version '2'" } },
		{ "sources: []", { "'version: 1' is missing" } },
	};

	for (const auto &[text, parts] : cases) {
		Quirks quirks;
		EXPECT_TRUE(mentions(quirks.add(text, "file").error().message, parts));
		EXPECT_EQ(quirks.ofSource("a", Quirk::Ignore), std::nullopt);
	}
}

TEST(Quirks, NodeValidationMayDependOnTheVersionOfLinux)
{
	const auto file = [](const char *rules) {
		return concat("version: 1\ndrivers:\n- {driver: d, reason: r, node-validates: {", rules, "}}");
	};

	Quirks quirks;
	ASSERT_TRUE(quirks.add(file("size: false, size since 6.13: true"), "file").ok());
	EXPECT_EQ(quirks.nodeValidates({ .driver = "d", .kernelVersion = 0x060c7a }, "size"), false);
	EXPECT_EQ(quirks.nodeValidates({ .driver = "d", .kernelVersion = 0x070200 }, "size"), true);
	EXPECT_EQ(quirks.nodeValidates({ .driver = "d" }, "field"), std::nullopt);

	for (const char *rules : { "colour: true", "size since six: true", "size until 6.13: true" })
		EXPECT_FALSE(quirks.add(file(rules), "file").ok()) << rules;
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
