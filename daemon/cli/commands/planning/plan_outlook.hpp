// Tells what to expect of a new plan: whether it can be cut, and whether it will work.
#pragma once

#include "daemon/cli/command.hpp"
#include "planner/base/json.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

// Each says it in words, and adds its keys to `result`. Warnings go to its list `warnings` too.
void TellWalls(const Arguments& arguments, const Board& board, const CutSettings& cut,
               Json& result);
void TellSuccess(const Arguments& arguments, const Factory& factory, const FactoryRequest& request,
                 Json& result);

void NotePlanWarning(const std::string& warning, Json& result);

}  // namespace tiltd
