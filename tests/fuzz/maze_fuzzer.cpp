// Any bytes are refused, or give a maze that is a valid plan.
#include <cstdlib>

#include "planner/files/mazes/maze_file.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/glue_on_step.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  constexpr std::size_t kMostCellsWritten = 10'000;
  MazeOptions options{.pixels_per_cell = size % 11 == 0 ? 3.0 : 0.0, .invert = size % 13 == 0};
  if (size % 5 != 0) options.cut.tile_mm = 3;
  if (size % 19 == 0) options.matrix = "2";
  if (size % 7 == 0) options.cut.margin_mm = 3;
  if (size % 17 == 0) options.cut.choice.layers = {"red"};
  Plan plan;
  try {
    plan = ParseMaze({data, size}, "maze", options).plan;
  } catch (const InputError&) {
    return 0;
  }
  if (plan.board.ground.size() > kMostCellsWritten) return 0;
  plan.moves = {Move::kUp, Move::kRight};
  plan.steps = 2;
  GlueOnStepWarning(plan);
  if (ParsePlan(FormatPlan(plan), "written").board != plan.board) std::abort();
  return 0;
}
