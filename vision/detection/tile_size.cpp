#include "vision/detection/tile_size.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr float kNarrowestTile_samples = 0.52F * kSamplesPerSide;  // Anything less is dust.
constexpr float kWideEnough_samples = 0.85F * kSamplesPerSide;
constexpr float kGrownWidth_samples = 0.92F * kSamplesPerSide;
constexpr float kSizeLearningRate = 0.1F;  // Per frame.
constexpr std::size_t kMostSizeVotes = 32;

// Covers of samples.
constexpr float kMostLopsidedEnds = 0.35F;
constexpr float kMostLopsidedMiddle = 0.4F;
constexpr float kStrongestTail = 0.7F;
constexpr float kGrowthPerLack = 0.75F;
constexpr float kMostGrowth_samples = 0.8F;
constexpr float kCoveredMiddle = 0.7F;

// The width of a tile that lies in the middle of a cell along this axis.
std::optional<float> CentredWidth(const Coverage& coverage, Cell corner, int axis) {
  const auto cover = [&](int along) {
    return coverage.LaneCover(corner + Along(axis) * along, axis);
  };
  const float first = cover(0);
  const float last = cover(kSamplesPerSide - 1);
  if (std::abs(first - last) > kMostLopsidedEnds) return std::nullopt;
  // A tile that covers only one side of the lane's middle would measure too narrow.
  const auto middle = [&](int across) {
    const Cell first_sample = corner + Across(axis) * across + Along(axis);
    return coverage.At(first_sample).cover + coverage.At(first_sample + Along(axis)).cover;
  };
  if (std::abs(middle(1) - middle(2)) > kMostLopsidedMiddle) return std::nullopt;
  // What fades on beyond the cell is this tile's blur; anything stronger is the next tile.
  const auto tail = [](float inside, float outside) {
    return outside < kStrongestTail * inside ? outside : 0;
  };
  return tail(first, cover(-1)) + first + cover(1) + cover(2) + last +
         tail(last, cover(kSamplesPerSide));
}

}  // namespace

TileSize::TileSize(const CellGrid& grid) {
  grown_.reserve(grid.free().size() + grid.walls().size());
}

void TileSize::LearnAndGrow(Coverage& coverage) {
  Learn(coverage);
  const float width = std::min<float>(width_samples_.value_or(kSamplesPerSide), kSamplesPerSide);
  coverage.set_tile_width_samples(std::max(width, kGrownWidth_samples));
  const float lack = kWideEnough_samples - width;
  if (lack <= 0) return;
  for (const int axis : {0, 1})
    GrowAlong(axis, std::min(kGrowthPerLack * lack, kMostGrowth_samples), coverage);
}

void TileSize::Learn(const Coverage& coverage) {
  std::array<float, kMostSizeVotes> votes{};
  std::size_t count = 0;
  for (const int index : coverage.sampled()) {
    const Cell corner = coverage.FirstSampleOf(index);
    if (coverage.UnclaimedIn(corner + Cell{1, 1}, {2, 2}) < kCoveredMiddle * 4) continue;
    const std::optional<float> across = CentredWidth(coverage, corner, 0);
    const std::optional<float> down = CentredWidth(coverage, corner, 1);
    const float width = std::max(across.value_or(0), down.value_or(0));
    // What is narrow along one axis only may be the corner of a turned tile.
    if (width < (across && down ? kNarrowestTile_samples : kWideEnough_samples)) continue;
    votes[count++] = width;
    if (count == votes.size()) break;
  }
  if (count == 0) return;
  const float seen = Quantile(std::span(votes).first(count), 0.4);
  width_samples_ = std::lerp(width_samples_.value_or(seen), seen, kSizeLearningRate);
}

// An edge that moves outward fills the rest of its own sample, and then some of the next.
void TileSize::GrowAlong(int axis, float growth_samples, Coverage& coverage) {
  grown_.clear();
  for (const int index : coverage.sampled()) {
    Patch& patch = grown_.emplace_back(coverage.PatchOf(index));
    const Cell corner = coverage.FirstSampleOf(index);
    for (int place = 0; place < kSamplesPerCell; ++place) {
      const Cell sample = corner + Cell{place % kSamplesPerSide, place / kSamplesPerSide};
      const auto overflow = [&](int way) {
        return std::max(coverage.At(sample + Along(axis) * way).cover + growth_samples - 1, 0.0F);
      };
      patch[place].cover = std::min(patch[place].cover + overflow(-1) + overflow(1), 1.0F);
    }
  }
  coverage.ReplacePatches(grown_);
}

}  // namespace tiltd
