/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IPA module: exposure, colour and focus for any raw sensor
 */

#include <memory>
#include <vector>

#include <linux/v4l2-controls.h>

#include "padwalk/compat/ipa_module.h"

#include "algorithms/af.h"
#include "algorithms/agc.h"
#include "algorithms/awb.h"
#include "algorithms/black_level.h"
#include "algorithms/ccm.h"
#include "algorithms/denoise.h"
#include "algorithms/lens_shading.h"
#include "algorithms/tone.h"

#include "module.h"

namespace libcamera {

namespace padwalk {

namespace {

class IPAPadwalk : public IPAPadwalkInterface
{
public:
	Result<IpaTuning> configure(const std::string &tuningFile, const SensorDescription &sensor,
				    const IpaView &view) override;
	Result<IpaExposure> queueRequest(const ControlList &controls) override;
	Result<IpaColours> prepare(const SensorFrame &frame, const ControlList &controls) override;
	Result<IpaExposure> process(const SensorFrame &frame, const IspStatistics &statistics) override;

private:
	SensorSettings settingsOf(const SensorFrame &frame);
	IpaExposure exposure(ControlList metadata) const;

	IPAContext context_;
	std::vector<std::unique_ptr<Algorithm>> algorithms_;
	/* That of the last frame. */
	double digitalGain_ = 1.0;
};

Result<IpaTuning> IPAPadwalk::configure(const std::string &tuningFile, const SensorDescription &sensor,
					const IpaView &view)
{
	Result<Tuning> tuning = Tuning::load(tuningFile);
	if (!tuning)
		return tuning.error();

	context_ = { std::move(*tuning), sensor, view };
	digitalGain_ = 1.0;

	/* Each may use what those before it have found in the same frame. */
	algorithms_.clear();
	algorithms_.push_back(std::make_unique<BlackLevel>());
	if (!view.mono) {
		algorithms_.push_back(std::make_unique<Awb>());
		algorithms_.push_back(std::make_unique<Ccm>());
		algorithms_.push_back(std::make_unique<Denoise>());
	}
	algorithms_.push_back(std::make_unique<LensShading>());
	algorithms_.push_back(std::make_unique<Agc>());
	algorithms_.push_back(std::make_unique<Tone>());
	if (view.lensPosition)
		algorithms_.push_back(std::make_unique<Af>());

	for (const auto &algorithm : algorithms_)
		algorithm->configure(context_);

	return IpaTuning{ context_.tuning.gamma.value_or(kDefaultGamma) };
}

Result<IpaExposure> IPAPadwalk::queueRequest(const ControlList &controls)
{
	for (const auto &algorithm : algorithms_)
		algorithm->queueRequest(context_, controls);

	return exposure(ControlList(controls::controls));
}

Result<IpaColours> IPAPadwalk::prepare(const SensorFrame &frame, const ControlList &controls)
{
	const SensorSettings used = settingsOf(frame);

	IpaColours colours;
	for (const auto &algorithm : algorithms_)
		algorithm->prepare(context_, used, controls, colours);

	return colours;
}

Result<IpaExposure> IPAPadwalk::process(const SensorFrame &frame, const IspStatistics &statistics)
{
	const MeasuredFrame measured = { settingsOf(frame), frame.settled, frame.lensPosition, statistics };

	ControlList metadata(controls::controls);
	for (const auto &algorithm : algorithms_)
		algorithm->process(context_, measured, metadata);

	return exposure(std::move(metadata));
}

SensorSettings IPAPadwalk::settingsOf(const SensorFrame &frame)
{
	const SensorSettings &wanted = context_.wanted;
	const auto value = [&](uint32_t id, int32_t otherwise) {
		return frame.values.contains(id) ? frame.values.at(id) : otherwise;
	};

	const int32_t lines = value(V4L2_CID_EXPOSURE, wanted.lines);
	const int32_t gainCode = value(context_.sensor.gainControl().value_or(0), wanted.gainCode);

	/* A new digital gain waits for the sensor's share of the same change. */
	if (frame.settled || (lines == wanted.lines && gainCode == wanted.gainCode))
		digitalGain_ = wanted.digitalGain;

	return { lines, gainCode, value(V4L2_CID_VBLANK, wanted.vblank), digitalGain_ };
}

IpaExposure IPAPadwalk::exposure(ControlList metadata) const
{
	const SensorHelper &sensor = context_.sensor;
	const SensorSettings &wanted = context_.wanted;
	SensorValues values;

	if (sensor.frameDuration(wanted.vblank))
		values[V4L2_CID_VBLANK] = wanted.vblank;
	if (sensor.maxExposureLines(wanted.vblank))
		values[V4L2_CID_EXPOSURE] = wanted.lines;
	if (const std::optional<uint32_t> id = sensor.gainControl())
		values[*id] = wanted.gainCode;

	return { std::move(values), context_.automaticExposure, context_.lensPosition, std::move(metadata) };
}

} /* namespace */

} /* namespace padwalk */

extern "C" {

extern constinit const IPAModuleInfo ipaModuleInfo = padwalk::compat::moduleInfo("padwalk", padwalk::kIpaVersion);

IPAInterface *ipaCreate()
{
	return new padwalk::IPAPadwalk();
}

} /* extern "C" */

} /* namespace libcamera */
