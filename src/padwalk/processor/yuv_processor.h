/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processor for frames that are pictures already
 */

#pragma once

#include <optional>

#include "padwalk/convert/cached_input.h"
#include "padwalk/convert/tone_table.h"
#include "padwalk/isp/picture_corrector.h"
#include "padwalk/processor/cpu_processor.h"

namespace libcamera::padwalk {

/*
 * Converts and scales YUV, RGB, grey and JPEG frames. It can correct the input first, or give RGB outputs
 * a Gamma and a Contrast.
 */
class YuvProcessor : public CpuProcessor
{
public:
	~YuvProcessor() override { stop(); }

	void setControls(const ControlList &controls, ControlList &metadata) override;

private:
	Status configurePass(const Config &config) override;
	Status runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs) override;
	Status correct(const Job &job, const OutputPlanes &input) override;

	Config config_;
	std::unique_ptr<PictureCorrector> corrector_;
	FrameConverter converter_;
	CachedInput cached_;

	float gamma_ = 0.0f;
	float contrast_ = 0.0f;
	/* Unset while both are at their defaults, which then costs nothing. */
	std::optional<ToneTable> tone_;
};

} /* namespace libcamera::padwalk */
