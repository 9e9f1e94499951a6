#include "planner/files/cutter/reading/cut_words.hpp"

#include <fmt/core.h>

namespace tiltd {
namespace {

constexpr std::size_t kMostListed = 8;

std::string PlaceInDrawing(const VectorDrawing& drawing, const DrawnOutline& outline, Spot spot) {
  return fmt::format("\n  line {}, at x {:.6g}, y {:.6g}",
                     drawing.OriginAt(outline.style.offset).line, spot.x,
                     drawing.has_y_up ? 0 - spot.y : spot.y);
}

std::string AndTheRest(std::size_t count, std::string_view before) {
  return count > kMostListed ? fmt::format("{}and {} more", before, count - kMostListed) : "";
}

}  // namespace

std::string DescribeStrays(const VectorDrawing& drawing, const SheetCells& fit) {
  std::string text;
  for (std::size_t index = 0; index < std::min(fit.strays.size(), kMostListed); ++index) {
    const StrayOutline& stray = fit.strays[index];
    text += PlaceInDrawing(drawing, *stray.outline, stray.where);
    if (stray.fault == StrayOutline::Fault::kOffGrid) {
      text += fmt::format(": {:.2f} of a tile off", stray.off_cells);
    } else if (stray.fault == StrayOutline::Fault::kRoundHole) {
      text += ": a hole without straight sides, left out";
    } else {
      text += ": covers the middle of no cell, left out";
    }
  }
  return text + AndTheRest(fit.strays.size(), "\n  ");
}

std::string DescribeOutlines(const VectorDrawing& drawing,
                             const std::vector<const DrawnOutline*>& outlines) {
  std::string text;
  for (std::size_t index = 0; index < std::min(outlines.size(), kMostListed); ++index) {
    text += PlaceInDrawing(drawing, *outlines[index], outlines[index]->edges.front().from);
  }
  return text + AndTheRest(outlines.size(), "\n  ");
}

std::string ShortList(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t index = 0; index < std::min(names.size(), kMostListed); ++index) {
    text += (index > 0 ? ", " : "") + names[index];
  }
  return text + AndTheRest(names.size(), " ");
}

}  // namespace tiltd
