// Animates boards, as GIF or MP4.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "daemon/results/pictures/board_picture.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr int kDefaultAnimationSide_px = 720;

// The file appears, whole, at Close(). Every method throws InputError.
class BoardAnimation {
 public:
  // .gif or .mp4, by the ending. `panels` is the state at the start; nothing is shown yet.
  BoardAnimation(const std::filesystem::path& path, const Board& board,
                 std::vector<BoardPanel> panels, int max_side_px = kDefaultAnimationSide_px);
  ~BoardAnimation();

  // Shows `panels` at rest.
  void Show(const std::string& caption, std::vector<BoardPanel> panels, double duration_s);

  // Slides the tiles from the last state to `panels`. Tiles that `move` cannot explain jump.
  void Slide(const std::string& caption, Move move, std::vector<BoardPanel> panels);

  void Close();

 private:
  struct Output;
  std::unique_ptr<Output> output_;
  std::vector<BoardPanel> panels_;
};

// All the steps of the plan, in lock-step.
void WritePlanAnimation(const std::filesystem::path& path, const Plan& plan,
                        int max_side_px = kDefaultAnimationSide_px);

}  // namespace tiltd
