// `tiltd export`: writes a plan for a cutter or printer, as a picture or film, or for TumbleTiles.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/check/cut_warning.hpp"
#include "daemon/cli/commands/mazes/boards.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/results/pictures/animation.hpp"
#include "daemon/results/pictures/loading_sheet.hpp"
#include "drivers/media/painting.hpp"
#include "planner/base/text.hpp"
#include "planner/files/cutter/cutter_files.hpp"
#include "planner/files/cutter/solid.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {
namespace {

constexpr double kDefaultClearance_tiles = 0.2;
constexpr double kDefaultWallHeight_tiles = 2;  // The paper has 5.5 mm for tiles of 2.88 mm.
constexpr int kDefaultAnimatedSteps = 200;
constexpr int kMostAnimatedSteps = 5000;

enum class Sheet { kBoth, kWalls, kBase, kLoading };

struct Export {
  const Arguments& arguments;
  std::string path;
  std::string ending;
  Sheet sheet;
  Plan plan;
  Json result;

  void Note(const std::string& warning) {
    Warn(warning);
    result["warnings"].push_back(warning);
  }
};

CutSettings ReadCutSettings(const Export& job) {
  const Arguments& arguments = job.arguments;
  CutSettings settings;
  const std::optional<double> tile_mm = arguments.Number("--tile", 0.01, 100);
  settings.tile_mm = tile_mm ? *tile_mm : ChosenRig(arguments).workspace.tile_mm;
  settings.clearance_mm =
      arguments.Number("--clearance", 0, 100).value_or(kDefaultClearance_tiles * settings.tile_mm);
  settings.kerf_mm = arguments.Number("--kerf", 0, 2).value_or(settings.kerf_mm);
  settings.margin_mm =
      arguments.Number("--margin", 0, 1000).value_or(UsualMargin_mm(settings.tile_mm));
  settings.with_walls = job.sheet != Sheet::kBase;
  settings.with_base = job.sheet != Sheet::kWalls;
  return settings;
}

// What holds however the maze is made. `making` is "cut" or "print".
void JudgeMaze(Export& job, const CutSettings& settings, double min_wall_mm,
               std::string_view making) {
  const ThinWalls thin = FindThinWalls(job.plan.board, settings, min_wall_mm);
  if (thin.cells > 0) {
    job.Note(fmt::format(
        "{} wall cells are too thin to {}: under {:g} mm, down to {:g} mm at x {}, "
        "y {}; use a larger --tile, less --clearance or thicker walls",
        thin.cells, making, min_wall_mm, thin.thinnest_mm, thin.thinnest.x, thin.thinnest.y));
  }
  // A guided plan with --tile needs no rig file, so none is read for it.
  if (job.plan.tile_kind != TileKind::kGuided) {
    const auto warning = WarningBeforeCutting(job.plan, ChosenRig(job.arguments), settings);
    if (warning) job.Note(*warning);
  }
  job.result.update({{"tile_mm", settings.tile_mm},
                     {"clearance_mm", settings.clearance_mm},
                     {"margin_mm", settings.margin_mm},
                     {"thin_wall_cells", thin.cells}});
}

double ReadMinWall_mm(const Export& job) {
  return job.arguments.Number("--min-wall", 0, 100).value_or(kDefaultMinWallThickness_mm);
}

void WriteCutPdf(const std::string& path, const CutPage& page) {
  constexpr double kLongestPdfPage_mm = 5080;
  if (std::max(page.size.x_mm, page.size.y_mm) > kLongestPdfPage_mm) {
    throw InputError(fmt::format(
        "the page would be {:g} x {:g} mm, past PDF's limit of {:g} mm a side; use .dxf or .svg",
        page.size.x_mm, page.size.y_mm, kLongestPdfPage_mm));
  }
  WritePicture(path, PictureOfCuts(page));
}

void ExportCutterFile(Export& job) {
  const CutSettings settings = ReadCutSettings(job);
  const double min_wall_mm = ReadMinWall_mm(job);
  const CutPage page = LayOutSheets(job.plan.board, settings);
  if (job.ending == ".pdf") {
    WriteCutPdf(job.path, page);
  } else {
    WriteFile(job.path, job.ending == ".dxf" ? FormatCutDxf(page) : FormatCutSvg(page));
  }

  Say(job.arguments,
      fmt::format("Each sheet is {:g} x {:g} mm: {:g} mm tiles, {:g} mm clearance, {:g} mm kerf.\n"
                  "Loose wall islands: {}{}",
                  page.sheet_size.x_mm, page.sheet_size.y_mm, settings.tile_mm,
                  settings.clearance_mm, settings.kerf_mm, page.wall_islands,
                  page.wall_islands > 0 ? "; glue them to the places engraved on the base." : "."));
  if (job.ending == ".pdf") Say(job.arguments, "Print it at actual size, not fitted to the page.");
  if (page.base_islands > 0) {
    job.Note(
        fmt::format("the outlet well cuts loose {} of the base's pieces; glue the base to a "
                    "backing sheet",
                    page.base_islands));
  }
  JudgeMaze(job, settings, min_wall_mm, "cut");
  const auto pair = [](PagePoint point) { return Json::array({point.x_mm, point.y_mm}); };
  job.result.update({{"width_mm", page.sheet_size.x_mm},
                     {"height_mm", page.sheet_size.y_mm},
                     {"kerf_mm", settings.kerf_mm},
                     {"walls_origin_mm", settings.with_walls ? pair(page.walls_origin) : Json()},
                     {"base_origin_mm", settings.with_base ? pair(page.base_origin) : Json()},
                     {"islands", page.wall_islands}});
}

void ExportSolid(Export& job) {
  CutSettings settings = ReadCutSettings(job);
  settings.clearance_mm = std::max(settings.clearance_mm, LeastSolidClearance_mm(settings.tile_mm));
  const double min_wall_mm = ReadMinWall_mm(job);
  const auto height_mm = [&](std::string_view name, double usual_mm) {
    return job.arguments.Number(name, 0.01, 1000).value_or(usual_mm);
  };
  SolidHeights heights;
  heights.floor_mm = height_mm("--floor", heights.floor_mm);
  heights.well_mm = height_mm("--well-depth", std::max(heights.well_mm, settings.tile_mm));
  heights.walls_mm = height_mm("--wall-height", kDefaultWallHeight_tiles * settings.tile_mm);
  WriteFile(job.path, FormatSolidStl(job.plan.board, settings, heights));

  const double width_mm = job.plan.board.width * settings.tile_mm + 2 * settings.margin_mm;
  const double length_mm = job.plan.board.height * settings.tile_mm + 2 * settings.margin_mm;
  Say(job.arguments,
      fmt::format("The solid is {:g} x {:g} x {:g} mm: {:g} mm tiles, {:g} mm clearance, walls "
                  "{:g} mm high on a base of {:g} mm.",
                  width_mm, length_mm, heights.Total_mm(), settings.tile_mm, settings.clearance_mm,
                  heights.walls_mm, heights.floor_mm + heights.well_mm));
  JudgeMaze(job, settings, min_wall_mm, "print");
  job.result.update({{"width_mm", width_mm},
                     {"height_mm", length_mm},
                     {"thickness_mm", heights.Total_mm()},
                     {"wall_height_mm", heights.walls_mm},
                     {"well_depth_mm", heights.well_mm},
                     {"floor_mm", heights.floor_mm}});
}

void ExportLoadingSheet(Export& job) { WritePicture(job.path, PictureOfLoading(job.plan)); }

void ExportAnimation(Export& job) {
  const std::optional<int> steps = job.arguments.Integer("--steps", 0, kMostAnimatedSteps);
  if (!steps && job.plan.steps > kDefaultAnimatedSteps) {
    job.Note(fmt::format("only the first {} of {} steps are shown; --steps shows more",
                         kDefaultAnimatedSteps, job.plan.steps));
  }
  job.plan.steps = steps.value_or(std::min(job.plan.steps, kDefaultAnimatedSteps));
  WritePlanAnimation(job.path, job.plan,
                     job.arguments.Integer("--size", 64, 2000).value_or(kDefaultAnimationSide_px));
  job.result["steps"] = job.plan.steps;
}

void ExportTumbleTiles(Export& job) {
  WriteFile(job.path, FormatTumbleBoard(job.plan));
  if (job.arguments.Has("--script")) {
    WriteFile(job.arguments.Text("--script"), FormatTumbleScript(job.plan));
  }
  Say(job.arguments, "In TumbleTiles, turn on 'Glue on Step'. It has no outlets, so parts stay.");
}

struct ExportKind {
  void (*write)(Export&);
  std::vector<std::string_view> options;
  MovesAre moves = MovesAre::kOptional;
};

ExportKind ChooseExportKind(const Export& job) {
  const bool is_loading = job.sheet == Sheet::kLoading;
  if (job.ending == ".dxf" || job.ending == ".svg" || job.ending == ".png" ||
      job.ending == ".pdf") {
    if (is_loading ? job.ending == ".dxf" : job.ending == ".png") {
      throw InputError(
          "the loading sheet comes as .png, .svg or .pdf, and the others as .dxf, .svg or .pdf");
    }
    if (is_loading) return {ExportLoadingSheet, {"--sheet"}};
    return {
        ExportCutterFile,
        {"--sheet", "--tile", "--clearance", "--kerf", "--margin", "--min-wall", "--rig", "--set"}};
  }
  if (job.ending == ".stl") {
    return {ExportSolid,
            {"--tile", "--clearance", "--margin", "--min-wall", "--rig", "--set", "--wall-height",
             "--well-depth", "--floor"}};
  }
  if (job.ending == ".gif" || job.ending == ".mp4") {
    return {ExportAnimation, {"--steps", "--size"}, MovesAre::kRequired};
  }
  if (job.ending == ".xml") return {ExportTumbleTiles, {"--script"}};
  throw InputError({DisplayName(job.path)},
                   "has no known ending; use .dxf, .svg, .pdf, .stl, .png, .gif, .mp4 or .xml");
}

ExitStatus RunExport(const Arguments& arguments) {
  Export job{arguments, arguments.Text("--output")};
  job.ending = Lowercase(std::filesystem::path(job.path).extension().string());
  const Sheet usual = job.ending == ".png" ? Sheet::kLoading : Sheet::kBoth;
  job.sheet = static_cast<Sheet>(arguments.Choice("--sheet", {"both", "walls", "base", "loading"})
                                     .value_or(static_cast<int>(usual)));
  const ExportKind kind = ChooseExportKind(job);
  job.plan = ReadPlanFile(arguments.Text("PLAN"), kind.moves);
  job.result = {{"file", job.path}, {"warnings", Json::array()}};
  for (const auto& [name, values] : arguments.given) {
    const bool is_common = name == "PLAN" || name == "--output" || name == "--json";
    if (is_common || std::count(kind.options.begin(), kind.options.end(), name) > 0) continue;
    job.Note(fmt::format("{} has no effect on this kind of file", name));
  }
  kind.write(job);
  Say(arguments, fmt::format("Wrote {}", DisplayName(job.path)));
  if (arguments.json()) PrintJson(job.result);
  return ExitStatus::kGood;
}

}  // namespace

Command ExportCommand() {
  return {
      "export",
      "Write a plan for a cutter or 3D printer, or as a picture, film or TumbleTiles board.",
      {{"PLAN", "", "The plan file, or - for standard input.", true},
       {"--output", "FILE",
        "By its ending: .dxf, .svg or .pdf (cutter), .stl (printer), .png (loading sheet), .gif, "
        ".mp4 or .xml.",
        true, false, 'o'},
       {"--sheet", "WHICH",
        "For the cutter: both (default), walls or base. Or loading, as .png, .svg or .pdf."},
       {"--tile", "MM", "A tile's edge (default: the rig's workspace.tile_mm)."},
       RigOption(),
       SetOption(),
       {"--clearance", "MM", "Added to each channel's width (default: a fifth of a tile)."},
       {"--kerf", "MM", "The width that the beam removes (default 0.127)."},
       {"--margin", "MM", "Material around the board (default 3, or one tile if that is more)."},
       {"--min-wall", "MM", "Warn of walls thinner than this (default 0.5)."},
       {"--wall-height", "MM", "In an STL, the height of the walls (default: two tiles)."},
       {"--well-depth", "MM", "In an STL, the well's depth (default 2, or one tile if more)."},
       {"--floor", "MM", "In an STL, the material below the well (default 1)."},
       {"--steps", "N", "Animate N moves (default: the plan's, up to 200)."},
       {"--size", "PIXELS", "The board's longer side in an animation (default 720)."},
       {"--script", "FILE", "With .xml, also write the steps as a TumbleTiles script."}},
      RunExport};
}

}  // namespace tiltd
