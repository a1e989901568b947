/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Requests' controls that wait for their frame
 */

#include "control_queue.h"

#include <libcamera/control_ids.h>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

/* More than can be in flight; reached only while nothing is taken. */
constexpr size_t kLongestQueue = 32;

/* Reading a value as another type is an assertion failure. */
bool fits(const ControlId &id, const ControlValue &value)
{
	return value.type() == id.type() && value.isArray() == id.isArray() &&
	       (!id.isArray() || value.numElements() == id.size());
}

} /* namespace */

void ControlQueue::accept(const ControlInfoMap::Map &controls)
{
	for (const auto &control : controls)
		accepted_[control.first->id()] = control.first;
}

void ControlQueue::push(uint32_t frame, const ControlList &controls)
{
	ControlList kept(controls::controls);

	for (const auto &[id, value] : controls) {
		const auto it = accepted_.find(id);
		if (it == accepted_.end())
			continue;

		if (fits(*it->second, value))
			kept.set(id, value);
		else
			LOG(Padwalk, Warning) << "Ignoring " << it->second->name() << " = "
					      << value.toString() << ": wrong type or length";
	}

	if (kept.empty())
		return;

	queue_.emplace_back(frame, std::move(kept));

	if (queue_.size() > kLongestQueue) {
		const uint32_t second = queue_[1].first;
		ControlList merged = take(second);
		queue_.emplace_front(second, std::move(merged));
	}
}

ControlList ControlQueue::take(uint32_t frame)
{
	ControlList merged(controls::controls);

	while (!queue_.empty() && static_cast<int32_t>(frame - queue_.front().first) >= 0) {
		merged.merge(queue_.front().second, ControlList::MergePolicy::OverwriteExisting);
		queue_.pop_front();
	}

	return merged;
}

} /* namespace libcamera::padwalk */
