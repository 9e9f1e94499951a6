#include "vision/detection/lighting.hpp"

#include <utility>

namespace tiltd {
namespace {

constexpr int kBlockSide = 4;
constexpr std::size_t kLightSamples = 192;
constexpr float kSlightestShade = 0.97F;
constexpr float kUsualWallShare = 0.1F;  // Of the floor's grey, where no wall can be read.
constexpr float kDarkestBareFloor = 0.18F;
// Glare must not raise the floor much, or the cells beside it would look covered.
constexpr float kMostDeparture = 1.08F;
constexpr float kLeastDeparture = 0.55F;

// Shares of the floor's grey, and places among sorted levels.
constexpr float kBrightestShade = 1.05F;
constexpr float kLargestFollowedGain = 0.1F;
constexpr float kDarkestFloorAtFirst = 0.45F;
constexpr double kBrighterCells = 0.8;
constexpr float kDimmestShareOfBrightest = 0.8F;
constexpr double kBrightestCells = 0.97;
constexpr double kUsualGain = 0.6;
constexpr float kUsualDeparture = 0.05F;
constexpr double kUsualWall = 0.35;
constexpr float kMissOfUsualWall = 0.12F;
constexpr double kPullToUsualWall = 1000;
constexpr double kPullToBlack = 1e-3;
constexpr double kSmallMisses = 0.3;  // A hand is further out.
constexpr float kSmallMissOfNormal = 0.385F;

// A few values on the stack.
class Poll {
 public:
  void Add(float value) { values_[count_++] = value; }
  float At(double share, float fallback) {
    return Quantile(std::span(values_).first(count_), share, fallback);
  }

 private:
  std::array<float, kLightSamples> values_{};
  std::size_t count_ = 0;
};

// One block more on each side, so that every cell lies between four centres.
int BlocksAlong(int cells) { return (cells + kBlockSide - 1) / kBlockSide + 2; }

}  // namespace

Lighting::Lighting(const CellGrid& grid)
    : grid_(grid),
      levels_(grid.size()),
      floors_(grid.size()),
      shades_(grid.size(), 1),
      ignored_(grid),
      bare_(grid.size()),
      block_columns_(BlocksAlong(grid.width())),
      blocks_(static_cast<std::size_t>(block_columns_) * BlocksAlong(grid.height())),
      smooth_(grid.width(), grid.height()) {}

void Lighting::ClearShades() {
  std::ranges::fill(shades_, 1);
  ignored_.Clear();
}

void Lighting::Measure(const FrameView& picture) {
  ReadLevels(picture);
  Fit();
  for (const int index : ignored_.list()) {
    levels_[index] = grid_.IsFree(index) ? Floor(index) : Wall(index);
  }
}

void Lighting::ReadLevels(const FrameView& picture) {
  const std::uint8_t* grey = picture.pixels + picture.GreyChannel();
  for (const std::span<const Probe> probes : {grid_.free(), grid_.walls()}) {
    for (const Probe& probe : probes) {
      const auto [a, b, c, d] = probe.inner;
      levels_[probe.index] = 0.25F * (grey[a] + grey[b] + grey[c] + grey[d]);
    }
  }
  for (const Probe& probe : grid_.free()) {
    const float shade = shades_[probe.index];
    if (shade > kSlightestShade || ignored_.Has(probe.index)) continue;
    // What made the shade may have gone, which must not look like glare.
    float& level = levels_[probe.index];
    const float wall = Wall(probe.index);
    level = std::min(wall + (level - wall) / shade,
                     std::max(level, kBrightestShade * Floor(probe.index)));
  }
}

void Lighting::Fit() {
  // Light that changes too much to follow is measured afresh.
  if (const float gain = GainSinceLastFrame(); warm_ && std::abs(gain - 1) < kLargestFollowedGain) {
    const int bare_before = std::exchange(bare_count_, FitFloor(gain, kDarkestBareFloor, true));
    FitWalls();
    if (3 * bare_count_ > 2 * bare_before) return;
  }
  GuessFloor();
  for (int round = 0; round < 9; ++round) {
    bare_count_ = FitFloor(1, round < 3 ? kDarkestFloorAtFirst : kDarkestBareFloor, round > 3);
    FitWalls();
  }
  warm_ = true;
}

Lighting::Block& Lighting::BlockOf(Cell cell) {
  return blocks_[(cell.y / kBlockSide + 1) * block_columns_ + cell.x / kBlockSide + 1];
}

// Even light, at the level of the brighter free cells.
void Lighting::GuessFloor() {
  Poll poll;
  ForSomeProbes(grid_.free(), kLightSamples, [&](const Probe& p) { poll.Add(Level(p.index)); });
  const float floor = std::max(poll.At(kBrighterCells, 255),
                               kDimmestShareOfBrightest * poll.At(kBrightestCells, 255));
  std::ranges::fill(floors_, std::max(floor, 1.0F));
  for (Block& block : blocks_) block.departure = 1;
  FitWalls();
}

float Lighting::GainSinceLastFrame() const {
  Poll poll;
  ForSomeProbes(grid_.free(), kLightSamples, [&](const Probe& probe) {
    if (bare_[probe.index] != 0) poll.Add(Level(probe.index) / Floor(probe.index));
  });
  return poll.At(kUsualGain, 1);
}

int Lighting::FitFloor(float gain, float darkest_floor, bool follow_shadows) {
  for (Block& block : blocks_) block = {.departure = block.departure};
  int bare_count = 0;
  for (const Probe& probe : grid_.free()) {
    const float least = gain * (Floor(probe.index) - darkest_floor * Contrast(probe.index));
    const bool bare = probe.in_frame && Level(probe.index) > least && !ignored_.Has(probe.index);
    bare_[probe.index] = static_cast<std::uint8_t>(bare);
    if (!bare) continue;
    Block& block = BlockOf(probe.cell);
    block.count += 1;
    block.level_sum += Level(probe.index);
    block.cell_sum = block.cell_sum + CentreOf(probe.cell);
    ++bare_count;
  }
  for (const Block& block : blocks_) {
    if (block.count == 0) continue;
    const float miss = (block.departure - 1) / kUsualDeparture;
    smooth_.Add(block.cell_sum * (1 / block.count), block.level_sum / block.count,
                block.count / (1 + miss * miss));
  }
  smooth_.Fit();
  const int block_rows = static_cast<int>(blocks_.size()) / block_columns_;
  for (int row = 0; row < block_rows; ++row) {
    for (int column = 0; column < block_columns_; ++column) {
      Block& block = blocks_[row * block_columns_ + column];
      block.departure = 1;
      if (block.count > 0) {
        const double smooth = std::max(smooth_.At(block.cell_sum * (1 / block.count)), 1.0);
        block.departure = (block.level_sum / smooth + 0.5) / (block.count + 0.5);
      }
      const Point centre = Point{column - 0.5, row - 0.5} * kBlockSide - Point{0.5, 0.5};
      const float share = std::clamp(block.departure, kLeastDeparture, kMostDeparture);
      block.floor = std::clamp(smooth_.At(centre) * (follow_shadows ? share : 1), 1.0, 255.0);
    }
  }
  SpreadFloor(grid_.free());
  SpreadFloor(grid_.walls());
  return bare_count;
}

void Lighting::SpreadFloor(std::span<const Probe> probes) {
  for (const Probe& probe : probes) {
    const unsigned x = probe.cell.x + kBlockSide / 2;
    const unsigned y = probe.cell.y + kBlockSide / 2;
    const float right = (x % kBlockSide + 0.5F) / kBlockSide;
    const float down = (y % kBlockSide + 0.5F) / kBlockSide;
    const Block* upper = &blocks_[y / kBlockSide * block_columns_ + x / kBlockSide];
    const Block* lower = upper + block_columns_;
    const float top = upper[0].floor + right * (upper[1].floor - upper[0].floor);
    const float bottom = lower[0].floor + right * (lower[1].floor - lower[0].floor);
    floors_[probe.index] = top + down * (bottom - top);
  }
}

// Walls are a share of the floor's light, plus the camera's black level.
void Lighting::FitWalls() {
  Poll shares;
  ForSomeProbes(grid_.walls(), kLightSamples, [&](const Probe& probe) {
    if (!ignored_.Has(probe.index)) shares.Add(Level(probe.index) / Floor(probe.index));
  });
  wall_base_ = 0;
  wall_share_ = shares.At(kUsualWall, kUsualWallShare);

  LeastSquares<2> line;
  line.Prefer(0, 0, kPullToBlack);
  line.Prefer(1, wall_share_, kPullToUsualWall);
  Poll misses;
  ForSomeProbes(grid_.walls(), kLightSamples, [&](const Probe& probe) {
    if (ignored_.Has(probe.index)) return;
    const float miss = std::abs(Darkness(probe.index) - 1);
    misses.Add(miss);
    if (miss < kMissOfUsualWall) line.Add({1, Floor(probe.index)}, Level(probe.index));
  });
  const auto [base, share] = line.Solve();
  wall_base_ = base;
  wall_share_ = share;
  wall_scatter_ = misses.At(kSmallMisses, 0) / kSmallMissOfNormal;
}

}  // namespace tiltd
