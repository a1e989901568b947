/* SPDX-License-Identifier: GPL-2.0-only */
/* Just enough hardware for unmodified camera drivers to run on. */

#ifndef PADWALK_LAB_H
#define PADWALK_LAB_H

#include <linux/io.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/types.h>
#include <linux/wait.h>

#include "imager.h"

struct device;
struct device_node;
struct lab_receiver;
struct lab_scene;
struct lab_sensor_model;
struct perf_event;
struct platform_driver;
struct sg_table;

/* For right_focus: both halves of the picture are equally far. */
#define LAB_SAME_FOCUS 1024

/* Light and colour cast are given in thousandths. */
#define LAB_UNIT 1000

enum lab_picture { LAB_PICTURE_NONE, LAB_PICTURE_FIXED, LAB_PICTURE_LIT };

#define LAB_MAX_DELAY 4
/* For lab_board.blanking. */
#define LAB_BLANKING_OF_SENSOR 100

/* What a sensor does with its registers, which its driver does not tell. */
struct lab_silicon {
	/* See imager_gain(). */
	unsigned int gain_law;
	unsigned int gain_scale;
	/* A value written during frame N acts on frame N + delay. The frame length goes with the exposure. */
	unsigned int exposure_delay;
	unsigned int gain_delay;
	unsigned int bad_frames;
};

struct lab_board {
	struct device *dev;
	phys_addr_t window;
	size_t window_size;
	void __iomem *registers;

	/*
	 * Held for each I2C transfer and for each tick of a frame clock. A
	 * driver stops its sensor before it frees a buffer, so a frame is never
	 * painted into freed memory.
	 */
	struct mutex lock;
	struct list_head chips;
	/* A driver that talks to its sensor may be about to start. */
	wait_queue_head_t chip_activity;
	unsigned long last_transfer;

	enum lab_picture picture;
	bool has_frame_clock;
	bool can_flag_errors;
	struct lab_scene *scene;

	/* See controls.c. */
	unsigned int frame_clock;
	unsigned int frame_steps;
	unsigned int frame_interval;
	unsigned int blanking;
	unsigned int frames;
	unsigned int errors;
	unsigned int light;
	unsigned int cast[3];
	struct imager_optics optics;
	unsigned int black_level;
	unsigned int white_level;
	unsigned int noise;
	unsigned int flicker;
	unsigned int blur;
	unsigned int focus;
	unsigned int right_focus;
	unsigned int hot_pixels;
	struct lab_silicon silicon;
};

/* A sensor's registers, in units that all models share. */
struct lab_exposure {
	unsigned int lines;
	unsigned int frame_length;
	unsigned int line_ns;
	/* The lines of the frame that carry the picture. */
	unsigned int visible;
	/* Above the lowest. */
	unsigned int gain_code;
	u32 digital_gain;
};

/* The memory behind one I2C address. */
struct lab_chip {
	struct list_head list;
	const struct lab_sensor_model *model;
	bool is_lens;
	bool is_flash;
	unsigned int address;
	unsigned int address_bytes;
	unsigned int register_bytes;
	u16 cursor;
	/* If set, a state register that reads 1, 2, 3, 1, ... for a driver that polls it. */
	u32 cycles;
	/* It has been out of streaming since the frame clock last looked. */
	bool was_stopped;
	/* As they were when each of the last frames started, the latest first. */
	struct lab_exposure latched[LAB_MAX_DELAY];
	/* If set, when the frame starts for which they are yet to be latched. */
	ktime_t next_start;
	/* Of a lens: where it was when the last frame ended. */
	unsigned int position;
	/* Of a flash: when it was fired, or zero. */
	ktime_t fired;
	u8 memory[1 << 16];
	DECLARE_BITMAP(read_only, 1 << 16);
};

enum lab_encoding {
	LAB_BAYER,
	LAB_YUYV,
	LAB_UYVY,
	LAB_RGB565_LE,
	LAB_RGB565_BE,
	LAB_JPEG,
};

#define LAB_BANDS 3
#define LAB_MAX_SAMPLES 8192

/* One frame as a sensor sends it. */
struct lab_frame {
	enum lab_encoding encoding;
	unsigned int width;
	unsigned int height;
	bool hflip;
	bool vflip;
	/* YUV only. */
	bool limited_range;
	unsigned int interval_us;
	/* The part of that after the last row. */
	unsigned int blanking_us;

	/* Bayer only; the levels are for 10 bits, and 1 << 16 is unit gain. */
	unsigned int depth;
	unsigned int red_x;
	unsigned int red_y;
	unsigned int black_level;
	u32 gain[3];

	/* If set, the frame shows this instead of the bands. */
	const u32 *image;
	struct imager_window window;
	struct imager_exposure exposure;

	/* An even and an odd row for each horizontal band of the picture. */
	unsigned int samples;
	u16 rows[LAB_BANDS][2][LAB_MAX_SAMPLES];
	u8 scratch[2][2 * LAB_MAX_SAMPLES] __aligned(8);
};

/* How a receiver stores the samples of a row. */
enum lab_packing { LAB_PACK_8, LAB_PACK_16, LAB_PACK_CSI2_10 };

struct lab_plane {
	phys_addr_t address;
	/* If set, the buffer is scattered over these, as behind an IOMMU. */
	struct sg_table *pages;
	unsigned int stride;
	unsigned int rows;
	enum lab_packing packing;
	/* How far LAB_PACK_16 moves a sample up. */
	unsigned int shift;
	/* If step is set, only samples pick[0] and, if it differs, pick[1] of each step. */
	unsigned int step;
	unsigned int pick[2];
	bool half_height;
};

struct lab_sensor_model {
	const char *compatible;
	bool (*streaming)(const struct lab_chip *chip);
	void (*describe)(const struct lab_chip *chip, struct lab_frame *frame);
	/* If set, the sensor takes a scene. */
	struct lab_exposure (*read_exposure)(const struct lab_chip *chip);
	struct lab_silicon silicon;
};

struct lab_receiver_model {
	/* Frames flow while one of these bits is set in this register. */
	unsigned int enable;
	u32 enable_bits;
	/* If set, this tells instead: a bit for each channel that wants frames. */
	u32 (*running)(struct lab_receiver *rx);
	/* If set, a register that is not zero after the driver starts a stream. */
	unsigned int restart;
	/* If set, a register that the driver reads back after clearing it. */
	unsigned int write_clears;
	bool can_flag_errors;
	/* The buffer of a frame is known only at its end. */
	bool paints_at_end;

	/* Runs all the time, for hardware that must answer without streaming. */
	void (*poll)(struct lab_receiver *rx);
	void (*paint)(struct lab_receiver *rx, struct lab_frame *frame);
	void (*frame_start)(struct lab_receiver *rx);
	void (*frame_end)(struct lab_receiver *rx);
};

struct lab_receiver {
	struct lab_board *board;
	const struct lab_receiver_model *model;
	phys_addr_t address;
	void __iomem *registers;
	unsigned int irq;
	/* Of frames that no sensor model describes; 0 is the default. */
	unsigned int interval_us;
	/* Of the frame in progress, from 0 in each stream. */
	unsigned int sequence;
	/* The channels on which that frame has started. */
	u32 channels;
	/* It has ended, and the next has not started. */
	bool in_blanking;
	unsigned int blanking_us;
	/* If set, frames flow only while a sensor streams, and are painted. */
	struct lab_frame *frame;
	struct perf_event *__percpu *watch;
};

static inline u32 lab_read(const struct lab_receiver *rx, unsigned int offset)
{
	return readl(rx->registers + offset);
}

static inline void lab_write(struct lab_receiver *rx, unsigned int offset, u32 value)
{
	writel(value, rx->registers + offset);
}

/* answers.c */
int lab_add_answers(struct lab_board *board, struct device_node *node);

/* board.c */
int lab_board_interrupt(struct lab_board *board, unsigned int line);
void __iomem *lab_board_registers(struct lab_board *board, struct device_node *node,
				  phys_addr_t *address);

/* controls.c */
int lab_add_controls(struct lab_board *board);

/* dma.c */
extern struct platform_driver lab_dma_driver;

/* exposure.c */
void lab_latch_if_due(struct lab_chip *chip);
void lab_latch_lenses(struct lab_board *board);
/* In flash.c. The first is for before and after each transfer. */
void lab_time_flash(struct lab_chip *chip);
unsigned int lab_flash_light(const struct lab_board *board);
void lab_expose(struct lab_chip *chip, const struct lab_board *board, unsigned int sequence,
		struct lab_frame *frame);

/* follower.c */
int lab_add_follower(struct lab_board *board, struct device_node *node);

/* frame-clock.c */
int lab_add_frame_clock(struct lab_board *board, struct device_node *node);
int lab_start_frame_clock(struct lab_receiver *rx);
void lab_interrupt(struct lab_receiver *rx, unsigned int status, u32 bits);

/* i2c.c */
extern struct platform_driver lab_i2c_driver;

/* inline-isp.c */
void lab_develop(struct lab_frame *frame, unsigned int width, const struct lab_plane *luma,
		 const struct lab_plane *chroma);

/* jpeg.c */
size_t lab_paint_jpeg(const struct lab_frame *frame, phys_addr_t address, size_t size);

/* phy.c */
extern struct platform_driver lab_phy_driver;

/* picture.c */
void *lab_dma_memory(phys_addr_t address, size_t size);
unsigned int lab_band(const struct lab_frame *frame, unsigned int y);
void lab_render(struct lab_frame *frame);
const u16 *lab_bayer_row(const struct lab_frame *frame, unsigned int y, u16 *room);
void lab_paint_plane(struct lab_frame *frame, const struct lab_plane *plane);

/* receivers.c, receivers-channels.c, receivers-painting.c */
const struct lab_receiver_model *lab_find_receiver(const struct device_node *node);
extern const struct lab_receiver_model lab_cfe, lab_rkcif, lab_vfe480, lab_vfe480_lite;
extern const struct lab_receiver_model lab_c3_isp, lab_imx7_csi, lab_sun6i_csi, lab_unicam;
/* Set by the module of camss.c. */
extern void (*lab_paint_vfe)(struct lab_receiver *rx, struct lab_frame *frame);

/* scene.c */
int lab_add_scene(struct lab_board *board);
bool lab_takes_scene(const struct lab_board *board);
const u32 *lab_scene_image(const struct lab_board *board, const struct imager_window *window);

/* sensors.c */
const struct lab_sensor_model *lab_find_sensor(const struct device_node *node);

/* watch.c */
void lab_watch(struct lab_receiver *rx);
void lab_unwatch(struct lab_receiver *rx);

#endif
