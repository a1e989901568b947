/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The time that validating and searching take, on a fake kernel
 */

#include <benchmark/benchmark.h>

#include <libcamera/formats.h>

#include "fake/board.h"

#include "configuration.h"

using namespace libcamera;
using namespace libcamera::padwalk;

namespace {

void validate(benchmark::State &state, const fake::Sensor &sensor, const std::vector<StreamRequirements> &streams)
{
	fake::Board board;
	board.line(sensor, { .scales = true });
	if (!board.explore().ok()) {
		state.SkipWithError("the board has no camera");
		return;
	}

	const std::vector roles(streams.size(), StreamRole::Viewfinder);
	Configuration config(board.planners[0], roles);
	board.calls = 0;

	for ([[maybe_unused]] auto iteration : state) {
		for (size_t i = 0; i < streams.size(); i++) {
			config.at(i).pixelFormat = streams[i].pixelFormat;
			config.at(i).size = streams[i].size;
		}
		benchmark::DoNotOptimize(config.validate());
	}

	state.counters["ioctls"] = board.calls;
}

BENCHMARK_CAPTURE(validate, native, fake::yuvSensor(), { { formats::UYVY, { 640, 480 } } });
BENCHMARK_CAPTURE(validate, adjusted, fake::yuvSensor(), { { formats::MJPEG, { 9999, 333 } } });
BENCHMARK_CAPTURE(validate, debayered, fake::rawSensor(), { { formats::NV12, { 1280, 720 } } });
BENCHMARK_CAPTURE(validate, three_streams, fake::rawSensor(),
		  { { formats::NV12, { 1920, 1080 } },
		    { formats::NV12, { 640, 480 } },
		    { formats::YUYV, { 320, 240 } } });

/* The arguments are sensors, entities in each stage, and stages. */
void search(benchmark::State &state)
{
	fake::Board board;
	board.mesh(state.range(0), state.range(1), state.range(2));
	const Topology topology = *board.topology();

	for ([[maybe_unused]] auto iteration : state)
		benchmark::DoNotOptimize(findSources(topology));

	state.counters["entities"] = topology.entities.size();
	state.counters["links"] = topology.links.size();
}

BENCHMARK(search)->Args({ 4, 10, 3 })->Args({ 40, 100, 3 })->Args({ 8, 12, 35 })->Unit(benchmark::kMillisecond);

} /* namespace */

BENCHMARK_MAIN();
