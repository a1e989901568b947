/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The camera of the board imx7-imx219, and the light in front of it
 */

#pragma once

#include <optional>
#include <string>

#include <libcamera/controls.h>

#include "support/client.h"
#include "support/picture.h"

namespace libcamera::padwalk::lab {

/*
 * Uses libcamera's public API alone. The sensor sends a frame only when the one
 * before has been delivered, as if the machine were fast enough, so that counts
 * of frames do not depend on the speed of the emulator. Failures throw.
 */
class LitCamera
{
public:
	struct Frame {
		/* The sensor's count, which includes dropped frames. */
		unsigned int sequence;
		ControlList metadata;
		/* Its request had controls. */
		bool controlled;
		/* The light in which it was taken; 1 is nominal. */
		double light;
		/* Red, green and blue of the grey band, from 0 to 255. */
		Rgb grey;

		/* Microseconds times gain. */
		double exposure() const;
	};

	LitCamera(const std::string &handler, bool isolated);
	~LitCamera();

	/* Returns the size that the camera chose. */
	Size configure(const Size &size);
	const ControlInfoMap &controls() { return client_->camera().controls(); }

	/* Goes with start(), or else with the next request to be queued. */
	template<typename T, typename V = T>
	void set(const Control<T> &control, const V &value)
	{
		pending_.set(control, value);
	}

	void start();
	void stop();
	Frame next();
	/* No frame has come out of step since the start. */
	bool inStep() const { return inStep_; }

	/* Returns the sequence number of the first frame in the new light. */
	unsigned int setLight(double light);
	void setCast(double red, double green, double blue);

private:
	unsigned int framesEnded() const;
	void sendFrame();
	Request *waitForRequest();

	std::optional<Client> client_;
	ControlList pending_;

	bool streaming_ = false;
	bool inStep_ = true;
	unsigned int firstFrame_ = 0;
	unsigned int nextSequence_ = 0;

	double light_ = 1.0;
	double oldLight_ = 1.0;
	unsigned int lightSince_ = 0;
};

} /* namespace libcamera::padwalk::lab */
