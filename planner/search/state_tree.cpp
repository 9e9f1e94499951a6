#include "planner/search/state_tree.hpp"

#include <algorithm>

namespace tiltd {

StateTree::StateTree(std::string_view root) : slots_(64) { Add(root, 0, Move::kUp); }

std::size_t StateTree::SlotOf(std::string_view key) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>()(key) & mask;
  while (slots_[slot] != 0 && Key(slots_[slot] - 1) != key) slot = (slot + 1) & mask;
  return slot;
}

std::size_t StateTree::Add(std::string_view key, std::size_t parent, Move move) {
  constexpr std::size_t kPageBytes = 32 << 10;
  if (pages_.empty() || pages_.back().size() + key.size() > pages_.back().capacity()) {
    pages_.emplace_back().reserve(std::max(kPageBytes, key.size()));
    page_bytes_ += pages_.back().capacity();
  }
  std::string& page = pages_.back();
  nodes_.push_back({page.data() + page.size(), static_cast<std::uint32_t>(key.size()),
                    static_cast<std::uint32_t>(parent), static_cast<std::uint32_t>(move)});
  page += key;
  std::size_t unlisted = size() - 1;
  if (2 * size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), 0);
    unlisted = 0;
  }
  for (; unlisted < size(); ++unlisted) slots_[SlotOf(Key(unlisted))] = unlisted + 1;
  return size() - 1;
}

std::vector<Move> StateTree::PathTo(std::size_t state) const {
  std::vector<Move> moves;
  for (; state != 0; state = nodes_[state].parent) {
    moves.push_back(static_cast<Move>(nodes_[state].move));
  }
  std::reverse(moves.begin(), moves.end());
  return moves;
}

std::optional<SearchEnd> StateTree::Exhausted(const SearchLimits& limits) const {
  constexpr std::size_t kMostStates = 1'000'000'000;  // Node::parent has 30 bits.
  if (size() >= std::min(limits.max_states, kMostStates)) return SearchEnd::kOutOfStates;
  // While the table doubles, the old and the new one are both held.
  const std::size_t table_bytes = 3 * slots_.size() * sizeof(std::uint32_t);
  if (page_bytes_ + size() * sizeof(Node) + table_bytes > limits.max_bytes) {
    return SearchEnd::kOutOfMemory;
  }
  if (limits.time_is_up && limits.time_is_up()) return SearchEnd::kOutOfTime;
  return std::nullopt;
}

}  // namespace tiltd
