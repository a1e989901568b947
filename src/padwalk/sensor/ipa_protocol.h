/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pipeline handler and the IPA module agree on, beyond soft.mojom
 *
 * The software ISP debayers with whichever parameters it last received, and
 * has one buffer for statistics. So the two sides take turns:
 *
 * - queueRequest() takes effect at once; the handler picks the moment.
 * - The module answers each queueRequest() and each processStats() with one
 *   metadataReady(), after any setIspParams() and setSensorControls(). The
 *   answer to queueRequest() is empty.
 * - The handler debayers a frame only when every call has been answered.
 */

#pragma once

#include <map>
#include <memory>
#include <stdint.h>
#include <vector>

#include <linux/videodev2.h>

#include <libcamera/controls.h>

#include <padwalk/sensor_helper.h>

namespace libcamera::padwalk {

/*
 * Sent with a frame's sensor controls: 1 if every value that the module has
 * asked for was certainly in effect for that frame.
 */
inline constexpr uint32_t kSensorSettled = V4L2_CID_PRIVATE_BASE;

inline constexpr float kDefaultGamma = 2.2f;
inline constexpr float kMinGamma = 0.1f;
inline constexpr float kMaxGamma = 10.0f;
inline constexpr float kMaxColourGain = 8.0f;

/* The controls that the module has for every sensor. */
ControlInfoMap::Map colourControls();
/* Those of exposure, gain and frame duration that this sensor allows. */
ControlInfoMap::Map exposureControls(const SensorDescription &sensor);

/*
 * A sensor's controls in the form that can be sent to the module, with each
 * present value in the place of the default.
 */
class SensorControlInfo
{
public:
	explicit SensorControlInfo(const SensorDescription &sensor);

	const ControlInfoMap &map() const { return map_; }

	static std::map<uint32_t, SensorDescription::Control> unpack(const ControlInfoMap &map);

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(SensorControlInfo)

	const ControlId *addId(uint32_t id, ControlType type);

	std::vector<std::unique_ptr<ControlId>> ids_;
	ControlIdMap idMap_;
	ControlInfoMap map_;
};

} /* namespace libcamera::padwalk */
