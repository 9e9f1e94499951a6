// Routes open legs by random choices, going backwards in time.
#pragma once

#include <vector>

#include "planner/factory/packed/leg_placer.hpp"

namespace tiltd {

class Router {
 public:
  Router(RouteTree& tree, JoinCatalog& catalog, Random& random)
      : tree_(tree), catalog_(catalog), random_(random), placer_(tree, catalog, random) {}

  // Routes a tile back to a hopper, or a larger piece back to its join, whose parts are then open
  // and are added to `opened`. On failure the leg is still open, though it may have moved.
  bool Route(int open, std::vector<int>& opened);

 private:
  [[nodiscard]] bool MayBeHopper(int piece, int step) const;
  bool Extend(int open, std::vector<int>& opened);
  bool Place(int index, const RouteLeg& leg, std::vector<int>& opened);

  RouteTree& tree_;
  JoinCatalog& catalog_;
  Random& random_;
  LegPlacer placer_;
  int tries_left_ = 0;
  std::vector<PlacedPiece> parts_;
  std::vector<JoiningPart> joining_;
};

}  // namespace tiltd
