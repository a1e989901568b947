/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IPA module in front of a simulated sensor and scene
 */

#include "rig.h"

#include <algorithm>
#include <filesystem>
#include <sstream>
#include <stdlib.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

constexpr double kNominalLines = 500.0;
constexpr int32_t kLensSteps = 1023;

/* For sensors without the control. */
constexpr int32_t kFixedLines = 500;

IpaView viewOf(const SimulatedSensor &sensor)
{
	const imager_window &window = sensor.window;

	return { Rectangle(window.left, window.top, window.crop_width, window.crop_height),
		 (window.hflip ? Transform::HFlip : Transform::Identity) |
			 (window.vflip ? Transform::VFlip : Transform::Identity),
		 false,
		 sensor.hasLens ? std::optional(ControlRange{ 0, kLensSteps, 1, 0 }) : std::nullopt,
		 sensor.task,
		 sensor.last,
		 { window.width, window.height } };
}

SensorFacts factsOf(const SimulatedSensor &sensor)
{
	return SensorDatabase::current()->of(sensor.description.model);
}

ResponseTuning responseIn(const std::string &tuningFile)
{
	const Result<Tuning> tuning = Tuning::load(tuningFile);
	return tuning ? tuning->response : ResponseTuning();
}

std::unique_ptr<Isp> ispFor(const imager_window &window)
{
	constexpr PixelFormat kByFlips[] = { formats::SRGGB10, formats::SGRBG10, formats::SGBRG10, formats::SBGGR10 };
	const Size size(window.width, window.height);

	return std::move(*Isp::create({ kByFlips[window.hflip + 2 * window.vflip], size, { 2 * size.width } },
				      { { formats::BGR888, size, { 3 * size.width } } }, 1));
}

} /* namespace */

bool hasPispFiles()
{
	return std::filesystem::exists(libcameraTuningFile("rpi/pisp/data"));
}

std::string libcameraTuningFile(const std::string &name)
{
	return LIBCAMERA_IPA_SOURCE "/" + name;
}

std::unique_ptr<IPAPadwalkInterface> createModule()
{
	return std::unique_ptr<IPAPadwalkInterface>(static_cast<IPAPadwalkInterface *>(ipaCreate()));
}

double Rig::Frame::exposure() const
{
	const auto colours = metadata.get(controls::ColourGains).value();
	const double digital = metadata.get(controls::DigitalGain).value() * std::min({ colours[0], colours[1], 1.0f });

	return lines * gain * std::round(digital * 1000) / 1000;
}

Rig::Rig(SimulatedSensor sensor, const std::string &tuningFile)
	: sensor_(std::move(sensor)), helper_(sensor_.description, responseIn(tuningFile).gains),
	  timeline_(responseIn(tuningFile).appliedTo(factsOf(sensor_).delays.value_or(SensorDelays())), {},
		    [this](uint32_t id, int32_t value) { return write(id, value); }),
	  lens_(0.0f,
		[this](float position) {
			lensSteps_ = tuning_->lens.code(position);
			return position;
		}),
	  optics_{ 5000, sensor_.real, sensor_.real }, isp_(ispFor(sensor_.window)), ipa_(createModule()),
	  tuning_(ipa_->configure(tuningFile, sensor_.description, viewOf(sensor_))), request_(controls::controls),
	  tuningFile_(tuningFile), description_(sensor_.description)
{
	if (tuning_ && sensor_.hasLens)
		lensSteps_ = tuning_->lens.code(0.0f);
	show(scenes::tiles({ 0.02, 0.05, 0.1, 0.18, 0.18, 0.25, 0.3, 0.36 }));
}

Rig::~Rig() = default;

void Rig::show(const scenes::Scene &scene)
{
	sceneScale_ = 1.0;
	for (const scenes::Colour &pixel : scene.pixels)
		sceneScale_ = std::max(sceneScale_, std::ranges::max(pixel));

	scenePixels_.clear();
	for (const scenes::Colour &pixel : scene.pixels) {
		for (double level : pixel)
			scenePixels_.push_back(std::lround(level / sceneScale_ * UINT16_MAX));
	}

	scene_ = { scene.width, scene.height, scenePixels_.data() };
	image_.clear();
}

void Rig::setTemperature(unsigned int kelvin)
{
	optics_.temperature = kelvin;
	image_.clear();
}

void Rig::setFilters(const std::string &numbers)
{
	std::istringstream stream(numbers);
	for (auto &row : optics_.filters)
		stream >> row[0] >> row[1] >> row[2];
	if (!stream)
		throw std::runtime_error("these are not nine numbers: " + numbers);
	image_.clear();
}

/* As in most drivers, the limit of the exposure follows the blanking. */
int32_t Rig::write(uint32_t id, int32_t value)
{
	auto &controls = sensor_.description.controls;
	SensorDescription::Control &control = controls.at(id);
	const int64_t accepted = std::clamp<int64_t>(value, control.minimum, control.maximum);

	if (id == V4L2_CID_VBLANK && controls.contains(V4L2_CID_EXPOSURE))
		controls[V4L2_CID_EXPOSURE].maximum += accepted - control.value;

	control.value = accepted;
	return registers_[id] = static_cast<int32_t>(accepted);
}

int32_t Rig::inEffect(uint32_t id, unsigned int delay, int32_t otherwise) const
{
	const SensorValues &values = history_[history_.size() - delay];
	return values.contains(id) ? values.at(id) : otherwise;
}

void Rig::expose(Frame &frame)
{
	const imager_window &window = sensor_.window;
	if (image_.empty()) {
		image_.resize(window.width * window.height);
		imager_project(&scene_, &optics_, &window, image_.data());
	}

	std::vector<uint32_t> image = image_;
	if (sensor_.hasLens)
		imager_defocus(&window, std::abs(static_cast<int>(frame.lens - focus)), image.data());

	const auto lineTime = static_cast<uint32_t>(kImx219LineTime * 1000);
	sensorTime_ += uint64_t{ lineTime } * (sensor_.description.activeMode.size.height + frame.vblank);

	imager_exposure exposure = {
		.analogue_gain = static_cast<uint32_t>(frame.gain * IMAGER_ONE),
		.black_level = static_cast<unsigned int>(sensor_.blackLevel * 1024),
		.white_level = 1023,
		.noise = sensor_.real,
		.flicker = flicker,
		.start_ns = sensorTime_,
		.line_ns = lineTime,
		.lines = static_cast<uint32_t>(frame.lines),
		.hot_pixels = sensor_.hotPixels,
	};
	for (size_t c = 0; c < cast.size(); c++)
		exposure.factors[c] = std::min<double>(sceneScale_ * light * cast[c] * frame.lines * frame.gain /
							       kNominalLines * IMAGER_ONE,
						       UINT32_MAX);

	if (sequence_ < sensor_.badFrames)
		imager_spoil(&exposure, sequence_);

	samples_.resize(image.size());
	double sum = 0.0;

	for (unsigned int y = 0; y < window.height; y++) {
		uint16_t *row = &samples_[y * window.width];
		imager_read_row(&window, &exposure, image.data(), y, row);
		for (unsigned int x = (y + window.hflip + window.vflip + 1) % 2; x < window.width; x += 2)
			sum += row[x];
		for (unsigned int x = 0; sensor_.blackOffsets != std::array<uint16_t, 3>{} && x < window.width; x++)
			row[x] = std::min(
				row[x] + sensor_.blackOffsets[(x + window.hflip) % 2 + (y + window.vflip) % 2], 1023);
	}
	std::fill(samples_.end() - static_cast<std::ptrdiff_t>(missingRows) * window.width, samples_.end(), 0);

	frame.level = (2 * sum / samples_.size() - exposure.black_level) / (1023 - exposure.black_level);
}

void Rig::follow(const IpaExposure &exposure)
{
	state_ = exposure.state;
	if (sensor_.task != IpaTask::Describe)
		timeline_.set(exposure.sensor, now_);
	if (exposure.lensPosition)
		lens_.move(*exposure.lensPosition, now_);
}

Rig::Frame Rig::receive()
{
	using namespace std::chrono_literals;

	Frame frame;
	frame.lines = inEffect(V4L2_CID_EXPOSURE, sensor_.exposureDelay, kFixedLines);
	frame.gain = sensor_.gain(inEffect(V4L2_CID_ANALOGUE_GAIN, sensor_.gainDelay, 0));
	frame.vblank = inEffect(V4L2_CID_VBLANK, 2, 0);
	frame.lens = std::exchange(lensStepsBefore_, lensSteps_);
	expose(frame);
	history_.push_back(registers_);

	/* What follows happens while the sensor sends the next frame. */
	const utils::time_point end = now_ += 30ms;
	now_ += 3ms;
	timeline_.frameCaptured(sequence_, end, false, now_);
	lens_.frameCaptured(sequence_, end, now_);
	return frame;
}

Rig::Frame Rig::capture()
{
	Frame frame = receive();
	SensorFrame seen = timeline_.frame(sequence_);
	seen.shown = shown;
	seen.lensPosition = lens_.frame(sequence_).wanted;
	const IpaColours colours = *ipa_->computeParams(sequence_, seen, request_);

	frame.picture.width = sensor_.window.width;
	frame.picture.height = sensor_.window.height;
	frame.picture.bytes.resize(3 * samples_.size());

	const OutputPlanes planes = { frame.picture.bytes };
	IspStatistics statistics;
	if (!isp_->process({ reinterpret_cast<const uint8_t *>(samples_.data()), 2 * samples_.size() }, { &planes, 1 },
			   {}, colours.params, statistics)
		     .ok())
		abort();

	const IpaExposure exposure = *ipa_->processStats(sequence_++, seen, statistics);
	follow(exposure);
	request_.clear();

	frame.params = colours.params;
	frame.metadata = sensorMetadata(helper_, seen.values);
	if (viewOf(sensor_).isProcessed())
		frame.metadata.merge(colours.metadata);
	frame.metadata.merge(exposure.metadata);
	return frame;
}

std::vector<Rig::Frame> Rig::run(unsigned int count)
{
	if (!streaming_ || !request_.empty()) {
		const FrameNumber frame = streaming_ ? sequence_ + kLatency : 0;
		follow(*ipa_->queueRequest(frame, request_));
		timeline_.mark(frame, now_);
		given_.merge(request_, ControlList::MergePolicy::OverwriteExisting);
	}

	if (!std::exchange(streaming_, true)) {
		history_.assign(8, registers_);
		timeline_.start();
		lens_.start();
		lensStepsBefore_ = lensSteps_;

		for (; sequence_ < factsOf(sensor_).startupFrames.value_or(SensorFacts::kMostStartupFrames);
		     sequence_++)
			receive();
	}

	std::vector<Frame> frames;
	while (frames.size() < count)
		frames.push_back(capture());

	return frames;
}

void Rig::replaceModule()
{
	ipa_ = createModule();
	tuning_ = ipa_->configure(tuningFile_, description_, viewOf(sensor_));
	follow(*ipa_->resume(timeline_.frame(sequence_).controlsFor, state_, given_));
}

size_t framesToConverge(const Frames &frames)
{
	size_t count = frames.size();
	while (count && std::abs(frames[count - 1].exposure() / frames.back().exposure() - 1.0) <= 0.1)
		count--;

	return count;
}

unsigned int reversals(const Frames &frames)
{
	unsigned int count = 0;
	double direction = 0.0;

	for (size_t i = 1; i < frames.size(); i++) {
		/* Where time and gain arrive apart, the trim of the time shows as a step. So does the search for
		 * flicker. */
		const double step = frames[i].exposure() / frames[i - 1].exposure() - 1;
		if (std::abs(step) < 0.01)
			continue;

		count += step * direction < 0.0;
		direction = step;
	}

	return count;
}

bool rests(const Frames &frames, size_t from)
{
	return std::all_of(frames.begin() + from, frames.end(), [&](const Rig::Frame &frame) {
		return std::abs(frame.exposure() / frames.back().exposure() - 1) < 0.01;
	});
}

TemporaryFile::TemporaryFile(const std::string &contents)
{
	const char *directory = getenv("TMPDIR");
	path_ = std::string(directory ? directory : "/tmp") + "/padwalk-XXXXXX";

	const UniqueFD fd(mkstemp(path_.data()));
	if (::write(fd.get(), contents.data(), contents.size()) != static_cast<ssize_t>(contents.size()))
		abort();
}

TemporaryFile::~TemporaryFile()
{
	unlink(path_.c_str());
}

} /* namespace libcamera::padwalk */
