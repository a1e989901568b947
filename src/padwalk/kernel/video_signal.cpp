/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The signal at an HDMI bridge or an analogue decoder
 */

#include "padwalk/kernel/video_signal.h"

#include <algorithm>
#include <numeric>
#include <string.h>

#include <linux/v4l2-subdev.h>

#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

VideoSignal describe(const v4l2_dv_timings &timings)
{
	const v4l2_bt_timings &bt = timings.bt;
	VideoSignal signal{ { bt.width, bt.height }, !!bt.interlaced };

	const uint64_t pixels = uint64_t{ V4L2_DV_BT_FRAME_WIDTH(&bt) } * V4L2_DV_BT_FRAME_HEIGHT(&bt);
	const uint64_t clock = bt.pixelclock;
	if (pixels && clock && pixels <= UINT32_MAX && clock <= UINT32_MAX) {
		const uint64_t divisor = std::gcd(pixels, clock);
		signal.interval =
			Interval{ static_cast<uint32_t>(pixels / divisor), static_cast<uint32_t>(clock / divisor) };
	}

	return signal;
}

bool lacksEdid(DeviceFile &file)
{
	/* Asking for no blocks gives their number. */
	v4l2_edid edid = {};
	const int ret = file.ioctl(VIDIOC_G_EDID, &edid);
	return ret == -ENODATA || (ret == 0 && !edid.blocks);
}

std::string whyNoSignal(DeviceFile &file, const std::string &name, int code)
{
	if (lacksEdid(file))
		return concat('\'', name,
			      "' has no EDID, so nothing sends it a signal; "
			      "load one with v4l2-ctl --set-edid");
	if (code == -ENOLCK)
		return concat('\'', name, "' cannot lock to its signal");
	if (code == -ERANGE)
		return concat('\'', name, "' has a signal that is out of its range");

	return concat('\'', name, "' has no signal; check the cable and the sender");
}

} /* namespace */

Result<VideoSignal> digitalSignal(DeviceFile &file, const std::string &name, SignalAction action)
{
	const std::string where = concat('\'', name, '\'');

	v4l2_dv_timings current = {};
	int ret = file.ioctl(VIDIOC_G_DV_TIMINGS, &current);
	if (ret < 0)
		return callFailure(isUnsupported(ret) ? -ENOTTY : ret, "VIDIOC_G_DV_TIMINGS", where);

	v4l2_dv_timings detected = {};
	ret = file.ioctl(VIDIOC_QUERY_DV_TIMINGS, &detected);
	if (isUnsupported(ret))
		return describe(current);

	if (ret == -ENOLINK || ret == -ENOLCK || ret == -ERANGE) {
		VideoSignal signal = describe(current);
		signal.problem = whyNoSignal(file, name, ret);
		return signal;
	}
	if (ret < 0)
		return callFailure(ret, "VIDIOC_QUERY_DV_TIMINGS", where);

	if (action == SignalAction::Adopt) {
		ret = file.ioctl(VIDIOC_S_DV_TIMINGS, &detected);
		if (ret < 0 && ret != -EPERM)
			return callFailure(ret, "VIDIOC_S_DV_TIMINGS", where);
	}

	return describe(detected);
}

Result<VideoSignal> analogueSignal(DeviceFile &file, const std::string &name, SignalAction action)
{
	const std::string where = concat('\'', name, '\'');

	v4l2_std_id standard = 0;
	int ret = file.ioctl(VIDIOC_G_STD, &standard);
	if (ret < 0)
		return callFailure(isUnsupported(ret) ? -ENOTTY : ret, "VIDIOC_G_STD", where);

	/* Drivers narrow the set that they are given, and cannot while streaming. */
	v4l2_std_id detected = V4L2_STD_ALL;
	ret = file.ioctl(VIDIOC_QUERYSTD, &detected);
	if (ret < 0 && !isUnsupported(ret) && ret != -EBUSY)
		return callFailure(ret, "VIDIOC_QUERYSTD", where);

	VideoSignal signal;
	signal.interlaced = true;
	signal.busy = ret == -EBUSY;

	if (ret == 0 && detected == V4L2_STD_UNKNOWN) {
		signal.problem = concat(where, " has no signal; it keeps its present standard");
	} else if (ret == 0 && !(detected & standard)) {
		standard = detected;
		ret = action == SignalAction::Adopt ? file.ioctl(VIDIOC_S_STD, &standard) : 0;
		if (ret < 0 && ret != -EPERM)
			return callFailure(ret, "VIDIOC_S_STD", where);
	}

	const bool lines525 = standard & V4L2_STD_525_60;
	signal.size = Size(720, lines525 ? 480 : 576);
	signal.interval = lines525 ? Interval{ 1001, 30000 } : Interval{ 1, 25 };
	return signal;
}

Result<SignalSetting> signalSetting(DeviceFile &file, const std::string &name)
{
	const std::string where = concat('\'', name, '\'');

	v4l2_dv_timings timings = {};
	int ret = file.ioctl(VIDIOC_G_DV_TIMINGS, &timings);
	if (ret == 0)
		return SignalSetting(timings);
	if (!isUnsupported(ret))
		return callFailure(ret, "VIDIOC_G_DV_TIMINGS", where);

	v4l2_std_id standard = 0;
	ret = file.ioctl(VIDIOC_G_STD, &standard);
	if (ret < 0)
		return callFailure(isUnsupported(ret) ? -ENOTTY : ret, "VIDIOC_G_STD", where);

	return SignalSetting(standard);
}

Status restoreSignalSetting(DeviceFile &file, const std::string &name, SignalSetting setting)
{
	const Result<SignalSetting> present = signalSetting(file, name);
	const auto same = [](const auto &a, const auto &b) {
		/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the kernel fills every byte */
		return sizeof(a) == sizeof(b) && !memcmp(&a, &b, std::min(sizeof(a), sizeof(b)));
	};
	if (present && std::visit(same, *present, setting))
		return {};

	/* Some drivers start with empty timings, and refuse to go back to them. */
	auto *timings = std::get_if<v4l2_dv_timings>(&setting);
	if (timings && (!timings->bt.width || !timings->bt.height))
		return {};

	const int ret = timings ? file.ioctl(VIDIOC_S_DV_TIMINGS, timings)
				: file.ioctl(VIDIOC_S_STD, std::get_if<v4l2_std_id>(&setting));
	if (ret < 0)
		return failure(ret, "cannot restore the video timing of '", name, "': ", strerror(-ret));

	return {};
}

bool subscribeToSourceChange(DeviceFile &file)
{
	v4l2_event_subscription subscription = {};
	subscription.type = V4L2_EVENT_SOURCE_CHANGE;
	return file.ioctl(VIDIOC_SUBSCRIBE_EVENT, &subscription) == 0;
}

Result<bool> takeSourceChange(DeviceFile &file, const std::string &name)
{
	bool changed = false;

	for (unsigned int i = 0; i < limits::kAttempts; i++) {
		v4l2_event event = {};
		const int ret = file.ioctl(VIDIOC_DQEVENT, &event);
		if (ret == -ENOENT)
			break;
		if (ret < 0)
			return callFailure(ret, "VIDIOC_DQEVENT", concat('\'', name, '\''));

		changed |= event.type == V4L2_EVENT_SOURCE_CHANGE;
	}

	return changed;
}

} /* namespace libcamera::padwalk */
