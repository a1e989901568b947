/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Builds a file in the layout of Intel's .aiqb, with made-up values
 */

#pragma once

#include <bit>
#include <stdint.h>
#include <string>

namespace libcamera::padwalk {

/* Of a sensor of 1920x1080 in GRBG, under lamps of 2850, 2870 and 6500 K. */
struct AiqbFile {
	static std::string number(uint32_t value, size_t size)
	{
		std::string bytes;
		for (; size; size--, value >>= 8)
			bytes += static_cast<char>(value);
		return bytes;
	}

	static std::string words(std::initializer_list<uint32_t> values)
	{
		std::string bytes;
		for (const uint32_t value : values)
			bytes += number(value, 2);
		return bytes;
	}

	static std::string reals(std::initializer_list<float> values)
	{
		std::string bytes;
		for (const float value : values)
			bytes += number(std::bit_cast<uint32_t>(value), 4);
		return bytes;
	}

	static std::string record(uint16_t type, uint8_t version, const std::string &body)
	{
		return number(body.size() + 8, 4) + words({ version, type }) + body;
	}

	static std::string section(const std::string &tag, size_t header, const std::string &body)
	{
		return tag + number(header + body.size(), 4) + std::string(header - 8, 0) + body;
	}

	std::string matrices() const
	{
		const auto light = [&](uint32_t lamp, float red, float blue, float x, float y, uint32_t kelvin,
				       float strength) {
			return number(lamp, 4) + reals({ red, blue, x, y }) +
			       (matrixVersion > 100 ? number(kelvin, 4) : "") +
			       reals({ strength + tint, 1 - strength, 0, -0.25f, 1.5f, -0.25f, 0, -0.5f, 1.5f }) +
			       std::string(2 * 36, 1);
		};
		return words({ 3, 2 }) + number(0, 4) + number(180, 4) +
		       light(1, 0.9f, 0.4f, 0.4476f, 0.4074f, 2850, 2.0f) +
		       light(20, 0.8f, 0.4f, 0.446f, 0.407f, 2870, 2.5f) +
		       light(6, 0.5f, 0.7f, 0.3127f, 0.329f, 6500, 1.5f);
	}

	/* The first sample of red's grid is the largest. */
	static std::string shading()
	{
		std::string bytes = std::string("\0\1\xff\xff\2\3", 6) + std::string(10, -1) + words({ 1, 4, 3, 3 }) +
				    number(6, 4) + reals({ 0.5f, 0.7f, 0, 0 }) + words({ 5 });
		for (const uint32_t corner : { 6144, 8192, 5120, 6144 })
			bytes += words({ corner, 3072, 4096, 3072, 2048, 3072, 4096, 3072, 4096 });
		return bytes;
	}

	std::string bare() const
	{
		const auto black = [](uint32_t gain, uint32_t level) {
			return number(1000, 4) + number(gain << 16, 4) + words({ level, level + 256, level, level });
		};

		return section(
			"AIQB", 24,
			record(1, 101, "A comment") + record(2, 102, words({ 1920, 1080, 15, order, 10 })) +
				record(3, 100, number(2, 4) + black(8, 70 << 8) + black(1, 64 << 8)) +
				record(15, 101, words({ 2, 0, 20493, 21561, 512, 768, 29334, 26699, 1024, 384 })) +
				(hasColour ? record(25, matrixVersion, matrices()) + record(28, 100, shading()) : ""));
	}

	std::string whole() const
	{
		return section("CPFF", 24,
			       section("LAIQ", 16, "other") + section("LCMC", 16, section("DFLT", 16, bare())));
	}

	uint32_t order = 0;
	uint8_t matrixVersion = 101;
	float tint = 0.0f;
	bool hasColour = true;
};

} /* namespace libcamera::padwalk */
