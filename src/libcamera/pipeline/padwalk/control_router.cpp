/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sorts a client's controls by who carries them out
 */

#include "control_router.h"

#include <algorithm>
#include <span>

#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"

namespace libcamera::padwalk {

namespace {

/* Reading a value as another type is an assertion failure. */
bool fits(const ControlId &id, const ControlValue &value)
{
	if (value.type() != id.type())
		return false;
	if (!id.isArray())
		return !value.isArray();
	return id.size() == std::dynamic_extent || value.numElements() == id.size();
}

/* cam gives a list of one rectangle as that rectangle. */
ControlValue listOf(const ControlValue &value)
{
	ControlValue list;
	list.reserve(value.type(), true, 1);
	std::ranges::copy(value.data(), list.data().begin());
	return list;
}

} /* namespace */

void ControlRouter::add(const ControlInfoMap::Map &controls, Owner owner)
{
	for (const auto &[id, info] : controls) {
		info_.emplace(id, info);
		routes_.emplace(id->id(), Route{ id, owner });
	}
}

RoutedControls ControlRouter::split(const ControlList &given)
{
	RoutedControls routed;
	routed.durations = DurationLimits::of(given);

	const auto route = [&](const ControlList &controls) {
		for (const auto &[number, value] : controls) {
			const auto entry = routes_.find(number);
			if (entry == routes_.end())
				continue;

			const auto [id, owner] = entry->second;
			if (!fits(*id, value)) {
				/* Clients repeat their controls, so each is warned of once. */
				if (refused_.insert(number).second)
					LOG(Padwalk, Warning) << "Ignoring " << id->name() << " = " << value.toString()
							      << ": wrong type or length";
			} else if (id->isArray() && !value.isArray()) {
				(routed.*owner).set(number, listOf(value));
			} else {
				(routed.*owner).set(number, value);
			}
		}
	};

	route(given);
	if (!compat::hasExposureModes() && routed.exposure.contains(controls::AeEnable.id()))
		route(compat::withExposureModes(routed.exposure));
	return routed;
}

void overwrite(ControlList &to, const ControlList &from, const ControlId *except)
{
	for (const auto &[id, value] : from) {
		if (!except || id != except->id())
			to.set(id, value);
	}
}

} /* namespace libcamera::padwalk */
