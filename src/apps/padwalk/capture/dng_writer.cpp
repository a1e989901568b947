/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame and its metadata as DNG
 */

#include "dng_writer.h"

#include <cmath>
#include <memory>
#include <sys/mman.h>
#include <tiffio.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

#include <libcamera/control_ids.h>

#include "libcamera/internal/bayer_format.h"

#include "apps/padwalk/calibrate/samples.h"
#include "apps/padwalk/files.h"

namespace libcamera::padwalk {

namespace {

using DngMatrix = std::array<float, 9>;

constexpr DngMatrix kXyzToSrgb = {
	3.2406f, -1.5372f, -0.4986f, -0.9689f, 1.8758f, 0.0415f, 0.0557f, -0.2040f, 1.0570f
};
constexpr uint16_t kDaylightD65 = 21;
constexpr uint16_t kLinearRaw = 34892;

/* What the sensor makes of XYZ: sRGB, with the colour matrix and then the white balance undone. */
DngMatrix xyzToSensor(const DngMatrix &matrix, const std::array<float, 3> &neutral)
{
	const auto at = [&](size_t row, size_t column) { return matrix[row % 3 * 3 + column % 3]; };
	const auto cofactor = [&](size_t row, size_t column) {
		return at(row + 1, column + 1) * at(row + 2, column + 2) -
		       at(row + 1, column + 2) * at(row + 2, column + 1);
	};

	/* Without saturation, the matrix has no inverse. */
	const float determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
	const bool isRegular = std::abs(determinant) > 0.01f;

	DngMatrix result = {};
	for (size_t i = 0; i < result.size(); i++) {
		for (size_t k = 0; k < 3; k++)
			result[i] += neutral[i / 3] * (isRegular ? cofactor(k, i / 3) / determinant : k == i / 3) *
				     kXyzToSrgb[3 * k + i % 3];
	}
	return result;
}

/* Returns its offset, and begins the next directory. */
uint64_t writeExif(TIFF *tiff, const ControlList &metadata)
{
	TIFFCreateEXIFDirectory(tiff);
	TIFFSetField(tiff, EXIFTAG_EXIFVERSION, "0230");
	if (const std::optional<int32_t> time = metadata.get(controls::ExposureTime))
		TIFFSetField(tiff, EXIFTAG_EXPOSURETIME, *time / 1e6);
	if (const std::optional<float> gain = metadata.get(controls::AnalogueGain)) {
		const auto iso = static_cast<uint16_t>(std::min(100 * *gain, 65535.0f));
		TIFFSetField(tiff, EXIFTAG_ISOSPEEDRATINGS, 1, &iso);
	}

	uint64_t offset = 0;
	TIFFWriteCustomDirectory(tiff, &offset);
	TIFFFreeDirectory(tiff);
	TIFFCreateDirectory(tiff);
	return offset;
}

void describeColours(TIFF *tiff, const Samples &samples, const ControlList &metadata)
{
	std::array<uint8_t, 4> pattern;
	for (unsigned int i = 0; i < pattern.size(); i++)
		pattern[i] = samples.colours.colourAt(i % 2, i / 2);

	const uint16_t cell[] = { 2, 2 };
	TIFFSetField(tiff, TIFFTAG_CFAREPEATPATTERNDIM, cell);
	TIFFSetField(tiff, TIFFTAG_CFAPATTERN, 4, pattern.data());

	/* libcamera has them as red, both greens and blue. */
	if (const auto levels = metadata.get(controls::SensorBlackLevels)) {
		std::array<float, 4> black;
		for (size_t i = 0; i < black.size(); i++)
			black[i] = static_cast<float>((*levels)[pattern[i] + pattern[i] / 2]);
		TIFFSetField(tiff, TIFFTAG_BLACKLEVELREPEATDIM, cell);
		TIFFSetField(tiff, TIFFTAG_BLACKLEVEL, 4, black.data());
	}

	std::array<float, 3> neutral = { 1, 1, 1 };
	if (const auto gains = metadata.get(controls::ColourGains); gains && (*gains)[0] > 0 && (*gains)[1] > 0)
		neutral = { 1 / (*gains)[0], 1, 1 / (*gains)[1] };

	DngMatrix matrix = {};
	if (const auto given = metadata.get(controls::ColourCorrectionMatrix))
		std::ranges::copy(*given, matrix.begin());

	TIFFSetField(tiff, TIFFTAG_ASSHOTNEUTRAL, 3, neutral.data());
	TIFFSetField(tiff, TIFFTAG_COLORMATRIX1, 9, xyzToSensor(matrix, neutral).data());
	TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT1, kDaylightD65);
}

void describeImage(TIFF *tiff, const RawFile &frame, const std::string &model, Orientation orientation)
{
	const uint8_t version[] = { 1, 2, 0, 0 };
	const uint32_t white = 65536 - (65536 >> BayerFormat::fromPixelFormat(frame.format.pixelFormat).bitDepth);

	TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, 0);
	TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, frame.format.size.width);
	TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, frame.format.size.height);
	TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, frame.format.size.height);
	TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
	TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
	TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
	TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
	TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, frame.isMono() ? kLinearRaw : PHOTOMETRIC_CFA);
	TIFFSetField(tiff, TIFFTAG_ORIENTATION, static_cast<int>(orientation));
	TIFFSetField(tiff, TIFFTAG_MAKE, "libcamera");
	TIFFSetField(tiff, TIFFTAG_MODEL, model.c_str());
	TIFFSetField(tiff, TIFFTAG_UNIQUECAMERAMODEL, model.c_str());
	TIFFSetField(tiff, TIFFTAG_SOFTWARE, "padwalk");
	TIFFSetField(tiff, TIFFTAG_DNGVERSION, version);
	TIFFSetField(tiff, TIFFTAG_WHITELEVEL, 1, &white);
}

} /* namespace */

Result<std::string> toDng(const RawFile &frame, const ControlList &metadata, const std::string &model,
			  Orientation orientation)
{
	const UniqueFD file(memfd_create("dng", MFD_CLOEXEC));
	const std::string path = concat("/proc/self/fd/", file.get());
	std::unique_ptr<TIFF, void (*)(TIFF *)> tiff(TIFFOpen(path.c_str(), "w"), TIFFClose);
	if (!tiff)
		return failure(-EIO, "cannot make a DNG in memory");

	const uint64_t exif = writeExif(tiff.get(), metadata);
	describeImage(tiff.get(), frame, model, orientation);
	TIFFSetField(tiff.get(), TIFFTAG_EXIFIFD, exif);
	TIFFSetField(tiff.get(), TIFFTAG_BASELINEEXPOSURE,
		     std::log2(metadata.get(controls::DigitalGain).value_or(1.0f)));

	Samples samples(frame);
	if (!frame.isMono()) {
		describeColours(tiff.get(), samples, metadata);
	} else if (const auto levels = metadata.get(controls::SensorBlackLevels)) {
		const auto black = static_cast<float>((*levels)[1]);
		TIFFSetField(tiff.get(), TIFFTAG_BLACKLEVEL, 1, &black);
	}

	if (TIFFWriteEncodedStrip(tiff.get(), 0, samples.values.data(), 2 * std::ssize(samples.values)) < 0 ||
	    !TIFFWriteDirectory(tiff.get()))
		return failure(-EIO, "cannot make a DNG in memory");

	tiff.reset();
	return readFile(path);
}

} /* namespace libcamera::padwalk */
