// Any bytes are refused, or give a TumbleTiles board that is a valid plan.
#include <cstdlib>

#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  Plan plan;
  try {
    plan = ParseTumbleBoard(DecodeText({data, size}, "board"), "board", size % 7 == 0).plan;
  } catch (const InputError&) {
    return 0;
  }
  plan.moves.push_back(Move::kUp);
  if (ParsePlan(FormatPlan(plan), "written").board != plan.board) std::abort();
  return 0;
}
