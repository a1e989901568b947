/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The LEDs that are linked to a sensor, as a torch or a flash
 */

#pragma once

#include <list>
#include <vector>

#include <libcamera/request.h>

#include "padwalk/kernel/handles.h"
#include "padwalk/settings/camera_settings.h"

#include "torch_guard.h"

namespace libcamera::padwalk {

/* While it is off, no LED's node is open, as that would take the LED away from sysfs. */
class Flash
{
public:
	Flash(Kernel &kernel, const Topology &topology, unsigned int sensor, std::vector<const Stream *> stills);
	~Flash() { use(FlashUse::Off); }

	void use(FlashUse use);
	/* Before the \a request is queued. The first still of a series fires the flash. */
	void prepareFor(const Request &request);

private:
	void open();
	void set(uint32_t id, int32_t value);

	Kernel &kernel_;
	const Topology &topology_;
	const unsigned int sensor_;
	const std::vector<const Stream *> stills_;

	FlashUse use_ = FlashUse::Off;
	std::optional<Handles> handles_;
	std::vector<DeviceFile *> leds_;
	std::list<TorchGuard> guards_;
	bool inSeries_ = false;
};

} /* namespace libcamera::padwalk */
