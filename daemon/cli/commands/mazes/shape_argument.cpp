#include "daemon/cli/commands/mazes/shape_argument.hpp"

#include "daemon/cli/output.hpp"
#include "planner/files/shapes/shape_file.hpp"

namespace tiltd {

std::vector<Option> WithShapeOptions(std::vector<Option> options) {
  options.push_back({"--pixels-per-tile", "N", "A tile's width in a picture (default: detected)."});
  options.push_back({"--light-tiles", "", "A picture's light pixels are the tiles."});
  return options;
}

Shape ReadShapeArgument(const Arguments& arguments, std::string_view name) {
  const PictureOptions options{arguments.Integer("--pixels-per-tile", 1, 4096).value_or(0),
                               arguments.Has("--light-tiles")};
  std::vector<std::string> notes;
  Shape shape = ReadShapeFile(arguments.Text(name), options, &notes);
  for (const std::string& note : notes) Warn(note);
  return shape;
}

}  // namespace tiltd
