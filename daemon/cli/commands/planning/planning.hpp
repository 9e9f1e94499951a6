// The commands that start from a shape, and the options that they share.
#pragma once

#include <vector>

#include "daemon/cli/command.hpp"
#include "planner/cuts/decompose.hpp"

namespace tiltd {

Command AnalyzeCommand();
Command PlanCommand();

// SHAPE, then `options`, then --bonding, --cuts, --repair and the options for pictures of shapes.
std::vector<Option> WithCutOptions(std::vector<Option> options);

Bonding BondingArgument(const Arguments& arguments);
CutStyle CutStyleArgument(const Arguments& arguments);

}  // namespace tiltd
