// SPDX-License-Identifier: GPL-2.0-only
/*
 * A USB host controller with the webcam on its one port. The kernel's own
 * dummy_hcd has no isochronous transfers.
 */

#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/unaligned.h>
#include <linux/usb.h>
#include <linux/usb/hcd.h>
#include <linux/vmalloc.h>

#include "webcam.h"

#define ENUMERATION_TIMEOUT_US (30 * USEC_PER_SEC)

static struct webcam *to_webcam(struct usb_hcd *hcd)
{
	return (struct webcam *)hcd->hcd_priv;
}

/* The driver is called later, from a soft interrupt, so the lock may be held. */
void webcam_finish_urb(struct webcam *webcam, struct urb *urb, int status)
{
	usb_hcd_unlink_urb_from_ep(webcam->hcd, urb);
	usb_hcd_giveback_urb(webcam->hcd, urb, status);
}

static int enqueue(struct usb_hcd *hcd, struct urb *urb, gfp_t flags)
{
	struct webcam *webcam = to_webcam(hcd);
	int ret;

	guard(spinlock_irqsave)(&webcam->lock);
	ret = usb_hcd_link_urb_to_ep(hcd, urb);
	if (ret)
		return ret;

	if (usb_pipecontrol(urb->pipe)) {
		ret = webcam_request(webcam, (struct usb_ctrlrequest *)urb->setup_packet,
				     urb->transfer_buffer);
		urb->actual_length = max(ret, 0);
		webcam_finish_urb(webcam, urb, min(ret, 0));
	} else {
		webcam->video = urb->ep;
		webcam_send(webcam);
	}

	return 0;
}

static int dequeue(struct usb_hcd *hcd, struct urb *urb, int status)
{
	struct webcam *webcam = to_webcam(hcd);
	int ret;

	guard(spinlock_irqsave)(&webcam->lock);
	ret = usb_hcd_check_unlink_urb(hcd, urb, status);
	if (!ret)
		webcam_finish_urb(webcam, urb, status);
	return ret;
}

static void forget_endpoint(struct usb_hcd *hcd, struct usb_host_endpoint *endpoint)
{
	struct webcam *webcam = to_webcam(hcd);

	guard(spinlock_irqsave)(&webcam->lock);
	if (webcam->video == endpoint) {
		webcam->video = NULL;
		webcam->streaming = false;
	}
}

static int frame_number(struct usb_hcd *hcd)
{
	return ktime_to_ms(ktime_get()) % 2048;
}

static int changed_ports(struct usb_hcd *hcd, char *ports)
{
	*ports = to_webcam(hcd)->port_status >> 16 ? BIT(1) : 0;
	return !!*ports;
}

/* A port's feature is the number of its bit in the status, with the changes above bit 15. */
static int hub_request(struct usb_hcd *hcd, u16 request, u16 value, u16 port, char *data, u16 length)
{
	/* The device on port 1 is not removable, as in a laptop. */
	static const u8 descriptor[] = {
		9, USB_DT_HUB, 1, HUB_CHAR_NO_LPSM | HUB_CHAR_NO_OCPM | HUB_CHAR_COMPOUND, 0, 0, 0, BIT(1), 0xff
	};
	struct webcam *webcam = to_webcam(hcd);

	guard(spinlock_irqsave)(&webcam->lock);
	switch (request) {
	case GetHubDescriptor:
		memcpy(data, descriptor, sizeof(descriptor));
		return 0;
	case GetHubStatus:
		put_unaligned_le32(0, data);
		return 0;
	case GetPortStatus:
		put_unaligned_le32(webcam->port_status, data);
		return 0;
	case SetPortFeature:
		if (value == USB_PORT_FEAT_RESET) {
			webcam_reset(webcam);
			webcam->port_status |= USB_PORT_STAT_ENABLE | BIT(USB_PORT_FEAT_C_RESET);
		}
		return 0;
	case ClearPortFeature:
		if (value == USB_PORT_FEAT_ENABLE || in_range(value, USB_PORT_FEAT_C_CONNECTION, 5))
			webcam->port_status &= ~BIT(value);
		return 0;
	default:
		return -EPIPE;
	}
}

static int start(struct usb_hcd *hcd)
{
	hcd->uses_new_polling = true;
	to_webcam(hcd)->port_status = USB_PORT_STAT_POWER | USB_PORT_STAT_CONNECTION |
				      USB_PORT_STAT_HIGH_SPEED | BIT(USB_PORT_FEAT_C_CONNECTION);
	return 0;
}

static void stop(struct usb_hcd *hcd)
{
}

static const struct hc_driver controller = {
	.description = "padwalk-lab-usb",
	.hcd_priv_size = sizeof(struct webcam),
	.flags = HCD_USB2 | HCD_BH,
	.start = start,
	.stop = stop,
	.urb_enqueue = enqueue,
	.urb_dequeue = dequeue,
	.endpoint_disable = forget_endpoint,
	.get_frame_number = frame_number,
	.hub_status_data = changed_ports,
	.hub_control = hub_request,
};

/* The hub's thread holds the device's lock until its drivers have probed. */
static bool enumerated(struct usb_hcd *hcd)
{
	struct usb_device *device = usb_hub_find_child(hcd->self.root_hub, 1);

	if (!device || !device->actconfig)
		return false;

	usb_lock_device(device);
	usb_unlock_device(device);
	return true;
}

static int host_probe(struct platform_device *pdev)
{
	struct usb_hcd *hcd = usb_create_hcd(&controller, &pdev->dev, dev_name(&pdev->dev));
	struct webcam *webcam;
	bool done;

	if (!hcd)
		return -ENOMEM;

	webcam = to_webcam(hcd);
	webcam->hcd = hcd;
	webcam->stalls = device_property_read_bool(&pdev->dev, "lab,stalls");
	webcam->rx.board = dev_get_drvdata(pdev->dev.parent);
	webcam->rx.model = &webcam_model;
	spin_lock_init(&webcam->lock);
	webcam->frame = vzalloc(sizeof(*webcam->frame));
	webcam->image = alloc_pages_exact(WEBCAM_IMAGE_SIZE, GFP_KERNEL);
	if (!webcam->frame || !webcam->image)
		return -ENOMEM;

	return usb_add_hcd(hcd, 0, 0) ?: lab_start_frame_clock(&webcam->rx) ?:
		       read_poll_timeout(enumerated, done, done, 20000, ENUMERATION_TIMEOUT_US, false, hcd);
}

static const struct of_device_id host_ids[] = {
	{ .compatible = "padwalk,lab-webcam" },
	{}
};

static struct platform_driver host_driver = {
	.probe = host_probe,
	.driver = {
		.name = "padwalk-lab-webcam",
		.of_match_table = host_ids,
		.suppress_bind_attrs = true,
	},
};
builtin_platform_driver(host_driver);

MODULE_DESCRIPTION("A USB webcam for padwalk's lab");
MODULE_LICENSE("GPL");
