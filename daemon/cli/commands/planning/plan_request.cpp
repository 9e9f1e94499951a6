#include "daemon/cli/commands/planning/plan_request.hpp"

#include <fmt/core.h>

#include <cmath>

#include "daemon/cli/commands/check/trial_setup.hpp"
#include "daemon/cli/commands/planning/planning.hpp"
#include "planner/base/text.hpp"
#include "planner/factory/factory.hpp"
#include "planner/factory/magnet_comb.hpp"
#include "planner/files/cutter/thin_walls.hpp"

namespace tiltd {
namespace {

constexpr double kMostMinWall_mm = 100;

int WholeCellsIn(double length_mm, double tile_mm) {
  constexpr double kRounding_cells = 1e-9;
  return static_cast<int>(std::min<double>(length_mm / tile_mm + kRounding_cells, kMaxBoardSide));
}

// Takes "mm" off the end of the text, and returns whether it was there.
bool TakeMillimetres(std::string_view& text) {
  constexpr std::string_view kUnit = "mm";
  text = Trim(text);
  if (!text.ends_with(kUnit)) return false;
  text = Trim(text.substr(0, text.size() - kUnit.size()));
  return true;
}

std::optional<Cell> FitArgument(const Arguments& arguments, double tile_mm) {
  if (!arguments.Has("--fit")) return std::nullopt;
  std::string text = Lowercase(arguments.Text("--fit"));
  constexpr std::string_view kTimesSign = "×";
  if (const auto sign = text.find(kTimesSign); sign != std::string::npos) {
    text.replace(sign, kTimesSign.size(), "x");
  }
  const std::size_t cross = std::min(text.find('x'), text.size());
  std::string_view width = std::string_view(text).substr(0, cross);
  std::string_view height = std::string_view(text).substr(std::min(cross + 1, text.size()));
  const bool width_has_unit = TakeMillimetres(width);
  const bool in_mm = TakeMillimetres(height);
  const auto side = [&](std::string_view digits) {
    const double number = ParseNumber(digits).value_or(0);
    if (in_mm) return number > 0 ? WholeCellsIn(number, tile_mm) : 0;
    const bool is_count = number >= 1 && number <= kMaxBoardSide && number == std::floor(number);
    return is_count && !width_has_unit ? static_cast<int>(number) : 0;
  };
  const Cell fit{side(width), side(height)};
  if (fit.x == 0 || fit.y == 0) {
    throw InputError(fmt::format(
        "--fit {} is not a board's size; give its width and height in millimetres, such as "
        "43x62mm, or in cells of {:g} mm, such as 86x124",
        Quoted(arguments.Text("--fit")), tile_mm));
  }
  return fit;
}

}  // namespace

CutSettings CutSettingsOf(const RigSettings& rig) {
  const double tile_mm = rig.workspace.tile_mm;
  const double clearance_tiles =
      std::max(rig.physics.clearance_tiles, PhysicsSettings().clearance_tiles);
  return {.tile_mm = tile_mm, .clearance_mm = clearance_tiles * tile_mm};
}

double MinWallArgument_mm(const Arguments& arguments) {
  return arguments.Number("--min-wall", 0, kMostMinWall_mm).value_or(kDefaultMinWallThickness_mm);
}

FactoryRequest ReadFactoryRequest(const Arguments& arguments, const RigSettings& rig) {
  const WorkspaceSettings& room = rig.workspace;
  FactoryRequest request{
      .rules = {arguments.Integer("--copies", 1, kMaxPlannedCopies).value_or(1),
                BondingArgument(arguments),
                arguments.Integer("--spacing", 1, kMaxSpacing).value_or(1)},
      .strategy = static_cast<FactoryStrategy>(
          arguments.Choice("--strategy", {kStrategyNames.begin(), kStrategyNames.end()})
              .value_or(0)),
      .cuts = CutStyleArgument(arguments),
      .fit = FitArgument(arguments, room.tile_mm),
      .effort = arguments.Number("--effort", 0, kMaxEffort).value_or(1),
      .workspace = Cell{WholeCellsIn(room.width_mm, room.tile_mm),
                        WholeCellsIn(room.length_mm, room.tile_mm)},
      .setup = SetupFromRig(rig, TileKind::kFree)};
  if (const auto goal = arguments.Choice("--optimize", {kGoalNames.begin(), kGoalNames.end()})) {
    request.goal = static_cast<FactoryGoal>(*goal);
  }
  if (const double min_wall_mm = MinWallArgument_mm(arguments); min_wall_mm > 0) {
    request.rules.wall_cells = WallCellsFor(CutSettingsOf(rig), min_wall_mm);
    request.rules.least_island_cells =
        static_cast<int>(std::ceil(kLeastIsland_mm2 / (room.tile_mm * room.tile_mm)));
  }
  return request;
}

std::string ChooseTiles(const Arguments& arguments, const Shape& shape, FactoryRequest& request) {
  FactoryRules& rules = request.rules;
  const auto chosen = arguments.Choice("--tiles", {kTileKindNames.begin(), kTileKindNames.end()});
  std::string warning;
  if (chosen) {
    rules.tiles = static_cast<TileKind>(*chosen);
  } else if (rules.bonding != Bonding::kAny) {
    rules.tiles = TileKind::kFree;
  } else if (IsBar(shape)) {
    rules.tiles = TileKind::kMagnets;
  } else {
    rules.tiles = TileKind::kGuided;
    warning =
        "bare magnets will not make this shape, since they form only straight bars; the plan is "
        "for guided tiles that all stick to each other";
  }
  if (rules.tiles == TileKind::kMagnets && !arguments.Has("--bonding")) {
    rules.bonding = Bonding::kAny;
  }
  request.setup.kind = rules.tiles;
  return warning;
}

}  // namespace tiltd
