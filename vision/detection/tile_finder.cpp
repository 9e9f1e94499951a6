#include "vision/detection/tile_finder.hpp"

#include <numbers>

namespace tiltd {
namespace {

constexpr int kSide = kSamplesPerSide;
constexpr int kLongestTail = 5;
constexpr int kLongestSmear = 13;

constexpr Cell Along(int axis) { return axis == 0 ? Cell{1, 0} : Cell{0, 1}; }
constexpr Cell Across(int axis) { return Along(1 - axis); }
constexpr int Coordinate(Cell cell, int axis) { return axis == 0 ? cell.x : cell.y; }

float Unclaimed(const Coverage& coverage, Cell place) {
  const Sample& sample = coverage.At(place);
  return sample.owner == kNoOwner ? sample.cover : 0;
}

float UnclaimedLine(const Coverage& coverage, Cell first, Cell step) {
  float sum = 0;
  for (int index = 0; index < kSide; ++index) sum += Unclaimed(coverage, first + step * index);
  return sum;
}

// Calls visit(sample) for those that are unclaimed and covered more than `least`, top to bottom.
template <class Visit>
void ForEachSeed(const Coverage& coverage, int stride, float least, Visit visit) {
  const std::vector<int>& cells = coverage.sampled();
  for (auto row = cells.begin(); row != cells.end();) {
    const auto next_row = std::lower_bound(row, cells.end(), (*row / stride + 1) * stride);
    for (int y = 0; y < kSide; ++y) {
      for (auto cell = row; cell != next_row; ++cell) {
        const Sample* line = &coverage.PatchOf(*cell)[y * kSide];
        for (int x = 0; x < kSide; ++x) {
          if (line[x].cover <= least || line[x].owner != kNoOwner) continue;
          visit(coverage.FirstSampleOf(*cell) + Cell{x, y});
        }
      }
    }
    row = next_row;
  }
}

// Sums of unclaimed coverage over any rectangle near a seed.
class Neighbourhood {
 public:
  Neighbourhood(const Coverage& coverage, Cell seed) : first_(seed - Cell{4, 2}) {
    for (int y = 0; y < kRows; ++y) {
      float row = 0;
      for (int x = 0; x < kColumns; ++x) {
        row += Unclaimed(coverage, first_ + Cell{x, y});
        sums_[y + 1][x + 1] = sums_[y][x + 1] + row;
      }
    }
  }

  [[nodiscard]] float Sum(Cell corner, int width, int height) const {
    const auto [x, y] = corner - first_;
    return sums_[y + height][x + width] - sums_[y][x + width] - sums_[y + height][x] + sums_[y][x];
  }

 private:
  static constexpr int kColumns = 9;
  static constexpr int kRows = 7;

  Cell first_;
  std::array<std::array<float, kColumns + 1>, kRows + 1> sums_{};
};

// How far coverage reaches outward from two samples inside a run's end, along its middle.
float ReachOfEnd(const Coverage& coverage, Cell last, Cell outward, Cell across) {
  const auto cover = [&](int steps) {
    const Cell place = last + outward * steps;
    return (coverage.At(place).cover + coverage.At(place + across).cover) / 2;
  };
  const float inside = cover(-1) + cover(0);
  float tail = 0;
  for (int steps = 1; steps <= kLongestTail && cover(steps) > 0.02F; ++steps) {
    // A gap to the next tile is shared with it.
    if (coverage.At(last + outward * steps).owner != kNoOwner) return inside + tail / 2;
    tail += cover(steps);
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
      tile_samples_(kSamplesPerCell * (outline == TileOutline::kRound ? std::numbers::pi / 4 : 1)) {
  boxes_.reserve(grid.free().size());
}

void TileFinder::Find(Coverage& coverage, std::vector<SeenTile>& tiles) {
  const auto report = [&](Point centre_samples) {
    const Point centre = SamplesToCells(centre_samples);
    if (tiles.size() < grid_.free().size()) {
      tiles.push_back({centre.x, centre.y, ColourAround(coverage, centre_samples)});
    }
  };
  tiles.clear();
  boxes_.clear();
  ForEachSeed(coverage, grid_.stride(), 0.55F, [&](Cell seed) { PeelAt(seed, coverage); });
  for (int index = 0; index < std::ssize(boxes_); ++index) {
    std::array<double, 2> centre{};
    for (int axis = 0; axis < 2; ++axis) {
      const Run run = boxes_[index].runs[axis] = RunThrough(index, axis, coverage);
      const int count = std::max(1, (run.end - run.begin + kSide / 2) / kSide);
      const int place = (Coordinate(boxes_[index].corner, axis) - run.begin + kSide / 2) / kSide;
      centre[axis] = run.low + (run.high - run.low) * (std::min(place, count - 1) + 0.5) / count;
    }
    report({centre[0], centre[1]});
  }
  ForEachSeed(coverage, grid_.stride(), 0.27F, [&](Cell seed) {
    if (const auto centre = GatherSmear(seed, std::ssize(boxes_), coverage)) report(*centre);
  });
}

// The topmost, leftmost cover that is still unexplained must be the corner of a tile. The best
// box there holds the most and leaves the least behind it.
void TileFinder::PeelAt(Cell seed, Coverage& coverage) {
  const Neighbourhood near(coverage, seed);
  Cell best = seed;
  float best_score = -kSamplesPerCell;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -3; x <= 1; ++x) {
      const Cell corner = seed + Cell{x, y};
      const float behind =
          near.Sum(corner - Cell{1, 0}, 1, kSide) + near.Sum(corner - Cell{0, 1}, kSide, 1);
      // The middle counts a little more, which centres the box on a tile that is smaller than it.
      const float score =
          near.Sum(corner, kSide, kSide) - behind + 0.1F * near.Sum(corner + Cell{1, 1}, 2, 2);
      if (score <= best_score) continue;
      best_score = score;
      best = corner;
    }
  }
  const bool solid = near.Sum(best + Cell{1, 1}, 2, 2) > 0.66F * 4;
  if (!solid || near.Sum(best, kSide, kSide) < 0.5F * tile_samples_) return;
  if (boxes_.size() == grid_.free().size()) return;
  for (int place = 0; place < kSamplesPerCell; ++place) {
    coverage.Claim(best + Cell{place % kSide, place / kSide}, std::ssize(boxes_));
  }
  boxes_.push_back({best});
}

// Touching tiles show no edge between them, so their places follow from the ends of their run.
TileFinder::Run TileFinder::RunThrough(int box, int axis, const Coverage& coverage) const {
  const Cell along = Along(axis);
  const Cell corner = boxes_[box].corner;
  Cell first = corner + Across(axis) + along;
  const int before = coverage.At(first - along * 2).owner;
  if (before != kNoOwner && before < box && boxes_[before].corner == corner - along * kSide) {
    return boxes_[before].runs[axis];
  }
  Cell last = first + along;
  while (coverage.At(first - along).owner != kNoOwner) first = first - along;
  while (coverage.At(last + along).owner != kNoOwner) last = last + along;

  Run run{Coordinate(first, axis), Coordinate(last, axis) + 1};
  run.low = run.begin + 2 - ReachOfEnd(coverage, first, along * -1, Across(axis));
  run.high = run.end - 2 + ReachOfEnd(coverage, last, along, Across(axis));
  const int length = std::max(1, (run.end - run.begin + kSide / 2) / kSide) * kSide;
  const bool low_hidden = coverage.hidden().Has(coverage.CellIndexOf(first - along));
  const bool high_hidden = coverage.hidden().Has(coverage.CellIndexOf(last + along));
  if (low_hidden && !high_hidden) run.low = run.high - length;
  if (high_hidden && !low_hidden) run.high = run.low + length;
  return run;
}

// A fast tile is spread too thinly to be peeled, but it still adds up to one tile.
std::optional<Point> TileFinder::GatherSmear(Cell seed, int owner, Coverage& coverage) const {
  const int axis = AxisOfSmear(coverage, seed);
  const Cell along = Along(axis);
  const Cell across = Across(axis);
  Cell start = seed;
  float fullest = 0;
  for (int shift = -3; shift <= 0; ++shift) {
    const float held = UnclaimedLine(coverage, seed + along * 2 + across * shift, across);
    if (held <= fullest) continue;
    fullest = held;
    start = seed + across * shift;
  }
  const auto slice = [&](int steps) {
    return UnclaimedLine(coverage, start + along * steps, across);
  };
  for (int steps = 0; steps < kSide && slice(-1) > 0.2F; ++steps) start = start - along;

  float mass = 0;
  float peak = 0;
  Point moment;
  int length = 0;
  for (; length < kLongestSmear && mass < tile_samples_ && slice(length) > 0.1F; ++length) {
    peak = std::max(peak, slice(length) / kSide);
    for (int lane = 0; lane < kSide; ++lane) {
      const Cell place = start + along * length + across * lane;
      mass += Unclaimed(coverage, place);
      moment = moment + Point{place.x + 0.5, place.y + 0.5} * Unclaimed(coverage, place);
    }
  }
  if (mass < 0.62F * tile_samples_ || peak < 0.3F) return std::nullopt;
  for (int place = 0; place < length * kSide; ++place) {
    coverage.Claim(start + along * (place / kSide) + across * (place % kSide), owner);
  }
  return moment * (1 / mass);
}

}  // namespace tiltd
