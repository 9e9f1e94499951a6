// Smoothing works along rows and columns. So on a line through the cells' middles, a colour holds
// until it is half replaced at a border, however blurred the cells' corners are.
#include "planner/files/shapes/grid_reading.hpp"

#include "planner/files/shapes/shade.hpp"

namespace tiltd {
namespace {

constexpr double kWidestHalfLine_cells = 1.0 / 6;
constexpr double kSampledCore_cells = 0.2;
constexpr float kPastHalfway = 0.55;
constexpr double kRoundedCorner_cells = 0.2;  // By smoothing, or by design if tiles stand apart.
constexpr double kBlurReach_blurs = 0.8;
constexpr double kLeastLinedShare = 0.7;
constexpr double kThinnestSliver_px = 1.5;

// One row or column of cells. At the picture's edge it may be cut short.
struct CellBand {
  double begin_px = 0;
  double end_px = 0;
  double visible_px = 0;
  int first_core = 0;  // The pixels that give its colour.
  int last_core = 0;
};

std::vector<CellBand> BandsOf(const Ruling& ruling, int size_px, double least_visible_px) {
  const double pitch = ruling.pitch_px;
  const double reach = std::max(0.55, kSampledCore_cells * pitch / 2);
  const auto pixel = [&](double at) { return std::clamp(static_cast<int>(at), 0, size_px - 1); };
  std::vector<CellBand> bands;
  for (double begin = ruling.offset_px - std::ceil(ruling.offset_px / pitch) * pitch;
       begin < size_px; begin += pitch) {
    const double visible = std::min<double>(begin + pitch, size_px) - std::max(begin, 0.0);
    const double middle = begin + pitch / 2 - 0.5;
    if (visible < least_visible_px) continue;
    bands.push_back({begin, begin + pitch, visible, pixel(std::ceil(middle - reach)),
                     pixel(std::floor(middle + reach))});
  }
  return bands;
}

struct LineSighting {
  Cell cell;
  float contrast = 0;
  Shade shade;
};

// How many pairs of neighbouring cells have a line between them.
struct LineTally {
  int pairs = 0;
  int lined = 0;
  int blank = 0;

  [[nodiscard]] bool IsMostlyLined() const {
    return lined > 0 && lined >= kLeastLinedShare * pairs;
  }
};

class GridReader {
 public:
  GridReader(const ColourBitmap& picture, const PictureEdges& edges, const PictureGrid& grid)
      : picture_(picture),
        edges_(edges),
        grid_(grid),
        pitch_px_(std::min(grid[0].pitch_px, grid[1].pitch_px)),
        blur_cells_(edges.crisp ? 0 : std::min(1.0, edges.blur_px / pitch_px_)) {
    // Sharpening filters overshoot, the more the wider they are, and a JPEG ripples.
    constexpr double kOvershoot = 0.12;
    constexpr double kWideOvershoot = 0.2;
    constexpr double kJpegRipple = 0.1;
    const double share = kOvershoot + kWideOvershoot * blur_cells_ + kJpegRipple * picture.lossy;
    noise_ = kSameShade + (edges.crisp ? 0 : share * edges.contrast);
  }

  std::optional<GridReading> Read(const PictureOptions& options) {
    if (!Sample({grid_[0].pitch_px / 2, grid_[1].pitch_px / 2})) return std::nullopt;
    if (!MeasureBorders()) return std::nullopt;
    const double sliver_px = border_px_ + kThinnestSliver_px;
    Sample(
        {std::min(sliver_px, grid_[0].pitch_px / 2), std::min(sliver_px, grid_[1].pitch_px / 2)});
    if (!MeasureBorders() || !HasPlainCorners(kRoundedCorner_cells * pitch_px_))
      return std::nullopt;
    GridReading reading{grid_, SeparateGround(cells_, Leak(), options)};
    if (reading.mask.tiles == 0 || CutsATile(reading.mask)) return std::nullopt;

    const std::array ground = {TallyLines(reading.mask, 0, false),
                               TallyLines(reading.mask, 1, false)};
    const std::array tiles = {TallyLines(reading.mask, 0, true), TallyLines(reading.mask, 1, true)};
    const LineTally seams{tiles[0].pairs + tiles[1].pairs, tiles[0].lined + tiles[1].lined};
    reading.is_ruled = ground[0].IsMostlyLined() && ground[1].IsMostlyLined();
    reading.has_lines = reading.is_ruled || seams.IsMostlyLined();
    // A line that is not everywhere is a thin part of the shape, or a slit in it.
    for (const LineTally& tally : ground) {
      if (tally.lined > 0 && (tally.blank > 0 || (edges_.crisp && !reading.has_lines))) {
        return std::nullopt;
      }
    }
    if (reading.has_lines) return reading;
    if (border_px_ > PlainBorder_px() || (edges_.crisp && seams.lined > 0)) return std::nullopt;
    const double blurred_px = edges_.crisp ? 0 : edges_.blur_px + 1;
    if (!HasPlainCorners(std::min(blurred_px, kRoundedCorner_cells * pitch_px_)))
      return std::nullopt;
    return reading;
  }

 private:
  // How far from a border without a line a pixel may have the wrong colour.
  [[nodiscard]] double PlainBorder_px() const {
    constexpr double kRounding_px = 0.35;
    constexpr double kSoftShift_cells = 0.04;
    constexpr double kMostSoftShift_cells = 0.12;
    if (edges_.crisp) return kRounding_px;
    return std::min(1.0, kMostSoftShift_cells * pitch_px_) + kSoftShift_cells * pitch_px_;
  }

  // A cell's sample is up to half a pixel off its middle, along both axes.
  [[nodiscard]] float Leak() const {
    constexpr double kFromCore = 0.08;
    constexpr double kFromJpeg = 0.04;
    constexpr double kJpegSmear_px = 0.8;
    constexpr double kMostLeak = 0.47;
    const double blurred = blur_cells_ * (kFromCore + 1 / pitch_px_);
    const double smeared = picture_.lossy ? kFromJpeg + kJpegSmear_px / pitch_px_ : 0;
    return std::min(kMostLeak, blurred + smeared);
  }

  [[nodiscard]] Shade PixelAt(int axis, int along, int across) const {
    return ShadeOf(axis == 0 ? picture_.At(along, across) : picture_.At(across, along));
  }
  [[nodiscard]] Shade CellAt(int axis, int along, int across) const {
    along = std::clamp<int>(along, 0, bands_[axis].size() - 1);
    across = std::clamp<int>(across, 0, bands_[1 - axis].size() - 1);
    return ShadeOf(axis == 0 ? cells_.At(along, across) : cells_.At(across, along));
  }
  // On the line through the middle of the band `across`.
  [[nodiscard]] Shade MidlineAt(int axis, int along_px, int across) const {
    const CellBand& band = bands_[1 - axis][across];
    const int middle = (band.first_core + band.last_core) / 2;
    return (PixelAt(axis, along_px, band.first_core) + PixelAt(axis, along_px, middle) +
            PixelAt(axis, along_px, band.last_core)) *
           (1.0F / 3);
  }

  bool Sample(std::array<double, 2> least_visible_px) {
    bands_ = {BandsOf(grid_[0], picture_.width, least_visible_px[0]),
              BandsOf(grid_[1], picture_.height, least_visible_px[1])};
    cells_ = {static_cast<int>(bands_[0].size()), static_cast<int>(bands_[1].size())};
    for (const CellBand& row : bands_[1]) {
      for (const CellBand& column : bands_[0]) {
        std::array<int, 4> sum{};
        int count = 0;
        for (int y = row.first_core; y <= row.last_core; ++y) {
          for (int x = column.first_core; x <= column.last_core; ++x, ++count) {
            for (int channel = 0; channel < 4; ++channel)
              sum[channel] += picture_.At(x, y)[channel];
          }
        }
        Rgba& mean = cells_.pixels.emplace_back();
        for (int channel = 0; channel < 4; ++channel) mean[channel] = sum[channel] / count;
      }
    }
    return !cells_.pixels.empty();
  }

  // Finds how far from the borders pixels differ from their cell. False if no line is so wide.
  bool MeasureBorders() {
    const double widest_px = std::max(PlainBorder_px(), kWidestHalfLine_cells * pitch_px_) +
                             (edges_.crisp ? 0 : edges_.blur_px / 2 * (1 - blur_cells_));
    const double reach_px = 1 + (edges_.crisp ? 0 : 1 + kBlurReach_blurs * edges_.blur_px);
    for (const int axis : {0, 1}) {
      const int size_px = axis == 0 ? picture_.width : picture_.height;
      for (int across = 0; across < std::ssize(bands_[1 - axis]); ++across) {
        for (int along = 0; along < std::ssize(bands_[axis]); ++along) {
          const CellBand& band = bands_[axis][along];
          const Shade own = CellAt(axis, along, across);
          for (int at = std::max(0L, std::lround(band.begin_px));
               at < std::min<long>(size_px, std::lround(band.end_px)); ++at) {
            const double before = at + 0.5 - band.begin_px;
            const double after = band.end_px - at - 0.5;
            const float contrast = Contrast(MidlineAt(axis, at, across), own);
            if (contrast <= noise_) continue;
            const int next = along + (before < after ? -1 : 1);
            const bool is_last = next < 0 || next == std::ssize(bands_[axis]);
            const float step =
                is_last ? edges_.contrast : Contrast(CellAt(axis, next, across), own);
            const double nearness = std::max(0.0, 1 - std::min(before, after) / reach_px);
            if (contrast <= std::min<double>(kPastHalfway * step, noise_ + nearness * step))
              continue;
            border_px_ = std::max(border_px_, std::min(before, after));
          }
          if (border_px_ > widest_px) return false;
        }
      }
    }
    return true;
  }

  // The lines through the middles miss what lies in a cell's corners.
  [[nodiscard]] bool HasPlainCorners(double corner_px) const {
    constexpr double kMostCornerBlend = 0.75;
    const double inset_px = std::max(border_px_ + 1, corner_px);
    const float blend = std::min(kMostCornerBlend, 2 * blur_cells_);
    for (int row = 0; row < cells_.height; ++row) {
      for (int column = 0; column < cells_.width; ++column) {
        const Shade own = CellAt(0, column, row);
        float allowed = 0;
        for (int around = 0; around < 9 && blend > 0; ++around) {
          const Shade other = CellAt(0, column + around % 3 - 1, row + around / 3 - 1);
          allowed = std::max(allowed, blend * Contrast(other, own));
        }
        if (!IsPlainWithin(bands_[0][column], bands_[1][row], inset_px, own, noise_ + allowed)) {
          return false;
        }
      }
    }
    return true;
  }

  [[nodiscard]] bool IsPlainWithin(const CellBand& column, const CellBand& row, double inset_px,
                                   Shade own, float allowed) const {
    constexpr int kMostPointsPerSide = 8;
    const int stride = edges_.crisp ? 1 : 1 + static_cast<int>(pitch_px_) / kMostPointsPerSide;
    const auto first = [&](const CellBand& band) {
      return std::max(0L, std::lround(band.begin_px + inset_px));
    };
    const int right = std::min<long>(picture_.width, std::lround(column.end_px - inset_px));
    const int bottom = std::min<long>(picture_.height, std::lround(row.end_px - inset_px));
    const int left = first(column);
    for (int y = first(row); y < bottom; y += stride) {
      for (int x = left; x < right; x += stride) {
        if (x > left && SamePixel(picture_.At(x, y), picture_.At(x - stride, y))) continue;
        if (Contrast(PixelAt(0, x, y), own) > allowed) return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool CutsATile(const TileMask& mask) const {
    const auto is_cut = [&](int axis, int band) {
      const double lost_px = grid_[axis].pitch_px - bands_[axis][band].visible_px;
      return lost_px > border_px_ + PlainBorder_px() + 1;
    };
    return is_cut(0, mask.low.x) || is_cut(0, mask.high.x - 1) || is_cut(1, mask.low.y) ||
           is_cut(1, mask.high.y - 1);
  }

  // The third colour that lies most clearly between a cell and the next along the axis.
  [[nodiscard]] LineSighting LineAfter(int axis, int along, int across) const {
    const Shade own = CellAt(axis, along, across);
    const Shade next = CellAt(axis, along + 1, across);
    LineSighting clearest{{along, across}};
    for (int at = bands_[axis][along].last_core; at < bands_[axis][along + 1].first_core; ++at) {
      const Shade shade = MidlineAt(axis, at, across);
      const float contrast = ContrastToBlend(shade, own, next);
      if (contrast > clearest.contrast) clearest = {clearest.cell, contrast, shade};
    }
    return clearest;
  }

  // Of the pairs of tiles, or of ground cells. A margin beyond both lines and shape is left out.
  [[nodiscard]] LineTally TallyLines(const TileMask& mask, int axis, bool of_tiles) const {
    const auto turned = [&](Cell cell) { return axis == 0 ? cell : Cell{cell.y, cell.x}; };
    const auto is_wanted = [&](Cell cell) {
      return mask.At(turned(cell).x, turned(cell).y).tile == of_tiles;
    };
    Cell low = turned(mask.low);
    Cell high = turned(mask.high) - Cell{2, 1};
    std::vector<LineSighting> pairs;
    std::optional<Shade> line_shade;
    for (int y = 0; y < std::ssize(bands_[1 - axis]); ++y) {
      for (int x = 0; x + 1 < std::ssize(bands_[axis]); ++x) {
        if (!is_wanted({x, y}) || !is_wanted({x + 1, y})) continue;
        if (pairs.emplace_back(LineAfter(axis, x, y)).contrast <= noise_) continue;
        line_shade = pairs.back().shade;
        low = {std::min(low.x, x), std::min(low.y, y)};
        high = {std::max(high.x, x), std::max(high.y, y)};
      }
    }
    LineTally tally;
    for (const auto& [cell, line, shade] : pairs) {
      if (cell.x < low.x || cell.y < low.y || cell.x > high.x || cell.y > high.y) continue;
      const bool hides_line = line_shade && line <= noise_ &&
                              ContrastToBlend(*line_shade, CellAt(axis, cell.x, cell.y),
                                              CellAt(axis, cell.x + 1, cell.y)) <= kSameShade;
      if (hides_line) continue;
      ++tally.pairs;
      tally.lined += line > noise_ ? 1 : 0;
      tally.blank += line <= kSameShade / 2 ? 1 : 0;
    }
    return tally;
  }

  const ColourBitmap& picture_;
  const PictureEdges& edges_;
  PictureGrid grid_;
  double pitch_px_;
  double blur_cells_;
  float noise_ = 0;  // The contrast to its cell that any pixel may have.
  std::array<std::vector<CellBand>, 2> bands_;
  ColourBitmap cells_;
  double border_px_ = 0;
};

}  // namespace

std::optional<GridReading> ReadOnGrid(const ColourBitmap& picture, const PictureEdges& edges,
                                      const PictureGrid& grid, const PictureOptions& options) {
  return GridReader(picture, edges, grid).Read(options);
}

}  // namespace tiltd
