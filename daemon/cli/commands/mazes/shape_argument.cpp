#include "daemon/cli/commands/mazes/shape_argument.hpp"

#include "daemon/cli/output.hpp"
#include "planner/files/shapes/shape_file.hpp"

namespace tiltd {

std::vector<Option> WithShapeOptions(std::vector<Option> options) {
  options.push_back(
      {"--matrix", "NAME", "Where code holds several matrices, the name or line of one."});
  options.push_back(
      {"--pixels-per-tile", "PIXELS", "A tile's width in a picture (default: detected)."});
  options.push_back({"--light-tiles", "", "A picture's darkest colour is its ground."});
  options.push_back({"--dark-tiles", "", "A picture's lightest colour is its ground."});
  return options;
}

Shape ReadShapeArgument(const Arguments& arguments, std::string_view name) {
  const PictureOptions options{arguments.Number("--pixels-per-tile", 1, 4096).value_or(0),
                               arguments.Has("--light-tiles"), arguments.Has("--dark-tiles")};
  if (options.light_tiles && options.dark_tiles) {
    throw InputError("--light-tiles and --dark-tiles exclude each other; give one of them");
  }
  std::vector<std::string> notes;
  const auto warn = [&] {
    for (const std::string& note : notes) Warn(note);
  };
  try {
    // Where an option gives the shape, --matrix is meant for the command's own file.
    const std::string matrix = name.starts_with('-') ? "" : arguments.Text("--matrix");
    Shape shape = ReadShapeFile(arguments.Text(name), options, &notes, matrix);
    warn();
    return shape;
  } catch (const InputError&) {
    warn();  // A wrong assumption may be the cause.
    throw;
  }
}

}  // namespace tiltd
