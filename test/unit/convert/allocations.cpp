/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Counting of heap allocations, also of those in other libraries
 */

#include "allocations.h"

#include <atomic>
#include <stddef.h>
#include <stdlib.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

namespace {

std::atomic<unsigned long> count;

void countOne()
{
	count.fetch_add(1, std::memory_order_relaxed);
}

} /* namespace */

/* NOLINTBEGIN(bugprone-reserved-identifier) */
extern "C" {

#ifdef SANITIZED

/* A sanitizer replaces malloc() itself, and calls this hook. */
void __sanitizer_malloc_hook(const volatile void *memory, size_t size);

void __sanitizer_malloc_hook([[maybe_unused]] const volatile void *memory, [[maybe_unused]] size_t size)
{
	countOne();
}

#else

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t members, size_t size);
void *__libc_realloc(void *memory, size_t size);

void *malloc(size_t size) noexcept
{
	countOne();
	return __libc_malloc(size);
}

void *calloc(size_t members, size_t size) noexcept
{
	countOne();
	return __libc_calloc(members, size);
}

void *realloc(void *memory, size_t size) noexcept
{
	countOne();
	return __libc_realloc(memory, size);
}

#endif
}
/* NOLINTEND(bugprone-reserved-identifier) */

unsigned long libcamera::padwalk::test::allocationCount()
{
	return count.load(std::memory_order_relaxed);
}
