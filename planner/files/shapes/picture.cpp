#include "planner/files/shapes/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "planner/files/shape_rows.hpp"
#include "planner/files/shapes/chequer.hpp"
#include "planner/files/shapes/grid_search.hpp"
#include "planner/files/shapes/shade.hpp"

namespace tiltd {
namespace {

// Shapes whose limbs are all two or three tiles thick are common; thicker ones are enlargements.
constexpr double kLeastEnlargement = 3.75;
constexpr double kLeastLinedEnlargement = 4.75;  // Of lines that are themselves enlarged.
// Up to this size a picture with mixed colours may still be a sprite with one tile per pixel.
constexpr int kLargestSprite_px = 48;
constexpr double kBlendedWhenSmoothed = 0.5;
constexpr std::size_t kMostTilesWithoutAWord = 400;
constexpr std::size_t kMostShadedTilesWithoutAWord = 100;
constexpr std::size_t kMostPixelsForOutline = 2048 * 2048;  // Bounds the time of a second search.
constexpr float kSoftPixelLeak = 0.47;

void MultiplyByAlpha(ColourBitmap& picture) {
  for (Rgba& pixel : picture.pixels) {
    for (int channel = 0; channel < 3 && pixel[3] != 255; ++channel) {
      pixel[channel] = pixel[channel] * pixel[3] / 255;
    }
  }
}

// The side of the largest squares that the tile pixels are all made of.
int ExactBlock_px(const ColourBitmap& picture, const TileMask& mask) {
  int block_px = std::gcd(mask.high.x - mask.low.x, mask.high.y - mask.low.y);
  const auto differs = [&](int x, int y, Cell before) {
    if (SamePixel(picture.At(x, y), picture.At(before.x, before.y))) return false;
    const bool tile = mask.At(x, y).tile;
    return tile != mask.At(before.x, before.y).tile ||
           (tile && Contrast(ShadeOf(picture.At(x, y)), ShadeOf(picture.At(before.x, before.y))) >
                        kSameShade);
  };
  for (int y = mask.low.y; y < mask.high.y && block_px > 1; ++y) {
    for (int x = mask.low.x; x < mask.high.x; ++x) {
      if (x > mask.low.x && differs(x, y, {x - 1, y}))
        block_px = std::gcd(block_px, x - mask.low.x);
      if (y > mask.low.y && differs(x, y, {x, y - 1}))
        block_px = std::gcd(block_px, y - mask.low.y);
    }
  }
  return block_px;
}

TileMask Reduced(const TileMask& pixels, int block_px) {
  TileMask mask{.width = (pixels.high.x - pixels.low.x) / block_px,
                .height = (pixels.high.y - pixels.low.y) / block_px,
                .may_hide_tiles = pixels.may_hide_tiles,
                .assumptions = pixels.assumptions};
  for (int y = pixels.low.y; y < pixels.high.y; y += block_px) {
    for (int x = pixels.low.x; x < pixels.high.x; x += block_px) {
      mask.cells.push_back(pixels.At(x + block_px / 2, y + block_px / 2));
    }
  }
  mask.Measure();
  return mask;
}

// Black on transparent.
ColourBitmap SilhouetteOf(const TileMask& mask) {
  ColourBitmap silhouette{mask.width, mask.height, std::vector<Rgba>(mask.cells.size())};
  for (std::size_t at = 0; at < mask.cells.size(); ++at) {
    silhouette.pixels[at][3] = mask.cells[at].tile ? 255 : 0;
  }
  return silhouette;
}

bool HasHole(const TileMask& mask) {
  const Cell size = mask.high - mask.low + Cell{2, 2};
  std::vector<bool> reached(static_cast<std::size_t>(size.x) * size.y);
  std::size_t outside = 0;
  for (std::vector<Cell> pending = {{0, 0}}; !pending.empty();) {
    const Cell from = pending.back();
    pending.pop_back();
    for (const Move move : kAllMoves) {
      const Cell to = from + Offset(move);
      if (to.x < 0 || to.y < 0 || to.x >= size.x || to.y >= size.y) continue;
      if (reached[to.y * size.x + to.x]) continue;
      if (mask.At(mask.low.x + to.x - 1, mask.low.y + to.y - 1).tile) continue;
      reached[to.y * size.x + to.x] = true;
      ++outside;
      pending.push_back(to);
    }
  }
  return outside + mask.tiles < reached.size();
}

// As one would give it to --pixels-per-tile.
double ShownPitch(const Ruling& ruling) {
  constexpr double kMeasuringError_px = 0.08;
  const double whole = std::round(ruling.pitch_px);
  return std::abs(ruling.pitch_px - whole) < kMeasuringError_px ? whole : ruling.pitch_px;
}

std::size_t CountDoubtful(const TileMask& mask) {
  return std::ranges::count_if(mask.cells, [](CellReading cell) { return cell.doubtful; });
}

// Chooses between one tile per pixel, exact squares of pixels, and a grid that is less exact.
class PictureReader {
 public:
  PictureReader(const ColourBitmap& picture, const std::string& file, const PictureOptions& options,
                std::vector<std::string>& notes)
      : picture_(picture), file_(file), options_(options), notes_(notes) {}

  TileMask Read() {
    edges_ = FindPictureEdges(picture_);
    if (options_.pixels_per_tile == 1) return PixelMask();
    if (options_.pixels_per_tile > 0) return ReadAtGivenPitch();
    RefuseLargeNoise(picture_, edges_, file_);
    return edges_.crisp ? ReadCrisp() : ReadSoft();
  }

 private:
  void Note(const std::string& note) { notes_.push_back(file_ + ": " + note); }

  [[nodiscard]] bool IsLarge() const {
    return std::max(picture_.width, picture_.height) > kLargestSprite_px;
  }

  [[nodiscard]] TileMask PixelMask() const {
    const bool is_soft =
        picture_.lossy || (edges_.blended_share > kBlendedWhenSmoothed && IsLarge());
    return SeparateGround(picture_, is_soft ? kSoftPixelLeak : 0, options_);
  }

  TileMask TakeGrid(GridReading reading) {
    Note(
        fmt::format("read with tiles of {:.3g} x {:.3g} pixels{}; if that is wrong, give "
                    "--pixels-per-tile",
                    ShownPitch(reading.grid[0]), ShownPitch(reading.grid[1]),
                    reading.has_lines ? ", leaving out the lines between them" : ""));
    return std::move(reading.mask);
  }

  // Tiles with a pattern or a bevel fit no grid, but the outline around them does.
  [[nodiscard]] std::optional<GridReading> FindGridOfOutline(const TileMask& pixels) const {
    if (pixels.IsRectangle() || picture_.pixels.size() > kMostPixelsForOutline) return std::nullopt;
    const ColourBitmap silhouette = SilhouetteOf(pixels);
    const PictureEdges edges = FindPictureEdges(silhouette);
    const auto count = [](const PictureEdges& of) {
      return of.along[0].size() + of.along[1].size();
    };
    if (count(edges) >= count(edges_)) return std::nullopt;
    std::optional<GridReading> reading =
        FindPictureGrid(silhouette, edges, {.pixels_per_tile = options_.pixels_per_tile});
    if (!reading) return std::nullopt;
    reading->mask.assumptions = pixels.assumptions;
    return reading;
  }

  TileMask ReadAtGivenPitch() {
    const double wanted_px = options_.pixels_per_tile;
    std::optional<GridReading> reading = FindPictureGrid(picture_, edges_, options_);
    if (reading && (reading->has_lines || !edges_.crisp)) return std::move(reading->mask);
    TileMask pixels = PixelMask();
    if (pixels.tiles == 0) return pixels;
    if (std::fmod(ExactBlock_px(SilhouetteOf(pixels), pixels), wanted_px) == 0 &&
        wanted_px == std::floor(wanted_px)) {
      return Reduced(pixels, static_cast<int>(wanted_px));
    }
    if (!reading) reading = FindGridOfOutline(pixels);
    if (reading) return std::move(reading->mask);
    PictureOptions any_pitch = options_;
    any_pitch.pixels_per_tile = 0;
    reading = FindPictureGrid(picture_, edges_, any_pitch);
    throw InputError({file_},
                     fmt::format("is not made of squares of {} pixels; the largest that fit "
                                 "are {:.3g}, so correct --pixels-per-tile",
                                 wanted_px, reading ? reading->grid[0].pitch_px : 1));
  }

  TileMask ReadCrisp() {
    TileMask pixels = PixelMask();
    if (pixels.tiles == 0) return pixels;
    const int block_px = ExactBlock_px(picture_, pixels);
    const bool is_enlarged = block_px >= kLeastEnlargement;
    std::optional<GridReading> reading = FindPictureGrid(picture_, edges_, options_);
    if (!reading && !is_enlarged) reading = FindGridOfOutline(pixels);
    // A plain rectangle shows no grid, so it is taken as it is.
    const bool is_plain =
        pixels.IsRectangle() && edges_.along[0].size() <= 2 && edges_.along[1].size() <= 2;
    if (pixels.IsRectangle() && !is_plain && !(reading && reading->has_lines)) {
      Note(
          "its colours fill a rectangle, and all were read as tiles; if one is the ground, as in a "
          "plot, crop "
          "the picture to that rectangle and add --light-tiles or --dark-tiles");
    }
    if (reading) {
      const bool shows_grid =
          ShowsItsGrid(*reading) ||
          (pixels.IsRectangle() && !is_plain && reading->grid[0].pitch_px >= kWiderThanAnyLimb_px);
      // An exact reading yields only to one that is so much coarser that it is no accident.
      const double factor = reading->grid[0].pitch_px / block_px;
      const bool wins = reading->has_lines
                            ? reading->mask.tiles > 1 && (!is_enlarged || !reading->is_ruled ||
                                                          factor >= kLeastLinedEnlargement)
                            : factor >= kLeastEnlargement && shows_grid;
      if (wins) return TakeGrid(std::move(*reading));
    }

    if (is_enlarged && !is_plain) {
      Note(
          fmt::format("read with tiles of {0} x {0} pixels; --pixels-per-tile 1 gives the other "
                      "reading",
                      block_px));
      return Reduced(pixels, block_px);
    }
    const bool is_tiny_square = !is_enlarged && std::cmp_equal(pixels.tiles, block_px * block_px);
    const bool fits_a_grid =
        reading && !is_plain &&
        (ShowsItsGrid(*reading) || reading->grid[0].pitch_px >= kLeastEnlargement);
    return TakePixels(std::move(pixels), block_px > 1 && !is_tiny_square ? block_px
                                         : fits_a_grid                   ? reading->grid[0].pitch_px
                                                                         : 0);
  }

  TileMask ReadSoft() {
    std::optional<GridReading> reading = FindPictureGrid(picture_, edges_, options_);
    const double pitch_px = reading ? reading->grid[0].pitch_px : 0;
    if (pitch_px >= kLeastEnlargement) return TakeGrid(std::move(*reading));
    const bool is_smoothed = edges_.blended_share > kBlendedWhenSmoothed;
    if (reading && is_smoothed) return TakeGrid(std::move(*reading));
    if (!reading && IsLarge() && (is_smoothed || picture_.lossy)) {
      throw InputError({file_},
                       "has smoothed edges that lie on no even grid, so it does not show where its "
                       "tiles are; crop it to the shape and draw that in equal squares, or give "
                       "--pixels-per-tile 1 if each pixel is a tile");
    }
    TileMask pixels = PixelMask();
    if (picture_.lossy && CountDoubtful(pixels) > 0) {
      if (reading) return TakeGrid(std::move(*reading));
      throw InputError({file_},
                       "has pixels that JPEG compression has blurred halfway into the ground; save "
                       "the original as PNG, or enlarge it before saving");
    }
    if (!picture_.lossy && pixels.tiles > 0) {
      std::optional<GridReading> outline = FindGridOfOutline(pixels);
      if (outline && outline->grid[0].pitch_px >= kLeastEnlargement && ShowsItsGrid(*outline)) {
        return TakeGrid(std::move(*outline));
      }
    }
    if (picture_.lossy) {
      Note("read with one tile per pixel, at which a JPEG loses pale tiles; PNG keeps them");
    } else if (is_smoothed || pixels.tiles > kMostShadedTilesWithoutAWord) {
      Note("its edges look smoothed, and every tinted pixel was read as a tile");
    }
    return TakePixels(std::move(pixels), pitch_px);
  }

  // `other_pitch_px` is that of another possible reading, or 0.
  TileMask TakePixels(TileMask pixels, double other_pitch_px) {
    if (other_pitch_px > 0) {
      Note(
          fmt::format("read with one tile per pixel, but it could be enlarged {0:.3g} times; "
                      "--pixels-per-tile {0:.3g} gives that reading",
                      other_pitch_px));
    } else if (pixels.tiles > kMostTilesWithoutAWord) {
      Note(
          fmt::format("shows no grid of equal squares, so each of its {} pixels of shape was read "
                      "as a tile; if it is an enlargement, crop it to the shape",
                      pixels.tiles));
    }
    return pixels;
  }

  const ColourBitmap& picture_;
  const std::string& file_;
  const PictureOptions& options_;
  std::vector<std::string>& notes_;
  PictureEdges edges_;
};

void NoteDoubts(const TileMask& mask, const std::string& file, std::vector<std::string>& notes) {
  for (const std::string& assumption : mask.assumptions) {
    notes.push_back(fmt::format("{}: {}", file, assumption));
  }
  if (const std::size_t count = CountDoubtful(mask); count > 0) {
    notes.push_back(
        fmt::format("{}: {} cell{} so close to the ground in colour that the reading "
                    "may be wrong; draw with more contrast",
                    file, count, count == 1 ? " is" : "s are"));
  }
  if (mask.may_hide_tiles && mask.tiles > 0 && HasHole(mask)) {
    notes.push_back(file +
                    ": cells inside the shape that have the ground's colour were read as holes; "
                    "if they are tiles, colour them or make the ground transparent");
  }
}

}  // namespace

Shape ShapeOfPicture(ColourBitmap picture, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes) {
  MultiplyByAlpha(picture);
  if (!options.light_tiles && !options.dark_tiles && ClearChequeredGround(picture)) {
    notes.push_back(file + ": its chequered grey ground was taken as transparent");
  }
  const TileMask mask = PictureReader(picture, file, options, notes).Read();
  const Origin origin{file};
  CheckShapeTileCount(mask.tiles, origin);
  ShapeTiles tiles;
  for (int y = mask.low.y; y < mask.high.y; ++y) {
    for (int x = mask.low.x; x < mask.high.x; ++x) {
      if (mask.At(x, y).tile) tiles.Add(Cell{x, y} - mask.low, origin);
    }
  }
  NoteDoubts(mask, file, notes);
  if (options.light_tiles) return tiles.Finish(origin);
  return tiles.Finish(origin, ", or add --light-tiles if the shape is light on dark");
}

Shape ShapeOfPicture(const Bitmap& bitmap, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes) {
  ColourBitmap picture = BlankColourBitmap(bitmap.width, bitmap.height, file);
  std::ranges::transform(bitmap.dark, picture.pixels.begin(), [](std::uint8_t dark) {
    return dark != 0 ? Rgba{0, 0, 0, 255} : Rgba{255, 255, 255, 255};
  });
  return ShapeOfPicture(std::move(picture), file, options, notes);
}

}  // namespace tiltd
