// SPDX-License-Identifier: LGPL-2.1-or-later
/* The optics and the electronics of the simulated sensor. */

#include "imager.h"

#define ONE IMAGER_ONE
#define NS_PER_SECOND 1000000000ULL

/*
 * A least-squares fit, in thousandths, to the calibration of the imx219 that
 * Raspberry Pi publishes. It is within 4% of its white points and 5% of its
 * shading. Other light lies on the line through these two, in mireds.
 */
static const struct fit {
	int temperature;
	/* What each filter passes of white, and how that is made up of sRGB's primaries. */
	int white[3];
	int filters[3][3];
	/* The loss towards the corners is 1 + a r^2 + b r^4 + c r^6. */
	int falloff[3][3];
} fits[2] = {
	{
		3000,
		{ 925, 1000, 444 },
		{ { 564, 219, 217 }, { 225, 530, 245 }, { 168, 279, 553 } },
		{ { 2834, 3047, -2921 }, { 2150, 184, -217 }, { 1956, 73, 46 } },
	},
	{
		5000,
		{ 656, 1000, 647 },
		{ { 541, 201, 258 }, { 187, 490, 323 }, { 142, 208, 650 } },
		{ { 2720, 2111, -2007 }, { 2150, 184, -217 }, { 1994, 166, -108 } },
	},
};

/* In pixels of the array. The polynomials hold up to r = 1. */
#define AXIS_X 1607
#define AXIS_Y 1207
#define FALLOFF_RADIUS 2048

/* Codes for each electron, and the read noise in codes; both at unit gain. */
#define SHOT_NOISE (ONE * 45 / 100)
#define READ_NOISE (ONE * 60 / 100)

/* The light swings by this share of its mean. */
#define FLICKER_DEPTH (ONE / 2)

/* Steps of the lens for each pixel of the blur's standard deviation. */
#define STEPS_PER_PIXEL 32

/* How one colour of the sensor sees the scene. */
struct channel {
	int64_t filter[3];
	int64_t falloff[3];
};

static uint64_t square_root(uint64_t value)
{
	uint64_t root = 0;

	for (uint64_t bit = 1ULL << 31; bit; bit >>= 1) {
		if ((root | bit) * (root | bit) <= value)
			root |= bit;
	}

	return root;
}

uint16_t imager_linear(unsigned int value, unsigned int white)
{
	const uint64_t coded = ((uint64_t)value << 24) / white;
	const uint64_t base = (coded * 1000 + (55 << 24)) / 1055;
	const uint64_t square = base * base >> 24;
	uint64_t root = 0;

	if (value * 100000ULL <= white * 4045ULL)
		return (coded * 100 / 1292 + 128) >> 8;

	/* The power of 2.4 is the square times its fifth root. */
	for (uint64_t bit = 1 << 23; bit; bit >>= 1) {
		const uint64_t trial = root | bit, twice = trial * trial >> 24;

		if (((twice * twice >> 24) * trial >> 24) <= square)
			root = trial;
	}

	return square * root >> 32;
}

uint32_t imager_gain(enum imager_gain_law law, unsigned int scale, unsigned int codes)
{
	const uint64_t most = 4096ULL * ONE, share = (uint64_t)codes * ONE / scale, fraction = share % ONE;
	uint64_t gain = most;

	if (law == IMAGER_GAIN_LINEAR)
		gain = ONE + share;
	if (law == IMAGER_GAIN_RECIPROCAL && codes < scale)
		gain = (uint64_t)scale * ONE / (scale - codes);
	/* A parabola is within 0.3% of a power of two. */
	if (law == IMAGER_GAIN_EXPONENTIAL && share < 12 * ONE)
		gain = (ONE + fraction * (43024 + 22512 * fraction / ONE) / ONE) << share / ONE;

	return gain < most ? gain : most;
}

/* In turn: too bright and pink, and dim before the black level has settled. */
void imager_spoil(struct imager_exposure *exposure, unsigned int frame)
{
	for (unsigned int c = 0; c < 3; c++) {
		const uint64_t factor = frame % 2 ? exposure->factors[c] / 8 : exposure->factors[c] * (c == 1 ? 3ULL : 8ULL);

		exposure->factors[c] = factor >> 32 ? ~0U : factor;
	}

	if (frame % 2)
		exposure->black_level /= 4;
}

static int64_t fitted(int warm, int cool, unsigned int temperature)
{
	const int64_t a = fits[0].temperature, b = fits[1].temperature, t = temperature;

	return ((int64_t)warm * ONE + (int64_t)(cool - warm) * ONE * b * (t - a) / (t * (b - a))) / 1000;
}

static struct channel channel_of(const struct imager_optics *optics, unsigned int c)
{
	const unsigned int t = optics->temperature;
	const int64_t white = fitted(fits[0].white[c], fits[1].white[c], t);
	const int *given = optics->filters[c];
	struct channel channel;

	for (unsigned int i = 0; i < 3; i++) {
		const int64_t filter = given[0] || given[1] || given[2] ? (int64_t)given[i] * ONE / 1000 :
				       white * fitted(fits[0].filters[c][i], fits[1].filters[c][i], t) / ONE;

		channel.filter[i] = optics->colour ? filter : i == c ? ONE : 0;
		channel.falloff[i] = optics->shading ? fitted(fits[0].falloff[c][i], fits[1].falloff[c][i], t) : 0;
	}

	return channel;
}

/* 0, 1 or 2 for red, green or blue, at a place before the flips. */
static unsigned int colour_at(const struct imager_window *window, unsigned int u, unsigned int v)
{
	return window->mono ? 1 : (u + window->shift_x) % 2 + (v + window->shift_y) % 2;
}

/* Where one of \a count samples lies on an axis of the array, in 256ths of a pixel. */
static int64_t position(unsigned int index, unsigned int count, unsigned int start, unsigned int length)
{
	return 256LL * start + (256LL * index + 128) * length / count;
}

/* The same on an axis of the scene, counted from the centre of its first pixel. */
static unsigned int in_scene(int64_t at, unsigned int array, unsigned int scene)
{
	const int64_t fixed = at * scene / array - 128, last = 256LL * (scene - 1);

	return fixed < 0 ? 0 : fixed > last ? last : fixed;
}

static int64_t seen_at(const struct imager_scene *scene, const struct channel *channel, int64_t x, int64_t y)
{
	const unsigned int u = in_scene(x, IMAGER_ARRAY_WIDTH, scene->width), right = u % 256;
	const unsigned int v = in_scene(y, IMAGER_ARRAY_HEIGHT, scene->height), down = v % 256;
	const uint16_t *upper = scene->pixels + 3 * (v / 256 * scene->width + u / 256);
	const uint16_t *lower = down ? upper + 3 * scene->width : upper;
	const unsigned int next = right ? 3 : 0;
	int64_t sum = 0;

	for (unsigned int i = 0; i < 3; i++) {
		const int64_t above = upper[i] * (256 - right) + upper[i + next] * right;
		const int64_t below = lower[i] * (256 - right) + lower[i + next] * right;

		sum += (above * (256 - down) + below * down) * channel->filter[i];
	}

	return sum > 0 ? sum >> 32 : 0;
}

static int64_t loss_at(const struct channel *channel, int64_t x, int64_t y)
{
	const int64_t dx = x / 256 - AXIS_X, dy = y / 256 - AXIS_Y;
	const int64_t square = (dx * dx + dy * dy) * ONE / (FALLOFF_RADIUS * FALLOFF_RADIUS);
	int64_t sum = 0;

	for (int i = 2; i >= 0; i--)
		sum = (sum + channel->falloff[i]) * (square < ONE ? square : ONE) / ONE;

	return ONE + sum;
}

void imager_project(const struct imager_scene *scene, const struct imager_optics *optics,
		    const struct imager_window *window, uint32_t *image)
{
	const struct channel channels[3] = { channel_of(optics, 0), channel_of(optics, 1), channel_of(optics, 2) };
	/* A binned sample is the mean of four, which differ only in a scene that is as fine. */
	const bool bins = window->crop_width >= 2 * window->width && 2 * scene->width > IMAGER_ARRAY_WIDTH;

	for (unsigned int row = 0; row < window->height; row++) {
		const unsigned int v = window->vflip ? window->height - 1 - row : row;
		const int64_t y = position(v, window->height, window->top, window->crop_height);

		for (unsigned int column = 0; column < window->width; column++) {
			const unsigned int u = window->hflip ? window->width - 1 - column : column;
			const int64_t x = position(u, window->width, window->left, window->crop_width);
			const struct channel *channel = &channels[colour_at(window, u, v)];
			int64_t light = 0;

			if (bins) {
				for (unsigned int i = 0; i < 4; i++)
					light += seen_at(scene, channel, x + (i % 2 ? 256 : -256), y + (i / 2 ? 256 : -256));
				light /= 4;
			} else {
				light = seen_at(scene, channel, x, y);
			}

			*image++ = light * ONE / loss_at(channel, x, y);
		}
	}
}

/* Move each of \a count samples towards its neighbour. */
static void smear(uint32_t *samples, const uint32_t *neighbours, unsigned int count, int step, int64_t share)
{
	for (; count; count--, samples += step, neighbours += step)
		*samples += (((int64_t)*neighbours - *samples) * share + ONE / 2) >> 16;
}

void imager_defocus(const struct imager_window *window, unsigned int steps, uint32_t *image)
{
	const unsigned int width = window->width, height = window->height;
	/* Samples of one colour are two apart. */
	const uint64_t deviation = (uint64_t)steps * ONE * width / (2 * STEPS_PER_PIXEL * window->crop_width);
	/* Two rounds there and back come near a Gaussian. Each has a variance of 2 s / (1 - s)^2. */
	const int64_t variance = deviation * deviation / ONE / 2;
	int64_t share;

	if (variance < ONE / 256 || width < 4 || height < 4)
		return;
	share = ONE + (ONE - (int64_t)square_root((ONE + 2 * variance) * ONE)) * ONE / variance;

	for (unsigned int round = 0; round < 2; round++) {
		for (uint32_t *row = image; row < image + height * width; row += width) {
			smear(row + 2, row, width - 2, 1, share);
			smear(row + width - 3, row + width - 1, width - 2, -1, share);
		}

		smear(image + 2 * width, image, (height - 2) * width, 1, share);
		smear(image + (height - 2) * width - 1, image + height * width - 1, (height - 2) * width, -1, share);
	}
}

/* The sine of the flicker's phase, by Bhaskara's formula. */
static int64_t flicker_sine(unsigned int hertz, uint64_t ns)
{
	const int64_t phase = ns % NS_PER_SECOND * hertz % NS_PER_SECOND * 2 * ONE / NS_PER_SECOND;
	const int64_t arch = phase % ONE * (ONE - phase % ONE);
	const int64_t sine = 16 * arch * ONE / (5LL * ONE * ONE - 4 * arch);

	return phase < ONE ? sine : -sine;
}

/* The mean of the light while the rolling shutter is open for row \a y. */
static int64_t flicker_in_row(const struct imager_exposure *exposure, unsigned int y)
{
	const uint64_t time = (uint64_t)exposure->lines * exposure->line_ns;
	const uint64_t open = exposure->start_ns + (uint64_t)y * exposure->line_ns + NS_PER_SECOND - time % NS_PER_SECOND;
	/* 2 pi f t */
	const int64_t angle = time * exposure->flicker / 1000 * 411775 / 1000000;

	if (!angle)
		return ONE;

	return ONE + FLICKER_DEPTH * (flicker_sine(exposure->flicker, open + time) -
				      flicker_sine(exposure->flicker, open)) / angle;
}

/* Nearly normal, as a sum of four bytes, with a standard deviation of 148. */
#define NOISE_UNIT 148

static int next_noise(uint64_t *state)
{
	uint32_t bytes;

	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	bytes = (*state >> 32) ^ (*state >> 47);
	bytes = (bytes & 0xff00ff) + (bytes >> 8 & 0xff00ff);
	return (int)((bytes & 0xffff) + (bytes >> 16)) - 510;
}

/* They are the same in every frame, and turn with the flips. */
static void add_hot_pixels(const struct imager_window *window, const struct imager_exposure *exposure, unsigned int v,
			   uint16_t *row)
{
	for (unsigned int u = 0; u < window->width; u++) {
		uint64_t hash = ((uint64_t)v << 32 | u) * 0x9e3779b97f4a7c15ULL;

		hash = (hash ^ hash >> 31) * 0xbf58476d1ce4e5b9ULL;
		if ((hash >> 32) * 1000000 >> 32 < exposure->hot_pixels)
			row[window->hflip ? window->width - 1 - u : u] = exposure->white_level;
	}
}

/* The noise is worked out for signals this many codes apart. */
#define NOISE_STEP 32

void imager_read_row(const struct imager_window *window, const struct imager_exposure *exposure,
		     const uint32_t *image, unsigned int y, uint16_t *row)
{
	const int64_t black = exposure->black_level, white = exposure->white_level;
	const uint64_t gain = exposure->analogue_gain, read_noise = READ_NOISE * gain / ONE;
	const int64_t light = flicker_in_row(exposure, y);
	const unsigned int v = window->vflip ? window->height - 1 - y : y;
	uint64_t state = (exposure->start_ns + y * 0x9e3779b97f4a7c15ULL) * 0xbf58476d1ce4e5b9ULL;
	int64_t deviations[1024 / NOISE_STEP + 1];
	uint64_t factors[2];

	state ^= state >> 29;
	for (unsigned int i = 0; i <= 1024 / NOISE_STEP; i++) {
		const uint64_t variance = SHOT_NOISE * gain * i * NOISE_STEP + read_noise * read_noise;

		deviations[i] = exposure->noise ? square_root(variance) / NOISE_UNIT : 0;
	}

	for (unsigned int x = 0; x < 2; x++) {
		const unsigned int u = window->hflip ? window->width - 1 - x : x;

		factors[x] = (uint64_t)exposure->factors[colour_at(window, u, v)] * light / ONE * (1023 - black);
	}

	image += y * window->width;
	for (unsigned int x = 0; x < window->width; x++) {
		const int64_t signal = image[x] * factors[x % 2] >> 16;
		const int64_t at = (signal < 1023 * ONE ? signal : 1023 * ONE) / NOISE_STEP;
		const int64_t *pair = &deviations[at >> 16];
		const int64_t deviation = pair[0] + ((pair[1] - pair[0]) * (at & (ONE - 1)) >> 16);
		const int64_t code = black + ((signal + deviation * next_noise(&state) + ONE / 2) >> 16);

		row[x] = code < 0 ? 0 : code > white ? white : code;
	}

	if (exposure->hot_pixels)
		add_hot_pixels(window, exposure, v, row);
}
