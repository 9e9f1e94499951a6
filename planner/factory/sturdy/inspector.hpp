// Carves a draft, and finds what is wrong with it and what it costs.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "planner/factory/sturdy/hazards.hpp"
#include "planner/factory/sturdy/recipes.hpp"

namespace tiltd {

// What a sturdy layout is judged by.
struct SturdyAims {
  FactoryRules rules;
  float caution = 0;        // Multiplies the cost of hazards; 0 for guided tiles.
  float lean_per_cell = 0;  // The pull's slope, for each cell from the coil's axis.
  BoardLimits limits;
};

struct Inspection {
  int faults = 0;    // Without any, the factory is right at all speeds and can be cut.
  float hazard = 0;  // The chance that a copy goes wrong.
  float cost = 0;
};

// Faults first, then the cost.
inline bool IsBetter(const Inspection& a, const Inspection& b) {
  return std::pair(a.faults > 0, a.cost) < std::pair(b.faults > 0, b.cost);
}

class Inspector {
 public:
  Inspector(const Recipes& recipes, const SturdyAims& aims);

  // A leg whose source is undecided needs only a place to start from.
  // Once the cost is past `ceiling`, no further hazard is looked for.
  Inspection Inspect(const Draft& draft, float ceiling = Recipes::kImpossible);
  // Each unit is about a tenth of a microsecond.
  [[nodiscard]] std::int64_t work_done() const { return work_done_; }
  // For a complete draft without faults.
  FactoryLayout LayOut(const Draft& draft);

  // The least travel of the last leg, which starts clear of the outlet.
  [[nodiscard]] int OutletLength(Move move) const;

 private:
  // Legs that end as one part.
  struct Arrival {
    int step;
    int first;  // In slides_, and unless it is assumed, in the draft's legs.
    int count;
    PartSlide whole;
  };
  struct Hopper {
    int leg;
    Cell gate;
    CellBox cells;
  };
  struct Remembered {
    std::uint64_t key = 0;
    float hazard = 0;
    float cost = 0;
  };

  void Place(const Draft& draft);
  void PlaceOutlet(const Draft& draft);
  void MoveOntoGrid();
  void Fault(int cells);
  void Carve(const Draft& draft);
  void CarveArrival(const Draft& draft, const Arrival& arrival);
  void CheckJoin(const Draft& draft, const Arrival& arrival);
  void CheckWalls(const Draft& draft);
  void AddHazards(const Draft& draft, const Arrival& arrival);

  const Recipes& recipes_;
  const SturdyAims& aims_;
  int margin_;
  std::int64_t work_done_ = 0;
  Inspection found_;
  std::vector<PartSlide> slides_;
  std::vector<Arrival> arrivals_;
  std::vector<Hopper> hoppers_;
  std::vector<CellBox> taken_;  // Around each hopper, and each slide but the last.
  bool has_outlet_ = false;     // Else the last leg is only the start of a way on.
  CellBox outlet_;
  CellBox bounds_;
  BitGrid open_;
  BitGrid near_hoppers_;
  std::array<BitGrid, ShortCycle::kPeriod> near_moving_;
  std::vector<Remembered> remembered_;
};

}  // namespace tiltd
