/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera's properties, which libcamera 0.8 has renamed and reshaped
 */

#pragma once

#include <optional>

#include <libcamera/controls.h>
#include <libcamera/geometry.h>
#include <libcamera/orientation.h>
#include <libcamera/property_ids.h>

/* A name in properties:: finds these only where libcamera does not declare it. */
namespace libcamera::properties {

namespace padwalk_fallback {

enum {
	CameraLocationFront = 0,
	CameraLocationBack = 1,
	CameraLocationExternal = 2,
};

inline const Control<Size> PixelArraySize(0x70000000, "PixelArraySize", "padwalk", ControlId::Direction::Out);
inline const Control<Rectangle> PixelArrayArea(0x70000001, "PixelArrayArea", "padwalk", ControlId::Direction::Out);
inline const Control<Rectangle> PixelArrayReadableArea(0x70000002, "PixelArrayReadableArea", "padwalk",
						       ControlId::Direction::Out);

} /* namespace padwalk_fallback */

using namespace padwalk_fallback;

namespace draft {

namespace padwalk_fallback {

enum {
	RGGB = 0,
	GRBG = 1,
	GBRG = 2,
	BGGR = 3,
	RGB = 4,
	MONO = 5,
};

} /* namespace padwalk_fallback */

using namespace padwalk_fallback;

} /* namespace draft */

} /* namespace libcamera::properties */

namespace libcamera::padwalk::compat {

/* The readable area stands for the whole array. */
inline void setPixelArray(ControlList &list, const Size &readable)
{
	if (properties::properties.contains(properties::PixelArraySize.id())) {
		list.set(properties::PixelArraySize, readable);
	} else {
		list.set(properties::PixelArrayArea, Rectangle(readable));
		list.set(properties::PixelArrayReadableArea, Rectangle(readable));
	}
}

/*
 * For IPACameraSensorInfo, which counts the crop from the active area
 * before 0.8, and then from the array as V4L2 does.
 */
template<typename Info>
void setSensorAreas(Info &info, const Size &array, const Rectangle &active, const Rectangle &crop)
{
	if constexpr (requires { info.activeAreaSize; }) {
		info.activeAreaSize = active.size();
		info.analogCrop = crop.translatedBy(-active.topLeft());
	} else {
		info.pixelArrayArea = Rectangle(array);
		info.activeArea = active;
		info.analogCrop = crop;
	}
}

/* Upright for an angle that is no multiple of 90 degrees. */
inline Orientation mountingOf(int degrees)
{
	return std::optional<Orientation>(orientationFromRotation(degrees)).value_or(Orientation::Rotate0);
}

} /* namespace libcamera::padwalk::compat */
