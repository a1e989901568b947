/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A copy of a device whose changes can be taken back
 */

#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <libcamera/base/class.h>

#include "apps/padwalk/diagnose/evidence.h"
#include "apps/padwalk/diagnose/shell.h"

namespace libcamera::padwalk {

/*
 * A device's set-up as the commands so far would leave it. One serves all cameras of a device, as a
 * copy for each would take quadratic time.
 */
class Draft
{
public:
	explicit Draft(const Evidence &evidence);

	const Evidence &original() const { return original_; }
	const Evidence &evidence() const { return evidence_; }
	const ShellCommands &shell() const { return shell_; }

	void setLink(unsigned int link, bool enabled);

	template<typename Map>
	void set(Map DeviceState::*member, const typename Map::key_type &key, const typename Map::mapped_type &value)
	{
		Map &map = state_.*member;
		const auto [entry, isNew] = map.try_emplace(key, value);
		auto &place = entry->second;

		if (isNew)
			undo_.emplace_back([&map, key] { map.erase(key); });
		else
			undo_.emplace_back([&place, was = std::exchange(place, value)] { place = was; });
	}

	size_t changes() const { return undo_.size(); }
	/* Takes back all but the first so many \a changes. */
	void revertTo(size_t changes);

	/* Another draft of the original, to work out an alternative on. */
	Draft &spare();

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(Draft)

	const Evidence original_;
	Topology topology_;
	DeviceState state_;
	const Evidence evidence_;
	const ShellCommands shell_;

	std::vector<std::function<void()>> undo_;
	std::unique_ptr<Draft> spare_;
};

} /* namespace libcamera::padwalk */
