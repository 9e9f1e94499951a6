#include "vision/detection/backdrop.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostCellsPolled = 160;
constexpr std::size_t kMostVotesPerBin = 400;
constexpr std::size_t kFewestPatternCells = 12;
constexpr std::size_t kFewestProfileVotes = 4;
constexpr int kBinsPerCell = 8;
constexpr int kFaceBin = kBinsPerCell;
constexpr double kLeastClearance_cells = 0.06;
constexpr double kWideCut_cells = 0.15;
constexpr double kTileReach_cells = 0.1;  // Past a wall's face as it is measured.
constexpr float kDarkestPolledCell = 0.5F;
constexpr float kDimShade = 0.72F;
constexpr float kBrightestOpenness = 1.05F;
constexpr int kWidestBlindStrip_cells = 3;
constexpr double kUsualVote = 0.55;  // Above the middle, since tiles and dirt only darken.
constexpr float kDimmestOpenFloor = 0.5F;
constexpr std::size_t kMostCellsSearched = 16 * kMostCellsPolled;

Point PlaceInCell(int place) {
  const int row = place / kSamplesPerSide;
  return Point{place % kSamplesPerSide + 0.5, row + 0.5} * (1.0 / kSamplesPerSide) -
         Point{0.5, 0.5};
}

// From a sample to one side of its cell.
double DistanceToSide(int place, Move side) {
  return 0.5 - Dot(PlaceInCell(place), CentreOf(Offset(side)));
}

Move NextSide(Move side) { return kAllMoves[(static_cast<int>(side) + 1) % 4]; }

float MiddleOf(const Openness& open) { return (open[5] + open[6] + open[9] + open[10]) / 4; }

}  // namespace

Backdrop::Backdrop(const CellGrid& grid) : grid_(grid), slots_(grid.size(), -1), dim_(grid) {
  for (const std::span<const Probe> probes : {grid.free(), grid.walls()}) {
    for (const Probe& probe : probes) {
      if (!grid.IsByFreeCell(probe.index)) continue;
      slots_[probe.index] = static_cast<int>(cells_.size());
      cells_.push_back({probe.index});
    }
  }
  for (std::vector<float>& votes : votes_) votes.reserve(kMostVotesPerBin);
}

void Backdrop::Estimate(const FrameView& picture, Lighting& light) {
  const WallShape& walls = grid_.maze().walls;
  cut_wide_ = walls.growth < -kWideCut_cells;
  has_clearance_ = walls.growth < -kLeastClearance_cells;
  memorised_ = false;
  light.ClearShades();
  for (const Probe& wall : grid_.walls()) {
    if (walls.outlined || (cut_wide_ && Has(wall.index))) light.Ignore(wall.index);
  }
  // Shade beside the walls lowers the first measure of the light, which in turn understates it.
  for (int round = 0; round < 2; ++round) {
    light.Restart();
    light.Measure(picture);
    LearnPattern(picture, light);
    LearnProfile(picture, light);
    for (Entry& entry : cells_) {
      if (grid_.IsFree(entry.index)) {
        DrawFreeCell(entry);
      } else if (has_clearance_) {
        DrawWallCell(entry);
      }
    }
    TellShades(light);
  }
}

void Backdrop::Memorise(const FrameView& empty, Lighting& light) {
  Estimate(empty, light);
  light.Measure(empty);
  for (Entry& entry : cells_) {
    if (grid_.IsFree(entry.index) || has_clearance_)
      entry.open = Measure(empty, light, entry.index);
    for (float& open : entry.open) open = std::min(open, kBrightestOpenness);
  }
  TellShades(light);
  memorised_ = true;
}

Openness Backdrop::Measure(const FrameView& picture, const Lighting& light, int index) const {
  Openness open = ReadSamples(grid_.map().Around(CentreOf(grid_.CellAt(index))),
                              [&](Point pixel) { return picture.GreyAt(pixel); });
  for (float& each : open) each = (each - light.Wall(index)) / light.Contrast(index);
  return open;
}

void Backdrop::LearnPattern(const FrameView& picture, const Lighting& light) {
  for (std::vector<float>& votes : votes_) votes.clear();
  ForSomeProbes(grid_.free(), kMostCellsPolled, [&](const Probe& probe) {
    if (grid_.FreeSides(probe.index) != 0b1111) return;
    if (light.Darkness(probe.index) > kDarkestPolledCell) return;
    const Openness open = Measure(picture, light, probe.index);
    for (int place = 0; place < kSamplesPerCell; ++place) votes_[place].push_back(open[place]);
  });
  pattern_.fill(1);
  if (votes_[0].size() < kFewestPatternCells) return;
  Openness usual{};
  for (int place = 0; place < kSamplesPerCell; ++place) usual[place] = Quantile(votes_[place], 0.5);
  for (int place = 0; place < kSamplesPerCell; ++place) {
    pattern_[place] = std::clamp(usual[place] / MiddleOf(usual), kLeastOpenness, 1.0F);
  }
}

double Backdrop::BlindStripAt(int open, Move to_wall) const {
  const Point way = CentreOf(Offset(to_wall));
  return grid_.maze().walls.BlindStrip(CentreOf(grid_.CellAt(open)) + way * 0.5, way * -1);
}

// Only the samples along the middle of the face vote, and only up to halfway to the next face.
void Backdrop::PollFace(const FrameView& picture, const Lighting& light, int open, Move to_wall) {
  const int step = grid_.Step(to_wall);
  const double blind = BlindStripAt(open, to_wall);
  const auto poll = [&](int index, bool is_thin, double way) {
    const Openness seen = Measure(picture, light, index);
    for (int place = 0; place < kSamplesPerCell; ++place) {
      const double out = DistanceToSide(place, to_wall) - (way < 0 ? 1 : 0);
      const bool is_middle = std::abs(DistanceToSide(place, NextSide(to_wall)) - 0.5) < 0.25;
      if (!is_middle || (is_thin && std::abs(out - (way > 0 ? blind / 2 : 0)) > 0.5)) continue;
      const auto bin = kFaceBin + std::lround((out - blind) * kBinsPerCell);
      if (bin < 0 || votes_[bin].size() == kMostVotesPerBin) continue;
      votes_[bin].push_back(seen[place] / (way > 0 ? pattern_[place] : 1));
    }
  };
  const bool is_narrow = !grid_.IsFree(open - step);
  if (is_narrow && BlindStripAt(open, Opposite(to_wall)) > 1.0 / kBinsPerCell) return;
  poll(open, is_narrow, 1);
  if (grid_.IsWatchedWall(open + step)) poll(open + step, grid_.IsFree(open + 2 * step), -1);
}

void Backdrop::LearnProfile(const FrameView& picture, const Lighting& light) {
  for (std::vector<float>& votes : votes_) votes.clear();
  std::size_t polled = 0;
  // Most cells of an open board have no wall beside them, so more are looked at than are polled.
  for (const std::size_t most : {kMostCellsPolled, kMostCellsSearched}) {
    if (polled > kMostCellsPolled / 4) break;
    ForSomeProbes(grid_.free(), most, [&](const Probe& probe) {
      if (light.Darkness(probe.index) > kDarkestPolledCell) return;
      for (const Move side : kAllMoves) {
        if (!grid_.IsWatchedWall(probe.index + grid_.Step(side))) continue;
        PollFace(picture, light, probe.index, side);
        ++polled;
      }
    });
  }
  int last = -1;
  for (int bin = 0; bin < std::ssize(profile_); ++bin) {
    if (votes_[bin].size() < kFewestProfileVotes) continue;
    profile_[bin] = Quantile(votes_[bin], kUsualVote);
    for (int gap = last + 1; gap < bin; ++gap) {
      const float share = 1.0F * (gap - last) / (bin - last);
      profile_[gap] = last < 0 ? profile_[bin] : std::lerp(profile_[last], profile_[bin], share);
    }
    last = bin;
  }
  if (last <= kFaceBin) {
    for (int bin = 0; bin < std::ssize(profile_); ++bin) profile_[bin] = bin > kFaceBin ? 1 : 0;
    return;
  }
  const float floor = std::max(profile_[last], kDimmestOpenFloor);
  for (int bin = 0; bin < std::ssize(profile_); ++bin) {
    profile_[bin] = bin >= last ? 1 : std::min(profile_[bin] / floor, 1.0F);
  }
}

float Backdrop::ProfileAt(double depth_cells) const {
  const double place = std::clamp(kFaceBin + depth_cells * kBinsPerCell, 0.0, 2 * kFaceBin - 1e-3);
  const int bin = static_cast<int>(place);
  return profile_[bin] + (place - bin) * (profile_[bin + 1] - profile_[bin]);
}

void Backdrop::DrawFreeCell(Entry& entry) const {
  // For each side: what a wall on that side would leave of each row or column, and what is left.
  std::array<std::array<float, kSamplesPerSide>, 4> beside{};
  std::array<std::array<float, kSamplesPerSide>, 4> left{};
  for (const Move side : kAllMoves) {
    const double blind = BlindStripAt(entry.index, side);
    const int reach = std::min(static_cast<int>(blind + 0.25), kWidestBlindStrip_cells);
    int gap = 0;
    while (gap <= reach && grid_.IsFree(entry.index + (gap + 1) * grid_.Step(side))) ++gap;
    for (int line = 0; line < kSamplesPerSide; ++line) {
      const double depth = DistanceToSide(line * (kSamplesPerSide + 1), side) - blind;
      beside[static_cast<int>(side)][line] = ProfileAt(depth);
      left[static_cast<int>(side)][line] = gap > reach ? 1 : ProfileAt(depth + gap);
    }
  }
  for (int place = 0; place < kSamplesPerCell; ++place) {
    const auto at = [&](const auto& shares, Move side) {
      return shares[static_cast<int>(side)]
                   [IsHorizontal(side) ? place % kSamplesPerSide : place / kSamplesPerSide];
    };
    float open = std::min(at(left, Move::kLeft), at(left, Move::kRight));
    const float down = std::min(at(left, Move::kUp), at(left, Move::kDown));
    open = std::min({open * down, open, down});
    for (const Move side : kAllMoves) {
      const int next = entry.index + grid_.Step(side);
      const int turn = grid_.Step(NextSide(side));
      if (!grid_.IsFree(next) || !grid_.IsFree(entry.index + turn) || grid_.IsFree(next + turn))
        continue;
      open *= 1 - (1 - at(beside, side)) * (1 - at(beside, NextSide(side)));
    }
    entry.open[place] = open * pattern_[place];
  }
}

void Backdrop::DrawWallCell(Entry& entry) const {
  entry.solid = 0;
  for (int place = 0; place < kSamplesPerCell; ++place) {
    double depth = 1;
    double seen_depth = 1;
    for (const Move side : kAllMoves) {
      const int next = entry.index + grid_.Step(side);
      const double across = DistanceToSide(place, side);
      if (grid_.IsFree(next)) {
        depth = std::min(depth, across);
        seen_depth = std::min(seen_depth, across + BlindStripAt(next, Opposite(side)));
      } else if (grid_.IsFree(next + grid_.Step(NextSide(side)))) {
        const double along = DistanceToSide(place, NextSide(side));
        depth = std::min(depth, std::max(across, along));
        seen_depth = std::min(seen_depth, Length({across, along}));
      }
    }
    entry.open[place] = ProfileAt(-seen_depth);
    if (depth > kTileReach_cells - grid_.maze().walls.growth) entry.solid |= 1U << place;
  }
}

void Backdrop::TellShades(Lighting& light) {
  dim_.Clear();
  for (const Probe& probe : grid_.free()) {
    const Openness& open = Of(probe.index);
    const float shade = std::min(MiddleOf(open), 1.0F);
    light.SetShade(probe.index, shade);
    if (shade < kDimShade) light.Ignore(probe.index);
    const auto is_unseen = [](float each) { return each < kLeastOpenness; };
    if (shade < kDimShade || std::ranges::count_if(open, is_unseen) >= kSamplesPerSide - 1) {
      dim_.Add(probe.index);
    }
  }
}

}  // namespace tiltd
