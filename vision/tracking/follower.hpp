// Follows tiles from frame to frame, and carries their names and colours.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// One field moves all tiles along one axis, and tiles in a lane cannot pass each other. So tiles
// are paired lane by lane and in order, which stays right when a packed row moves by whole cells.
// Tiles that turn change lanes, so they take their nearest places, where all of them have one.
class Follower {
 public:
  Follower(const CellGrid& grid, std::span<const Tile> loaded);

  void Seed(std::span<const Tile> loaded);

  // Fills in id, moved_cells and unknown colours. `tiles` are in reading order. Does not allocate.
  void Follow(std::vector<SeenTile>& tiles, const Coverage& coverage, bool are_some_missing);

  // How many tiles were last seen by a cell that is hidden now.
  [[nodiscard]] int CountHidden() const { return hidden_count_; }

 private:
  struct Memory {
    SeenTile tile;
    int missed_frames = 0;
    bool hidden = false;
    Point step;  // In the last frame.
  };
  // A tile's place in its lane: a stretch of free cells along one axis.
  struct Rank {
    int lane;
    float along;
    int tile;
  };
  struct Pairing {
    std::vector<int> memory_of;  // For each new tile, or -1.
    double cost = 0;
  };

  [[nodiscard]] Rank RankOf(const SeenTile& tile, int number, int axis) const;
  void PairAlong(int axis, const std::vector<SeenTile>& tiles, Pairing& pairing);
  void PairInLane(std::span<const Rank> before, std::span<const Rank> now, Pairing& pairing);
  void PairLeftovers(const std::vector<SeenTile>& tiles, bool are_faint, Pairing& pairing);
  [[nodiscard]] int NearestMemory(const SeenTile& tile) const;
  void PreferNearest(const std::vector<SeenTile>& tiles, Pairing& pairing);
  [[nodiscard]] bool IsLoaded(const std::vector<SeenTile>& tiles) const;
  void ColourFromLoad(std::vector<SeenTile>& tiles) const;
  void Memorise(const std::vector<SeenTile>& tiles, const CellSet& hidden, int patience_frames);

  const CellGrid& grid_;
  std::array<std::vector<int>, 2> lanes_;  // By axis and cell.
  std::vector<Tile> loaded_;               // In reading order.
  bool seeded_ = true;
  int next_id_ = 1;
  int hidden_count_ = 0;
  std::vector<Memory> memories_;
  std::vector<std::uint8_t> paired_;  // For each memory.
  std::vector<int> heirs_;            // For each memory, the tile that is paired with it.
  std::vector<std::pair<int, int>> exchange_;
  std::vector<Point> steps_;  // For each tile.
  std::vector<Rank> before_;
  std::vector<Rank> now_;
  std::array<Pairing, 2> pairings_;
  std::vector<float> table_;
};

}  // namespace tiltd
