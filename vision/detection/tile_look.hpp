// How the lab's tiles differ from the floor, learnt from the tile-sized spots in a picture.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/settings.hpp"

namespace tiltd {

// In a patch, the cover of a sample that is much brighter than the floor.
inline constexpr float kGlintMark = -1000;

// Cover this near to none or to all is taken as such.
inline constexpr float kDeadZone = 0.1F;

inline constexpr float kFaintestPlainTile = 0.55F;

// All as shares of the contrast between floor and walls.
struct TileLook {
  float darkness = 1;   // Negative for tiles that are brighter than the floor.
  float tint = 0;       // How far their colour is from the floor's, or 0 if grey tells enough.
  bool hollow = false;  // A ring, or a face that shines like the floor.
  // Differences up to these are the floor's own.
  float grey_noise = 0;
  float tint_noise = 0;

  [[nodiscard]] bool IsFaint() const { return darkness < kFaintestPlainTile || tint > 0; }
};

struct SpotPoll {
  int spots = 0;
  float level = 0;  // That of the fainter tiles, since stronger ones are read just as well.
  bool hollow = false;
};

// Works on coverage whose cover is a difference from the backdrop, with no upper bound.
class LookLearner {
 public:
  LookLearner(const CellGrid& grid, TileOutline outline);

  struct Hints {
    const CellSet& loaded;
    int tiles_due = 0;
    float least_level = 0;
    bool knows_empty_maze = false;  // Then nothing that differs is a stain.
  };
  // Looks for spots that are sharp and about as wide as a tile.
  SpotPoll Poll(Coverage& coverage, const Hints& hints);

  // Turns differences, in which a tile is about 1, into cover from 0 to 1.
  void MakeCover(Coverage& coverage, const TileLook& look);

 private:
  struct Spot {
    Cell centre;  // The sample to its lower right.
    float level = 0;
    bool hollow = false;
  };

  struct Hole {
    float level = 0;  // That of the cover around a sample, or its own if none encloses it.
    bool is_deep = false;
  };

  void PollCell(const Coverage& coverage, int index, const Hints& hints);
  [[nodiscard]] bool HasShapeOfTiles(const Coverage& coverage, const Spot& spot,
                                     const Hints& hints) const;
  [[nodiscard]] Hole HoleAt(const Coverage& coverage, Cell sample) const;
  [[nodiscard]] bool IsByBrightHole(const Coverage& coverage, Cell centre, float least_level) const;
  void TakeGlintsForTiles(Coverage& coverage, float least_level);
  template <class Change>
  void ChangeAll(Coverage& coverage, Change change);

  const CellGrid& grid_;
  bool square_tiles_;
  std::vector<Spot> spots_;
  CellSet by_glint_;
  std::vector<Patch> changed_;
};

}  // namespace tiltd
