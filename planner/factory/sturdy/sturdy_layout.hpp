// Searches for a factory of period 4 with thick walls, whose parts arrive although they can turn.
#pragma once

#include <functional>
#include <vector>

#include "planner/factory/sturdy/inspector.hpp"

namespace tiltd {

inline constexpr int kMaxSturdyTiles = 32;
inline constexpr int kMaxSturdyCopies = 60;

struct SturdyRequest {
  SturdyAims aims;
  int latest_delivery = 0;
  double effort = 1;  // Scales the work.
  std::uint64_t seed = 0;
  std::function<void(double share_done)> on_progress = [](double) {};
};

struct SturdyLayout {
  FactoryLayout layout;
  Inspection inspection;
};

// A few different layouts, the best first; or none. They may exceed the limits.
std::vector<SturdyLayout> FindSturdyLayouts(const Shape& shape, const SturdyRequest& request);

}  // namespace tiltd
