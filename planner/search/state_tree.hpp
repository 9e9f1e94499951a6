// The states that a search has reached, each once and with the move that led to it.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/search/move_search.hpp"

namespace tiltd {

// States are numbered in the order of arrival; the root is 0.
class StateTree {
 public:
  explicit StateTree(std::string_view root);

  [[nodiscard]] bool Contains(std::string_view key) const { return slots_[SlotOf(key)] != 0; }
  // `key` must be new.
  std::size_t Add(std::string_view key, std::size_t parent, Move move);

  [[nodiscard]] std::string_view Key(std::size_t state) const {
    return {nodes_[state].key, nodes_[state].key_size};
  }
  [[nodiscard]] std::vector<Move> PathTo(std::size_t state) const;
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

  // Which of the limits on states, memory and time is used up, if any.
  [[nodiscard]] std::optional<SearchEnd> Exhausted(const SearchLimits& limits) const;

 private:
  struct Node {
    const char* key;
    std::uint32_t key_size;
    std::uint32_t parent : 30;
    std::uint32_t move : 2;
  };

  [[nodiscard]] std::size_t SlotOf(std::string_view key) const;

  std::deque<Node> nodes_;
  std::deque<std::string> pages_;  // Never grown past their capacity, so keys stay in place.
  std::size_t page_bytes_ = 0;
  std::vector<std::uint32_t> slots_;  // An open hash table of state numbers plus 1.
};

}  // namespace tiltd
