/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sorts a client's controls by who carries them out
 */

#include "control_router.h"

#include <algorithm>
#include <optional>
#include <span>

#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"

namespace libcamera::padwalk {

namespace {

/* The \a value with the type of its control, if it fits: reading it as another is an assertion failure. */
std::optional<ControlValue> valueFor(const ControlId &id, const ControlValue &value)
{
	if (value.type() != id.type() || (value.isArray() && !id.isArray()))
		return std::nullopt;
	if (id.isArray() && id.size() != std::dynamic_extent && value.numElements() != id.size())
		return std::nullopt;
	if (value.isArray() == id.isArray())
		return value;

	/* cam gives a list of one rectangle as that rectangle. */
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

			/* Clients repeat their controls, so each is warned of once. */
			const auto [id, owner] = entry->second;
			if (const std::optional<ControlValue> typed = valueFor(*id, value))
				(routed.*owner).set(number, *typed);
			else if (refused_.insert(number).second)
				LOG(Padwalk, Warning) << "Ignoring " << id->name() << " = " << value.toString()
						      << ": wrong type or length";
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
