// What is left of one dark patch when tiles, at any place and angle, are taken out of it.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/settings.hpp"

namespace tiltd {

// In samples, where sample i reaches from i to i + 1.
struct FittedTile {
  float x = 0;
  float y = 0;
  float angle_rad = 0;
};

// Tiles are subtracted, so a gap between two leaves too much and an overlap too little. Least
// squares therefore keeps touching tiles apart, although no edge shows between them.
class Residue {
 public:
  static constexpr int kAngles = 6;  // Tried over a quarter turn.

  struct Flaw {
    Cell sample;
    float depth = 0;  // The mean size of what is left in two samples by two.
  };

  Residue(const CellGrid& grid, TileOutline outline);

  // Starts on these cells and their neighbours. False if they reach too far to be held.
  bool Open(const Coverage& coverage, std::span<const int> cells);

  // Both return by how much they have lowered the sum of squares.
  float TakeOut(const FittedTile& tile) { return Subtract(tile, 1); }
  float PutBack(const FittedTile& tile) { return Subtract(tile, -1); }

  // A Gauss-Newton step for a tile that is not taken out. While its neighbours are not either,
  // `by_free_edges` keeps their cover from drawing it in.
  [[nodiscard]] FittedTile Stepped(const FittedTile& tile, bool by_free_edges) const;
  // How far a tile that is taken out should turn where it lies, if that is a small angle.
  [[nodiscard]] float SlightTurnOf(const FittedTile& tile) const;
  // What taking the tile out would gain if its cover were perfect.
  [[nodiscard]] float SightOf(const FittedTile& tile) const;
  // How well a tile with its centre on a sample's top left corner fills a corner of what is left.
  [[nodiscard]] float CornerScore(Cell centre, int angle) const;
  [[nodiscard]] bool MayCentreTile(Cell centre) const;
  [[nodiscard]] static float AngleOf(int angle);
  [[nodiscard]] int angles() const { return round_ ? 1 : kAngles; }

  // The sum of squares of what is left, beyond what blur and smear may leave.
  [[nodiscard]] float Misfit() const;
  // The deepest that is not within a cell of any of `excused`.
  [[nodiscard]] Flaw WorstFlaw(std::span<const Flaw> excused = {}) const;

  // A tile's centre lies from `first` up to `last`.
  [[nodiscard]] Cell first() const { return origin_ + Cell{kMargin, kMargin}; }
  [[nodiscard]] Cell last() const { return origin_ + size_ - Cell{kMargin, kMargin}; }
  [[nodiscard]] bool Covers(const FittedTile& tile, Cell sample) const;

 private:
  static constexpr int kWindow = 8;  // Samples that hold a blurred tile at any angle.
  static constexpr int kMargin = 6;
  using Stencil = std::array<float, kWindow * kWindow>;

  [[nodiscard]] int PlaceOf(Cell sample) const {
    return (sample.y - origin_.y) * size_.x + sample.x - origin_.x;
  }
  void Copy(const Coverage& coverage, int index);
  float Subtract(const FittedTile& tile, float sign);
  template <class Visit>
  void ForEachQuad(const FittedTile& tile, Visit visit) const;

  const CellGrid& grid_;
  bool round_;
  float half_width_ = kSamplesPerSide / 2.0F;
  Cell origin_;
  Cell size_;
  CellSet copied_;
  std::vector<float> left_;
  std::vector<float> sight_;
  std::array<Stencil, kAngles> insides_{};
  std::array<Stencil, kAngles> surrounds_{};
};

}  // namespace tiltd
