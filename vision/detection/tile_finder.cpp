#include "vision/detection/tile_finder.hpp"

#include <numbers>

namespace tiltd {
namespace {

constexpr int kSide = kSamplesPerSide;
constexpr int kLongestTail = 5;
constexpr int kLongestSmear = 13;
constexpr double kNearestTiles_cells = 0.75;
constexpr float kFaintestSmear = 0.27F;

// Covers, alone or summed across a smear.
constexpr float kEndOfTail = 0.02F;
constexpr float kStartOfSmear = 0.2F;
constexpr float kEndOfSmear = 0.1F;
constexpr float kLightestSmear = 0.62F;
constexpr float kThinnestSmear = 0.25F;
constexpr float kDensestSmear = 0.8F;

constexpr int Coordinate(Cell cell, int axis) { return axis == 0 ? cell.x : cell.y; }

float Unclaimed(const Coverage& coverage, Cell place) {
  return coverage.UnclaimedIn(place, {1, 1});
}

// How far coverage reaches outward from two samples inside a run's end, along its middle.
float ReachOfEnd(const Coverage& coverage, Cell last, Cell outward, Cell across) {
  const auto lanes = [&](int steps) {
    const Cell place = last + outward * steps;
    return std::pair(coverage.At(place).cover, coverage.At(place + across).cover);
  };
  const float inside = (lanes(-1).first + lanes(-1).second + lanes(0).first + lanes(0).second) / 2;
  float tail = 0;
  for (int steps = 1; steps <= kLongestTail; ++steps) {
    // What shows in one lane only is the blur of a tile in the next.
    const float cover = std::min(lanes(steps).first, lanes(steps).second);
    if (cover < kEndOfTail) break;
    // A gap to the next tile is shared with it.
    if (coverage.At(last + outward * steps).owner != kNoOwner) return inside + tail / 2;
    tail += cover;
  }
  return inside + tail;
}

Point SamplesToCells(Point samples) {
  return samples * (1.0 / kSide) - Point{CellGrid::kBorder + 0.5, CellGrid::kBorder + 0.5};
}

std::optional<Colour> ColourAround(const Coverage& coverage, Point centre_samples) {
  const Cell first{static_cast<int>(centre_samples.x - 0.5),
                   static_cast<int>(centre_samples.y - 0.5)};
  float redness = 0;
  for (const Cell step : {Cell{0, 0}, Cell{1, 0}, Cell{0, 1}, Cell{1, 1}}) {
    redness += coverage.At(first + step).redness * coverage.At(first + step).cover;
  }
  if (redness == 0) return std::nullopt;
  return redness > 0 ? Colour::kRed : Colour::kBlue;
}

// A smear is soft along its travel and sharp across it.
int AxisOfSmear(const Coverage& coverage, Cell seed) {
  std::array<float, 2> steepest{};
  for (int y = -1; y <= 3; ++y) {
    for (int x = -3; x <= 3; ++x) {
      const Cell place = seed + Cell{x, y};
      for (int axis = 0; axis < 2; ++axis) {
        const float rise =
            Unclaimed(coverage, place + Along(axis)) - Unclaimed(coverage, place - Along(axis));
        steepest[axis] = std::max(steepest[axis], std::abs(rise));
      }
    }
  }
  return steepest[0] < steepest[1] ? 0 : 1;
}

}  // namespace

TileFinder::TileFinder(const CellGrid& grid, TileOutline outline)
    : grid_(grid),
      tile_samples_(kSamplesPerCell * (outline == TileOutline::kRound ? std::numbers::pi / 4 : 1)),
      has_angles_(outline == TileOutline::kSquare),
      packing_(grid, tile_samples_),
      pose_fit_(grid, outline) {
  boxes_.reserve(2 * grid.free().size());
  poses_.reserve(2 * grid.free().size());
}

void TileFinder::Find(Coverage& coverage, std::vector<SeenTile>& tiles) {
  const auto report = [&](Point centre_samples, std::optional<double> angle_rad) {
    if (tiles.size() == grid_.free().size()) return;
    const Point centre = OnFreeCell(SamplesToCells(centre_samples));
    tiles.push_back({centre.x, centre.y, ColourAround(coverage, centre_samples)});
    if (angle_rad && has_angles_) {
      tiles.back().angle_deg = std::remainder(*angle_rad * 180 / std::numbers::pi, 90);
    }
  };
  tiles.clear();
  packing_.StartFrame();
  pose_fit_.StartFrame();
  for (const int index : coverage.sampled()) {
    if (!packing_.PackBlobAt(index, coverage)) continue;
    PlaceBoxes(coverage);
    const bool sure =
        KeepsTilesUpright(packing_.cells(), coverage) ||
        pose_fit_.Improve(coverage, packing_.cells(), poses_) != PoseFit::Outcome::kUnsure;
    for (const FittedTile& pose : poses_) {
      report({pose.x, pose.y}, sure ? std::optional(pose.angle_rad) : std::nullopt);
    }
  }
  coverage.ForEachUnclaimed(coverage.sampled(), kFaintestSmear, [&](Cell seed) {
    const std::optional<Point> centre = GatherSmear(seed, coverage);
    if (!centre) return;
    const auto overlaps = [&](const SeenTile& tile) {
      return Length(Point{tile.x, tile.y} - SamplesToCells(*centre)) < kNearestTiles_cells;
    };
    if (std::ranges::none_of(tiles, overlaps)) report(*centre, std::nullopt);
  });
}

void TileFinder::PlaceBoxes(Coverage& coverage) {
  boxes_.clear();
  poses_.clear();
  for (const Cell corner : packing_.boxes()) boxes_.push_back({corner});
  for (int index = 0; index < std::ssize(boxes_); ++index) {
    std::array<float, 2> centre{};
    for (int axis = 0; axis < 2; ++axis) {
      const Run run = boxes_[index].runs[axis] = RunThrough(index, axis, coverage);
      centre[axis] = run.low + (run.high - run.low) * (run.place + 0.5F) / run.count;
    }
    poses_.push_back({centre[0], centre[1]});
  }
  // The next blob numbers its boxes afresh.
  for (int index = 0; index < std::ssize(boxes_); ++index) {
    coverage.Reassign(boxes_[index].corner, {kSide, kSide}, index, kAnyOwner);
  }
}

// Whether the cells all lie in channels one cell wide, and in plain sight.
bool TileFinder::KeepsTilesUpright(std::span<const int> cells, Coverage& coverage) const {
  return std::ranges::all_of(cells, [&](int index) {
    const unsigned sides = grid_.FreeSides(index);
    return ((sides & 0b0101) == 0 || (sides & 0b1010) == 0) && !coverage.irregular().Has(index);
  });
}

// In a channel that is cut wide, a tile's centre may seem to lie just within a wall's cell.
Point TileFinder::OnFreeCell(Point centre) const {
  constexpr double kLongestNudge_cells = 0.25;
  constexpr double kCellReach = 0.49;
  const Cell cell = SeenTile{centre.x, centre.y}.NearestCell();
  if (grid_.IsFree(grid_.IndexOf(cell))) return centre;
  Point nearest = centre;
  double least = kLongestNudge_cells;
  grid_.ForEachNear(grid_.IndexOf(cell), 1, [&](int near) {
    const Point middle = CentreOf(grid_.CellAt(near));
    const Point nudged{std::clamp(centre.x, middle.x - kCellReach, middle.x + kCellReach),
                       std::clamp(centre.y, middle.y - kCellReach, middle.y + kCellReach)};
    if (!grid_.IsFree(near) || Length(nudged - centre) >= least) return;
    least = Length(nudged - centre);
    nearest = nudged;
  });
  return nearest;
}

// The box that touches the middle of this one's side, if any. `way` is 1 or -1.
int TileFinder::BoxBeside(int box, int axis, int way, const Coverage& coverage) const {
  const Cell corner = boxes_[box].corner;
  for (int lane = 1; lane <= 2; ++lane) {
    const Cell beside = corner + Along(axis) * (way > 0 ? kSide : -1) + Across(axis) * lane;
    if (coverage.At(beside).owner >= 0) return coverage.At(beside).owner;
  }
  return kNoOwner;
}

// Touching tiles show no edge between them, so their places follow from the ends of their run.
TileFinder::Run TileFinder::RunThrough(int box, int axis, const Coverage& coverage) const {
  const Cell along = Along(axis);
  const int before = BoxBeside(box, axis, -1, coverage);
  if (before != kNoOwner && before < box && BoxBeside(before, axis, 1, coverage) == box) {
    Run run = boxes_[before].runs[axis];
    ++run.place;
    return run;
  }
  Run run;
  const auto end_box = [&](int way) {
    int end = box;
    for (int next = box; next != kNoOwner; next = BoxBeside(end, axis, way, coverage)) {
      run.count += next != box ? 1 : 0;
      end = next;
    }
    return boxes_[end].corner + Across(axis);
  };
  const Cell first = end_box(-1);
  run.place = run.count - 1;
  const Cell last = end_box(1) + along * (kSide - 1);

  run.low = Coordinate(first, axis) + 2 - ReachOfEnd(coverage, first, along * -1, Across(axis));
  run.high = Coordinate(last, axis) - 1 + ReachOfEnd(coverage, last, along, Across(axis));
  const bool low_hidden = coverage.hidden().Has(coverage.CellIndexOf(first - along));
  const bool high_hidden = coverage.hidden().Has(coverage.CellIndexOf(last + along));
  if (low_hidden && !high_hidden) run.low = run.high - run.count * kSide;
  if (high_hidden && !low_hidden) run.high = run.low + run.count * kSide;
  return run;
}

// A fast tile is spread too thinly to fill a box, but it still adds up to one tile.
std::optional<Point> TileFinder::GatherSmear(Cell seed, Coverage& coverage) const {
  const int axis = AxisOfSmear(coverage, seed);
  const Cell along = Along(axis);
  const Cell across = Across(axis);
  const Cell slice_size = along + across * kSide;
  Cell start = seed;
  float fullest = 0;
  for (int shift = -3; shift <= 0; ++shift) {
    const float held = coverage.UnclaimedIn(seed + along * 2 + across * shift, slice_size);
    if (held <= fullest) continue;
    fullest = held;
    start = seed + across * shift;
  }
  const auto slice = [&](int steps) {
    return coverage.UnclaimedIn(start + along * steps, slice_size);
  };
  for (int steps = 0; steps < kSide && slice(-1) > kStartOfSmear; ++steps) start = start - along;

  float mass = 0;
  float peak = 0;
  Point moment;
  int length = 0;
  for (; length < kLongestSmear && mass < tile_samples_ && slice(length) > kEndOfSmear; ++length) {
    peak = std::max(peak, slice(length) / kSide);
    for (int lane = 0; lane < kSide; ++lane) {
      const Cell place = start + along * length + across * lane;
      mass += Unclaimed(coverage, place);
      moment = moment + Point{place.x + 0.5, place.y + 0.5} * Unclaimed(coverage, place);
    }
  }
  const float density = mass * kSide / (tile_samples_ * std::max(length, 1));
  if (mass < kLightestSmear * tile_samples_ || density < kThinnestSmear || peak > kDensestSmear)
    return std::nullopt;
  coverage.Reassign(start, along * length + across * kSide, kNoOwner, kAnyOwner);
  return moment * (1 / mass);
}

}  // namespace tiltd
