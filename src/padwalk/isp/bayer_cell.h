/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours of a mosaic
 */

#pragma once

namespace libcamera::padwalk {

struct BayerRow {
	/* Of the colour that the row has beside green: 0 for red, 2 for blue. */
	unsigned int own() const { return hasRed ? 0 : 2; }
	unsigned int other() const { return 2 - own(); }

	bool startsWithGreen;
	/* Or else blue. */
	bool hasRed;
};

struct BayerCell {
	BayerRow row(unsigned int y) const { return y % 2 ? BayerRow{ !upper.startsWithGreen, !upper.hasRed } : upper; }

	/* 0, 1 or 2 for red, green or blue. A mono sensor is all green. */
	unsigned int colourAt(unsigned int x, unsigned int y) const
	{
		return isMono || (x % 2 == 0) == row(y).startsWithGreen ? 1 : row(y).own();
	}

	BayerRow upper;
	bool isMono;
};

} /* namespace libcamera::padwalk */
