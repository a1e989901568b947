// SPDX-License-Identifier: GPL-2.0-only
/* A thread per receiver that starts and ends frames while its driver streams. */

#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kthread.h>
#include <linux/of_irq.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/stop_machine.h>
#include <linux/vmalloc.h>

#include "lab.h"

#define DEFAULT_INTERVAL_US 33333
/* Leaves time for user space when painting takes longer than a frame. */
#define MIN_PAUSE_US 500
#define BUSY_POLL_US 2000
#define BUSY_PERIOD (HZ / 5)
#define IDLE_POLL (HZ / 20)

static bool recently_active(const struct lab_board *board)
{
	return time_before(jiffies, READ_ONCE(board->last_transfer) + BUSY_PERIOD);
}

static u32 running_channels(struct lab_receiver *rx)
{
	const struct lab_receiver_model *model = rx->model;

	if (model->running)
		return model->running(rx);

	return !!(lab_read(rx, model->enable) & model->enable_bits);
}

static int interrupt_if_running(void *data)
{
	struct lab_receiver *rx = data;

	return running_channels(rx) ? generic_handle_irq_safe(rx->irq) : 0;
}

/* Show bits in a status register for the length of one interrupt. */
void lab_interrupt(struct lab_receiver *rx, unsigned int status, u32 bits)
{
	lab_write(rx, status, bits);

	/*
	 * Drivers count on no handler running once they have disabled the
	 * receiver, but the host can stall this CPU at any point. Without a
	 * sensor model to end the frames, any transfer may be part of a stop.
	 * Holding the other CPUs at other times too would lower the frame rate.
	 */
	if (!rx->frame && recently_active(rx->board))
		stop_machine(interrupt_if_running, rx, NULL);
	else
		interrupt_if_running(rx);

	synchronize_irq(rx->irq);
	lab_write(rx, status, 0);
}

static struct lab_chip *streaming_sensor(const struct lab_board *board)
{
	struct lab_chip *chip;

	list_for_each_entry(chip, &board->chips, list) {
		if (chip->model && chip->model->streaming(chip))
			return chip;
	}

	return NULL;
}

static void end_frame(struct lab_receiver *rx, struct lab_chip *sensor)
{
	const struct lab_receiver_model *model = rx->model;

	if (sensor && model->paints_at_end)
		model->paint(rx, rx->frame);
	if (sensor && sensor->model->read_exposure)
		sensor->next_start = ktime_add_us(ktime_get(), rx->blanking_us);
	lab_latch_lenses(rx->board);

	model->frame_end(rx);
	rx->board->frames++;
	rx->sequence++;
	rx->in_blanking = true;
}

static void describe_frame(struct lab_receiver *rx, struct lab_chip *sensor)
{
	struct lab_frame *frame = rx->frame;

	frame->encoding = LAB_BAYER;
	frame->depth = 10;
	frame->black_level = 64;
	frame->gain[0] = frame->gain[1] = frame->gain[2] = IMAGER_ONE;
	frame->window = (struct imager_window){};
	frame->blanking_us = 0;

	sensor->model->describe(sensor, frame);
	if (sensor->model->read_exposure)
		lab_expose(sensor, rx->board, rx->sequence, frame);
	lab_render(frame);
}

/* Returns the time until its last row. */
static unsigned int start_frame(struct lab_receiver *rx, struct lab_chip *sensor)
{
	const struct lab_receiver_model *model = rx->model;
	unsigned int interval = rx->interval_us ?: DEFAULT_INTERVAL_US;
	struct lab_board *board = rx->board;

	rx->blanking_us = 0;
	if (sensor) {
		rx->frame->interval_us = interval;
		describe_frame(rx, sensor);
		interval = rx->frame->interval_us;
		rx->blanking_us = rx->frame->blanking_us;
	}

	/* The frame goes where the registers point before its start interrupt. */
	if (sensor && !model->paints_at_end)
		model->paint(rx, rx->frame);
	if (model->frame_start)
		model->frame_start(rx);

	interval = board->frame_interval ?: interval;
	if (board->blanking != LAB_BLANKING_OF_SENSOR)
		rx->blanking_us = interval * board->blanking / 100;

	return interval > rx->blanking_us ? interval - rx->blanking_us : MIN_PAUSE_US;
}

/* End a frame, start the next, or both. Returns the time until the next tick, or 0 when idle. */
static unsigned int tick(struct lab_receiver *rx)
{
	const struct lab_receiver_model *model = rx->model;
	struct lab_board *board = rx->board;
	struct lab_chip *sensor = NULL;
	unsigned int readout;
	u32 running;

	guard(mutex)(&board->lock);

	if (model->poll)
		model->poll(rx);
	if (rx->frame)
		sensor = streaming_sensor(board);
	running = running_channels(rx);
	if (!running || (rx->frame && !sensor)) {
		rx->channels = 0;
		rx->in_blanking = false;
		lab_unwatch(rx);
		return 0;
	}
	if (!board->frame_clock && !board->frame_steps && !rx->in_blanking)
		return 0;

	/* A stream can stop and start again between two ticks. */
	if (model->restart && lab_read(rx, model->restart)) {
		lab_write(rx, model->restart, 0);
		rx->channels = 0;
		lab_unwatch(rx);
	}
	if (sensor && xchg(&sensor->was_stopped, false))
		rx->channels = 0;

	rx->channels &= running;
	if (!rx->channels) {
		rx->sequence = 0;
		rx->in_blanking = false;
		lab_latch_lenses(board);
		lab_watch(rx);
	} else if (!rx->in_blanking) {
		end_frame(rx, sensor);
		if (rx->blanking_us)
			return rx->blanking_us;
	}
	rx->channels = running;

	readout = start_frame(rx, sensor);
	if (rx->in_blanking && board->frame_steps)
		board->frame_steps--;
	rx->in_blanking = false;
	return readout;
}

static int run_frame_clock(void *data)
{
	struct lab_receiver *rx = data;
	struct lab_board *board = rx->board;
	ktime_t next = ktime_get();

	/* Hardware does not wait for its turn on the CPU. */
	sched_set_fifo_low(current);

	while (!kthread_should_stop()) {
		unsigned int interval = tick(rx);

		if (!interval) {
			wait_event_idle_timeout(board->chip_activity, recently_active(board),
						IDLE_POLL);
			next = ktime_add_us(ktime_get(), BUSY_POLL_US);
		} else {
			/* A late frame delays the rest; there is no burst to catch up. */
			next = max(ktime_add_us(next, interval),
				   ktime_add_us(ktime_get(), max(interval / 2, MIN_PAUSE_US)));
		}

		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&next, HRTIMER_MODE_ABS);
	}

	return 0;
}

/* The receiver has its board and its model, and must stay for good. */
int lab_start_frame_clock(struct lab_receiver *rx)
{
	struct task_struct *thread;

	if (rx->board->picture != LAB_PICTURE_NONE && rx->model->paint) {
		rx->frame = vzalloc(sizeof(*rx->frame));
		if (!rx->frame)
			return -ENOMEM;
	}

	thread = kthread_run(run_frame_clock, rx, "lab-frames");
	if (IS_ERR(thread)) {
		vfree(rx->frame);
		return PTR_ERR(thread);
	}

	rx->board->has_frame_clock = true;
	rx->board->can_flag_errors |= rx->model->can_flag_errors;
	return 0;
}
EXPORT_SYMBOL_GPL(lab_start_frame_clock);

/* Does nothing for a node that is not a receiver we have a model of. */
int lab_add_frame_clock(struct lab_board *board, struct device_node *node)
{
	const struct lab_receiver_model *model = lab_find_receiver(node);
	struct lab_receiver *rx __free(kfree) = NULL;
	int ret;

	if (!model)
		return 0;
	if (board->picture != LAB_PICTURE_NONE && !model->paint)
		return -EOPNOTSUPP;

	rx = kzalloc(sizeof(*rx), GFP_KERNEL);
	if (!rx)
		return -ENOMEM;

	rx->board = board;
	rx->model = model;
	rx->registers = lab_board_registers(board, node, &rx->address);
	rx->irq = irq_of_parse_and_map(node, 0);
	if (!rx->registers || !rx->irq)
		return -EINVAL;

	ret = lab_start_frame_clock(rx);
	if (!ret)
		rx = NULL;
	return ret;
}
