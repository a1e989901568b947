/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processor for frames that are pictures already
 */

#include "padwalk/processor/yuv_processor.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

Status YuvProcessor::configurePass(const Config &config)
{
	config_ = config;
	tone_.reset();
	if (!config.controls.empty()) {
		gamma_ = config.controls.at(&controls::Gamma).def().get<float>();
		contrast_ = config.controls.at(&controls::Contrast).def().get<float>();
	}

	if (config.corrects) {
		Result<std::unique_ptr<PictureCorrector>> corrector = PictureCorrector::create(config.input);
		if (!corrector)
			return corrector.error();
		corrector_ = std::move(*corrector);
	}

	return config.outputs.empty() ? Status() : converter_.configure(config.input, config.outputs);
}

Status YuvProcessor::correct(const Job &job, const OutputPlanes &input)
{
	return corrector_->process(input, *job.params, *job.statistics);
}

void YuvProcessor::setControls(const ControlList &controls, ControlList &metadata)
{
	if (config_.controls.empty())
		return;

	const auto take = [&](const Control<float> &id, float &value) {
		const float before = value;
		const ControlInfo &range = config_.controls.at(&id);
		if (const std::optional<float> given = controls.get(id); given && !std::isnan(*given))
			value = std::clamp(*given, range.min().get<float>(), range.max().get<float>());
		metadata.set(id, value);
		return value != before;
	};
	const bool newGamma = take(controls::Gamma, gamma_);
	if (!take(controls::Contrast, contrast_) && !newGamma)
		return;

	/* The sensor's own curve stands for the default gamma. */
	const float power = config_.controls.at(&controls::Gamma).def().get<float>() / gamma_;
	tone_.reset();
	if (power != 1.0f || contrast_ != 1.0f)
		tone_.emplace(contrast_, power);
}

Status YuvProcessor::runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs)
{
	if (std::ranges::none_of(outputs, [](const OutputPlanes &planes) { return planes[0].data() != nullptr; }))
		return {};

	Status status = converter_.convert(cached_.read(input), outputs, job.crop);
	for (size_t i = 0; tone_ && status.ok() && i < config_.outputs.size(); i++) {
		if (outputs[i][0].data())
			tone_->apply(config_.outputs[i], outputs[i]);
	}
	return status;
}

} /* namespace libcamera::padwalk */
