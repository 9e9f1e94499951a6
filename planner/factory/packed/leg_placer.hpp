// Places one leg of a route, where the floor has room for it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "planner/factory/packed/route_tree.hpp"

namespace tiltd {

// The travel and the wall to try first for a slide. What is not given is chosen at random.
struct SlidePreference {
  std::optional<int> travel;
  std::optional<Cell> wall_before;  // From the piece's corner.
};

struct Travels {
  int least;
  int most;
};

struct JoiningPart {
  PlacedPiece part;
  SlidePreference preferred;
};

// Every leg keeps the rules that make a factory correct at any speeds: each stop has a wall, and
// parts that move in the same step of the cycle stay apart unless they are being joined.
// A leg is released, then placed as one of the kinds. After a failure the caller undoes both.
class LegPlacer {
 public:
  LegPlacer(RouteTree& tree, const JoinCatalog& catalog, Random& random)
      : tree_(tree), catalog_(catalog), random_(random), fitter_(tree.floor(), random) {}

  // The open leg gives up what it holds, which would be in its own way. The root gets a place for
  // the outlet, if the region has one.
  std::optional<RouteLeg> Release(int open, std::optional<Cell> preferred_outlet = std::nullopt);

  // Returns the open leg before the slide.
  std::optional<int> PlaceSlide(int index, RouteLeg leg, const SlidePreference& preferred);
  // The front part comes first. Adds each part's open leg to `opened`.
  bool PlaceJoin(int index, RouteLeg leg, std::span<const JoiningPart> parts,
                 std::vector<int>& opened);
  // A slide, and the hopper from whose gate it starts.
  bool PlaceSlideFromHopper(int index, RouteLeg leg);
  // The leg has its hopper's shape already.
  bool PlaceHopper(int index, const RouteLeg& leg);

  // An open leg that is not released can move along the slide that follows it, which then gets
  // another of the travels that it has room for.
  Travels TravelsAfter(int open);
  bool MoveToNewHopper(int open, Travels travels);
  bool MoveAtRandom(int open, Travels travels);

 private:
  std::optional<RouteLeg> FindHopper(int index, const RouteLeg& slide, Travels travels);
  std::optional<RouteLeg> LegBefore(int slide, const SlidePreference& preferred);
  std::optional<int> OpenBefore(int slide, const SlidePreference& preferred);
  int LongestTravelOfPart(const RouteLeg& slide, int most, int first_to_lift);
  [[nodiscard]] int LongestTravel(const RouteLeg& leg, int most, FloorUse uses) const;
  [[nodiscard]] bool CanRest(int piece, Cell at, int step) const;
  std::optional<int> ChooseTravel(const RouteLeg& leg, int least, int most,
                                  const SlidePreference& preferred);
  std::optional<Cell> ChooseWall(int piece, Cell at, int step, std::optional<Cell> preferred);

  RouteTree& tree_;
  const JoinCatalog& catalog_;
  Random& random_;
  HopperFitter fitter_;
  std::vector<int> longest_;
};

}  // namespace tiltd
