// Lists the commands that start from a shape.
#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/mazes/shape_argument.hpp"
#include "daemon/cli/commands/planning/planning.hpp"

namespace tiltd {

std::vector<Command> PlanningCommands() { return {AnalyzeCommand(), PlanCommand()}; }

std::vector<Option> WithCutOptions(std::vector<Option> options) {
  options.insert(
      options.begin(),
      {"SHAPE", "", "A drawing, matrix, list of cells or picture, or - for standard input.", true});
  options.push_back({"--bonding", "unlike|any",
                     "Which tiles stick: red to blue (default), or all, as bare magnets do."});
  options.push_back({"--cuts", "auto|straight|any",
                     "Bent cuts: where no straight one is valid (default), never, or wherever "
                     "they make the tree shallower."});
  options.push_back({"--repair", "",
                     "Take the nearest shape that can be built: join pieces, and change cells "
                     "that leave no valid cut."});
  return WithShapeOptions(std::move(options));
}

Bonding BondingArgument(const Arguments& arguments) {
  return static_cast<Bonding>(
      arguments.Choice("--bonding", {kBondingNames[0], kBondingNames[1]}).value_or(0));
}

CutStyle CutStyleArgument(const Arguments& arguments) {
  return static_cast<CutStyle>(
      arguments.Choice("--cuts", {kCutStyleNames.begin(), kCutStyleNames.end()}).value_or(0));
}

}  // namespace tiltd
