/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the report reader, and what the tool does with a report
 */

#include "apps/padwalk/report/report.h"

#include "padwalk/plan/roles.h"
#include "padwalk/plan/setup.h"

#include "inspect.h"

using namespace libcamera;
using namespace libcamera::padwalk;

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	const Result<Inventory> inventory = readReport({ data, size });
	if (!inventory)
		return 0;

	for (const Device &device : inventory->devices) {
		inspect(device.topology, device.state, device.cameras);

		for (const std::shared_ptr<const Capabilities> &camera : device.cameras) {
			const Planner planner(device.topology, camera, inventory->software.processors());
			const StreamRole role = StreamRole::Viewfinder;
			if (const Result<Plan> plan = planner.plan({ defaultStreams(planner, { &role, 1 }) }))
				(void)makeSetup(device.topology, *camera, *plan);
		}
	}

	return 0;
}
