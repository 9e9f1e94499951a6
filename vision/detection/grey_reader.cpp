#include "vision/detection/grey_reader.hpp"

#include "vision/detection/obstructions.hpp"
#include "vision/detection/tile_size.hpp"

namespace tiltd {
namespace {

constexpr float kFaintestTile = 0.4F;      // As a share of a wall's darkness.
constexpr float kDeadZone = 0.1F;          // Coverage this near to none or to all is taken as such.
constexpr float kTileLearningRate = 0.1F;  // Per frame.
constexpr std::size_t kMostVotes = 128;
constexpr std::size_t kMostTileVotes = 40;

class GreyReader final : public CellReader {
 public:
  explicit GreyReader(const CellGrid& grid)
      : grid_(grid), light_(grid), obstructions_(grid, light_), tile_size_(grid), wanted_(grid) {
    votes_.reserve(4 * kMostVotes);
  }

  void Restart() override {
    light_.Restart();
    tile_size_.Restart();
    warm_ = false;
  }

  WallCensus Read(const FrameView& picture, Coverage& coverage) override {
    light_.Measure(picture);
    if (!warm_) {
      MeasureBlur(picture);
      // Tiles are told from covers by their darkness, so a first look must come before it is known.
      obstructions_.Find(picture, spill_[0], 0, coverage.hidden());
      ChooseCells(picture, coverage.hidden());
      LearnTileDarkness(picture, 1);
      coverage.Clear();
      warm_ = true;
    }
    const WallCensus census =
        obstructions_.Find(picture, spill_[0], tile_darkness_, coverage.hidden());
    ChooseCells(picture, coverage.hidden());
    LearnTileDarkness(picture, kTileLearningRate);
    for (const int index : wanted_.list()) {
      FillPatch(picture, index, coverage.AddPatch(index));
      if (IsSuspect(index)) coverage.suspect().Add(index);
    }
    tile_size_.LearnAndGrow(coverage);
    return census;
  }

 private:
  // How much of a wall's darkness reaches the first and the second sample beside it.
  void MeasureBlur(const FrameView& picture) {
    for (int step = 0; step < 2; ++step) {
      votes_.clear();
      ForSomeProbes(grid_.walls(), kMostVotes, [&](const Probe& wall) {
        for (const Move side : kAllMoves) {
          const int next = wall.index + grid_.Step(side);
          if (!grid_.IsFree(next) || light_.Darkness(next) > 0.2F) continue;
          const int depth =
              side == Move::kRight || side == Move::kDown ? step : kSamplesPerSide - 1 - step;
          const int place =
              IsHorizontal(side) ? kSamplesPerSide + depth : depth * kSamplesPerSide + 1;
          votes_.push_back((light_.Floor(next) - GreysOf(picture, next)[place]) /
                           light_.Contrast(next));
        }
      });
      spill_[step] = std::clamp(Quantile(votes_, 0.5), 0.0F, step == 0 ? 0.6F : 0.2F);
    }
  }

  [[nodiscard]] std::array<float, kSamplesPerCell> GreysOf(const FrameView& picture,
                                                           int index) const {
    return ReadSamples(grid_.map().Around(CentreOf(grid_.CellAt(index))),
                       [&](Point pixel) { return picture.GreyAt(pixel); });
  }

  // Those that are at all dark, and their neighbours.
  void ChooseCells(const FrameView& picture, const CellSet& hidden) {
    const std::uint8_t* grey = picture.pixels + picture.GreyChannel();
    wanted_.Clear();
    for (const Probe& probe : grid_.free()) {
      const float floor = light_.Floor(probe.index) + obstructions_.GlareAt(probe.index).least;
      const float tile_contrast = tile_darkness_ * light_.Contrast(probe.index);
      if (light_.Level(probe.index) > floor - 0.18F * tile_contrast &&
          grey[probe.corner] > floor - 0.45F * tile_contrast) {
        continue;
      }
      if (hidden.Has(probe.index)) continue;
      grid_.ForEachNear(probe.index, 1, [&](int near) {
        if (grid_.IsFree(near) && !hidden.Has(near)) wanted_.Add(near);
      });
    }
    wanted_.Sort();
  }

  // Whether a tile covers the middle of this cell and ends sharply or in a row. One that is
  // smeared, or covers part of the middle, looks like a paler tile.
  [[nodiscard]] bool HoldsCrispTile(const FrameView& picture, int index) const {
    const float darkness = light_.Darkness(index);
    if (darkness < kFaintestTile || obstructions_.GlareAt(index).most > 0) return false;
    const float depth = light_.Floor(index) - light_.Level(index);
    const LocalMap local = grid_.map().Around(CentreOf(grid_.CellAt(index)));
    bool beside_floor = false;
    for (const Move side : kAllMoves) {
      const int next = index + grid_.Step(side);
      const Cell way = Offset(side);
      // From 0 at the middle's grey to 1 at the floor's.
      const auto rise = [&](double out) {
        return (picture.GreyAt(local(way.x * out, way.y * out)) - light_.Level(index)) / depth;
      };
      if (std::abs(rise(0.2)) > 0.18F || obstructions_.IsStrangeWall(next)) return false;
      if (!grid_.IsFree(next) || light_.Darkness(next) > darkness - 0.1F) continue;
      const auto is_sharp = [&](double edge) {
        return std::abs(rise(edge - 0.25)) < 0.25F && rise(edge + 0.25) - rise(edge - 0.25) > 0.7F;
      };
      if (!std::ranges::any_of(std::array{0.47, 0.7, 0.95}, is_sharp)) return false;
      beside_floor = true;
    }
    // No smear is even along three cells of a narrow channel.
    const unsigned free_sides = grid_.FreeSides(index);
    return beside_floor || free_sides == 0b0101 || free_sides == 0b1010;
  }

  // The lighter tiles count, since darker ones are read just as well.
  void LearnTileDarkness(const FrameView& picture, float rate) {
    votes_.clear();
    for (const int index : wanted_.list()) {
      if (votes_.size() < kMostTileVotes && HoldsCrispTile(picture, index)) {
        votes_.push_back(light_.Darkness(index));
      }
    }
    // One pale cell is as likely a smear, so it is believed only as it stays.
    if (votes_.size() == 1 && votes_[0] < 0.53F) rate = kTileLearningRate;
    const float seen = std::min(Quantile(votes_, 0.3, tile_darkness_), 1.3F);
    tile_darkness_ += rate * (seen - tile_darkness_);
  }

  [[nodiscard]] bool IsSuspect(int index) const {
    // Tiles that are darker than the walls are read well without being learnt exactly.
    const bool darker_than_tiles = std::min(light_.Darkness(index), 1.15F) > tile_darkness_ + 0.2F;
    return obstructions_.GlareAt(index).most > 0.15F * light_.Contrast(index) ||
           darker_than_tiles || std::ranges::any_of(kAllMoves, [&](Move side) {
             return obstructions_.IsStrangeWall(index + grid_.Step(side));
           });
  }

  void FillPatch(const FrameView& picture, int index, Patch& patch) const {
    const auto [least_glare, most_glare] = obstructions_.GlareAt(index);
    const float floor = std::min(light_.Floor(index) + least_glare, 255.0F);
    const float plain_tile = light_.Floor(index) - tile_darkness_ * light_.Contrast(index);
    float glare = (least_glare + 3 * most_glare) / 4;
    // At its peak, glare is stronger than on any cell around.
    if (light_.Level(index) < floor - 0.2F * light_.Contrast(index)) {
      glare = std::clamp(light_.Level(index) - plain_tile, glare, 1.3F * most_glare);
    }
    const float tile = plain_tile + glare;
    const float per_level = 1 / std::max(floor - tile, 4.0F);
    const unsigned free_sides = grid_.FreeSides(index);
    const auto open_shares = [&](Move before, Move after) {
      const float first = (free_sides >> static_cast<int>(before) & 1) != 0 ? 0 : 1;
      const float last = (free_sides >> static_cast<int>(after) & 1) != 0 ? 0 : 1;
      return std::array{1 - first * spill_[0], 1 - first * spill_[1], 1 - last * spill_[1],
                        1 - last * spill_[0]};
    };
    const auto columns = open_shares(Move::kLeft, Move::kRight);
    const auto rows = open_shares(Move::kUp, Move::kDown);
    // What a wall's spill adds to a tile's grey, where the two differ.
    const float wall = (light_.Wall(index) + glare - tile) * per_level;
    const std::array<float, kSamplesPerCell> greys = GreysOf(picture, index);
    for (int y = 0; y < kSamplesPerSide; ++y) {
      for (int x = 0; x < kSamplesPerSide; ++x) {
        const int place = y * kSamplesPerSide + x;
        const float open = columns[x] * rows[y];
        const float cover = 1 - ((greys[place] - tile) * per_level - (1 - open) * wall) / open;
        patch[place].cover =
            std::min(std::max((cover - kDeadZone) * (1 / (1 - 2 * kDeadZone)), 0.0F), 1.0F);
      }
    }
  }

  const CellGrid& grid_;
  Lighting light_;
  Obstructions obstructions_;
  TileSize tile_size_;
  CellSet wanted_;
  std::vector<float> votes_;
  std::array<float, 2> spill_{};
  float tile_darkness_ = 1;
  bool warm_ = false;
};

}  // namespace

std::unique_ptr<CellReader> MakeGreyReader(const CellGrid& grid) {
  return std::make_unique<GreyReader>(grid);
}

}  // namespace tiltd
