/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk's place among the pipeline handlers
 */

#pragma once

#include "padwalk/graph/topology.h"

namespace libcamera {

class CameraManager;
class DeviceEnumerator;
class MediaDevice;

namespace padwalk {

/*
 * Puts padwalk, which must be registered, behind the handlers of ISPs and webcams and before
 * the generic one. A first round keeps from them the devices whose users want padwalk.
 * None of this counts where libcamera is given a list of handlers to match.
 */
void orderHandlers();

/*
 * Gives a free device to the generic handler, if that is saved for one of its cameras.
 * The others are taken from it again. Returns whether it now holds the device.
 */
bool offerToGenericHandler(CameraManager &manager, DeviceEnumerator *enumerator, const MediaDevice &media,
			   const Topology &topology);

} /* namespace padwalk */

} /* namespace libcamera */
