/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between a sensor's gain and its register code
 */

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdint.h>

#include "padwalk/sensor/control_range.h"
#include "padwalk/sensor/sensor_facts.h"

namespace libcamera {

namespace ipa {
class CameraSensorHelper;
} /* namespace ipa */

namespace padwalk {

/* Relates a sensor's gain to its register code. */
class GainModel
{
public:
	/*
	 * Takes the first that fits the range: the law in the \a facts, libipa's \a helper,
	 * which may be null, or a guess. The control's \a defaultCode helps with that.
	 */
	GainModel(const ControlRange &codes, std::optional<int32_t> defaultCode, const SensorFacts &facts,
		  const std::shared_ptr<const ipa::CameraSensorHelper> &helper);

	/* Takes \a gains that were measured instead, by their codes, if two or more are within the range. */
	void useMeasured(const ControlRange &codes, const std::map<int32_t, double> &gains);

	bool isKnown() const { return known_; }

	double min() const { return gain(codes_.min); }
	double max() const { return gain(codes_.max); }

	double gain(int32_t code) const;
	int32_t code(double gain) const;

private:
	void use(const GainLaw &law);
	bool fits();

	ControlRange codes_;
	std::function<double(int32_t code)> gainOf_;
	/* It may round either way. */
	std::function<double(double gain)> codeOf_;
	bool known_ = false;
};

} /* namespace padwalk */

} /* namespace libcamera */
