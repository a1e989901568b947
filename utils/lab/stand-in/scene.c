// SPDX-License-Identifier: GPL-2.0-only
/* A board's file "scene", which takes a PPM, and the image of it on the sensor. */

#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/version.h>
#include <linux/vmalloc.h>

#include "lab.h"

#define MAX_SIDE 8192

enum { MAGIC, WIDTH, HEIGHT, WHITE, FIELDS };

/* Sysfs hands over a file in pieces. */
struct ppm_reader {
	unsigned int fields[FIELDS];
	unsigned int field;
	bool in_field;
	bool in_comment;
	/* The bytes after the header. */
	size_t taken;
	u16 sample;
	u16 *pixels;
	u16 linear[1 << 16];
};

/* What an image was made from; each step is done again only if this changes. */
struct projection {
	struct imager_window window;
	struct imager_optics optics;
};

struct lab_scene {
	struct ppm_reader reader;
	struct imager_scene picture;
	struct projection projection;
	/* Of the left half of the frame, and of the right. */
	unsigned int defocus[2];
	u32 *sharp;
	u32 *image;
};

static int start_pixels(struct ppm_reader *reader)
{
	const unsigned int *fields = reader->fields;

	if (fields[MAGIC] != 6 || !in_range(fields[WIDTH], 1, MAX_SIDE) ||
	    !in_range(fields[HEIGHT], 1, MAX_SIDE) || !fields[WHITE])
		return -EINVAL;

	for (unsigned int i = 0; i <= fields[WHITE]; i++)
		reader->linear[i] = imager_linear(i, fields[WHITE]);

	reader->pixels = vmalloc(3 * sizeof(u16) * fields[WIDTH] * fields[HEIGHT]);
	return reader->pixels ? 0 : -ENOMEM;
}

static int take_header(struct ppm_reader *reader, u8 byte)
{
	unsigned int *value = &reader->fields[reader->field];

	if (reader->in_comment || byte == '#') {
		reader->in_comment = byte != '\n';
		if (reader->in_comment)
			return 0;
	}

	if (isdigit(byte)) {
		*value = 10 * *value + byte - '0';
		reader->in_field = true;
		return *value > U16_MAX ? -EINVAL : 0;
	}
	if (!isspace(byte))
		return byte == 'P' && reader->field == MAGIC ? 0 : -EINVAL;

	reader->field += reader->in_field;
	reader->in_field = false;
	return reader->field == FIELDS ? start_pixels(reader) : 0;
}

static void show(struct lab_scene *scene, unsigned int width, unsigned int height, const u16 *pixels)
{
	vfree(scene->picture.pixels);
	scene->picture = (struct imager_scene){ width, height, pixels };
	scene->projection = (struct projection){};
}

static int take(struct lab_scene *scene, u8 byte)
{
	struct ppm_reader *reader = &scene->reader;
	const unsigned int *fields = reader->fields;
	const bool wide = fields[WHITE] > U8_MAX;

	if (reader->field < FIELDS)
		return take_header(reader, byte);
	if (!reader->pixels)
		return -EINVAL;

	reader->sample = wide ? reader->sample << 8 | byte : byte;
	reader->pixels[reader->taken++ >> wide] = reader->linear[min_t(u16, reader->sample, fields[WHITE])];

	if (reader->taken >> wide == 3 * fields[WIDTH] * fields[HEIGHT]) {
		show(scene, fields[WIDTH], fields[HEIGHT], reader->pixels);
		reader->pixels = NULL;
	}

	return 0;
}

static ssize_t scene_write(struct file *file, struct kobject *kobj,
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 16, 0)
			   const
#endif
			   struct bin_attribute *attr, char *bytes, loff_t offset, size_t size)
{
	struct lab_board *board = dev_get_drvdata(kobj_to_dev(kobj));
	struct lab_scene *scene;

	guard(mutex)(&board->lock);
	scene = board->scene = board->scene ?: vzalloc(sizeof(*scene));
	if (!scene)
		return -ENOMEM;

	if (!offset) {
		vfree(scene->reader.pixels);
		memset(&scene->reader, 0, sizeof(scene->reader));
		if (size == 1 && bytes[0] == '\n')
			show(scene, 0, 0, NULL);
	}

	for (size_t i = 0; i < size; i++) {
		int ret = take(scene, bytes[i]);

		if (ret)
			return dev_err_probe(board->dev, ret, "a scene is one binary PPM of at most %ux%u\n",
					     MAX_SIDE, MAX_SIDE);
	}

	return size;
}

static struct bin_attribute scene_file = {
	.attr = { .name = "scene", .mode = 0200 },
	.write = scene_write,
};

static struct bin_attribute *scene_files[] = { &scene_file, NULL };

static const struct attribute_group scene_group = {
	.name = "lab-scene",
	/* How much of this is const differs between kernels. */
	.bin_attrs = (void *)scene_files,
};

int lab_add_scene(struct lab_board *board)
{
	return lab_takes_scene(board) ? devm_device_add_group(board->dev, &scene_group) : 0;
}

bool lab_takes_scene(const struct lab_board *board)
{
	const struct lab_chip *chip;

	list_for_each_entry(chip, &board->chips, list) {
		if (chip->model && chip->model->read_exposure)
			return board->picture != LAB_PICTURE_NONE;
	}

	return false;
}

static unsigned int steps_out_of_focus(const struct lab_board *board, unsigned int focus)
{
	const struct lab_chip *chip;

	list_for_each_entry(chip, &board->chips, list) {
		if (chip->is_lens && board->blur)
			return abs((int)chip->position - (int)focus);
	}

	return 0;
}

static void defocus_right_half(struct lab_scene *scene, const struct imager_window *window, unsigned int steps)
{
	const unsigned int count = window->width * window->height, half = window->width / 2;
	u32 *other = scene->image + count;

	memcpy(other, scene->sharp, sizeof(u32) * count);
	imager_defocus(window, steps, other);
	for (unsigned int at = half; at < count; at += window->width)
		memcpy(scene->image + at, other + at, sizeof(u32) * (window->width - half));
}

/* The light on each sample of \a window, or NULL if the board shows the bars. */
const u32 *lab_scene_image(const struct lab_board *board, const struct imager_window *window)
{
	const struct projection wanted = { *window, board->optics };
	const size_t size = sizeof(u32) * window->width * window->height;
	const unsigned int left = steps_out_of_focus(board, board->focus);
	const unsigned int right = board->right_focus == LAB_SAME_FOCUS ? left :
				   steps_out_of_focus(board, board->right_focus);
	struct lab_scene *scene = board->scene;

	if (!scene || !scene->picture.pixels || !size || window->width > IMAGER_ARRAY_WIDTH ||
	    window->height > IMAGER_ARRAY_HEIGHT)
		return NULL;

	if (memcmp(&wanted, &scene->projection, sizeof(wanted))) {
		vfree(scene->sharp);
		scene->projection = wanted;
		scene->defocus[0] = scene->defocus[1] = 0;
		scene->sharp = vmalloc(3 * size);
		scene->image = scene->sharp + window->width * window->height;
		if (scene->sharp)
			imager_project(&scene->picture, &board->optics, window, scene->sharp);
	}

	if (!scene->sharp || (!left && !right))
		return scene->sharp;

	if (left != scene->defocus[0] || right != scene->defocus[1]) {
		scene->defocus[0] = left;
		scene->defocus[1] = right;
		memcpy(scene->image, scene->sharp, size);
		imager_defocus(window, left, scene->image);
		if (right != left)
			defocus_right_half(scene, window, right);
	}

	return scene->image;
}
