// A small seeded generator (SplitMix64) that gives the same numbers on every platform.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace tiltd {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  // Unrelated streams from one seed, such as one per trial.
  Random(std::uint64_t seed, std::uint64_t stream)
      : state_(Random(Random(seed).Next() + stream).Next()) {}

  std::uint64_t Next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }
  // Both ends included.
  int Between(int low, int high) {
    return low + static_cast<int>(Next() % (static_cast<std::uint64_t>(high - low) + 1));
  }
  double Uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(Next() >> 11) * 0x1p-53;
  }
  bool Chance(double probability) { return Uniform() < probability; }
  double Normal() {
    const double radius = std::sqrt(-2 * std::log(1 - Uniform()));
    return radius * std::cos(2 * std::numbers::pi * Uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace tiltd
