// Any bytes are refused, or give a plan that can be simulated and reads back from its own file.
#include <algorithm>
#include <cstdlib>

#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  Plan plan;
  try {
    plan = ParsePlan(DecodeText({data, size}, "plan"), "plan");
  } catch (const InputError&) {
    return 0;
  }
  if (ParsePlan(FormatPlan(plan), "written") != plan) std::abort();
  plan.steps = std::min(plan.steps, 8);
  Simulate(plan);
  return 0;
}
