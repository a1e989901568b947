/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Long use
 */

#include <malloc.h>
#include <stdio.h>

#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"

namespace libcamera::padwalk::lab {

namespace {

struct Usage {
	size_t files = openFiles().size();
	size_t heap = mallinfo2().uordblks + mallinfo2().hblkhd;
	size_t mappings = std::stoul(shell("wc -l </proc/$PPID/maps"));
};

void expectFlat(const char *what, const Usage &before, const Usage &after)
{
	printf("%s: descriptors %zu to %zu, heap %zu to %zu bytes, mappings %zu to %zu\n", what, before.files,
	       after.files, before.heap, after.heap, before.mappings, after.mappings);
	EXPECT_EQ(after.files, before.files);
	EXPECT_LE(after.heap, before.heap + 32768);
	EXPECT_LE(after.mappings, before.mappings + 8);
}

/* Native and debayered by turns. */
void cycle(Client &client, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		client.generate({ { i % 2 ? formats::NV12 : formats::SRGGB8, { 640, 480 } } }).sensorConfig =
			SensorConfiguration();
		client.config().sensorConfig->bitDepth = 8;
		client.config().sensorConfig->outputSize = { 640, 480 };
		require(client.config().validate() == CameraConfiguration::Valid && !client.configureUnchecked(),
			"configure");
		client.start(nullptr, 2);
		client.frame();
		client.stop();
	}
}

void endure(unsigned int cycles, unsigned int frames)
{
	{
		Client client(Board("unicam-imx219"));
		cycle(client, 6);
		const Usage before;
		cycle(client, cycles);
		expectFlat("cycles", before, {});
	}

	const Board board("dcmipp-ov5640");
	Client client(board);
	client.configure({ { formats::UYVY, { 160, 120 } }, { formats::NV12, { 160, 120 } } });
	board.write("frame_interval", 5000);
	client.start();
	client.skip(50);

	const Usage before;
	client.skip(frames);
	expectFlat("frames", before, {});
	board.write("frame_interval", 0);
}

TEST(Endurance, DescriptorsAndMemoryStayFlat)
{
	endure(10, 300);
}

TEST(SlowEndurance, DescriptorsAndMemoryStayFlat)
{
	endure(1000, 10000);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
