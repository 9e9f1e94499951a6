// The SHAPE of `plan` and `analyze`: read, repaired if that was asked for, and shown.
#pragma once

#include <optional>
#include <string_view>

#include "daemon/cli/command.hpp"
#include "planner/base/json.hpp"
#include "planner/cuts/repair.hpp"

namespace tiltd {

// Follows every refusal that a repair would lift.
inline constexpr std::string_view kRepairHint =
    "Or add --repair for the nearest shape that can be built.";

struct ShapeToBuild {
  Shape shape;
  std::optional<Repair> repair;
};

// Draws the shape and counts its tiles, so that a misreading is seen.
ShapeToBuild ReadShapeToBuild(const Arguments& arguments);

// The same, but throws NoPlanError if the shape has no tree of valid cuts.
ShapeToBuild ReadBuildableShape(const Arguments& arguments);

// `result` with `added` and `removed`, if there was a repair.
Json WithShapeKeys(Json result, const ShapeToBuild& shape);

}  // namespace tiltd
