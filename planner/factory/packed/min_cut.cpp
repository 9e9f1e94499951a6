// Dinic's method: the cut costs as much as can flow from the source to the sink.
#include "planner/factory/packed/min_cut.hpp"

#include <algorithm>
#include <utility>

namespace tiltd {

int MinCut::AddNode() {
  first_edge_.push_back(kNone);
  return static_cast<int>(first_edge_.size()) - 1;
}

void MinCut::AddEdge(int from, int to, int cost) {
  budget_.Spend(20);
  const int edge = static_cast<int>(edges_.size());
  edges_.push_back({to, cost, std::exchange(first_edge_[from], edge)});
  edges_.push_back({from, 0, std::exchange(first_edge_[to], edge + 1)});
}

bool MinCut::FindLevels() {
  level_.assign(first_edge_.size(), kNone);
  level_[kSource] = 0;
  queue_.assign(1, kSource);
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const int node = queue_[next];
    for (int edge = first_edge_[node]; edge != kNone; edge = edges_[edge].next) {
      const int to = edges_[edge].to;
      if (edges_[edge].spare == 0 || level_[to] != kNone) continue;
      level_[to] = level_[node] + 1;
      if (to != kSink) queue_.push_back(to);
    }
  }
  budget_.Spend(std::ssize(level_) + 60 * std::ssize(queue_));
  return level_[kSink] != kNone;
}

int MinCut::Send(int node, int most) {
  if (node == kSink) return most;
  int sent = 0;
  for (int& edge = untried_edge_[node]; edge != kNone; edge = edges_[edge].next) {
    Edge& ahead = edges_[edge];
    if (ahead.spare == 0 || (ahead.to != kSink && level_[ahead.to] != level_[node] + 1)) continue;
    const int flow = Send(ahead.to, std::min(most - sent, ahead.spare));
    ahead.spare -= flow;
    edges_[edge ^ 1].spare += flow;
    sent += flow;
    if (sent == most) break;
  }
  return sent;
}

bool MinCut::CostsAtMost(int most) {
  int cost = 0;
  while (cost <= most && FindLevels()) {
    untried_edge_ = first_edge_;
    cost += Send(kSource, most + 1 - cost);
  }
  return cost <= most;
}

}  // namespace tiltd
