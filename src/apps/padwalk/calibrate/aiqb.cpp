/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the calibration in one of Intel's .aiqb files
 */

#include "aiqb.h"

#include <algorithm>
#include <bit>
#include <errno.h>
#include <utility>

#include "padwalk/isp/params.h"

#include "lights.h"

namespace libcamera::padwalk {

namespace {

enum AiqbRecord : uint16_t {
	GeneralRecord = 2,
	BlackRecord = 3,
	WhitesRecord = 15,
	MatricesRecord = 25,
	ShadingRecord = 28,
};

/* No real file comes near these. */
constexpr unsigned int kMostAiqbLights = 64;
constexpr unsigned int kLargestAiqbGrid = 256;

/* Little-endian. Beyond its end it gives zeroes, and is no longer good. */
class ByteReader
{
public:
	explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

	bool isGood() const { return good_; }
	size_t left() const { return bytes_.size(); }

	std::string_view take(uint64_t count)
	{
		good_ &= count <= bytes_.size();
		const std::string_view taken = bytes_.substr(0, good_ ? count : 0);
		bytes_.remove_prefix(good_ ? count : bytes_.size());
		return taken;
	}

	uint32_t number(unsigned int size)
	{
		uint32_t value = 0, shift = 0;
		for (const unsigned char byte : take(size))
			value |= uint32_t{ byte } << std::exchange(shift, shift + 8);
		return value;
	}

	float real() { return std::bit_cast<float>(number(4)); }

private:
	std::string_view bytes_;
	bool good_ = true;
};

struct RecordBody {
	unsigned int version;
	std::string_view bytes;
};

using AiqbRecords = std::map<uint16_t, RecordBody>;

template<typename... Parts>
Error badAiqb(const Parts &...parts)
{
	return failure(-EBADMSG, parts...);
}

/* What follows the \a header of the first section with that \a tag. Each begins with its tag and its whole size. */
Result<std::string_view> sectionIn(std::string_view bytes, std::string_view tag, size_t header)
{
	for (ByteReader reader(bytes); reader.left();) {
		const std::string_view found = reader.take(4);
		const uint32_t size = reader.number(4);
		const std::string_view rest = reader.take(size - uint64_t{ 8 });
		if (!reader.isGood() || (found == tag && size < header))
			return badAiqb("it is cut short or damaged, at or before its section ", tag);
		if (found == tag)
			return rest.substr(header - 8);
	}
	return badAiqb("it has no section ", tag, ", and so no calibration of a module");
}

Result<AiqbRecords> recordsOf(std::string_view bytes)
{
	Result<std::string_view> section = bytes;
	if (bytes.starts_with("CPFF")) {
		section = sectionIn(bytes, "CPFF", 24);
		for (const char *tag : { "LCMC", "DFLT" })
			section = section ? sectionIn(*section, tag, 16) : section;
	}
	section = section ? sectionIn(*section, "AIQB", 24) : section;
	if (!section)
		return section.error();

	AiqbRecords records;
	for (ByteReader reader(*section); reader.left() >= 8;) {
		const uint32_t size = reader.number(4), version = reader.number(2) & 255, type = reader.number(2);
		records.try_emplace(type, RecordBody{ version, reader.take(size - uint64_t{ 8 }) });
		if (!reader.isGood())
			return badAiqb("its record ", type, " has a size of ", size, ", which does not fit");
	}
	return records;
}

bool isWhite(const White &white)
{
	return std::ranges::all_of(white, [](double ratio) { return ratio >= 0.05 && ratio <= 10; });
}

bool isKelvin(double kelvin)
{
	return kelvin >= 1500 && kelvin <= 20000;
}

/* McCamy's formula, for a light's CIE coordinates. Zero where it does not hold. */
unsigned int kelvinAt(double x, double y)
{
	const double n = (x - 0.332) / (0.1858 - y);
	const double kelvin = ((449 * n + 3525) * n + 6823.3) * n + 5520.33;
	return x > 0.2 && x < 0.6 && y > 0.2 && y < 0.5 && isKelvin(kelvin) ? std::lround(kelvin) : 0;
}

/* The files have several lamps of nearly one temperature, between which the picture would jump. */
template<typename T>
bool isNewLight(const ByTemperature<T> &entries, unsigned int kelvin)
{
	return std::ranges::none_of(entries, [kelvin](const auto &entry) { return isSameLight(entry.first, kelvin); });
}

class AiqbReader
{
public:
	Status readGeneral(ByteReader &reader);
	Status readBlack(ByteReader &reader);
	Status readWhites(ByteReader &reader);
	Status readMatrices(ByteReader &reader);
	Status readShading(ByteReader &reader);

	/* Of the record at hand. */
	unsigned int version = 0;
	FactoryCalibration result;

private:
	Status addTables(unsigned int kelvin, const Size &points, const std::array<std::string_view, 4> &grids);

	unsigned int depth_ = 0;
	/* Of the four samples of a cell. */
	std::array<unsigned int, 4> colours_ = {};
	/* By the code of the kind of lamp. */
	std::map<uint32_t, unsigned int> lampKelvins_;
};

Status AiqbReader::readGeneral(ByteReader &reader)
{
	constexpr std::array<unsigned int, 4> kOrders[] = {
		{ 1, 0, 2, 1 }, { 0, 1, 1, 2 }, { 2, 1, 1, 0 }, { 1, 2, 0, 1 }
	};

	result.size = { reader.number(2), reader.number(2) };
	depth_ = reader.number(2);
	const unsigned int order = reader.number(2);
	if (order >= std::size(kOrders))
		return badAiqb("its sensor has no Bayer pattern, but one such as RGB-IR, which padwalk cannot process");
	colours_ = kOrders[order];

	/* Where a sensor joins exposures, the first depth is that of the result. */
	if (const unsigned int sent = reader.left() >= 2 ? reader.number(2) : 0)
		depth_ = sent;
	return {};
}

/* For many exposures and gains. The first of the lowest gain counts. */
Status AiqbReader::readBlack(ByteReader &reader)
{
	uint32_t lowest = UINT32_MAX;

	for (uint32_t count = reader.number(4); count && reader.isGood(); count--) {
		reader.take(4);
		const uint32_t gain = reader.number(4);

		Rgb levels = {};
		for (const unsigned int colour : colours_)
			levels[colour] +=
				std::ldexp(reader.number(2), 8 - static_cast<int>(depth_)) / (colour == 1 ? 2 : 1);

		/* Zero stands for a level that is taken off elsewhere. */
		if (gain < lowest && std::ranges::min(levels) > 0 && std::ranges::max(levels) < INT16_MAX) {
			lowest = gain;
			std::ranges::transform(levels, result.tuning.blackLevel.levels.emplace().begin(),
					       [](double level) { return std::lround(level); });
		}
	}
	return {};
}

Status AiqbReader::readWhites(ByteReader &reader)
{
	const unsigned int lights = std::min(reader.number(2), kMostAiqbLights);
	reader.take(2);

	for (unsigned int i = 0; i < lights; i++) {
		const double x = reader.number(2) / 65536.0, y = reader.number(2) / 65536.0;
		const White white = { reader.number(2) / 1024.0, reader.number(2) / 1024.0 };
		if (kelvinAt(x, y) && isWhite(white) && isNewLight(result.tuning.awb.whites, kelvinAt(x, y)))
			result.tuning.awb.whites[kelvinAt(x, y)] = white;
	}
	return {};
}

/* Each light has a matrix for all colours, and then one for each sector of hue, which the ISP has no use for. */
Status AiqbReader::readMatrices(ByteReader &reader)
{
	const unsigned int lights = std::min(reader.number(2), kMostAiqbLights), sectors = reader.number(2);
	reader.take(4 * sectors);

	Tuning &tuning = result.tuning;
	ByTemperature<White> whites;

	for (unsigned int i = 0; i < lights && reader.isGood(); i++) {
		const uint32_t lamp = reader.number(4);
		const White white = { reader.real(), reader.real() };
		const double x = reader.real(), y = reader.real();
		const uint32_t stated = version > 100 ? reader.number(4) : 0;

		ColourMatrix matrix;
		std::ranges::generate(matrix, [&] { return reader.real(); });
		reader.take(sizeof(matrix) * sectors);

		for (size_t row = 0; row < matrix.size() && reader.isGood(); row += 3) {
			const auto [first, second, third] = std::array{ matrix[row], matrix[row + 1], matrix[row + 2] };
			if (!(std::abs(first + second + third - 1) < 0.05f &&
			      std::max({ std::abs(first), std::abs(second), std::abs(third) }) <= 8))
				return badAiqb(
					"its matrix ", i + 1,
					" does not keep grey grey, so the file is damaged or of an unknown version");
		}

		const unsigned int kelvin = isKelvin(stated)			? stated
					    : kelvinAt(x, y) || !isWhite(white) ? kelvinAt(x, y)
										: kelvinOf(tuning.awb, white);
		if (!kelvin)
			continue;

		lampKelvins_.emplace(lamp, kelvin);
		if (!isNewLight(tuning.ccm.matrices, kelvin))
			continue;

		tuning.ccm.matrices[kelvin] = matrix;
		if (isWhite(white))
			whites[kelvin] = white;
	}

	if (tuning.awb.whites.size() < 2)
		tuning.awb.whites = whites;
	return {};
}

Status AiqbReader::addTables(unsigned int kelvin, const Size &points, const std::array<std::string_view, 4> &grids)
{
	std::array<std::vector<double>, 3> gains;
	gains.fill(std::vector<double>(size_t{ points.width } * points.height));

	for (size_t i = 0; i < grids.size(); i++) {
		ByteReader reader(grids[i]);
		for (double &gain : gains[colours_[i]])
			gain += reader.number(2);
	}

	for (size_t c = 0; c < gains.size(); c++) {
		const ShadingTable codes = ShadingTable::ofPoints(points.width, points.height, gains[c]);
		const double middle = codes.at(0.5, 0.5);
		if (std::ranges::min(gains[c]) <= middle / 4 || std::ranges::max(gains[c]) > 32 * middle)
			return badAiqb("its shading for ", kelvin,
				       " K is that of no lens, so the file is damaged or of an unknown version");

		result.tuning.lensShading.tables[c].emplace(
			kelvin, ShadingTable::atPoints(IspParams::kShadingColumns, IspParams::kShadingRows,
						       [&](double x, double y) { return codes.at(x, y) / middle; }));
	}
	return {};
}

/* A square of 4x4 samples says which of each light's grids is theirs. */
Status AiqbReader::readShading(ByteReader &reader)
{
	const std::string_view indices = reader.take(16);
	const unsigned int lights = std::min(reader.number(2), kMostAiqbLights), count = reader.number(2);
	const Size points = { reader.number(2), reader.number(2) };
	if (reader.isGood() &&
	    (std::min(points.width, points.height) < 2 || std::max(points.width, points.height) > kLargestAiqbGrid))
		return badAiqb("its shading has a grid of ", points, ", which cannot be");

	const uint64_t gridSize = uint64_t{ 2 } * points.width * points.height;
	for (unsigned int i = 0; i < lights; i++) {
		const uint32_t lamp = reader.number(4);
		const White white = { reader.real(), reader.real() };
		reader.take(10);
		const std::string_view all = reader.take(count * gridSize);
		if (!reader.isGood())
			break;

		std::array<std::string_view, 4> grids;
		for (size_t sample = 0; sample < grids.size(); sample++) {
			const unsigned char index = indices[sample / 2 * 4 + sample % 2];
			if (index >= count)
				return badAiqb("its shading lacks a colour");
			grids[sample] = all.substr(index * gridSize, gridSize);
		}

		const unsigned int kelvin = lampKelvins_.contains(lamp) ? lampKelvins_[lamp]
					    : isWhite(white)		? kelvinOf(result.tuning.awb, white)
									: 5000;
		if (!isNewLight(result.tuning.lensShading.tables[1], kelvin))
			continue;
		if (Status status = addTables(kelvin, points, grids); !status.ok())
			return status;
	}
	return {};
}

} /* namespace */

bool isAiqb(std::string_view bytes)
{
	return bytes.starts_with("CPFF") || bytes.starts_with("AIQB");
}

Result<FactoryCalibration> readAiqb(std::string_view bytes)
{
	if (!isAiqb(bytes))
		return badAiqb("it is no .aiqb file, as those begin with CPFF or AIQB");

	const Result<AiqbRecords> records = recordsOf(bytes);
	if (!records)
		return records.error();
	if (!records->contains(GeneralRecord))
		return badAiqb("it does not describe a sensor");

	/* Each may use what those before it have read. */
	constexpr std::pair<AiqbRecord, Status (AiqbReader::*)(ByteReader &)> kParts[] = {
		{ GeneralRecord, &AiqbReader::readGeneral }, { BlackRecord, &AiqbReader::readBlack },
		{ WhitesRecord, &AiqbReader::readWhites },   { MatricesRecord, &AiqbReader::readMatrices },
		{ ShadingRecord, &AiqbReader::readShading },
	};

	AiqbReader file;
	for (const auto &[type, read] : kParts) {
		const auto record = records->find(type);
		if (record == records->end())
			continue;

		file.version = record->second.version;
		if (file.version < 100 || file.version >= 200)
			return badAiqb("its record ", +type, " has version ", file.version,
				       ", and only 100 to 199 are known");

		ByteReader reader(record->second.bytes);
		if (const Status status = (file.*read)(reader); !status.ok())
			return status.error();
		if (!reader.isGood())
			return badAiqb("its record ", +type, " is shorter than what it should hold");
	}

	const Tuning &tuning = file.result.tuning;
	if (tuning.ccm.matrices.empty() && tuning.lensShading.tables[1].empty())
		return badAiqb("it has neither matrices nor shading in the records of the IPU6; those of older IPUs "
			       "are not read");
	return std::move(file.result);
}

} /* namespace libcamera::padwalk */
