// The virtual camera: draws a board and its tiles as the real one would see them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "drivers/virtual_rig/optics/optics_settings.hpp"
#include "planner/model/board.hpp"

namespace cv {
class Mat;
}

namespace tiltd {

// In cells, with cell centres at whole numbers.
struct TilePose {
  double x = 0;
  double y = 0;
  double vx_per_s = 0;  // The speed only smears the tile.
  double vy_per_s = 0;
  double angle_rad = 0;  // From x toward y.
};

class Renderer {
 public:
  // Uses the board's walls, not its tiles. Throws InputError if it needs too large a frame.
  Renderer(const Board& board, const OpticsSettings& settings, std::uint64_t seed);
  Renderer(Renderer&&) noexcept;
  Renderer& operator=(Renderer&&) noexcept;
  ~Renderer();

  // 8-bit grey, into the pixels that `image` already has if they fit. The same seed, tiles and
  // time always give the same frame.
  void Render(std::span<const TilePose> tiles, double time_s, cv::Mat& image);

  [[nodiscard]] int width_px() const;
  [[nodiscard]] int height_px() const;

  // Ground truth, for tests: the pixel of a point on the board, in the latest frame.
  [[nodiscard]] std::array<double, 2> PixelOf(double x, double y) const;

 private:
  class Scene;
  std::unique_ptr<Scene> scene_;
};

}  // namespace tiltd
