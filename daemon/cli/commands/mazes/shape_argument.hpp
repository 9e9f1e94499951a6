// A shape file on the command line, with the options that say how to read it.
#pragma once

#include <string_view>
#include <vector>

#include "daemon/cli/command.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// `options`, then --matrix, --pixels-per-tile, --light-tiles and --dark-tiles.
std::vector<Option> WithShapeOptions(std::vector<Option> options);

// Reads the file that the argument `name` gives, and warns of what had to be assumed.
Shape ReadShapeArgument(const Arguments& arguments, std::string_view name = "SHAPE");

}  // namespace tiltd
