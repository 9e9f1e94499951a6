#include "planner/files/mazes/maze_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/files/mazes/picture_cells.hpp"

namespace tiltd {
namespace {

constexpr PictureSlack kExactSlack{.colour = 8, .line_colour = 8, .border_px = 0.45};
constexpr double kFinestInexactPitch_px = 3.75;
constexpr int kLargestPixelMaze_px = 100;  // Larger ones are more often enlargements.

using RulingPair = std::array<Ruling, 2>;

std::optional<ColourBitmap> DecodeOnWhite(std::string_view bytes, const std::string& file) {
  std::optional<ColourBitmap> picture = DecodeColourBitmap(bytes, file);
  const bool is_pbm = (bytes.starts_with("P1") || bytes.starts_with("P4")) && bytes.size() > 2 &&
                      Trim(bytes.substr(2, 1)).empty();
  if (is_pbm) {
    const Bitmap bitmap = DecodePbm(bytes, file);
    picture = BlankColourBitmap(bitmap.width, bitmap.height, file);
    std::ranges::transform(bitmap.dark, picture->pixels.begin(), [](std::uint8_t dark) {
      return dark != 0 ? Rgba{0, 0, 0, 255} : Rgba{};
    });
  }
  if (!picture) return std::nullopt;
  for (Rgba& pixel : picture->pixels) {
    for (int channel = 0; channel < 3 && pixel[3] != 255; ++channel) {
      pixel[channel] = 255 - (255 - pixel[channel]) * pixel[3] / 255;
    }
    pixel[3] = 255;
  }
  return picture;
}

struct PlacedCells {
  MazeRuling ruling;
  double miss_px = 0;  // How far the corners that were asked for are from the grid.

  [[nodiscard]] int Fewest() const { return std::min(ruling[0].count, ruling[1].count); }
  [[nodiscard]] int Most() const { return std::max(ruling[0].count, ruling[1].count); }
};

struct FittedCells {
  PictureCells cells;
  PictureFit fit;
};

PlacedCells CellsBetween(const RulingPair& pair, Cell low, Cell high) {
  PlacedCells placed;
  for (const int axis : {0, 1}) {
    const auto [pitch_px, offset_px, score] = pair[axis];
    const double first = ((axis == 0 ? low.x : low.y) - offset_px) / pitch_px;
    const double last = ((axis == 0 ? high.x : high.y) - offset_px) / pitch_px;
    placed.ruling[axis] = {offset_px + std::round(first) * pitch_px, pitch_px,
                           static_cast<int>(std::round(last) - std::round(first))};
    placed.miss_px = std::max({placed.miss_px, pitch_px * std::abs(std::remainder(first, 1)),
                               pitch_px * std::abs(std::remainder(last, 1))});
  }
  return placed;
}

// The fewest like cells that lie in a row or column between others.
int NarrowestRun(const MazeCells& maze) {
  int narrowest = std::max(maze.width, maze.height);
  std::vector<int> column_starts(maze.width);
  for (int y = 0; y < maze.height; ++y) {
    for (int x = 0, row_start = 0; x < maze.width; ++x) {
      if (x > 0 && maze[{x, y}] != maze[{x - 1, y}])
        narrowest = std::min(narrowest, x - std::exchange(row_start, x));
      if (y > 0 && maze[{x, y}] != maze[{x, y - 1}])
        narrowest = std::min(narrowest, y - std::exchange(column_starts[x], y));
    }
  }
  return narrowest;
}

class MazePictureReader {
 public:
  MazePictureReader(const ColourBitmap& picture, const std::string& file, double wanted_px)
      : picture_(picture),
        file_(file),
        wanted_px_(wanted_px),
        size_px_{picture.width, picture.height} {}

  PictureCells Read() {
    if (wanted_px_ == 1) return SampleAnyway(1, {});
    edges_ = FindPictureEdges(picture_);
    if (wanted_px_ == 0) RefuseLargeNoise(picture_, edges_, file_);
    Survey();
    const std::array rulings = {RulingsAlong(0), RulingsAlong(1)};
    std::optional<PictureCells> square = Search(Pairs(rulings, true), 0);
    // A fine enough square grid fits stretched cells too.
    constexpr double kClearlyCoarser = 1.7;
    const double least_px = square ? kClearlyCoarser * square->ruling[0].pitch_px : 0;
    if (std::optional<PictureCells> stretched = Search(Pairs(rulings, false), least_px))
      return std::move(*stretched);
    if (square) return std::move(*square);
    if (wanted_px_ > 0) {
      const bool is_whole =
          std::fmod(size_px_[0], wanted_px_) < 1 && std::fmod(size_px_[1], wanted_px_) < 1;
      PictureCells cells = SampleAnyway(wanted_px_, is_whole || !is_on_paper_ ? Cell{} : ink_[0]);
      cells.doubts.push_back(
          fmt::format("is not made of squares of {} pixels, so each cell was read "
                      "as what lies at its middle",
                      wanted_px_));
      return cells;
    }
    const bool is_small = std::max(size_px_[0], size_px_[1]) <= kLargestPixelMaze_px;
    const bool is_busy = 2 * std::ssize(edges_.along[0]) > size_px_[0];
    if (!has_few_colours_ || !(is_small || is_busy)) {
      throw InputError({file_},
                       "shows no grid of equal cells; crop it to the maze, without axes or titles, "
                       "and give a cell's width with --pixels-per-tile");
    }
    PictureCells cells = SampleAnyway(1, {});
    cells.doubts.emplace_back(
        "shows no coarser grid, so each pixel was read as a cell; if that is "
        "wrong, give --pixels-per-tile");
    return cells;
  }

 private:
  // Finds the box around all that differs from the corner, and the squares that all is made of.
  void Survey() {
    constexpr std::size_t kFewColours = 16;
    constexpr int kDarkestPaper = 128;
    constexpr int kJpegRipple = 64;
    const Rgba& corner = picture_.At(0, 0);
    is_on_paper_ = std::min({corner[0], corner[1], corner[2]}) >= kDarkestPaper;
    ink_ = {Cell{picture_.width, picture_.height}, Cell{}};
    block_px_ = std::gcd(picture_.width, picture_.height);
    std::vector<Rgba> colours = {corner};
    for (int y = 0; y < picture_.height; ++y) {
      for (int x = 0; x < picture_.width; ++x) {
        const Rgba& pixel = picture_.At(x, y);
        const int distance = ColourDistance(pixel, corner);
        span_ = std::max(span_, distance);
        if (distance > (picture_.lossy ? kJpegRipple : kExactSlack.colour)) {
          ink_ = {Cell{std::min(ink_[0].x, x), std::min(ink_[0].y, y)},
                  Cell{std::max(ink_[1].x, x + 1), y + 1}};
        }
        if (block_px_ > 1 && y > 0 && pixel != picture_.At(x, y - 1))
          block_px_ = std::gcd(block_px_, y);
        if (x > 0 && pixel == picture_.At(x - 1, y)) continue;
        if (block_px_ > 1) block_px_ = std::gcd(block_px_, x);
        if (colours.size() <= kFewColours && std::ranges::count(colours, pixel) == 0)
          colours.push_back(pixel);
      }
    }
    has_few_colours_ = colours.size() <= kFewColours && !picture_.lossy;
    if (ink_[1] == Cell{})
      throw InputError({file_},
                       "is all one colour, so it shows no maze; draw dark walls on a light floor");
  }

  // Counting each edge once finds a fine grid; weighing them overlooks the rims of round tiles.
  [[nodiscard]] std::vector<Ruling> RulingsAlong(int axis) const {
    constexpr double kFinestPitch_px = 1.9;
    constexpr double kLeeway_px = 0.6;
    const double least_px = std::max(kFinestPitch_px, wanted_px_ - kLeeway_px);
    const double most_px = wanted_px_ > 0 ? wanted_px_ + kLeeway_px : size_px_[axis];
    std::vector<Ruling> rulings;
    PictureEdges edges = edges_;
    for (const bool counts_once : {true, false}) {
      edges.crisp = counts_once;
      for (const Ruling& ruling : LikelyRulings(edges, axis, size_px_[axis], least_px, most_px)) {
        rulings.push_back(ruling);
      }
    }
    return rulings;
  }

  // The coarsest first.
  [[nodiscard]] std::vector<RulingPair> Pairs(const std::array<std::vector<Ruling>, 2>& rulings,
                                              bool is_square) const {
    constexpr double kMostStretch = 4;
    constexpr double kLeastStretchedScore = 0.8;
    const double inexact = 0.01 + 1.0 / (ink_[1].x - ink_[0].x) + 1.0 / (ink_[1].y - ink_[0].y);
    // A small picture with few edges is more likely a room, drawn with a pixel for each cell.
    constexpr std::size_t kFewestEdgesToStretch = 5;
    const bool shows_its_grid =
        std::max(size_px_[0], size_px_[1]) > kLargestPixelMaze_px ||
        std::min(edges_.along[0].size(), edges_.along[1].size()) >= kFewestEdgesToStretch;
    std::vector<RulingPair> pairs;
    const double exact_px = wanted_px_ > 0 ? wanted_px_ : block_px_;
    if (is_square && exact_px > 1) pairs.push_back({{{exact_px, 0, 1}, {exact_px, 0, 1}}});
    for (const Ruling& x : rulings[0]) {
      for (const Ruling& y : rulings[1]) {
        const double stretch = std::max(x.pitch_px / y.pitch_px, y.pitch_px / x.pitch_px);
        const bool may_be_stretched =
            stretch <= kMostStretch && std::min(x.score, y.score) >= kLeastStretchedScore &&
            std::min(x.pitch_px, y.pitch_px) >= kFinestInexactPitch_px && shows_its_grid;
        if (stretch <= 1 + inexact ? is_square : !is_square && may_be_stretched)
          pairs.push_back({x, y});
      }
    }
    std::ranges::stable_sort(pairs, std::greater(), [](const RulingPair& pair) {
      return pair[0].pitch_px * pair[1].pitch_px;
    });
    return pairs;
  }

  std::optional<PictureCells> Search(const std::vector<RulingPair>& pairs, double least_px) {
    constexpr double kPastHalfway = 0.45;
    constexpr double kJpegRipple = 0.15;
    constexpr double kShiftOfBlur = 0.25;
    constexpr double kRounding_px = 0.6;
    constexpr double kWidestShift_cells = 0.3;
    constexpr int kSmallestSmoothed_px = 32;
    const bool may_be_soft = (!edges_.crisp || !has_few_colours_) &&
                             std::max(size_px_[0], size_px_[1]) >= kSmallestSmoothed_px;
    for (const RulingPair& pair : pairs) {
      const double pitch_px = std::min(pair[0].pitch_px, pair[1].pitch_px);
      if (work_px_ < 0 || pitch_px < least_px) continue;
      std::optional<PictureCells> cells;
      if (!picture_.lossy) cells = TryGrid(pair, kExactSlack);
      if (!cells && may_be_soft && pitch_px >= kFinestInexactPitch_px &&
          block_px_ < kFinestInexactPitch_px) {
        cells = TryGrid(
            pair, {static_cast<int>(kPastHalfway * span_),
                   picture_.lossy ? static_cast<int>(kJpegRipple * span_) : kExactSlack.line_colour,
                   std::min(kRounding_px + kShiftOfBlur * edges_.blur_px,
                            kWidestShift_cells * pitch_px)});
      }
      if (cells) return cells;
    }
    return std::nullopt;
  }

  // A light margin is no part of the maze, unless it is whole cells that look like the floor.
  std::optional<PictureCells> TryGrid(const RulingPair& pair, const PictureSlack& slack) {
    constexpr int kFewestCellsInMargin = 3;
    const PlacedCells whole = CellsBetween(pair, {}, {picture_.width, picture_.height});
    const PlacedCells inked = CellsBetween(pair, ink_[0], ink_[1]);
    const bool has_margin = is_on_paper_ && inked.Fewest() >= kFewestCellsInMargin &&
                            (ink_[0] != Cell{} || ink_[1] != Cell{picture_.width, picture_.height});
    std::optional<FittedCells> within;
    if (has_margin) {
      // Smoothing spreads the ink beyond the cells.
      within = TryCells(inked, slack, slack.colour == kExactSlack.colour ? 0 : edges_.blur_px / 2);
    }
    const auto is_like_margin = [&](const Rgba& colour) {
      return ColourDistance(colour, picture_.At(0, 0)) <= slack.line_colour;
    };
    if (within && (within->fit == PictureFit::kFloorRuled ||
                   std::ranges::none_of(within->cells.colours, is_like_margin))) {
      return std::move(within->cells);
    }
    if (std::optional<FittedCells> all = TryCells(whole, slack, 0)) return std::move(all->cells);
    return within ? std::optional(std::move(within->cells)) : std::nullopt;
  }

  std::optional<FittedCells> TryCells(const PlacedCells& placed, const PictureSlack& slack,
                                      double spread_px) {
    constexpr double kRuleOverhang_cells = 0.35;
    constexpr double kWorkPerCell_px = 50;
    constexpr double kWorkPerPixel_px = 0.05;
    constexpr double kSamePitch_px = 0.02;
    const auto& [across, down] = placed.ruling;
    if (placed.Fewest() < 1 || placed.Most() > kMaxMazeSide ||
        placed.miss_px > kRuleOverhang_cells * std::min(across.pitch_px, down.pitch_px)) {
      return std::nullopt;
    }
    work_px_ -=
        kWorkPerCell_px * across.count * down.count + kWorkPerPixel_px * picture_.pixels.size();
    PictureCells cells = SampleMazeCells(picture_, placed.ruling);
    const std::size_t walls = std::ranges::count(cells.maze.cells, MazeCell::kWall);
    if (walls == 0 || walls == cells.maze.cells.size()) return std::nullopt;
    const PictureFit fit = JudgeMazeCells(picture_, cells, slack);
    // A picture made of exact squares was not rounded, so it fits no other pitch but by chance.
    const auto cuts_squares = [&](const CellBorders& borders) {
      return block_px_ > 1 && std::abs(std::remainder(borders.pitch_px, block_px_)) > kSamePitch_px;
    };
    const bool is_chance = placed.miss_px > slack.border_px + spread_px ||
                           std::ranges::any_of(placed.ruling, cuts_squares);
    if (fit == PictureFit::kNone || (fit == PictureFit::kPlain && is_chance)) return std::nullopt;
    return FittedCells{std::move(cells), fit};
  }

  [[nodiscard]] PictureCells SampleAnyway(double pitch_px, Cell corner) const {
    const Cell end = corner == Cell{} ? Cell{picture_.width, picture_.height} : ink_[1];
    const PlacedCells placed =
        CellsBetween({{{pitch_px, 1.0 * corner.x}, {pitch_px, 1.0 * corner.y}}}, corner, end);
    const MazeRuling& ruling = placed.ruling;
    if (placed.Fewest() < 1 || placed.Most() > kMaxMazeSide) {
      throw InputError({file_}, fmt::format("would be {} x {} cells, but the limits are 1 and {} a "
                                            "side; correct --pixels-per-tile",
                                            ruling[0].count, ruling[1].count, kMaxMazeSide));
    }
    return SampleMazeCells(picture_, ruling);
  }

  const ColourBitmap& picture_;
  const std::string& file_;
  double wanted_px_;
  std::array<int, 2> size_px_;
  PictureEdges edges_;
  std::array<Cell, 2> ink_;  // The second corner is past the end.
  bool is_on_paper_ = false;
  bool has_few_colours_ = false;
  int block_px_ = 1;
  int span_ = 0;            // The largest distance of a colour from the corner's.
  double work_px_ = 100e6;  // Bounds the time that a large picture without a grid can take.
};

}  // namespace

std::optional<MazeCells> ReadMazePicture(std::string_view bytes, const std::string& file,
                                         double pixels_per_cell, MazeRemarks& remarks) {
  const std::optional<ColourBitmap> picture = DecodeOnWhite(bytes, file);
  if (!picture) return std::nullopt;
  PictureCells cells = MazePictureReader(*picture, file, pixels_per_cell).Read();
  remarks.notes.push_back(
      fmt::format("Read with cells of {:.3g} x {:.3g} pixels, dark as wall; see --pixels-per-tile "
                  "and --invert.",
                  cells.ruling[0].pitch_px, cells.ruling[1].pitch_px));
  if (const int narrowest = NarrowestRun(cells.maze); narrowest > 1 && pixels_per_cell == 0) {
    remarks.warnings.push_back(fmt::format(
        "nothing in it is narrower than {} cells; if its cells are larger, give --pixels-per-tile",
        narrowest));
  }
  remarks.warnings.insert(remarks.warnings.end(), cells.doubts.begin(), cells.doubts.end());
  return std::move(cells.maze);
}

}  // namespace tiltd
