#pragma once

#include <array>
#include <cstdint>

namespace moa {

/// Philox4x32-10 (Salmon et al., SC11): random bits as a function of a counter, so that a cell gets
/// the same noise on any number of ranks. Stored seeds depend on every bit of it.
constexpr std::array<std::uint32_t, 4> philox(std::array<std::uint32_t, 4> counter,
                                              std::array<std::uint32_t, 2> key) {
  constexpr int rounds = 10;
  const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
  for (int round = 0; round < rounds; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * counter[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * counter[2];
    counter = {low(second >> 32) ^ counter[1] ^ key[0], low(second),
               low(first >> 32) ^ counter[3] ^ key[1], low(first)};
    key = {key[0] + 0x9E3779B9, key[1] + 0xBB67AE85};
  }
  return counter;
}

/// Four numbers, uniform in (−1, 1), that depend on nothing but the arguments.
inline std::array<double, 4> uniform_noise(std::int64_t seed, std::int64_t place, int stream,
                                           int pair) {
  const auto low = [](std::int64_t x) { return static_cast<std::uint32_t>(x); };
  const auto bits =
      philox({low(place), low(place >> 32), low(stream), low(pair)}, {low(seed), low(seed >> 32)});
  std::array<double, 4> values{};
  for (int i = 0; i < 4; ++i) {
    values[i] = (bits[i] + 0.5) * 0x1p-31 - 1;
  }
  return values;
}

/// Streams from 0 up belong to the PIC's directions.
inline constexpr int moment_stream = -1;
inline constexpr int phase_stream = -2;

}  // namespace moa
