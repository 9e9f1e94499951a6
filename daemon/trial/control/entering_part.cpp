#include "daemon/trial/control/entering_part.hpp"

#include <algorithm>
#include <limits>

namespace tiltd {
namespace {

// A bar that has lost its last tile looks like one that has jumped a cell.
constexpr double kLongestFirstJump_cells = 0.45;
constexpr double kMostGainOfSpeed = 1.2;
constexpr double kMostOfACellMissing = 0.5;
constexpr double kLeastShareToMiss = 0.35;
constexpr double kMostOfATileMissing = 0.65;
// A gap can be spread over several tiles, so the part as a whole may lack no more than this.
constexpr double kMostOfAPartMissing_tiles = 0.5;
constexpr double kCoverErrorPerTile = 0.05;
constexpr double kSearchPitch_cells = 0.11;
constexpr int kPitchesBack = 2;
constexpr double kSidewaysSearch_cells = 0.15;

}  // namespace

void EnteringPart::Restart(std::span<const SeenTile> tiles) {
  tiles_.assign(tiles.begin(), tiles.end());
  has_entered_ = false;
  advance_cells_ = 0;
  missed_frames_ = 0;
}

void EnteringPart::ReadWindow(const Board& board, const Observation& observation,
                              double reach_cells) {
  const auto [left, right] = std::ranges::minmax(tiles_, {}, &SeenTile::x);
  const auto [top, bottom] = std::ranges::minmax(tiles_, {}, &SeenTile::y);
  const Vec2 margin{reach_cells + 1, reach_cells + 1};
  corner_ = NearestCell(Vec2{left.x, top.y} - margin);
  const Cell last = NearestCell(Vec2{right.x, bottom.y} + margin);
  columns_ = last.x - corner_.x + 1;
  window_.clear();
  for (int y = corner_.y; y <= last.y; ++y) {
    for (int x = corner_.x; x <= last.x; ++x) {
      Probe& probe = window_.emplace_back(Probe{board.At({x, y}) == Ground::kFree});
      if (probe.counts) probe.seen = std::min(observation.CoverOf({x, y}).value_or(0), 1.0);
    }
  }
}

template <class Visit>
void EnteringPart::ForCellsUnder(Vec2 at, Visit visit) {
  const Cell first = NearestCell(at - Vec2{0.5, 0.5});
  for (const Cell cell : {first, first + Cell{1, 0}, first + Cell{0, 1}, first + Cell{1, 1}}) {
    Probe& probe = window_[(cell.y - corner_.y) * columns_ + cell.x - corner_.x];
    if (probe.counts) visit(probe, (1 - std::abs(at.x - cell.x)) * (1 - std::abs(at.y - cell.y)));
  }
}

double EnteringPart::Lay(Vec2 shift) {
  for (Probe& probe : window_) probe.due = 0;
  for (const SeenTile& tile : tiles_) {
    ForCellsUnder(PlaceOf(tile) + shift, [](Probe& probe, double share) { probe.due += share; });
  }
  double score = 0;
  for (const Probe& probe : window_) score += probe.due * (2 * probe.seen - probe.due);
  return score;
}

double EnteringPart::ShareOutside(Vec2 at) {
  double sum = 0;
  ForCellsUnder(at, [&](const Probe& /*probe*/, double share) { sum += share; });
  return sum;
}

// Least squares gives the share of each tile that the picture lacks.
bool EnteringPart::IsWhollySeen(Vec2 shift) {
  Lay(shift);
  double all_due = 0;
  double all_lacking = 0;
  for (const Probe& probe : window_) {
    if (probe.due - probe.seen > kMostOfACellMissing) return false;
    all_due += probe.due;
    if (probe.due > 0) all_lacking += probe.due - probe.seen;
  }
  if (all_lacking > kMostOfAPartMissing_tiles + kCoverErrorPerTile * all_due) return false;
  return std::ranges::all_of(tiles_, [&](const SeenTile& tile) {
    const Vec2 at = PlaceOf(tile) + shift;
    double lack = 0;
    double weight = 0;
    ForCellsUnder(at, [&](const Probe& probe, double share) {
      lack += share * (probe.due - probe.seen);
      weight += share * share;
    });
    return ShareOutside(at) < kLeastShareToMiss || lack <= kMostOfATileMissing * weight;
  });
}

void EnteringPart::Look(const Board& board, const Observation& observation, Move move,
                        double speed_cells) {
  advance_cells_ = 0;
  if (has_entered_ || is_lost()) return;
  const double reach_cells = kLongestFirstJump_cells + kMostGainOfSpeed * speed_cells;
  ReadWindow(board, observation, reach_cells);
  const Vec2 ahead = ToVec2(Offset(move));
  Vec2 best;
  double best_score = -std::numeric_limits<double>::infinity();
  for (int pitches = -kPitchesBack; pitches * kSearchPitch_cells <= reach_cells; ++pitches) {
    for (const double aside : {0.0, -kSidewaysSearch_cells, kSidewaysSearch_cells}) {
      const Vec2 shift = Turned({pitches * kSearchPitch_cells, aside}, ahead);
      const auto is_in_wall = [&](const SeenTile& tile) {
        return board.IsWall(NearestCell(PlaceOf(tile) + shift));
      };
      if (std::ranges::any_of(tiles_, is_in_wall)) continue;
      if (const double score = Lay(shift); score > best_score) {
        best = shift;
        best_score = score;
      }
    }
  }
  if (!IsWhollySeen(best)) {
    ++missed_frames_;
    return;
  }
  missed_frames_ = 0;
  advance_cells_ = std::max(0.0, Dot(best, ahead));
  has_entered_ = true;
  for (SeenTile& tile : tiles_) {
    tile.x += best.x;
    tile.y += best.y;
    has_entered_ &=
        board.IsOutlet(tile.NearestCell()) && ShareOutside(PlaceOf(tile)) < kLeastShareToMiss;
  }
}

}  // namespace tiltd
