/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the ISYS drivers of Intel's IPU6 and IPU7 need of their bus drivers, which
 * only load on the real PCI devices, and of the firmware.
 */

#ifndef PADWALK_LAB_IPU_H
#define PADWALK_LAB_IPU_H

#include <linux/auxiliary_bus.h>
#include <linux/kfifo.h>
#include <linux/pci.h>
#include <linux/platform_device.h>

#include "lab.h"

#define IPU_PORTS 4
#define IPU_STREAMS 16
#define IPU_PINS 4

/* For functions of the bus driver that have nothing to do here. */
#define RETURNS_ZERO(name, ...) \
	int name(__VA_ARGS__) { return 0; } \
	EXPORT_SYMBOL_GPL(name)
#define DOES_NOTHING(name, ...) \
	void name(__VA_ARGS__) {} \
	EXPORT_SYMBOL_GPL(name)

struct ipu_stream {
	bool started;
	unsigned int port;
	unsigned int pins;
	/* The stride and the packing of each. */
	struct lab_plane planes[IPU_PINS];
	/* The driver's, each with a buffer for every pin. */
	DECLARE_KFIFO(requests, void *, 64);
	/* The request of the frame in progress, and when that began. */
	void *active;
	u64 start_time;
};

struct ipu;

struct ipu_generation {
	/* Of the bus driver, as a driver and as a module. */
	struct device_driver *driver;
	const char *module;

	bool (*port_is_enabled)(struct ipu *ipu, unsigned int port);
	dma_addr_t (*address)(const void *request, unsigned int pin);
	/* These tell the driver, with the lock held. */
	void (*frame_started)(struct ipu *ipu, unsigned int handle);
	void (*pin_ready)(struct ipu *ipu, unsigned int handle, unsigned int pin);
};

struct ipu {
	const struct ipu_generation *generation;
	struct lab_receiver rx;
	struct pci_dev pci;
	/* Held while the driver's interrupt handler runs. */
	spinlock_t lock;
	struct ipu_stream streams[IPU_STREAMS];
};

/* Gives it registers. It must stay for as long as the machine runs. */
int ipu_init(struct ipu *ipu, const struct ipu_generation *generation, struct platform_device *pdev);
/* Adds the devices that the driver binds to, and starts the frame clock. */
int ipu_add(struct ipu *ipu, struct auxiliary_device *isys, struct platform_device *pdev);

/* The lock is held. */
void ipu_stop_stream(struct ipu_stream *stream);

/* There is no MMU: a buffer keeps the address that videobuf2 mapped, and is found again by that. */
int ipu_map(struct sg_table *table);
void ipu_unmap(struct sg_table *table);
void *ipu_allocate(size_t size, dma_addr_t *address, gfp_t flags);

#endif
