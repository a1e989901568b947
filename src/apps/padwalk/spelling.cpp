/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats and sizes, as people type them
 */

#include "spelling.h"

#include <algorithm>
#include <charconv>
#include <span>

#include <libcamera/base/utils.h>

#include <libcamera/formats.h>

#include "apps/padwalk/dump/notation.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

constexpr double kSlowest = 0.001;
constexpr double kFastest = 100000;

using FormatName = std::pair<std::string_view, PixelFormat>;
using FormatNames = std::span<const FormatName>;

/* A name that is listed twice is ambiguous. */
/* clang-format off */
constexpr std::pair<std::string_view, Size> kSizeNames[] = {
	{ "qvga", { 320, 240 } }, { "vga", { 640, 480 } }, { "360p", { 640, 360 } },
	{ "480p", { 640, 480 } }, { "480p", { 720, 480 } }, { "480p", { 854, 480 } },
	{ "576p", { 720, 576 } }, { "720p", { 1280, 720 } }, { "1080p", { 1920, 1080 } },
	{ "1440p", { 2560, 1440 } }, { "2160p", { 3840, 2160 } },
	{ "4k", { 3840, 2160 } }, { "4k", { 4096, 2160 } },
};

/* GStreamer and FFmpeg both name the bytes in memory, where libcamera names the bits of a word. */
constexpr FormatName kGStreamerNames[] = {
	{ "yuy2", formats::YUYV }, { "i420", formats::YUV420 }, { "y42b", formats::YUV422 },
	{ "y444", formats::YUV444 }, { "rgb", formats::BGR888 }, { "bgr", formats::RGB888 },
	{ "rgbx", formats::XBGR8888 }, { "bgrx", formats::XRGB8888 }, { "xrgb", formats::BGRX8888 },
	{ "xbgr", formats::RGBX8888 }, { "rgba", formats::ABGR8888 }, { "bgra", formats::ARGB8888 },
	{ "argb", formats::BGRA8888 }, { "abgr", formats::RGBA8888 }, { "rgb16", formats::RGB565 },
	{ "gray8", formats::R8 }, { "gray16_le", formats::R16 }, { "jpeg", formats::MJPEG },
};

constexpr FormatName kFfmpegNames[] = {
	{ "nv12", formats::NV12 }, { "nv21", formats::NV21 }, { "nv16", formats::NV16 }, { "mjpeg", formats::MJPEG },
	{ "yuyv422", formats::YUYV }, { "uyvy422", formats::UYVY }, { "yvyu422", formats::YVYU },
	{ "yuv420p", formats::YUV420 }, { "yuv422p", formats::YUV422 }, { "yuv444p", formats::YUV444 },
	{ "rgb24", formats::BGR888 }, { "bgr24", formats::RGB888 }, { "rgb0", formats::XBGR8888 },
	{ "bgr0", formats::XRGB8888 }, { "0rgb", formats::BGRX8888 }, { "0bgr", formats::RGBX8888 },
	{ "rgb565le", formats::RGB565 }, { "rgb565be", formats::RGB565_BE }, { "gray", formats::R8 },
	{ "gray10le", formats::R10 }, { "gray12le", formats::R12 }, { "gray16le", formats::R16 },
	{ "bayer_bggr8", formats::SBGGR8 }, { "bayer_gbrg8", formats::SGBRG8 },
	{ "bayer_grbg8", formats::SGRBG8 }, { "bayer_rggb8", formats::SRGGB8 },
	{ "bayer_bggr16le", formats::SBGGR16 }, { "bayer_gbrg16le", formats::SGBRG16 },
	{ "bayer_grbg16le", formats::SGRBG16 }, { "bayer_rggb16le", formats::SRGGB16 },
};
/* clang-format on */

std::string upperCase(std::string text)
{
	std::ranges::transform(text, text.begin(), [](unsigned char c) { return toupper(c); });
	return text;
}

/* With "x" between the sides, and "@" before the rate. */
std::string plainSize(const std::string &word)
{
	std::string text = lowerCase(word);
	std::erase(text, ' ');

	for (std::string_view times : { "\u00d7", "*" }) {
		if (const size_t at = text.find(times); at != std::string::npos)
			text.replace(at, times.size(), "x");
	}

	if (text.ends_with("fps"))
		text.resize(text.size() - 3);

	const size_t progressive = text.find('p');
	if (progressive < text.size() - 1 && text[progressive + 1] != '@')
		text.insert(progressive + 1, "@");
	return text;
}

/* Some fourccs have small letters; the spelling as given comes first. */
std::vector<PixelFormat> byFourcc(const std::string &word)
{
	std::vector<PixelFormat> matches;

	for (unsigned int flips = 0; flips < 16; flips++) {
		std::string name = word.substr(0, 4) + upperCase(word.substr(std::min<size_t>(word.size(), 4)));
		name.erase(name.find_last_not_of(' ') + 1);
		for (size_t i = 0; i < std::min<size_t>(name.size(), 4); i++)
			name[i] ^= (flips >> i & 1) && isalpha(static_cast<unsigned char>(name[i])) ? 0x20 : 0;
		matches.push_back(toPixelFormat(fourccFromName(name).value_or(0)));
	}

	return matches;
}

/* GStreamer writes Bayer formats as "rggb" and "rggb10le". */
PixelFormat byBayerName(const std::string &upper)
{
	if (upper.size() != 4 && !upper.ends_with("LE"))
		return {};

	return PixelFormat::fromString('S' + (upper.size() == 4 ? upper + '8' : upper.substr(0, upper.size() - 2)));
}

Error unknownFormat(const std::string &word, std::vector<PixelFormat> offered)
{
	std::erase_if(offered, [&](const PixelFormat &format) {
		return word.empty() || format.toString().find(upperCase(word)) == std::string::npos;
	});
	if (offered.empty())
		return failure(-EDOM, '\'', word, "' is not a pixel format; 'padwalk formats' shows some that are");

	return failure(-EDOM, '\'', word, "' is only part of a pixel format's name; give one of ",
		       utils::join(offered, ", ", [](const PixelFormat &format) { return format.toString(); }));
}

} /* namespace */

std::string ffmpegName(const PixelFormat &format)
{
	const auto *named = std::ranges::find(kFfmpegNames, format, &FormatName::second);
	return named == std::end(kFfmpegNames) ? std::string() : std::string(named->first);
}

Result<SizeAndRate> parseSizeAndRate(const std::string &word)
{
	const std::string text = plainSize(word);
	const size_t at = std::min(text.find('@'), text.size());
	const std::string_view name = std::string_view(text).substr(0, at);

	std::vector<Size> named;
	for (const auto &[other, size] : kSizeNames) {
		if (name == other)
			named.push_back(size);
	}
	if (named.size() > 1)
		return failure(-EDOM, '\'', word, "' stands for several sizes; give one of ",
			       utils::join(named, ", ", [](const Size &size) { return size.toString(); }));

	SizeAndRate result{ named.empty() ? parseSize(name.substr(0, name.find('p'))).value_or(Size()) : named[0] };
	bool good = isPlausible(result.size);

	if (at < text.size()) {
		double rate = 0;
		const char *end = text.data() + text.size();
		good &= std::from_chars(text.data() + at + 1, end, rate).ptr == end && rate >= kSlowest &&
			rate <= kFastest;
		result.rate = rate;
	}

	if (!good)
		return failure(-EDOM, '\'', word, "' is not a size such as 1280x720, 720p or 1280x720@30");
	return result;
}

Result<Rectangle> parseRegion(const std::string &word)
{
	std::string text = word;
	std::erase_if(text, [](char c) { return c == '(' || c == ')' || c == ' '; });

	const size_t comma = text.find(','), slash = text.find('/');
	if (comma < slash && slash != std::string::npos) {
		const std::optional<uint32_t> x = parseNumber(text.substr(0, comma)),
					      y = parseNumber(text.substr(comma + 1, slash - comma - 1));
		const Result<SizeAndRate> size = parseSizeAndRate(text.substr(slash + 1));
		if (x && y && std::max(*x, *y) <= INT16_MAX && size && !size->rate)
			return Rectangle(static_cast<int>(*x), static_cast<int>(*y), size->size);
	}
	return failure(-EDOM, '\'', word, "' is no crop; write it as X,Y/WxH, such as 400,300/320x200");
}

Result<PixelFormat> parseFormat(const std::string &word, const std::vector<PixelFormat> &offered)
{
	std::vector<PixelFormat> matches = byFourcc(word);
	matches.insert(matches.begin(), PixelFormat::fromString(upperCase(word)));
	std::erase_if(matches, [](const PixelFormat &format) { return !format.isValid(); });

	if (!matches.empty()) {
		const auto known = std::ranges::find_first_of(matches, offered);
		return known != matches.end() ? *known : matches.front();
	}

	for (const FormatNames names : { FormatNames(kGStreamerNames), FormatNames(kFfmpegNames) }) {
		if (const auto named = std::ranges::find(names, lowerCase(word), &FormatName::first);
		    named != names.end())
			return named->second;
	}

	const PixelFormat bayer = byBayerName(upperCase(word));
	return bayer.isValid() ? Result<PixelFormat>(bayer) : unknownFormat(word, offered);
}

} /* namespace libcamera::padwalk */
