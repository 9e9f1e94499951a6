// Compares what the camera sees with what the simulator expects.
#pragma once

#include <optional>
#include <vector>

#include "daemon/trial/control/outlet_watch.hpp"
#include "planner/model/simulator.hpp"
#include "vision/observation.hpp"

namespace tiltd {

struct VisionSettings;

struct Mismatch {
  std::vector<Cell> missing;     // Expected, and holding no tile.
  std::vector<Cell> unexpected;  // Nearest to a tile that should not be there.

  [[nodiscard]] bool empty() const { return missing.empty() && unexpected.empty(); }
  bool operator==(const Mismatch&) const = default;
};

// Colours are judged only where the camera can see them and the plan depends on them.
bool ChecksColours(const VisionSettings& vision, Bonding bonding);

// Judges frames against one expected board. Tiles on outlet cells that the board does not need
// are delivered parts, of this move or an earlier one. Look allocates nothing once warm.
class Judge {
 public:
  // `board` must outlive the judge.
  Judge(const Board& board, double tolerance_cells, bool checks_colours = false);

  // A board at rest. `tiles` are in reading order.
  void Expect(std::vector<Tile> tiles);
  // What `move` makes of the board `before`, which is returned.
  Simulator ExpectMove(const Simulator& before, Move move);

  void Look(const Observation& observation, Pull pull = Pull::kChanging);

  // Remembers the deliveries that are in view now: once a push ends they may sink out of sight.
  void KeepDeliveries() { outlet_.KeepDeliveries(); }

  // All of these speak of the last frame.
  [[nodiscard]] bool Matches() const { return !hidden_ && !doubts_delivery_ && mismatch_.empty(); }
  // All is as expected, but the part in the outlet may be an earlier one.
  [[nodiscard]] bool IsUndecided() const { return doubts_delivery_ && mismatch_.empty(); }
  // There is no view, or something covers a cell that should hold a tile.
  [[nodiscard]] bool hidden() const { return hidden_; }
  // Glare or a hand has left a cell half dark that is not as expected, and may be to blame.
  [[nodiscard]] bool may_be_dazzled() const { return may_be_dazzled_; }
  [[nodiscard]] const Mismatch& mismatch() const { return mismatch_; }
  // The tiles seen, without delivered parts.
  [[nodiscard]] const std::vector<SeenTile>& on_board() const { return on_board_; }
  // The other tiles seen, all on the outlet.
  [[nodiscard]] const std::vector<SeenTile>& in_outlet() const { return in_outlet_; }
  [[nodiscard]] const OutletWatch& outlet() const { return outlet_; }
  // Tiles seen minus tiles expected.
  [[nodiscard]] int Surplus() const;
  // A tile is nearest to a cell that should hold one, but outside the tolerance.
  [[nodiscard]] bool HasTileShortOfItsCell() const;

  [[nodiscard]] const std::vector<Tile>& expected() const { return expected_; }
  [[nodiscard]] bool IsFree(Cell cell) const { return !board_.IsWall(cell); }

 private:
  [[nodiscard]] bool IsCentredOn(const SeenTile& seen, Cell cell) const;
  [[nodiscard]] bool Is(const SeenTile& seen, const Tile& expected) const;
  [[nodiscard]] bool OutletHolds(Cell cell) const;
  void ListAbsentTiles(const Delivery& delivery);
  void ClaimStrays(const Observation& observation);

  const Board& board_;
  double tolerance_cells_;
  bool checks_colours_;
  std::vector<Tile> expected_;
  OutletWatch outlet_;

  bool doubts_delivery_ = false;
  bool hidden_ = true;
  bool may_be_dazzled_ = false;
  Mismatch mismatch_;
  std::vector<SeenTile> on_board_;
  std::vector<SeenTile> in_outlet_;
  std::vector<Cell> outlet_cells_held_;
};

}  // namespace tiltd
