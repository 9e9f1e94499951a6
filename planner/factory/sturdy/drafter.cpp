#include "planner/factory/sturdy/drafter.hpp"

#include <utility>

namespace tiltd {
namespace {

bool RunsInto(const PartBody& rear, const PartBody& front, Cell front_from_rear, Move move) {
  return std::ranges::any_of(rear.Facing(move).front, [&](const PartFace& face) {
    return front.Has(face.outside - front_from_rear);
  });
}

void InsertLeg(Draft& draft, int index, const DraftLeg& leg) {
  for (DraftLeg& other : draft.legs) other.next += other.next >= index ? 1 : 0;
  draft.legs.insert(draft.legs.begin() + index, leg);
}

// With the legs behind it in its join.
void Lengthen(Draft& draft, int leg, int cells) {
  for (int index = leg; index < std::ssize(draft.legs); ++index) {
    if (draft.legs[index].next == draft.legs[leg].next) draft.legs[index].travel += cells;
  }
}

}  // namespace

// A part's sources go round those of the parts in front of it, so those are decided first.
std::optional<int> Drafter::NextUndecided(const Draft& draft, int leg) {
  if (draft.legs[leg].source == LegSource::kUndecided) return leg;
  for (int earlier = leg + 1; earlier < std::ssize(draft.legs); ++earlier) {
    if (draft.legs[earlier].next != leg) continue;
    if (const std::optional<int> found = NextUndecided(draft, earlier)) return found;
  }
  return std::nullopt;
}

float Drafter::CostToComplete(const Draft& draft) const {
  float cost = 0;
  for (const DraftLeg& leg : draft.legs) {
    if (leg.source != LegSource::kUndecided) continue;
    cost += recipes_.Cost(leg.piece, draft.cycle, leg.step - 1);
  }
  return cost;
}

int Drafter::ExtraTravel(double typical) {
  constexpr double kChanceOfALongWay = 0.2;
  constexpr double kLongWay = 4;
  if (random_.Chance(kChanceOfALongWay)) typical *= kLongWay;
  return static_cast<int>(-typical * std::log(1 - random_.Uniform()));
}

int Drafter::LeastTravel(const Draft& draft, int leg) const {
  if (leg == 0) return inspector_.OutletLength(draft.cycle.MoveAt(draft.legs[leg].step));
  return draft.legs[leg].source == LegSource::kHopper ? 1 + aims_.rules.spacing : 0;
}

void Drafter::Stretch(Draft& draft, int leg) {
  constexpr double kChanceToMoveThoseBehind = 0.5;
  constexpr double kChanceToKeepTheRest = 0.3;
  if (leg == 0 && aims_.caution > 0 && random_.Chance(0.5)) {
    bool& flared = draft.flared[random_.Between(0, 1)];
    flared = !flared;
    return;
  }
  const int change = (random_.Chance(0.5) ? 1 : -1) * (1 + ExtraTravel(0.6));
  const bool with_those_behind = random_.Chance(kChanceToMoveThoseBehind);
  const bool keep_the_rest = random_.Chance(kChanceToKeepTheRest);
  const auto next_of = [&](int index) { return index > 0 ? draft.legs[index].next : -1; };
  for (int index = leg; index < std::ssize(draft.legs); ++index) {
    int& travel = draft.legs[index].travel;
    if (index == leg || (with_those_behind && next_of(index) == next_of(leg))) {
      travel += change;
    } else if (keep_the_rest && next_of(next_of(index)) == leg) {
      // Legs two steps earlier run along the same line, and can keep their starts in place.
      travel += draft.cycle.JogsAt(draft.legs[leg].step - 1) ? -change : change;
    }
    travel = std::max(travel, LeastTravel(draft, index));
  }
}

// Sets the travel of a leg, given those before it in its join. A part starts a wall's thickness
// behind those that it runs into, or a little more.
void Drafter::LineUp(Draft& draft, int first, int index, double looseness) {
  constexpr double kChanceThatTheFrontWaits = 0.3;
  DraftLeg& leg = draft.legs[index];
  const Move move = draft.cycle.MoveAt(leg.step);
  leg.travel = 0;
  for (int earlier = first; earlier < index; ++earlier) {
    const DraftLeg& front = draft.legs[earlier];
    if (RunsInto(recipes_[leg.piece], recipes_[front.piece], front.corner - leg.corner, move)) {
      leg.behind |= front.behind | 1U << (earlier - first);
      leg.travel = std::max(leg.travel, front.travel + gap_);
    }
  }
  if (index > first) {
    leg.travel += ExtraTravel(looseness);
  } else if (draft.cycle.JogsAt(leg.step)) {
    // It must get past the wall that stopped it before.
    leg.travel = (recipes_[leg.piece].LengthAlong(move) + 1) / 2 + ExtraTravel(2);
  } else if (!random_.Chance(kChanceThatTheFrontWaits)) {
    const bool clears = recipes_[leg.piece].tiles > 1 && random_.Chance(0.6);
    leg.travel = clears ? recipes_[leg.piece].LengthAlong(move) + gap_ + ExtraTravel(1.5)
                        : ExtraTravel(gap_ + 1);
  }
}

// A tile that is needed late goes round further corners.
void Drafter::AddLane(Draft& draft, int leg, int travel) {
  DraftLeg& next = draft.legs[leg];
  next.source = LegSource::kEarlierLegs;
  const int step = next.step - 1;
  draft.legs.push_back({next.piece, next.corner, step, travel, leg, 0, LegSource::kHopper});
  if (step <= kLastFeedingStep) return;
  const bool may_be_short = step - 1 > kLastFeedingStep && draft.cycle.JogsAt(step - 1);
  AddLane(draft, static_cast<int>(draft.legs.size()) - 1,
          1 + (may_be_short ? 0 : gap_) + ExtraTravel(1));
}

// A tile that none runs into may come straight from a hopper. The others come round one corner.
// Their hoppers lie along the join, so they stand like stairs where they must.
void Drafter::FeedTiles(Draft& draft, int first, int end) {
  constexpr double kChanceToFeedALoneTile = 0.85;
  constexpr double kChanceToFeedIntoAJoin = 0.5;
  constexpr double kChanceOfAnotherWay = 0.03;
  const int step = draft.legs[first].step;
  const Move move = draft.cycle.MoveAt(step);
  std::uint32_t followed = 0;
  for (int index = first; index < end; ++index) followed |= draft.legs[index].behind;
  const int least_lane = gap_ + 1 + ExtraTravel(1.5);
  const int hopper_cells = aims_.rules.copies + (draft.cycle.RepeatsAMove(step - 1) ? 1 : 0);
  std::optional<std::pair<int, int>> last_fed;  // Where along the move, and by how long a lane.
  const bool point_forwards = !draft.cycle.JogsAt(step - 1);
  for (int count = 0; count < end - first; ++count) {
    const int index = point_forwards ? first + count : end - 1 - count;
    DraftLeg& tile = draft.legs[index];
    if (recipes_[tile.piece].tiles > 1 || tile.source != LegSource::kUndecided) continue;
    const double chance = end - first == 1 ? kChanceToFeedALoneTile : kChanceToFeedIntoAJoin;
    if (step == 1 || (step <= kLastFeedingStep && (followed >> (index - first) & 1) == 0 &&
                      random_.Chance(chance))) {
      tile.source = LegSource::kHopper;
      tile.travel = std::max(gap_ + 1, tile.travel + ExtraTravel(1.5));
    } else if (!random_.Chance(kChanceOfAnotherWay)) {
      const int along = Along(tile.corner, move) - tile.travel;
      const bool crowded = last_fed && std::abs(last_fed->first - along) < hopper_cells + gap_;
      last_fed = {along, crowded ? last_fed->second + gap_ + 1 : least_lane};
      AddLane(draft, index, last_fed->second);
    }
  }
}

// What does not fit where it is may fit further out. This lengthens some of the given legs.
int Drafter::MakeRoom(Draft& draft, std::span<const int> legs, int faults_before) {
  constexpr std::array kPushes = {1, 3, 6, 10, 16};
  constexpr int kLegsTried = 3;
  int fewest = Inspect(draft, 0).faults;
  for (int tried = 0; tried < kLegsTried && fewest > faults_before; ++tried) {
    const int leg = legs[random_.Next() % legs.size()];
    int pushed = 0;
    int best = 0;
    for (const int push : kPushes) {
      Lengthen(draft, leg, push - std::exchange(pushed, push));
      const int faults = Inspect(draft, 0).faults;
      if (faults < fewest) best = push;
      fewest = std::min(fewest, faults);
      if (fewest <= faults_before) break;
    }
    Lengthen(draft, leg, best - pushed);
  }
  return fewest;
}

void Drafter::AddParts(Draft& draft, int leg) {
  const int first = static_cast<int>(draft.legs.size());
  const int step = draft.legs[leg].step - 1;
  draft.legs[leg].source = LegSource::kEarlierLegs;
  parts_.clear();
  recipes_.ChooseParts({draft.legs[leg].piece, draft.legs[leg].corner}, draft.cycle, step, random_,
                       parts_);
  const double looseness = random_.Uniform(0, 1.2);
  for (const PlacedPiece& part : parts_) {
    draft.legs.push_back({part.piece, part.corner, step, 0, leg});
    LineUp(draft, first, static_cast<int>(draft.legs.size()) - 1, looseness);
  }
  FeedTiles(draft, first, static_cast<int>(draft.legs.size()));
}

int Drafter::AddSources(Draft& draft, int leg, int faults_before) {
  const int first = static_cast<int>(draft.legs.size());
  AddParts(draft, leg);
  const int last = static_cast<int>(draft.legs.size()) - 1;
  return MakeRoom(draft, std::array{first, first, leg, random_.Between(first, last)},
                  faults_before);
}

bool Drafter::Grow(Draft& draft, const PieceGrowth& growth) {
  constexpr double kLooseness = 0.8;
  for (DraftLeg& leg : draft.legs) leg.corner = leg.corner + growth.piece.corner;
  const int step = draft.legs.front().step - (growth.same_step ? 1 : 0);
  if (!growth.same_step) {
    InsertLeg(draft, 0, {});
    draft.legs[1].next = 0;
  }
  draft.legs.front() = {growth.whole, {}, step + 1, 0, DraftLeg::kNone, 0, LegSource::kEarlierLegs};
  ChooseWayOut(draft);
  int end = 1;
  while (end < std::ssize(draft.legs) && draft.legs[end].next == 0) ++end;
  const int other = growth.is_front ? end : 1;
  if (growth.other) {
    InsertLeg(draft, other, {growth.other->piece, growth.other->corner, step, 0, 0});
    ++end;
  }
  for (int leg = growth.same_step ? other : 1; leg < end; ++leg) LineUp(draft, 1, leg, kLooseness);
  const int first_added = static_cast<int>(draft.legs.size());
  FeedTiles(draft, 1, end);
  while (const std::optional<int> leg = NextUndecided(draft)) AddParts(draft, *leg);
  // The legs of this step, and the first of each arrival in the step before.
  std::vector<int> movable = {1};
  for (int leg = 1; leg < std::ssize(draft.legs); ++leg) {
    const int next = draft.legs[leg].next;
    if (leg < end || leg >= first_added || (next < end && next != draft.legs[leg - 1].next)) {
      movable.push_back(leg);
    }
  }
  return MakeRoom(draft, movable, 0) == 0;
}

void Drafter::ChooseWayOut(Draft& draft) {
  constexpr int kWayOn = 3;
  const bool is_whole = draft.legs.front().piece == Recipes::kWholeShape;
  draft.legs.front().travel = is_whole ? LeastTravel(draft, 0) : kWayOn;
  for (bool& flared : draft.flared) flared = aims_.caution > 0 && random_.Chance(0.5);
}

}  // namespace tiltd
