#include "vision/tracking/maze_lock.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kEdgesPerCheck = 80;
constexpr std::size_t kEdgesPerRefit = 400;
constexpr double kLeastCreep_cells = 0.05;
constexpr double kSameMap_cells = 0.02;
constexpr double kUsualShareOfEdges = 0.9;
constexpr int kPromptSearches = 4;
constexpr int kFramesBetweenSearches = 10;       // While the picture changes.
constexpr int kFramesBetweenStillSearches = 60;  // While it does not.
constexpr int kThumbnailColumns = 16;
constexpr float kChangeOfGrey = 30;
constexpr int kFewestChanges = 3;

// For the check of the edges in each frame.
constexpr double kLeastShareOfUsualEdges = 0.7;
constexpr double kCheckingReach_cells = 0.6;
constexpr double kEdgeInPlace_cells = 0.25;
constexpr float kCoverThatHidesEdge = 0.2F;
constexpr double kLeastShareExpected = 0.3;
constexpr double kLeastGainOfRefit = 1.04;
constexpr double kGlanceTolerance_cells = 0.2;

}  // namespace

MazeLock::MazeLock(const Board& board, const VisionSettings& settings, const CellGrid& grid)
    : board_(board), settings_(settings), grid_(grid), edges_(ListEdges(board)), loaded_(grid) {
  for (const Tile& tile : board.tiles) loaded_.Add(grid.IndexOf(tile.cell));
}

View MazeLock::Hold(const FrameView& picture, const Coverage& last) {
  searched_ = false;
  shifted_cells_ = 0;
  frames_since_search_ = std::min(frames_since_search_ + 1, kFramesBetweenStillSearches);
  if (locked_size_px_ != Cell{picture.width, picture.height}) locked_size_px_.reset();
  if (!locked_size_px_) return Search(picture);

  const double share = ShareOfEdgesInPlace(picture, last);
  if (share < kLeastShareOfUsualEdges * usual_share_) return Search(picture);
  usual_share_ = std::max(usual_share_, std::min(share, kUsualShareOfEdges));

  FollowCreep(picture);
  return View::kFound;
}

View MazeLock::Search(const FrameView& picture) {
  if (!MaySearch(picture)) return failure_;
  searched_ = true;
  frames_since_search_ = 0;
  ++failures_;  // Until it is confirmed.
  const std::optional<EdgeFit> previous = locked_size_px_ ? std::optional(fit_) : std::nullopt;
  const Registration found = Register(picture, board_, edges_, settings_, previous);
  near_miss_ = found.has_near_miss ? std::optional<SeenMaze>(found.fit) : std::nullopt;
  if (found.view != View::kFound) return failure_ = found.view;

  if (previous) {
    const double moved =
        DistanceBetween(previous->map, found.fit.map, FirstEdges(edges_.all, kEdgesPerCheck));
    if (moved > kLeastCreep_cells) shifted_cells_ = moved;
  }
  fit_ = found.fit;
  locked_size_px_ = Cell{picture.width, picture.height};
  usual_share_ = kUsualShareOfEdges;
  return View::kFound;
}

void MazeLock::Reject() {
  failure_ = View::kWrongMaze;
  near_miss_ = fit_;
}

Registration MazeLock::FindIn(const FrameView& other) const {
  // With its tiles, the plan could explain away a wall that a wrong fit lays on a loaded cell.
  Board bare = board_;
  bare.tiles.clear();
  Registration found = Register(other, bare, edges_, settings_,
                                locked_size_px_ ? std::optional(fit_) : std::nullopt);
  if (found.view != View::kFound || !locked_size_px_) return found;
  const std::span<const WallEdge> many = FirstEdges(edges_.all, kEdgesPerRefit);
  found.fit = FitToEdges(other, edges_, many, found.fit);
  // Where the maze has not moved, one map serves both, and its errors cancel.
  if (DistanceBetween(fit_.map, found.fit.map, many) < kSameMap_cells) found.fit = fit_;
  return found;
}

void MazeLock::Refine(const FrameView& picture) {
  fit_ = FitToEdges(picture, edges_, FirstEdges(edges_.all, kEdgesPerRefit), fit_);
}

void MazeLock::StartFrom(const EdgeFit& fit, const FrameView& picture) {
  if (locked_size_px_) return;
  fit_ = fit;
  locked_size_px_ = Cell{picture.width, picture.height};
  usual_share_ = kUsualShareOfEdges;
}

void MazeLock::Confirm(const FrameView& picture, const Coverage& coverage) {
  failures_ = 0;
  if (searched_) usual_share_ = std::min(ShareOfEdgesInPlace(picture, coverage), usual_share_);
}

// The lower of the two axes' shares, since a shift along one leaves the other's edges in place.
double MazeLock::ShareOfEdgesInPlace(const FrameView& picture, const Coverage& last) const {
  const float contrast = TypicalContrast(picture, fit_, edges_);
  if (contrast < kFaintestContrast) return 0;
  std::array<int, 2> expected{};
  std::array<int, 2> found{};
  std::array<int, 2> all{};
  for (const WallEdge& edge : FirstEdges(edges_.certain, kEdgesPerCheck)) {
    const int open = grid_.IndexOf(edge.open);
    const std::optional<double> offset =
        LocateEdge(picture, fit_, edge, kCheckingReach_cells, contrast);
    const bool in_place = offset && std::abs(*offset) < kEdgeInPlace_cells;
    const bool excused =
        loaded_.Has(open) || last.hidden().Has(open) || last.MeanOf(open) > kCoverThatHidesEdge;
    ++all[edge.Axis()];
    found[edge.Axis()] += in_place ? 1 : 0;
    expected[edge.Axis()] += in_place || !excused ? 1 : 0;
  }
  const auto share = [&](int axis) {
    return all[axis] == 0
               ? 1
               : found[axis] / std::max(1.0 * expected[axis], kLeastShareExpected * all[axis]);
  };
  return std::min(share(0), share(1));
}

// The map changes only when the picture clearly asks for it, so that still tiles read still.
void MazeLock::FollowCreep(const FrameView& picture) {
  const std::span<const WallEdge> few = FirstEdges(edges_.all, kEdgesPerCheck);
  const FitPass glance{CloseReach(fit_.map, edges_), kGlanceTolerance_cells};
  EdgeFit trial = fit_;
  StepFit(picture, edges_, few, glance, trial);
  if (DistanceBetween(fit_.map, trial.map, few) < kLeastCreep_cells) return;

  const std::span<const WallEdge> many = FirstEdges(edges_.all, kEdgesPerRefit);
  EdgeFit old = fit_;
  StepFit(picture, edges_, many, {.reach = glance.reach}, old);
  const EdgeFit fresh = FitToEdges(picture, edges_, many, fit_);
  const double moved = DistanceBetween(fit_.map, fresh.map, few);
  if (moved < kLeastCreep_cells || fresh.support < kLeastGainOfRefit * old.support) return;
  fit_ = fresh;
  shifted_cells_ = moved;
}

// A search takes longer than a frame, so one that keeps failing must not run for every frame.
bool MazeLock::MaySearch(const FrameView& picture) {
  Thumbnail thumbnail{};
  constexpr int kRows = std::tuple_size_v<Thumbnail> / kThumbnailColumns;
  int changes = 0;
  for (int index = 0; index < std::ssize(thumbnail); ++index) {
    const int row = index / kThumbnailColumns;
    thumbnail[index] =
        picture.GreyAt({(index % kThumbnailColumns + 0.5) * picture.width / kThumbnailColumns,
                        (row + 0.5) * picture.height / kRows});
    if (std::abs(thumbnail[index] - searched_thumbnail_[index]) > kChangeOfGrey) ++changes;
  }
  const int wait = changes >= kFewestChanges ? kFramesBetweenSearches : kFramesBetweenStillSearches;
  if (failures_ >= kPromptSearches && frames_since_search_ < wait) return false;
  searched_thumbnail_ = thumbnail;
  return true;
}

}  // namespace tiltd
