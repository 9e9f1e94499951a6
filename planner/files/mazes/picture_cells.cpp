#include "planner/files/mazes/picture_cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace tiltd {
namespace {

constexpr double kWidestHalfRule_cells = 0.18;

HexColour HexOfPixel(const Rgba& pixel) { return pixel[0] << 16 | pixel[1] << 8 | pixel[2]; }

int PixelNear(double at_px, int size_px) {
  return static_cast<int>(std::clamp(at_px, 0.0, size_px - 1.0));
}

// The median of its middle, so that a letter or a speck does not count.
Rgba ColourOfPictureCell(const ColourBitmap& picture, const MazeRuling& ruling, Cell cell) {
  constexpr double kCore_cells = 0.5;
  constexpr int kMostReach = 3;
  const double core_px = kCore_cells * std::min(ruling[0].pitch_px, ruling[1].pitch_px);
  const int reach = std::min(kMostReach, static_cast<int>(core_px / 3));
  const double step = kCore_cells / (2 * reach + 1);
  std::array<Rgba, (2 * kMostReach + 1) * (2 * kMostReach + 1)> samples;
  auto end = samples.begin();
  for (int down = -reach; down <= reach; ++down) {
    for (int across = -reach; across <= reach; ++across) {
      *end++ = picture.At(PixelNear(ruling[0].At_px(cell.x + 0.5 + across * step), picture.width),
                          PixelNear(ruling[1].At_px(cell.y + 0.5 + down * step), picture.height));
    }
  }
  const auto middle = samples.begin() + (end - samples.begin()) / 2;
  Rgba median = samples[0];
  for (int channel = 0; channel < 3 && reach > 0; ++channel) {
    std::ranges::nth_element(samples.begin(), middle, end, {},
                             [&](const Rgba& pixel) { return pixel[channel]; });
    median[channel] = (*middle)[channel];
  }
  return median;
}

// Walls are the darker of the colours that mean nothing else.
void NameMazeCells(PictureCells& cells) {
  constexpr int kLeastWallContrast = 40;
  constexpr int kDarkestLoneFloor = 128;
  constexpr int kLeastOddChroma = 80;
  int darkest = 255;
  int lightest = 0;
  std::array<std::size_t, 5> counts{};
  for (const Rgba& colour : cells.colours) {
    const MazeCell hue = CellOfHue(HexOfPixel(colour)).value_or(MazeCell::kFree);
    ++counts[static_cast<int>(cells.maze.cells.emplace_back(hue))];
    if (hue != MazeCell::kFree) continue;
    darkest = std::min(darkest, BrightnessOf(HexOfPixel(colour)));
    lightest = std::max(lightest, BrightnessOf(HexOfPixel(colour)));
  }
  const int contrast = lightest - darkest;
  if (contrast < kLeastWallContrast) {
    const bool has_floor = lightest >= kDarkestLoneFloor;
    if (!has_floor) std::ranges::replace(cells.maze.cells, MazeCell::kFree, MazeCell::kWall);
    const auto commonest = std::max_element(counts.begin() + 1, counts.end());
    if (*commonest == 0) return;
    const MazeCell missing = has_floor ? MazeCell::kWall : MazeCell::kFree;
    std::ranges::replace(cells.maze.cells, static_cast<MazeCell>(commonest - counts.begin()),
                         missing);
    cells.doubts.push_back(
        fmt::format("has no {} cells, so those of its commonest colour were read as {}",
                    has_floor ? "dark" : "light", Word(missing)));
    return;
  }
  std::size_t doubtful = 0;
  std::size_t first = 0;
  for (std::size_t index = 0; index < cells.colours.size(); ++index) {
    if (cells.maze.cells[index] != MazeCell::kFree) continue;
    const Rgba& colour = cells.colours[index];
    const int shade = lightest - BrightnessOf(HexOfPixel(colour));
    if (5 * shade > 2 * contrast) cells.maze.cells[index] = MazeCell::kWall;
    const auto [least, most] = std::minmax({colour[0], colour[1], colour[2]});
    const bool is_between = 4 * shade > contrast && 4 * shade < 3 * contrast;
    if ((is_between || most - least >= kLeastOddChroma) && doubtful++ == 0) first = index;
  }
  if (doubtful == 0) return;
  cells.doubts.push_back(fmt::format(
      "{} cells are neither dark, light, red, blue nor green, and were read by their brightness; "
      "the first, at x {}, y {}, as {}",
      doubtful, first % cells.maze.width, first / cells.maze.width, Word(cells.maze.cells[first])));
}

// How far from its border the cell has another colour; negative if nowhere.
double DeepestOtherColour_px(const ColourBitmap& picture, const PictureCells& cells, Cell cell,
                             int slack) {
  const auto& [across, down] = cells.ruling;
  const Rgba& own = cells.colours[static_cast<std::size_t>(cell.y) * across.count + cell.x];
  const MazeCell kind = cells.maze[cell];
  const double left = across.At_px(cell.x);
  const double top = down.At_px(cell.y);
  const int right = PixelNear(left + across.pitch_px - 0.5, picture.width);
  const int bottom = PixelNear(top + down.pitch_px - 0.5, picture.height);
  double deepest_px = -1;
  for (int y = PixelNear(top + 0.5, picture.height); y <= bottom; ++y) {
    for (int x = PixelNear(left + 0.5, picture.width); x <= right; ++x) {
      if (ColourDistance(picture.At(x, y), own) <= slack) continue;
      // A tile may be round, outlined or lettered, but is of one hue.
      const bool is_tile = kind == MazeCell::kRed || kind == MazeCell::kBlue;
      if (is_tile && CellOfHue(HexOfPixel(picture.At(x, y))).value_or(kind) == kind) continue;
      deepest_px = std::max(deepest_px, std::min({x + 0.5 - left, left + across.pitch_px - x - 0.5,
                                                  y + 0.5 - top, top + down.pitch_px - y - 0.5}));
    }
  }
  return deepest_px;
}

struct RuleTally {
  int pairs = 0;
  int ruled = 0;

  static constexpr double kNearlyAll = 0.85;
  [[nodiscard]] bool IsRuled() const { return pairs >= 3 && ruled >= kNearlyAll * pairs; }
  [[nodiscard]] bool IsEven() const { return std::max(ruled, pairs - ruled) >= kNearlyAll * pairs; }
};

// Of the neighbours that are both of this kind, how many have a line between them.
RuleTally TallyRules(const ColourBitmap& picture, const PictureCells& cells, MazeCell kind,
                     int slack) {
  const auto middle = [&](Cell cell) {
    return Cell{PixelNear(cells.ruling[0].At_px(cell.x + 0.5), picture.width),
                PixelNear(cells.ruling[1].At_px(cell.y + 0.5), picture.height)};
  };
  RuleTally tally;
  for (int y = 0; y < cells.maze.height; ++y) {
    for (int x = 0; x < cells.maze.width; ++x) {
      for (const Cell step : {Cell{1, 0}, Cell{0, 1}}) {
        const Cell next = Cell{x, y} + step;
        if (next.x == cells.maze.width || next.y == cells.maze.height) continue;
        if (cells.maze[{x, y}] != kind || cells.maze[next] != kind) continue;
        const Cell from = middle({x, y});
        const Cell to = middle(next);
        const auto is_line = [&](Cell at) {
          return std::min(ColourDistance(picture.At(at.x, at.y), picture.At(from.x, from.y)),
                          ColourDistance(picture.At(at.x, at.y), picture.At(to.x, to.y))) > slack;
        };
        Cell at = from;
        while (at != to && !is_line(at)) at = at + step;
        ++tally.pairs;
        tally.ruled += at != to ? 1 : 0;
      }
    }
  }
  return tally;
}

}  // namespace

int ColourDistance(const Rgba& a, const Rgba& b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

PictureCells SampleMazeCells(const ColourBitmap& picture, const MazeRuling& ruling) {
  PictureCells cells{ruling, {}, {ruling[0].count, ruling[1].count}};
  for (int y = 0; y < cells.maze.height; ++y) {
    for (int x = 0; x < cells.maze.width; ++x) {
      cells.colours.push_back(ColourOfPictureCell(picture, ruling, {x, y}));
    }
  }
  NameMazeCells(cells);
  return cells;
}

PictureFit JudgeMazeCells(const ColourBitmap& picture, const PictureCells& cells,
                          const PictureSlack& slack) {
  const double pitch_px = std::min(cells.ruling[0].pitch_px, cells.ruling[1].pitch_px);
  double deepest_px = -1;
  for (int y = 0; y < cells.maze.height; ++y) {
    for (int x = 0; x < cells.maze.width; ++x) {
      deepest_px =
          std::max(deepest_px, DeepestOtherColour_px(picture, cells, {x, y}, slack.colour));
      if (deepest_px > std::max(slack.border_px, kWidestHalfRule_cells * pitch_px))
        return PictureFit::kNone;
    }
  }
  const RuleTally floor = TallyRules(picture, cells, MazeCell::kFree, slack.line_colour);
  const RuleTally walls = TallyRules(picture, cells, MazeCell::kWall, slack.line_colour);
  // A line that is only here and there is a thin wall or a slit, so the grid is finer.
  if (floor.IsEven() && walls.IsEven()) {
    if (floor.IsRuled()) return PictureFit::kFloorRuled;
    if (walls.IsRuled()) return PictureFit::kWallsRuled;
  }
  return deepest_px <= slack.border_px ? PictureFit::kPlain : PictureFit::kNone;
}

}  // namespace tiltd
