/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls that the IPA module provides for a raw sensor
 */

#include "raw_controls.h"

#include <utility>

#include "padwalk/base/log.h"
#include "padwalk/sensor/describe.h"
#include "padwalk/tuning/tuning_search.h"

#include "control_bindings.h"

namespace libcamera::padwalk {

namespace {

/* Reading a value as another type is an assertion failure. */
ControlList selectControls(const ControlList &controls, const ControlInfoMap::Map &known)
{
	ControlList selected(controls::controls);

	for (const auto &[id, info] : known) {
		if (!controls.contains(id->id()))
			continue;

		const ControlValue &value = controls.get(id->id());
		if (value.type() == id->type() && value.isArray() == id->isArray() &&
		    (!id->isArray() || value.numElements() == id->size()))
			selected.set(id->id(), value);
		else
			LOG(Padwalk, Warning)
				<< "Ignoring " << id->name() << " = " << value.toString() << ": wrong type or length";
	}

	return selected;
}

ControlInfoMap::Map ispControls(const IpaTuning &tuning, bool mono)
{
	ControlInfoMap::Map map = colourControls(tuning);
	std::erase_if(map, [mono](const auto &entry) {
		return mono && entry.first != &controls::Gamma && entry.first != &controls::Contrast &&
		       entry.first != &controls::Brightness;
	});

	return map;
}

std::optional<ControlBinding> focusBinding(const Capabilities &capabilities)
{
	const std::vector<ControlBinding> bindings =
		bindLensControls(capabilities.lens.value_or(0), capabilities.lensControls);
	return capabilities.lens && !bindings.empty() ? std::optional(bindings[0]) : std::nullopt;
}

} /* namespace */

RawControls::RawControls(std::unique_ptr<IPAProxyPadwalk> ipa, SensorControl &sensor)
	: ipa_(std::move(ipa)), sensor_(sensor)
{
}

ControlInfoMap::Map RawControls::info(const Capabilities &capabilities, bool mono, bool automaticByDefault)
{
	const SensorDescription sensor =
		describeSensor(capabilities.model, capabilities.controls, capabilities.activeSize);
	ControlInfoMap::Map map = exposureControls(sensor, automaticByDefault);

	map.merge(ispControls({}, mono));
	if (focusBinding(capabilities))
		map.merge(focusControls());
	return map;
}

Result<std::unique_ptr<RawControls>> RawControls::create(const IpaLoader &loader, Handles &handles,
							 ControlJournal &journal, const Capabilities &capabilities,
							 SensorControl &sensor, Setup setup)
{
	std::unique_ptr<IPAProxyPadwalk> ipa = loader ? loader() : nullptr;
	if (!ipa)
		return failure(-ENOENT, "the IPA module ipa_padwalk.so is missing or does not start");

	std::unique_ptr<RawControls> result(new RawControls(std::move(ipa), sensor));
	result->exposureControls_ = exposureControls(sensor.description(), setup.processed);
	if (setup.processed)
		result->addLens(handles, journal, capabilities);
	if (result->lens_)
		setup.view.lensPosition = result->lens_->frame(0).wanted;

	const Result<IpaTuning> tuning = result->configureModule(setup);
	if (!tuning)
		return tuning.error();

	if (setup.processed) {
		result->colourControls_ = ispControls(*tuning, setup.view.mono);
		return result;
	}

	ControlList manual(controls::controls);
	manual.set(controls::AeEnable, false);
	if (const Result<IpaExposure> exposure = result->ipa_->module().queueRequest(manual); !exposure)
		return exposure.error();

	return result;
}

void RawControls::addLens(Handles &handles, ControlJournal &journal, const Capabilities &capabilities)
{
	const std::optional<ControlBinding> binding = focusBinding(capabilities);
	if (!binding)
		return;

	const Result<DeviceFile *> file = handles.file(binding->entity);
	const Result<int32_t> present = file ? getControl(**file, binding->deviceId) : file.error();
	if (!present) {
		LOG(Padwalk, Warning) << capabilities.model << " has no autofocus: " << present.error().message;
		return;
	}

	const auto move = [&handles, &journal, focus = *binding,
			   warned = false](float position) mutable -> std::optional<float> {
		const Result<int32_t> reply =
			journal.set(handles, focus.entity, focus.deviceId, focus.toDevice(position));
		if (!reply && !std::exchange(warned, true))
			LOG(Padwalk, Warning) << "The lens does not move: " << reply.error().message;

		return reply ? std::optional(focus.fromDevice(*reply).get<float>()) : std::nullopt;
	};

	lens_.emplace(binding->fromDevice(*present).get<float>(), move);
	exposureControls_.merge(focusControls());
	exposureControls_[binding->id] = binding->info;
}

Result<IpaTuning> RawControls::configureModule(const Setup &setup)
{
	const SensorDescription &sensor = sensor_.description();
	const IpaView &view = setup.view;

	std::string problem;
	const TuningFile file = chooseTuningFile(setup.tuningFile, sensor.model, view.mono, &problem);
	if (!problem.empty())
		LOG(Padwalk, Warning) << sensor.model << ": " << problem;

	Result<IpaTuning> tuning = ipa_->module().configure(file.path, sensor, view);
	if (tuning)
		LOG(Padwalk, Info) << sensor.model << ": "
				   << (file.path.empty() ? "there is no tuning file, so the defaults apply"
							 : "using the tuning file " + file.path);
	if (tuning || file.named || file.path.empty())
		return tuning;

	LOG(Padwalk, Warning) << sensor.model << ": " << tuning.error().message << "; the defaults apply";
	return ipa_->module().configure({}, sensor, view);
}

ControlInfoMap::Map RawControls::info() const
{
	ControlInfoMap::Map all = exposureControls_;
	all.insert(colourControls_.begin(), colourControls_.end());
	return all;
}

/* The module keeps its state, so that a restart begins well exposed. */
void RawControls::start(const ControlList &controls)
{
	ControlList unused(controls::controls);

	sensor_.takeOver();
	follow(ipa_->module().queueRequest(selectControls(controls, exposureControls_)));
	if (lens_)
		lens_->start();
	prepare(0, controls, unused);
}

void RawControls::applyToSensor(const ControlList &controls)
{
	const ControlList selected = selectControls(controls, exposureControls_);
	if (!selected.empty())
		follow(ipa_->module().queueRequest(selected));
}

void RawControls::apply(const ControlList &controls)
{
	applyToSensor(controls);
	pendingColours_.merge(selectControls(controls, colourControls_), ControlList::MergePolicy::OverwriteExisting);
}

void RawControls::frameCaptured(uint32_t sequence, uint64_t timestamp)
{
	if (lens_)
		lens_->frameCaptured(sequence, utils::time_point(std::chrono::nanoseconds(timestamp)),
				     utils::clock::now());
}

SensorFrame RawControls::frame(uint32_t sequence) const
{
	SensorFrame result = sensor_.frame(sequence);
	if (lens_)
		result.lensPosition = lens_->frame(sequence).wanted;

	return result;
}

const IspParams &RawControls::prepare(uint32_t sequence, const ControlList &controls, ControlList &metadata)
{
	if (colourControls_.empty())
		return colours_.params;

	pendingColours_.merge(selectControls(controls, colourControls_), ControlList::MergePolicy::OverwriteExisting);
	Result<IpaColours> colours = ipa_->module().prepare(frame(sequence), pendingColours_);
	pendingColours_.clear();

	if (answered(colours.error()))
		colours_ = std::move(*colours);

	metadata.merge(colours_.metadata, ControlList::MergePolicy::OverwriteExisting);
	return colours_.params;
}

void RawControls::process(uint32_t sequence, const IspStatistics &statistics, ControlList &metadata)
{
	const Result<IpaExposure> exposure = ipa_->module().process(frame(sequence), statistics);

	follow(exposure);
	if (lens_)
		metadata.set(controls::LensPosition, lens_->frame(sequence).actual);
	if (exposure)
		metadata.merge(exposure->metadata, ControlList::MergePolicy::OverwriteExisting);
}

void RawControls::follow(const Result<IpaExposure> &exposure)
{
	if (!answered(exposure.error()))
		return;

	automatic_ = exposure->automatic;
	sensor_.set(exposure->sensor);
	if (lens_ && exposure->lensPosition)
		lens_->move(*exposure->lensPosition, utils::clock::now());
}

bool RawControls::answered(const Error &error)
{
	const std::string &model = sensor_.description().model;
	const bool wasSilent = std::exchange(silent_, error.code != 0);

	if (silent_ && !wasSilent)
		LOG(Padwalk, Error) << model << ": " << error.message << "; exposure and colours stay as they are";
	if (!silent_ && wasSilent)
		LOG(Padwalk, Info) << model << ": the IPA module answers again";

	return !silent_;
}

} /* namespace libcamera::padwalk */
