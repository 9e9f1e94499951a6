// `tiltd plan`: turns a shape into a maze and its moves.
#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/planning/plan_outlook.hpp"
#include "daemon/cli/commands/planning/plan_request.hpp"
#include "daemon/cli/commands/planning/planning.hpp"
#include "daemon/cli/commands/planning/shape_to_build.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/trial/rig_file/fit.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

// One line on a terminal, which is gone when the search ends.
class SearchStatusLine {
 public:
  SearchStatusLine() = default;
  SearchStatusLine(const SearchStatusLine&) = delete;
  SearchStatusLine& operator=(const SearchStatusLine&) = delete;
  ~SearchStatusLine() {
    if (!shown_.empty()) std::fputs(kClearLine, stderr);
  }

  void Show(int search, double share_done) {
    const std::string line = fmt::format("Search {}: {:.0f}%", search, 100 * share_done);
    if (!is_terminal_ || line == shown_) return;
    shown_ = line;
    std::fputs((kClearLine + line).c_str(), stderr);
  }

 private:
  static constexpr const char* kClearLine = "\r\x1b[K";

  bool is_terminal_ = isatty(STDERR_FILENO) == 1;
  std::string shown_;
};

Factory PlanWithProgress(const Shape& shape, FactoryRequest request) {
  SearchStatusLine status;
  request.on_progress = [&](int search, double share_done) { status.Show(search, share_done); };
  return PlanFactory(shape, request);
}

ExitStatus RunPlan(const Arguments& arguments) {
  const RigSettings rig = ChosenRig(arguments);
  FactoryRequest request = ReadFactoryRequest(arguments, rig);
  const std::filesystem::path source = arguments.Text("SHAPE");
  const std::filesystem::path output = arguments.Text("--output");
  if (std::error_code ignored; std::filesystem::equivalent(source, output, ignored)) {
    throw InputError({source}, "is the shape, and would be lost; give the plan another name");
  }
  const ShapeToBuild read = ReadBuildableShape(arguments);
  const Shape& shape = read.shape;
  const std::string tile_warning = ChooseTiles(arguments, shape, request);
  Factory factory = PlanWithProgress(shape, request);
  Plan& plan = factory.plan;
  plan.name = arguments.Text("--name", source == "-" ? "" : source.stem().string());
  WriteFile(output, FormatPlan(plan));

  const Fit fit = MeasureFit(plan.board, rig);
  Json result = {{"width", plan.board.width},
                 {"height", plan.board.height},
                 {"first_delivery", factory.first_delivery},
                 {"period", factory.period},
                 {"moves", FormatMoves(plan.moves)},
                 {"steps", plan.steps},
                 {"copies", plan.copies},
                 {"tiles", Word(plan.tile_kind)},
                 {"shape_tiles", shape.cells.size()},
                 {"tree_depth", factory.tree_depth},
                 {"fit", FitJson(fit)},
                 {"warnings", fit.warnings}};
  NotePlanWarning(tile_warning, result);
  NotePlanWarning(factory.missed_goal, result);
  TellFit(arguments, fit);
  TellWalls(arguments, plan.board, CutSettingsOf(rig), result);
  Say(arguments,
      fmt::format("Moves: {}, repeated for {} steps", FormatMoves(plan.moves), plan.steps));
  Say(arguments, fmt::format("Delivery: on move {}{}", factory.first_delivery,
                             plan.copies == 1 ? ""
                                              : fmt::format(", then every {} moves, {} copies",
                                                            factory.period, plan.copies)));
  Say(arguments, fmt::format("Simulated in lock-step and at random speeds. Wrote {}.",
                             Printable(output.string())));
  TellSuccess(arguments, factory, request, result);
  if (arguments.json()) PrintJson(WithShapeKeys(std::move(result), read));
  return ExitStatus::kGood;
}

}  // namespace

Command PlanCommand() {
  return {
      "plan", "Design and verify a factory that makes copies of a shape.",
      WithCutOptions(
          {{"--output", "PLAN", "The plan file to write.", true, false, 'o'},
           {"--copies", "N", "How many copies the hoppers hold (default 1)."},
           {"--tiles", "free|guided|magnets",
            "Design for tiles that can turn (default), that cannot, or for bare magnets."},
           {"--min-wall", "MM", "The thinnest wall (default 0.5; with 0, one cell)."},
           {"--optimize", "success|area|first|rate",
            "Put the chance of success, the board's area, the first delivery or the period before "
            "all else."},
           {"--fit", "WxH[mm]", "Stay within a board of W by H cells, or millimetres."},
           {"--effort", "X", "Search X times as long for a good maze (default 1; 0: no search)."},
           {"--spacing", "N", "Keep N cells between parts that are not being joined (default 1)."},
           {"--strategy", "staged|sequential",
            "Join whole pieces (default), or add one tile per cycle as a baseline."},
           {"--name", "TEXT", "The plan's name (default: that of the shape's file)."},
           RigOption(),
           SetOption()}),
      RunPlan};
}

}  // namespace tiltd
