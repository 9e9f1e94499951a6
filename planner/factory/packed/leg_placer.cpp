#include "planner/factory/packed/leg_placer.hpp"

#include <cmath>
#include <limits>

namespace tiltd {
namespace {

constexpr int kAnyTravel = std::numeric_limits<int>::max();
constexpr int kMostTravelChange = 2;         // From a preferred travel.
constexpr double kChanceOfAnyTravel = 0.25;  // Otherwise short ones are favoured.
constexpr FloorUse kHopperObstacles = kWallUse | kAlwaysBusyUse;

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
  constexpr double kTravelPerRootOfTiles = 1.5;
  const double typical = kTravelPerRootOfTiles * std::sqrt(catalog_[leg.piece].tiles);
  const int first = random_.Chance(kChanceOfAnyTravel)
                        ? random_.Between(0, choices - 1)
                        : static_cast<int>(-typical * std::log(1 - random_.Uniform()));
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

// Adds the open leg that brings the piece to the start of this slide, if there is room for it.
std::optional<int> LegPlacer::OpenBefore(int slide, const SlidePreference& preferred) {
  const RouteLeg& leg = tree_[slide];
  const Cell start = leg.at - Offset(tree_.cycle().MoveAt(leg.step)) * leg.travel;
  if (!CanRest(leg.piece, start, leg.step - 1)) return std::nullopt;
  return tree_.Add({.kind = LegKind::kOpen,
                    .piece = leg.piece,
                    .step = leg.step - 1,
                    .at = start,
                    .tile = leg.tile,
                    .wall = ChooseWall(leg.piece, start, leg.step - 1, preferred.wall_before),
                    .parent = slide});
}

std::optional<int> LegPlacer::PlaceSlide(int index, RouteLeg leg,
                                         const SlidePreference& preferred) {
  // The finished part starts its last move clear of the outlet.
  const int least = index == RouteTree::kRoot
                        ? catalog_[leg.piece].LengthAlong(tree_.cycle().MoveAt(leg.step))
                        : 0;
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
  // Measured before any of them is placed, as they may come close to each other. Each part starts
  // further back than the one before it.
  const int least_gap = 1 + tree_.rules().spacing;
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
  if (leg.travel <= 0 || !std::ranges::all_of(leg.HopperBoxes(), clear) ||
      LongestTravel(leg, leg.travel, ObstaclesIn(leg.step)) < leg.travel) {
    return false;
  }
  tree_.Put(index, leg);
  return true;
}

bool LegPlacer::PlaceNewHopper(int index, RouteLeg leg) {
  const int least = 1 + tree_.rules().spacing;
  const int choices = LongestTravel(leg, kAnyTravel, ObstaclesIn(leg.step)) - least + 1;
  if (choices <= 0) return false;
  const int first = random_.Chance(kChanceOfAnyTravel) ? random_.Between(0, choices - 1) : 0;
  leg.kind = LegKind::kHopper;
  for (int choice = 0; choice < choices; ++choice) {
    leg.travel = least + (first + choice) % choices;
    if (!FitHopper(leg, leg.at - Offset(tree_.cycle().MoveAt(leg.step)) * leg.travel)) continue;
    tree_.Put(index, leg);
    return true;
  }
  return false;
}

// A hopper is a column that the previous move loads into the gate. From its third cell on it may
// have rows on the side to which the tile leaves; the move opposite to that empties them into it.
// Each height of column that has room gets the same chance, with its narrowest block of rows.
bool LegPlacer::FitHopper(RouteLeg& leg, Cell gate) {
  constexpr int kFirstRow = 2;
  const Floor& floor = tree_.floor();
  const Move out = tree_.cycle().MoveAt(leg.step);
  const Move up = Opposite(tree_.cycle().MoveAt(leg.step - 1));
  const auto cell = [&](int row, int column) {
    return gate + Offset(up) * row + Offset(out) * column;
  };
  const int cells = tree_.rules().copies + (leg.step == RouteTree::kLastHopperStep ? 1 : 0);
  const int column = floor.ClearRun(gate, up, cells, kHopperObstacles);
  int fitting = column == cells ? 1 : 0;
  leg.hopper_boxes = 1;
  leg.hopper[0] = BoxBetween(gate, cell(cells - 1, 0));
  row_room_.clear();
  for (int top = kFirstRow; top < std::min(column, cells - 1); ++top) {
    row_room_.push_back(floor.ClearRun(cell(top, 1), out, cells, kHopperObstacles));
    tree_.budget().Spend(2 * top);
    const int beside = cells - top - 1;
    int rows = 0;
    int room = cells;
    for (int taken = 1; taken <= std::min<int>(beside, std::ssize(row_room_)) && room > 0;
         ++taken) {
      room = std::min(room, row_room_[row_room_.size() - taken]);
      if (room * taken >= beside) rows = taken;
    }
    if (rows == 0 || random_.Between(0, fitting++) > 0) continue;
    const int width = beside / rows;
    const int extra = beside % rows;
    leg.hopper_boxes = extra > 0 ? 3 : 2;
    leg.hopper = {BoxBetween(gate, cell(top, 0)),
                  BoxBetween(cell(top - rows + 1, 1), cell(top, width)),
                  BoxBetween(cell(top - extra + 1, width + 1), cell(top, width + 1))};
  }
  return fitting > 0;
}

}  // namespace tiltd
