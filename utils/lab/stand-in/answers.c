// SPDX-License-Identifier: GPL-2.0-only
/* Interrupts that acknowledge a command, such as a reset, as "lab,answers" lists them. */

#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kthread.h>
#include <linux/of.h>
#include <linux/of_irq.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "lab.h"

#define MAX_ANSWERS 16
#define POLL_MS 20

struct answers {
	struct lab_board *board;
	void __iomem *registers;
	int count;
	struct {
		u32 command;
		u32 status;
		u32 bits;
		u32 irq;
	} list[MAX_ANSWERS];
};

/*
 * A driver may wait only 50 ms, and the host can hold a processor up for longer.
 * So each has a thread, which then runs before the driver finds its time gone.
 */
static int run_answers(void *data)
{
	const struct answers *answers = data;

	sched_set_fifo(current);
	while (!kthread_should_stop()) {
		ktime_t poll = ms_to_ktime(POLL_MS);

		for (int i = 0; i < answers->count; i++) {
			const typeof(answers->list[0]) *answer = &answers->list[i];

			if (!readl(answers->registers + answer->command))
				continue;

			/* A frame's interrupt may use the same status register. */
			guard(mutex)(&answers->board->lock);
			if (!readl(answers->registers + answer->command))
				continue;

			writel(0, answers->registers + answer->command);
			writel(answer->bits, answers->registers + answer->status);
			generic_handle_irq_safe(answer->irq);
			writel(0, answers->registers + answer->status);
		}

		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&poll, HRTIMER_MODE_REL_PINNED);
	}

	return 0;
}

int lab_add_answers(struct lab_board *board, struct device_node *node)
{
	struct answers *answers __free(kfree) = NULL;
	struct answers *kept;
	phys_addr_t address = 0;
	int cells, cpu;

	if (!of_property_present(node, "lab,answers"))
		return 0;

	answers = kzalloc(sizeof(*answers), GFP_KERNEL);
	if (!answers)
		return -ENOMEM;

	answers->board = board;
	answers->registers = lab_board_registers(board, node, &address);
	cells = of_property_read_variable_u32_array(node, "lab,answers", (u32 *)answers->list,
						    4, 4 * MAX_ANSWERS);
	if (!answers->registers || cells < 0 || cells % 4)
		return -EINVAL;

	answers->count = cells / 4;
	for (int i = 0; i < answers->count; i++) {
		typeof(answers->list[0]) *answer = &answers->list[i];

		answer->irq = irq_of_parse_and_map(node, answer->irq);
		if (!answer->irq || address + max(answer->command, answer->status) + 4 >
					    board->window + board->window_size)
			return -EINVAL;
	}

	kept = no_free_ptr(answers);
	for_each_online_cpu(cpu) {
		struct task_struct *thread =
			kthread_run_on_cpu(run_answers, kept, cpu, "lab-answers/%u");

		if (IS_ERR(thread))
			return PTR_ERR(thread);
	}

	return 0;
}
