// Follows a part, at any place and angle, for as long as some of it is outside the outlet.
#pragma once

#include <span>
#include <vector>

#include "daemon/trial/control/seen_parts.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

inline constexpr int kMostMisreadFrames = 2;

// Tiles that slide onto a heap cannot be counted. So the part is taken as it was last seen whole,
// and moved to where it best explains how much of each cell outside the outlet is covered.
// Nothing here allocates once warm.
class EnteringPart {
 public:
  void Restart(std::span<const SeenTile> tiles);

  // `speed_cells` is how far parts went in the last frame.
  void Look(const Board& board, const Observation& observation, Move move, double speed_cells);

  [[nodiscard]] const std::vector<SeenTile>& tiles() const { return tiles_; }
  [[nodiscard]] bool has_entered() const { return has_entered_; }
  [[nodiscard]] double advance_cells() const { return advance_cells_; }  // In the last frame.
  // Frames in a row in which the picture did not show all of it, anywhere that it could have got.
  [[nodiscard]] int missed_frames() const { return missed_frames_; }
  // Whatever turns up now may be something else.
  [[nodiscard]] bool is_lost() const { return missed_frames_ > kMostMisreadFrames; }

 private:
  // A cell near the part. Only free cells outside the outlet count.
  struct Probe {
    bool counts = false;
    double seen = 0;  // Hidden cells show no cover.
    double due = 0;
  };

  void ReadWindow(const Board& board, const Observation& observation, double reach_cells);
  template <class Visit>
  void ForCellsUnder(Vec2 at, Visit visit);
  // Lays the part into the window, and returns how much of the squared cover that explains.
  double Lay(Vec2 shift);
  bool IsWhollySeen(Vec2 shift);
  double ShareOutside(Vec2 at);

  std::vector<SeenTile> tiles_;
  bool has_entered_ = false;
  double advance_cells_ = 0;
  int missed_frames_ = 0;

  Cell corner_;
  int columns_ = 0;
  std::vector<Probe> window_;
};

}  // namespace tiltd
