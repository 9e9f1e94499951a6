#include "vision/detection/colour_reader.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kTintSamples = 128;

Tint TintOfPixel(const FrameView& picture, std::ptrdiff_t offset) {
  const std::uint8_t* pixel = picture.pixels + offset;
  return {1.0F * pixel[2], 1.0F * pixel[1], 1.0F * pixel[0]};
}

Tint TintOfProbe(const FrameView& picture, const Probe& probe) {
  Tint sum;
  for (const std::ptrdiff_t offset : probe.inner) sum = sum + TintOfPixel(picture, offset);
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
  explicit ColourReader(const CellGrid& grid) : grid_(grid), wanted_(grid) {}

  void Restart() override {}

  WallCensus Read(const FrameView& picture, Coverage& coverage) override {
    Adapt(picture);
    wanted_.Clear();
    for (const Probe& probe : grid_.free()) {
      const Tint tint = TintOfProbe(picture, probe);
      if (!probe.in_frame || IsForeign(picture, probe, tint)) {
        coverage.hidden().Add(probe.index);
      } else if (DistanceFromFloor(tint) > kSamePaint / 3 ||
                 NearsTile(TintOfPixel(picture, probe.corner))) {
        grid_.ForEachNear(probe.index, 1, [&](int near) { wanted_.Add(near); });
      }
    }
    wanted_.Sort();
    for (const int index : wanted_.list()) {
      if (grid_.IsFree(index) && !coverage.hidden().Has(index)) {
        FillPatch(picture, index, coverage.AddPatch(index));
      }
    }
    return CountWalls(picture);
  }

 private:
  // Walls of a known colour tell how bright the exposure is, and so how the tiles will look.
  void Adapt(const FrameView& picture) {
    floor_ = MedianTint(picture, grid_.free());
    wall_ = MedianTint(picture, grid_.walls());
    palette_ = picture.palette;
    if (!palette_.wall || grid_.walls().empty()) return;
    const float gain = std::clamp(
        Dot(wall_, *palette_.wall) / (Dot(*palette_.wall, *palette_.wall) + 1), 0.4F, 1.2F);
    for (std::optional<Tint>* tile : {&palette_.red, &palette_.blue}) {
      if (*tile) **tile = **tile * gain;
    }
  }

  // The floor may lie in deep shade, or shine.
  [[nodiscard]] float DistanceFromFloor(Tint seen) const {
    return DistanceInAnyLight(seen, floor_, 0.3F, 1.7F);
  }

  [[nodiscard]] bool NearsTile(Tint seen) const {
    return DistanceFromTiles(seen, palette_) < 2 * DistanceFromFloor(seen);
  }

  // Neither floor, nor tile, nor the edge of a tile.
  [[nodiscard]] bool IsForeign(const FrameView& picture, const Probe& probe, Tint seen) const {
    const auto is_known = [&](Tint tint) {
      return std::min(DistanceFromFloor(tint), DistanceFromTiles(tint, palette_)) < kSamePaint;
    };
    if (is_known(seen)) return false;
    const LocalMap local = grid_.map().Around(CentreOf(probe.cell));
    return std::ranges::count_if(kCellQuarters, [&](Point at) {
             return is_known(picture.TintAt(local(at.x, at.y)));
           }) == 0;
  }

  void FillPatch(const FrameView& picture, int index, Patch& patch) const {
    const auto tints = ReadSamples(grid_.map().Around(CentreOf(grid_.CellAt(index))),
                                   [&](Point pixel) { return picture.TintAt(pixel); });
    for (int place = 0; place < kSamplesPerCell; ++place) {
      const Tint seen = tints[place];
      const float red = DistanceFromPaint(seen, palette_.red);
      const float blue = DistanceFromPaint(seen, palette_.blue);
      const float other =
          std::min({DistanceFromFloor(seen), DistanceInAnyLight(seen, wall_), 1.6F * kSamePaint});
      const float likeness = other / (other + std::min(red, blue) + 1);
      patch[place].cover = std::clamp((likeness - 0.24F) / 0.35F, 0.0F, 1.0F);
      patch[place].redness = red < blue ? 1 : -1;
    }
  }

  [[nodiscard]] WallCensus CountWalls(const FrameView& picture) const {
    WallCensus census;
    for (const Probe& probe : grid_.walls()) {
      const Tint tint = TintOfProbe(picture, probe);
      const auto is_wall = [&](Tint seen) {
        return DistanceInAnyLight(seen, wall_, 0.4F, 1.6F) < kSamePaint;
      };
      if (!probe.in_frame || is_wall(tint)) continue;
      const LocalMap local = grid_.map().Around(CentreOf(probe.cell));
      if (std::ranges::any_of(kCellQuarters, [&](Point at) {
            return is_wall(picture.TintAt(local(at.x, at.y)));
          })) {
        ++census.divided;
      } else {
        ++(DistanceInAnyLight(tint, floor_, 0.5F, 1.4F) < 0.6F * kSamePaint ? census.open
                                                                            : census.tinted);
      }
    }
    return census;
  }

  const CellGrid& grid_;
  CellSet wanted_;
  Palette palette_;
  Tint floor_;
  Tint wall_;
};

}  // namespace

std::unique_ptr<CellReader> MakeColourReader(const CellGrid& grid) {
  return std::make_unique<ColourReader>(grid);
}

}  // namespace tiltd
