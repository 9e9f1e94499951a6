#include "planner/files/shapes/ground.hpp"

#include <fmt/core.h>

#include <utility>

#include "planner/files/shapes/shade.hpp"

namespace tiltd {
namespace {

constexpr Shade kPaperWhite{255, 0, 0, 255};
constexpr float kNearlyWhite = 32;  // As a contrast to white.
constexpr float kLeastLightLuma = 192;
constexpr float kLeastHue = 24;
constexpr double kMostOfARim = 0.75;
// A cell is doubtful if its contrast to the ground is within this factor of the threshold.
constexpr float kDoubtFactor = 1.25;

bool IsNearlyWhite(Shade shade) { return Contrast(shade, kPaperWhite) <= kNearlyWhite; }

// The colours along the sides of a box, evenly thinned out.
class RimColours {
 public:
  RimColours(const ColourBitmap& cells, Cell low, Cell high, float tolerance)
      : tolerance_(tolerance) {
    constexpr int kMostPerSide = 512;
    for (int x = low.x; x < high.x; x += 1 + (high.x - low.x) / kMostPerSide) {
      for (const int y : {low.y, high.y - 1}) shades_.push_back(ShadeOf(cells.At(x, y)));
    }
    for (int y = low.y + 1; y < high.y - 1; y += 1 + (high.y - low.y) / kMostPerSide) {
      for (const int x : {low.x, high.x - 1}) shades_.push_back(ShadeOf(cells.At(x, y)));
    }
  }

  [[nodiscard]] double ShareOf(Shade shade) const {
    const auto is_alike = [&](Shade other) { return Contrast(shade, other) <= tolerance_; };
    return 1.0 * std::ranges::count_if(shades_, is_alike) / shades_.size();
  }

  // The rim's own version of a colour, which is freer of noise than any one cell.
  [[nodiscard]] Shade Typical(Shade shade) const {
    Shade sum = shade;
    int count = 1;
    for (const Shade other : shades_) {
      if (Contrast(shade, other) > kDistinctShade) continue;
      sum = sum + other;
      ++count;
    }
    return sum * (1.0F / count);
  }

  [[nodiscard]] Shade Commonest() const {
    constexpr std::size_t kMostTried = 64;
    std::pair<int, Shade> best;
    for (std::size_t at = 0; at < shades_.size(); at += 1 + shades_.size() / kMostTried) {
      const auto is_alike = [&](Shade other) {
        return Contrast(shades_[at], other) <= kDistinctShade;
      };
      const int count = std::ranges::count_if(shades_, is_alike);
      if (count > best.first) best = {count, shades_[at]};
    }
    return Typical(best.second);
  }

 private:
  std::vector<Shade> shades_;
  float tolerance_;
};

class GroundFinder {
 public:
  GroundFinder(const ColourBitmap& cells, float leak, const PictureOptions& options)
      : cells_(cells), leak_(leak), options_(options) {
    mask_ = {cells.width, cells.height, std::vector<CellReading>(cells.pixels.size())};
    const Shade first = ShadeOf(cells.pixels.front());
    darkest_ = lightest_ = first;
    float squared_span = 0;
    ForEachShade([&](Shade shade) {
      if (shade.luma < darkest_.luma) darkest_ = shade;
      if (shade.luma > lightest_.luma) lightest_ = shade;
      least_alpha_ = std::min(least_alpha_, shade.alpha);
      most_alpha_ = std::max(most_alpha_, shade.alpha);
      has_hue_ = has_hue_ || std::max(std::abs(shade.blue), std::abs(shade.red)) > kLeastHue;
      squared_span = std::max(squared_span, Dot(shade - first, shade - first));
    });
    span_ = std::sqrt(squared_span);
    alike_ = std::max(kDistinctShade, leak * span_);
  }

  TileMask Separate() {
    if (least_alpha_ <= most_alpha_ / 2) {
      MarkOpaque();
    } else if (span_ <= kDistinctShade) {
      const bool tile = (lightest_.luma < kLeastLightLuma) != options_.light_tiles;
      std::ranges::fill(mask_.cells, CellReading{.tile = tile});
    } else {
      MarkAllBut(ChooseGround());
      mask_.may_hide_tiles = has_hue_ || !IsTwoTone();
    }
    mask_.Measure();
    if (!options_.light_tiles && !options_.dark_tiles) PeelPaper();
    return std::move(mask_);
  }

 private:
  // Runs of one colour are visited once.
  template <class Visit>
  void ForEachShade(Visit visit) const {
    for (std::size_t at = 0; at < cells_.pixels.size(); ++at) {
      if (at == 0 || !SamePixel(cells_.pixels[at], cells_.pixels[at - 1])) {
        visit(ShadeOf(cells_.pixels[at]));
      }
    }
  }

  [[nodiscard]] bool IsTwoTone() const {
    return std::ranges::all_of(cells_.pixels, [&, last = Rgba{}](const Rgba& pixel) mutable {
      if (SamePixel(pixel, std::exchange(last, pixel))) return true;
      return std::min(Contrast(ShadeOf(pixel), darkest_), Contrast(ShadeOf(pixel), lightest_)) <=
             alike_;
    });
  }

  void MarkOpaque() {
    const float half = most_alpha_ / 2;
    const bool has_light = lightest_.luma >= half;
    for (std::size_t at = 0; at < mask_.cells.size(); ++at) {
      const Rgba& pixel = cells_.pixels[at];
      bool tile = pixel[3] > half;
      if (options_.light_tiles) tile = has_light ? ShadeOf(pixel).luma >= half : !tile;
      if (options_.dark_tiles) tile = tile && ShadeOf(pixel).luma < kLeastLightLuma;
      mask_.cells[at] = {tile, pixel[3] > half / kDoubtFactor && pixel[3] < half * kDoubtFactor};
    }
  }

  Shade AssumeGround(Shade ground, std::string_view which) {
    const bool is_light = ground.luma > (darkest_.luma + lightest_.luma) / 2;
    mask_.assumptions.push_back(
        fmt::format("{} was taken as the ground; if that is wrong, add {}, or leave a plain margin "
                    "around the shape",
                    which, is_light ? "--light-tiles" : "--dark-tiles"));
    return ground;
  }

  // A margin shows the ground. A picture that is cropped to its shape has none, and is taken to
  // be dark on light.
  Shade ChooseGround() {
    const RimColours rim(cells_, {}, {cells_.width, cells_.height}, alike_);
    const Shade light = rim.Typical(lightest_);
    if (options_.light_tiles) return rim.Typical(darkest_);
    if (options_.dark_tiles) return light;
    const Shade common = rim.Commonest();
    const double share = rim.ShareOf(common);
    if (Contrast(common, light) <= alike_ && (share > kMostOfARim || IsNearlyWhite(light))) {
      return common;
    }
    constexpr std::string_view kOuterColour = "the commonest colour along its border";
    if (!IsTwoTone()) {
      if (share > kMostOfARim) return share == 1 ? common : AssumeGround(common, kOuterColour);
      return IsNearlyWhite(light) ? AssumeGround(light, "white")
                                  : AssumeGround(common, kOuterColour);
    }
    if (share < 1) return IsNearlyWhite(light) ? light : AssumeGround(light, "its lighter colour");
    if (!IsNearlyWhite(light)) return AssumeGround(common, kOuterColour);
    mask_.assumptions.emplace_back(
        "its dark border was read as tiles; if the shape is the light part, add --light-tiles");
    return light;
  }

  [[nodiscard]] float StrongestAround(int x, int y, Shade ground) const {
    float strongest = 0;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, cells_.height - 1); ++row) {
      for (int column = std::max(x - 1, 0); column <= std::min(x + 1, cells_.width - 1); ++column) {
        strongest = std::max(strongest, Contrast(ShadeOf(cells_.At(column, row)), ground));
      }
    }
    return strongest;
  }

  void MarkAllBut(Shade ground) {
    // Without noise, any visible difference from the ground was drawn on purpose.
    const float least_doubtful = leak_ == 0 ? kSameShade : kDistinctShade / kDoubtFactor;
    auto reading = mask_.cells.begin();
    for (int y = 0; y < cells_.height; ++y) {
      for (int x = 0; x < cells_.width; ++x, ++reading) {
        if (leak_ == 0 && x > 0 && SamePixel(cells_.At(x, y), cells_.At(x - 1, y))) {
          *reading = reading[-1];
          continue;
        }
        const float contrast = Contrast(ShadeOf(cells_.At(x, y)), ground);
        if (contrast <= least_doubtful) continue;
        // A JPEG's ripples reach further than the next pixel.
        const float leaked =
            leak_ == 0 ? 0 : leak_ * (cells_.lossy ? span_ : StrongestAround(x, y, ground));
        const float threshold = std::max(kDistinctShade, leaked);
        *reading = {contrast > threshold,
                    contrast > leaked / kDoubtFactor && contrast < threshold * kDoubtFactor};
      }
    }
  }

  // A screenshot has a ground within the ground: a light sheet, on which the shape is drawn.
  void PeelPaper() {
    if (mask_.tiles == 0 || (least_alpha_ == most_alpha_ && !mask_.IsRectangle())) return;
    const RimColours rim(cells_, mask_.low, mask_.high, alike_);
    const Shade paper = rim.Commonest();
    if (paper.luma < kLeastLightLuma || rim.ShareOf(paper) <= kMostOfARim) return;
    TileMask peeled = mask_;
    for (std::size_t at = 0; at < peeled.cells.size(); ++at) {
      if (Contrast(ShadeOf(cells_.pixels[at]), paper) <= alike_) peeled.cells[at] = {};
    }
    peeled.Measure();
    if (peeled.tiles == 0) return;
    mask_ = std::move(peeled);
    mask_.assumptions.emplace_back(
        "a light rectangle in it was taken as more ground; if it is part of the shape, darken it");
  }

  const ColourBitmap& cells_;
  float leak_;
  const PictureOptions& options_;
  TileMask mask_;
  Shade darkest_;
  Shade lightest_;
  float least_alpha_ = 255;
  float most_alpha_ = 0;
  bool has_hue_ = false;
  float span_ = 0;   // About the greatest contrast between two cells.
  float alike_ = 0;  // The contrast that two cells of one colour may have.
};

}  // namespace

void TileMask::Measure() {
  low = {width, height};
  high = {};
  tiles = 0;
  auto cell = cells.begin();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (!cell++->tile) continue;
      ++tiles;
      low = {std::min(low.x, x), std::min(low.y, y)};
      high = {std::max(high.x, x + 1), y + 1};
    }
  }
}

TileMask SeparateGround(const ColourBitmap& cells, float leak, const PictureOptions& options) {
  return GroundFinder(cells, leak, options).Separate();
}

}  // namespace tiltd
