// Union-find over the numbers 0..count-1.
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace tiltd {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count = 0) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  // The smallest member of the set that holds `member`.
  int Find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  // Returns whether the two were apart.
  bool Join(int a, int b) {
    a = Find(a);
    b = Find(b);
    if (a == b) return false;
    parent_[a < b ? b : a] = a < b ? a : b;
    return true;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace tiltd
