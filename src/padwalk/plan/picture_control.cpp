/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Who exposes and balances the picture of a stream
 */

#include "padwalk/plan/picture_control.h"

#include "padwalk/convert/debayer_limits.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/plan/roles.h"

namespace libcamera::padwalk {

PictureControl pictureControl(Processors processors, const Capabilities &capabilities, unsigned int captureFormat,
			      bool converted)
{
	const ProcessorInfo *processor = processorFor(processors, capabilities, captureFormat);
	if (converted && processor && processor->raw)
		return PictureControl::RawIsp;
	if (!isRawSensor(capabilities))
		return PictureControl::Hardware;
	if (!isDeveloped(capabilities, captureFormat))
		return PictureControl::Client;
	if (capabilities.ispExposes)
		return PictureControl::Hardware;

	const CaptureFormat &format = capabilities.captureFormats[captureFormat];
	return processor && canCorrect(format.pixelFormat, format.size()) ? PictureControl::Measured
									  : PictureControl::Client;
}

PictureControl defaultPictureControl(const Planner &planner)
{
	const StreamRole role = StreamRole::Viewfinder;
	const StreamRequirements stream = defaultStreams(planner, { &role, 1 })[0];
	const Offer &offer = *planner.offer(stream.pixelFormat, stream.size);

	return pictureControl(planner.processors(), planner.capabilities(), offer.captureFormat,
			      offer.origin == Origin::Converted);
}

} /* namespace libcamera::padwalk */
