// Short vectors, and the choice of instructions for them at run time.
//
// Every lane gets the same IEEE operations in the same order whatever the instructions, and no sum runs
// across lanes. So the results do not depend on the processor. The compiler's own vector types are used,
// which become SSE2, AVX2 or NEON.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>

// On Windows, GCC does not align the stack for AVX, and would crash on its own spills (GCC bug 54412).
#if defined(__x86_64__) && (defined(__clang__) || !defined(_WIN32))
#define MAY_HAVE_AVX2
#include <cpuid.h>
#endif

// Such a function never has a call of its own, whose convention would differ between instruction sets.
#define INLINED __attribute__((always_inline)) inline
#define INLINED_LAMBDA __attribute__((always_inline))

template <class T, int N>
struct alignas(N * sizeof(T)) Lanes {
  using Scalar = T;
  static constexpr int COUNT = N;
  typedef T Raw __attribute__((vector_size(N * sizeof(T))));
  Raw lane;

  INLINED static Lanes all(double value) { return {Raw{} + static_cast<T>(value)}; }
  INLINED friend Lanes operator+(const Lanes &a, const Lanes &b) { return {a.lane + b.lane}; }
  INLINED friend Lanes operator-(const Lanes &a, const Lanes &b) { return {a.lane - b.lane}; }
  INLINED friend Lanes operator*(const Lanes &a, const Lanes &b) { return {a.lane * b.lane}; }
  INLINED friend Lanes operator/(const Lanes &a, const Lanes &b) { return {a.lane / b.lane}; }
  INLINED void operator+=(const Lanes &other) { lane += other.lane; }
};

using Twin = Lanes<double, 2>;
using Octet = Lanes<float, 8>;

INLINED Twin least(const Twin &a, const Twin &b) {
  typedef std::int64_t Bits __attribute__((vector_size(sizeof(Twin))));
  const Bits first = a.lane < b.lane;
  return {(Twin::Raw)(((Bits)a.lane & first) | ((Bits)b.lane & ~first))};
}

INLINED Twin positive(const Twin &z) {
  typedef std::int64_t Bits __attribute__((vector_size(sizeof(Twin))));
  return {(Twin::Raw)((Bits)z.lane & (z.lane > 0))};
}

// By the sign bit, since a comparison that is wider than the registers would be taken apart.
INLINED Octet positive(const Octet &z) {
  typedef std::int32_t Bits __attribute__((vector_size(sizeof(Octet))));
  return {(Octet::Raw)((Bits)z.lane & ~((Bits)z.lane >> 31))};
}

#ifdef MAY_HAVE_AVX2

// CERTSOLVE_VECTORS=baseline forbids it.
inline bool has_avx2() {
  static const bool found = [] {
    const char *asked = std::getenv("CERTSOLVE_VECTORS");
    unsigned a, b, c, d;
    if ((asked && !std::strcmp(asked, "baseline")) || !__get_cpuid(1, &a, &b, &c, &d)) return false;
    if (!(c & bit_OSXSAVE) || !(c & bit_AVX)) return false;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    const bool system_saves_registers = (a & 6) == 6;
    return system_saves_registers && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
  }();
  return found;
}

template <class Body>
__attribute__((target("avx2"))) auto with_avx2(Body body) {
  return body();
}

// The body is compiled once for each instruction set. It, and all that it should gain on, must be INLINED.
template <class Body>
auto vectorised(Body body) {
  return has_avx2() ? with_avx2(body) : body();
}

#else

inline bool has_avx2() { return false; }

template <class Body>
auto vectorised(Body body) {
  return body();
}

#endif
