/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Has Highway compile a step's file once for each instruction set
 */

/*
 * There is no include guard. The file names itself in PADWALK_STEP_FILE, and has each kernel twice under one
 * name: in HWY_NAMESPACE if PADWALK_HAS_VECTORS, and in the namespace 'plain' if HWY_ONCE.
 */

#include <algorithm>
#include <array>
#include <sys/auxv.h>

#include "padwalk/isp/step.h"
#include "padwalk/isp/steps/arithmetic.h"

/*
 * The kernels need vectors of a fixed size. The other targets would add to the
 * time of the build and hardly to the speed; SSE4 also asks for AES.
 */
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE PADWALK_STEP_FILE
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#undef PADWALK_HAS_VECTORS
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#define PADWALK_HAS_VECTORS 0
#else
#define PADWALK_HAS_VECTORS 1
#endif

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

/* The first call that is dispatched makes Highway choose its target. */
void chooseTarget()
{
}

#if !PADWALK_HAS_VECTORS

using namespace plain;

#else

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<uint16_t>;
using V = hn::Vec<Words>;
using SignedV = hn::Vec<hn::RebindToSigned<Words>>;

constexpr Words kWords;
constexpr hn::RebindToSigned<Words> kSigned;
constexpr hn::Repartition<uint8_t, Words> kBytes;
constexpr hn::Repartition<uint32_t, Words> kPairs;
/* As many bytes as there are words. */
constexpr hn::Rebind<uint8_t, Words> kNarrow;
constexpr size_t kLanes = hn::MaxLanes(kWords);

constexpr hn::Full128<uint8_t> kBlockBytes;
constexpr hn::Full128<uint16_t> kBlockWords;

template<typename Vector>
HWY_INLINE auto asSigned(Vector v)
{
	return hn::BitCast(hn::RebindToSigned<hn::DFromV<Vector>>(), v);
}

template<typename Vector>
HWY_INLINE V asWords(Vector v)
{
	return hn::BitCast(kWords, v);
}

HWY_MAYBE_UNUSED HWY_INLINE V load(const uint16_t *from)
{
	return hn::LoadU(kWords, from);
}

HWY_MAYBE_UNUSED HWY_INLINE SignedV loadSigned(const uint16_t *from)
{
	return asSigned(load(from));
}

template<typename Vector>
HWY_INLINE void store(Vector v, uint16_t *to)
{
	hn::StoreU(asWords(v), kWords, to);
}

/* Each even lane twice, and each odd one twice. */
template<typename Vector>
HWY_INLINE std::array<Vector, 2> spreadPairs(Vector v)
{
	alignas(16) static constexpr uint8_t kEven[] = { 0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13 };
	alignas(16) static constexpr uint8_t kOdd[] = { 2, 3, 2, 3, 6, 7, 6, 7, 10, 11, 10, 11, 14, 15, 14, 15 };
	const hn::DFromV<Vector> d;

	return { hn::TableLookupBytes(v, hn::BitCast(d, hn::LoadDup128(kBytes, kEven))),
		 hn::TableLookupBytes(v, hn::BitCast(d, hn::LoadDup128(kBytes, kOdd))) };
}

/* These have twins in arithmetic.h. */

template<typename Vector, typename Weight>
HWY_INLINE Vector between(Vector a, Vector b, Weight weight)
{
	return hn::Add(a, hn::BitCast(hn::DFromV<Vector>(), hn::MulFixedPoint15(asSigned(hn::Sub(b, a)), weight)));
}

template<typename Vector>
HWY_INLINE Vector average(Vector a, Vector b)
{
	return hn::AverageRound(a, b);
}

template<typename Vector>
HWY_INLINE Vector average(Vector a, Vector b, Vector c, Vector d)
{
	return average(average(a, b), average(c, d));
}

HWY_MAYBE_UNUSED HWY_INLINE V noiseAt(V level, const NoiseLine &line)
{
	return hn::Add(hn::Set(kWords, line.base), hn::MulHigh(level, hn::Set(kWords, line.slope)));
}

template<typename Vector>
HWY_INLINE Vector within(Vector value, Vector room)
{
	return hn::Min(hn::Max(value, hn::Neg(room)), room);
}

#endif

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace libcamera::padwalk {

HWY_EXPORT(chooseTarget);

} /* namespace libcamera::padwalk */

/* Debian's library for 32-bit Arm never reports NEON, so the kernel is asked. */
#if !HWY_ARCH_ARM_V7
#define PADWALK_NEON_KERNEL(name) nullptr
#elif defined(HWY_CHOOSE_NEON_WITHOUT_AES)
#define PADWALK_NEON_KERNEL(name) (getauxval(AT_HWCAP) & HWCAP_ARM_NEON ? HWY_CHOOSE_NEON_WITHOUT_AES(name) : nullptr)
#else
#define PADWALK_NEON_KERNEL(name) (getauxval(AT_HWCAP) & HWCAP_ARM_NEON ? HWY_CHOOSE_NEON(name) : nullptr)
#endif

/* The address of the kernel of that name in a KernelSet. */
#define PADWALK_KERNEL(set, name)                                                                                      \
	[](KernelSet wanted) {                                                                                         \
		HWY_EXPORT(name);                                                                                      \
		HWY_DYNAMIC_DISPATCH(chooseTarget)();                                                                  \
		decltype(&plain::name) const neon = PADWALK_NEON_KERNEL(name);                                         \
		return wanted == KernelSet::Plain ? &plain::name : neon ? neon : &HWY_DYNAMIC_DISPATCH(name);          \
	}(set)

#endif
