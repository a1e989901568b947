/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs one pass over raw frames between two marks, for an emulator to count its instructions
 */

#include <stdio.h>
#include <stdlib.h>
#include <string>

#include <libcamera/formats.h>

#include "raw_work.h"

using namespace libcamera;
using namespace libcamera::padwalk;
using namespace libcamera::padwalk::benchmark;

/* The emulator's trace has its name. */
extern "C" void padwalkMark();

__attribute__((noinline)) void padwalkMark()
{
	asm volatile("");
}

/* Takes the name of a pass, and prints how many pixels lie between the marks. */
int main(int argc, char **argv)
{
	const std::string name = argc > 1 ? argv[1] : "";
	const bool isPeer = name == "libcamera";
	const std::unique_ptr<CameraManager> manager = tunedManager();

	/* The peer's trace is long, and it has no cost for each frame that a short one would overstate. */
	const Size size(1920, isPeer ? 96 : 1080);
	Frame raw(formats::SRGGB10_CSI2P, size);
	const Frame nv12(formats::NV12, size);
	raw.paintScene();

	const Work work = isPeer ? withLibcamera(*manager, raw, nv12)
				 : withPadwalk(raw, nv12,
					       name == "good-light"   ? paramsForGoodLight()
					       : name == "everything" ? paramsForDimLight()
								      : IspParams());
	const unsigned int frames = isPeer ? kFramesPerRound : 1;

	work();
	padwalkMark();
	for (unsigned int i = 0; i < frames; i++)
		work();
	padwalkMark();

	printf("%u\n", frames * size.width * size.height);
	return EXIT_SUCCESS;
}
