/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where a calibration starts from, and where it goes
 */

#pragma once

#include "apps/padwalk/subject.h"

#include "calibration.h"

namespace libcamera::padwalk {

/* A file that the user has named, or else a new one that becomes the camera's saved tuning file. */
class Destination
{
public:
	/* The \a camera may be null, or the \a output empty. */
	static Result<Destination> of(const CameraEntry *camera, const std::string &output);

	/* What is in that file, or else what the camera uses. */
	const Tuning &tuning() const { return tuning_; }

	/* It never overwrites an earlier calibration, and prints what it does. */
	/* For asking before the user has spent minutes on the steps. */
	Status checkWritable() const;
	Status save(const Calibration &calibration) const;

private:
	Result<std::string> newPath() const;
	Status install(const std::string &path) const;

	const CameraEntry *camera_ = nullptr;
	std::string output_;
	Tuning tuning_;
};

/* It keeps a file that is there as \a path with a tilde, unless that has the same \a content. */
Status replaceFile(const std::string &path, const std::string &content);

} /* namespace libcamera::padwalk */
