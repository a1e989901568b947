/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and Contrast on RGB that is converted from a sensor's own colour
 */

#include "tone_controls.h"

#include <algorithm>
#include <cmath>

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

ControlInfoMap::Map ToneControls::info()
{
	ControlInfoMap::Map map = colourControls();
	std::erase_if(map, [](const auto &entry) {
		return entry.first != &controls::Gamma && entry.first != &controls::Contrast;
	});
	return map;
}

void ToneControls::apply(const ControlList &controls)
{
	const auto valueOf = [&](const Control<float> &id, float present) {
		const ControlValue value = controls.contains(id.id()) ? controls.get(id.id()) : ControlValue();
		if (value.type() != ControlTypeFloat || value.isArray() || std::isnan(value.get<float>()))
			return present;

		const ControlInfo range = info().at(&id);
		return std::clamp(value.get<float>(), range.min().get<float>(), range.max().get<float>());
	};

	const float gamma = valueOf(controls::Gamma, gamma_);
	const float contrast = valueOf(controls::Contrast, contrast_);
	if (gamma == gamma_ && contrast == contrast_)
		return;

	gamma_ = gamma;
	contrast_ = contrast;

	/* The sensor's own curve stands for the default gamma. */
	const bool neutral = gamma == kDefaultGamma && contrast == 1.0f;
	table_ = neutral ? nullptr : std::make_shared<const ToneTable>(contrast, kDefaultGamma / gamma);
}

void ToneControls::report(ControlList &metadata) const
{
	metadata.set(controls::Gamma, gamma_);
	metadata.set(controls::Contrast, contrast_);
}

} /* namespace libcamera::padwalk */
