#include "vision/detection/grey_reader.hpp"

#include <bit>
#include <utility>

#include "vision/detection/backdrop.hpp"
#include "vision/detection/obstructions.hpp"
#include "vision/detection/tile_look.hpp"
#include "vision/detection/tile_size.hpp"

namespace tiltd {
namespace {

// Shares of the contrast between floor and walls.
constexpr float kPalestTile = 0.08F;
constexpr float kDarkestStreak = 0.26F;  // Across a narrow channel, one has the size of a tile.
constexpr float kPlainTile = 0.4F;
constexpr float kDarkestTile = 1.3F;
constexpr float kGlintRise = 0.3F;
constexpr float kLeastGlintRise = 0.1F;
constexpr float kSuspectGlare = 0.15F;
constexpr float kEdgeDoubt = 0.08F;  // What a slight error of the map makes of a wall's edge.
constexpr float kBrighterThanBackdrop = 0.3F;

// For glare and glints.
constexpr float kDarkestTelling = 1.15F;
constexpr float kPlainlyDarker = 0.2F;
constexpr float kPeakOfGlare = 1.3F;
constexpr float kShareOfHeadroom = 0.6F;
constexpr float kMostEdgeDoubt = 0.3F;

// Shares of a tile's difference from the floor.
constexpr float kTelltaleProbe = 0.18F;
constexpr float kTelltaleCorner = 0.3F;
constexpr float kTelltaleSample = 0.4F;

constexpr float kDeviationsOfTile = 4;
constexpr float kDeviationsOfFloor = 1.5F;
constexpr float kMostSlack = 0.5F;
constexpr float kMostNoiseShare = 0.4F;
constexpr double kFloorChromaSlack = 0.06;  // As a share of the floor's grey.
constexpr std::size_t kCellsPolledForChroma = 160;
constexpr std::size_t kCellsPolledForNoise = 64;
constexpr float kLeastShareInSight = 0.34F;  // Of a cell, for a tile in it to be sure to show.
constexpr int kFramesBetweenLessons = 8;

// A colour without its brightness.
Point ChromaOf(Tint tint) { return {tint.red - tint.green, tint.blue - tint.green}; }

class GreyReader final : public CellReader {
 public:
  GreyReader(const CellGrid& grid, TileOutline outline)
      : grid_(grid),
        light_(grid),
        backdrop_(grid),
        obstructions_(grid, light_),
        learner_(grid, outline),
        tile_size_(grid),
        wanted_(grid),
        floor_chroma_{{{grid.width(), grid.height()}, {grid.width(), grid.height()}}} {
    votes_.reserve(kCellsPolledForNoise * kSamplesPerCell);
  }

  void Restart() override {
    light_.Restart();
    tile_size_.Restart();
    warm_ = false;
    frames_to_lesson_ = 0;
  }

  void LearnEmptyMaze(const FrameView& empty) override {
    backdrop_.Memorise(empty, light_);
    obstructions_.MemoriseWalls();
    knows_look_ = false;
    Restart();
  }

  WallCensus Read(const FrameView& picture, const Expectation& due, Coverage& coverage) override {
    if (!warm_ && !backdrop_.is_memorised()) backdrop_.Estimate(picture, light_);
    warm_ = true;
    light_.Measure(picture);
    // The look is right once it has shown all the tiles that there should be.
    knows_look_ = knows_look_ || (std::exchange(has_just_learnt_, false) && due.were_all_seen);
    if (!knows_look_ && frames_to_lesson_-- == 0) {
      frames_to_lesson_ = kFramesBetweenLessons;
      LearnLook(picture, due, coverage);
      coverage.Clear();
    }
    if (look_.tint > 0) MeasureChromas(picture);
    const WallCensus census = obstructions_.Find(picture, backdrop_.spill(), look_, coverage);
    const bool needs_close_look =
        look_.IsFaint() || look_.hollow || due.are_some_missing || has_just_learnt_;
    SampleCells(picture, look_, needs_close_look ? kTelltaleSample : 0, coverage);
    coverage.set_is_faint(look_.IsFaint() || look_.hollow);
    learner_.MakeCover(coverage, look_);
    tile_size_.LearnAndGrow(coverage);
    return census;
  }

 private:
  // Darkness is tried first. Colour and brightness are for tiles that it does not show plainly.
  void LearnLook(const FrameView& picture, const Expectation& due, Coverage& coverage) {
    float noise = 0;
    const auto poll = [&](const TileLook& unit) {
      coverage.Clear();
      obstructions_.Find(picture, backdrop_.spill(), {.darkness = unit.darkness < 0 ? -1.0F : 0},
                         coverage);
      noise = Noise(picture, unit);
      const bool may_be_oil = unit.tint == 0 && !backdrop_.is_memorised();
      const float least = std::clamp(kDeviationsOfTile * noise,
                                     may_be_oil ? kDarkestStreak : kPalestTile, kPlainTile);
      SampleCells(picture, unit, least, coverage);
      return learner_.Poll(coverage, {due.loaded, due.tiles, least, backdrop_.is_memorised()});
    };
    const auto noise_under = [&](float level) {
      return std::min(kDeviationsOfFloor * noise, kMostNoiseShare * level);
    };
    const SpotPoll dark = poll({.hollow = true});
    has_just_learnt_ = dark.spots > 0;
    if (dark.spots > 0) look_ = {std::min(dark.level, kDarkestTile), 0, dark.hollow};
    const bool is_plain = dark.spots > 0 && !look_.IsFaint() && !look_.hollow;
    look_.grey_noise = noise_under(std::abs(look_.darkness));
    if (is_plain && dark.spots >= std::clamp(due.tiles, 1, kPlentyOfSpots)) return;
    if (picture.channels > 1) {
      const float grey_noise = noise_under(1);
      MeasureChromas(picture);
      const SpotPoll tinted = poll({.darkness = kIgnoredDarkness, .tint = 1});
      if (tinted.spots > 0 && tinted.spots >= std::min(dark.spots, due.tiles)) {
        look_ = {is_plain ? look_.darkness : 1, tinted.level, tinted.hollow || dark.hollow,
                 grey_noise, noise_under(tinted.level)};
        has_just_learnt_ = true;
      }
    }
    if (has_just_learnt_) return;
    if (const SpotPoll bright = poll({.darkness = -1}); bright.spots > 0) {
      look_ = {-bright.level, 0, bright.hollow, noise_under(bright.level)};
      has_just_learnt_ = true;
    }
  }

  // The standard deviation of the bare floor's samples.
  float Noise(const FrameView& picture, const TileLook& unit) {
    votes_.clear();
    ForSomeProbes(grid_.free(), kCellsPolledForNoise, [&](const Probe& probe) {
      Patch patch;
      FillPatch(picture, unit, probe.index, patch);
      for (const Sample& sample : patch) {
        if (sample.sight > 0) votes_.push_back(std::abs(sample.cover));
      }
    });
    constexpr float kMedianSizeOfNormal = 0.674F;
    return Quantile(votes_, 0.5) / kMedianSizeOfNormal;
  }

  void MeasureChromas(const FrameView& picture) {
    if (picture.channels == 1) return;
    const auto chroma_of = [&](const Probe& probe) {
      return ChromaOf(picture.TintOfPixel(probe.inner[0])) * (1 / light_.Floor(probe.index));
    };
    const auto usual = [&](std::span<const Probe> probes) {
      std::array<double, 2> medians{};
      for (int axis = 0; axis < 2; ++axis) {
        votes_.clear();
        ForSomeProbes(probes, kCellsPolledForNoise, [&](const Probe& probe) {
          votes_.push_back(axis == 0 ? chroma_of(probe).x : chroma_of(probe).y);
        });
        medians[axis] = Quantile(votes_, 0.5);
      }
      return Point{medians[0], medians[1]};
    };
    // The light's colour varies over the board.
    const Point floor = usual(grid_.free());
    ForSomeProbes(grid_.free(), kCellsPolledForChroma, [&](const Probe& probe) {
      const Point chroma = chroma_of(probe);
      if (Length(chroma - floor) > kFloorChromaSlack) return;
      floor_chroma_[0].Add(CentreOf(probe.cell), chroma.x);
      floor_chroma_[1].Add(CentreOf(probe.cell), chroma.y);
    });
    for (Surface& surface : floor_chroma_) surface.Fit();
    wall_chroma_ = usual(grid_.walls());
  }

  // Four pixels tell whether a plain tile is on a cell.
  [[nodiscard]] bool ProbeIsDark(const FrameView& picture, const Probe& probe) const {
    const float floor = light_.Floor(probe.index) + obstructions_.GlareAt(probe.index).least;
    const float depth = look_.darkness * light_.Contrast(probe.index);
    return light_.Level(probe.index) <= floor - kTelltaleProbe * depth ||
           picture.pixels[probe.corner + picture.GreyChannel()] <= floor - kTelltaleCorner * depth;
  }

  [[nodiscard]] bool SamplesDiffer(const FrameView& picture, const TileLook& look, int index,
                                   float telltale, Coverage& coverage) const {
    Patch patch;
    FillPatch(picture, look, index, patch);
    if (std::ranges::count(patch, 0.0F, &Sample::sight) >
        (1 - kLeastShareInSight) * kSamplesPerCell) {
      coverage.veiled().Add(index);
    }
    return std::ranges::count_if(patch, [&](auto sample) { return sample.cover > telltale; }) >= 2;
  }

  // Fills in the cells that differ from the backdrop, and their neighbours. With a `telltale` cover
  // all cells are looked at closely, and without it only the dim ones.
  void SampleCells(const FrameView& picture, const TileLook& look, float telltale,
                   Coverage& coverage) {
    const CellSet& hidden = coverage.hidden();
    const bool reads_walls = backdrop_.is_cut_wide() || (look.hollow && backdrop_.has_clearance());
    wanted_.Clear();
    const bool trusts_probes = !look_.IsFaint() && !look_.hollow;
    const bool has_dim_cells = !backdrop_.dim().list().empty();
    for (const Probe& probe : grid_.free()) {
      const bool looks_closely =
          telltale > 0 || (has_dim_cells && backdrop_.dim().Has(probe.index));
      const bool differs =
          (looks_closely && SamplesDiffer(picture, look, probe.index,
                                          telltale > 0 ? telltale : kTelltaleSample, coverage)) ||
          (trusts_probes && ProbeIsDark(picture, probe));
      if (!differs || hidden.Has(probe.index)) continue;
      grid_.ForEachNear(probe.index, 1, [&](int near) {
        if (grid_.IsFree(near) ? !hidden.Has(near) : reads_walls && backdrop_.Has(near)) {
          wanted_.Add(near);
        }
      });
    }
    wanted_.Sort();
    for (const int index : wanted_.list()) {
      FillPatch(picture, look, index, coverage.AddPatch(index));
      if (IsSuspect(look, index)) coverage.suspect().Add(index);
      if (reads_walls || backdrop_.dim().Has(index)) coverage.irregular().Add(index);
    }
  }

  [[nodiscard]] bool IsSuspect(const TileLook& look, int index) const {
    // Tiles that are darker than the walls are read well without being learnt exactly.
    const bool darker_than_tiles =
        !look.IsFaint() &&
        std::min(light_.Darkness(index), kDarkestTelling) > look.darkness + kPlainlyDarker;
    return obstructions_.GlareAt(index).most > kSuspectGlare * light_.Contrast(index) ||
           darker_than_tiles || std::ranges::any_of(kAllMoves, [&](Move side) {
             return obstructions_.IsStrangeWall(index + grid_.Step(side));
           });
  }

  // The greys of a cell's floor, of a wall and of a tile, with the glare that lies on them.
  struct Greys {
    float floor, wall, depth;  // From the floor down to a tile.
    float glint;
  };

  [[nodiscard]] Greys GreysAt(const TileLook& look, int index) const {
    const auto [least_glare, most_glare] = obstructions_.GlareAt(index);
    const float contrast = light_.Contrast(index);
    const float floor = std::min(light_.Floor(index) + least_glare, 255.0F);
    const float plain_tile = light_.Floor(index) - look.darkness * contrast;
    if (look.darkness < 0) return {floor, light_.Wall(index), floor - plain_tile, kNoGlint};
    float glare = (least_glare + 3 * most_glare) / 4;
    // At its peak, glare is stronger than on any cell around.
    if (light_.Level(index) < floor - kPlainlyDarker * contrast) {
      glare = std::clamp(light_.Level(index) - plain_tile, glare, kPeakOfGlare * most_glare);
    }
    const float rise = std::clamp(kShareOfHeadroom * (255 - floor), kLeastGlintRise * contrast,
                                  kGlintRise * contrast);
    return {floor, light_.Wall(index) + glare, std::max(floor - plain_tile - glare, kLeastContrast),
            most_glare > 0 ? kNoGlint : floor + rise};
  }

  // Each cover is the sample's difference from the backdrop, as a share of a tile's.
  void FillPatch(const FrameView& picture, const TileLook& look, int index, Patch& patch) const {
    const LocalMap local = grid_.map().Around(CentreOf(grid_.CellAt(index)));
    const auto greys = ReadSamples(local, [&](Point pixel) { return picture.GreyAt(pixel); });
    const Greys usual = GreysAt(look, index);
    const float contrast = std::max(usual.floor - usual.wall, kLeastContrast);
    const float doubt = std::min(kEdgeDoubt * contrast / std::abs(usual.depth), kMostEdgeDoubt);
    // Less noise than this is lost in the cover's dead zone.
    const float noise = look.grey_noise / std::abs(look.darkness) - kDeadZone;
    const float per_level = 1 / contrast;
    const float per_darkness = contrast / usual.depth;
    const Openness& backdrop = backdrop_.Of(index);
    for (int place = 0; place < kSamplesPerCell; ++place) {
      const float seen = (greys[place] - usual.wall) * per_level;
      // A bubble or a speck that was in the empty maze may have gone.
      const bool has_cleared = seen > backdrop[place] + kBrighterThanBackdrop && usual.depth > 0;
      const float open = has_cleared ? std::min(seen, 1.0F) : backdrop[place];
      if (open < kLeastOpenness) {
        patch[place] = {.sight = 0};
        continue;
      }
      const float sight = std::min(open, 1.0F);
      // Both as shares of the sight, which saves a division.
      const float slack =
          std::max(std::min(doubt * 2 * (1 - sight), kMostSlack * sight), noise * sight);
      const float cover = ((open - seen) * per_darkness - slack) / (sight - slack);
      patch[place] = {greys[place] > usual.glint ? kGlintMark : cover, sight * sight};
    }
    if (look.tint > 0 && picture.channels > 1) AddTints(picture, local, look, index, patch);
    for (unsigned solid = backdrop_.SolidSamples(index); solid != 0; solid &= solid - 1) {
      patch[std::countr_zero(solid)] = {};
    }
  }

  void AddTints(const FrameView& picture, const LocalMap& local, const TileLook& look, int index,
                Patch& patch) const {
    const auto tints = ReadSamples(local, [&](Point pixel) { return picture.TintAt(pixel); });
    const Point centre = CentreOf(grid_.CellAt(index));
    const Point floor{floor_chroma_[0].At(centre), floor_chroma_[1].At(centre)};
    for (int place = 0; place < kSamplesPerCell; ++place) {
      if (patch[place].sight == 0) continue;
      const Point usual = wall_chroma_ + (floor - wall_chroma_) * std::sqrt(patch[place].sight);
      const float apart = Length(ChromaOf(tints[place]) - usual * light_.Floor(index));
      const float cover =
          (apart / light_.Contrast(index) - look.tint_noise) / (look.tint - look.tint_noise);
      patch[place].cover = std::max(patch[place].cover, 0.0F) + std::max(cover, 0.0F);
    }
  }

  static constexpr float kNoGlint = 256;
  static constexpr float kIgnoredDarkness = 1000;
  static constexpr int kPlentyOfSpots = 8;

  const CellGrid& grid_;
  Lighting light_;
  Backdrop backdrop_;
  Obstructions obstructions_;
  LookLearner learner_;
  TileSize tile_size_;
  CellSet wanted_;
  std::vector<float> votes_;
  TileLook look_;
  std::array<Surface, 2> floor_chroma_;  // Both as shares of the floor's grey.
  Point wall_chroma_;
  bool warm_ = false;
  bool knows_look_ = false;
  bool has_just_learnt_ = false;
  int frames_to_lesson_ = 0;
};

}  // namespace

std::unique_ptr<CellReader> MakeGreyReader(const CellGrid& grid, TileOutline outline) {
  return std::make_unique<GreyReader>(grid, outline);
}

}  // namespace tiltd
