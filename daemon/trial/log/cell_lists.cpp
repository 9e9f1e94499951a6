#include "daemon/trial/log/cell_lists.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tiltd {

std::string ListCells(std::string_view label, const std::vector<Cell>& cells) {
  constexpr std::size_t kMostListed = 12;
  if (cells.empty()) return "";
  std::string text = fmt::format("; {}", label);
  for (std::size_t index = 0; index < std::min(cells.size(), kMostListed); ++index) {
    text += fmt::format(" ({},{})", cells[index].x, cells[index].y);
  }
  if (cells.size() > kMostListed) text += fmt::format(" and {} more", cells.size() - kMostListed);
  return text;
}

std::string DescribeCells(const std::vector<Cell>& missing, const std::vector<Cell>& unexpected) {
  return ListCells("missing at", missing) + ListCells("unexpected at", unexpected);
}

}  // namespace tiltd
