#include "vision/detection/tile_look.hpp"

#include <functional>

namespace tiltd {
namespace {

constexpr std::size_t kMostSpotsPolled = 40;
constexpr int kWidestHole_samples = 3;
constexpr float kFaintestRim = 0.4F;
constexpr float kHollowCore = 0.68F;  // As a share of the rim.
constexpr float kPlainLevel = 0.5F;   // Nothing but tiles and hands is darker than this.
constexpr float kFainterShare = 0.2F;
constexpr float kPeakShare = 0.85F;  // Of the strongest sample nearby, which counts as whole cover.
constexpr float kCoverBesideGlint = 0.6F;
constexpr int kFewestSamplesByGlint = 3;

// In cover that is ready for use.
constexpr float kCoverAroundGlint = 0.4F;

constexpr int kLongestWalk_samples = 12;
constexpr float kNarrowestSpot_samples = 2.5F;
constexpr float kWidestSpot_samples = 6;
constexpr float kSoftestEdge_samples = 1.6F;  // From three quarters of a spot's level to one.

// Back from a spot's centre to the four samples around it.
constexpr std::array<Cell, 4> kCoreSteps = {{{0, 0}, {1, 0}, {0, 1}, {1, 1}}};

// Where a spot's level falls to these shares, on a walk from its middle.
struct Falls {
  std::array<float, 3> at_samples{};  // Three quarters, half and one quarter.
  bool ends_unseen = false;
};

}  // namespace

LookLearner::LookLearner(const CellGrid& grid) : grid_(grid), by_glint_(grid) {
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

// A sample that is enclosed takes the level of what encloses it. A wall may stand in on one side.
float LookLearner::Filled(const Coverage& coverage, Cell sample) const {
  const float own = coverage.At(sample).cover;
  float rim = std::numeric_limits<float>::max();
  int walls = 0;
  for (const Move side : kAllMoves) {
    float highest = 0;
    bool walled = false;
    for (int steps = 1; steps <= kWidestHole_samples && !walled; ++steps) {
      const Cell next = sample + Offset(side) * steps;
      const int index = coverage.CellIndexOf(next);
      walled = !(grid_.IsFree(index) || coverage.IsSampled(index)) || coverage.At(next).sight == 0;
      highest = std::max(highest, coverage.At(next).cover);
    }
    if (!walled || ++walls > 1) rim = std::min(rim, highest);
    if (rim <= own) return own;
  }
  return rim;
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
    float highest = 0;
    for (int y = -2; y <= 2; ++y) {
      for (int x = -2; x <= 2; ++x) {
        const float cover = coverage.At(sample + Cell{x, y}).cover;
        covered += cover > least_level ? 1 : 0;
        highest = std::max(highest, cover);
      }
    }
    if (covered < kFewestSamplesByGlint) return own;
    grid_.ForEachNear(index, 1, [&](int near) { by_glint_.Add(near); });
    // Beside a glint, its light and the dark rim cancel.
    return is_glint({0, 0}) ? highest : std::max(own, kCoverBesideGlint * highest);
  });
}

void LookLearner::MakeCover(Coverage& coverage, const TileLook& look) {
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
      const float filled = look.hollow || by_glint_.Has(index) ? Filled(coverage, sample) : 0;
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
  const auto hollow =
      std::count_if(spots_.begin(), spots_.begin() + count, std::mem_fn(&Spot::hollow));
  return {count, spots_[count - 1 - static_cast<int>(kFainterShare * count)].level,
          hollow >= kFainterShare * count || !by_glint_.list().empty()};
}

void LookLearner::PollCell(const Coverage& coverage, int index, const Hints& hints) {
  constexpr Cell kHalfBox{kSamplesPerSide / 2, kSamplesPerSide / 2};
  Spot spot;
  float fullest = 0;
  const auto offer = [&](Cell centre) {
    float held = coverage.UnclaimedIn(centre - kHalfBox, kHalfBox * 2);
    for (const Cell step : kCoreSteps) held += Filled(coverage, centre - step) / 2;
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
    filled += Filled(coverage, spot.centre - step);
    ++seen;
  }
  if (seen < 4) return;
  spot.hollow = core < kHollowCore * filled;
  spot.level = (spot.hollow ? filled : core) / seen;
  if (spot.level >= hints.least_level && HasShapeOfTiles(coverage, spot, hints)) {
    spots_.push_back(spot);
  }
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
          (Filled(coverage, here) + Filled(coverage, here + other)) / 2 / spot.level;
      if (level >= 0.75F) {  // What fell before was a seam between two tiles.
        falls.at_samples.fill(kLongestWalk_samples);
        fallen = 0;
      }
      for (; fallen < 3 && level < 0.75F - 0.25F * fallen; ++fallen) {
        const float share = (before - (0.75F - 0.25F * fallen)) / (before - level);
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
