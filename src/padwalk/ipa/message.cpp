/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The bytes that the handler and the IPA module exchange
 */

#include "padwalk/ipa/message.h"

#include <algorithm>
#include <utility>

#include "libcamera/internal/byte_stream_buffer.h"
#include "libcamera/internal/control_serializer.h"

namespace libcamera::padwalk {

void IpaMessage::transfer(void *data, size_t size)
{
	auto *memory = static_cast<uint8_t *>(data);

	if (!reading_) {
		bytes.insert(bytes.end(), memory, memory + size);
	} else if (size > bytes.size() - position_) {
		broken_ = true;
	} else {
		std::copy_n(bytes.begin() + position_, size, memory);
		position_ += size;
	}
}

/* Each element takes a byte at least, which bounds what a wrong count can allocate. */
size_t IpaMessage::transferCount(size_t count)
{
	transfer(count);
	broken_ |= reading_ && count > bytes.size() - position_;
	return broken_ ? 0 : count;
}

template<typename T>
void IpaMessage::transfer(std::map<uint32_t, T> &map)
{
	std::vector<std::pair<uint32_t, T>> entries(map.begin(), map.end());
	entries.resize(transferCount(entries.size()));

	for (auto &[key, value] : entries) {
		transfer(key);
		transfer(value);
	}

	if (reading_)
		map = { entries.begin(), entries.end() };
}

void IpaMessage::transfer(bool &flag)
{
	uint8_t byte = flag;
	transfer(byte);
	if (reading_)
		flag = byte;
}

void IpaMessage::transfer(std::optional<float> &number)
{
	bool present = number.has_value();
	float value = number.value_or(0.0f);

	transfer(present);
	transfer(value);
	if (reading_)
		number = present ? std::optional(value) : std::nullopt;
}

void IpaMessage::transfer(std::string &text)
{
	const size_t length = transferCount(text.size());
	if (reading_)
		text.resize(length);
	transfer(text.data(), length);
}

void IpaMessage::transfer(ControlList &list)
{
	ControlSerializer serializer(ControlSerializer::Role::Proxy);
	std::vector<uint8_t> data(transferCount(reading_ ? 0 : ControlSerializer::binarySize(list)));

	if (!reading_) {
		ByteStreamBuffer buffer(data.data(), data.size());
		serializer.serialize(list, buffer);
	}

	transfer(data.data(), data.size());

	if (reading_ && !broken_) {
		ByteStreamBuffer buffer(std::as_const(data).data(), data.size());
		list = serializer.deserialize<ControlList>(buffer);
		broken_ = buffer.overflow();
	}
}

void IpaMessage::transfer(Error &error)
{
	transfer(error.code);
	transfer(error.message);
}

/* The module has no use for the modes that are not ACTIVE. */
void IpaMessage::transfer(SensorDescription &sensor)
{
	transfer(sensor.model);
	transfer(sensor.pixelArraySize);
	transfer(sensor.activeArea);
	transfer(sensor.activeMode);
	transfer(sensor.controls);
}

void IpaMessage::transfer(SensorFrame &frame)
{
	transfer(frame.values);
	transfer(frame.settled);
	transfer(frame.lensPosition);
	transfer(frame.controlsFor);
	transfer(frame.partial);
	transfer(frame.shown);
}

void IpaMessage::transfer(IpaView &view)
{
	transfer(view.area);
	transfer(view.flips);
	transfer(view.mono);
	transfer(view.lens);
	transfer(view.task);
	transfer(view.last);
	transfer(view.size);
}

void IpaMessage::transfer(IpaExposure &exposure)
{
	transfer(exposure.sensor);
	transfer(exposure.automatic);
	transfer(exposure.lensPosition);
	transfer(exposure.metadata);
	transfer(exposure.state);
}

void IpaMessage::transfer(IpaColours &colours)
{
	transfer(colours.params);
	transfer(colours.metadata);
}

} /* namespace libcamera::padwalk */
