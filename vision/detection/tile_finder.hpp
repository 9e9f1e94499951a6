// Places each tile to a fraction of a sample, and finds those that speed has smeared.
#pragma once

#include "vision/detection/pose_fit.hpp"
#include "vision/detection/tile_packing.hpp"
#include "vision/observation.hpp"
#include "vision/settings.hpp"

namespace tiltd {

class TileFinder {
 public:
  TileFinder(const CellGrid& grid, TileOutline outline);

  // Marks the samples that each tile explains. `tiles` must have room for one per free cell.
  void Find(Coverage& coverage, std::vector<SeenTile>& tiles);

 private:
  // A row of touching tiles along one axis, and one tile's place in it.
  struct Run {
    float low = 0;  // Its ends, in samples.
    float high = 0;
    int count = 1;
    int place = 0;
  };
  struct Box {
    Cell corner;  // Its top left sample.
    std::array<Run, 2> runs{};
  };

  void PlaceBoxes(Coverage& coverage);
  [[nodiscard]] bool KeepsTilesUpright(std::span<const int> cells, Coverage& coverage) const;
  [[nodiscard]] Point OnFreeCell(Point centre) const;
  [[nodiscard]] int BoxBeside(int box, int axis, int way, const Coverage& coverage) const;
  [[nodiscard]] Run RunThrough(int box, int axis, const Coverage& coverage) const;
  [[nodiscard]] std::optional<Point> GatherSmear(Cell seed, Coverage& coverage) const;

  const CellGrid& grid_;
  float tile_samples_;  // The area of a tile.
  bool has_angles_;
  TilePacking packing_;
  PoseFit pose_fit_;
  std::vector<Box> boxes_;  // Of one blob, as are the poses.
  std::vector<FittedTile> poses_;
};

}  // namespace tiltd
