#include "vision/detection/tile_look.hpp"

#include <functional>

namespace tiltd {
namespace {

constexpr std::size_t kMostSpotsPolled = 40;
constexpr int kWidestHole_samples = 3;
constexpr float kLowestSecondRim = 0.25F;  // As a share of a hole's highest.
constexpr float kShallowestHole = 0.3F;    // Below its lowest rim, as a share of the second.
constexpr float kFaintestRim = 0.4F;
constexpr float kHollowCore = 0.68F;  // As a share of the rim.
constexpr float kPlainLevel = 0.5F;   // Nothing but tiles and hands is darker than this.
constexpr float kSolidLevel = 0.8F;
constexpr float kFaintestGlint = 0.9F;  // Above the floor, as a share of the faintest tile.
constexpr float kFainterShare = 0.2F;
constexpr float kPeakShare = 0.85F;  // Of the strongest sample nearby, which counts as whole cover.
constexpr float kCoverBesideGlint = 0.6F;
constexpr int kFewestSamplesByGlint = 3;
constexpr int kLargestGlint_samples = 13;

// In cover that is ready for use.
constexpr float kCoverAroundGlint = 0.4F;

constexpr int kLongestWalk_samples = 12;
constexpr std::array kFallShares = {0.75F, 0.5F, 0.25F};
constexpr float kNarrowestSpot_samples = 2.5F;
constexpr float kWidestSpot_samples = 6;
constexpr float kSoftestEdge_samples = 1.6F;  // From three quarters of a spot's level to one.

// Back from a spot's centre to the four samples around it.
constexpr std::array<Cell, 4> kCoreSteps = {{{0, 0}, {1, 0}, {0, 1}, {1, 1}}};

// Where a spot's level falls to kFallShares, on a walk from its middle.
struct Falls {
  std::array<float, 3> at_samples{};
  bool ends_unseen = false;
};

}  // namespace

LookLearner::LookLearner(const CellGrid& grid, TileOutline outline)
    : grid_(grid), square_tiles_(outline == TileOutline::kSquare), by_glint_(grid) {
  spots_.reserve(kMostSpotsPolled);
  changed_.reserve(grid.free().size() + grid.walls().size());
}

// Gives each sample the cover that change(cell, sample) makes of the old ones.
template <class Change>
void LookLearner::ChangeAll(Coverage& coverage, Change change) {
  changed_.clear();
  for (const int index : coverage.sampled()) {
    Patch& patch = changed_.emplace_back(coverage.PatchOf(index));
    const Cell corner = coverage.FirstSampleOf(index);
    for (int place = 0; place < kSamplesPerCell; ++place) {
      if (patch[place].sight == 0) continue;
      patch[place].cover =
          change(index, corner + Cell{place % kSamplesPerSide, place / kSamplesPerSide});
    }
  }
  coverage.ReplacePatches(changed_);
}

// A wall may stand in for the rim on one side.
LookLearner::Hole LookLearner::HoleAt(const Coverage& coverage, Cell sample) const {
  const float own = coverage.At(sample).cover;
  std::array<float, 4> rims{};
  std::optional<int> walled_side;
  for (int side = 0; side < 4; ++side) {
    bool walled = false;
    for (int steps = 1; steps <= kWidestHole_samples && !walled; ++steps) {
      const Cell next = sample + Offset(kAllMoves[side]) * steps;
      const int index = coverage.CellIndexOf(next);
      walled = !(grid_.IsFree(index) || coverage.IsSampled(index)) || coverage.At(next).sight == 0;
      rims[side] = std::max(rims[side], coverage.At(next).cover);
    }
    if (walled && !walled_side) {
      walled_side = side;
    } else if (rims[side] <= own) {
      return {own};
    }
  }
  const float highest = std::ranges::max(rims);
  if (walled_side) rims[*walled_side] = highest;
  std::ranges::sort(rims);
  // A glint's light may all but cancel the rim on one side. Round tiles that touch leave holes
  // of their own.
  const bool is_deep = square_tiles_ && rims[1] > kLowestSecondRim * highest &&
                       rims[0] - own > kShallowestHole * rims[1];
  return {is_deep ? rims[1] : rims[0], is_deep};
}

// A glint lies on a tile, so it has some of the tile around it. Glare has not.
void LookLearner::TakeGlintsForTiles(Coverage& coverage, float least_level) {
  by_glint_.Clear();
  const auto has_glint = [&](int index) {
    return std::ranges::count(coverage.PatchOf(index), kGlintMark, &Sample::cover) > 0;
  };
  if (std::ranges::none_of(coverage.sampled(), has_glint)) return;
  ChangeAll(coverage, [&](int index, Cell sample) {
    const auto is_glint = [&](Cell step) { return coverage.At(sample + step).cover == kGlintMark; };
    const bool is_beside = std::ranges::any_of(kAllMoves, is_glint, Offset);
    const float own = std::max(coverage.At(sample).cover, 0.0F);
    if (!is_glint({0, 0}) && !is_beside) return own;
    int covered = 0;
    int shining = 0;
    float highest = 0;
    for (int y = -2; y <= 2; ++y) {
      for (int x = -2; x <= 2; ++x) {
        const float cover = coverage.At(sample + Cell{x, y}).cover;
        covered += cover > least_level ? 1 : 0;
        shining += cover == kGlintMark ? 1 : 0;
        highest = std::max(highest, cover);
      }
    }
    if (covered < kFewestSamplesByGlint) return own;
    if (shining > kLargestGlint_samples && grid_.IsFree(index)) coverage.hidden().Add(index);
    grid_.ForEachNear(index, 1, [&](int near) { by_glint_.Add(near); });
    // Beside a glint, its light and the dark rim cancel.
    return is_glint({0, 0}) ? highest : std::clamp(2 * own, kCoverBesideGlint * highest, highest);
  });
}

void LookLearner::MakeCover(Coverage& coverage, const TileLook& look) {
  if (look.hollow && look.tint == 0 && square_tiles_) {
    ChangeAll(coverage, [&](int, Cell sample) {
      const Hole hole = HoleAt(coverage, sample);
      return hole.is_deep && hole.level > kFaintestRim ? kGlintMark : coverage.At(sample).cover;
    });
  }
  TakeGlintsForTiles(coverage, kCoverAroundGlint);
  if (look.IsFaint()) {
    // A tile that is stronger than the rest must not look wider for that.
    ChangeAll(coverage, [&](int, Cell sample) {
      const float own = coverage.At(sample).cover;
      float peak = 0;
      for (int near = 0; near < 9 && own > kDeadZone; ++near) {
        peak = std::max(peak, coverage.At(sample + Cell{near % 3 - 1, near / 3 - 1}).cover);
      }
      return own / std::max(kPeakShare * peak, 1.0F);
    });
  }
  if (look.hollow || !by_glint_.list().empty()) {
    ChangeAll(coverage, [&](int index, Cell sample) {
      const float filled = look.hollow || by_glint_.Has(index) ? HoleAt(coverage, sample).level : 0;
      return filled > kFaintestRim ? filled : coverage.At(sample).cover;
    });
  }
  for (Patch& patch : coverage.patches()) {
    for (Sample& sample : patch) {
      sample.cover =
          std::min(std::max((sample.cover - kDeadZone) * (1 / (1 - 2 * kDeadZone)), 0.0F), 1.0F);
    }
  }
}

SpotPoll LookLearner::Poll(Coverage& coverage, const Hints& hints) {
  TakeGlintsForTiles(coverage, hints.least_level);
  spots_.clear();
  for (const bool loaded : {true, false}) {
    for (const int index : coverage.sampled()) {
      if (spots_.size() == kMostSpotsPolled) break;
      if (hints.loaded.Has(index) == loaded && grid_.IsFree(index) &&
          !coverage.suspect().Has(index) && coverage.MeanOf(index) > hints.least_level / 4) {
        PollCell(coverage, index, hints);
      }
    }
  }
  if (spots_.empty()) return {};
  // Once the strongest spots make up the number of tiles, the fainter ones are something else.
  std::ranges::sort(spots_, std::greater(), &Spot::level);
  int count = std::ssize(spots_);
  while (count > std::max(hints.tiles_due, 1) && spots_[count - 1].level < spots_[0].level / 2)
    --count;
  // Rings beyond that number are bubbles, if most of the tiles are solid and dark.
  const auto is_solid = [](const Spot& spot) { return !spot.hollow && spot.level >= kSolidLevel; };
  if (square_tiles_ && hints.knows_empty_maze && hints.tiles_due > 0 && count > hints.tiles_due &&
      2 * std::ranges::count_if(spots_, is_solid) > hints.tiles_due) {
    count = std::remove_if(spots_.begin(), spots_.begin() + count, std::mem_fn(&Spot::hollow)) -
            spots_.begin();
  }
  const auto hollow =
      std::count_if(spots_.begin(), spots_.begin() + count, std::mem_fn(&Spot::hollow));
  return {count, spots_[count - 1 - static_cast<int>(kFainterShare * count)].level,
          hollow >= kFainterShare * count};
}

void LookLearner::PollCell(const Coverage& coverage, int index, const Hints& hints) {
  constexpr Cell kHalfBox{kSamplesPerSide / 2, kSamplesPerSide / 2};
  Spot spot;
  float fullest = 0;
  const auto offer = [&](Cell centre) {
    float held = coverage.UnclaimedIn(centre - kHalfBox, kHalfBox * 2);
    for (const Cell step : kCoreSteps) held += HoleAt(coverage, centre - step).level / 2;
    if (held <= fullest) return;
    fullest = held;
    spot.centre = centre;
  };
  for (int place = 0; place < kSamplesPerCell; ++place) {
    offer(coverage.FirstSampleOf(index) + Cell{place % kSamplesPerSide, place / kSamplesPerSide});
  }
  // The spot's middle may lie in the next cell.
  for (int climb = 0; climb < 2 && fullest > 0; ++climb) {
    const Cell from = spot.centre;
    for (int near = 0; near < 9; ++near) offer(from + Cell{near % 3 - 1, near / 3 - 1});
  }
  const auto is_same = [&](const Spot& other) {
    const Cell apart = other.centre - spot.centre;
    return std::max(std::abs(apart.x), std::abs(apart.y)) < kSamplesPerSide - 1;
  };
  if (fullest == 0 || std::ranges::any_of(spots_, is_same)) return;
  float core = 0;
  float filled = 0;
  int seen = 0;
  for (const Cell step : kCoreSteps) {
    if (coverage.At(spot.centre - step).sight == 0) continue;
    core += coverage.At(spot.centre - step).cover;
    const Hole hole = HoleAt(coverage, spot.centre - step);
    filled += hole.level;
    spot.hollow = spot.hollow || hole.is_deep;
    ++seen;
  }
  if (seen < 4) return;
  spot.hollow = spot.hollow || core < kHollowCore * filled;
  spot.level = (spot.hollow ? filled : core) / seen;
  spot.hollow = spot.hollow || by_glint_.Has(index) ||
                IsByBrightHole(coverage, spot.centre, hints.least_level);
  if (spot.level >= hints.least_level && HasShapeOfTiles(coverage, spot, hints)) {
    spots_.push_back(spot);
  }
}

// In a row of tiles that glint, the darkest spots lie on the seams. A gap between tiles is never
// brighter than the floor.
bool LookLearner::IsByBrightHole(const Coverage& coverage, Cell centre, float least_level) const {
  for (int y = -kWidestHole_samples; y < kWidestHole_samples; ++y) {
    for (int x = -kWidestHole_samples; x < kWidestHole_samples; ++x) {
      const Cell sample = centre + Cell{x, y};
      if (coverage.At(sample).cover < -kFaintestGlint * least_level &&
          HoleAt(coverage, sample).is_deep)
        return true;
    }
  }
  return false;
}

// Dust is too small, a smear or a shadow too soft, and a stain or a bubble too wide.
bool LookLearner::HasShapeOfTiles(const Coverage& coverage, const Spot& spot,
                                  const Hints& hints) const {
  const auto walk = [&](Cell way) {
    // Between the two samples that lie on either side of the line, unless it is diagonal.
    const Cell start = spot.centre - Cell{way.x < 0 ? 1 : 0, way.y < 0 ? 1 : 0};
    const Cell other = way.x == 0 ? Cell{-1, 0} : way.y == 0 ? Cell{0, -1} : Cell{0, 0};
    const float stride = Length(CentreOf(way));
    Falls falls;
    falls.at_samples.fill(kLongestWalk_samples);
    float before = 1;
    int fallen = 0;
    for (int steps = 1; steps < kLongestWalk_samples && fallen < 3; ++steps) {
      const Cell here = start + way * steps;
      if (!grid_.IsFree(coverage.CellIndexOf(here)) || coverage.At(here).sight == 0) {
        std::fill(falls.at_samples.begin() + fallen, falls.at_samples.end(), steps * stride);
        falls.ends_unseen = true;
        break;
      }
      const float level =
          (HoleAt(coverage, here).level + HoleAt(coverage, here + other).level) / 2 / spot.level;
      if (level >= kFallShares[0]) {  // What fell before was a seam between two tiles.
        falls.at_samples.fill(kLongestWalk_samples);
        fallen = 0;
      }
      for (; fallen < 3 && level < kFallShares[fallen]; ++fallen) {
        const float share = (before - kFallShares[fallen]) / (before - level);
        falls.at_samples[fallen] = (steps - 0.5F + share) * stride;
      }
      before = level;
    }
    return falls;
  };
  float narrowest = 2 * kLongestWalk_samples;
  float widest = 0;
  for (const Cell way : {Cell{1, 0}, Cell{0, 1}, Cell{1, 1}, Cell{1, -1}}) {
    const std::array ends = {walk(way), walk(way * -1)};
    const auto is_soft = [](const Falls& end) {
      return end.at_samples[2] - end.at_samples[0] > kSoftestEdge_samples;
    };
    // One end may leave a turned row of tiles at a slant, but a smear is soft at both.
    const bool is_smeared = is_soft(ends[0]) ? is_soft(ends[1]) || ends[1].ends_unseen
                                             : is_soft(ends[1]) && ends[0].ends_unseen;
    if (is_smeared && way.x * way.y == 0 && spot.level < 2 * kPlainLevel &&
        std::abs(ends[0].at_samples[1] - ends[1].at_samples[1]) < kSamplesPerSide) {
      return false;
    }
    narrowest = std::min(narrowest, ends[0].at_samples[1] + ends[1].at_samples[1]);
    widest = std::max(widest, ends[0].at_samples[1] + ends[1].at_samples[1]);
  }
  if (narrowest < kNarrowestSpot_samples) return false;
  if (hints.loaded.Has(coverage.CellIndexOf(spot.centre))) return true;
  if (spot.level >= kPlainLevel && !spot.hollow) return true;
  return (hints.knows_empty_maze ? narrowest : widest) <= kWidestSpot_samples;
}

}  // namespace tiltd
