/* SPDX-License-Identifier: GPL-2.0-only */
/* A high-speed UVC 1.0 webcam with isochronous video, as most are. */

#ifndef PADWALK_LAB_WEBCAM_H
#define PADWALK_LAB_WEBCAM_H

#include <linux/spinlock.h>
#include <linux/usb.h>

#include "lab.h"

enum { WEBCAM_CONTROL_INTERFACE, WEBCAM_VIDEO_INTERFACE };
enum { WEBCAM_CAMERA = 1, WEBCAM_PROCESSING, WEBCAM_OUTPUT };
enum { WEBCAM_YUYV = 1, WEBCAM_MJPEG };

#define WEBCAM_PACKET_SIZE 3072
#define WEBCAM_SIZES 3
#define WEBCAM_INTERVALS 2
#define WEBCAM_CONTROLS 9
#define WEBCAM_IMAGE_SIZE SZ_2M
#define WEBCAM_MAX_ANSWER 512

struct webcam_size {
	unsigned int width;
	unsigned int height;
	/* In units of 100 ns, from the shortest. */
	u32 intervals[WEBCAM_INTERVALS];
};

/* What the host negotiates. The indices count from 1. */
struct webcam_mode {
	u8 format;
	u8 size;
	u32 interval;
};

struct webcam {
	struct lab_receiver rx;
	struct usb_hcd *hcd;
	/* As faulty firmware does, it names a control that it does not answer for. */
	bool stalls;

	/* For all that follows. */
	spinlock_t lock;
	u32 port_status;
	s32 controls[WEBCAM_CONTROLS];
	struct webcam_mode probed;
	struct webcam_mode committed;
	bool streaming;

	/* Its URBs wait there for a frame. */
	struct usb_host_endpoint *video;
	struct lab_frame *frame;
	u8 *image;
	size_t image_bytes;
	size_t unsent_bytes;
	bool frame_id;
};

/* usb-host.c */
void webcam_finish_urb(struct webcam *webcam, struct urb *urb, int status);

/* webcam-descriptors.c */
const struct webcam_size *webcam_size(const struct webcam_mode *mode);
int webcam_descriptor(const struct webcam *webcam, unsigned int type, unsigned int index, u8 *answer);

/* webcam-requests.c */
void webcam_reset(struct webcam *webcam);
int webcam_request(struct webcam *webcam, const struct usb_ctrlrequest *request, u8 *data);

/* webcam-stream.c */
extern const struct lab_receiver_model webcam_model;
void webcam_set_streaming(struct webcam *webcam, bool streaming);
void webcam_send(struct webcam *webcam);

#endif
