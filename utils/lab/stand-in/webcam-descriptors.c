// SPDX-License-Identifier: GPL-2.0-only
/* What the webcam says of itself. */

#include <linux/unaligned.h>
#include <linux/usb/video.h>

#include "webcam.h"

#define FPS(rate) (10000000 / (rate))

/* As with real webcams, USB 2.0 is too slow for large YUYV frames. */
static const struct webcam_size sizes[][WEBCAM_SIZES] = {
	[WEBCAM_YUYV] = {
		{ 640, 480, { FPS(30), FPS(15) } },
		{ 320, 240, { FPS(30), FPS(15) } },
		{ 1280, 720, { FPS(10), FPS(5) } },
	},
	[WEBCAM_MJPEG] = {
		{ 640, 480, { FPS(30), FPS(15) } },
		{ 1280, 720, { FPS(30), FPS(15) } },
		{ 1920, 1080, { FPS(30), FPS(15) } },
	},
};

const struct webcam_size *webcam_size(const struct webcam_mode *mode)
{
	return &sizes[mode->format][mode->size - 1];
}

#define LE16(value) (u8)(value), (u8)((value) >> 8)
#define LE32(value) LE16(value), LE16((value) >> 16)

/* Append a descriptor, whose first byte is its length. */
static u8 *append(u8 *out, const u8 *bytes, size_t count)
{
	*out = 1 + count;
	memcpy(out + 1, bytes, count);
	return out + *out;
}

#define APPEND(out, ...) \
	(out = append(out, (const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ })))

static u8 *append_control_interface(u8 *out, bool stalls)
{
	const u16 colour_temperature = stalls ? BIT(6) : 0;
	u8 *header;

	APPEND(out, USB_DT_INTERFACE, WEBCAM_CONTROL_INTERFACE, 0, 0,
	       USB_CLASS_VIDEO, UVC_SC_VIDEOCONTROL, 0, 0);

	header = out;
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VC_HEADER, LE16(0x0100), LE16(0), LE32(48000000),
	       1, WEBCAM_VIDEO_INTERFACE);
	/* The bitmaps name the controls of webcam-requests.c, which lacks the colour temperature. */
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VC_INPUT_TERMINAL, WEBCAM_CAMERA, LE16(UVC_ITT_CAMERA),
	       0, 0, LE16(0), LE16(0), LE16(0), 3, BIT(1) | BIT(3) | BIT(5), 0, BIT(17 - 16));
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VC_PROCESSING_UNIT, WEBCAM_PROCESSING, WEBCAM_CAMERA,
	       LE16(0), 2, LE16(BIT(0) | BIT(1) | BIT(3) | BIT(5) | BIT(9) | colour_temperature), 0);
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VC_OUTPUT_TERMINAL, WEBCAM_OUTPUT,
	       LE16(UVC_TT_STREAMING), 0, WEBCAM_PROCESSING, 0);
	put_unaligned_le16(out - header, header + 5);
	return out;
}

static u8 *append_sizes(u8 *out, unsigned int format, u8 subtype)
{
	for (int i = 0; i < WEBCAM_SIZES; i++) {
		const struct webcam_size *size = &sizes[format][i];
		u32 bytes = 2 * size->width * size->height;
		u32 fastest = size->intervals[0], slowest = size->intervals[1];

		APPEND(out, USB_DT_CS_INTERFACE, subtype, i + 1, 0,
		       LE16(size->width), LE16(size->height),
		       LE32(8 * bytes * FPS(slowest)), LE32(8 * bytes * FPS(fastest)), LE32(bytes),
		       LE32(fastest), WEBCAM_INTERVALS, LE32(fastest), LE32(slowest));
	}

	/* The primaries and the transfer function of BT.709, and the matrix of BT.601. */
	return APPEND(out, USB_DT_CS_INTERFACE, UVC_VS_COLORFORMAT, 1, 1, 4);
}

static u8 *append_video_interface(u8 *out)
{
	const u8 endpoint = USB_DIR_IN | 1;
	u8 *header;

	APPEND(out, USB_DT_INTERFACE, WEBCAM_VIDEO_INTERFACE, 0, 0,
	       USB_CLASS_VIDEO, UVC_SC_VIDEOSTREAMING, 0, 0);

	header = out;
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VS_INPUT_HEADER, 2, LE16(0), endpoint, 0,
	       WEBCAM_OUTPUT, 0, 0, 0, 1, 0, 0);
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VS_FORMAT_UNCOMPRESSED, WEBCAM_YUYV, WEBCAM_SIZES,
	       'Y', 'U', 'Y', '2', 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71,
	       16, 1, 0, 0, 0, 0);
	out = append_sizes(out, WEBCAM_YUYV, UVC_VS_FRAME_UNCOMPRESSED);
	APPEND(out, USB_DT_CS_INTERFACE, UVC_VS_FORMAT_MJPEG, WEBCAM_MJPEG, WEBCAM_SIZES,
	       0, 1, 0, 0, 0, 0);
	out = append_sizes(out, WEBCAM_MJPEG, UVC_VS_FRAME_MJPEG);
	put_unaligned_le16(out - header, header + 4);

	/* The setting that streams, with three transactions in each microframe. */
	APPEND(out, USB_DT_INTERFACE, WEBCAM_VIDEO_INTERFACE, 1, 1,
	       USB_CLASS_VIDEO, UVC_SC_VIDEOSTREAMING, 0, 0);
	return APPEND(out, USB_DT_ENDPOINT, endpoint, USB_ENDPOINT_XFER_ISOC | USB_ENDPOINT_SYNC_ASYNC,
		      LE16(2 << 11 | WEBCAM_PACKET_SIZE / 3), 1);
}

static u8 *append_configuration(u8 *out, bool stalls)
{
	u8 *header = out;

	APPEND(out, USB_DT_CONFIG, LE16(0), 2, 1, 0, USB_CONFIG_ATT_ONE, 50);
	APPEND(out, USB_DT_INTERFACE_ASSOCIATION, WEBCAM_CONTROL_INTERFACE, 2,
	       USB_CLASS_VIDEO, UVC_SC_VIDEO_INTERFACE_COLLECTION, 0, 0);
	out = append_video_interface(append_control_interface(out, stalls));
	put_unaligned_le16(out - header, header + 2);
	return out;
}

/* Returns the length, or -EPIPE for a descriptor that the webcam lacks. */
int webcam_descriptor(const struct webcam *webcam, unsigned int type, unsigned int index, u8 *answer)
{
	u8 *out = answer;

	if (type == USB_DT_DEVICE)
		/* The ids are those that Linux gives to a webcam gadget, and have no quirks. */
		APPEND(out, USB_DT_DEVICE, LE16(0x0200), USB_CLASS_MISC, 2, 1, 64,
		       LE16(0x1d6b), LE16(0x0102), LE16(0x0100), 0, 1, 0, 1);
	else if (type == USB_DT_CONFIG)
		out = append_configuration(out, webcam->stalls);
	else if (type == USB_DT_STRING && !index)
		APPEND(out, USB_DT_STRING, LE16(0x0409));
	else if (type == USB_DT_STRING)
		APPEND(out, USB_DT_STRING, 'W', 0, 'e', 0, 'b', 0, 'c', 0, 'a', 0, 'm', 0);

	return out - answer ?: -EPIPE;
}
