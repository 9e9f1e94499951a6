#include "planner/factory/sturdy/inspector.hpp"

namespace tiltd {
namespace {

// Faults have a price, so that the search can pass through them.
constexpr float kCostOfAFault = 6;
constexpr float kCostOfAFaultyCell = 0.15F;
constexpr float kCostOffTheGrid = 1000;
constexpr float kCostOfAnIsland = 0.2F;
constexpr float kCostOfACellOfTravel = 0.001F;
constexpr float kCostOfALineTooMany = 0.3F;

constexpr int kMostOverhangThatCounts = 10;  // A maze far past the workspace will never fit it.

constexpr int kWorkOfADraft = 10;
constexpr int kWorkOfALeg = 2;
constexpr int kWorkOfAPartsCell = 8;

constexpr std::size_t kRememberedArrivals = 1 << 14;

}  // namespace

Inspector::Inspector(const Recipes& recipes, const SturdyAims& aims)
    : recipes_(recipes),
      aims_(aims),
      margin_(std::max({2, aims.rules.spacing, aims.rules.wall_cells})),
      remembered_(aims.caution > 0 ? kRememberedArrivals : 0) {}

// A part that can turn must lie wholly in the outlet however it falls.
int Inspector::OutletLength(Move move) const {
  const CellBox& box = recipes_[Recipes::kWholeShape].bounds;
  if (aims_.caution == 0) return IsHorizontal(move) ? box.width() : box.height();
  return std::max(box.width(), box.height()) + (std::min(box.width(), box.height()) > 1 ? 1 : 0);
}

// The last leg goes on until the outlet is clear of all else.
void Inspector::PlaceOutlet(const Draft& draft) {
  const Move move = draft.cycle.MoveAt(draft.legs.front().step);
  const Cell right = Offset(RightOf(move));
  PartSlide& last = slides_.front();
  const CellBox& box = last.body->bounds;
  const int longer = OutletLength(move) - (IsHorizontal(move) ? box.width() : box.height());
  outlet_ = BoxAround(box + right * (draft.flared[0] ? 1 : 0),
                      box + (right * (draft.flared[1] ? -1 : 0) - Offset(move) * longer));
  const int wall = aims_.caution > 0 ? aims_.rules.wall_cells : 0;
  CellBox walled = BoxAround(outlet_ + right * wall, outlet_ + (Offset(move) - right) * wall);
  int further = 0;
  for (int before = -1; before != further;) {
    before = further;
    for (const CellBox& taken : taken_) {
      if (!taken.Overlaps(walled)) continue;
      const int past = Reach(taken, move) + Reach(walled, Opposite(move)) + 1;
      walled = walled + Offset(move) * past;
      further += past;
    }
  }
  last.travel += further;
  last.end = arrivals_.front().whole.end = Offset(move) * further;
  outlet_ = outlet_ + last.end;
}

void Inspector::Place(const Draft& draft) {
  slides_.clear();
  arrivals_.clear();
  hoppers_.clear();
  const auto start_of = [&](int index) {
    const DraftLeg& leg = draft.legs[index];
    return PartSlide{slides_[index].body,
                     slides_[index].end - Offset(draft.cycle.MoveAt(leg.step)) * leg.travel};
  };
  const int legs = static_cast<int>(draft.legs.size());
  for (int index = 0; index < legs; ++index) {
    const DraftLeg& leg = draft.legs[index];
    if (index == 0) {
      arrivals_.push_back({leg.step, 0, 0, {&recipes_[leg.piece]}});
    } else if (leg.next != draft.legs[index - 1].next) {
      arrivals_.push_back({leg.step, index, 0, start_of(leg.next)});
    }
    ++arrivals_.back().count;
    const Cell within = index == 0 ? Cell() : leg.corner - draft.legs[leg.next].corner;
    slides_.push_back({&recipes_[leg.piece], arrivals_.back().whole.end + within, leg.travel,
                       leg.source == LegSource::kHopper});
  }
  for (int index = 0; index < legs; ++index) {
    const DraftLeg& leg = draft.legs[index];
    const PartSlide start = start_of(index);
    if (leg.source == LegSource::kHopper) {
      // One tile wide, since loose tiles that can turn would jam in a heap.
      const int cells = aims_.rules.copies + (draft.cycle.RepeatsAMove(leg.step) ? 1 : 0);
      const Cell top = start.end - Offset(draft.cycle.MoveAt(leg.step - 1)) * (cells - 1);
      hoppers_.push_back({index, start.end, BoxBetween(start.end, top)});
    } else if (leg.source == LegSource::kUndecided) {
      arrivals_.push_back({leg.step - 1, static_cast<int>(slides_.size()), 1, start});
      slides_.push_back({start.body, start.end, start.body->tiles == 1 ? margin_ : 1});
    }
  }
  taken_.clear();
  for (const Arrival& arrival : std::span(arrivals_).subspan(1)) {
    const Move move = draft.cycle.MoveAt(arrival.step);
    for (const PartSlide& slide : std::span(slides_).subspan(arrival.first, arrival.count)) {
      taken_.push_back(slide.Sweep(slide.body->bounds, move));
      found_.cost += kCostOfACellOfTravel * slide.travel;
    }
  }
  for (const Hopper& hopper : hoppers_) taken_.push_back(hopper.cells);
  has_outlet_ = draft.legs.front().piece == Recipes::kWholeShape;
  outlet_ = slides_.front().body->bounds;
  if (has_outlet_) PlaceOutlet(draft);
  bounds_ = BoxAround(outlet_, BoxAround(taken_));
}

void Inspector::MoveOntoGrid() {
  const Cell shift = Cell{margin_, margin_} - bounds_.min;
  for (PartSlide& slide : slides_) slide.end = slide.end + shift;
  for (Arrival& arrival : arrivals_) arrival.whole.end = arrival.whole.end + shift;
  for (Hopper& hopper : hoppers_) hopper = {hopper.leg, hopper.gate + shift, hopper.cells + shift};
  outlet_ = outlet_ + shift;
  bounds_ = bounds_ + shift;
}

void Inspector::Fault(int cells) {
  if (cells <= 0) return;
  ++found_.faults;
  found_.cost += kCostOfAFault + kCostOfAFaultyCell * cells;
}

// Parts that move in the same step of the cycle stay apart, and away from all hoppers.
void Inspector::CarveArrival(const Draft& draft, const Arrival& arrival) {
  const int spacing = aims_.rules.spacing;
  const Move move = draft.cycle.MoveAt(arrival.step);
  BitGrid& near_moving = near_moving_[arrival.step % ShortCycle::kPeriod];
  const auto slides = std::span(slides_).subspan(arrival.first, arrival.count);
  int too_near = 0;
  for (const PartSlide& slide : slides) {
    for (const CellBox& lane : slide.body->Facing(move).lanes) {
      const CellBox way = slide.Sweep(lane, move);
      too_near += near_moving.Count(way);
    }
    if (slide.from_hopper) too_near += slide.travel > spacing ? -1 - spacing : 1;
  }
  Fault(too_near);
  for (const PartSlide& slide : slides) {
    for (const CellBox& lane : slide.body->Facing(move).lanes) {
      const CellBox way = slide.Sweep(lane, move);
      open_.Add(way);
      near_moving.Add(way.Grown(spacing));
    }
  }
  if (arrival.count > 1) CheckJoin(draft, arrival);
}

// Of any two parts in a join, one starts behind the other and stays there, or they never touch.
void Inspector::CheckJoin(const Draft& draft, const Arrival& arrival) {
  const Move move = draft.cycle.MoveAt(arrival.step);
  for (int later = 1; later < arrival.count; ++later) {
    const PartSlide& rear = slides_[arrival.first + later];
    for (int earlier = 0; earlier < later; ++earlier) {
      const PartSlide& front = slides_[arrival.first + earlier];
      if ((draft.legs[arrival.first + later].behind >> earlier & 1) != 0) {
        Fault(front.travel + aims_.rules.spacing - rear.travel);
      } else {
        const CellBox near = front.Sweep(front.body->bounds, move).Grown(aims_.rules.spacing);
        Fault(near.Overlaps(rear.Sweep(rear.body->bounds, move)) ? 1 : 0);
      }
    }
  }
}

void Inspector::Carve(const Draft& draft) {
  const int height = bounds_.height() + 2 * margin_;
  open_.Clear(height);
  near_hoppers_.Clear(height);
  for (const Hopper& hopper : hoppers_) {
    Fault(near_hoppers_.Count(hopper.cells));
    near_hoppers_.Add(hopper.cells.Grown(aims_.rules.spacing));
    open_.Add(hopper.cells);
  }
  near_moving_.fill(near_hoppers_);
  for (const Arrival& arrival : arrivals_) CarveArrival(draft, arrival);
  if (has_outlet_) open_.Add(outlet_);
  // A wall that would be too thin is left out. If it was needed, that shows below.
  open_.FillGaps(aims_.rules.wall_cells);
}

void Inspector::CheckWalls(const Draft& draft) {
  for (const Arrival& arrival : std::span(arrivals_).subspan(has_outlet_ ? 0 : 1)) {
    const PartSlide& front = slides_[arrival.first];
    const auto& faces = front.body->Facing(draft.cycle.MoveAt(arrival.step)).front;
    const auto is_open = [&](const PartFace& face) { return open_.Has(front.end + face.outside); };
    Fault(std::ranges::all_of(faces, is_open) ? 1 : 0);
  }
  for (const Hopper& hopper : hoppers_) {
    Fault(open_.Count(hopper.cells.Grown(1)) - static_cast<int>(hopper.cells.area()) - 1);
  }
  if (aims_.caution > 0 && has_outlet_) {
    // The finished part tumbles in the outlet, so that is closed but for its mouth.
    const Move move = draft.cycle.MoveAt(arrivals_.front().step);
    const Cell side = Offset(RightOf(move));
    const CellBox walled = BoxAround(outlet_ + side, outlet_ + (Offset(move) - side));
    Fault(open_.Count(walled) - static_cast<int>(outlet_.area()));
  }
  Fault(open_.CountCornerContacts());
  if (aims_.rules.least_island_cells == 0) return;
  if (const int islands = open_.CountHoles(); islands > 0) {
    found_.cost += kCostOfAnIsland * islands;
    Fault(open_.CountSmallHoles(aims_.rules.least_island_cells));
  }
}

// Most arrivals are the same from one draft to the next, and are looked up.
void Inspector::AddHazards(const Draft& draft, const Arrival& arrival) {
  constexpr int kHalfCellsPerLean = 6;
  constexpr int kUsualHalfCells = 12;  // From the axis.
  Passage passage{.move = draft.cycle.MoveAt(arrival.step),
                  .move_before = draft.cycle.MoveAt(arrival.step - 1),
                  .slides = std::span(slides_).subspan(arrival.first, arrival.count),
                  .whole = arrival.whole,
                  .into_outlet = arrival.first == 0};
  CellBox around = arrival.whole.body->bounds + arrival.whole.end;
  // Where a growing draft will lie is not known. So the pull is taken to lean away from the walls.
  const int usual =
      passage.move_before == RightOf(passage.move) ? -kUsualHalfCells : kUsualHalfCells;
  const int to_axis =
      draft.is_growing ? usual
                       : Along(bounds_.min + bounds_.max + draft.padding - around.min - around.max,
                               RightOf(passage.move));
  const int leans = (to_axis + (to_axis < 0 ? -1 : 1) * kHalfCellsPerLean / 2) / kHalfCellsPerLean;
  passage.lean = aims_.lean_per_cell * leans * kHalfCellsPerLean / 2;
  std::uint64_t key = MixHash(1, leans);
  key = MixHash(key, 8 * static_cast<int>(passage.move) +
                         2 * static_cast<int>(passage.move_before) + (passage.into_outlet ? 1 : 0));
  for (int index = arrival.first; index < arrival.first + arrival.count; ++index) {
    const PartSlide& slide = slides_[index];
    const Cell within = slide.end - arrival.whole.end;
    around = BoxAround(around, slide.Sweep(slide.body->bounds, passage.move));
    key = MixHash(key, slide.body->hash);
    key = MixHash(key, ((slide.travel * 64 + within.x) * 64 + within.y) * 2 + slide.from_hopper);
  }
  key = open_.Hash(around.Grown(1), key);
  Remembered& known = remembered_[key % kRememberedArrivals];
  ++work_done_;
  if (known.key != key) {
    for (const PartSlide& slide : passage.slides) {
      work_done_ += (slide.travel + 3) * (slide.body->tiles > 1 ? kWorkOfAPartsCell : 1);
    }
    const float hazard = FindHazards(open_, passage).Sum();
    known = {key, hazard, aims_.caution * CostOfHazard(hazard)};
  }
  found_.hazard += known.hazard;
  found_.cost += known.cost;
}

Inspection Inspector::Inspect(const Draft& draft, float ceiling) {
  found_ = {};
  Place(draft);
  work_done_ += kWorkOfADraft + kWorkOfALeg * std::ssize(slides_);
  const auto [excess, overhang, area] = RankOfBoard(Padded(bounds_, draft.padding), aims_.limits);
  found_.cost += std::log(static_cast<float>(area)) +
                 kCostOfALineTooMany * (excess + std::min(overhang, kMostOverhangThatCounts));
  if (bounds_.width() + 2 * margin_ > BitGrid::kWidth) {
    return {.faults = 1, .cost = found_.cost + kCostOffTheGrid + bounds_.width()};
  }
  MoveOntoGrid();
  Carve(draft);
  CheckWalls(draft);
  for (const Arrival& arrival : std::span(arrivals_).subspan(has_outlet_ ? 0 : 1)) {
    if (aims_.caution == 0 || found_.cost > ceiling) break;
    AddHazards(draft, arrival);
  }
  return found_;
}

FactoryLayout Inspector::LayOut(const Draft& draft) {
  Inspect(draft);
  // The plan starts with the first move on which a tile leaves a hopper.
  const int idle = std::ranges::min(draft.legs, {}, &DraftLeg::step).step - 1;
  FactoryLayout layout{.swept = open_.Runs(),
                       .outlet = outlet_,
                       .first_delivery = draft.legs.front().step - idle,
                       .padding = draft.padding};
  for (int step = 1; step <= ShortCycle::kPeriod; ++step) {
    layout.cycle.push_back(draft.cycle.MoveAt(step + idle));
  }
  for (const Hopper& hopper : hoppers_) {
    const DraftLeg& leg = draft.legs[hopper.leg];
    const Cell up = Offset(Opposite(draft.cycle.MoveAt(leg.step - 1)));
    const auto before = std::span(layout.cycle).first(leg.step - idle - 1);
    const Cell first =
        hopper.gate + up * (std::ranges::count(before, draft.cycle.MoveAt(leg.step)) > 0 ? 1 : 0);
    layout.stock.push_back(
        {BoxBetween(first, first + up * (aims_.rules.copies - 1)), ColourAt(leg.corner)});
  }
  return layout;
}

}  // namespace tiltd
