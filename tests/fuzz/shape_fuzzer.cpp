// Any bytes are refused, or give one connected shape that reads back from its own drawing.
#include <fmt/format.h>

#include <cstdlib>

#include "planner/base/errors.hpp"
#include "planner/files/shapes/shape_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  Shape shape;
  try {
    shape = ParseShape({data, size}, "shape", {.light_tiles = size % 7 == 0}, nullptr,
                       size % 11 == 0 ? "2" : "");
  } catch (const InputError&) {
    return 0;
  }
  const std::string drawing = fmt::to_string(fmt::join(DrawShape(shape), "\n"));
  if (!IsConnected(shape) || ParseShape(drawing, "drawing") != shape) std::abort();
  return 0;
}
