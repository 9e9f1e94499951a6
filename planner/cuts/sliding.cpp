// A rear tile that ends up k cells ahead of a front tile was level with it k cells earlier. In the
// same lane that is a collision. In the next lane it is a bond, if their colours allow one.
#include "planner/cuts/sliding.hpp"

#include <array>
#include <queue>

namespace tiltd {
namespace {

enum class SlidingSide : bool { kRear, kFront };

// A leading edge of the rear side or a trailing edge of the front side.
struct SlidingEdge {
  int first_lane;
  int last_lane;
  int lead;  // How far it reaches towards the other side.
  SlidingSide side;
};

// One way in which a rear tile must not pass a front tile.
struct PassingRule {
  int lanes_apart = 0;
  int least_lead = 1;
  int stride = 1;  // 2 looks only at every other line of tiles,
  int parity = 0;  // starting from this one.
};

constexpr PassingRule kCollision{.lanes_apart = 0};
constexpr PassingRule kAnyContact{.lanes_apart = 1};
// On a chessboard, tiles in neighbouring lanes differ in colour when k is even.
constexpr PassingRule kBondOnEvenLines{.lanes_apart = 1, .least_lead = 2, .stride = 2, .parity = 0};
constexpr PassingRule kBondOnOddLines{.lanes_apart = 1, .least_lead = 2, .stride = 2, .parity = 1};

// Edges that can reach nothing within the other side's bounds are left out.
void AddEdges(std::span<const CellBox> boxes, SlidingSide side, const CellBox& other_side,
              Move move, const PassingRule& rule, std::vector<SlidingEdge>& edges) {
  const bool rear = side == SlidingSide::kRear;
  const Move towards = rear ? move : Opposite(move);
  const int widen = rear ? rule.lanes_apart : 0;
  const auto lanes_of = [&](const CellBox& box) {
    return IsHorizontal(move) ? Transposed(box) : box;
  };
  const CellBox other_lanes = lanes_of(other_side).Grown(1);
  const int other_lead = Reach(other_side, Opposite(towards));
  for (const CellBox& box : boxes) {
    const CellBox lanes = lanes_of(box);
    if (lanes.max.x < other_lanes.min.x || lanes.min.x > other_lanes.max.x) continue;
    int lead = Reach(box, towards);
    if (rule.stride == 2 && (lead & 1) != rule.parity) --lead;
    if (lead < -Reach(box, Opposite(towards)) || lead + other_lead < rule.least_lead) continue;
    edges.push_back({lanes.min.x - widen, lanes.max.x + widen, lead, side});
  }
}

// Sweeps across the lanes, keeping each side's edges in a heap by lead.
bool AnyEdgePasses(std::vector<SlidingEdge>& edges, int least_lead) {
  std::sort(edges.begin(), edges.end(),
            [](const SlidingEdge& a, const SlidingEdge& b) { return a.first_lane < b.first_lane; });
  std::array<std::priority_queue<std::pair<int, int>>, 2> open;
  for (const SlidingEdge& edge : edges) {
    const bool rear = edge.side == SlidingSide::kRear;
    auto& others = open[rear ? 0 : 1];
    while (!others.empty() && others.top().second < edge.first_lane) others.pop();
    if (!others.empty() && others.top().first + edge.lead >= least_lead) return true;
    open[rear ? 1 : 0].emplace(edge.lead, edge.last_lane);
  }
  return false;
}

}  // namespace

bool CanSlideOnto(std::span<const CellBox> rear, std::span<const CellBox> front, Move move,
                  Bonding bonding) {
  const CellBox rear_bounds = BoxAround(rear);
  const CellBox front_bounds = BoxAround(front);
  if (Reach(rear_bounds, move) + Reach(front_bounds, Opposite(move)) <= 0) return true;
  std::vector<SlidingEdge> edges;
  edges.reserve(rear.size() + front.size());
  const auto happens = [&](const PassingRule& rule) {
    edges.clear();
    AddEdges(rear, SlidingSide::kRear, front_bounds, move, rule, edges);
    AddEdges(front, SlidingSide::kFront, rear_bounds, move, rule, edges);
    return AnyEdgePasses(edges, rule.least_lead);
  };
  if (bonding == Bonding::kAny) return !happens(kAnyContact);
  return !happens(kCollision) && !happens(kBondOnEvenLines) && !happens(kBondOnOddLines);
}

}  // namespace tiltd
