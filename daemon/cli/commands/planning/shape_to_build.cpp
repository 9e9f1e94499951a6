#include "daemon/cli/commands/planning/shape_to_build.hpp"

#include <fmt/core.h>

#include "daemon/cli/commands/mazes/shape_argument.hpp"
#include "daemon/cli/commands/planning/planning.hpp"
#include "daemon/cli/output.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/shape_rows.hpp"

namespace tiltd {
namespace {

Shape ReadShapeOrPieces(const Arguments& arguments) {
  try {
    return ReadShapeArgument(arguments);
  } catch (const ShapeInPieces& refusal) {
    if (arguments.Has("--repair")) return refusal.pieces();
    throw InputError(
        fmt::format("{}\nAdd --repair to join the pieces with the fewest tiles.", refusal.what()));
  }
}

std::string DrawWithChanges(const Shape& shape, const Repair& repair) {
  if (std::max(shape.width, shape.height) > kLargestShownShape) return "";
  std::vector<std::string> rows = DrawShape(shape);
  for (const Cell cell : repair.added) rows[cell.y][cell.x] = '+';
  for (const Cell cell : repair.removed) rows[cell.y][cell.x] = 'o';
  std::string text;
  for (const std::string& row : rows) text += "  " + row + "\n";
  return text + "\n";
}

std::string DescribeRepair(const Shape& given, const Repair& repair) {
  if (repair.added.empty() && repair.removed.empty()) return "none needed";
  return fmt::format("{} read, {} added (+), {} removed (o); {}", given.cells.size(),
                     repair.added.size(), repair.removed.size(),
                     repair.fewest_possible ? "no fewer will do" : "the fewest changes found");
}

Json CellsJson(const std::vector<Cell>& cells) {
  Json list = Json::array();
  for (const Cell cell : cells) list.push_back(Json::array({cell.x, cell.y}));
  return list;
}

}  // namespace

ShapeToBuild ReadShapeToBuild(const Arguments& arguments) {
  const Shape given = ReadShapeOrPieces(arguments);
  std::optional<Repair> repair;
  if (arguments.Has("--repair")) {
    repair = RepairShape(given, BondingArgument(arguments), CutStyleArgument(arguments));
  }
  const Shape& shape = repair ? repair->shape : given;
  Say(arguments,
      fmt::format("{}Tiles:   {}, in {} x {}", DrawWithChanges(given, repair.value_or(Repair())),
                  shape.cells.size(), shape.width, shape.height));
  if (repair) Say(arguments, "Repair:  " + DescribeRepair(given, *repair));
  return {shape, repair};
}

ShapeToBuild ReadBuildableShape(const Arguments& arguments) {
  ShapeToBuild read = ReadShapeToBuild(arguments);
  if (read.repair || read.shape.cells.size() > kMaxRepairedTiles) return read;
  WorkBudget budget(kAnyTreeWork);
  const Decomposed failure =
      FindStuckPiece(read.shape, BondingArgument(arguments), CutStyle::kAuto, budget);
  if (failure.stuck.empty()) return read;
  throw NoPlanError(fmt::format("{}\n{}", ExplainRefusal(read.shape, failure), kRepairHint));
}

Json WithShapeKeys(Json result, const ShapeToBuild& shape) {
  if (shape.repair) {
    result["added"] = CellsJson(shape.repair->added);
    result["removed"] = CellsJson(shape.repair->removed);
  }
  return result;
}

}  // namespace tiltd
