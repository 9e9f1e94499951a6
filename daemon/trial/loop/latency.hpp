// A histogram of short delays, which takes no memory as it grows.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace tiltd {

class LatencyHistogram {
 public:
  void Add(double seconds) {
    ++bins_[static_cast<std::size_t>(std::clamp(seconds * 1000 / kBin_ms, 0.0, kBins - 1.0))];
    ++count_;
  }

  // The upper edge of the bin that holds this share of the delays; at most 100 ms.
  [[nodiscard]] std::optional<double> QuantileMilliseconds(double share) const {
    if (count_ == 0) return std::nullopt;
    int bin = 0;
    for (int seen = 0; seen < std::ceil(share * count_); ++bin) seen += bins_[bin];
    return bin * kBin_ms;
  }

 private:
  static constexpr double kBin_ms = 0.02;
  static constexpr int kBins = 5000;

  std::array<int, kBins> bins_{};
  int count_ = 0;
};

}  // namespace tiltd
