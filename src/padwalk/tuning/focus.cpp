/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of the lens and of autofocus
 */

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

/* In dioptres. */
constexpr double kClosestLens = 100;

LensMap readLensMap(const TuningNode &node)
{
	const std::vector<TuningNode> values = node.points(2);
	if (values.size() > 2 * LensMap::kMostPoints)
		node.fail("has more than ", LensMap::kMostPoints, " points");

	LensMap map;
	for (size_t i = 0; 2 * i + 1 < values.size() && i < LensMap::kMostPoints; i++, map.count++) {
		auto &points = map.points;
		points[i] = { static_cast<float>(values[2 * i].number(0, kClosestLens)),
			      static_cast<float>(values[2 * i + 1].number(INT16_MIN, UINT16_MAX)) };

		if (i && (points[i].position <= points[i - 1].position ||
			  (points[i].code - points[i - 1].code) * (points[1].code - points[0].code) <= 0))
			values[2 * i].fail("begins a point that does not go on from the one before");
	}

	return map;
}

} /* namespace */

void AfTuning::read(const TuningNode &file)
{
	const auto take = [this](const TuningNode &points, const TuningNode &range, const TuningNode &frames) {
		if (points)
			map = readLensMap(points);

		farthest = range["min"].number(0, kClosestLens, farthest);
		nearest = range["max"].number(farthest, kClosestLens, std::max(nearest, farthest));
		hyperfocal = range["default"].number(0, kClosestLens, hyperfocal);
		if (frames)
			stepFrames = frames.wholeNumber(0, 30);
	};

	if (const TuningNode own = file["focus"]) {
		own.checkKeys({ "map", "min", "max", "default", "stepFrames" });
		take(own["map"], own, own["stepFrames"]);
	}

	for (const TuningNode &node : file.algorithms("rpi.af"))
		take(node["map"], node["ranges"]["normal"], node["speeds"]["normal"]["step_frames"]);
}

} /* namespace libcamera::padwalk */
