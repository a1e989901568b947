/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a control can be set to
 */

#include "control_choices.h"

#include <algorithm>

#include <libcamera/base/utils.h>

#include "padwalk/compat/span.h"
#include "padwalk/settings/control_text.h"

namespace libcamera::padwalk {

namespace {

template<typename T>
bool liesWithin(const ControlValue &value, const ControlInfo &info)
{
	const auto fits = [&](T number) { return number >= info.min().get<T>() && number <= info.max().get<T>(); };
	return value.isArray() ? std::ranges::all_of(value.get<Span<const T>>(), fits) : fits(value.get<T>());
}

} /* namespace */

std::string controlChoices(const ControlId &id, const ControlInfo &info)
{
	const auto text = [&](const ControlValue &value) { return controlText(id, value); };
	std::string choices = concat(text(info.min()), " to ", text(info.max()));

	if (id.type() == ControlTypeBool)
		choices = "true, false";
	else if (!info.values().empty())
		choices = utils::join(info.values(), ", ", text);
	else if (id.type() == ControlTypeRectangle)
		choices = "X,Y,WIDTH,HEIGHT within " + text(info.max());
	else if (id.isArray())
		choices = concat(id.size(), " of ", choices, ", with commas");

	return choices;
}

bool allows(const ControlInfo &info, const ControlValue &value)
{
	if (!info.values().empty())
		return std::ranges::count(info.values(), value);

	switch (value.type()) {
	case ControlTypeInteger32:
		return liesWithin<int32_t>(value, info);
	case ControlTypeInteger64:
		return liesWithin<int64_t>(value, info);
	case ControlTypeFloat:
		return liesWithin<float>(value, info);
	case ControlTypeRectangle:
		return value.get<Rectangle>().boundedTo(info.max().get<Rectangle>()) == value.get<Rectangle>();
	default:
		return true;
	}
}

} /* namespace libcamera::padwalk */
