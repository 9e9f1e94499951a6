#include "daemon/trial/control/part_follower.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tiltd {
namespace {

constexpr double kMostCoverError = 0.45;
constexpr double kMostOfARowMissing_tiles = 0.65;
constexpr double kLeastTileCover = 0.6;
// After a longer jump from beside the outlet, a missing tile is within the cover's error.
constexpr double kLongestJumpFromRest_cells = 1 - kMostCoverError;
// A stuck part that comes loose is at full speed at once.
constexpr double kLongestJumpUnderSteadyPull_cells = 2;
constexpr double kSetOff_cells = 0.15;
constexpr int kMostBlurredFrames = 2;
constexpr double kShortestRunUp_cells = 2;
constexpr double kMostSpeedGainPerFrame = 1.5;
constexpr double kEdgeSlack_cells = 0.3;
// A faster tile may be smeared out of sight.
constexpr double kFastestSharpTile_cells_per_frame = 1;
constexpr double kScoreTie = 1e-6;

bool HasTileAt(const std::vector<Tile>& tiles, Cell cell) {
  return std::ranges::binary_search(tiles, cell, std::less(), &Tile::cell);
}

}  // namespace

std::optional<PartFollower> PartFollower::For(const Board& board, const Part& part, Move move,
                                              const std::vector<Tile>& tiles) {
  PartFollower follower(board, move);
  const Cell step = follower.step_;
  const auto tiles_on = [&](Ground ground, int cells) {
    return std::ranges::count(part, ground,
                              [&](const Tile& tile) { return board.At(tile.cell + step * cells); });
  };
  follower.cells_to_edge_ = -1;
  for (int& cells = follower.cells_to_inside_; tiles_on(Ground::kFree, cells) > 0;) {
    if (follower.cells_to_edge_ == cells - 1 && tiles_on(Ground::kOutlet, cells) == 0) {
      follower.cells_to_edge_ = cells;
    }
    if (tiles_on(Ground::kWall, ++cells) > 0) return std::nullopt;
  }

  for (const Tile& tile : part) {
    const Cell behind = tile.cell - step;
    const bool is_rear = !HasTileAt(part, behind);
    (is_rear ? follower.rears_ : follower.bodies_).push_back(tile.cell);
    if (is_rear && !HasTileAt(part, behind - step)) follower.wakes_.push_back(behind);
    if (!HasTileAt(part, tile.cell + step)) follower.fronts_.push_back(tile.cell + step);
  }
  for (const Cell rear : follower.rears_) {
    int& row_tiles = follower.row_tiles_.emplace_back(1);
    while (HasTileAt(part, rear + step * row_tiles)) ++row_tiles;
    Cell cell = rear;
    for (; board.At(cell) == Ground::kFree; cell = cell + step) follower.way_.push_back(cell);
    for (cell = cell - step; !board.IsWall(cell); cell = cell - step) {
      if (HasTileAt(tiles, cell) && !HasTileAt(part, cell)) follower.has_lanes_to_itself_ = false;
    }
  }
  if (follower.cells_to_edge_ < 0) follower.state_ = State::kOutOfSight;
  return follower;
}

bool PartFollower::CanSeeItsWay(const Observation& observation) const {
  return std::ranges::all_of(way_,
                             [&](Cell cell) { return observation.CoverOf(cell).has_value(); });
}

double PartFollower::CoverAt(const Observation& observation, Cell cell) const {
  return std::min(observation.CoverOf(cell).value_or(0) / tile_cover_.value_or(1), 1.0);
}

void PartFollower::LearnTileCover(const Observation& observation) {
  double sum = 0;
  for (const std::vector<Cell>* cells : {&rears_, &bodies_}) {
    for (const Cell cell : *cells) sum += observation.CoverOf(cell).value_or(1);
  }
  tile_cover_ = std::clamp(sum / tiles(), kLeastTileCover, 1.0);
}

// Least squares: the score is how much of the picture's squared cover the part explains.
PartFollower::Place PartFollower::BestPlaceAfter(const Observation& observation, int cells) const {
  struct Sum {
    double cells = 0;
    double cover = 0;
  };
  const auto sum_over = [&](const std::vector<Cell>& starts) {
    Sum sum;
    for (const Cell start : starts) {
      const Cell cell = start + step_ * cells;
      if (board_->At(cell) != Ground::kFree) continue;
      sum = {sum.cells + 1, sum.cover + CoverAt(observation, cell)};
    }
    return sum;
  };
  const auto score = [](Sum sum, double due) { return due * (2 * sum.cover - due * sum.cells); };
  const Sum rears = sum_over(rears_);
  const Sum fronts = sum_over(fronts_);
  const double share =
      (rears.cells - rears.cover + fronts.cover) / std::max(rears.cells + fronts.cells, 1.0);
  return {cells, share,
          score(rears, 1 - share) + score(sum_over(bodies_), 1) + score(fronts, share)};
}

// In a shared lane, a wider search could settle on the other part.
PartFollower::Place PartFollower::BestPlace(const Observation& observation) const {
  int first = 0;
  int last = cells_to_inside_ - 1;
  if (!has_lanes_to_itself_) {
    first = std::max(first, static_cast<int>(offset_cells_) - 1);
    last = std::min(last, static_cast<int>(offset_cells_ + LongestJump()));
  }
  Place best = BestPlaceAfter(observation, first);
  for (int cells = first + 1; cells <= last; ++cells) {
    const Place place = BestPlaceAfter(observation, cells);
    if (place.score > best.score + kScoreTie) best = place;
  }
  return best;
}

bool PartFollower::IsSeenAt(const Observation& observation, const Place& place) const {
  const auto shows = [&](const std::vector<Cell>& starts, double due) {
    return std::ranges::all_of(starts, [&](Cell start) {
      const Cell cell = start + step_ * place.cells;
      if (board_->At(cell) != Ground::kFree) return true;
      return observation.CoverOf(cell) &&
             std::abs(CoverAt(observation, cell) - due) <= kMostCoverError;
    });
  };
  return observation.HasView() && shows(wakes_, 0) && shows(rears_, 1 - place.share) &&
         shows(bodies_, 1) && shows(fronts_, place.share) && AreRowsWhole(observation, place);
}

// A row that has lost a tile at one end fits half a cell on, with a small error in each end cell.
bool PartFollower::AreRowsWhole(const Observation& observation, const Place& place) const {
  for (std::size_t row = 0; row < rears_.size(); ++row) {
    const int tiles = row_tiles_[row];
    double missing_tiles = 0;
    for (int along = 0; along <= tiles; ++along) {
      const Cell cell = rears_[row] + step_ * (place.cells + along);
      const bool is_near_an_end = along <= 1 || along >= tiles - 1;
      if (!is_near_an_end || board_->At(cell) != Ground::kFree) continue;
      const double due = along == 0 ? 1 - place.share : along == tiles ? place.share : 1;
      missing_tiles += due - CoverAt(observation, cell);
    }
    if (missing_tiles > kMostOfARowMissing_tiles) return false;
  }
  return true;
}

bool PartFollower::IsWaitingAtTheEdge() const {
  return cells_to_edge_ == 0 && offset_cells_ < kSetOff_cells;
}

bool PartFollower::IsOutside(double offset_cells) const {
  return offset_cells <= cells_to_edge_ + kEdgeSlack_cells;
}

double PartFollower::LongestJump() const {
  return std::max(kLongestJumpFromRest_cells + kMostSpeedGainPerFrame * speed_cells_per_frame_,
                  was_seen_under_steady_pull_ ? kLongestJumpUnderSteadyPull_cells : 0);
}

// A shadow that comes and goes beside the outlet looks like a part that slides in. So a part that
// has been gone for a while must turn up where it was, or show itself over some cells of travel.
bool PartFollower::MayBeFoundAgainAt(const Observation& observation, const Place& place) const {
  const double offset_cells = place.offset_cells();
  const bool is_credible = frames_since_seen_ <= 1 + kMostBlurredFrames ||
                           std::abs(offset_cells - offset_cells_) <= kEdgeSlack_cells ||
                           offset_cells <= cells_to_edge_ - kShortestRunUp_cells;
  const Cell shift = step_ * static_cast<int>(std::lround(offset_cells));
  const auto is_suspect = [&](Cell rear) { return observation.IsSuspect(rear + shift); };
  return has_lanes_to_itself_ && IsOutside(offset_cells) && is_credible &&
         std::ranges::none_of(rears_, is_suspect);
}

void PartFollower::Look(const Observation& observation, Pull pull) {
  if (has_entered()) return;
  if (!tile_cover_) LearnTileCover(observation);
  ++frames_since_seen_;
  was_seen_under_steady_pull_ &= pull == Pull::kSteady;
  const Place place = BestPlace(observation);
  if (!IsSeenAt(observation, place)) return LoseTrack(observation, true);

  const double jump_cells = std::abs(place.offset_cells() - offset_cells_);
  const bool goes_on = state_ == State::kFollowing && jump_cells <= LongestJump();
  if (!goes_on && !MayBeFoundAgainAt(observation, place)) {
    return LoseTrack(observation, jump_cells > LongestJump() + 1);
  }

  offset_cells_ = place.offset_cells();
  speed_cells_per_frame_ = jump_cells / std::exchange(frames_since_seen_, 0);
  was_seen_under_steady_pull_ = pull == Pull::kSteady;
  const bool is_inside = offset_cells_ >= cells_to_inside_ - kEdgeSlack_cells;
  state_ = is_inside ? State::kEntered : State::kFollowing;
}

void PartFollower::LoseTrack(const Observation& observation, bool is_surely_not_inside) {
  const bool vanishes_now = state_ == State::kFollowing && is_surely_not_inside &&
                            has_lanes_to_itself_ && IsOutside(offset_cells_) &&
                            speed_cells_per_frame_ <= kFastestSharpTile_cells_per_frame;
  const bool has_gone = (vanishes_now || has_vanished()) && CanSeeItsWay(observation);
  state_ = has_gone ? State::kVanished : State::kOutOfSight;
}

void PartFollower::NoteInterruption() {
  was_seen_under_steady_pull_ = false;
  if (state_ == State::kFollowing && !IsOutside(offset_cells_)) state_ = State::kOutOfSight;
}

}  // namespace tiltd
