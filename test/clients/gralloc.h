/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The buffers that Android's allocator would give
 */

#pragma once

#include <stddef.h>

#include <cutils/native_handle.h>

/* A dma-buf with one descriptor for each of two planes. Throws on failure. */
const native_handle_t *allocateBuffer(size_t size);
