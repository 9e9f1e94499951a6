// Finds glare, hands and other things that are not tiles in a grey frame.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/detection/lighting.hpp"
#include "vision/detection/tile_look.hpp"

namespace tiltd {

// Bounds on the grey levels that glare adds in a cell.
struct Glare {
  float least = 0;
  float most = 0;
};

// Walls never change, so a wall of another grey has something over it. If the floor nearby has
// brightened too, that is glare, which is read through while any contrast is left.
class Obstructions {
 public:
  Obstructions(const CellGrid& grid, const Lighting& light);

  // The light must have been measured on the empty maze.
  void MemoriseWalls();

  // `blur` is the share of a wall's darkness that spills an eighth of a cell past it.
  WallCensus Find(const FrameView& picture, float blur, const TileLook& look, Coverage& coverage);

  [[nodiscard]] Glare GlareAt(int index) const {
    return glared_.Has(index) ? glare_[index] : Glare{};
  }
  [[nodiscard]] bool IsStrangeWall(int index) const { return strange_.Has(index); }

 private:
  WallCensus FindStrangeWalls(const FrameView& picture, float blur);
  void CountWall(const FrameView& picture, const Probe& wall, float blur, WallCensus& census) const;
  [[nodiscard]] float Excess(int index) const;
  [[nodiscard]] bool IsUnderGlare(int wall) const;
  [[nodiscard]] bool IsOnPlateau(const FrameView& picture, int index, float tile_darkness) const;
  [[nodiscard]] bool HasLostItsEdge(const FrameView& picture, int wall, bool is_mottled) const;
  [[nodiscard]] bool IsEven(const FrameView& picture, int index) const;
  [[nodiscard]] bool IsGlint(const FrameView& picture, const Probe& probe) const;
  [[nodiscard]] bool IsOnBrightLedge(int index) const;
  void AddGlareAround(int index, int reach);
  void MeasureGlare(float tile_darkness, CellSet& hidden);
  void GrowCovers(const FrameView& picture, float tile_darkness, Coverage& coverage);

  const CellGrid& grid_;
  const Lighting& light_;
  CellSet strange_;
  CellSet covered_;
  CellSet glared_;
  std::vector<Glare> glare_;
  std::vector<float> empty_darkness_;  // Of the walls.
  std::vector<float> cover_darkness_;  // Of the cell from which a cover has grown to this one.
};

}  // namespace tiltd
