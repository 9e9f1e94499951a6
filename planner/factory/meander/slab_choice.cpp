// A move sees its piece as lines that lie across it, counted from the rear. The slabs came in from
// one side, and then sweep every cell ahead of them. So a wall can have stopped only a line that
// reaches as far from that side as all the lines behind it: a ledge. A slab needs a ledge, and is
// carried if its centre lies between its first ledge and its last.
#include "planner/factory/meander/slab_choice.hpp"

#include <cmath>
#include <optional>
#include <unordered_map>
#include <utility>

#include "planner/analysis/monotone.hpp"
#include "planner/factory/stop_rule.hpp"

namespace tiltd {
namespace {

// Every way to slice a piece is weighed while the shape and the piece are this small.
constexpr int kMostTilesToWeighFully = 100;
constexpr int kMostLinesToWeighFully = 16;
// In a larger shape, every way to slice so many columns. They are all ready by this step.
constexpr int kMostColumnsToWeigh = 6;
constexpr int kStepsForWeighedColumns = 13;

struct SlabCost {
  int weak_stops = 0;
  double risk = 0;  // A rough chance of any other mishap.

  friend SlabCost operator+(const SlabCost& a, const SlabCost& b) {
    return {a.weak_stops + b.weak_stops, a.risk + b.risk};
  }
  friend bool operator<(const SlabCost& a, const SlabCost& b) {
    return std::pair(a.weak_stops, a.risk) < std::pair(b.weak_stops, b.risk);
  }
};

struct Slicing {
  SlabCost cost;
  std::vector<CellBox> slabs;  // The rear one first.
};

// One line, or several in a row. `ahead` counts lines, and `aside` grows the way that slabs came.
struct LineSums {
  CellBox box;
  double tiles = 0;
  double ahead = 0;
  double aside = 0;
  double ahead_squared = 0;
  double aside_squared = 0;
  int first_ledge = -1;
  int last_ledge = -1;

  void Add(const LineSums& next) {
    box = tiles == 0 ? next.box : BoxAround(box, next.box);
    tiles += next.tiles;
    ahead += next.ahead;
    aside += next.aside;
    ahead_squared += next.ahead_squared;
    aside_squared += next.aside_squared;
    if (first_ledge < 0) first_ledge = next.first_ledge;
    last_ledge = std::max(last_ledge, next.last_ledge);
  }
  [[nodiscard]] bool HasLedge() const { return first_ledge >= 0; }
};

// A piece as the move of one step sees it.
class PieceLines {
 public:
  PieceLines(const std::vector<Cell>& tiles, const CellBox& box, int step)
      : move_(MeanderMove(step)),
        came_(MeanderMove(step - 1)),
        goes_(MeanderMove(step + 1)),
        lines_(IsHorizontal(move_) ? box.width() : box.height()) {
    for (const Cell tile : tiles) {
      const double ahead = Along(tile, move_) + Reach(box, Opposite(move_));
      const double aside = Along(tile, came_);
      lines_[static_cast<int>(ahead)].Add(
          {{tile, tile}, 1, ahead, aside, ahead * ahead, aside * aside});
    }
    for (int index = 0, furthest = Height(0); index < count(); ++index) {
      if (Height(index) < furthest) continue;
      furthest = Height(index);
      lines_[index].first_ledge = lines_[index].last_ledge = index;
    }
  }

  [[nodiscard]] int count() const { return static_cast<int>(lines_.size()); }
  [[nodiscard]] const LineSums& operator[](int index) const { return lines_[index]; }
  [[nodiscard]] int Height(int index) const { return Reach(lines_[index].box, came_); }

  [[nodiscard]] LineSums Slab(int begin, int end) const {
    LineSums slab;
    for (int index = begin; index < end; ++index) slab.Add(lines_[index]);
    return slab;
  }

  // The lines before which the heights, having fallen, rise again.
  [[nodiscard]] std::vector<int> Valleys(int begin, int end) const {
    std::vector<int> valleys;
    bool falling = false;
    for (int index = begin + 1; index < end; ++index) {
      const int rise = Height(index) - Height(index - 1);
      if (rise > 0 && falling) valleys.push_back(index);
      if (rise != 0) falling = rise < 0;
    }
    return valleys;
  }

  // Of the slab's stop, and of its travel from there. `end` is the line after it.
  [[nodiscard]] SlabCost CostOf(const LineSums& slab, int end) const {
    constexpr double kRiskOfALeg = 0.01;
    constexpr double kRiskOfAStopAlone = 0.7;
    if (slab.tiles == 1) return {};
    const double centre = slab.ahead / slab.tiles;
    SlabCost cost{IsCarriedBetween(centre, slab.first_ledge, slab.last_ledge) ? 0 : 1,
                  kRiskOfALeg + RiskOfTurning(slab, count() + 2 * (count() - end))};
    // The front slab waits for the others at the stop of the whole.
    if (end == count() && slab.box != Slab(0, end).box) {
      const double toward_exit = (goes_ == came_ ? 1 : -1) * slab.aside / slab.tiles;
      if (!IsCarriedBetween(toward_exit, -Reach(slab.box, Opposite(goes_)),
                            Reach(lines_.back().box, goes_))) {
        cost.risk += kRiskOfAStopAlone;
      }
    }
    return cost;
  }

 private:
  // Unequal drag turns a slab, and walls hold it the better the longer it is.
  [[nodiscard]] double RiskOfTurning(const LineSums& slab, int travel_cells) const {
    constexpr double kDragScatter = 0.15;
    constexpr double kTurningDragOfATile = 0.58;
    constexpr double kRiskPerSquareRadian = 0.5;
    constexpr double kMostRisk = 0.5;
    const double width = slab.aside_squared - slab.aside * slab.aside / slab.tiles;
    const double length = slab.ahead_squared - slab.ahead * slab.ahead / slab.tiles;
    const double yaw_rad = kDragScatter * std::sqrt(std::max(width, 0.0)) * travel_cells /
                           (width + length + kTurningDragOfATile * slab.tiles);
    const int lines = IsHorizontal(move_) ? slab.box.width() : slab.box.height();
    return std::min(kMostRisk, kRiskPerSquareRadian * yaw_rad * yaw_rad / lines);
  }

  Move move_;
  Move came_;
  Move goes_;
  std::vector<LineSums> lines_;
};

class SlabChooser {
 public:
  explicit SlabChooser(const Shape& shape)
      : tiles_(shape),
        whole_(BoxAround(shape.cells)),
        is_small_(std::ssize(shape.cells) <= kMostTilesToWeighFully),
        is_column_convex_(FindEnvelopes(shape).has_value()) {}

  [[nodiscard]] bool is_small() const { return is_small_; }
  [[nodiscard]] bool MayChoose() const { return is_column_convex_ || IsWeighedFully(whole_); }

  std::optional<SlabChoice> DeliverOn(int step) {
    const PieceLines lines(tiles_.Within(whole_), whole_, step);
    const std::optional<Slicing> leg = SliceBefore(lines, {}, step);
    if (!leg) return std::nullopt;
    return SlabChoice{{whole_, {Grow(whole_, step - 1)}}, step, leg->cost.weak_stops};
  }

 private:
  struct PieceKey {
    CellBox box;
    int step = 0;

    friend bool operator==(const PieceKey&, const PieceKey&) = default;
  };
  struct PieceHash {
    std::size_t operator()(const PieceKey& key) const {
      constexpr std::size_t kPrime = 1'000'003;
      std::size_t hash = key.step;
      for (const Cell corner : {key.box.min, key.box.max}) {
        hash = (hash * kPrime + corner.x) * kPrime + corner.y;
      }
      return hash;
    }
  };

  [[nodiscard]] bool IsWeighedFully(const CellBox& box) const {
    return is_small_ && std::max(box.width(), box.height()) <= kMostLinesToWeighFully;
  }

  bool IsOnePiece(const CellBox& box) {
    if (!IsWeighedFully(box)) return true;  // Whole columns of a column convex shape.
    const auto [known, is_new] = connected_.try_emplace({box});
    if (is_new) known->second = IsConnected(MakeShape(tiles_.Within(box)));
    return known->second;
  }

  SlabTree Grow(const CellBox& box, int step) {
    SlabTree tree{box};
    for (const CellBox& slab : Best(box, step).value().slabs) {
      tree.slabs.push_back(Grow(slab, step - 1));
    }
    return tree;
  }

  // The piece is to be whole at the end of this step.
  const std::optional<Slicing>& Best(const CellBox& box, int step) {
    static const std::optional<Slicing> kTooEarly;
    static const std::optional<Slicing> kFromAHopper = Slicing();
    if (box.area() == 1 && IsHorizontal(MeanderMove(step))) return kFromAHopper;
    if (step <= 1) return kTooEarly;
    // Whole cycles later only the tiles' delays differ.
    if (box.width() <= kMostColumnsToWeigh && !IsWeighedFully(box) &&
        step >= kStepsForWeighedColumns + kMeanderPeriod) {
      step = kStepsForWeighedColumns + (step - kStepsForWeighedColumns) % kMeanderPeriod;
    }
    if (const auto known = best_.find({box, step}); known != best_.end()) return known->second;
    std::optional<Slicing> slicing = Slice(box, step);
    return best_[{box, step}] = std::move(slicing);
  }

  std::optional<Slicing> Slice(const CellBox& box, int step) {
    const PieceLines lines(tiles_.Within(box), box, step);
    if (IsWeighedFully(box)) return WeighAll(lines, step);
    if (IsHorizontal(MeanderMove(step))) {
      return box.width() <= kMostColumnsToWeigh ? WeighAll(lines, step) : SliceColumns(lines, step);
    }
    return SliceBefore(lines, box.width() == 1 ? LedgesOf(lines) : std::vector<int>(), step);
  }

  // But for the first line, which always is one.
  static std::vector<int> LedgesOf(const PieceLines& lines) {
    std::vector<int> ledges;
    for (int index = 1; index < lines.count(); ++index) {
      if (lines[index].HasLedge()) ledges.push_back(index);
    }
    return ledges;
  }

  // Cuts at every ledge if that leaves the slabs time enough. Else it halves the valleys, now or,
  // if the higher half is the rear one, on the move before last, which runs the other way.
  std::optional<Slicing> SliceColumns(const PieceLines& lines, int step) {
    const std::vector<int> ledges = LedgesOf(lines);
    bool is_in_time = true;
    for (std::size_t slab = 0; slab <= ledges.size() && is_in_time; ++slab) {
      const int begin = slab == 0 ? 0 : ledges[slab - 1];
      const int end = slab == ledges.size() ? lines.count() : ledges[slab];
      // It starts at its highest line, so without a valley one move joins its columns.
      const std::size_t valleys = lines.Valleys(begin, end).size();
      const int ready = valleys == 0 ? 3 : 5 + kMeanderPeriod * BalancedDepth(valleys);
      is_in_time = end - begin == 1 || ready <= step - 2;
    }
    if (is_in_time) return SliceBefore(lines, ledges, step);
    const std::vector<int> valleys = lines.Valleys(0, lines.count());
    if (valleys.empty()) return std::nullopt;
    const int middle = valleys[valleys.size() / 2];
    const bool front_is_higher = !ledges.empty() && ledges.back() >= middle;
    return SliceBefore(lines, front_is_higher ? std::vector{middle} : std::vector<int>(), step);
  }

  // Each slab must have a ledge.
  std::optional<Slicing> SliceBefore(const PieceLines& lines, std::vector<int> cuts, int step) {
    cuts.push_back(lines.count());
    Slicing slicing;
    int begin = 0;
    for (const int end : cuts) {
      const LineSums slab = lines.Slab(std::exchange(begin, end), end);
      const std::optional<Slicing>& made = Best(slab.box, step - 1);
      if (!made) return std::nullopt;
      slicing.cost = slicing.cost + made->cost + lines.CostOf(slab, end);
      slicing.slabs.push_back(slab.box);
    }
    return slicing;
  }

  // The rear lines decide a slab's ledges however they are sliced, so each prefix is solved once.
  std::optional<Slicing> WeighAll(const PieceLines& lines, int step) {
    std::vector<std::optional<Slicing>> before(lines.count() + 1);
    before[0] = Slicing();
    for (int begin = 0; begin < lines.count(); ++begin) {
      const std::optional<Slicing>& rear = before[begin];
      if (!rear) continue;
      LineSums slab;
      for (int end = begin + 1; end <= lines.count(); ++end) {
        slab.Add(lines[end - 1]);
        if (!slab.HasLedge() || !IsOnePiece(slab.box)) continue;
        std::optional<Slicing>& best = before[end];
        const SlabCost cost = rear->cost + lines.CostOf(slab, end);
        if (best && !(cost < best->cost)) continue;
        const std::optional<Slicing>& made = Best(slab.box, step - 1);
        if (!made || (best && !(cost + made->cost < best->cost))) continue;
        best = {cost + made->cost, rear->slabs};
        best->slabs.push_back(slab.box);
      }
    }
    return std::move(before.back());
  }

  TilesByColumn tiles_;
  CellBox whole_;
  bool is_small_;
  bool is_column_convex_;
  std::unordered_map<PieceKey, bool, PieceHash> connected_;
  std::unordered_map<PieceKey, std::optional<Slicing>, PieceHash> best_;
};

}  // namespace

std::vector<SlabChoice> ChooseSlabs(const Shape& shape, int latest_delivery) {
  constexpr int kMostAlike = 4;  // With as many weak stops.
  SlabChooser chooser(shape);
  std::vector<SlabChoice> choices;
  if (!chooser.MayChoose()) return choices;
  int alike = 0;
  for (int step = 2; step <= latest_delivery; ++step) {
    if (alike >= kMostAlike && choices.back().weak_stops == 0) break;
    // A large shape is tried at the earliest, and in the last cycle.
    if (!chooser.is_small() && !choices.empty()) {
      if (choices.back().weak_stops == 0) break;
      step = std::max(step, latest_delivery - kMeanderPeriod + 1);
    }
    std::optional<SlabChoice> choice = chooser.DeliverOn(step);
    if (!choice) continue;
    if (!choices.empty() && choice->weak_stops < choices.back().weak_stops) alike = 0;
    if (!choices.empty() && choice->weak_stops > choices.back().weak_stops) continue;
    if (++alike <= (chooser.is_small() ? kMostAlike : 1)) choices.push_back(std::move(*choice));
  }
  return choices;
}

}  // namespace tiltd
