/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes back what a client has set on a camera, even if the client is killed
 */

#pragma once

#include <stdint.h>
#include <string>
#include <vector>

#include <libcamera/base/unique_fd.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/*
 * Notes the controls that are set for a client, and takes them back. V4L2 controls outlive the process
 * that set them. Every control that is set for a client goes through here, and is noted in a file that
 * the next client finds. The camera must be locked for as long as the journal exists.
 */
class ControlJournal
{
public:
	/* Takes back what a killed client has left. Without a usable \a directory, the notes stay in memory. */
	ControlJournal(Kernel &kernel, const Topology &topology, const Capabilities &capabilities,
		       const std::string &directory);
	/* Takes back all that was set. */
	~ControlJournal();

	/* Returns the value that the driver chose. */
	Result<int32_t> set(Handles &handles, unsigned int entity, uint32_t id, int32_t value);

private:
	struct Entry {
		uint32_t entity;
		uint32_t id;
		int32_t before;
		int32_t written;
	};

	void openFile(bool create);
	void load();
	void store(size_t index);
	void undo();

	Kernel &kernel_;
	const Topology &topology_;
	const unsigned int controlEntity_;
	const std::optional<unsigned int> lens_;
	/* Users adjust webcams and decoders with other programs, also during a stream. */
	const bool keepsForeignValues_;

	std::string path_;
	UniqueFD file_;
	/* In the order in which they were first set. */
	std::vector<Entry> entries_;
};

} /* namespace libcamera::padwalk */
