/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera configuration, validated by the planner
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <libcamera/camera.h>
#include <libcamera/stream.h>

#include "padwalk/compat/span.h"
#include "padwalk/plan/planner.h"
#include "padwalk/plan/regions.h"

namespace libcamera::padwalk {

/* A camera configuration that the planner validates. */
class Configuration : public CameraConfiguration
{
public:
	Configuration(std::shared_ptr<const Planner> planner, Span<const StreamRole> roles,
		      unsigned int quarterTurn = 0, std::shared_ptr<Regions> regions = {});

	Status validate() override;
	bool hasRole(StreamRole role) const;
	bool isStill(unsigned int index) const
	{
		return index < roles_.size() && roles_[index] == StreamRole::StillCapture;
	}

	/* These hold after a validate() that did not fail. */
	const std::shared_ptr<const Planner> &planner() const { return planner_; }
	const Requirements &requirements() const { return requirements_; }
	const Plan &plan() const { return plan_; }

	/* For what configure() has found out about the sensor. */
	void setPlanner(std::shared_ptr<const Planner> planner) { planner_ = std::move(planner); }
	/* Replaces what was planned for a stream with what the drivers answered. */
	void updateStream(unsigned int index, const ImageFormat &image, unsigned int frameSize);

private:
	StreamFormats formatsFor(StreamRole role) const;
	bool followAnalogCrop();

	std::shared_ptr<const Planner> planner_;
	/* Null for a sensor that takes no crop. */
	std::shared_ptr<Regions> regions_;
	/* While that is the planner of a region, the one that it has replaced. */
	std::shared_ptr<const Planner> whole_;
	std::vector<StreamRole> roles_;
	/* The Android HAL gives no roles, and lays out its buffers itself. */
	unsigned int strideAlignment_;
	unsigned int quarterTurn_;
	Requirements requirements_;
	Plan plan_;

	/* What validate() filled in, to tell it from what the client asked for. */
	struct Assigned {
		std::optional<ColorSpace> colorSpace;
		unsigned int stride = 0;
	};

	std::vector<Assigned> assigned_;
};

} /* namespace libcamera::padwalk */
