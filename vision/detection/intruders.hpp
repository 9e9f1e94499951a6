// Hides things that are as dark as tiles and are not tiles.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// Grey alone cannot tell a black glove from a heap of tiles. It shows in two ways: there are more
// tiles than before, and the new ones do not fill their dark patch as squares would. Delivered
// parts stay in the outlet, so no number of tiles there is a surprise.
class Intruders {
 public:
  Intruders(const CellGrid& grid, std::span<const Tile> loaded, bool square_tiles);

  // Tiles on these cells are no surprise.
  void Expect(std::span<const Tile> loaded);
  // From now on, a ring too many has appeared since the maze was empty.
  void NoteEmptyMaze() { knows_empty_maze_ = true; }

  // Adds to the hidden cells, and drops the tiles that lie on any.
  void Hide(Coverage& coverage, std::vector<SeenTile>& tiles);

 private:
  static constexpr int kFramesToSettle = 10;

  void HideVeiledCells(Coverage& coverage, const std::vector<SeenTile>& tiles);
  void DoubtFaintTiles(const Coverage& coverage, std::vector<SeenTile>& tiles);
  void DoubtEchoes(const Coverage& coverage, std::vector<SeenTile>& tiles);
  void HideRings(Coverage& coverage, const std::vector<SeenTile>& tiles) const;
  void HideFaintRims(Coverage& coverage, const std::vector<SeenTile>& tiles) const;
  [[nodiscard]] int Surplus(const Coverage& coverage, const std::vector<SeenTile>& tiles) const;
  [[nodiscard]] bool IsNewAndDark(int index, const Coverage& coverage) const;
  void GatherPatch(int start, const Coverage& coverage);
  [[nodiscard]] bool PatchIsTidy(const Coverage& coverage) const;
  [[nodiscard]] bool PatchIsForeign(const Coverage& coverage, int surplus) const;
  [[nodiscard]] bool PatchIsNearHidden(const Coverage& coverage) const;
  void HidePatch(Coverage& coverage) const;
  void Remember(const std::vector<SeenTile>& tiles, bool all_in_view);

  const CellGrid& grid_;
  bool square_tiles_;
  bool knows_empty_maze_ = false;
  CellSet loaded_;
  CellSet known_;  // Where tiles were when they were last all accounted for.
  int known_count_ = 0;
  int steady_frames_ = 0;
  int frames_of_echoes_ = kFramesToSettle;
  int last_count_ = 0;
  int last_total_ = 0;  // With those on the outlet.
  CellSet doubted_;     // Where faint tiles were not believed.
  CellSet centred_;     // Cells with a tile in their middle.
  CellSet visited_;
  CellSet reached_;
  std::vector<std::uint8_t> gaps_;  // Steps since the last new dark cell.
  std::vector<int> patch_;
};

}  // namespace tiltd
