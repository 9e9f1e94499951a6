#include "planner/factory/packed/leg_placer.hpp"

#include <cmath>
#include <limits>

namespace tiltd {
namespace {

constexpr int kAnyTravel = std::numeric_limits<int>::max();
constexpr int kMostTravelChange = 2;  // From a preferred travel.
// Otherwise short ones are favoured.
constexpr double kChanceOfAnyTravel = 0.3;
constexpr double kChanceOfAnyTravelOfTile = 0.5;

FloorUse ObstaclesIn(int step) { return kWallUse | BusyUse(step); }

}  // namespace

std::optional<RouteLeg> LegPlacer::Release(int open, std::optional<Cell> preferred_outlet) {
  RouteLeg leg = tree_[open];
  tree_.Put(open, {});
  if (open != RouteTree::kRoot) return leg;
  const CellBox& region = tree_.floor().region();
  const Cell last = region.max - catalog_[leg.piece].bounds.max;
  if (last.x < region.min.x || last.y < region.min.y) return std::nullopt;
  const auto near_middle = [&](int low, int high) {
    const int first = random_.Between(low, high);
    return (first + random_.Between(low, high)) / 2;
  };
  leg.at = preferred_outlet
               ? Cell{std::clamp(preferred_outlet->x, region.min.x, last.x),
                      std::clamp(preferred_outlet->y, region.min.y, last.y)}
               : Cell{near_middle(region.min.x, last.x), near_middle(region.min.y, last.y)};
  const Move move = tree_.cycle().MoveAt(leg.step);
  leg.wall = leg.at + std::ranges::max(catalog_[leg.piece].ahead[static_cast<int>(move)], {},
                                       [&](Cell cell) { return Along(cell, move); });
  return leg;
}

int LegPlacer::LongestTravel(const RouteLeg& leg, int most, FloorUse uses) const {
  const Move back = Opposite(tree_.cycle().MoveAt(leg.step));
  const bool from_max = back == Move::kRight || back == Move::kDown;
  for (const CellBox& run : catalog_[leg.piece].RunsAlong(back)) {
    const Cell behind = leg.at + (from_max ? run.max : run.min) + Offset(back);
    most = tree_.floor().ClearRun(behind, back, most, uses);
  }
  return most;
}

bool LegPlacer::CanRest(int piece, Cell at, int step) const {
  const PieceOutline& outline = catalog_[piece];
  const Floor& floor = tree_.floor();
  const Move move = tree_.cycle().MoveAt(step);
  return std::ranges::any_of(outline.ahead[static_cast<int>(move)],
                             [&](Cell cell) { return !floor.Has(at + cell, kSweptUse); }) &&
         std::ranges::all_of(outline.RunsAlong(Move::kRight), [&](const CellBox& run) {
           return floor.IsClear(run + at, ObstaclesIn(step));
         });
}

// A travel from whose start the piece could have been at rest.
std::optional<int> LegPlacer::ChooseTravel(const RouteLeg& leg, int least, int most,
                                           const SlidePreference& preferred) {
  if (least > most) return std::nullopt;
  const Cell move = Offset(tree_.cycle().MoveAt(leg.step));
  const auto works = [&](int travel) {
    return CanRest(leg.piece, leg.at - move * travel, leg.step - 1);
  };
  if (preferred.travel) {
    for (const int change : {0, -1, 1, -kMostTravelChange, kMostTravelChange}) {
      const int travel = std::clamp(*preferred.travel + change, least, most);
      if (works(travel)) return travel;
    }
    return std::nullopt;
  }
  // The more tiles must find room behind the piece, the further back it starts.
  const int choices = most - least + 1;
  constexpr double kTravelPerRootOfTiles = 2;
  const int tiles = catalog_[leg.piece].tiles;
  const double typical = kTravelPerRootOfTiles * std::sqrt(tiles);
  const int first = random_.Chance(tiles == 1 ? kChanceOfAnyTravelOfTile : kChanceOfAnyTravel)
                        ? random_.Between(0, choices - 1)
                        : static_cast<int>(-typical * std::log(1 - random_.Uniform()));
  tree_.budget().Spend(60);
  for (int choice = 0; choice < choices; ++choice) {
    const int travel = least + (first + choice) % choices;
    if (works(travel)) return travel;
  }
  return std::nullopt;
}

// A wall that is there already costs nothing.
std::optional<Cell> LegPlacer::ChooseWall(int piece, Cell at, int step,
                                          std::optional<Cell> preferred) {
  const Floor& floor = tree_.floor();
  const auto& ahead = catalog_[piece].ahead[static_cast<int>(tree_.cycle().MoveAt(step))];
  if (preferred && !floor.Has(at + *preferred, kSweptUse) &&
      std::ranges::find(ahead, *preferred) != ahead.end()) {
    return at + *preferred;
  }
  const std::size_t first = random_.Next() % ahead.size();
  std::optional<Cell> wall;
  for (std::size_t choice = 0; choice < ahead.size(); ++choice) {
    const Cell cell = at + ahead[(first + choice) % ahead.size()];
    if (floor.Has(cell, kSweptUse)) continue;
    if (floor.Has(cell, kWallUse) || !floor.region().Contains(cell)) return cell;
    wall = cell;
  }
  return wall;
}

// The open leg that brings the piece to the start of this slide, if there is room for it.
std::optional<RouteLeg> LegPlacer::LegBefore(int slide, const SlidePreference& preferred) {
  const RouteLeg& leg = tree_[slide];
  const Cell start = leg.at - Offset(tree_.cycle().MoveAt(leg.step)) * leg.travel;
  if (!CanRest(leg.piece, start, leg.step - 1)) return std::nullopt;
  return RouteLeg{.kind = LegKind::kOpen,
                  .piece = leg.piece,
                  .step = leg.step - 1,
                  .at = start,
                  .tile = leg.tile,
                  .wall = ChooseWall(leg.piece, start, leg.step - 1, preferred.wall_before),
                  .parent = slide};
}

std::optional<int> LegPlacer::OpenBefore(int slide, const SlidePreference& preferred) {
  const std::optional<RouteLeg> before = LegBefore(slide, preferred);
  return before ? std::optional(tree_.Add(*before)) : std::nullopt;
}

std::optional<int> LegPlacer::PlaceSlide(int index, RouteLeg leg,
                                         const SlidePreference& preferred) {
  const int least = tree_.LeastTravel(leg);
  const int most =
      preferred.travel ? std::max(least, *preferred.travel + kMostTravelChange) : kAnyTravel;
  const auto travel =
      ChooseTravel(leg, least, LongestTravel(leg, most, ObstaclesIn(leg.step)), preferred);
  if (!travel) return std::nullopt;
  leg.kind = LegKind::kSlide;
  leg.travel = *travel;
  tree_.Put(index, leg);
  return OpenBefore(index, preferred);
}

bool LegPlacer::PlaceJoin(int index, RouteLeg leg, std::span<const JoiningPart> parts,
                          std::vector<int>& opened) {
  const auto slide_of = [&](const JoiningPart& joining) {
    return RouteLeg{.kind = LegKind::kSlide,
                    .piece = joining.part.piece,
                    .step = leg.step,
                    .at = leg.at + joining.part.corner,
                    .tile = leg.tile + joining.part.corner,
                    .parent = index};
  };
  // Measured before any of them is placed, as they may come close to each other.
  const int least_gap = tree_.least_gap();
  longest_.resize(parts.size());
  int longest = kAnyTravel;
  for (std::size_t part = parts.size(); part-- > 0;) {
    if (longest < 0) return false;
    longest_[part] = LongestTravel(slide_of(parts[part]), longest, ObstaclesIn(leg.step));
    longest = longest_[part] - least_gap;
  }
  // The wall must stop the front part itself, which may well arrive alone.
  const RouteLeg front = slide_of(parts.front());
  leg.kind = LegKind::kJoin;
  leg.wall = ChooseWall(front.piece, front.at, leg.step, leg.wall.value() - front.at);
  if (!leg.wall) return false;
  tree_.Put(index, leg);
  const std::size_t opened_before = opened.size();
  int least = 0;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    RouteLeg slide = slide_of(parts[part]);
    const SlidePreference& preferred = parts[part].preferred;
    const auto travel =
        ChooseTravel(slide, least, LongestTravel(slide, longest_[part], kWallUse), preferred);
    slide.travel = travel.value_or(0);
    const std::optional<int> before =
        travel ? OpenBefore(tree_.Add(slide), preferred) : std::nullopt;
    if (!before) {
      opened.resize(opened_before);
      return false;
    }
    opened.push_back(*before);
    least = slide.travel + least_gap;
  }
  return true;
}

bool LegPlacer::PlaceHopper(int index, const RouteLeg& leg) {
  const auto clear = [&](const CellBox& box) {
    return tree_.floor().IsClear(box, kHopperObstacles);
  };
  // The tile's own way out may come close to the hopper.
  if (tree_[leg.parent].travel < tree_.least_gap() ||
      !tree_.Without(leg.parent, [&] { return std::ranges::all_of(leg.hopper.Boxes(), clear); })) {
    return false;
  }
  tree_.Put(index, leg);
  return true;
}

// Mostly the nearest one that has room. The slide must not be on the floor.
std::optional<RouteLeg> LegPlacer::FindHopper(int index, const RouteLeg& slide, Travels travels) {
  constexpr double kChanceOfAnyGate = 0.1;
  const int step = slide.step - 1;
  const Move out = tree_.cycle().MoveAt(slide.step);
  const Move load = tree_.cycle().MoveAt(step);
  const int cells = tree_.rules().copies + (step == RouteTree::kLastHopperStep ? 1 : 0);
  const int least = std::max(travels.least, tree_.least_gap());
  const int choices = travels.most - least + 1;
  const int first =
      choices > 0 && random_.Chance(kChanceOfAnyGate) ? random_.Between(0, choices - 1) : 0;
  for (int choice = first; choice < first + choices; ++choice) {
    const int travel = least + (choice < choices ? choice : choice - choices);
    const Cell gate = slide.at - Offset(out) * travel;
    tree_.budget().Spend(5);
    if (tree_.floor().Has(gate, kHopperObstacles)) continue;
    if (const std::optional<Hopper> hopper = fitter_.Fit({gate, out, Opposite(load), cells})) {
      return RouteLeg{.kind = LegKind::kHopper,
                      .piece = slide.piece,
                      .step = step,
                      .at = gate,
                      .tile = slide.tile,
                      .wall = gate + Offset(load),
                      .parent = index,
                      .hopper = *hopper};
    }
  }
  return std::nullopt;
}

bool LegPlacer::PlaceSlideFromHopper(int index, RouteLeg leg) {
  const std::optional<RouteLeg> hopper =
      FindHopper(index, leg, {0, LongestTravel(leg, kAnyTravel, ObstaclesIn(leg.step))});
  if (!hopper) return false;
  leg.kind = LegKind::kSlide;
  leg.travel = Along(leg.at - hopper->at, tree_.cycle().MoveAt(leg.step));
  tree_.Put(index, leg);
  tree_.Add(*hopper);
  return true;
}

// The parts of a join may come close to each other, so they leave the floor one by one.
int LegPlacer::LongestTravelOfPart(const RouteLeg& slide, int most, int first_to_lift) {
  if (first_to_lift == RouteLeg::kNone) return LongestTravel(slide, most, ObstaclesIn(slide.step));
  return tree_.Without(first_to_lift, [&] {
    return LongestTravelOfPart(slide, most, tree_[first_to_lift].sibling);
  });
}

Travels LegPlacer::TravelsAfter(int open) {
  const int index = tree_[open].parent;
  const RouteLeg& slide = tree_[index];
  const int rearmost = tree_.JoinOrSelf(index) == index ? index : tree_[slide.parent].child;
  int most = kAnyTravel;
  for (int part = rearmost; part != index; part = tree_[part].sibling) {
    most = tree_[part].travel - tree_.least_gap();
  }
  return {tree_.LeastTravel(slide), LongestTravelOfPart(slide, most, rearmost)};
}

bool LegPlacer::MoveToNewHopper(int open, Travels travels) {
  const int index = tree_[open].parent;
  RouteLeg slide = tree_[index];
  const std::optional<RouteLeg> hopper = tree_.Without(open, [&] {
    return tree_.Without(index, [&] { return FindHopper(index, slide, travels); });
  });
  if (!hopper) return false;
  slide.travel = Along(slide.at - hopper->at, tree_.cycle().MoveAt(slide.step));
  tree_.Put(index, slide);
  tree_.Put(open, *hopper);
  return true;
}

bool LegPlacer::MoveAtRandom(int open, Travels travels) {
  const int index = tree_[open].parent;
  RouteLeg slide = tree_[index];
  tree_.Put(open, {});
  const std::optional<int> travel = ChooseTravel(slide, travels.least, travels.most, {});
  if (!travel) return false;
  slide.travel = *travel;
  tree_.Put(index, slide);
  const std::optional<RouteLeg> before = LegBefore(index, {});
  if (before) tree_.Put(open, *before);
  return before.has_value();
}

}  // namespace tiltd
