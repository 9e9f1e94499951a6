#include "vision/detection/intruders.hpp"

#include <climits>

namespace tiltd {
namespace {

constexpr int kReachOfHiddenThings = 8;
constexpr int kHandfulOfTiles = 8;
constexpr int kWidestGap = 4;  // Cells of wall or of known tiles that one patch may span.
constexpr double kReachOfEcho_cells = 2.6;
constexpr float kPlainCover = 0.75F;
constexpr float kWeakCover = 0.45F;
constexpr double kTidyOffset_cells = 0.35;
constexpr int kSmallestTidyPatch = 4;
constexpr int kSmallestDarkCore = 5;
constexpr float kBareCover = 0.22F;
// Over three samples by three, which no dust fills: their mean, or the least of them.
constexpr float kUnexplainedCover = 0.62F;
constexpr float kEvenCover = 0.15F;
constexpr float kFaintCover = 0.6F;  // Only a fast tile leaves less.

// Covers, or shares of a cell.
constexpr float kHollowCover = 0.05F;
constexpr float kHalfCover = 0.5F;
constexpr double kMostLeftoverShare = 0.45;
constexpr float kLeastCoverOfUnreadMiddle = 0.35F;
constexpr float kLeastCoverOfUnreadCell = 0.33F;
constexpr float kSolidLeftover = 0.85F;
constexpr double kSettledOffset_cells = 0.25;
constexpr int kFewestPaledSamples = 6;  // The edge of a tile leaves four half dark.
constexpr double kCoreOfTile_samples = 1.6;
constexpr float kEvenCore = 0.5F;  // Its least cover, as a share of its most.

// Samples that are plainly dark, and that no tile explains.
int CountLeftovers(const Patch& patch, float least_cover) {
  return static_cast<int>(std::ranges::count_if(patch, [&](const Sample& sample) {
    return sample.owner == kNoOwner && sample.cover > least_cover;
  }));
}

// Samples that are plainly bare, although they lie in a tile.
int CountHollows(const Patch& patch) {
  return static_cast<int>(std::ranges::count_if(patch, [](const Sample& sample) {
    return sample.owner != kNoOwner && sample.cover < kHollowCover;
  }));
}

float FullestIn(const Patch& patch) { return std::ranges::max(patch, {}, &Sample::cover).cover; }

float MeanCoverOf(const Coverage& coverage, const SeenTile& tile) {
  const auto first = [](double cells) {
    return static_cast<int>(std::lround((cells + CellGrid::kBorder) * kSamplesPerSide));
  };
  float sum = 0;
  for (int place = 0; place < kSamplesPerCell; ++place) {
    sum +=
        coverage
            .At({first(tile.x) + place % kSamplesPerSide, first(tile.y) + place / kSamplesPerSide})
            .cover;
  }
  return sum / kSamplesPerCell;
}

// The least and the most cover in sight, as far out as a tile reaches at any angle.
std::pair<float, float> CoverInCoreOf(const Coverage& coverage, const SeenTile& tile) {
  const Point centre =
      (Point{tile.x, tile.y} + Point{1, 1} * (CellGrid::kBorder + 0.5)) * kSamplesPerSide;
  const Cell first{cvRound(centre.x) - kSamplesPerSide / 2,
                   cvRound(centre.y) - kSamplesPerSide / 2};
  std::pair<float, float> range(1, 0);
  for (int place = 0; place < kSamplesPerCell; ++place) {
    const Cell at = first + Cell{place % kSamplesPerSide, place / kSamplesPerSide};
    if (Length(CentreOf(at) + Point{0.5, 0.5} - centre) > kCoreOfTile_samples ||
        coverage.At(at).sight == 0)
      continue;
    range = {std::min(range.first, coverage.At(at).cover),
             std::max(range.second, coverage.At(at).cover)};
  }
  return range;
}

// Whether more is left unexplained in a cell than dust would leave.
bool MayHoldUnreadTile(const Coverage& coverage, int index) {
  if (CountLeftovers(coverage.PatchOf(index), kHalfCover) > kSamplesPerCell * kMostLeftoverShare)
    return true;
  const Cell corner = coverage.FirstSampleOf(index);
  const float core =
      (coverage.LaneCover(corner + Cell{1, 0}, 0) + coverage.LaneCover(corner + Cell{2, 0}, 0)) / 2;
  // Glare pales a tile, so that one placed there may be far off. A small tile has a pale rim only.
  const auto is_half_dark = [](const Sample& sample) {
    return sample.cover > kEvenCover && sample.cover < kPlainCover;
  };
  if (coverage.suspect().Has(index) && !coverage.is_faint() && core < kSolidLeftover &&
      std::ranges::count_if(coverage.PatchOf(index), is_half_dark) >= kFewestPaledSamples)
    return true;
  const float middle = coverage.UnclaimedIn(corner + Cell{1, 1}, {2, 2}) / 4;
  if (middle < kLeastCoverOfUnreadMiddle) return false;
  const float whole =
      coverage.UnclaimedIn(corner, {kSamplesPerSide, kSamplesPerSide}) / kSamplesPerCell;
  return coverage.suspect().Has(index) || (middle > kHalfCover && whole > kLeastCoverOfUnreadCell);
}

// A tile that has not been placed may lie across four cells, and fill none of them.
void HideUnexplainedCover(Coverage& coverage) {
  coverage.ForEachUnclaimed(coverage.sampled(), kEvenCover, [&](Cell middle) {
    float sum = 0;
    float least = 1;
    for (int near = 0; near < 9; ++near) {
      const float cover = coverage.UnclaimedIn(middle + Cell{near % 3 - 1, near / 3 - 1}, {1, 1});
      sum += cover;
      least = std::min(least, cover);
    }
    // A speck and the blur of a tile beside it can add up to as much.
    const auto is_tile = [&](Move way) {
      return coverage.At(middle + Offset(way) * 2).owner != kNoOwner;
    };
    if (sum > 9 * kUnexplainedCover ||
        (least > kEvenCover && std::ranges::none_of(kAllMoves, is_tile)))
      coverage.hidden().Add(coverage.CellIndexOf(middle));
  });
}

// The smallest octagon around some cells.
class Octagon {
 public:
  void Include(Cell cell) {
    for (int side = 0; side < 8; ++side) reach_[side] = std::max(reach_[side], Reach(cell, side));
  }
  [[nodiscard]] bool IsWithinOneCell(Cell cell) const {
    for (int side = 0; side < 8; ++side) {
      if (Reach(cell, side) > reach_[side] + 1 + side / 4) return false;
    }
    return true;
  }

 private:
  static int Reach(Cell cell, int side) {
    const std::array sums = {cell.x, cell.y, cell.x + cell.y, cell.x - cell.y};
    return side % 2 == 0 ? sums[side / 2] : -sums[side / 2];
  }

  std::array<int, 8> reach_ = {INT_MIN, INT_MIN, INT_MIN, INT_MIN,
                               INT_MIN, INT_MIN, INT_MIN, INT_MIN};
};

}  // namespace

Intruders::Intruders(const CellGrid& grid, std::span<const Tile> loaded, bool square_tiles)
    : grid_(grid),
      square_tiles_(square_tiles),
      loaded_(grid),
      known_(grid),
      doubted_(grid),
      centred_(grid),
      visited_(grid),
      reached_(grid),
      gaps_(grid.size()) {
  patch_.reserve(grid.free().size());
  Expect(loaded);
}

void Intruders::Expect(std::span<const Tile> loaded) {
  loaded_.Clear();
  known_.Clear();
  for (const Tile& tile : loaded) loaded_.Add(grid_.IndexOf(tile.cell));
  known_count_ = static_cast<int>(loaded.size());
}

void Intruders::Hide(Coverage& coverage, std::vector<SeenTile>& tiles) {
  for (const int index : coverage.sampled()) {
    if (MayHoldUnreadTile(coverage, index)) coverage.hidden().Add(index);
  }
  HideUnexplainedCover(coverage);
  HideVeiledCells(coverage, tiles);
  if (!coverage.hidden().list().empty()) HideFaintRims(coverage, tiles);
  doubted_.Clear();
  if (coverage.is_faint()) {
    DoubtFaintTiles(coverage, tiles);
    DoubtEchoes(coverage, tiles);
  } else if (square_tiles_ && knows_empty_maze_ && !loaded_.list().empty() &&
             Surplus(coverage, tiles) > 0) {
    HideRings(coverage, tiles);
  }
  // The second round takes the stray parts of what the first has found.
  for (const bool strays : {false, true}) {
    const int surplus = Surplus(coverage, tiles);
    if (surplus <= 0) break;
    centred_.Clear();
    for (const SeenTile& tile : tiles) {
      if (Length(Point{tile.x, tile.y} - CentreOf(tile.NearestCell())) < kTidyOffset_cells) {
        centred_.Add(grid_.IndexOf(tile.NearestCell()));
      }
    }
    visited_.Clear();
    for (const int index : coverage.sampled()) {
      if (visited_.Has(index) || !IsNewAndDark(index, coverage)) continue;
      GatherPatch(index, coverage);
      if (strays ? PatchIsNearHidden(coverage) && !PatchIsTidy(coverage)
                 : PatchIsForeign(coverage, surplus))
        HidePatch(coverage);
    }
  }
  std::erase_if(tiles, [&](const SeenTile& tile) {
    const int index = grid_.IndexOf(tile.NearestCell());
    return coverage.hidden().Has(index) || !grid_.IsFree(index);
  });
  for (const int index : doubted_.list()) {
    if (std::ranges::count(tiles, grid_.CellAt(index), &SeenTile::NearestCell) == 0)
      coverage.hidden().Add(index);
  }
  Remember(tiles, coverage.hidden().list().empty());
}

void Intruders::HideVeiledCells(Coverage& coverage, const std::vector<SeenTile>& tiles) {
  if (coverage.veiled().list().empty()) return;
  visited_.Clear();
  for (const SeenTile& tile : tiles) visited_.Add(grid_.IndexOf(tile.NearestCell()));
  for (const int index : coverage.veiled().list()) {
    if (!visited_.Has(index)) coverage.hidden().Add(index);
  }
}

// Where walls shine, the floor's own marks can add up to a faint tile. Such a one must be near a
// place where a tile is known.
void Intruders::DoubtFaintTiles(const Coverage& coverage, std::vector<SeenTile>& tiles) {
  std::erase_if(tiles, [&](const SeenTile& tile) {
    const int index = grid_.IndexOf(tile.NearestCell());
    bool is_known = false;
    bool is_troubled = false;
    grid_.ForEachNear(index, 2, [&](int near) {
      is_known = is_known || known_.Has(near) || loaded_.Has(near);
      is_troubled = is_troubled || coverage.suspect().Has(near) || coverage.hidden().Has(near);
    });
    const float least = is_troubled ? kPlainCover : kWeakCover;
    if (is_known || MeanCoverOf(coverage, tile) >= least) return false;
    doubted_.Add(index);
    return true;
  });
}

// A faint tile's smear, or its trail in a compressed film, can pass for a second tile. So one too
// many beside another is believed only as it stays.
void Intruders::DoubtEchoes(const Coverage& coverage, std::vector<SeenTile>& tiles) {
  int surplus = std::ssize(tiles) - std::max(known_count_, last_total_);
  frames_of_echoes_ = surplus > 0 ? frames_of_echoes_ + 1 : 0;
  for (; surplus > 0 && frames_of_echoes_ <= kFramesToSettle; --surplus) {
    const auto strength = [&](const SeenTile& tile) {
      const auto is_near = [&](const SeenTile& other) {
        return Length({other.x - tile.x, other.y - tile.y}) < kReachOfEcho_cells;
      };
      const float cover = MeanCoverOf(coverage, tile);
      return cover < kFaintCover || std::ranges::count_if(tiles, is_near) > 1 ? cover : 2;
    };
    const auto weakest = std::ranges::min_element(tiles, {}, strength);
    if (strength(*weakest) > 1) break;
    doubted_.Add(grid_.IndexOf(weakest->NearestCell()));
    tiles.erase(weakest);
  }
  last_total_ = std::ssize(tiles);
}

// A bubble that was not in the empty maze fills a tile's outline, but not its core.
void Intruders::HideRings(Coverage& coverage, const std::vector<SeenTile>& tiles) const {
  for (const SeenTile& tile : tiles) {
    const int index = grid_.IndexOf(tile.NearestCell());
    const auto [least, most] = CoverInCoreOf(coverage, tile);
    if (least < kEvenCore * most && !grid_.IsOutlet(index)) coverage.hidden().Add(index);
  }
}

// The rim of a hand or of glare can pass for a smeared tile.
void Intruders::HideFaintRims(Coverage& coverage, const std::vector<SeenTile>& tiles) const {
  for (const SeenTile& tile : tiles) {
    const int index = grid_.IndexOf(tile.NearestCell());
    if (!grid_.IsFree(index) || FullestIn(coverage.PatchOf(index)) > kFaintCover) continue;
    bool by_hidden = false;
    grid_.ForEachNear(index, 1,
                      [&](int near) { by_hidden = by_hidden || coverage.hidden().Has(near); });
    if (by_hidden) coverage.hidden().Add(index);
  }
}

int Intruders::Surplus(const Coverage& coverage, const std::vector<SeenTile>& tiles) const {
  const auto is_hidden = [&](int index) { return coverage.hidden().Has(index); };
  const auto in_view = [&](const SeenTile& tile) {
    const int index = grid_.IndexOf(tile.NearestCell());
    return !is_hidden(index) && !grid_.IsOutlet(index);
  };
  return static_cast<int>(std::ranges::count_if(tiles, in_view) +
                          std::ranges::count_if(known_.list(), is_hidden)) -
         known_count_;
}

bool Intruders::IsNewAndDark(int index, const Coverage& coverage) const {
  return grid_.IsFree(index) && !known_.Has(index) && !loaded_.Has(index) &&
         !grid_.IsOutlet(index) && !coverage.hidden().Has(index) &&
         coverage.MeanOf(index) > kBareCover;
}

void Intruders::GatherPatch(int start, const Coverage& coverage) {
  patch_.clear();
  reached_.Clear();
  reached_.Add(start);
  reached_.Spread([&](int index) {
    if (IsNewAndDark(index, coverage) && visited_.Add(index)) {
      patch_.push_back(index);
      gaps_[index] = 0;
    }
    if (gaps_[index] == kWidestGap) return;
    for (const Move side : kAllMoves) {
      const int next = index + grid_.Step(side);
      const bool bare = grid_.IsFree(next) && coverage.MeanOf(next) <= kBareCover;
      if (!bare && reached_.Add(next)) gaps_[next] = gaps_[index] + 1;
    }
  });
}

// Tiles that were put in by hand fill whole cells. The outline of a hand cuts through them.
bool Intruders::PatchIsTidy(const Coverage& coverage) const {
  int whole = 0;
  for (const int index : patch_) {
    if (coverage.MeanOf(index) < kWeakCover) continue;
    if (!centred_.Has(index)) return false;
    ++whole;
  }
  return whole >= kSmallestTidyPatch && 3 * whole >= 2 * std::ssize(patch_);
}

bool Intruders::PatchIsForeign(const Coverage& coverage, int surplus) const {
  int leftovers = 0;
  int hollows = 0;
  int suspects = 0;
  float fullest = 0;
  bool has_dark_core = false;
  for (const int index : patch_) {
    leftovers += CountLeftovers(coverage.PatchOf(index), kSolidLeftover);
    if (square_tiles_) hollows += CountHollows(coverage.PatchOf(index));
    if (coverage.suspect().Has(index)) ++suspects;
    fullest = std::max(fullest, FullestIn(coverage.PatchOf(index)));
    int dark = 0;
    int bare = 0;
    grid_.ForEachNear(index, 2, [&](int near) {
      if (IsNewAndDark(near, coverage)) ++dark;
      if (grid_.IsFree(near) && coverage.MeanOf(near) < kHalfCover) ++bare;
    });
    has_dark_core = has_dark_core || (bare == 0 && dark >= kSmallestDarkCore);
  }
  if (!has_dark_core && PatchIsTidy(coverage)) return false;
  if (patch_.size() >= 3 && leftovers >= 3) return true;
  // A board that is planned without tiles gives no count to go by.
  if (loaded_.list().empty()) return false;
  const int extra = std::min<int>(surplus, patch_.size());
  if (extra >= 1 && patch_.size() >= 3 && fullest < kFaintCover) return true;
  return (extra >= 2 && leftovers + hollows + 2 * suspects >= 2 + extra / 3) ||
         (extra >= kHandfulOfTiles && has_dark_core);
}

bool Intruders::PatchIsNearHidden(const Coverage& coverage) const {
  const Cell cell = grid_.CellAt(patch_.front());
  return !loaded_.list().empty() && std::ranges::any_of(coverage.hidden().list(), [&](int index) {
    const Cell apart = grid_.CellAt(index) - cell;
    return std::max(std::abs(apart.x), std::abs(apart.y)) <= kReachOfHiddenThings;
  });
}

void Intruders::HidePatch(Coverage& coverage) const {
  Octagon outline;
  for (const int index : patch_) outline.Include(grid_.CellAt(index));
  for (const int index : coverage.sampled()) {
    if (outline.IsWithinOneCell(grid_.CellAt(index))) coverage.hidden().Add(index);
  }
}

// More tiles than before are believed once they have lain in their cells for a while.
void Intruders::Remember(const std::vector<SeenTile>& tiles, bool all_in_view) {
  const auto is_off_outlet = [&](const SeenTile& tile) {
    return !grid_.IsOutlet(grid_.IndexOf(tile.NearestCell()));
  };
  // Tiles on the outlet count only as far as they make up the number, since they may come off it.
  const int count = std::max<int>(std::ranges::count_if(tiles, is_off_outlet),
                                  std::min<int>(tiles.size(), known_count_));
  const bool in_cells = std::ranges::all_of(tiles, [](const SeenTile& tile) {
    return Length(Point{tile.x, tile.y} - CentreOf(tile.NearestCell())) < kSettledOffset_cells;
  });
  steady_frames_ =
      in_cells && count == last_count_ ? std::min(steady_frames_ + 1, kFramesToSettle) : 0;
  last_count_ = count;
  if (count > known_count_ && steady_frames_ < kFramesToSettle) return;
  known_.Clear();
  for (const SeenTile& tile : tiles) {
    if (is_off_outlet(tile)) known_.Add(grid_.IndexOf(tile.NearestCell()));
  }
  known_count_ = all_in_view ? count : std::max(count, known_count_);
}

}  // namespace tiltd
