#include "planner/files/shapes/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

// Shapes whose limbs are all two or three tiles thick are common; thicker ones are enlargements.
constexpr int kLeastEnlargement = 4;

// Where the tile pixels lie, and the largest square that they are all made of.
struct PixelSurvey {
  Cell first{-1, -1};
  Cell low;
  Cell high;
  int block_px = 0;
  std::size_t count = 0;
};

PixelSurvey SurveyPixels(const Bitmap& bitmap, bool light_tiles) {
  PixelSurvey survey{.low = {bitmap.width, bitmap.height}};
  const auto is_tile = [&](int x, int y) {
    return x >= 0 && y >= 0 && x < bitmap.width && y < bitmap.height &&
           bitmap.IsDark(x, y) != light_tiles;
  };
  const auto note_edge = [&](int offset) { survey.block_px = std::gcd(survey.block_px, offset); };
  for (int y = 0; y < bitmap.height; ++y) {
    for (int x = 0; x < bitmap.width; ++x) {
      if (bitmap.IsDark(x, y) == light_tiles) continue;
      if (survey.count++ == 0) survey.first = {x, y};
      survey.low = {std::min(survey.low.x, x), survey.first.y};
      survey.high = {std::max(survey.high.x, x + 1), y + 1};
      if (survey.block_px == 1) continue;
      if (!is_tile(x - 1, y)) note_edge(x - survey.first.x);
      if (!is_tile(x + 1, y)) note_edge(x + 1 - survey.first.x);
      if (!is_tile(x, y - 1)) note_edge(y - survey.first.y);
      if (!is_tile(x, y + 1)) note_edge(y + 1 - survey.first.y);
    }
  }
  return survey;
}

int PixelsPerTile(const PixelSurvey& survey, const std::string& file, int wanted,
                  std::vector<std::string>& notes) {
  if (wanted > 0 && survey.block_px % wanted != 0) {
    throw InputError({file}, fmt::format("is not made of squares of {} pixels; the largest that "
                                         "fit are {}, so correct --pixels-per-tile",
                                         wanted, survey.block_px));
  }
  if (wanted > 0 || survey.block_px < kLeastEnlargement) return std::max(wanted, 1);
  // A plain rectangle shows no grid, so it is taken as it is.
  const Cell size = survey.high - survey.low;
  const bool is_rectangle = survey.count == static_cast<std::size_t>(size.x) * size.y;
  const int chosen = is_rectangle ? 1 : survey.block_px;
  notes.push_back(
      fmt::format("{}: read with tiles of {} x {} pixels; --pixels-per-tile {} gives "
                  "the other reading",
                  file, chosen, chosen, is_rectangle ? survey.block_px : 1));
  return chosen;
}

bool IsLightOnDark(const Bitmap& bitmap) {
  for (int x = 0; x < bitmap.width; ++x) {
    if (!bitmap.IsDark(x, 0) || !bitmap.IsDark(x, bitmap.height - 1)) return false;
  }
  for (int y = 0; y < bitmap.height; ++y) {
    if (!bitmap.IsDark(0, y) || !bitmap.IsDark(bitmap.width - 1, y)) return false;
  }
  return std::find(bitmap.dark.begin(), bitmap.dark.end(), 0) != bitmap.dark.end();
}

}  // namespace

Shape ShapeOfPicture(const Bitmap& bitmap, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes) {
  const Origin origin{file};
  const PixelSurvey survey = SurveyPixels(bitmap, options.light_tiles);
  const int step = PixelsPerTile(survey, file, options.pixels_per_tile, notes);
  ShapeTiles tiles;
  for (int y = survey.low.y; y < survey.high.y; y += step) {
    for (int x = survey.low.x; x < survey.high.x; x += step) {
      if (bitmap.IsDark(x, y) != options.light_tiles) tiles.Add({x / step, y / step}, origin);
    }
  }
  if (options.light_tiles) return tiles.Finish(origin);
  if (IsLightOnDark(bitmap)) {
    notes.push_back(file +
                    ": its dark border was read as tiles; if the shape is the light part, "
                    "add --light-tiles");
  }
  return tiles.Finish(origin, ", or add --light-tiles if the shape is light on dark");
}

}  // namespace tiltd
