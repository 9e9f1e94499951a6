#include "planner/factory/meander/meander_hazards.hpp"

#include "planner/factory/sturdy/hazards.hpp"

namespace tiltd {

const PartBody& MeanderHazards::BodyOf(const CellBox& box) {
  const std::pair key(box.min, box.max);
  if (const auto known = bodies_.find(key); known != bodies_.end()) return known->second;
  return bodies_.try_emplace(key, MakeShape(tiles_.Within(box))).first->second;
}

std::optional<double> MeanderHazards::Of(const Meander& meander) {
  constexpr int kMargin_cells = 2;
  constexpr int kWidestBody_cells = 64;
  const CellBox grid = BoxAround(meander.layout.swept).Grown(kMargin_cells);
  if (std::max(grid.width(), grid.height()) > BitGrid::kWidth ||
      meander.legs.front().piece.width() > kWidestBody_cells) {
    return std::nullopt;
  }
  BitGrid open;
  open.Clear(grid.height());
  for (const CellBox& box : meander.layout.swept) open.Add(box + grid.min * -1);

  const CellBox board = meander.layout.Bounds();
  double sum = 0;
  for (const MeanderLeg& leg : meander.legs) {
    const Move move = MeanderMove(leg.step);
    std::vector<PartSlide> slides;
    for (auto start = leg.starts.rbegin(); start != leg.starts.rend(); ++start) {
      slides.push_back({&BodyOf(start->slab), start->slab.min + leg.end - grid.min,
                        Along(leg.end - start->offset, move), leg.from_hopper});
    }
    const CellBox rest = leg.piece + leg.end;
    const double to_axis = Along(board.min + board.max - rest.min - rest.max, RightOf(move)) / 2.0;
    sum += FindHazards(open, {.move = move,
                              .move_before = MeanderMove(leg.step - 1),
                              .slides = slides,
                              .whole = {&BodyOf(leg.piece), rest.min - grid.min},
                              .into_outlet = &leg == meander.legs.data(),
                              .lean = static_cast<float>(lean_per_cell_ * to_axis)})
               .Sum();
  }
  return sum;
}

}  // namespace tiltd
