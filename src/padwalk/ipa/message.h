/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The bytes that the handler and the IPA module exchange
 */

#pragma once

#include <type_traits>
#include <vector>

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

/* One call or answer. Both ends are of one build, so plain data goes as it is in memory. */
class IpaMessage
{
public:
	template<typename... Values>
	void write(const Values &...values)
	{
		reading_ = false;
		(transfer(const_cast<Values &>(values)), ...);
	}

	/* False if the message is too short or malformed. */
	template<typename... Values>
	bool read(Values &...values)
	{
		reading_ = true;
		(transfer(values), ...);
		return !broken_;
	}

	std::vector<uint8_t> bytes;

private:
	/* Each of these serves both ways, and changes its argument only when reading. */
	void transfer(void *data, size_t size);
	template<typename T>
		requires std::is_trivially_copyable_v<T>
	void transfer(T &value)
	{
		transfer(&value, sizeof(value));
	}

	size_t transferCount(size_t count);
	template<typename T>
	void transfer(std::map<uint32_t, T> &map);
	void transfer(bool &flag);
	void transfer(std::optional<float> &number);
	void transfer(std::string &text);
	void transfer(ControlList &list);
	void transfer(Error &error);
	void transfer(SensorDescription &sensor);
	void transfer(SensorFrame &frame);
	void transfer(IpaView &view);
	void transfer(IpaExposure &exposure);
	void transfer(IpaColours &colours);

	bool reading_ = false;
	bool broken_ = false;
	size_t position_ = 0;
};

} /* namespace libcamera::padwalk */
