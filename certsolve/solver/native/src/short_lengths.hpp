// Lengths in 16 bits, so that many fit in a vector. Two of them can be added.
#pragma once

#include "common.hpp"

using Short = std::int16_t;

// The length of a cycle that is just covered, with room for its epsilons. Paths are followed up to SHORT_FAR.
constexpr Short SHORT_FAR = 16'000, SHORT_COVERED = 12'000;
static_assert(params::MAX_TABLE_LENGTH * SHORT_COVERED + 1 < SHORT_FAR);

// Rounded up, and never 0.
inline Short short_length(double length) {
  return static_cast<Short>(std::min(length, params::MAX_TABLE_LENGTH) * SHORT_COVERED + 1);
}
