/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The exposure and the white that a camera last had
 */

#include "resting_point_store.h"

#include <fcntl.h>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include "padwalk/base/log.h"
#include "padwalk/base/regular_file.h"

namespace libcamera::padwalk {

RestingPointStore::RestingPointStore(const std::string &directory, const std::string &cameraId)
{
	if (!directory.empty())
		path_ = concat(directory, "/padwalk-light-", kIpaVersion, '-', geteuid(), '-',
			       utils::hex(uint64_t{ std::hash<std::string>()(cameraId) }));
}

RestingPoint RestingPointStore::load()
{
	const UniqueFD file = openTrustedFile(path_, O_RDONLY);

	RestingPoint stored;
	if (file.isValid() && read(file.get(), &stored, sizeof(stored)) == sizeof(stored))
		point_ = stored;
	return point_;
}

void RestingPointStore::save(const RestingPoint &point)
{
	if (std::isnan(point.exposure))
		return;

	point_.exposure = point.exposure;
	if (!std::isnan(point.white[0]))
		point_.white = point.white;
	if (!std::isnan(point.blackLevels[0]))
		point_.blackLevels = point.blackLevels;
	if (!std::isnan(point.shading.tables))
		point_.shading = point.shading;

	const UniqueFD file = openTrustedFile(path_, O_WRONLY | O_CREAT);
	if (!path_.empty() && (!file.isValid() || write(file.get(), &point_, sizeof(point_)) != sizeof(point_)))
		LOG(Padwalk, Debug) << "Cannot write " << path_ << ", so the next program starts from the defaults";
}

} /* namespace libcamera::padwalk */
