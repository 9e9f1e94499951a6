// Frames in, tiles out: finds the maze, reads its cells and follows the tiles.
#pragma once

#include <memory>
#include <span>

#include "planner/model/board.hpp"
#include "vision/observation.hpp"
#include "vision/settings.hpp"

namespace cv {
class Mat;
}

namespace tiltd {

inline constexpr std::size_t kMaxTrackedCells = 10'000'000;

class Tracker {
 public:
  // The board's tiles give the first colours. Throws InputError for settings that contradict.
  Tracker(const Board& board, const VisionSettings& settings);
  Tracker(Tracker&&) noexcept;
  Tracker& operator=(Tracker&&) noexcept;
  ~Tracker();

  // Takes 8-bit grey, or blue, green and red. The result holds until the next call, and rests on
  // this frame alone: nothing is smoothed. It allocates only while it searches for the maze.
  const Observation& Track(const cv::Mat& image);

  // Forgets the tiles followed so far, as after a reload. In the next frame with a view, a tile
  // on one of these cells takes that colour. No tile is reported for being listed here.
  void SeedColours(std::span<const Tile> tiles);

 private:
  class Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace tiltd
