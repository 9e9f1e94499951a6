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

// In a run's folder.
inline constexpr std::string_view kEmptyMazeFile = "empty.png";

class Tracker {
 public:
  // The board's tiles give the first colours. Throws InputError for settings that contradict.
  Tracker(const Board& board, const VisionSettings& settings);
  Tracker(Tracker&&) noexcept;
  Tracker& operator=(Tracker&&) noexcept;
  ~Tracker();

  // Takes 8-bit grey, or blue, green and red. The result holds until the next call. Nothing is
  // smoothed over frames. It allocates only while it searches for the maze or learns it empty.
  const Observation& Track(const cv::Mat& image);

  // Forgets the tiles followed so far, as after a reload. In the next frame with a view, a tile
  // on one of these cells takes that colour. No tile is reported for being listed here.
  void SeedColours(std::span<const Tile> tiles);

  // From now on, tiles are what differs from this picture, which is copied. Returns how the maze
  // shows in it. Unless that is kFound or kAmbiguous, the picture is not used.
  View SetEmptyMaze(const cv::Mat& image);

  // For the frame that was last tracked, while the maze waits to be loaded. Once some frames in a
  // row have shown it empty, it takes the last as SetEmptyMaze does, and returns true that once.
  bool OfferEmptyMaze(const cv::Mat& image);

 private:
  class Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace tiltd
