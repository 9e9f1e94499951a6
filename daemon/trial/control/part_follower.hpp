// Follows one rigid part along its lanes, until all of it is over the outlet.
#pragma once

#include <optional>
#include <vector>

#include "planner/model/simulator.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// A change of pull is when tiles get lost, so a part is watched more strictly then.
enum class Pull { kChanging, kSteady };

// A part that lands on an earlier one leaves the outlet's picture as it was, so the proof of its
// arrival lies outside: it was seen whole, and then slid in without a jump. The follower reads how
// much of each cell is covered, since tiles that overlap cannot be counted. Look does not allocate.
class PartFollower {
 public:
  // Empty if `move` cannot bring the part onto the outlet. `tiles` are all those on the board, in
  // reading order. `board` must outlive the follower.
  static std::optional<PartFollower> For(const Board& board, const Part& part, Move move,
                                         const std::vector<Tile>& tiles);

  void Look(const Observation& observation, Pull pull);
  // What already lies over the outlet cannot be watched through a change of pull.
  void NoteInterruption();

  [[nodiscard]] bool CanSeeItsWay(const Observation& observation) const;
  // It lies beside the outlet, and has not yet been seen to set off.
  [[nodiscard]] bool IsWaitingAtTheEdge() const;
  [[nodiscard]] bool has_entered() const { return state_ == State::kEntered; }
  // Some of it went missing in plain view, and has not come back.
  [[nodiscard]] bool has_vanished() const { return state_ == State::kVanished; }
  [[nodiscard]] int tiles() const { return static_cast<int>(rears_.size() + bodies_.size()); }

 private:
  enum class State { kFollowing, kEntered, kOutOfSight, kVanished };

  // The part has gone `cells` and a `share` of the next cell.
  struct Place {
    int cells = 0;
    double share = 0;
    double score = 0;

    [[nodiscard]] double offset_cells() const { return cells + share; }
  };

  PartFollower(const Board& board, Move move) : board_(&board), step_(Offset(move)) {}

  [[nodiscard]] double CoverAt(const Observation& observation, Cell cell) const;
  [[nodiscard]] Place BestPlaceAfter(const Observation& observation, int cells) const;
  [[nodiscard]] Place BestPlace(const Observation& observation) const;
  [[nodiscard]] bool IsSeenAt(const Observation& observation, const Place& place) const;
  [[nodiscard]] bool AreRowsWhole(const Observation& observation, const Place& place) const;
  [[nodiscard]] bool IsOutside(double offset_cells) const;
  [[nodiscard]] double LongestJump() const;
  [[nodiscard]] bool MayBeFoundAgainAt(const Observation& observation, const Place& place) const;
  void LearnTileCover(const Observation& observation);
  void LoseTrack(const Observation& observation, bool is_surely_not_inside);

  const Board* board_;
  Cell step_;

  // As the part lay before the move. In each row of tiles along a lane:
  std::vector<Cell> rears_;     // the last tile,
  std::vector<Cell> bodies_;    // the others,
  std::vector<Cell> fronts_;    // the cell ahead,
  std::vector<Cell> wakes_;     // and the cell behind, unless that is ahead of another row.
  std::vector<Cell> way_;       // All that it sweeps outside the outlet.
  std::vector<int> row_tiles_;  // For each of the rears.
  int cells_to_edge_ = 0;       // After which it touches the outlet; -1 if it starts on it.
  int cells_to_inside_ = 0;
  bool has_lanes_to_itself_ = true;

  State state_ = State::kFollowing;
  std::optional<double> tile_cover_;  // Round and bevelled tiles fill less than a cell.
  double offset_cells_ = 0;
  double speed_cells_per_frame_ = 0;
  int frames_since_seen_ = 0;
  bool was_seen_under_steady_pull_ = false;
};

}  // namespace tiltd
