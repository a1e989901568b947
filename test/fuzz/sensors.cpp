/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the loader of facts about sensors
 */

#include "padwalk/sensor/sensor_facts.h"

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	(void)libcamera::padwalk::SensorDatabase().add({ data, size }, "sensors.yaml");
	return 0;
}
