#include "daemon/cli/commands/tracking/sightings.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/output.hpp"
#include "vision/diagnosis.hpp"

namespace tiltd {
namespace {

constexpr int kWidestDrawnBoard = 200;
constexpr double kLeastTurnShown_deg = 5;
constexpr double kLeastMotion_cells = 0.1;

// Adding zero turns -0 into 0.
double InThousandths(double value) { return std::round(value * 1000) / 1000 + 0.0; }

double InTenths(double value) { return std::round(value * 10) / 10 + 0.0; }

std::string AngleText(const SeenTile& tile) {
  return tile.angle_deg ? fmt::format("{}", InTenths(*tile.angle_deg)) : "";
}

std::string ColourText(const SeenTile& tile) {
  return tile.colour ? std::string(1, Letter(*tile.colour)) : "";
}

std::vector<double> CornerNumbers(const Board& board, const Observation& seen) {
  std::vector<double> numbers;
  for (const Point corner : BoardCorners(board.width, board.height)) {
    const Point pixel = seen.map.ToPixel(corner);
    for (const double value : {pixel.x, pixel.y}) numbers.push_back(InTenths(value));
  }
  return numbers;
}

std::string CountsText(const Observation& seen) {
  std::string text = fmt::format("{} tile{}", seen.tiles.size(), seen.tiles.size() == 1 ? "" : "s");
  if (!seen.hidden.empty()) text += fmt::format(", hidden cells: {}", seen.hidden.size());
  if (seen.missing > 0) text += fmt::format(", {} missing", seen.missing);
  return text;
}

}  // namespace

std::string SightingJson(const Frame& frame, const Board& board, const Observation& seen) {
  Json line = {{"frame", frame.index},
               {"time_s", InThousandths(frame.time_s)},
               {"view", Name(seen.view)},
               {"tiles", Json::array()},
               {"hidden", Json::array()}};
  for (const SeenTile& tile : seen.tiles) {
    line["tiles"].push_back(
        {{"x", InThousandths(tile.x)},
         {"y", InThousandths(tile.y)},
         {"colour", tile.colour ? Json(ColourText(tile)) : Json()},
         {"id", tile.id},
         {"angle_deg", tile.angle_deg ? Json(InTenths(*tile.angle_deg)) : Json()}});
  }
  for (const Cell cell : seen.hidden) line["hidden"].push_back({{"x", cell.x}, {"y", cell.y}});
  if (seen.HasView()) {
    line["missing"] = seen.missing;
    line["orientation"] = Name(seen.orientation);
    line["corners_px"] = CornerNumbers(board, seen);
    line["pixels_per_cell"] = InThousandths(seen.pixels_per_cell);
    line["shifted_cells"] = InThousandths(seen.shifted_cells);
  }
  return JsonLine(line);
}

std::string SightingCsv(const Frame& frame, const Observation& seen) {
  const std::string start = fmt::format("{},{},{},{}", frame.index, InThousandths(frame.time_s),
                                        Name(seen.view), seen.hidden.size());
  std::string rows;
  for (const SeenTile& tile : seen.tiles) {
    rows += fmt::format("{},{},{},{},{}\n", start, tile.id, InThousandths(tile.x),
                        InThousandths(tile.y), ColourText(tile));
  }
  return rows.empty() ? start + ",,,,\n" : rows;
}

std::string SightingLine(const Frame& frame, const Observation& seen) {
  std::string line = fmt::format("frame {}, {:.3f} s: ", frame.index, frame.time_s);
  if (!seen.HasView()) return line + fmt::format("no view ({})", Name(seen.view));
  line += CountsText(seen);
  const auto moving = std::ranges::count_if(
      seen.tiles, [](const SeenTile& tile) { return tile.moved_cells > kLeastMotion_cells; });
  if (moving > 0 && frame.index > 0) line += fmt::format(", {} moving", moving);
  if (seen.shifted_cells > 0) {
    line += fmt::format("; the maze shifted by {:.2f} cells", seen.shifted_cells);
  }
  return line;
}

std::string SightingInFull(const Board& board, const Observation& seen) {
  std::string text;
  if (board.width <= kWidestDrawnBoard) {
    std::vector<std::string> rows = DrawBoard(board, {});
    for (const Cell cell : seen.hidden) rows[cell.y][cell.x] = '?';
    for (const SeenTile& tile : seen.tiles) {
      rows[tile.NearestCell().y][tile.NearestCell().x] = tile.colour ? Letter(*tile.colour) : '*';
    }
    text =
        fmt::format("{}\n(* a tile of unknown colour, ? a hidden cell)\n\n", fmt::join(rows, "\n"));
  }
  text += fmt::format("Orientation:     {}\nPixels per cell: {:.1f}\nCorners:         [{}]\n\n{}",
                      Name(seen.orientation), seen.pixels_per_cell,
                      fmt::join(CornerNumbers(board, seen), ", "), CountsText(seen));
  for (const SeenTile& tile : seen.tiles) {
    text +=
        fmt::format("\n{:8.2f} {:8.2f}  {}", tile.x, tile.y, tile.colour ? ColourText(tile) : "*");
    if (std::abs(tile.angle_deg.value_or(0)) >= kLeastTurnShown_deg) {
      text += fmt::format("  turned by {} degrees", AngleText(tile));
    }
  }
  return text;
}

std::string NearMissInFull(const Frame& frame, const Board& board, const VisionSettings& vision,
                           const SeenMaze& near_miss) {
  const Point centre{(board.width - 1) / 2.0, (board.height - 1) / 2.0};
  const std::vector<WallEdge> disputed =
      DisputedEdges(ViewOf(frame.image, vision), board, near_miss);
  std::string text;
  if (board.width <= kWidestDrawnBoard && !disputed.empty()) {
    std::vector<std::string> rows = DrawBoard(board, {});
    for (const WallEdge& edge : disputed) {
      if (board.Contains(edge.wall)) rows[edge.wall.y][edge.wall.x] = '!';
    }
    text =
        fmt::format("{}\n(! a wall whose edge is not in the picture)\n\n", fmt::join(rows, "\n"));
  }
  return text + fmt::format(
                    "The nearest fit is {}, at {:.1f} pixels per cell. -o FILE.png draws it.",
                    Name(near_miss.map.OrientationAt(centre)), near_miss.map.PixelsPerCell(centre));
}

}  // namespace tiltd
