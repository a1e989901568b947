/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The camera of a board that paints, and the light in front of it
 */

#pragma once

#include <map>
#include <optional>
#include <sys/types.h>

#include <libcamera/controls.h>

#include "support/client.h"
#include "support/picture.h"

#include "photograph.h"

namespace libcamera::padwalk::lab {

/* The process of the IPA module, alive or not, or else zero. */
pid_t moduleProcess();

/*
 * Uses libcamera's public API alone. The frame clock is stopped, and stepped
 * only when the handler has dealt with the frame before, so that no result
 * depends on the speed of the machine. Failures throw.
 */
class LitCamera
{
public:
	enum class Streams {
		Processed,
		Raw,
		Both,
	};

	struct Frame {
		/* The sensor's count, which includes dropped frames. */
		unsigned int sequence;
		ControlList metadata;
		/* Its request had controls. */
		bool controlled;
		/* The light in which it was taken; 1 is nominal. */
		double light;
		/* Red, green and blue of the grey band in the processed stream, from 0 to 255. */
		std::optional<Rgb> grey;
		/* Its green in the raw stream, from 0 for black to 1. */
		std::optional<double> rawGrey;

		/* The whole frame, after configureForScene(). */
		scenes::Photograph picture;

		/* Microseconds times analogue gain. */
		double exposure() const;
	};

	/* It starts as after boot. */
	explicit LitCamera(bool isolated, Board board = Board("imx7-imx219"));
	~LitCamera();

	/* As the user's next program would. */
	void reopen();

	/* Returns the size that the camera chose. A raw stream is of the smallest mode, at eight bits. */
	Size configure(const Size &size, Streams streams = Streams::Both);
	/* NV12 of 640x480, from a mode that is quick to process. */
	void configureNv12();
	/* A processed stream of the whole view of a sensor \a mode. Returns libcamera's code. */
	int configureForScene(const Size &mode, const Size &size, Orientation orientation = Orientation::Rotate0);
	const ControlInfoMap &controls() { return client_->camera().controls(); }

	/* Goes with start(), or else with the next request to be queued. */
	template<typename T, typename V = T>
	void set(const Control<T> &control, const V &value)
	{
		pending_.set(control, value);
	}

	/* \a prepare sets the controls of each request. */
	void start(const Client::Prepare &prepare = {});
	void stop();
	/* Steps until a request completes, and queues it again. */
	Frame next();

	/* For a test that queues the requests itself. */
	Client &client() { return *client_; }
	Frame take(Request *&request);
	void step();
	void waitForHandler();

	/* Returns the sequence number of the first frame in the new light. */
	unsigned int setLight(double light);
	void setCast(double red, double green, double blue);
	/* Replaces the colour bars. */
	void show(const scenes::Scene &scene);
	/* One of the files of the board, which has its old value again afterwards. */
	void adjust(const std::string &file, const std::string &value);
	void adjust(const std::string &file, unsigned int value) { adjust(file, std::to_string(value)); }

private:
	Request *stepToNextRequest();

	const bool isolated_;
	const Board board_;
	std::optional<Client> client_;
	std::map<std::string, std::string> adjusted_;
	ControlList pending_;
	Client::Prepare prepare_;

	bool streaming_ = false;
	unsigned int nextSequence_ = 0;

	double light_ = 1.0;
	double oldLight_ = 1.0;
	unsigned int lightSince_ = 0;
};

} /* namespace libcamera::padwalk::lab */
