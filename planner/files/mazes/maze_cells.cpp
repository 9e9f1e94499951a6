#include "planner/files/mazes/maze_cells.hpp"

#include <algorithm>
#include <array>

namespace tiltd {
namespace {

std::array<int, 3> ChannelsOfColour(HexColour colour) {
  const auto channel = [&](int shift) { return static_cast<int>(colour >> shift & 0xFF); };
  return {channel(16), channel(8), channel(0)};
}

}  // namespace

std::string_view Word(MazeCell cell) {
  constexpr std::array<std::string_view, 5> kWords = {"free", "wall", "a red tile", "a blue tile",
                                                      "outlet"};
  return kWords[static_cast<int>(cell)];
}

void MazeCells::Invert() {
  for (MazeCell& cell : cells) {
    if (cell <= MazeCell::kWall) cell = cell == MazeCell::kWall ? MazeCell::kFree : MazeCell::kWall;
  }
}

MazeCells MazeCells::Cropped(Cell first, Cell end) const {
  MazeCells part{end.x - first.x, end.y - first.y};
  for (int y = first.y; y < end.y; ++y) {
    for (int x = first.x; x < end.x; ++x) part.cells.push_back((*this)[{x, y}]);
  }
  return part;
}

Board MazeCells::ToBoard() const {
  Board board = MakeBoard(width, height, Ground::kFree);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const MazeCell cell = (*this)[{x, y}];
      if (cell == MazeCell::kWall) board.Set({x, y}, Ground::kWall);
      if (cell == MazeCell::kOutlet) board.Set({x, y}, Ground::kOutlet);
      if (cell == MazeCell::kRed) board.tiles.push_back({{x, y}, Colour::kRed});
      if (cell == MazeCell::kBlue) board.tiles.push_back({{x, y}, Colour::kBlue});
    }
  }
  return board;
}

int BrightnessOf(HexColour colour) {
  const auto [red, green, blue] = ChannelsOfColour(colour);
  return (77 * red + 150 * green + 29 * blue) / 256;
}

std::optional<MazeCell> CellOfHue(HexColour colour) {
  // Of 255. Below these a colour is a tinted grey.
  constexpr int kLeastLightChroma = 40;
  constexpr int kLeastDarkChroma = 64;
  constexpr int kDarkestLight = 128;
  const auto [red, green, blue] = ChannelsOfColour(colour);
  const int brightest = std::max({red, green, blue});
  const int chroma = brightest - std::min({red, green, blue});
  if (chroma < (brightest < kDarkestLight ? kLeastDarkChroma : kLeastLightChroma))
    return std::nullopt;
  // Red ends at orange and pink, green at yellow and cyan, and blue at cyan and purple.
  if (brightest == red && 3 * std::abs(green - blue) <= chroma) return MazeCell::kRed;
  if (brightest == green && 4 * std::abs(red - blue) <= 3 * chroma) return MazeCell::kOutlet;
  if (brightest == blue && 2 * (red - green) <= chroma && 10 * (green - red) <= 9 * chroma) {
    return MazeCell::kBlue;
  }
  return std::nullopt;
}

}  // namespace tiltd
