// Completes a tree of routes, and squeezes it into less room.
#pragma once

#include <optional>
#include <vector>

#include "planner/factory/packed/press.hpp"
#include "planner/factory/packed/router.hpp"

namespace tiltd {

class Packer {
 public:
  Packer(RouteTree& tree, JoinCatalog& catalog, Random& random)
      : tree_(tree), catalog_(catalog), random_(random), router_(tree, catalog, random) {}

  // Routes every leg, and widens the region where it must. Returns whether that worked.
  bool Grow();

  // Takes rows and columns out of a complete tree, first those beyond the limits, until so many
  // tries in a row have failed or the budget is spent.
  void Shrink(int most_failures, const BoardLimits& limits);

 private:
  bool Complete(int most_idle_tries);
  void Reroute();
  int SomeWayDownstream(int leg);
  void RipUpNear(const CellBox& stuck);
  void RouteOpenLegs(int first, int most_left_open);
  void ListOpenLegs();
  int AnyOpenLeg();
  void Widen();
  void Tighten();
  void Squeeze(std::optional<Cell> fit);
  bool TryToPress(const Pressing& pressing);
  bool TryShifts(const RouteShifts& shifts, const CellBox& region, int most_idle_tries,
                 int most_swept_area);

  RouteTree& tree_;
  JoinCatalog& catalog_;
  Random& random_;
  Router router_;
  std::vector<int> open_;
  Cell stride_;  // How many columns, and rows, are worth trying to take out at once.
};

}  // namespace tiltd
