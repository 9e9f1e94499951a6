#include "vision/detection/residue.hpp"

#include <numbers>
#include <opencv2/core.hpp>
#include <opencv2/core/hal/intrin.hpp>

namespace tiltd {
namespace {

using Quad = cv::v_float32x4;  // Four samples of a row.

constexpr std::size_t kMostResidueCells = 8192;
constexpr float kHalfTile_samples = kSamplesPerSide / 2.0F;
constexpr float kEdgeBlur_samples = 0.95F;  // From an edge to where its blur ends.
constexpr float kSolidCover = 0.85F;
constexpr float kBlurResidue = 0.25F;
constexpr float kSurroundWeight = 0.7F;
constexpr float kInnerSurround = 1.1F;  // In tile widths.
constexpr float kOuterSurround = 1.6F;
constexpr float kMostBareOfCore_samples = 1.5F;
constexpr float kLongestStep_samples = 0.6F;
constexpr float kWidestStep_rad = 0.2F;
constexpr float kShiftDamping = 0.4F;
constexpr float kTurnDamping = 1;

Quad All(float value) { return cv::v_setall_f32(value); }

// A tile's cover of four samples, and how that changes with its pose.
struct Imprint {
  Quad cover, by_x, by_y, by_angle;
};

struct Ramp {
  Quad height, slope;
};

inline Ramp RampAt(Quad depth_samples) {
  const Quad depth = depth_samples * All(1 / kEdgeBlur_samples);
  const Quad t = cv::v_min(cv::v_max(depth, All(-1)), All(1));
  return {All(0.5F) + t * (All(0.75F) - All(0.25F) * t * t),
          (All(1) - t * t) * All(0.75F / kEdgeBlur_samples)};
}

inline Imprint SquareImprint(Quad dx, Quad dy, Quad cosine, Quad sine, Quad half) {
  const Quad u = dx * cosine + dy * sine;
  const Quad v = dy * cosine - dx * sine;
  const Ramp along = RampAt(half - cv::v_abs(u));
  const Ramp across = RampAt(half - cv::v_abs(v));
  const Quad by_u = (along.slope * across.height) ^ (u & All(-0.0F));
  const Quad by_v = (across.slope * along.height) ^ (v & All(-0.0F));
  return {along.height * across.height, by_u * cosine - by_v * sine, by_u * sine + by_v * cosine,
          by_v * u - by_u * v};
}

inline Imprint DiscImprint(Quad dx, Quad dy, Quad half) {
  const Quad radius = cv::v_sqrt(dx * dx + dy * dy + All(1e-6F));
  const Ramp ramp = RampAt(half - radius);
  const Quad slope = ramp.slope / radius;
  return {ramp.height, slope * dx, slope * dy, All(0)};
}

}  // namespace

Residue::Residue(const CellGrid& grid, TileOutline outline)
    : grid_(grid), round_(outline == TileOutline::kRound), copied_(grid) {
  left_.reserve(std::min(grid.size(), kMostResidueCells) * kSamplesPerCell);
  sight_.reserve(left_.capacity());
  for (int angle = 0; angle < angles(); ++angle) {
    const Quad cosine = All(std::cos(AngleOf(angle)));
    const Quad sine = All(std::sin(AngleOf(angle)));
    for (int place = 0; place < kWindow * kWindow; ++place) {
      const int row = place / kWindow;
      const auto cover = [&](float scale) {
        const Quad dx = All((place % kWindow - (kWindow - 1) / 2.0F) / scale);
        const Quad dy = All((row - (kWindow - 1) / 2.0F) / scale);
        const Quad half = All(kHalfTile_samples);
        return (round_ ? DiscImprint(dx, dy, half) : SquareImprint(dx, dy, cosine, sine, half))
            .cover.get0();
      };
      insides_[angle][place] = cover(1);
      surrounds_[angle][place] =
          kSurroundWeight * std::max(cover(kOuterSurround) - cover(kInnerSurround), 0.0F);
    }
  }
}

float Residue::AngleOf(int angle) { return angle * std::numbers::pi_v<float> / 2 / kAngles; }

bool Residue::Open(const Coverage& coverage, std::span<const int> cells) {
  Cell low = coverage.FirstSampleOf(cells.front());
  Cell high = coverage.FirstSampleOf(cells.back());
  for (const int index : cells) {
    low.x = std::min(low.x, coverage.FirstSampleOf(index).x);
    high.x = std::max(high.x, coverage.FirstSampleOf(index).x);
  }
  origin_ = low - Cell{2, 2} * kSamplesPerSide;
  size_ = high - low + Cell{5, 5} * kSamplesPerSide;
  const std::size_t area = static_cast<std::size_t>(size_.x) * size_.y;
  if (area > left_.capacity()) return false;
  half_width_ = coverage.tile_width_samples() / 2;
  left_.assign(area, 0);
  sight_.assign(area, 1);
  copied_.Clear();
  for (const int index : cells) {
    grid_.ForEachNear(index, 1, [&](int near) {
      if (copied_.Add(near)) Copy(coverage, near);
    });
  }
  return true;
}

void Residue::Copy(const Coverage& coverage, int index) {
  const int corner = PlaceOf(coverage.FirstSampleOf(index));
  const Patch& patch = coverage.PatchOf(index);
  const float in_view = coverage.hidden().Has(index) ? 0 : 1;
  for (int y = 0; y < kSamplesPerSide; ++y) {
    for (int x = 0; x < kSamplesPerSide; ++x) {
      left_[corner + y * size_.x + x] = patch[y * kSamplesPerSide + x].cover;
      sight_[corner + y * size_.x + x] = patch[y * kSamplesPerSide + x].sight * in_view;
    }
  }
  if (grid_.IsFree(index) || coverage.IsSampled(index)) return;
  // A tile may reach a little way into a wall's cell, since channels are cut with clearance.
  for (const Move side : kAllMoves) {
    if (!grid_.IsFree(index + grid_.Step(side))) continue;
    const int depth = side == Move::kRight || side == Move::kDown ? kSamplesPerSide - 1 : 0;
    for (int along = 0; along < kSamplesPerSide; ++along) {
      sight_[corner + (IsHorizontal(side) ? along * size_.x + depth : depth * size_.x + along)] = 0;
    }
  }
}

// Calls visit(place, imprint) over the window around a tile.
template <class Visit>
void Residue::ForEachQuad(const FittedTile& tile, Visit visit) const {
  const Cell corner{cvRound(tile.x) - kWindow / 2, cvRound(tile.y) - kWindow / 2};
  const Quad cosine = All(std::cos(tile.angle_rad));
  const Quad sine = All(std::sin(tile.angle_rad));
  const Quad half = All(half_width_);
  // An upright tile does not reach the first and the last row.
  const int skipped = tile.angle_rad == 0 ? 1 : 0;
  for (int y = skipped; y < kWindow - skipped; ++y) {
    const Quad dy = All(corner.y + y + 0.5F - tile.y);
    for (int x = 0; x < kWindow; x += Quad::nlanes) {
      const Quad dx = All(corner.x + x + 0.5F - tile.x) + Quad(0, 1, 2, 3);
      visit(PlaceOf(corner + Cell{x, y}),
            round_ ? DiscImprint(dx, dy, half) : SquareImprint(dx, dy, cosine, sine, half));
    }
  }
}

float Residue::Subtract(const FittedTile& tile, float sign) {
  Quad gain = All(0);
  ForEachQuad(tile, [&](int place, const Imprint& imprint) {
    const Quad before = cv::v_load(&left_[place]);
    const Quad after = before - imprint.cover * All(sign);
    cv::v_store(&left_[place], after);
    gain += cv::v_load(&sight_[place]) * (before * before - after * after);
  });
  return cv::v_reduce_sum(gain);
}

float Residue::SightOf(const FittedTile& tile) const {
  Quad sum = All(0);
  ForEachQuad(tile, [&](int place, const Imprint& imprint) {
    sum += cv::v_load(&sight_[place]) * imprint.cover * imprint.cover;
  });
  return cv::v_reduce_sum(sum);
}

FittedTile Residue::Stepped(const FittedTile& tile, bool by_free_edges) const {
  std::array<Quad, 9> sums;
  sums.fill(All(0));
  const Quad solid = All(by_free_edges ? kSolidCover : 1e9F);
  ForEachQuad(tile, [&](int place, const Imprint& imprint) {
    const Quad left = cv::v_load(&left_[place]);
    const Quad weight = cv::v_load(&sight_[place]) & (left < solid);
    const Quad miss = left - imprint.cover;
    const Quad x = weight * imprint.by_x;
    const Quad y = weight * imprint.by_y;
    const Quad turn = weight * imprint.by_angle;
    sums[0] += x * imprint.by_x;
    sums[1] += x * imprint.by_y;
    sums[2] += x * imprint.by_angle;
    sums[3] += y * imprint.by_y;
    sums[4] += y * imprint.by_angle;
    sums[5] += turn * imprint.by_angle;
    sums[6] += x * miss;
    sums[7] += y * miss;
    sums[8] += turn * miss;
  });
  std::array<float, 9> s{};
  std::ranges::transform(sums, s.begin(), [](Quad sum) { return cv::v_reduce_sum(sum); });
  const cv::Matx33f normal(s[0] + kShiftDamping, s[1], s[2], s[1], s[3] + kShiftDamping, s[4], s[2],
                           s[4], s[5] + kTurnDamping);
  const cv::Vec3f step = normal.solve(cv::Vec3f(s[6], s[7], s[8]), cv::DECOMP_LU);
  const auto moved = [](float from, float by, int low, int high) {
    return std::clamp<float>(from + std::clamp(by, -kLongestStep_samples, kLongestStep_samples),
                             low, high);
  };
  return {moved(tile.x, step[0], first().x, last().x), moved(tile.y, step[1], first().y, last().y),
          tile.angle_rad + std::clamp(step[2], -kWidestStep_rad, kWidestStep_rad)};
}

float Residue::SlightTurnOf(const FittedTile& tile) const {
  Quad pull = All(0);
  Quad stiffness = All(0);
  ForEachQuad(tile, [&](int place, const Imprint& imprint) {
    const Quad turn = cv::v_load(&sight_[place]) * imprint.by_angle;
    pull += turn * cv::v_load(&left_[place]);
    stiffness += turn * imprint.by_angle;
  });
  return cv::v_reduce_sum(pull) / (cv::v_reduce_sum(stiffness) + kTurnDamping);
}

bool Residue::MayCentreTile(Cell centre) const {
  float bare = 0;
  for (const Cell step : {Cell{0, 0}, Cell{1, 0}, Cell{0, 1}, Cell{1, 1}}) {
    const int place = PlaceOf(centre - step);
    bare += sight_[place] * (1 - left_[place]);
  }
  return bare < kMostBareOfCore_samples;
}

float Residue::CornerScore(Cell centre, int angle) const {
  Quad score = All(0);
  for (int y = 0; y < kWindow; ++y) {
    for (int x = 0; x < kWindow; x += Quad::nlanes) {
      const int place = PlaceOf(centre + Cell{x - kWindow / 2, y - kWindow / 2});
      const Quad left = cv::v_load(&left_[place]);
      const Quad inside = cv::v_load(&insides_[angle][y * kWindow + x]);
      const Quad around = cv::v_load(&surrounds_[angle][y * kWindow + x]) * cv::v_max(left, All(0));
      score += cv::v_load(&sight_[place]) * (inside * (left + left - inside) - around);
    }
  }
  return cv::v_reduce_sum(score);
}

float Residue::Misfit() const {
  Quad sum = All(0);
  for (std::size_t place = 0; place < left_.size(); place += Quad::nlanes) {
    const Quad excess = cv::v_max(cv::v_abs(cv::v_load(&left_[place])) - All(kBlurResidue), All(0));
    sum += cv::v_load(&sight_[place]) * excess * excess;
  }
  return cv::v_reduce_sum(sum);
}

Residue::Flaw Residue::WorstFlaw(std::span<const Flaw> excused) const {
  const auto at = [&](int place) {
    return cv::v_abs(cv::v_load(&left_[place])) * cv::v_load(&sight_[place]);
  };
  Flaw worst;
  for (int place = 0; place + size_.x + Quad::nlanes < std::ssize(left_); place += Quad::nlanes) {
    const Quad depths =
        (at(place) + at(place + 1) + at(place + size_.x) + at(place + size_.x + 1)) * All(0.25F);
    if (!cv::v_check_any(depths > All(worst.depth))) continue;
    std::array<float, Quad::nlanes> each{};
    cv::v_store(each.data(), depths);
    for (int lane = 0; lane < Quad::nlanes; ++lane) {
      const Cell sample = origin_ + Cell{place % size_.x + lane + 1, place / size_.x + 1};
      const auto is_near = [&](const Flaw& other) {
        const Cell apart = other.sample - sample;
        return std::max(std::abs(apart.x), std::abs(apart.y)) < kSamplesPerSide;
      };
      if (each[lane] > worst.depth && std::ranges::none_of(excused, is_near)) {
        worst = {sample, each[lane]};
      }
    }
  }
  return worst;
}

bool Residue::Covers(const FittedTile& tile, Cell sample) const {
  constexpr float kReach_samples = kHalfTile_samples + 0.25F;
  const float dx = sample.x + 0.5F - tile.x;
  const float dy = sample.y + 0.5F - tile.y;
  if (round_) return dx * dx + dy * dy < kReach_samples * kReach_samples;
  const float cosine = std::cos(tile.angle_rad);
  const float sine = std::sin(tile.angle_rad);
  return std::max(std::abs(dx * cosine + dy * sine), std::abs(dy * cosine - dx * sine)) <
         kReach_samples;
}

}  // namespace tiltd
