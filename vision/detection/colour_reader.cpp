#include "vision/detection/colour_reader.hpp"

#include "vision/detection/tile_size.hpp"
#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kTintSamples = 128;
// The floor may be this much dimmer or brighter than nine tenths of it are.
constexpr float kFloorShadeSlack = 0.6F;
constexpr float kFloorShineSlack = 1.4F;
constexpr int kForeignSamplesOfNine = 8;

// Gains of the light, and shares of kSamePaint or of likeness.
constexpr float kDimmestExposure = 0.4F;
constexpr float kBrightestExposure = 1.2F;
constexpr float kFurthestPaint = 1.6F;
constexpr float kLeastLikeness = 0.24F;
constexpr float kRiseToWholeLikeness = 0.35F;
constexpr float kBrightestWall = 1.6F;
constexpr float kDimmestOpenWall = 0.5F;
constexpr float kBrightestOpenWall = 1.4F;
constexpr float kPlainlyFloor = 0.6F;

using CellTints = std::array<Tint, kSamplesPerCell>;

Tint TintOfProbe(const FrameView& picture, const Probe& probe) {
  Tint sum;
  for (const std::ptrdiff_t offset : probe.inner) sum = sum + picture.TintOfPixel(offset);
  return sum * 0.25F;
}

// The usual tint of those cells that show no tile.
Tint MedianTint(const FrameView& picture, std::span<const Probe> probes) {
  std::array<std::array<float, kTintSamples>, 3> channels{};
  std::size_t count = 0;
  ForSomeProbes(probes, kTintSamples, [&](const Probe& probe) {
    const Tint tint = TintOfProbe(picture, probe);
    if (DistanceFromTiles(tint, picture.palette) < kSamePaint / 2) return;
    channels[0][count] = tint.red;
    channels[1][count] = tint.green;
    channels[2][count++] = tint.blue;
  });
  const auto median = [&](int channel) {
    return Quantile(std::span(channels[channel]).first(count), 0.5);
  };
  return {median(0), median(1), median(2)};
}

class ColourReader final : public CellReader {
 public:
  explicit ColourReader(const CellGrid& grid) : grid_(grid), tile_size_(grid), wanted_(grid) {}

  void Restart() override { tile_size_.Restart(); }

  void LearnEmptyMaze(const FrameView& empty) override {
    if (empty.channels == 1) return;
    empty_slots_.assign(grid_.size(), 0);
    empty_.clear();
    for (const Probe& probe : grid_.free()) {
      empty_slots_[probe.index] = static_cast<int>(empty_.size());
      empty_.push_back(TintsOf(empty, probe.index));
    }
  }

  WallCensus Read(const FrameView& picture, const Expectation&, Coverage& coverage) override {
    Adapt(picture);
    wanted_.Clear();
    for (const Probe& probe : grid_.free()) {
      const Tint tint = TintOfProbe(picture, probe);
      if (!probe.in_frame || IsForeign(picture, probe, tint)) {
        coverage.hidden().Add(probe.index);
      } else if (DistanceFromFloor(tint) > kSamePaint / 3 ||
                 NearsTile(picture.TintOfPixel(probe.corner))) {
        grid_.ForEachNear(probe.index, 1, [&](int near) { wanted_.Add(near); });
      }
    }
    wanted_.Sort();
    for (const int index : wanted_.list()) {
      if (grid_.IsFree(index) && !coverage.hidden().Has(index)) {
        FillPatch(picture, index, coverage.AddPatch(index));
      }
    }
    HideForeignSpots(coverage);
    tile_size_.LearnAndGrow(coverage);
    return CountWalls(picture);
  }

 private:
  // Walls of a known colour tell how bright the exposure is, and so how the tiles will look.
  void Adapt(const FrameView& picture) {
    floor_ = MedianTint(picture, grid_.free());
    wall_ = MedianTint(picture, grid_.walls());
    MeasureFloorGains(picture);
    palette_ = picture.palette;
    if (!palette_.wall || grid_.walls().empty()) return;
    const float gain =
        std::clamp(Dot(wall_, *palette_.wall) / (Dot(*palette_.wall, *palette_.wall) + 1),
                   kDimmestExposure, kBrightestExposure);
    for (std::optional<Tint>* tile : {&palette_.red, &palette_.blue}) {
      if (*tile) **tile = **tile * gain;
    }
  }

  void MeasureFloorGains(const FrameView& picture) {
    std::array<float, kTintSamples> gains{};
    std::size_t count = 0;
    ForSomeProbes(grid_.free(), kTintSamples, [&](const Probe& probe) {
      const Tint tint = TintOfProbe(picture, probe);
      if (DistanceFromTiles(tint, picture.palette) < kSamePaint / 2) return;
      gains[count++] = Dot(tint, floor_) / (Dot(floor_, floor_) + 1);
    });
    dimmest_floor_ = kFloorShadeSlack * Quantile(std::span(gains).first(count), 0.1, 1);
    brightest_floor_ = kFloorShineSlack * Quantile(std::span(gains).first(count), 0.9, 1);
  }

  [[nodiscard]] CellTints TintsOf(const FrameView& picture, int index) const {
    return ReadSamples(grid_.map().Around(CentreOf(grid_.CellAt(index))),
                       [&](Point pixel) { return picture.TintAt(pixel); });
  }

  [[nodiscard]] float DistanceFromEmptyMaze(Tint seen, int index, int place) const {
    if (empty_.empty()) return kUnlikeAnyTint;
    return DistanceInAnyLight(seen, empty_[empty_slots_[index]][place]);
  }

  // A thing of another colour may lie across four cells, and fill none of them.
  static void HideForeignSpots(Coverage& coverage) {
    for (const int index : coverage.sampled()) {
      for (int place = 0; place < kSamplesPerCell; ++place) {
        if (coverage.PatchOf(index)[place].sight > 0) continue;
        const Cell middle =
            coverage.FirstSampleOf(index) + Cell{place % kSamplesPerSide, place / kSamplesPerSide};
        int foreign = 0;
        for (int near = 0; near < 9; ++near) {
          foreign += coverage.At(middle + Cell{near % 3 - 1, near / 3 - 1}).sight == 0 ? 1 : 0;
        }
        if (foreign >= kForeignSamplesOfNine) coverage.veiled().Add(index);
      }
    }
  }

  [[nodiscard]] float DistanceFromFloor(Tint seen) const {
    return DistanceInAnyLight(seen, floor_, dimmest_floor_, brightest_floor_);
  }

  [[nodiscard]] bool NearsTile(Tint seen) const {
    return DistanceFromTiles(seen, palette_) < 2 * DistanceFromFloor(seen);
  }

  // Neither floor, nor tile, nor the edge of a tile.
  [[nodiscard]] bool IsForeign(const FrameView& picture, const Probe& probe, Tint seen) const {
    const auto is_known = [&](Tint tint) {
      return std::min(DistanceFromFloor(tint), DistanceFromTiles(tint, palette_)) < kSamePaint;
    };
    if (is_known(seen) ||
        DistanceFromEmptyMaze(seen, probe.index, kSamplesPerSide + 1) < kSamePaint)
      return false;
    const LocalMap local = grid_.map().Around(CentreOf(probe.cell));
    return std::ranges::count_if(kCellQuarters, [&](Point at) {
             return is_known(picture.TintAt(local(at.x, at.y)));
           }) == 0;
  }

  void FillPatch(const FrameView& picture, int index, Patch& patch) const {
    const CellTints tints = TintsOf(picture, index);
    for (int place = 0; place < kSamplesPerCell; ++place) {
      const Tint seen = tints[place];
      const float red = DistanceFromPaint(seen, palette_.red);
      const float blue = DistanceFromPaint(seen, palette_.blue);
      const float floor =
          std::min(DistanceFromFloor(seen), DistanceFromEmptyMaze(seen, index, place));
      const float other =
          std::min({floor, DistanceInAnyLight(seen, wall_), kFurthestPaint * kSamePaint});
      const float likeness = other / (other + std::min(red, blue) + 1);
      patch[place].cover =
          std::clamp((likeness - kLeastLikeness) / kRiseToWholeLikeness, 0.0F, 1.0F);
      if (floor > kSamePaint && patch[place].cover < 0.5F) patch[place].sight = 0;
      patch[place].redness = red < blue ? 1 : -1;
    }
  }

  [[nodiscard]] WallCensus CountWalls(const FrameView& picture) const {
    WallCensus census;
    for (const Probe& probe : grid_.walls()) {
      const Tint tint = TintOfProbe(picture, probe);
      const auto is_wall = [&](Tint seen) {
        return DistanceInAnyLight(seen, wall_, kDimmestExposure, kBrightestWall) < kSamePaint;
      };
      if (!probe.in_frame || is_wall(tint)) continue;
      const LocalMap local = grid_.map().Around(CentreOf(probe.cell));
      if (std::ranges::any_of(kCellQuarters, [&](Point at) {
            return is_wall(picture.TintAt(local(at.x, at.y)));
          })) {
        ++census.divided;
      } else {
        ++(DistanceInAnyLight(tint, floor_, kDimmestOpenWall, kBrightestOpenWall) <
                   kPlainlyFloor * kSamePaint
               ? census.open
               : census.tinted);
      }
    }
    return census;
  }

  const CellGrid& grid_;
  TileSize tile_size_;
  CellSet wanted_;
  Palette palette_;
  Tint floor_;
  Tint wall_;
  float dimmest_floor_ = 1;
  float brightest_floor_ = 1;
  std::vector<int> empty_slots_;
  std::vector<CellTints> empty_;
};

}  // namespace

std::unique_ptr<CellReader> MakeColourReader(const CellGrid& grid) {
  return std::make_unique<ColourReader>(grid);
}

}  // namespace tiltd
