/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Whether a video node takes what its link brings
 */

#pragma once

#include "apps/padwalk/diagnose/evidence.h"
#include "padwalk/graph/link_check.h"

namespace libcamera::padwalk {

/* The \a evidence is of the device before any repair. The node's \a format need not be its present one. */
std::vector<Mismatch> nodeMismatches(const Evidence &evidence, unsigned int link, const BusFormat &input,
				     NodeFormat format);

/* Whether the driver refuses to start over this, which each decides for itself. */
bool isValidated(const Evidence &evidence, const Mismatch &mismatch, const BusFormat &input, const NodeFormat &format);

/* The \a format, changed as little as the \a input allows. */
NodeFormat nodeFormatFor(const Evidence &evidence, unsigned int link, const BusFormat &input, const NodeFormat &format);

bool storesAsItIs(uint32_t code, uint32_t fourcc);

/* The fourccs that nodes commonly store a bus \a code as, for when a node cannot be asked. */
std::vector<uint32_t> likelyFourccs(uint32_t code);

} /* namespace libcamera::padwalk */
