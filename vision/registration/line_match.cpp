#include "vision/registration/line_match.hpp"

#include <utility>

namespace tiltd {
namespace {

constexpr std::size_t kMostLines = 48;
constexpr std::size_t kMostPlacements = 14;
constexpr int kPlacesPerCell = 6;
constexpr int kPlacesPerBatch = 8;

constexpr double kLeastOverhang_cells = 1.5;
constexpr double kOverhangShare = 0.12;
constexpr double kSamePlacement_cells = 0.45;
constexpr double kWindow_places = 1.2;
constexpr double kWeightOfWideWindow = 0.7;
constexpr float kBlameForMissingEdge = 0.5F;
constexpr float kWorthOfBorder = 0.5F;
constexpr double kLeastShareSeen = 0.7;
constexpr double kGrowthPerPitch_cells = 0.25;
constexpr int kShortestSpan_cells = 6;

using ScoreBatch = std::array<float, kPlacesPerBatch>;

// How many cells the lines may reach past the profile, as tiles or a hand can hide the outermost.
double Overhang(const WallLines& lines) {
  return kLeastOverhang_cells + kOverhangShare * (lines.last - lines.first);
}

// Keeps the best placements, and of two that nearly coincide only the better.
class Shortlist {
 public:
  explicit Shortlist(const WallLines& lines) : first_(lines.first), last_(lines.last) {}

  [[nodiscard]] float bar() const {
    return best_.size() < kMostPlacements ? 0 : best_.back().score;
  }

  void Offer(LinePlacement offer) {
    const auto near = [&](const LinePlacement& kept) {
      const auto apart = [&](int line) {
        return std::abs(kept.start_px - offer.start_px + line * (kept.pitch_px - offer.pitch_px));
      };
      return std::max(apart(first_), apart(last_)) < kSamePlacement_cells * offer.pitch_px;
    };
    for (const LinePlacement& kept : best_) {
      if (kept.score >= offer.score && near(kept)) return;
    }
    std::erase_if(best_, near);
    best_.insert(
        std::ranges::upper_bound(best_, offer.score, std::greater(), &LinePlacement::score), offer);
    if (best_.size() > kMostPlacements) best_.pop_back();
  }

  [[nodiscard]] const std::vector<LinePlacement>& best() const { return best_; }

 private:
  int first_;
  int last_;
  std::vector<LinePlacement> best_;
};

// A placement scores the length of edge that it explains, less half of what it misses.
void TryPitch(const WallLines& lines, const EdgeProfile& profile, double pitch_px,
              Shortlist& shortlist) {
  const double step_px = pitch_px / kPlacesPerCell;
  const double earliest_px = profile.low_px() - (Overhang(lines) + lines.first) * pitch_px;
  const double latest_px = profile.high_px() + (Overhang(lines) - lines.last) * pitch_px;
  const int starts = static_cast<int>((latest_px - earliest_px) / step_px) + 1;
  if (starts < 1) return;

  std::array<std::vector<float>, 2> seen_px;
  const double window_px = std::max(kWindow_places * step_px, 1.0);
  for (int side = 0; side < 2; ++side) {
    seen_px[side].resize(starts + lines.cells * kPlacesPerCell + kPlacesPerBatch);
    for (std::size_t index = 0; index < seen_px[side].size(); ++index) {
      const double place_px =
          earliest_px + index * step_px + (side == 1 ? 1 : -1) * lines.growth_cells * pitch_px;
      // Two windows, so that the middle of a plateau wins.
      seen_px[side][index] =
          kWeightOfWideWindow *
              profile.LengthBetween(side == 1, place_px - window_px, place_px + window_px) +
          (1 - kWeightOfWideWindow) *
              profile.LengthBetween(side == 1, place_px - window_px / 2, place_px + window_px / 2);
    }
  }
  for (int start = 0; start < starts; start += kPlacesPerBatch) {
    ScoreBatch scores{};
    for (const WallLines::Line& line : lines.lines) {
      const float* seen = &seen_px[line.rising ? 1 : 0][start + line.place * kPlacesPerCell];
      const float expected = line.length_cells * pitch_px;
      const float gain = line.certain ? 1 + kBlameForMissingEdge : kWorthOfBorder;
      const float loss = line.certain ? kBlameForMissingEdge * expected : 0;
      for (int lane = 0; lane < kPlacesPerBatch; ++lane) {
        scores[lane] += gain * (seen[lane] < expected ? seen[lane] : expected) - loss;
      }
    }
    for (int lane = 0; lane < kPlacesPerBatch; ++lane) {
      if (scores[lane] <= shortlist.bar()) continue;
      shortlist.Offer({earliest_px + (start + lane) * step_px, pitch_px, scores[lane]});
    }
  }
}

}  // namespace

WallLines ListWallLines(const MazeEdges& edges, int axis) {
  WallLines result{.cells = axis == 0 ? edges.width : edges.height};
  std::vector<std::array<int, 2>> lengths(result.cells + 1);
  for (const WallEdge& edge : edges.all) {
    if (edge.Axis() != axis) continue;
    const int wall = axis == 0 ? edge.wall.x : edge.wall.y;
    const int open = axis == 0 ? edge.open.x : edge.open.y;
    ++lengths[std::max(wall, open)][open > wall ? 1 : 0];
  }
  result.first = result.cells;
  for (int place = 0; place <= result.cells; ++place) {
    const bool inner = place > 0 && place < result.cells;
    for (int side = 0; side < 2; ++side) {
      if (lengths[place][side] == 0) continue;
      result.lines.push_back({place, side == 1, lengths[place][side], inner});
      if (!inner) continue;
      result.first = std::min(result.first, place);
      result.last = place;
    }
  }
  if (result.first >= result.last) {
    result.first = 0;
    result.last = result.cells;
  }
  std::ranges::stable_sort(result.lines, std::greater(), &WallLines::Line::length_cells);
  result.lines.resize(std::min(result.lines.size(), kMostLines));
  return result;
}

WallLines Reversed(WallLines lines) {
  for (WallLines::Line& line : lines.lines) {
    line.place = lines.cells - line.place;
    line.rising = !line.rising;
  }
  lines.first = lines.cells - std::exchange(lines.last, lines.cells - lines.first);
  return lines;
}

double WidestPitch(const WallLines& lines, const EdgeProfile& profile) {
  const double span = lines.last - lines.first;
  return (profile.high_px() - profile.low_px()) /
         std::max(span - Overhang(lines), kLeastShareSeen * span);
}

std::vector<LinePlacement> PlaceLines(const WallLines& lines, const EdgeProfile& profile,
                                      double min_pitch_px, double max_pitch_px) {
  Shortlist shortlist(lines);
  // Each pitch moves the two ends an eighth of a cell further out than the one before.
  const double ratio =
      1 + kGrowthPerPitch_cells / std::max(lines.last - lines.first, kShortestSpan_cells);
  const int pitches = static_cast<int>(std::log(max_pitch_px / min_pitch_px) / std::log(ratio));
  for (int index = 0; index <= pitches; ++index) {
    TryPitch(lines, profile, max_pitch_px / std::pow(ratio, index), shortlist);
  }
  return shortlist.best();
}

}  // namespace tiltd
