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

#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

class Configuration : public CameraConfiguration
{
public:
	Configuration(std::shared_ptr<const Planner> planner, Span<const StreamRole> roles);

	Status validate() override;

	/* These hold after a validate() that did not fail. */
	const std::shared_ptr<const Planner> &planner() const { return planner_; }
	const Wish &wish() const { return wish_; }
	const Plan &plan() const { return plan_; }

	/* Replaces what was planned for a stream with what the drivers answered. */
	void settle(unsigned int index, const ImageFormat &image, unsigned int frameSize);

private:
	StreamFormats formatsFor(StreamRole role) const;

	std::shared_ptr<const Planner> planner_;
	bool hasRoles_;
	Wish wish_;
	Plan plan_;

	/* The colour spaces that we filled in, which are no wishes of the client. */
	std::vector<std::optional<ColorSpace>> assigned_;
};

} /* namespace libcamera::padwalk */
