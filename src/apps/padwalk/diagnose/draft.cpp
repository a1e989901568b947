/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A copy of a device whose changes can be taken back
 */

#include "apps/padwalk/diagnose/draft.h"

namespace libcamera::padwalk {

Draft::Draft(const Evidence &evidence)
	: original_(evidence), topology_(evidence.topology), state_(evidence.state),
	  evidence_{ topology_, state_, evidence.quirks, evidence.cameras, evidence.index },
	  shell_(topology_, state_.foreignCodes)
{
}

void Draft::setLink(unsigned int link, bool enabled)
{
	bool &flag = topology_.links[link].enabled;
	undo_.emplace_back([&flag, was = flag] { flag = was; });
	flag = enabled;
}

void Draft::revertTo(size_t changes)
{
	for (; undo_.size() > changes; undo_.pop_back())
		undo_.back()();
}

Draft &Draft::spare()
{
	if (!spare_)
		spare_ = std::make_unique<Draft>(original_);

	return *spare_;
}

} /* namespace libcamera::padwalk */
