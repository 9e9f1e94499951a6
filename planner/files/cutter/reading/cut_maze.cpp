#include "planner/files/cutter/reading/cut_maze.hpp"

#include <fmt/core.h>

#include "planner/files/cutter/cutter_files.hpp"
#include "planner/files/cutter/outlines.hpp"
#include "planner/files/cutter/reading/cut_words.hpp"
#include "planner/files/cutter/reading/grid_fit.hpp"
#include "planner/files/cutter/reading/svg_values.hpp"

namespace tiltd {
namespace {

constexpr double kLeastGridShare = 0.7;
constexpr double kDoubtfulWidening_cells = 0.35;

// Channels that touch at a corner count as one.
std::size_t CountChannels(const MazeCells& maze) {
  const auto loops =
      TraceOpenings(maze.ToBoard(), [](Ground ground) { return ground != Ground::kWall; });
  return std::ranges::count(loops, false, &GridLoop::is_island);
}

double ShareOfWallOnRim(const MazeCells& maze) {
  int walls = 0;
  const auto count = [&](Cell cell) { walls += maze[cell] == MazeCell::kWall ? 1 : 0; };
  for (int x = 0; x < maze.width; ++x) {
    for (const int y : {0, maze.height - 1}) count({x, y});
  }
  for (int y = 0; y < maze.height; ++y) {
    for (const int x : {0, maze.width - 1}) count({x, y});
  }
  return walls / (2.0 * (maze.width + maze.height));
}

// Channels touch the box around them only here and there.
bool HasWallAllRound(const MazeCells& maze) {
  constexpr double kAllButOpenings = 0.9;
  return ShareOfWallOnRim(maze) >= kAllButOpenings;
}

class CutMazeReader {
 public:
  CutMazeReader(const VectorDrawing& drawing, const CutMazeOptions& options, MazeRemarks& remarks)
      : drawing_(drawing),
        options_(options),
        remarks_(remarks),
        cuts_(ChooseCuts(drawing, options.choice, remarks)),
        noted_(FindNotedSizes(drawing.text)),
        unit_mm_(options.unit_mm.value_or(drawing.unit_mm)) {}

  MazeCells Read(bool invert) {
    ChooseTile();
    SheetCells fit = Fit();
    if (!cuts_.walls.fills.empty()) {
      JudgeFills(fit, invert);
    } else if (!cuts_.has_our_layers) {
      JudgeSides(fit, invert);
    }
    if (invert) Invert(fit);
    JudgeFit(fit);
    if (cuts_.base) AddWell(fit);
    return WithoutMargin(fit);
  }

 private:
  void Warn(const std::string& warning) { remarks_.warnings.push_back(warning); }
  [[noreturn]] void Fail(const std::string& message) const {
    throw InputError({drawing_.file}, message);
  }
  static void Invert(SheetCells& fit) {
    fit.maze.Invert();
    fit.widening_cells = -fit.widening_cells;
  }

  [[nodiscard]] std::string PitchAdvice(std::string_view otherwise) const {
    if (noted_) return fmt::format("it was made with --tile {:g}", noted_->tile_mm);
    const std::optional<double> pitch = FindGridPitch(cuts_.walls);
    if (!pitch) return std::string(otherwise);
    return fmt::format("its outlines fit --tile {:.5g}", *pitch * unit_mm_);
  }

  void ChooseTile() {
    if (!options_.tile_mm && !noted_) {
      Fail("does not say how large a tile is, so add --tile MM; " +
           PitchAdvice("that is the pitch of the grid that the maze was drawn on"));
    }
    tile_mm_ = options_.tile_mm ? *options_.tile_mm : noted_->tile_mm;
    if (noted_ && std::abs(noted_->tile_mm / tile_mm_ - 1) > 1e-6) {
      other_tile_mm_ = noted_->tile_mm;
      noted_.reset();
    }
  }

  // A sheet of ours that is all wall has no edge to fit, but says where its grid is.
  [[nodiscard]] SheetCells BlankSheet() const {
    std::optional<SheetCells> blank;
    if (noted_) {
      const double inset = (noted_->margin_mm + noted_->kerf_mm / 2) / unit_mm_;
      const DrawnSheet& sheet = cuts_.walls;
      const auto grid = GridThrough(sheet, sheet.box.low + Spot{inset, inset}, tile_mm_ / unit_mm_);
      std::int64_t work = kGridWork;
      if (grid) blank = LayGridOver(sheet, *grid, work);
    }
    if (!blank) Fail("holds the edge of a sheet, but no channels; check that it is the right file");
    return *blank;
  }

  SheetCells Fit() {
    if (cuts_.walls.outlines.empty()) return BlankSheet();
    const double widening_cells = noted_ ? (noted_->clearance_mm - noted_->kerf_mm) / tile_mm_ : 0;
    std::int64_t work = kGridWork;
    std::optional<SheetCells> fit = FitGrid(cuts_.walls, tile_mm_ / unit_mm_, widening_cells, work);
    if (!options_.unit_mm && !other_tile_mm_) TryOtherUnits(fit);
    // With an odd enough widening, most edges of a small maze fit a wrong grid.
    const bool is_odd = fit && std::abs(fit->widening_cells) > kDoubtfulWidening_cells;
    if (fit && fit->on_grid_share >= (is_odd ? kGoodGridShare : kLeastGridShare)) {
      return std::move(*fit);
    }
    const std::string advice =
        other_tile_mm_ ? fmt::format("it was made with --tile {:g}", *other_tile_mm_)
                       : PitchAdvice("check --tile and --unit, and that it is not turned");
    if (!fit) {
      const Spot size_mm = cuts_.walls.box.Size() * unit_mm_;
      Fail(
          fmt::format("is {:.6g} x {:.6g} mm, which with {:g} mm tiles is under one cell, or past "
                      "the limit of {} cells a side or of the length of its outlines; {}",
                      size_mm.x, size_mm.y, tile_mm_, kMaxMazeSide, advice));
    }
    Fail(fmt::format("only {:.0f}% of its edges lie on a grid of {:g} mm; {}. Off the grid:{}",
                     100 * fit->on_grid_share, tile_mm_, advice, DescribeStrays(drawing_, *fit)));
  }

  // Many programs state no unit, or their own default whatever was meant.
  void TryOtherUnits(std::optional<SheetCells>& fit) {
    const double share = fit ? fit->on_grid_share : 0;
    const bool may_differ = share < (drawing_.states_unit ? kLeastGridShare : kGoodGridShare);
    double to_beat = drawing_.states_unit ? kGoodGridShare : std::max(kLeastGridShare, share + 0.1);
    std::string_view found;
    for (const std::string_view unit : {"mm", "in", "px", "pt", "cm", "px90"}) {
      const double unit_mm = LengthOfUnit_mm(unit).value_or(1);
      if (!may_differ || unit_mm == drawing_.unit_mm) continue;
      std::int64_t work = kGridWork / 16;
      std::optional<SheetCells> other = FitGrid(cuts_.walls, tile_mm_ / unit_mm, 0, work);
      if (!other || other->on_grid_share <= to_beat || other->common_step != 1) continue;
      to_beat = other->on_grid_share;
      fit = std::move(other);
      unit_mm_ = unit_mm;
      found = unit;
    }
    if (!found.empty()) {
      Warn(fmt::format(
          "its numbers were read as {}, in which they fit the grid{}; --unit says which", found,
          drawing_.states_unit ? ", though it states another unit" : ""));
    } else if (!drawing_.states_unit) {
      Warn(fmt::format("states no unit, so its numbers were read as {}; --unit says which",
                       unit_mm_ == 1 ? "mm" : "px, 96 to the inch"));
    }
  }

  // Where the floor is painted too, the lightest colour is the floor and the darkest the walls.
  void JudgeFills(SheetCells& fit, bool is_told) {
    std::map<HexColour, MazeCell>& fills = cuts_.walls.fills;
    const auto lacks = [&](MazeCell cell) { return std::ranges::count(fit.maze.cells, cell) == 0; };
    if (fills.size() > 1 && (lacks(MazeCell::kFree) || lacks(MazeCell::kWall))) {
      const auto [darkest, lightest] = std::ranges::minmax_element(
          fills, {}, [](const auto& fill) { return BrightnessOf(fill.first); });
      if (lacks(MazeCell::kFree)) lightest->second = MazeCell::kFree;
      darkest->second = MazeCell::kWall;
      Warn(
          fmt::format("took its darkest fill, {}, for the walls and its lightest for the floor; "
                      "--invert gives the other reading",
                      NameOfColour(darkest->first)));
      std::int64_t work = kGridWork;
      if (auto again = LayGridOver(cuts_.walls, fit.grid, work)) fit = std::move(*again);
    } else if (lacks(MazeCell::kFree)) {
      Warn("its fills leave no cell free; check that it is the right file");
    }
    if (!is_told && ShareOfWallOnRim(fit.maze) == 0) {
      Warn(
          "its filled shapes lie on an open floor, and were taken as walls; if they are channels, "
          "add --invert");
    }
    std::vector<std::string> meanings;
    meanings.reserve(fills.size());
    for (const auto& [fill, cell] : fills)
      meanings.push_back(fmt::format("{} is {}", NameOfColour(fill), Word(cell)));
    remarks_.notes.push_back(fmt::format("Read by its fills: {}.", ShortList(meanings)));
  }

  // An outline does not say on which side the material is. Channels usually hang together.
  void JudgeSides(SheetCells& fit, bool is_told) {
    MazeCells other = fit.maze;
    other.Invert();
    const std::size_t channels = CountChannels(fit.maze);
    const std::size_t other_channels = CountChannels(other);
    const bool seems_inverted = other_channels == 1 && channels > 1;
    if (cuts_.walls.frame == nullptr) {
      const bool are_channels = seems_inverted && !HasWallAllRound(fit.maze);
      if (are_channels) Invert(fit);
      if (is_told) return;
      Warn(
          fmt::format("has no plain edge around it, so its outlines were taken to enclose {}; "
                      "--invert gives the other reading",
                      are_channels ? "channels" : "walls"));
    } else if (seems_inverted && !is_told) {
      Warn(
          fmt::format("its outlines were taken as {} separate holes in a sheet; if they are walls "
                      "on an open floor, add --invert",
                      channels));
    } else if (!is_told) {
      remarks_.notes.emplace_back("Read as a sheet with its channels cut out; see --invert.");
    }
  }

  void JudgeFit(const SheetCells& fit) {
    constexpr double kNoticeable_cells = 0.02;
    constexpr double kWallLikePen_cells = 0.7;
    const double widening_cells = std::abs(fit.widening_cells);
    const std::string channels =
        fmt::format("its channels are drawn {:.2g} mm {} than whole tiles",
                    widening_cells * tile_mm_, fit.widening_cells > 0 ? "wider" : "narrower");
    remarks_.notes.push_back(
        fmt::format("Read on a grid of {:g} mm{}.", tile_mm_,
                    widening_cells < kNoticeable_cells ? "" : "; " + channels));
    if (!fit.strays.empty()) {
      Warn(fmt::format("{} off the grid; each cell was read as what lies at its middle:{}",
                       fit.strays.size() == 1 ? "1 outline is"
                                              : fmt::format("{} outlines are", fit.strays.size()),
                       DescribeStrays(drawing_, fit)));
    }
    if (cuts_.widest_closed_gap > kNoticeable_cells * fit.grid.pitch) {
      Warn(fmt::format("closed gaps of up to {:.2g} mm in its outlines",
                       cuts_.widest_closed_gap * unit_mm_));
    }
    if (cuts_.widest_pen > kWallLikePen_cells * fit.grid.pitch) {
      Warn(
          fmt::format("lines up to {:.2g} mm wide were read as thin ones; if they are walls, turn "
                      "the strokes into outlines",
                      cuts_.widest_pen * unit_mm_));
    }
    if (other_tile_mm_) Warn(fmt::format("was made with --tile {:g}", *other_tile_mm_));
    if (noted_) return;
    if (widening_cells > kDoubtfulWidening_cells) Warn(channels + ", which is much; check --tile");
    if (fit.common_step > 1) {
      Warn(fmt::format("its outlines also fit --tile {:g}; check which is meant",
                       fit.common_step * tile_mm_));
    }
  }

  void AddWell(SheetCells& fit) {
    SheetGrid grid = fit.grid;
    grid.corner = grid.corner + cuts_.base->box.low - cuts_.walls.box.low;
    std::int64_t work = kGridWork;
    const std::optional<SheetCells> base = LayGridOver(*cuts_.base, grid, work);
    std::vector<std::size_t> well;
    for (std::size_t cell = 0; base && cell < fit.maze.cells.size(); ++cell) {
      if (base->maze.cells[cell] == MazeCell::kFree && fit.maze.cells[cell] == MazeCell::kFree) {
        well.push_back(cell);
      }
    }
    const std::size_t free = std::ranges::count(fit.maze.cells, MazeCell::kFree);
    // A second maze would open up much of the first.
    if (!base || (!cuts_.has_our_layers && !well.empty() && 3 * well.size() > free)) {
      return Warn("left out a second sheet of the same size, which is no base; --sheet chooses");
    }
    for (const std::size_t cell : well) fit.maze.cells[cell] = MazeCell::kOutlet;
    if (cuts_.has_our_layers) return;
    Warn(
        fmt::format("took a second sheet of the same size as the base, and its holes under {} free "
                    "cells as the outlet; --sheet chooses the wall sheet",
                    well.size()));
  }

  // Only walls are cut off, so a margin that is given too wide does no harm.
  [[nodiscard]] MazeCells WithoutMargin(const SheetCells& fit) const {
    const double usual_mm = cuts_.has_our_layers ? UsualMargin_mm(tile_mm_) : 0;
    const double margin =
        options_.margin_mm.value_or(noted_ ? noted_->margin_mm : usual_mm) / unit_mm_;
    if (margin == 0) return fit.maze;
    // The edge is cut half a kerf further out, which is under half a cell and a clearance.
    constexpr double kRounding_cells = 0.1;
    const Spot low = fit.grid.InCells(cuts_.walls.box.low + Spot{margin, margin});
    const Spot high = fit.grid.InCells(cuts_.walls.box.high - Spot{margin, margin});
    const auto inwards = [](double cells, int count) {
      return static_cast<int>(std::clamp(std::ceil(cells - kRounding_cells), 0.0, 1.0 * count));
    };
    const auto [width, height] = std::pair(fit.maze.width, fit.maze.height);
    Cell first{inwards(low.x, width), inwards(low.y, height)};
    Cell end{width - inwards(width - high.x, width), height - inwards(height - high.y, height)};
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        if (fit.maze[{x, y}] == MazeCell::kWall) continue;
        first = {std::min(first.x, x), std::min(first.y, y)};
        end = {std::max(end.x, x + 1), std::max(end.y, y + 1)};
      }
    }
    return first.x < end.x && first.y < end.y ? fit.maze.Cropped(first, end) : fit.maze;
  }

  const VectorDrawing& drawing_;
  const CutMazeOptions& options_;
  MazeRemarks& remarks_;
  ChosenCuts cuts_;
  std::optional<CutSettings> noted_;
  std::optional<double> other_tile_mm_;  // The noted one, where --tile overrules it.
  double unit_mm_;
  double tile_mm_ = 0;
};

}  // namespace

MazeCells ReadCutMaze(const VectorDrawing& drawing, const CutMazeOptions& options, bool invert,
                      MazeRemarks& remarks) {
  return CutMazeReader(drawing, options, remarks).Read(invert);
}

}  // namespace tiltd
