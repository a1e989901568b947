/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IPA module in front of a simulated sensor and scene
 */

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <libcamera/controls.h>

#include "libcamera/pipeline/padwalk/lens_control.h"
#include "libcamera/pipeline/padwalk/sensor_timeline.h"
#include "padwalk/ipa/interface.h"
#include "padwalk/isp/isp.h"

#include "photograph.h"
#include "sensors.h"

extern "C" {
#include "imager.h"
}

namespace libcamera::padwalk {

/* What the silicon does, which need not be what the module believes. */
struct SimulatedSensor {
	SensorDescription description = imx219();
	std::function<double(int32_t)> gain = [](int32_t code) { return 256.0 / (256 - code); };
	unsigned int exposureDelay = 2;
	unsigned int gainDelay = 1;
	double blackLevel = 1.0 / 16;

	/* Small frames of the whole array keep the tests quick. */
	imager_window window = { 0, 0, IMAGER_ARRAY_WIDTH, IMAGER_ARRAY_HEIGHT, 256, 192, 0, 0 };
	/* With the colours and the shading of an imx219, and with noise. */
	bool real = false;
	bool hasLens = false;

	unsigned int badFrames = 0;
	/* Of a million. */
	unsigned int hotPixels = 0;
	/* In codes: what red, green and blue have on top of the black level. */
	std::array<uint16_t, 3> blackOffsets = {};

	/* These are the module's to know. */
	IpaTask task = IpaTask::Develop;
	RestingPoint last = {};
};

/* libcamera 0.4 has Raspberry Pi's files for vc4 alone. */
bool hasPispFiles();
/* One of libcamera's own, by its path under src/ipa. */
std::string libcameraTuningFile(const std::string &name = hasPispFiles() ? "rpi/pisp/data/imx219.json"
									 : "rpi/vc4/data/imx219.json");

std::unique_ptr<IPAPadwalkInterface> createModule();

class Rig
{
public:
	struct Frame {
		int32_t lines;
		double gain;
		int32_t vblank;
		/* The mean of the sensor's green, from 0 for black to 1 for white. */
		double level;
		/* Where the lens was, in steps of 1023. */
		unsigned int lens;
		IspParams params;
		ControlList metadata;
		scenes::Photograph picture;

		/* With the digital gain, less that which only keeps the colour gains above one. */
		double exposure() const;
	};

	explicit Rig(SimulatedSensor sensor = {}, const std::string &tuningFile = {});
	~Rig();

	/* The result of configuring the module. */
	const Result<IpaTuning> &tuning() const { return tuning_; }

	template<typename T, typename V = T>
	void set(const Control<T> &control, const V &value)
	{
		request_.set(control, value);
	}

	/* The controls that were set reach the module before the first of these, and are for the one so much later. */
	static constexpr unsigned int kLatency = 2;
	std::vector<Frame> run(unsigned int count);
	Frame settle() { return run(40).back(); }

	/* By a new instance, as after a crash. */
	void replaceModule();

	/* It reads as it is at unit light and gain and 500 lines. */
	void show(const scenes::Scene &scene);
	void setTemperature(unsigned int kelvin);
	/* As utils/lab/filters.py prints them. */
	void setFilters(const std::string &numbers);

	const IpaState &state() const { return state_; }

	double light = 1.0;
	scenes::Colour cast = scenes::grey(1.0);
	/* In hertz. */
	unsigned int flicker = 0;
	/* The position of the lens at which the scene is sharp. */
	unsigned int focus = 0;
	/* As in SensorFrame. */
	Rectangle shown;
	/* The rows at the bottom that the receiver leaves at zero. */
	unsigned int missingRows = 0;

private:
	Frame receive();
	Frame capture();
	void expose(Frame &frame);
	void follow(const IpaExposure &exposure);
	int32_t write(uint32_t id, int32_t value);
	int32_t inEffect(uint32_t id, unsigned int delay, int32_t otherwise) const;

	SimulatedSensor sensor_;
	SensorHelper helper_;
	SensorTimeline timeline_;
	SensorValues registers_;
	/* The registers at the end of each frame. */
	std::vector<SensorValues> history_;

	LensControl lens_;
	/* Its position now, and when the last frame ended. */
	unsigned int lensSteps_ = 0;
	unsigned int lensStepsBefore_ = 0;

	std::vector<uint16_t> scenePixels_;
	imager_scene scene_ = {};
	/* The level that the scene's white stands for. */
	double sceneScale_ = 1.0;
	imager_optics optics_;
	/* Empty when it has to be made again. */
	std::vector<uint32_t> image_;
	std::vector<uint16_t> samples_;
	uint64_t sensorTime_ = 0;

	std::unique_ptr<Isp> isp_;
	std::unique_ptr<IPAPadwalkInterface> ipa_;
	Result<IpaTuning> tuning_;

	ControlList request_;

	/* For a new instance of the module. */
	std::string tuningFile_;
	SensorDescription description_;
	IpaState state_;
	ControlList given_{ controls::controls };

	bool streaming_ = false;
	FrameNumber sequence_ = 0;
	utils::time_point now_{ std::chrono::hours(1) };
};

using Frames = std::vector<Rig::Frame>;

/* The frames before the exposure is, and stays, within 10% of its last value. */
size_t framesToConverge(const Frames &frames);
unsigned int reversals(const Frames &frames);
/* From that frame on, exposure moves no more than the search for flicker moves it. */
bool rests(const Frames &frames, size_t from);

/* A file that lasts as long as this object. */
class TemporaryFile
{
public:
	explicit TemporaryFile(const std::string &contents);
	~TemporaryFile();

	const std::string &path() const { return path_; }

private:
	std::string path_;
};

} /* namespace libcamera::padwalk */
