#include "planner/files/cutter/sheets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <polyclipping/clipper.hpp>

#include "planner/base/errors.hpp"
#include "planner/files/cutter/outlines.hpp"

namespace tiltd {
namespace {

constexpr double kClipperUnits_per_mm = 1e5;
constexpr double kPageBorder_mm = 1;
constexpr double kSheetGap_mm = 5;

ClipperLib::Path ToClipper(const GridLoop& loop, double tile_mm) {
  ClipperLib::Path path;
  for (const Cell corner : loop.corners) {
    path.emplace_back(std::llround(corner.x * tile_mm * kClipperUnits_per_mm),
                      std::llround(corner.y * tile_mm * kClipperUnits_per_mm));
  }
  return path;
}

// Adds the outlines of what `paths` enclose, grown by `growth_mm` on every side.
void AddGrown(CutLayer& layer, const ClipperLib::Paths& paths, double growth_mm, PagePoint origin) {
  ClipperLib::ClipperOffset offset;
  offset.AddPaths(paths, ClipperLib::jtMiter, ClipperLib::etClosedPolygon);
  ClipperLib::Paths grown;
  offset.Execute(grown, std::round(growth_mm * kClipperUnits_per_mm));
  // A piece shifts once it is cut free, so whatever lies inside it is cut first.
  std::vector<std::pair<double, std::size_t>> by_area;
  for (std::size_t index = 0; index < grown.size(); ++index) {
    by_area.emplace_back(std::abs(ClipperLib::Area(grown[index])), index);
  }
  std::sort(by_area.begin(), by_area.end());
  for (const auto& [area, index] : by_area) {
    std::vector<PagePoint>& outline = layer.outlines.emplace_back();
    for (const ClipperLib::IntPoint& point : grown[index]) {
      outline.push_back({origin.x_mm + point.X / kClipperUnits_per_mm,
                         origin.y_mm + point.Y / kClipperUnits_per_mm});
    }
  }
}

CutLayer CutSheet(std::string_view name, const std::vector<GridLoop>& openings, PagePoint origin,
                  PagePoint sheet_size, const CutSettings& settings) {
  CutLayer layer{name};
  ClipperLib::Paths paths;
  for (const GridLoop& loop : openings) paths.push_back(ToClipper(loop, settings.tile_mm));
  AddGrown(layer, paths, (settings.clearance_mm - settings.kerf_mm) / 2, origin);
  const double left_mm = origin.x_mm - settings.margin_mm - settings.kerf_mm / 2;
  const double top_mm = origin.y_mm - settings.margin_mm - settings.kerf_mm / 2;
  const double right_mm = left_mm + sheet_size.x_mm + settings.kerf_mm;
  const double bottom_mm = top_mm + sheet_size.y_mm + settings.kerf_mm;
  layer.outlines.push_back(
      {{left_mm, top_mm}, {right_mm, top_mm}, {right_mm, bottom_mm}, {left_mm, bottom_mm}});
  return layer;
}

CutLayer EngraveIslands(const std::vector<GridLoop>& channels, PagePoint origin,
                        const CutSettings& settings) {
  CutLayer layer{kEngraveLayer, true};
  for (const GridLoop& loop : channels) {
    if (!loop.is_island) continue;
    AddGrown(layer, {ToClipper(loop, settings.tile_mm)}, -settings.clearance_mm / 2, origin);
  }
  return layer;
}

int CountIslands(const std::vector<GridLoop>& loops) {
  return std::count_if(loops.begin(), loops.end(), [](const auto& loop) { return loop.is_island; });
}

}  // namespace

void CheckCutSettings(const CutSettings& settings) {
  if (settings.clearance_mm >= settings.tile_mm) {
    throw InputError(
        fmt::format("a clearance of {:g} mm leaves no wall between {:g} mm tiles; "
                    "make it smaller than the tile",
                    settings.clearance_mm, settings.tile_mm));
  }
  if (settings.kerf_mm >= settings.tile_mm + settings.clearance_mm) {
    throw InputError(
        fmt::format("a kerf of {:g} mm cannot cut a channel of {:g} mm; use larger "
                    "tiles or a finer beam",
                    settings.kerf_mm, settings.tile_mm + settings.clearance_mm));
  }
  if (settings.margin_mm <= settings.clearance_mm / 2) {
    throw InputError("the margin leaves no frame around the channels; make it wider");
  }
}

double UsualMargin_mm(double tile_mm) { return std::max(CutSettings().margin_mm, tile_mm); }

CutPage LayOutSheets(const Board& board, const CutSettings& settings) {
  CheckCutSettings(settings);
  CutPage page{settings};
  page.sheet_size = {board.width * settings.tile_mm + 2 * settings.margin_mm,
                     board.height * settings.tile_mm + 2 * settings.margin_mm};
  const bool with_both = settings.with_walls && settings.with_base;
  const double shift_mm = with_both ? page.sheet_size.x_mm + kSheetGap_mm : 0;
  const double inset_mm = kPageBorder_mm + settings.margin_mm;
  page.walls_origin = {inset_mm, inset_mm};
  page.base_origin = {inset_mm + shift_mm, inset_mm};
  page.size = {shift_mm + page.sheet_size.x_mm + 2 * kPageBorder_mm,
               page.sheet_size.y_mm + 2 * kPageBorder_mm};

  const auto channels = TraceOpenings(board, [](Ground ground) { return ground != Ground::kWall; });
  const auto wells = TraceOpenings(board, [](Ground ground) { return ground == Ground::kOutlet; });
  page.wall_islands = CountIslands(channels);
  page.base_islands = CountIslands(wells);
  if (settings.with_walls) {
    page.layers.push_back(
        CutSheet(kWallsLayer, channels, page.walls_origin, page.sheet_size, settings));
  }
  if (settings.with_base) {
    page.layers.push_back(EngraveIslands(channels, page.base_origin, settings));
    page.layers.push_back(CutSheet(kBaseLayer, wells, page.base_origin, page.sheet_size, settings));
  }
  return page;
}

}  // namespace tiltd
