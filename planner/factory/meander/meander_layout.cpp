// The meander is built for a fixed list of variants: the shape turned and mirrored, a few times of
// delivery and, while the maze is small enough to be judged, a few nestings and paddings.
#include "planner/factory/meander/meander_layout.hpp"

#include <cmath>
#include <deque>
#include <tuple>

#include "planner/factory/meander/meander_hazards.hpp"

namespace tiltd {
namespace {

// From the widest and lowest maze to the one whose parts have least way to go.
constexpr std::array<Nesting, 6> kNestings = {
    {{0, 0}, {0, 24}, {0, 60}, {16, 0}, {16, 32}, {40, 60}}};
constexpr std::size_t kMostTilesToNest = 200;
constexpr std::size_t kPaddedVariants = 4;

Shape SeenThrough(const Symmetry& view, const Shape& shape) {
  std::vector<Cell> cells;
  cells.reserve(shape.cells.size());
  for (const Cell cell : shape.cells) cells.push_back(view(cell));
  return MakeShape(std::move(cells));
}

struct MeanderView {
  MeanderView(const Shape& seen, const Symmetry& view, double lean_per_cell)
      : back(view.Inverse()), tiles(seen), hazards(tiles, lean_per_cell) {}

  Symmetry back;
  TilesByColumn tiles;
  MeanderHazards hazards;
};

struct MeanderVariant {
  MeanderView* view;
  Meander meander;
  bool is_judged = false;
  std::tuple<int, bool, int, bool, double> rank;  // Less is better.

  void Rank(const BoardLimits& limits) {
    constexpr double kHazardPerArea = 0.01;  // What a board that is e times smaller is worth.
    const FactoryLayout& layout = meander.layout;
    const auto [excess, overhang, area] = RankOfBoard(view->back(layout.Bounds()), limits);
    const std::optional<double> hazard = view->hazards.Of(meander);
    is_judged = hazard.has_value();
    rank = {excess, overhang > 0, layout.weak_stops, !is_judged,
            hazard.value_or(0) + kHazardPerArea * std::log(area)};
  }
};

// Solid wall on one side moves the maze against the coils' axes. Above it, the pull leans to the
// ceilings, which have no openings.
void PadAgainstTheLean(MeanderVariant& variant, const BoardLimits& limits) {
  const Cell size = BoardSize(variant.meander.layout.Bounds());
  for (const Cell side : {Cell{0, size.y}, Cell{size.x, 0}}) {
    MeanderVariant padded = variant;
    const Cell before = variant.meander.layout.padding;
    for (const int quarters : {-4, -3, -2, -1, 1, 2, 4}) {
      padded.meander.layout.padding = before + Cell{side.x * quarters / 4, side.y * quarters / 4};
      padded.Rank(limits);
      if (padded.rank < variant.rank) variant = padded;
    }
  }
}

// `best` stays in order, and holds more than one variant only of those that can be judged.
void KeepAmongTheBest(MeanderVariant variant, std::vector<MeanderVariant>& best) {
  const auto place = std::ranges::lower_bound(best, variant.rank, {}, &MeanderVariant::rank);
  if (place != best.end() && place->rank == variant.rank) return;  // The same maze again.
  best.insert(place, std::move(variant));
  while (best.size() > (best.back().is_judged ? kPaddedVariants : 1)) best.pop_back();
}

}  // namespace

std::optional<FactoryLayout> LayOutMeander(const Shape& shape, const FactoryRules& rules,
                                           const MeanderAims& aims) {
  const auto nestings =
      std::span(kNestings).first(shape.cells.size() <= kMostTilesToNest ? kNestings.size() : 1);
  std::deque<MeanderView> views;
  std::vector<MeanderVariant> best;
  for (const Symmetry& symmetry : AllSymmetries()) {
    const Shape seen = SeenThrough(symmetry, shape);
    MeanderView& view = views.emplace_back(seen, symmetry, aims.lean_per_cell);
    for (const SlabChoice& choice : ChooseSlabs(seen, aims.latest_delivery)) {
      for (const Nesting nesting : nestings) {
        std::optional<Meander> meander = LayOutChannels(view.tiles, choice, rules, nesting);
        if (!meander) continue;
        MeanderVariant variant{&view, std::move(*meander)};
        variant.Rank(aims.limits);
        KeepAmongTheBest(std::move(variant), best);
      }
    }
  }
  if (best.empty()) return std::nullopt;
  for (MeanderVariant& variant : best) {
    if (variant.is_judged) PadAgainstTheLean(variant, aims.limits);
  }
  MeanderVariant& chosen = *std::ranges::min_element(best, {}, &MeanderVariant::rank);
  FactoryLayout layout = std::move(chosen.meander.layout);
  const Symmetry& back = chosen.view->back;
  layout.Map(back);
  layout.padding = back(layout.padding);
  for (Move& move : layout.cycle) move = back(move);
  return layout;
}

}  // namespace tiltd
