// SPDX-License-Identifier: GPL-2.0-only
/* The webcam's answers on its control endpoint. -EPIPE is a stall. */

#include <linux/usb/video.h>

#include "webcam.h"

#define UVC_1_0_MODE_BYTES 26

/* They keep their values, and leave the picture alone. */
static const struct control {
	u8 unit;
	u8 selector;
	u8 bytes;
	s32 minimum;
	s32 maximum;
	s32 step;
	s32 initial;
} controls[WEBCAM_CONTROLS] = {
	/* The step of this one is the set of modes: manual, and aperture priority. */
	{ WEBCAM_CAMERA, UVC_CT_AE_MODE_CONTROL, 1, 1, 8, 1 | 8, 8 },
	{ WEBCAM_CAMERA, UVC_CT_EXPOSURE_TIME_ABSOLUTE_CONTROL, 4, 1, 2000, 1, 156 },
	{ WEBCAM_CAMERA, UVC_CT_FOCUS_ABSOLUTE_CONTROL, 2, 0, 250, 5, 0 },
	{ WEBCAM_CAMERA, UVC_CT_FOCUS_AUTO_CONTROL, 1, 0, 1, 1, 1 },
	{ WEBCAM_PROCESSING, UVC_PU_BRIGHTNESS_CONTROL, 2, -64, 64, 1, 0 },
	{ WEBCAM_PROCESSING, UVC_PU_CONTRAST_CONTROL, 2, 0, 64, 1, 32 },
	{ WEBCAM_PROCESSING, UVC_PU_SATURATION_CONTROL, 2, 0, 128, 1, 64 },
	{ WEBCAM_PROCESSING, UVC_PU_GAMMA_CONTROL, 2, 72, 500, 1, 100 },
	{ WEBCAM_PROCESSING, UVC_PU_GAIN_CONTROL, 2, 0, 100, 1, 0 },
};

static const struct webcam_mode default_mode = { WEBCAM_YUYV, 1, 333333 };

void webcam_reset(struct webcam *webcam)
{
	webcam->streaming = false;
	webcam->probed = webcam->committed = default_mode;
	for (int i = 0; i < WEBCAM_CONTROLS; i++)
		webcam->controls[i] = controls[i].initial;
}

/* The host is little-endian, like USB. */
static int control_request(const struct control *control, s32 *value, u8 request, u8 *data)
{
	const s32 *answer;

	switch (request) {
	case UVC_SET_CUR:
		memcpy(value, data, control->bytes);
		return control->bytes;
	case UVC_GET_INFO:
		data[0] = UVC_CONTROL_CAP_GET | UVC_CONTROL_CAP_SET;
		return 1;
	case UVC_GET_CUR:
		answer = value;
		break;
	case UVC_GET_MIN:
		answer = &control->minimum;
		break;
	case UVC_GET_MAX:
		answer = &control->maximum;
		break;
	case UVC_GET_RES:
		answer = &control->step;
		break;
	case UVC_GET_DEF:
		answer = &control->initial;
		break;
	default:
		return -EPIPE;
	}

	memcpy(data, answer, control->bytes);
	return control->bytes;
}

static struct webcam_mode nearest_mode(const struct uvc_streaming_control *wish)
{
	struct webcam_mode mode = {
		.format = clamp_t(u8, wish->bFormatIndex, WEBCAM_YUYV, WEBCAM_MJPEG),
		.size = clamp_t(u8, wish->bFrameIndex, 1, WEBCAM_SIZES),
	};
	const u32 *intervals = webcam_size(&mode)->intervals;

	mode.interval = intervals[wish->dwFrameInterval > (intervals[0] + intervals[1]) / 2];
	return mode;
}

static int mode_request(struct webcam_mode *mode, u8 request, u8 *data)
{
	struct uvc_streaming_control *message = (struct uvc_streaming_control *)data;
	const struct webcam_mode *answer = request == UVC_GET_DEF ? &default_mode : mode;

	switch (request) {
	case UVC_SET_CUR:
		*mode = nearest_mode(message);
		return UVC_1_0_MODE_BYTES;
	case UVC_GET_CUR:
	case UVC_GET_MIN:
	case UVC_GET_MAX:
	case UVC_GET_DEF:
		message->bFormatIndex = answer->format;
		message->bFrameIndex = answer->size;
		message->dwFrameInterval = answer->interval;
		message->dwMaxVideoFrameSize = 2 * webcam_size(answer)->width * webcam_size(answer)->height;
		message->dwMaxPayloadTransferSize = WEBCAM_PACKET_SIZE;
		return UVC_1_0_MODE_BYTES;
	default:
		return -EPIPE;
	}
}

static int class_request(struct webcam *webcam, const struct usb_ctrlrequest *request, u8 *data)
{
	u8 selector = le16_to_cpu(request->wValue) >> 8;
	u8 interface = le16_to_cpu(request->wIndex), unit = le16_to_cpu(request->wIndex) >> 8;

	if (interface == WEBCAM_VIDEO_INTERFACE && selector == UVC_VS_PROBE_CONTROL)
		return mode_request(&webcam->probed, request->bRequest, data);
	if (interface == WEBCAM_VIDEO_INTERFACE && selector == UVC_VS_COMMIT_CONTROL)
		return mode_request(&webcam->committed, request->bRequest, data);

	for (int i = 0; i < WEBCAM_CONTROLS; i++) {
		if (controls[i].unit == unit && controls[i].selector == selector)
			return control_request(&controls[i], &webcam->controls[i], request->bRequest, data);
	}

	return -EPIPE;
}

static int standard_request(struct webcam *webcam, const struct usb_ctrlrequest *request, u8 *data)
{
	u16 value = le16_to_cpu(request->wValue);

	switch (request->bRequest) {
	case USB_REQ_GET_DESCRIPTOR:
		return webcam_descriptor(webcam, value >> 8, value & 0xff, data);
	case USB_REQ_GET_STATUS:
		return 2;
	case USB_REQ_SET_INTERFACE:
		if (le16_to_cpu(request->wIndex) == WEBCAM_VIDEO_INTERFACE)
			webcam_set_streaming(webcam, value);
		return 0;
	case USB_REQ_SET_ADDRESS:
	case USB_REQ_SET_CONFIGURATION:
		return 0;
	default:
		return -EPIPE;
	}
}

/* Returns how many bytes of data were read or written. */
int webcam_request(struct webcam *webcam, const struct usb_ctrlrequest *request, u8 *data)
{
	int length = min_t(int, le16_to_cpu(request->wLength), WEBCAM_MAX_ANSWER), ret;
	bool reads = request->bRequestType & USB_DIR_IN;
	u8 buffer[WEBCAM_MAX_ANSWER] = {};

	if (!reads && length)
		memcpy(buffer, data, length);

	if ((request->bRequestType & USB_TYPE_MASK) == USB_TYPE_CLASS)
		ret = class_request(webcam, request, buffer);
	else
		ret = standard_request(webcam, request, buffer);

	ret = min(ret, length);
	if (reads && ret > 0)
		memcpy(data, buffer, ret);
	return ret;
}
