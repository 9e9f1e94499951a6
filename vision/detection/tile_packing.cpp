#include "vision/detection/tile_packing.hpp"

namespace tiltd {
namespace {

constexpr float kCovered = 0.5F;
constexpr float kNegligibleMisfit = 3;  // In samples.

// In samples of cover, or as shares of a tile.
constexpr float kPriceOfPeeling = 1.5F;
constexpr float kPriceOfPeeledBox = 0.5F;
constexpr float kRoundingOfRun = 0.55F;
constexpr float kLeastCoverOfCorner = 2.6F;
constexpr float kBlameForCoverBehind = 0.8F;
constexpr float kBonusOfMiddle = 0.1F;
constexpr float kLeastCoverOfMiddle = 0.66F;
constexpr float kLeastShareOfTile = 0.5F;

bool HasCover(const Patch& patch) {
  return std::ranges::any_of(patch, [](const Sample& sample) { return sample.cover > kCovered; });
}

// Each covered sample counts 1, and each that is bare or already explained counts -1.
float FitOfBox(const Coverage& coverage, Cell corner) {
  return 2 * coverage.UnclaimedIn(corner, {kSamplesPerSide, kSamplesPerSide}) - kSamplesPerCell;
}

}  // namespace

TilePacking::TilePacking(const CellGrid& grid, float tile_samples)
    : grid_(grid), tile_samples_(tile_samples), done_(grid), blob_(grid) {
  for (std::vector<Cell>& boxes : lane_boxes_) boxes.reserve(2 * grid.free().size());
  boxes_.reserve(2 * grid.free().size());
}

bool TilePacking::PackBlobAt(int index, Coverage& coverage) {
  if (done_.Has(index) || !grid_.IsFree(index) || !HasCover(coverage.PatchOf(index))) return false;
  boxes_.clear();
  GatherBlob(index, coverage);
  PackBlob(coverage);
  return true;
}

void TilePacking::GatherBlob(int start, const Coverage& coverage) {
  blob_.Clear();
  blob_.Add(start);
  done_.Add(start);
  blob_.Spread([&](int index) {
    grid_.ForEachNear(index, 1, [&](int near) {
      if (grid_.IsFree(near) && done_.Add(near) && HasCover(coverage.PatchOf(near)))
        blob_.Add(near);
    });
  });
  blob_.Sort();
}

void TilePacking::PackBlob(Coverage& coverage) {
  float perfect = 0;
  for (const int index : blob_.list()) {
    for (const Sample& sample : coverage.PatchOf(index))
      perfect += std::max(2 * sample.cover - 1, 0.0F);
  }
  const float rows = PackLanes(0, coverage);
  const float columns = rows > perfect - 1 ? rows : PackLanes(1, coverage);
  const float lanes = std::max(rows, columns);
  if (lanes < perfect - kNegligibleMisfit) {
    float peeled = 0;
    coverage.ForEachUnclaimed(blob_.list(), kCovered,
                              [&](Cell seed) { peeled += PeelAt(seed, coverage); });
    // Peeling is freer, so it has to fit clearly better.
    if (peeled > lanes + kPriceOfPeeling + kPriceOfPeeledBox * boxes_.size()) return;
    for (; !boxes_.empty(); boxes_.pop_back()) {
      coverage.Reassign(boxes_.back(), {kSamplesPerSide, kSamplesPerSide}, std::ssize(boxes_) - 1,
                        kNoOwner);
    }
  }
  for (const Cell corner : lane_boxes_[rows >= columns ? 0 : 1]) AddBox(corner, coverage);
}

float TilePacking::PackLanes(int axis, const Coverage& coverage) {
  lane_boxes_[axis].clear();
  const int step = grid_.Step(axis == 0 ? Move::kRight : Move::kDown);
  float fit = 0;
  for (const int index : blob_.list()) {
    if (blob_.Has(index - step)) continue;
    int cells = 1;
    while (blob_.Has(index + cells * step)) ++cells;
    const Cell start = coverage.FirstSampleOf(index);
    int length = 0;
    for (int along = 0; along <= cells * kSamplesPerSide; ++along) {
      if (coverage.LaneCover(start + Along(axis) * along, axis) > kCovered) {
        ++length;
      } else if (length > 0) {
        fit += PackRun(start + Along(axis) * (along - length), length, axis, coverage);
        length = 0;
      }
    }
  }
  return fit;
}

float TilePacking::PackRun(Cell first, int length, int axis, const Coverage& coverage) {
  const auto cover = [&](int along) {
    return coverage.LaneCover(first + Along(axis) * along, axis);
  };
  const float low = 1 - cover(0) - cover(-1);
  const float high = length - 1 + cover(length - 1) + cover(length);
  // Tiles look a little short more often than long.
  const int count = static_cast<int>((high - low) / kSamplesPerSide + kRoundingOfRun);
  const int start = static_cast<int>(std::lround((low + high - count * kSamplesPerSide) / 2));
  float fit = 0;
  for (int tile = 0; tile < count; ++tile) {
    const Cell corner = first + Along(axis) * (start + tile * kSamplesPerSide);
    if (!HoldsTile(corner, coverage)) continue;
    fit += FitOfBox(coverage, corner);
    lane_boxes_[axis].push_back(corner);
  }
  return fit;
}

// The topmost, leftmost cover that is still unexplained must be the corner of a tile. The best
// box there holds the most and leaves the least behind it.
float TilePacking::PeelAt(Cell seed, Coverage& coverage) {
  if (coverage.UnclaimedIn(seed, {2, 2}) < kLeastCoverOfCorner)
    return 0;  // A sliver beside another box.
  Cell best = seed;
  float best_score = -kSamplesPerCell;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -2; x <= 1; ++x) {
      const Cell corner = seed + Cell{x, y};
      const float behind = coverage.UnclaimedIn(corner - Cell{1, 0}, {1, kSamplesPerSide}) +
                           coverage.UnclaimedIn(corner - Cell{0, 1}, {kSamplesPerSide, 1});
      // The middle counts a little more, which centres the box on a tile that is smaller than it.
      const float score = coverage.UnclaimedIn(corner, {kSamplesPerSide, kSamplesPerSide}) -
                          kBlameForCoverBehind * behind +
                          kBonusOfMiddle * coverage.UnclaimedIn(corner + Cell{1, 1}, {2, 2});
      if (score <= best_score) continue;
      best_score = score;
      best = corner;
    }
  }
  if (!HoldsTile(best, coverage)) return 0;
  const float fit = FitOfBox(coverage, best);
  AddBox(best, coverage);
  return fit;
}

bool TilePacking::HoldsTile(Cell corner, const Coverage& coverage) const {
  return coverage.UnclaimedIn(corner + Cell{1, 1}, {2, 2}) > kLeastCoverOfMiddle * 4 &&
         coverage.UnclaimedIn(corner, {kSamplesPerSide, kSamplesPerSide}) >
             kLeastShareOfTile * tile_samples_;
}

void TilePacking::AddBox(Cell corner, Coverage& coverage) {
  coverage.Reassign(corner, {kSamplesPerSide, kSamplesPerSide}, kNoOwner, std::ssize(boxes_));
  boxes_.push_back(corner);
}

}  // namespace tiltd
