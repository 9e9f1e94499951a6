#include "planner/factory/sturdy/recipes.hpp"

#include <numeric>

#include "planner/analysis/runs.hpp"
#include "planner/cuts/sliding.hpp"
#include "planner/cuts/straight_cuts.hpp"
#include "planner/factory/all_cores.hpp"
#include "planner/factory/sturdy/hazards.hpp"

namespace tiltd {
namespace {

// The pieces multiply with the cuts. Past this many, each gets only its most even ones.
constexpr std::size_t kManyPieces = 800;

constexpr float kCostOfALeg = 0.08F;
// A part travels so little that its way out may sweep away what it needed earlier.
constexpr float kCostOfCramping = 2;
// A part waits behind others, and so has further to go.
constexpr float kCostOfQueuing = 0.7F;
// Of two parts that both need joins, one must go round the other's. This is for each tile of the
// smaller.
constexpr float kCostOfADetour = 0.15F;
constexpr float kCostOfAnotherLane = 0.5F;
// It would sweep away the wall that lined up the part before it.
constexpr float kCostOfOverreaching = 1.5F;

int TurnIndex(ShortCycle cycle, int step) {
  return (cycle.MoveAt(step - 1) == RightOf(cycle.MoveAt(step)) ? 0 : 2) +
         (cycle.JogsAt(step) ? 1 : 0);
}

// Carves the slides with their ways in and their way out, and nothing else.
float HazardInTheOpen(Passage passage, bool jogs, int wall_cells, BitGrid& open) {
  const Move before = passage.move_before;
  constexpr float kUsualLean = 0.025F;  // Away from the wall that it starts at.
  passage.lean = before == RightOf(passage.move) ? -kUsualLean : kUsualLean;
  const int way = passage.whole.body->LengthAlong(before) + 1;
  open.Clear(2 * passage.whole.end.y + passage.whole.body->bounds.height());
  const auto carve = [&](const PartSlide& slide, Move move) {
    for (const CellBox& lane : slide.body->Facing(move).lanes) open.Add(slide.Sweep(lane, move));
  };
  for (const PartSlide& slide : passage.slides) {
    carve(slide, passage.move);
    carve({slide.body, slide.end - Offset(passage.move) * slide.travel, way}, before);
  }
  carve({passage.whole.body, passage.whole.end, way}, jogs ? Opposite(before) : before);
  open.FillGaps(wall_cells);
  float hazard = FindHazards(open, passage).Sum();
  // The stops before it must survive too.
  for (const PartSlide& slide : passage.slides) {
    const PartSlide start{slide.body, slide.end - Offset(passage.move) * slide.travel};
    hazard += FindHazards(open, {before, passage.move, {&start, 1}, start}).toppling;
  }
  return hazard;
}

// The least of some costs with this noise on each is chosen by Boltzmann's law.
float ChoiceNoise(Random& random) {
  constexpr float kTemperature = 0.25F;
  return kTemperature * std::log(-std::log(static_cast<float>(random.Uniform(1e-6, 1 - 1e-6))));
}

}  // namespace

Recipes::Recipes(const Shape& shape, const FactoryRules& rules, float caution, int last_step)
    : last_step_(last_step) {
  Add(RowRuns(shape.cells));
  for (int piece = 0; piece < std::ssize(entries_); ++piece) {
    FindSplits(piece, rules.bonding);
    SplitOffTiles(piece, rules.bonding);
  }
  if (caution > 0) {
    RunOnAllCores(static_cast<int>(entries_.size()),
                  [&](int piece) { Judge(entries_[piece], rules.wall_cells, caution); });
  }
  costs_.resize(entries_.size() * ShortCycle::kCount * (last_step + 1));
  std::vector<int> small_first(entries_.size());
  std::iota(small_first.begin(), small_first.end(), 0);
  std::ranges::stable_sort(small_first, {}, [&](int piece) { return (*this)[piece].tiles; });
  for (const int whole : small_first) {
    for (std::size_t move = 0; move < kAllMoves.size(); ++move) {
      for (const Split& split : entries_[whole].splits[move]) {
        entries_[split.front.piece].uses[move].push_back({whole, &split, true});
        entries_[split.rear.piece].uses[move].push_back({whole, &split, false});
      }
    }
  }
  RunOnAllCores(ShortCycle::kCount, [&](int number) { FindCosts({number}, small_first); });
}

PlacedPiece Recipes::Add(const std::vector<CellBox>& boxes) {
  const PlacedPiece placed = pieces_.Add(boxes);
  if (entries_.size() < pieces_.size()) entries_.push_back({PartBody(pieces_[placed.piece])});
  return placed;
}

void Recipes::FindSplits(int piece, Bonding bonding) {
  constexpr std::int64_t kWorkForOnePiece = 1'000'000;
  const std::size_t most_cuts = entries_.size() < kManyPieces ? 12 : 1;
  for (const Move along : {Move::kRight, Move::kDown}) {
    WorkBudget budget(kWorkForOnePiece);
    const Shape view = IsHorizontal(along) ? Transposed(pieces_[piece]) : pieces_[piece];
    for (TwoCut& cut : FindStraightCuts(view, bonding, CutLines::kAll, most_cuts, budget)) {
      if (IsHorizontal(along)) cut = Transposed(std::move(cut));
      const Split split{Add(cut.second), Add(cut.first)};
      entries_[piece].splits[static_cast<int>(along)].push_back(split);
      entries_[piece].splits[static_cast<int>(Opposite(along))].push_back(
          {split.rear, split.front});
    }
  }
}

// A tile may also slide into an inner corner, which no straight cut describes.
void Recipes::SplitOffTiles(int piece, Bonding bonding) {
  constexpr int kMostTiles = 14;
  const PartBody& body = entries_[piece].body;
  if (body.tiles > kMostTiles || entries_.size() > kManyPieces) return;
  for (const Cell tile : pieces_[piece].cells) {
    for (const Move move : kAllMoves) {
      const Cell side = Offset(RightOf(move));
      if (!body.Has(tile + Offset(move)) || body.Has(tile - Offset(move)) ||
          body.Has(tile + side) == body.Has(tile - side)) {
        continue;
      }
      std::vector<Cell> others = pieces_[piece].cells;
      std::erase(others, tile);
      const std::vector<CellBox> rear = {{tile, tile}};
      const std::vector<CellBox> front = RowRuns(others);
      if (!IsConnected(MakeShape(others)) || !CanSlideOnto(rear, front, move, bonding)) continue;
      const Split split{Add(front), Add(rear)};
      entries_[piece].splits[static_cast<int>(move)].push_back(split);
    }
  }
}

// In a jog the parts must get past the walls that stopped them before. Otherwise their way out runs
// back beside their way in, and should clear it.
void Recipes::Judge(Entry& entry, int wall_cells, float caution) {
  const PartBody& body = entry.body;
  const int margin = std::max(body.bounds.width(), body.bounds.height()) + 3 * wall_cells + 4;
  // A piece this long is left unjudged; the inspection of drafts still covers it.
  if (2 * margin + body.bounds.width() > BitGrid::kWidth) return;
  const PartSlide whole{&body, {margin, margin}};
  BitGrid open;
  const auto judge = [&](Move move, std::vector<PartSlide> slides) {
    HazardCosts costs;
    for (int turn = 0; turn < std::ssize(costs); ++turn) {
      const bool jogs = turn % 2 == 1;
      const Move before = turn < 2 ? RightOf(move) : Opposite(RightOf(move));
      const auto cost_with = [&](int travel) {
        slides.front().travel = travel;
        if (slides.size() > 1) slides.back().travel = travel + wall_cells;
        return caution *
               CostOfHazard(HazardInTheOpen({move, before, slides, whole}, jogs, wall_cells, open));
      };
      const int length = body.LengthAlong(move);
      costs[turn] = cost_with(jogs ? length / 2 + 2 : length + wall_cells);
      if (costs[turn] > kCostOfCramping) {
        costs[turn] = std::min(costs[turn], kCostOfCramping + cost_with(jogs ? length / 2 + 1 : 0));
      }
    }
    return costs;
  };
  for (const Move move : kAllMoves) {
    entry.hazards[static_cast<int>(move)] = judge(move, {whole});
    for (Split& split : entry.splits[static_cast<int>(move)]) {
      split.hazards = judge(move, {{&(*this)[split.front.piece], whole.end + split.front.corner},
                                   {&(*this)[split.rear.piece], whole.end + split.rear.corner}});
    }
  }
}

std::size_t Recipes::IndexOf(int piece, ShortCycle cycle, int step) const {
  return (cycle.number * (last_step_ + 1) + step) * entries_.size() + piece;
}

float Recipes::Cost(int piece, ShortCycle cycle, int step) const {
  if (step < 1) return kImpossible;
  const Costs& costs = costs_[IndexOf(piece, cycle, step)];
  return std::min(costs.sliding, costs.joining);
}

float Recipes::CostToStart(int piece, ShortCycle cycle, int step) const {
  const bool is_fed = (*this)[piece].tiles == 1 && step <= kLastFeedingStep;
  return kCostOfALeg + (is_fed ? 0 : Cost(piece, cycle, step - 1));
}

float Recipes::CostOfJoin(const Split& split, ShortCycle cycle, int step) const {
  const int smaller = std::min((*this)[split.front.piece].tiles, (*this)[split.rear.piece].tiles);
  return split.hazards[TurnIndex(cycle, step)] + (smaller > 1 ? kCostOfADetour * smaller : 0);
}

float Recipes::CostOfFollowing(const Split& split, ShortCycle cycle, int step) const {
  const auto reach = [&](const PlacedPiece& part) {
    return Reach((*this)[part.piece].bounds + part.corner, cycle.MoveAt(step - 1));
  };
  const bool is_wide = (*this)[split.front.piece].Facing(cycle.MoveAt(step)).lanes.size() > 1;
  return ((*this)[split.rear.piece].tiles > 1 ? kCostOfQueuing
          : is_wide                           ? kCostOfAnotherLane
                                              : 0) +
         (reach(split.rear) > reach(split.front) ? kCostOfOverreaching : 0);
}

std::array<float, 2> Recipes::CostsOf(const Split& split, ShortCycle cycle, int step) const {
  const float cost = CostOfJoin(split, cycle, step) + CostToStart(split.rear.piece, cycle, step);
  return {cost + CostToStart(split.front.piece, cycle, step),
          cost + costs_[IndexOf(split.front.piece, cycle, step)].joining +
              CostOfFollowing(split, cycle, step)};
}

// Calls visit(growth, cost of finishing that way).
template <class Visit>
void Recipes::ForEachGrowth(int piece, ShortCycle cycle, int step, Visit visit) const {
  const Entry& entry = entries_[piece];
  for (const int then : {step, step + 1}) {
    if (then < 2 || then > last_step_) continue;
    const int move = static_cast<int>(cycle.MoveAt(then));
    if (then > step) {
      visit(PieceGrowth{piece, {piece}}, entry.hazards[move][TurnIndex(cycle, then)] + kCostOfALeg +
                                             CostToFinish(piece, cycle, then));
    }
    for (const auto& [whole, split, is_front] : entry.uses[move]) {
      if (then == step && !is_front) continue;
      const PlacedPiece& other = is_front ? split->rear : split->front;
      if ((*this)[other.piece].tiles > entry.body.tiles) continue;
      visit(
          PieceGrowth{whole, is_front ? split->front : split->rear, other, is_front, then == step},
          CostOfJoin(*split, cycle, then) + CostToStart(other.piece, cycle, then) +
              (then == step ? CostOfFollowing(*split, cycle, then) : kCostOfALeg) +
              CostToFinish(whole, cycle, then));
    }
  }
}

void Recipes::FindCosts(ShortCycle cycle, std::span<const int> small_first) {
  for (int step = 1; step <= last_step_; ++step) {
    const int move = static_cast<int>(cycle.MoveAt(step));
    for (const int piece : small_first) {
      const Entry& entry = entries_[piece];
      Costs& costs = costs_[IndexOf(piece, cycle, step)];
      costs.sliding = entry.hazards[move][TurnIndex(cycle, step)] + CostToStart(piece, cycle, step);
      if (step == 1) continue;
      for (const Split& split : entry.splits[move]) {
        costs.joining = std::min(costs.joining, std::ranges::min(CostsOf(split, cycle, step)));
      }
    }
  }
  for (int step = last_step_; step >= 1; --step) {
    for (auto piece = small_first.rbegin(); piece != small_first.rend(); ++piece) {
      float least = *piece == kWholeShape ? 0 : kImpossible;
      ForEachGrowth(*piece, cycle, step,
                    [&](const PieceGrowth&, float cost) { least = std::min(least, cost); });
      costs_[IndexOf(*piece, cycle, step)].finishing = least;
    }
  }
}

std::optional<PieceGrowth> Recipes::ChooseGrowth(int piece, ShortCycle cycle, int step,
                                                 Random& random) const {
  constexpr float kMostNoise = 5;
  constexpr float kBoldness = 3;  // The search judges each try, so it can afford odd ones.
  std::optional<PieceGrowth> best;
  float least = kImpossible;
  const float hopeless = CostToFinish(piece, cycle, step) + kMostNoise;
  ForEachGrowth(piece, cycle, step, [&](const PieceGrowth& growth, float cost) {
    if (cost >= hopeless) return;
    cost += kBoldness * ChoiceNoise(random);
    if (cost >= least) return;
    least = cost;
    best = growth;
  });
  return best;
}

void Recipes::ChooseParts(PlacedPiece whole, ShortCycle cycle, int step, Random& random,
                          std::vector<PlacedPiece>& parts) const {
  const Costs& costs = costs_[IndexOf(whole.piece, cycle, step)];
  const float moving = costs.sliding + ChoiceNoise(random);
  if (moving <= costs.joining + ChoiceNoise(random)) {
    parts.push_back(whole);
  } else {
    ChooseJoin(whole, cycle, step, random, parts);
  }
}

void Recipes::ChooseJoin(PlacedPiece whole, ShortCycle cycle, int step, Random& random,
                         std::vector<PlacedPiece>& parts) const {
  Split best;
  bool front_joins = false;
  float least = kImpossible;
  for (const Split& split : entries_[whole.piece].splits[static_cast<int>(cycle.MoveAt(step))]) {
    const std::array<float, 2> costs = CostsOf(split, cycle, step);
    for (const int way : {0, 1}) {
      const float cost = costs[way] == kImpossible ? kImpossible : costs[way] + ChoiceNoise(random);
      if (cost >= least) continue;
      least = cost;
      best = split;
      front_joins = way == 1;
    }
  }
  const PlacedPiece front{best.front.piece, whole.corner + best.front.corner};
  if (front_joins) {
    ChooseJoin(front, cycle, step, random, parts);
  } else {
    parts.push_back(front);
  }
  parts.push_back({best.rear.piece, whole.corner + best.rear.corner});
}

}  // namespace tiltd
