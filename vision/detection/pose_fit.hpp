// Explains a dark patch with tiles at any angle, where upright ones do not fit it.
#pragma once

#include "vision/detection/residue.hpp"

namespace tiltd {

// Tiles are peeled off the patch's corners and then settle against each other. Where something is
// still left, the tiles around it are peeled again in other ways. Nothing here allocates.
class PoseFit {
 public:
  enum class Outcome : std::uint8_t {
    kUpright,   // The tiles that were given fit, and have got their angles.
    kReplaced,  // Others fit far better, and own their samples.
    kUnsure     // Those that were given stay for want of better, as when they are smeared.
  };

  PoseFit(const CellGrid& grid, TileOutline outline);

  void StartFrame();
  // `tiles` come upright, and are placed badly in irregular cells. They must have room for two per
  // free cell.
  Outcome Improve(Coverage& coverage, std::span<const int> cells, std::vector<FittedTile>& tiles);

 private:
  struct Spot {
    Cell centre;
    int angle = 0;
    float score = 0;
  };

  // These work on `trial_`, whose tiles are taken out of the residue, and keep `gain_` up to date.
  void Restart(std::span<const FittedTile> tiles);
  void Peel(Cell first, Cell last, std::optional<int> angle);
  void Rate(Spot& spot, std::optional<int> angle) const;
  void Settle(std::size_t from);
  void KeepIfBetter(float margin);
  void Repair();
  void WedgeInAt(Cell sample);
  void ThinOut();
  void PeelAgainAround(Cell sample, float reach_samples, std::optional<int> angle);
  void Claim(Coverage& coverage, std::span<const int> cells) const;

  const CellGrid& grid_;
  Residue residue_;
  std::vector<FittedTile> trial_;
  float gain_ = 0;
  std::vector<FittedTile> best_;
  float best_worth_ = 0;
  std::vector<Spot> spots_;
  // Of the replaced tiles. The last frame's are tried first, so a heap at rest reads at rest.
  std::vector<FittedTile> earlier_;
  std::vector<FittedTile> latest_;
  int repairs_left_ = 0;
};

}  // namespace tiltd
