// Compares what the camera sees with what the simulator expects.
#pragma once

#include <optional>
#include <vector>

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

  // `tiles` are in reading order.
  void Expect(std::vector<Tile> tiles, std::vector<Part> deliveries = {});
  void Look(const Observation& observation);

  // Remembers the deliveries that are in view now: once a push ends they may sink out of sight.
  void KeepDeliveries();

  // All of these speak of the last frame.
  [[nodiscard]] bool Matches() const { return !hidden_ && mismatch_.empty(); }
  // There is no view, or something covers a cell that should hold a tile.
  [[nodiscard]] bool hidden() const { return hidden_; }
  [[nodiscard]] const Mismatch& mismatch() const { return mismatch_; }
  // The tiles seen, without delivered parts.
  [[nodiscard]] const std::vector<SeenTile>& on_board() const { return on_board_; }
  [[nodiscard]] std::vector<Part> DeliveriesSeen() const;
  // Tiles seen minus tiles expected.
  [[nodiscard]] int Surplus() const;
  // A tile is nearest to a cell that should hold one, but outside the tolerance.
  [[nodiscard]] bool HasTileShortOfItsCell() const;

  [[nodiscard]] const std::vector<Tile>& expected() const { return expected_; }
  [[nodiscard]] bool IsFree(Cell cell) const { return !board_.IsWall(cell); }

 private:
  struct Delivery {
    Part part;
    bool seen = false;
    bool kept = false;
    Cell shift;  // From the simulator's place to where it was seen.
  };

  // What is known of this move's way to the outlet.
  struct Approach {
    std::optional<int> outside;  // Tiles off the outlet, if the last frame was clear.
    int about_to_enter = 0;
    int vanished = 0;  // Gone from view with no outlet in reach.
    bool leftovers_left = false;
  };

  [[nodiscard]] bool IsCentredOn(const SeenTile& seen, Cell cell) const;
  [[nodiscard]] bool Is(const SeenTile& seen, const Tile& expected) const;
  [[nodiscard]] bool OutletHolds(Cell cell) const;
  [[nodiscard]] bool OutletHolds(const Part& part, Cell shift) const;
  [[nodiscard]] bool CanReachOutlet(const SeenTile& tile) const;
  [[nodiscard]] int TilesThatLeftoversMayHide(const Part& part) const;
  void WatchApproach(const Observation& observation);
  void LookForDelivery(Delivery& delivery);
  void ClaimStrays(const Observation& observation);

  const Board& board_;
  double tolerance_cells_;
  bool checks_colours_;
  std::vector<Tile> expected_;
  std::vector<Delivery> deliveries_;
  bool knows_leftovers_ = false;
  std::vector<Cell> leftovers_;  // In the outlet when the move began.
  Approach approach_;

  bool hidden_ = true;
  Mismatch mismatch_;
  std::vector<SeenTile> on_board_;
  std::vector<Cell> in_outlet_;
};

}  // namespace tiltd
