#include "vision/tracker.hpp"

#include <fmt/core.h>

#include <opencv2/core/mat.hpp>

#include "planner/base/errors.hpp"
#include "vision/detection/colour_reader.hpp"
#include "vision/detection/grey_reader.hpp"
#include "vision/detection/intruders.hpp"
#include "vision/detection/tile_finder.hpp"
#include "vision/tracking/follower.hpp"
#include "vision/tracking/maze_lock.hpp"

namespace tiltd {
namespace {

constexpr int kSmallestFrameSide_px = 8;

std::optional<Tint> TintOf(const std::optional<Rgb>& colour) {
  if (!colour) return std::nullopt;
  return Tint{1.0F * colour->red, 1.0F * colour->green, 1.0F * colour->blue};
}

FrameView ViewOf(const cv::Mat& image, const VisionSettings& settings) {
  if (image.depth() != CV_8U || image.channels() == 2 || image.channels() > 4) {
    throw InputError("the picture is neither 8-bit grey nor 8-bit colour; convert it first");
  }
  return {
      image.data,
      image.cols,
      image.rows,
      static_cast<std::ptrdiff_t>(image.step),
      image.channels(),
      {TintOf(settings.wall_colour), TintOf(settings.red_colour), TintOf(settings.blue_colour)}};
}

}  // namespace

class Tracker::Pipeline {
 public:
  Pipeline(Board board, VisionSettings settings)
      : board_(std::move(board)),
        settings_(std::move(settings)),
        grid_(board_),
        lock_(board_, settings_, grid_),
        reader_(settings_.UsesColour() ? MakeColourReader(grid_) : MakeGreyReader(grid_)),
        coverage_(grid_),
        finder_(grid_, settings_.tile_shape),
        intruders_(grid_, board_.tiles, settings_.tile_shape == TileOutline::kSquare),
        follower_(grid_, board_.tiles) {
    seen_.tiles.reserve(grid_.free().size());
    seen_.hidden.reserve(grid_.free().size());
    seen_.covers.reserve(grid_.free().size());
  }

  const Observation& Track(const cv::Mat& image) {
    seen_.tiles.clear();
    seen_.hidden.clear();
    seen_.covers.clear();
    seen_.shifted_cells = 0;
    const bool usable = std::min(image.cols, image.rows) >= kSmallestFrameSide_px;
    seen_.view = usable ? ReadCells(ViewOf(image, settings_)) : View::kNoMaze;
    if (!seen_.HasView()) return seen_;

    for (const int index : coverage_.sampled()) {
      if (coverage_.hidden().Has(index)) continue;
      seen_.covers.push_back(
          {grid_.CellAt(index), coverage_.MeanOf(index), coverage_.suspect().Has(index)});
    }
    finder_.Find(coverage_, seen_.tiles);
    intruders_.Hide(coverage_, seen_.tiles);
    std::ranges::sort(seen_.tiles, std::less(), &SeenTile::NearestCell);
    follower_.Follow(seen_.tiles, coverage_.hidden());
    coverage_.hidden().Sort();
    for (const int index : coverage_.hidden().list()) seen_.hidden.push_back(grid_.CellAt(index));

    const Point centre{(board_.width - 1) / 2.0, (board_.height - 1) / 2.0};
    seen_.map = lock_.map();
    seen_.orientation = seen_.map.OrientationAt(centre);
    seen_.pixels_per_cell = seen_.map.PixelsPerCell(centre);
    seen_.shifted_cells = lock_.shifted_cells();
    return seen_;
  }

  void Seed(std::span<const Tile> tiles) {
    intruders_.Expect(tiles);
    follower_.Seed(tiles);
  }

 private:
  View ReadCells(const FrameView& picture) {
    if (settings_.UsesColour() && picture.channels == 1) return View::kNeedsColour;
    if (const View view = lock_.Hold(picture, coverage_); view != View::kFound) return view;
    // A maze that repeats itself can slip by a whole period and keep most of its edges.
    if (ShowsAnotherMaze(picture) &&
        (lock_.searched() || lock_.Search(picture) != View::kFound || ShowsAnotherMaze(picture))) {
      lock_.Reject();
      return View::kWrongMaze;
    }
    lock_.Confirm(picture, coverage_);
    return View::kFound;
  }

  bool ShowsAnotherMaze(const FrameView& picture) {
    const std::pair layout(picture.row_bytes, picture.channels);
    if (lock_.searched() || !seen_.HasView()) reader_->Restart();
    if (lock_.searched() || lock_.shifted_cells() > 0 || layout != aimed_layout_) {
      grid_.Aim(picture, lock_.map());
      aimed_layout_ = layout;
    }
    coverage_.Clear();
    return reader_->Read(picture, coverage_).ShowsAnotherMaze();
  }

  Board board_;
  VisionSettings settings_;
  CellGrid grid_;
  std::pair<std::ptrdiff_t, int> aimed_layout_;  // Bytes per row and per pixel.
  MazeLock lock_;
  std::unique_ptr<CellReader> reader_;
  Coverage coverage_;
  TileFinder finder_;
  Intruders intruders_;
  Follower follower_;
  Observation seen_;
};

Tracker::Tracker(const Board& board, const VisionSettings& settings) {
  CheckVisionSettings(settings);
  if (board.ground.size() > kMaxTrackedCells) {
    throw InputError(fmt::format(
        "a board of {}x{} cells is more than a camera can show; the limit is {} million cells",
        board.width, board.height, kMaxTrackedCells / 1'000'000));
  }
  pipeline_ = std::make_unique<Pipeline>(board, settings);
}
Tracker::Tracker(Tracker&&) noexcept = default;
Tracker& Tracker::operator=(Tracker&&) noexcept = default;
Tracker::~Tracker() = default;

const Observation& Tracker::Track(const cv::Mat& image) { return pipeline_->Track(image); }

void Tracker::SeedColours(std::span<const Tile> tiles) { pipeline_->Seed(tiles); }

}  // namespace tiltd
