// The cheapest set of edges that parts a graph's source from its sink.
#pragma once

#include <vector>

#include "planner/cuts/work_budget.hpp"

namespace tiltd {

class MinCut {
 public:
  static constexpr int kSource = 0;
  static constexpr int kSink = 1;
  static constexpr int kUncuttable = 1 << 28;

  explicit MinCut(WorkBudget& budget) : budget_(budget) {}

  int AddNode();
  void AddEdge(int from, int to, int cost);

  // Finds the cut, unless it costs more. Of equal ones it has the fewest nodes on the source's
  // side.
  bool CostsAtMost(int most);
  [[nodiscard]] bool IsOnSourceSide(int node) const { return level_[node] != kNone; }

 private:
  static constexpr int kNone = -1;

  // Edges come in pairs, each with its reverse.
  struct Edge {
    int to;
    int spare;
    int next;
  };

  bool FindLevels();
  int Send(int node, int most);

  std::vector<int> first_edge_ = {kNone, kNone};
  std::vector<Edge> edges_;
  std::vector<int> level_;
  std::vector<int> untried_edge_;
  std::vector<int> queue_;
  WorkBudget& budget_;
};

}  // namespace tiltd
