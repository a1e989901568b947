// SPDX-License-Identifier: GPL-2.0-only
/*
 * A write-one-to-clear register, which plain memory cannot be: a hardware
 * breakpoint on the driver's mapping zeroes it after each write. x86 has four
 * breakpoints, so a receiver holds one only while it streams.
 */

#include <linux/device.h>
#include <linux/hw_breakpoint.h>
#include <linux/pgtable.h>

#include "lab.h"

#define SEARCH_SIZE SZ_4G

/* Where the driver has mapped a register: any mapping but ours. */
static unsigned long driver_address(const struct lab_receiver *rx, unsigned int offset)
{
	unsigned long ours = (unsigned long)(rx->registers + offset) & PAGE_MASK;
	phys_addr_t target = rx->address + offset;

	for (unsigned long page = VMALLOC_START; page < VMALLOC_START + SEARCH_SIZE;
	     page += PAGE_SIZE) {
		unsigned int level;
		pte_t *entry = lookup_address(page, &level);

		if (entry && level == PG_LEVEL_4K && pte_present(*entry) &&
		    pte_pfn(*entry) == PHYS_PFN(target) && page != ours)
			return page + offset_in_page(target);
	}

	return 0;
}

static void clear_register(struct perf_event *event, struct perf_sample_data *data,
			   struct pt_regs *regs)
{
	struct lab_receiver *rx = event->overflow_handler_context;

	lab_write(rx, rx->model->write_clears, 0);
}

void lab_watch(struct lab_receiver *rx)
{
	struct perf_event *__percpu *watch;
	struct perf_event_attr attr;

	if (!rx->model->write_clears || rx->watch)
		return;

	hw_breakpoint_init(&attr);
	attr.bp_addr = driver_address(rx, rx->model->write_clears);
	attr.bp_len = HW_BREAKPOINT_LEN_4;
	attr.bp_type = HW_BREAKPOINT_W;
	if (!attr.bp_addr)
		return;

	watch = register_wide_hw_breakpoint(&attr, clear_register, rx);
	if (IS_ERR((void __force *)watch))
		dev_err(rx->board->dev, "no breakpoint is free, so no frame will complete\n");
	else
		rx->watch = watch;
}

void lab_unwatch(struct lab_receiver *rx)
{
	if (rx->watch)
		unregister_wide_hw_breakpoint(rx->watch);
	rx->watch = NULL;
}
