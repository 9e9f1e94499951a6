#include "vision/detection/grey_reader.hpp"

#include "vision/detection/obstructions.hpp"

namespace tiltd {
namespace {

constexpr float kFaintestTile = 0.4F;  // As a share of a wall's darkness.
constexpr float kDeadZone = 0.1F;      // Coverage this near to none or to all is taken as such.
constexpr std::size_t kMostVotes = 128;

class GreyReader final : public CellReader {
 public:
  explicit GreyReader(const CellGrid& grid)
      : grid_(grid), light_(grid), obstructions_(grid, light_), wanted_(grid) {
    votes_.reserve(4 * kMostVotes);
  }

  void Restart() override {
    light_.Restart();
    warm_ = false;
  }

  WallCensus Read(const Picture& picture, Coverage& coverage) override {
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
    LearnTileDarkness(picture, 0.1F);
    for (const int index : wanted_.list()) FillPatch(picture, index, coverage.AddPatch(index));
    return census;
  }

 private:
  // How much of a wall's darkness reaches the first and the second sample beside it.
  void MeasureBlur(const Picture& picture) {
    for (int step = 0; step < 2; ++step) {
      votes_.clear();
      ForSomeProbes(grid_.walls(), kMostVotes, [&](const Probe& wall) {
        for (const Move side : kAllMoves) {
          const int next = wall.index + grid_.Step(side);
          if (!grid_.IsFree(next) || light_.Darkness(next) > 0.2F) continue;
          const Point place =
              CentreOf(wall.cell) + CentreOf(Offset(side)) * (1 + SampleOffset(step));
          const float level = picture.GreyAt(grid_.map().ToPixel(place));
          votes_.push_back((light_.Floor(next) - level) / light_.Contrast(next));
        }
      });
      spill_[step] = std::clamp(Quantile(votes_, 0.5), 0.0F, step == 0 ? 0.6F : 0.2F);
    }
  }

  // Those that are at all dark, and their neighbours.
  void ChooseCells(const Picture& picture, const CellSet& hidden) {
    const std::uint8_t* grey = picture.pixels + picture.GreyChannel();
    wanted_.Clear();
    for (const Probe& probe : grid_.free()) {
      const float floor = light_.Floor(probe.index) + obstructions_.Glare(probe.index) / 2;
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

  // A dark cell beside bare floor, with nothing half dark near it, is a tile squarely in its cell.
  [[nodiscard]] bool HoldsCrispTile(int index) const {
    const float darkness = light_.Darkness(index);
    if (darkness < kFaintestTile || obstructions_.Glare(index) > 0) return false;
    bool crisp = true;
    bool beside_floor = false;
    for (const Move side : kAllMoves) {
      const int next = index + grid_.Step(side);
      if (!grid_.IsFree(next)) {
        crisp = crisp && !obstructions_.IsStrangeWall(next);
      } else if (light_.Darkness(next) < 0.15F) {
        beside_floor = true;
      } else {
        crisp = crisp && light_.Darkness(next) > darkness - 0.1F;
      }
    }
    return crisp && beside_floor;
  }

  // A tile that lies over two cells makes both look half dark, but not evenly so.
  [[nodiscard]] bool IsEvenlyDark(const Picture& picture, int index) const {
    const LocalMap local = grid_.map().Around(CentreOf(grid_.CellAt(index)));
    const auto [darkest, lightest] =
        std::minmax({picture.GreyAt(local(-0.2, 0)), picture.GreyAt(local(0.2, 0)),
                     picture.GreyAt(local(0, -0.2)), picture.GreyAt(local(0, 0.2))});
    return lightest - darkest < 0.2F * (light_.Floor(index) - darkest);
  }

  // The lighter tiles count, since darker ones are read just as well.
  void LearnTileDarkness(const Picture& picture, float rate) {
    votes_.clear();
    for (const int index : wanted_.list()) {
      if (votes_.size() < kMostVotes && HoldsCrispTile(index) && IsEvenlyDark(picture, index)) {
        votes_.push_back(light_.Darkness(index));
      }
    }
    const float seen = std::min(Quantile(votes_, 0.3, tile_darkness_), 1.3F);
    tile_darkness_ += rate * (seen - tile_darkness_);
  }

  void FillPatch(const Picture& picture, int index, Patch& patch) const {
    const float glare = obstructions_.Glare(index);
    const float floor = std::min(light_.Floor(index) + glare / 2, 255.0F);
    const float tile = light_.Floor(index) - tile_darkness_ * light_.Contrast(index) + glare;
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
    const LocalMap local = grid_.map().Around(CentreOf(grid_.CellAt(index)));
    for (int y = 0; y < kSamplesPerSide; ++y) {
      for (int x = 0; x < kSamplesPerSide; ++x) {
        const float open = columns[x] * rows[y];
        const float level = picture.GreyAt(local(SampleOffset(x), SampleOffset(y)));
        const float cover = 1 - ((level - tile) * per_level - (1 - open) * wall) / open;
        patch[y * kSamplesPerSide + x].cover =
            std::clamp((cover - kDeadZone) / (1 - 2 * kDeadZone), 0.0F, 1.0F);
      }
    }
  }

  const CellGrid& grid_;
  Lighting light_;
  Obstructions obstructions_;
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
