/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A kernel with one media device, made of fake drivers
 */

#pragma once

#include <deque>
#include <functional>
#include <set>

#include "padwalk/kernel/kernel.h"

#include "buffer_queue.h"
#include "entity.h"

namespace libcamera::padwalk::fake {

class FakeKernel : public Kernel
{
public:
	static constexpr unsigned int kMedia = 1 << 20;
	static constexpr uint32_t kFixed = MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE;

	struct Link {
		unsigned int source;
		unsigned int sourcePad;
		unsigned int sink;
		unsigned int sinkPad;
		uint32_t flags;

		bool operator==(const Link &) const = default;
	};

	/* Entities get the indices that they will have in the Topology. */
	unsigned int add(std::string name, Entity::Driver description);
	/* The pads are counted among the source pads and among the sink pads. */
	void link(unsigned int source, unsigned int sink, uint32_t flags = 0, unsigned int sourcePad = 0,
		  unsigned int sinkPad = 0);

	/* Why the kernel would refuse to stream from \a node; empty if it would not. */
	std::string validate(unsigned int node) const;
	/* The sensors whose images arrive at \a node. */
	std::vector<unsigned int> sensorsOf(unsigned int node) const;
	/* Completes a buffer of \a node, with each byte at \a value. False if it has none. */
	bool capture(unsigned int node, uint8_t value, uint32_t flags = 0);
	/* A frame passes without reaching a buffer of \a node. */
	void drop(unsigned int node);

	/* All that is ACTIVE. */
	std::pair<std::vector<Link>, std::vector<State>> state() const;
	std::vector<std::string> offences() const;

	std::vector<std::string> mediaNodes() override { return { "/dev/media0" }; }
	Result<std::unique_ptr<DeviceFile>> open(const std::string &node) override;
	std::string deviceNode(unsigned int major, unsigned int minor) override;
	std::string hardwareId(const std::string &node, const std::string &model) override;
	bool isBuiltIn([[maybe_unused]] const std::string &node) override { return builtIn; }

	std::string driver = "fake";
	bool builtIn = false;
	/* Between the timestamps of frames. */
	std::chrono::microseconds framePeriod = std::chrono::seconds(1);
	std::deque<Entity> entities;
	std::vector<Link> links;
	uint64_t topologyVersion = 1;

	/* Answers in place of an entity, or of kMedia, unless it returns nothing. */
	std::function<std::optional<int>(unsigned int entity, unsigned long request, void *argument)> intercept;
	unsigned int calls = 0;
	unsigned int openFiles = 0;

private:
	class File;

	std::set<PadRef> pipelineOf(unsigned int node) const;
	std::vector<unsigned int> sensorsOf(unsigned int entity, unsigned int sinkPad, unsigned int stream) const;
	int mediaIoctl(unsigned long request, void *argument);
	int describe(media_v2_topology &topology) const;
	int setUpLink(const media_link_desc &description);

	/* By node, the queue of the file that was last given a descriptor. */
	std::map<unsigned int, std::weak_ptr<BufferQueue>> queues_;
};

} /* namespace libcamera::padwalk::fake */
