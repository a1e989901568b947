/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IPA module: exposure, colour and focus for any raw sensor
 */

#include <map>
#include <memory>
#include <vector>

#include <linux/v4l2-controls.h>

#include "padwalk/compat/ipa_module.h"

#include "algorithms/af.h"
#include "algorithms/agc.h"
#include "algorithms/awb.h"
#include "algorithms/backlight.h"
#include "algorithms/black_level.h"
#include "algorithms/ccm.h"
#include "algorithms/detail.h"
#include "algorithms/flicker.h"
#include "algorithms/hot_pixels.h"
#include "algorithms/lens_shading.h"
#include "algorithms/lux.h"
#include "algorithms/tone.h"

#include "module.h"

namespace libcamera {

namespace padwalk {

namespace {

/* The hardware's ISP has done to the colours what no tuning file of ours or libcamera's describes. */
void leaveOutColours(Tuning &tuning, bool balanced)
{
	tuning.ccm = {};
	tuning.lensShading = {};
	tuning.awb = {};
	if (balanced)
		tuning.awb.whites = { { 2800, { 1.5, 0.6 } }, { 5000, { 1.0, 1.0 } }, { 9000, { 0.8, 1.25 } } };
}

/* Runs the algorithms, and keeps what they say of each frame apart from what has been queued for later ones. */
class IPAPadwalk : public IPAPadwalkInterface
{
public:
	Result<IpaTuning> configure(const std::string &tuningFile, const SensorDescription &sensor,
				    const IpaView &view) override;
	Result<IpaExposure> resume(const FrameNumber &frame, const IpaState &state,
				   const ControlList &controls) override;
	Result<IpaExposure> queueRequest(const FrameNumber &frame, const ControlList &controls) override;
	Result<IpaColours> computeParams(const FrameNumber &frame, const SensorFrame &sensor,
					 const ControlList &controls) override;
	Result<IpaExposure> processStats(const FrameNumber &frame, const SensorFrame &sensor,
					 const IspStatistics &statistics) override;

private:
	bool isSettled(const SensorFrame &frame) const;
	bool isProbe(const SensorFrame &frame) const;
	SensorSettings settingsOf(const SensorFrame &frame);
	SensorValues valuesOf(const SensorSettings &settings) const;
	ControlList report() const;
	void describeRawFrame(const SensorSettings &used);
	IpaExposure exposure(ControlList metadata) const;

	IPAContext context_;
	std::vector<std::unique_ptr<Algorithm>> algorithms_;
	/* That of the last frame. */
	double digitalGain_ = 1.0;
	/* The last frame had what is still wanted. */
	bool wasSettled_ = false;

	/* The frames for which controls were last queued, and for which they last changed the sensor's values. */
	FrameNumber lastQueued_ = 0;
	FrameNumber lastChange_ = 0;
	/* The metadata as it was under earlier controls, by the frame for which those were queued. */
	std::map<FrameNumber, ControlList> superseded_;
	/* What a client needs to develop raw frames, unless they are processed too. */
	ControlList rawMetadata_{ controls::controls };
};

Result<IpaTuning> IPAPadwalk::configure(const std::string &tuningFile, const SensorDescription &sensor,
					const IpaView &view)
{
	Result<Tuning> tuning = Tuning::load(tuningFile);
	if (!tuning)
		return tuning.error();

	if (!view.isRaw())
		leaveOutColours(*tuning, view.task == IpaTask::CorrectBalanced);

	context_ = { tuning->noise, sensor, view, SensorHelper(sensor, tuning->response.gains) };
	digitalGain_ = 1.0;

	/* Each may use what those before it have found in the same frame. */
	algorithms_.clear();
	algorithms_.push_back(std::make_unique<BlackLevel>());
	if (view.isRaw() && !view.stored)
		algorithms_.push_back(std::make_unique<Lux>());
	if (!view.mono) {
		algorithms_.push_back(std::make_unique<Awb>());
		algorithms_.push_back(std::make_unique<Ccm>());
	}
	algorithms_.push_back(std::make_unique<LensShading>());
	if (view.task == IpaTask::Develop) {
		algorithms_.push_back(std::make_unique<Backlight>());
		algorithms_.push_back(std::make_unique<Detail>());
		algorithms_.push_back(std::make_unique<HotPixels>());
	}
	if (view.task != IpaTask::Describe) {
		algorithms_.push_back(std::make_unique<Flicker>());
		algorithms_.push_back(std::make_unique<Agc>());
	}
	algorithms_.push_back(std::make_unique<Tone>());
	if (view.lens)
		algorithms_.push_back(std::make_unique<Af>());

	for (const auto &algorithm : algorithms_)
		algorithm->configure(context_, *tuning);

	return IpaTuning{ tuning->tone.gamma.value_or(kDefaultGamma), context_.lensMap };
}

/* The modes come first, as a value that becomes manual stays what it was. */
Result<IpaExposure> IPAPadwalk::resume(const FrameNumber &frame, const IpaState &state, const ControlList &controls)
{
	for (const auto &algorithm : algorithms_) {
		algorithm->queueRequest(context_, controls);
		algorithm->restore(context_, state);
	}

	digitalGain_ = state.digitalGain;
	lastQueued_ = frame;
	return exposure(report());
}

Result<IpaExposure> IPAPadwalk::queueRequest(const FrameNumber &frame, const ControlList &controls)
{
	superseded_.try_emplace(lastQueued_, report());
	superseded_.erase(superseded_.lower_bound(frame), superseded_.end());
	lastQueued_ = frame;

	const SensorSettings before = context_.wanted;
	for (const auto &algorithm : algorithms_)
		algorithm->queueRequest(context_, controls);
	wasSettled_ &= context_.wanted == before;
	context_.keepsBrightness &= context_.wanted == before;
	lastChange_ = context_.wanted != before ? frame : std::min(lastChange_, frame);

	return exposure(report());
}

Result<IpaColours> IPAPadwalk::computeParams([[maybe_unused]] const FrameNumber &frame, const SensorFrame &sensor,
					     const ControlList &controls)
{
	const SensorSettings used = settingsOf(sensor);
	context_.shown = FramePart::of(sensor.shown, Rectangle(context_.view.size));

	IpaColours colours;
	for (const auto &algorithm : algorithms_)
		algorithm->prepare(context_, used, controls, colours);

	return colours;
}

Result<IpaExposure> IPAPadwalk::processStats(const FrameNumber &frame, const SensorFrame &sensor,
					     const IspStatistics &statistics)
{
	context_.shown = FramePart::of(sensor.shown, Rectangle(context_.view.size));
	const MeasuredFrame measured = { frame, settingsOf(sensor), isSettled(sensor), sensor.lensPosition,
					 statistics };
	const SensorSettings before = context_.wanted;
	for (const auto &algorithm : algorithms_)
		algorithm->process(context_, measured);

	wasSettled_ = measured.settled && context_.wanted == before;
	context_.probesNext &= wasSettled_;

	if (!context_.view.isProcessed() && (rawMetadata_.empty() || statistics != IspStatistics()))
		describeRawFrame(measured.sensor);

	superseded_.erase(superseded_.begin(), superseded_.lower_bound(sensor.controlsFor));
	const auto earlier = superseded_.find(sensor.controlsFor);
	return exposure(earlier == superseded_.end() ? report() : earlier->second);
}

ControlList IPAPadwalk::report() const
{
	ControlList metadata(controls::controls);
	for (const auto &algorithm : algorithms_)
		algorithm->report(context_, metadata);
	return metadata;
}

/* After its own statistics, so that even the first frame has its white. */
void IPAPadwalk::describeRawFrame(const SensorSettings &used)
{
	IpaColours colours;
	for (const auto &algorithm : algorithms_)
		algorithm->prepare(context_, used, ControlList(), colours);

	for (const unsigned int id : { controls::SensorBlackLevels.id(), controls::ColourGains.id(),
				       controls::ColourTemperature.id(), controls::ColourCorrectionMatrix.id() }) {
		if (colours.metadata.contains(id))
			rawMetadata_.set(id, colours.metadata.get(id));
	}

	/* The gains follow the correction of shading, which raw frames lack, and which may tint the middle too. */
	if (const auto gains = colours.metadata.get(controls::ColourGains)) {
		const auto middle = [&](size_t colour) {
			return colours.params
				.shading[colour][IspParams::kShadingRows / 2][IspParams::kShadingColumns / 2];
		};
		rawMetadata_.set(controls::ColourGains,
				 { (*gains)[0] * middle(0) / middle(1), (*gains)[1] * middle(2) / middle(1) });
	}
}

/* One of those whose exposure is, or could have been, shortened a little in the search for flicker. */
bool IPAPadwalk::isProbe(const SensorFrame &frame) const
{
	const SensorValues wanted = valuesOf(context_.wanted);

	return context_.probeLines && std::ranges::all_of(frame.values, [&](const auto &entry) {
		       const auto [id, value] = entry;
		       return !wanted.contains(id) || wanted.at(id) == value ||
			      (id == V4L2_CID_EXPOSURE && value == *context_.probeLines);
	       });
}

bool IPAPadwalk::isSettled(const SensorFrame &frame) const
{
	return (frame.settled || (wasSettled_ && isProbe(frame))) && frame.controlsFor >= lastChange_;
}

SensorSettings IPAPadwalk::settingsOf(const SensorFrame &frame)
{
	const SensorSettings &wanted = context_.wanted;
	const auto value = [&](uint32_t id, int32_t otherwise) {
		return frame.values.contains(id) ? frame.values.at(id) : otherwise;
	};

	const int32_t lines = value(V4L2_CID_EXPOSURE, wanted.lines);
	const int32_t gainCode = value(context_.sensor.gainControl().value_or(0), wanted.gainCode);

	/* A new digital gain waits for the sensor's share of the same change, or goes with each part of that. */
	const SensorSettings used = { lines, gainCode };
	const auto exposureOf = [&](const SensorSettings &of) {
		return of.lines * context_.analogueGain(of) * of.digitalGain;
	};

	if (isSettled(frame) || (lines == wanted.lines && gainCode == wanted.gainCode))
		digitalGain_ = wanted.digitalGain;
	else if (context_.keepsBrightness && lines > 0)
		digitalGain_ = std::clamp(exposureOf(wanted) / exposureOf(used), 1.0, 2 * wanted.digitalGain);

	return { lines, gainCode, value(V4L2_CID_VBLANK, wanted.vblank), digitalGain_ };
}

SensorValues IPAPadwalk::valuesOf(const SensorSettings &settings) const
{
	const SensorHelper &sensor = context_.sensor;
	SensorValues values;

	if (sensor.frameDuration(settings.vblank))
		values[V4L2_CID_VBLANK] = settings.vblank;
	if (sensor.maxExposureLines(settings.vblank))
		values[V4L2_CID_EXPOSURE] = settings.lines;
	if (const std::optional<uint32_t> id = sensor.gainControl())
		values[*id] = settings.gainCode;
	return values;
}

IpaExposure IPAPadwalk::exposure(ControlList metadata) const
{
	SensorSettings next = context_.wanted;
	if (context_.probesNext)
		next.lines = *context_.probeLines;

	metadata.merge(rawMetadata_);

	IpaState state;
	for (const auto &algorithm : algorithms_)
		algorithm->save(context_, state);

	return { valuesOf(next), context_.automaticExposure, context_.lensPosition, std::move(metadata), state };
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
