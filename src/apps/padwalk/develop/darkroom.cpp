/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs a stored frame through the ISP and the IPA module
 */

#include "darkroom.h"

#include <errno.h>

#include <linux/v4l2-controls.h>

#include <libcamera/formats.h>

#include "padwalk/compat/span.h"
#include "padwalk/isp/isp.h"

namespace libcamera::padwalk {

namespace {

/* Enough for the slowest algorithm. All but the last are only measured, which takes little time. */
constexpr FrameNumber kSettlingFrames = 60;
constexpr float kHighestGain = 256.0f;

/* One whose exposure has reached its limit, so that digital gain takes over. */
SensorDescription fixedSensor(const Size &activeArea = {})
{
	SensorDescription sensor;
	sensor.activeArea = Rectangle(activeArea);
	sensor.controls[V4L2_CID_EXPOSURE] = { 1, 1, 1, 1 };
	return sensor;
}

} /* namespace */

ControlInfoMap::Map developControls(const RawFile &file)
{
	ControlInfoMap::Map map = colourControls({}, { .mono = file.isMono() });
	map.merge(exposureControls(fixedSensor(), SensorHelper(fixedSensor())));
	map.erase(&controls::ExposureTimeMode);
	map[&controls::AnalogueGain] = ControlInfo(1.0f, kHighestGain, 1.0f);
	return map;
}

Result<Development> develop(const RawFile &file, const Size &size, const std::string &tuningFile,
			    const ControlList &controls)
{
	Result<std::unique_ptr<Isp>> isp =
		Isp::create(file.format, { { formats::BGR888, size, { 3 * size.width } } }, Isp::defaultThreads());
	if (!isp)
		return isp.error();

	IpaView view = file.view();
	view.stored->analogueGain = controls.get(controls::AnalogueGain).value_or(1.0f);

	const std::unique_ptr<IPAPadwalkInterface> module(static_cast<IPAPadwalkInterface *>(ipaCreate()));
	if (const Result<IpaTuning> tuning = module->configure(tuningFile, fixedSensor(file.activeArea), view); !tuning)
		return failure(-EBADMSG, tuning.error().message);
	if (const Result<IpaExposure> exposure = module->queueRequest(0, controls); !exposure)
		return exposure.error();

	Development result = { { size, std::vector<uint8_t>(size_t{ 3 } * size.width * size.height) } };
	const Span<const uint8_t> input(reinterpret_cast<const uint8_t *>(file.bytes.data()), file.bytes.size());
	const SensorFrame sensor = { .settled = true };

	for (FrameNumber frame = 0; frame <= kSettlingFrames; frame++) {
		const Result<IpaColours> colours =
			module->computeParams(frame, sensor, frame ? ControlList() : controls);
		const OutputPlanes planes =
			frame == kSettlingFrames ? OutputPlanes{ result.picture.bytes } : OutputPlanes{};

		IspStatistics statistics;
		const Status status = colours ? (*isp)->process(input, { &planes, 1 }, {}, colours->params, statistics)
					      : colours.error();
		const Result<IpaExposure> exposure =
			status.ok() ? module->processStats(frame, sensor, statistics) : status.error();
		if (!exposure)
			return exposure.error();

		result.params = colours->params;
		result.metadata = colours->metadata;
	}
	return result;
}

} /* namespace libcamera::padwalk */
