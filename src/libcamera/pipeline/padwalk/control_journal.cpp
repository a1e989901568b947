/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes back what a client has set on a camera, even if the client is killed
 */

#include "control_journal.h"

#include <algorithm>
#include <fcntl.h>
#include <functional>
#include <sys/stat.h>
#include <unistd.h>

#include <linux/v4l2-controls.h>

#include <libcamera/base/utils.h>

#include "padwalk/base/log.h"
#include "padwalk/base/regular_file.h"

namespace libcamera::padwalk {

namespace {

/* More than padwalk knows controls. */
constexpr size_t kMostEntries = 64;

} /* namespace */

ControlJournal::ControlJournal(Kernel &kernel, const Topology &topology, const Capabilities &capabilities,
			       const std::string &directory)
	: kernel_(kernel), topology_(topology), controlEntity_(capabilities.controlEntity()), lens_(capabilities.lens),
	  keepsForeignValues_(capabilities.kind != SourceKind::Sensor)
{
	if (directory.empty())
		return;

	path_ = concat(directory, "/padwalk-controls-",
		       utils::hex(uint64_t{ std::hash<std::string>()(capabilities.id) }));
	load();
	undo();
}

ControlJournal::~ControlJournal()
{
	undo();
}

/* The file is shared among those who may use the camera. */
void ControlJournal::openFile(bool create)
{
	std::optional<gid_t> group;
	if (struct stat node; !stat(topology_.entities[controlEntity_].deviceNode.c_str(), &node))
		group = node.st_gid;

	UniqueFD file = openTrustedFile(path_, O_RDWR, group);
	if (!file.isValid() && create) {
		file = openTrustedFile(path_, O_RDWR | O_CREAT | O_EXCL, group);
		if (file.isValid() && group && !fchown(file.get(), -1, *group))
			fchmod(file.get(), 0660);
	}

	if (file.isValid())
		file_ = std::move(file);
	else if (create)
		LOG(Padwalk, Debug) << "Cannot use " << path_ << ", so controls stay set if this process is killed";
}

void ControlJournal::load()
{
	openFile(false);
	if (!file_.isValid())
		return;

	entries_.resize(kMostEntries);
	const ssize_t length = pread(file_.get(), entries_.data(), kMostEntries * sizeof(Entry), 0);
	entries_.resize(std::max<ssize_t>(length, 0) / sizeof(Entry));

	std::erase_if(entries_,
		      [this](const Entry &entry) { return entry.entity != controlEntity_ && entry.entity != lens_; });
}

void ControlJournal::store(size_t index)
{
	const off_t offset = static_cast<off_t>(index * sizeof(Entry));
	if (file_.isValid() && pwrite(file_.get(), &entries_[index], sizeof(Entry), offset) < 0)
		LOG(Padwalk, Debug) << "Cannot write to " << path_;
}

Result<int32_t> ControlJournal::set(Handles &handles, unsigned int entity, uint32_t id, int32_t value)
{
	const Result<DeviceFile *> device = handles.file(entity);
	if (!device)
		return device.error();

	auto entry = std::ranges::find_if(entries_, [&](const Entry &e) { return e.entity == entity && e.id == id; });
	if (entry == entries_.end()) {
		/* A volatile control cannot be read while the chip is powered down, and then has no value to keep. */
		const Result<int32_t> before = getControl(**device, id);
		if (!before)
			return setControl(**device, id, value);

		if (entries_.empty() && !path_.empty())
			openFile(true);
		entry = entries_.insert(entry, { entity, id, *before, *before });
	}

	const auto note = [&](int32_t written) {
		entry->written = written;
		store(entry - entries_.begin());
	};

	/* The note goes first, as the process may not return from the call. */
	const int32_t previous = entry->written;
	note(value);

	Result<int32_t> reply = setControl(**device, id, value);
	if (!reply || *reply != value)
		note(reply ? *reply : previous);

	return reply;
}

void ControlJournal::undo()
{
	Handles handles(kernel_, topology_);

	/* A value goes back before the mode that lets it be set, but after the blanking that limits it. */
	std::ranges::reverse(entries_);
	std::ranges::stable_partition(entries_, [](const Entry &entry) { return entry.id == V4L2_CID_VBLANK; });

	for (const Entry &entry : entries_) {
		const Result<DeviceFile *> device = handles.file(entry.entity);
		Result<int32_t> reply = device ? getControl(**device, entry.id) : device.error();
		if (reply && *reply != entry.before && (*reply == entry.written || !keepsForeignValues_))
			reply = setControl(**device, entry.id, entry.before);
		if (!reply)
			LOG(Padwalk, Debug) << "A control is not taken back: " << reply.error().message;
	}

	entries_.clear();

	/* Another user's file can be emptied, but not removed. */
	if (file_.isValid() && unlink(path_.c_str()) && ftruncate(file_.get(), 0))
		LOG(Padwalk, Debug) << "Cannot empty " << path_;
	file_.reset();
}

} /* namespace libcamera::padwalk */
