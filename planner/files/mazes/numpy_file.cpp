#include "planner/files/mazes/numpy_file.hpp"

#include <fmt/core.h>

#include <bit>

#include "planner/base/text.hpp"
#include "planner/files/mazes/matrix_maze.hpp"

namespace tiltd {
namespace {

std::uint64_t LittleEndianBits(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) {
    bits = bits << 8 | static_cast<unsigned char>(*byte);
  }
  return bits;
}

// The header is a Python dictionary. These are the words of one value, up to `end`.
std::vector<std::string_view> NumpyHeaderValue(std::string_view header, std::string_view key,
                                               char end) {
  const std::size_t at = header.find(key);
  if (at == std::string_view::npos) return {};
  header.remove_prefix(at + key.size());
  return SplitAt(header.substr(0, header.find(end)), "':(, <|");
}

}  // namespace

MazeCells ReadNumpyMaze(std::string_view bytes, const std::string& file) {
  constexpr std::size_t kLengthOffset = 8;
  constexpr std::size_t kLongestHeader = 4096;
  const auto check = [&](bool holds) {
    if (holds) return;
    throw InputError({file},
                     "is not a whole NumPy array of numbers in rows and columns; save the "
                     "maze with numpy.save or numpy.savetxt");
  };
  check(bytes.size() > kLengthOffset + 4);
  const std::size_t length_size = bytes[kNumpyMark.size()] == 1 ? 2 : 4;
  const std::size_t length = LittleEndianBits(bytes.substr(kLengthOffset, length_size));
  bytes.remove_prefix(kLengthOffset + length_size);
  check(length <= std::min(bytes.size(), kLongestHeader));
  const std::string_view header = bytes.substr(0, length);
  bytes.remove_prefix(length);

  const auto type = NumpyHeaderValue(header, "descr", ',');
  const auto shape = NumpyHeaderValue(header, "shape", ')');
  check(type.size() == 1 && type[0].size() == 2 && shape.size() == 2);
  const char kind = type[0][0];
  const std::size_t size = type[0][1] - '0';
  check(kind == 'f' ? size == 4 || size == 8
                    : (kind == 'i' || kind == 'u' || kind == 'b') && size >= 1 && size <= 8);
  const auto side = [&](std::string_view text) {
    const double cells = std::min<double>(ParseNumber(text).value_or(0), kMaxMazeSide + 1);
    check(cells >= 1);
    CheckMatrixSide(static_cast<std::size_t>(cells), {file});
    return static_cast<int>(cells);
  };
  MazeCells maze{side(shape[1]), side(shape[0])};
  check(bytes.size() == size * maze.width * maze.height);
  const bool by_columns = header.find("True") != std::string_view::npos;
  for (std::size_t y = 0; y < static_cast<std::size_t>(maze.height); ++y) {
    for (std::size_t x = 0; x < static_cast<std::size_t>(maze.width); ++x) {
      const std::size_t index = by_columns ? x * maze.height + y : y * maze.width + x;
      const std::uint64_t bits = LittleEndianBits(bytes.substr(index * size, size));
      const std::size_t spare = 64 - 8 * size;
      const double number =
          kind != 'f' ? static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare)
          : size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                      : std::bit_cast<double>(bits);
      const std::optional<MazeCell> cell = CellOfNumber(number);
      if (!cell) {
        throw InputError({file},
                         fmt::format("row {}: {}", y + 1,
                                     NoMazeCellMessage(fmt::format("{:g}", number), x + 1)));
      }
      maze.cells.push_back(*cell);
    }
  }
  return maze;
}

}  // namespace tiltd
