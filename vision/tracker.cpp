#include "vision/tracker.hpp"

#include <fmt/core.h>

#include <opencv2/core/mat.hpp>

#include "planner/base/errors.hpp"
#include "vision/detection/colour_reader.hpp"
#include "vision/detection/grey_reader.hpp"
#include "vision/detection/intruders.hpp"
#include "vision/detection/tile_finder.hpp"
#include "vision/picture.hpp"
#include "vision/tracking/follower.hpp"
#include "vision/tracking/maze_lock.hpp"
#include "vision/tracking/tally.hpp"

namespace tiltd {
namespace {

constexpr int kSmallestFrameSide_px = 8;
constexpr double kMostCoverOfEmptyCell = 0.15;
constexpr int kMostShiningWalls = 2;
constexpr int kMostFramesOfShine = 5;
constexpr int kFramesOfEmptyMaze = 3;
constexpr double kMostHiddenShareOfEmptyMaze = 0.05;  // Bubbles hide less, and a hand more.

bool IsLargeEnough(const cv::Mat& image) {
  return std::min(image.cols, image.rows) >= kSmallestFrameSide_px;
}

}  // namespace

class Tracker::Pipeline {
 public:
  Pipeline(Board board, VisionSettings settings)
      : board_(std::move(board)),
        settings_(std::move(settings)),
        grid_(board_),
        lock_(board_, settings_, grid_),
        reader_(settings_.UsesColour() ? MakeColourReader(grid_)
                                       : MakeGreyReader(grid_, settings_.tile_shape)),
        coverage_(grid_),
        finder_(grid_, settings_.tile_shape),
        intruders_(grid_, board_.tiles, settings_.tile_shape == TileOutline::kSquare),
        follower_(grid_, board_.tiles),
        tally_(grid_, board_.tiles) {
    seen_.tiles.reserve(grid_.free().size());
    seen_.hidden.reserve(grid_.free().size());
    seen_.covers.reserve(grid_.free().size());
  }

  const Observation& Track(const cv::Mat& image) {
    seen_.tiles.clear();
    seen_.hidden.clear();
    seen_.covers.clear();
    seen_.shifted_cells = 0;
    seen_.missing = 0;
    seen_.view = IsLargeEnough(image) ? ReadCells(ViewOf(image, settings_)) : View::kNoMaze;
    seen_.near_miss = seen_.HasView() ? std::nullopt : lock_.near_miss();
    if (!seen_.HasView()) return seen_;

    for (const int index : coverage_.sampled()) {
      if (coverage_.hidden().Has(index) || !grid_.IsFree(index)) continue;
      seen_.covers.push_back(
          {grid_.CellAt(index), coverage_.MeanInSightOf(index), coverage_.suspect().Has(index)});
    }
    finder_.Find(coverage_, seen_.tiles);
    intruders_.Hide(coverage_, seen_.tiles);
    std::ranges::sort(seen_.tiles, std::less(), &SeenTile::NearestCell);
    const int shortfall = tally_.Count(seen_.tiles);
    follower_.Follow(seen_.tiles, coverage_, shortfall > 0);
    seen_.missing = std::max(shortfall - follower_.CountHidden(), 0);
    coverage_.hidden().Sort();
    for (const int index : coverage_.hidden().list()) {
      if (grid_.IsFree(index)) seen_.hidden.push_back(grid_.CellAt(index));
    }

    const Point centre{(board_.width - 1) / 2.0, (board_.height - 1) / 2.0};
    seen_.map = lock_.maze().map;
    seen_.walls = lock_.maze().walls;
    seen_.orientation = seen_.map.OrientationAt(centre);
    seen_.pixels_per_cell = seen_.map.PixelsPerCell(centre);
    seen_.shifted_cells = lock_.shifted_cells();
    return seen_;
  }

  void Seed(std::span<const Tile> tiles) {
    intruders_.Expect(tiles);
    follower_.Seed(tiles);
    tally_.Seed(tiles);
  }

  View SetEmpty(const cv::Mat& image) {
    if (!IsLargeEnough(image)) return View::kNoMaze;
    const FrameView picture = ViewOf(image, settings_);
    if (settings_.UsesColour() && picture.channels == 1) return View::kNeedsColour;
    const Registration found = lock_.FindIn(picture);
    if (found.view != View::kFound && found.view != View::kAmbiguous) return found.view;
    if (found.view == View::kFound) lock_.StartFrom(found.fit, picture);
    unlearnt_empty_ = image.clone();
    has_empty_ = true;
    return found.view;
  }

  bool OfferEmpty(const cv::Mat& image) {
    const bool looks_empty =
        seen_.HasView() && seen_.tiles.empty() && seen_.shifted_cells == 0 &&
        seen_.hidden.size() <= kMostHiddenShareOfEmptyMaze * grid_.free().size() &&
        std::ranges::none_of(board_.tiles, [&](const Tile& tile) {
          return seen_.CoverOf(tile.cell).value_or(1) > kMostCoverOfEmptyCell;
        });
    empty_frames_ = looks_empty && !has_empty_ ? empty_frames_ + 1 : 0;
    return empty_frames_ >= kFramesOfEmptyMaze && SetEmpty(image) == View::kFound;
  }

 private:
  View ReadCells(const FrameView& picture) {
    if (settings_.UsesColour() && picture.channels == 1) return View::kNeedsColour;
    if (const View view = lock_.Hold(picture, coverage_); view != View::kFound) return view;
    const WallCensus census = ReadThroughMap(picture);
    // In a maze that has been in view, a wall or two that look like floor for a moment only shine.
    frames_of_open_walls_ = census.ShowsAnotherMaze() ? frames_of_open_walls_ + 1 : 0;
    const bool may_shine = seen_.HasView() && census.open <= kMostShiningWalls &&
                           frames_of_open_walls_ <= kMostFramesOfShine;
    // A maze that repeats itself can slip by a whole period and keep most of its edges.
    if (census.ShowsAnotherMaze() && !may_shine &&
        (lock_.searched() || lock_.Search(picture) != View::kFound ||
         ReadThroughMap(picture).ShowsAnotherMaze())) {
      lock_.Reject();
      return View::kWrongMaze;
    }
    lock_.Confirm(picture, coverage_);
    return View::kFound;
  }

  // It waits for a frame with a view, whose tiles may have to tell how a symmetric maze lies.
  void LearnEmpty(const FrameView& picture) {
    lock_.Refine(picture);
    aimed_layout_ = {};
    const FrameView empty = ViewOf(unlearnt_empty_, settings_);
    if (const Registration found = lock_.FindIn(empty); found.view == View::kFound) {
      grid_.Aim(empty, found.fit);
      reader_->LearnEmptyMaze(empty);
      intruders_.NoteEmptyMaze();
    }
    unlearnt_empty_.release();
  }

  WallCensus ReadThroughMap(const FrameView& picture) {
    if (!unlearnt_empty_.empty()) LearnEmpty(picture);
    const std::pair layout(picture.row_bytes, picture.channels);
    if (lock_.searched() || !seen_.HasView()) reader_->Restart();
    if (lock_.searched() || lock_.shifted_cells() > 0 || layout != aimed_layout_) {
      grid_.Aim(picture, lock_.maze());
      aimed_layout_ = layout;
    }
    coverage_.Clear();
    return reader_->Read(picture, tally_.expectation(), coverage_);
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
  Tally tally_;
  cv::Mat unlearnt_empty_;
  bool has_empty_ = false;
  int empty_frames_ = 0;
  int frames_of_open_walls_ = 0;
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

View Tracker::SetEmptyMaze(const cv::Mat& image) { return pipeline_->SetEmpty(image); }

bool Tracker::OfferEmptyMaze(const cv::Mat& image) { return pipeline_->OfferEmpty(image); }

void Tracker::SeedColours(std::span<const Tile> tiles) { pipeline_->Seed(tiles); }

}  // namespace tiltd
