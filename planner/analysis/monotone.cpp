#include "planner/analysis/monotone.hpp"

#include <bit>

namespace tiltd {

std::optional<Envelopes> FindEnvelopes(const Shape& shape) {
  Envelopes envelopes{std::vector<int>(shape.width, -1), std::vector<int>(shape.width, -1)};
  for (const Cell cell : shape.cells) {
    if (envelopes.upper[cell.x] < 0) {
      envelopes.upper[cell.x] = cell.y;
    } else if (envelopes.lower[cell.x] + 1 != cell.y) {
      return std::nullopt;
    }
    envelopes.lower[cell.x] = cell.y;
  }
  return envelopes;
}

// A part is convex until an envelope that has drawn in widens again. Cutting as late as that
// allows serves every minimum and maximum that one cut can serve.
std::vector<int> ConvexCuts(const Envelopes& envelopes) {
  std::vector<int> cuts;
  bool upper_drew_in = false;
  bool lower_drew_in = false;
  for (int x = 1; x < static_cast<int>(envelopes.upper.size()); ++x) {
    const int upper_gain = envelopes.upper[x - 1] - envelopes.upper[x];
    const int lower_gain = envelopes.lower[x] - envelopes.lower[x - 1];
    const bool cut = (upper_drew_in && upper_gain > 0) || (lower_drew_in && lower_gain > 0);
    if (cut) cuts.push_back(x);
    upper_drew_in = !cut && (upper_drew_in || upper_gain < 0);
    lower_drew_in = !cut && (lower_drew_in || lower_gain < 0);
  }
  return cuts;
}

int BalancedDepth(std::size_t cuts) { return static_cast<int>(std::bit_width(cuts)); }

}  // namespace tiltd
