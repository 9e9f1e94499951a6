// Keeps hold of the maze from frame to frame, and searches again when it slips.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/registration/registration.hpp"

namespace tiltd {

class MazeLock {
 public:
  MazeLock(const Board& board, const VisionSettings& settings, const CellGrid& grid);

  // Checks the walls' edges against the map. `last` tells which of them tiles have been covering.
  // Allocates only if it has to search.
  View Hold(const FrameView& picture, const Coverage& last);

  // Searches now, unless that has failed too often of late.
  View Search(const FrameView& picture);

  // What the cells, read through the map, say of it.
  void Confirm(const FrameView& picture, const Coverage& coverage);
  void Reject();

  // Follows even a creep that Hold lets pass.
  void Refine(const FrameView& picture);
  // For another picture of the same maze, such as the empty one.
  [[nodiscard]] Registration FindIn(const FrameView& other) const;
  // Takes a fit to such a picture, unless it has one already.
  void StartFrom(const EdgeFit& fit, const FrameView& picture);

  [[nodiscard]] const SeenMaze& maze() const { return fit_; }
  [[nodiscard]] const std::optional<SeenMaze>& near_miss() const { return near_miss_; }
  // What has happened in this frame.
  [[nodiscard]] bool searched() const { return searched_; }
  [[nodiscard]] double shifted_cells() const { return shifted_cells_; }

 private:
  using Thumbnail = std::array<float, 192>;

  [[nodiscard]] double ShareOfEdgesInPlace(const FrameView& picture, const Coverage& last) const;
  void FollowCreep(const FrameView& picture);
  [[nodiscard]] bool MaySearch(const FrameView& picture);

  const Board& board_;
  const VisionSettings& settings_;
  const CellGrid& grid_;
  MazeEdges edges_;
  CellSet loaded_;
  EdgeFit fit_;
  std::optional<Cell> locked_size_px_;  // Of the frames for which `fit_` holds.
  double usual_share_ = 0;
  bool searched_ = false;
  double shifted_cells_ = 0;

  View failure_ = View::kNoMaze;
  std::optional<SeenMaze> near_miss_;
  int failures_ = 0;  // Searches in a row.
  int frames_since_search_ = 0;

  Thumbnail searched_thumbnail_{};
};

}  // namespace tiltd
