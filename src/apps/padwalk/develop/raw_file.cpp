/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame from a file
 */

#include "raw_file.h"

#include <errno.h>

#include <libcamera/base/utils.h>

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/formats.h"

#include "padwalk/convert/debayer_limits.h"
#include "padwalk/convert/frame_checks.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kLongestSide = 16384;
constexpr size_t kMostSizes = 6;

size_t rowBytesOf(const PixelFormat &format, unsigned int width)
{
	return PixelFormatInfo::info(format).stride(width, 0);
}

/* Those that keep a side of the \a given size, and then those with a sensor's usual shape. */
std::vector<Size> sizesFor(size_t length, const PixelFormat &format, const Size &given)
{
	std::vector<Size> sizes;
	for (unsigned int width = 2; width <= kLongestSide; width += 2) {
		const size_t row = rowBytesOf(format, width);
		if (length % row || length / row > kLongestSide || length / row < 2 ||
		    row == rowBytesOf(format, width + 2))
			continue;

		const Size size(width, length / row);
		if (size.width == given.width || size.height == given.height)
			sizes.insert(sizes.begin(), size);
		else if (size.height % 2 == 0 && size.width >= size.height && size.width <= 2 * size.height)
			sizes.push_back(size);
	}

	sizes.resize(std::min(sizes.size(), kMostSizes));
	return sizes;
}

std::vector<std::string> whatWouldFit(size_t length, const ImageFormat &given)
{
	const Size &size = given.size;
	std::vector<std::string> options;

	for (const Size &other : sizesFor(length, given.pixelFormat, size))
		options.push_back(concat("--size ", other));
	if (length % size.height == 0 && length / size.height >= rowBytesOf(given.pixelFormat, size.width))
		options.push_back(concat("--stride ", length / size.height));

	for (const PixelFormat &other : debayerInputs()) {
		if (other != given.pixelFormat && rowBytesOf(other, size.width) * size.height == length &&
		    BayerFormat::fromPixelFormat(other).order == BayerFormat::fromPixelFormat(given.pixelFormat).order)
			options.push_back(concat("--format ", other));
	}
	return options;
}

} /* namespace */

bool RawFile::isMono() const
{
	return BayerFormat::fromPixelFormat(format.pixelFormat).order == BayerFormat::MONO;
}

Result<RawFile> bareRawFile(std::string bytes, const PixelFormat &format, const Size &size, unsigned int stride)
{
	if (!std::ranges::count(debayerInputs(), format))
		return failure(-EDOM, format, " is no raw format; those are such as SRGGB10, SGRBG10_CSI2P and R8");
	if (!canDebayer(format, size) || !checkSize({ format, size }).ok())
		return failure(-EDOM, "a frame cannot be ", size, "; each side goes from 2 to ", kLongestSide);

	const size_t rowBytes = rowBytesOf(format, size.width);
	if (stride && stride < rowBytes)
		return failure(-EDOM, "a stride of ", stride, " is too short for rows of ", rowBytes, " bytes");

	const ImageFormat image = { format, size, { stride ? stride : static_cast<unsigned int>(rowBytes) } };
	const uint64_t whole = uint64_t{ image.strides[0] } * size.height;

	/* The last row may lack its padding. */
	if (bytes.size() <= whole && bytes.size() >= whole - image.strides[0] + rowBytes)
		return RawFile{ image, std::move(bytes) };

	const std::vector<std::string> options = whatWouldFit(bytes.size(), image);
	return failure(-EBADMSG, "it has ", bytes.size(), " bytes, and a frame of ", size, '-', format, " has ", whole,
		       bytes.size() > whole && bytes.size() % whole == 0
			       ? concat("; it may hold ", bytes.size() / whole, " frames")
			       : "",
		       options.empty() ? "; no size fits, so it may be cut short, compressed or have a header"
				       : "; these would fit: " + utils::join(options, ", "));
}

} /* namespace libcamera::padwalk */
