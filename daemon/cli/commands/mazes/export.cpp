// `tiltd export`: writes a plan for a laser cutter, as a picture or animation, or for TumbleTiles.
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
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {
namespace {

constexpr double kDefaultClearance_tiles = 0.2;
constexpr double kDefaultMinWall_mm = 0.5;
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
  settings.margin_mm = arguments.Number("--margin", 0, 1000)
                           .value_or(std::max(settings.margin_mm, settings.tile_mm));
  settings.with_walls = job.sheet != Sheet::kBase;
  settings.with_base = job.sheet != Sheet::kWalls;
  return settings;
}

void ExportCutterFile(Export& job) {
  const CutSettings settings = ReadCutSettings(job);
  const double min_wall_mm =
      job.arguments.Number("--min-wall", 0, 100).value_or(kDefaultMinWall_mm);
  const CutPage page = LayOutSheets(job.plan.board, settings);
  WriteFile(job.path, job.ending == ".dxf" ? FormatCutDxf(page) : FormatCutSvg(page));

  Say(job.arguments,
      fmt::format("Each sheet is {:g} x {:g} mm: {:g} mm tiles, {:g} mm clearance, {:g} mm kerf.\n"
                  "Loose wall islands: {}{}",
                  page.sheet_size.x_mm, page.sheet_size.y_mm, settings.tile_mm,
                  settings.clearance_mm, settings.kerf_mm, page.wall_islands,
                  page.wall_islands > 0 ? "; glue them to the places engraved on the base." : "."));
  const ThinWalls thin = FindThinWalls(job.plan.board, settings, min_wall_mm);
  if (thin.cells > 0) {
    job.Note(
        fmt::format("{} wall cells are too thin to cut: under {:g} mm, down to {:g} mm at x {}, "
                    "y {}; use a larger --tile, less --clearance or thicker walls",
                    thin.cells, min_wall_mm, thin.thinnest_mm, thin.thinnest.x, thin.thinnest.y));
  }
  if (page.base_islands > 0) {
    job.Note(
        fmt::format("the outlet well cuts loose {} of the base's pieces; glue the base to a "
                    "backing sheet",
                    page.base_islands));
  }
  // A guided plan with --tile needs no rig file, so none is read for it.
  if (job.plan.tile_kind != TileKind::kGuided) {
    const auto warning = WarningBeforeCutting(job.plan, ChosenRig(job.arguments), settings);
    if (warning) job.Note(*warning);
  }
  const auto pair = [](PagePoint point) { return Json::array({point.x_mm, point.y_mm}); };
  job.result.update({{"width_mm", page.sheet_size.x_mm},
                     {"height_mm", page.sheet_size.y_mm},
                     {"tile_mm", settings.tile_mm},
                     {"clearance_mm", settings.clearance_mm},
                     {"kerf_mm", settings.kerf_mm},
                     {"margin_mm", settings.margin_mm},
                     {"walls_origin_mm", settings.with_walls ? pair(page.walls_origin) : Json()},
                     {"base_origin_mm", settings.with_base ? pair(page.base_origin) : Json()},
                     {"islands", page.wall_islands},
                     {"thin_wall_cells", thin.cells}});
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
  if (job.ending == ".pdf" && !is_loading) {
    throw InputError("only the loading sheet comes as .pdf; use .dxf, .svg or --sheet loading");
  }
  if (job.ending == ".dxf" || job.ending == ".svg" || job.ending == ".png" ||
      job.ending == ".pdf") {
    if (is_loading ? job.ending == ".dxf" : job.ending == ".png") {
      throw InputError(
          "the loading sheet comes as .png, .svg or .pdf, and the others as .dxf or .svg");
    }
    if (is_loading) return {ExportLoadingSheet, {"--sheet"}};
    return {ExportCutterFile,
            {"--sheet", "--tile", "--clearance", "--kerf", "--margin", "--min-wall", "--rig"}};
  }
  if (job.ending == ".gif" || job.ending == ".mp4") {
    return {ExportAnimation, {"--steps", "--size"}, MovesAre::kRequired};
  }
  if (job.ending == ".xml") return {ExportTumbleTiles, {"--script"}};
  throw InputError({DisplayName(job.path)},
                   "has no known ending; use .dxf, .svg, .png, .pdf, .gif, .mp4 or .xml");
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
      "Write a plan as a laser-cutter file, loading sheet, animation or TumbleTiles board.",
      {{"PLAN", "", "The plan file, or - for standard input.", true},
       {"--output", "FILE",
        "By its ending: .dxf or .svg (cutter), .png (loading sheet), .gif, .mp4 or .xml.", true,
        false, 'o'},
       {"--sheet", "WHICH",
        "For the cutter: both (default), walls or base. Or loading, as .png, .svg or .pdf."},
       {"--tile", "MM", "A tile's edge (default: the rig's workspace.tile_mm)."},
       RigOption(),
       {"--clearance", "MM", "Added to each channel's width (default: a fifth of a tile)."},
       {"--kerf", "MM", "The width that the beam removes (default 0.127)."},
       {"--margin", "MM", "Material around the board (default 3, or one tile if that is more)."},
       {"--min-wall", "MM", "Warn of walls thinner than this (default 0.5)."},
       {"--steps", "N", "Animate N moves (default: the plan's, up to 200)."},
       {"--size", "PIXELS", "The board's longer side in an animation (default 720)."},
       {"--script", "FILE", "With .xml, also write the steps as a TumbleTiles script."}},
      RunExport};
}

}  // namespace tiltd
