#include "planner/factory/packed/shifted_copy.hpp"

#include "planner/factory/packed/leg_placer.hpp"

namespace tiltd {
namespace {

void ShiftSubtree(const RouteTree& tree, int leg, Cell by, RouteShifts& shifts) {
  shifts.starts[leg] = by;
  for (int child = tree[leg].child; child != RouteLeg::kNone; child = tree[child].sibling) {
    ShiftSubtree(tree, child, by, shifts);
  }
}

class RouteCopier {
 public:
  RouteCopier(const RouteTree& old, const RouteShifts& shifts, RouteTree& tree, LegPlacer placer)
      : old_(old), shifts_(shifts), tree_(tree), placer_(std::move(placer)) {}

  // Large pieces go first, as small ones find other ways.
  bool Run(int most_open) {
    while (!pending_.empty() && most_open >= 0) {
      tree_.budget().Spend(3 * std::ssize(pending_));
      const auto next = std::ranges::max_element(
          pending_, {}, [&](const Pending& legs) { return old_.TilesOf(legs.original); });
      const auto [open, original] = *next;
      *next = pending_.back();
      pending_.pop_back();
      const std::size_t mark = tree_.Mark();
      if (!CopyLeg(open, original)) {
        tree_.Undo(mark);
        most_open -= old_.TilesOf(original);
      }
      tree_.Commit();
    }
    return most_open >= 0;
  }

 private:
  struct Pending {
    int open;      // A leg of the new tree,
    int original;  // and the leg of the old one that it is to copy.
  };

  bool CopyLeg(int open, int original) {
    const RouteLeg& was = old_[original];
    const std::optional<RouteLeg> leg = placer_.Release(open, was.at + shifts_.outlet);
    if (!leg || was.kind == LegKind::kOpen) return false;
    if (was.kind == LegKind::kHopper) return CopyHopper(open, *leg, was);
    if (was.kind == LegKind::kJoin) return CopyJoin(open, *leg, was);
    const std::optional<int> before =
        placer_.PlaceSlide(open, *leg, PreferenceToRepeat(original, leg->at));
    if (before) pending_.push_back({*before, was.child});
    return before.has_value();
  }

  [[nodiscard]] SlidePreference PreferenceToRepeat(int slide, Cell at) const {
    const RouteLeg& before = old_[old_[slide].child];
    const Cell start = before.at + shifts_.starts[slide];
    return {.travel = Along(at - start, old_.cycle().MoveAt(old_[slide].step)),
            .wall_before = before.wall.value() - before.at};
  }

  bool CopyHopper(int open, RouteLeg leg, const RouteLeg& was) {
    leg.kind = LegKind::kHopper;
    leg.hopper = was.hopper;
    for (CellBox& box : leg.hopper.boxes) box = box + (leg.at - was.at);
    return placer_.PlaceHopper(open, leg);
  }

  bool CopyJoin(int open, const RouteLeg& leg, const RouteLeg& was) {
    std::vector<int> slides;
    for (int slide = was.child; slide != RouteLeg::kNone; slide = old_[slide].sibling) {
      slides.insert(slides.begin(), slide);  // The last one added is the first child.
    }
    std::vector<JoiningPart> parts;
    for (const int slide : slides) {
      const Cell corner = old_[slide].at - was.at;
      parts.push_back({{old_[slide].piece, corner}, PreferenceToRepeat(slide, leg.at + corner)});
    }
    std::vector<int> opened;
    if (!placer_.PlaceJoin(open, leg, parts, opened)) return false;
    for (std::size_t part = 0; part < slides.size(); ++part) {
      pending_.push_back({opened[part], old_[slides[part]].child});
    }
    return true;
  }

  const RouteTree& old_;
  const RouteShifts& shifts_;
  RouteTree& tree_;
  LegPlacer placer_;
  std::vector<Pending> pending_ = {{RouteTree::kRoot, RouteTree::kRoot}};
};

}  // namespace

RouteShifts ShiftsAtSeam(const RouteTree& tree, Move beyond, int line, int cells) {
  const auto shift = [&](const CellBox& box) {
    return Offset(beyond) * (Along(box.min + box.max, beyond) >= 2 * line ? cells : 0);
  };
  RouteShifts shifts{shift(tree.EndBox(tree[RouteTree::kRoot]))};
  for (int leg = 0; leg < tree.size(); ++leg)
    shifts.starts.push_back(shift(tree.StartBox(tree[leg])));
  return shifts;
}

RouteShifts ShiftsToShorten(const RouteTree& tree, int slide, int cells) {
  RouteShifts shifts{{}, std::vector<Cell>(tree.size())};
  const Cell by = Offset(tree.cycle().MoveAt(tree[slide].step)) * cells;
  if (slide == RouteTree::kRoot) {
    shifts.outlet = by * -1;  // Less to move than the whole factory.
  } else {
    ShiftSubtree(tree, slide, by, shifts);
  }
  return shifts;
}

std::optional<RouteTree> ShiftedCopy(const RouteTree& old, const JoinCatalog& catalog,
                                     const RouteShifts& shifts, const CellBox& region,
                                     int most_open, Random& random) {
  RouteTree tree(catalog, old.rules(), old.cycle(), old[RouteTree::kRoot].step, region,
                 old.budget());
  if (!RouteCopier(old, shifts, tree, {tree, catalog, random}).Run(most_open)) return std::nullopt;
  return tree;
}

}  // namespace tiltd
