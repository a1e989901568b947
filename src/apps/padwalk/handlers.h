/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's pipeline handlers, as the tool uses and asks them
 */

#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include <libcamera/camera_manager.h>

#include "subject.h"

namespace libcamera::padwalk {

/* libcamera with no other handler than padwalk, which writes to no device while it matches. */
Result<std::unique_ptr<CameraManager>> startPadwalkAlone();
Result<std::shared_ptr<Camera>> listedCamera(CameraManager &manager, const CameraEntry &entry);

struct CameraHandlers {
	/* Under 'padwalk run' and in PipeWire. Empty if libcamera does not list the camera. */
	std::string serving;
	std::set<std::string> others;
};

/* Which handlers make each camera. They are asked, in a dry run, as no table could tell what they will accept. */
class HandlerSurvey
{
public:
	/* It forks, so the process must not have started a CameraManager. */
	static Result<HandlerSurvey> take();

	CameraHandlers of(const std::string &cameraId) const;

private:
	/* By camera id. */
	std::map<std::string, std::string> serving_;
	std::map<std::string, std::string> stock_;
};

} /* namespace libcamera::padwalk */
