#include "daemon/results/pictures/animation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "daemon/results/pictures/gif_writer.hpp"
#include "daemon/results/pictures/transit.hpp"
#include "drivers/media/media.hpp"
#include "drivers/media/painting.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

constexpr int kAnimationFrame_cs = 4;
constexpr double kAnimationFrame_s = kAnimationFrame_cs / 100.0;
constexpr int kMostSlideFrames = 10;
// How long a plan's animation rests on each of these.
constexpr double kLoadedRest_s = 1;
constexpr double kMoveRest_s = 0.2;
constexpr double kDeliveryRest_s = 0.5;
constexpr double kFinalRest_s = 1.5;

// The colours of a board, and the blends at the edges of its letters.
std::vector<HexColour> AnimationColours() {
  using namespace palette;
  std::vector<HexColour> colours = {kPaper, kFaint, kWall, kFloor, kGrid, kOutlet, kMark};
  constexpr int kShades = 7;
  for (const HexColour full : {kInk, kRed, kBlue}) {
    for (int shade = 1; shade <= kShades; ++shade) {
      HexColour blend = 0;
      for (const int shift : {0, 8, 16}) {
        blend |= (255 - (255 - (full >> shift & 0xFF)) * shade / kShades) << shift;
      }
      colours.push_back(blend);
    }
  }
  return colours;
}

}  // namespace

struct BoardAnimation::Output {
  std::filesystem::path path;
  BoardLayout layout;
  cv::Mat walls;
  std::optional<GifWriter> gif;
  std::optional<VideoWriter> video;
};

BoardAnimation::BoardAnimation(const std::filesystem::path& path, const Board& board,
                               std::vector<BoardPanel> panels, int max_side_px)
    : output_(new Output{path, BoardLayout(board, panels, max_side_px)}),
      panels_(std::move(panels)) {
  output_->walls = Rasterise(output_->layout.walls());
  const std::string ending = Lowercase(path.extension().string());
  if (ending == ".gif") {
    output_->gif.emplace(output_->walls.size(), AnimationColours());
  } else if (ending == ".mp4") {
    output_->video.emplace(path, 1 / kAnimationFrame_s);
  } else {
    throw InputError({DisplayName(path)}, "is not an animation's name; end it in .gif or .mp4");
  }
}

BoardAnimation::~BoardAnimation() = default;

void BoardAnimation::Show(const std::string& caption, std::vector<BoardPanel> panels,
                          double duration_s) {
  panels_ = std::move(panels);
  cv::Mat image = output_->walls.clone();
  PaintOnto(image, output_->layout.Contents(caption, panels_));
  const int frames = std::max(1, static_cast<int>(std::lround(duration_s / kAnimationFrame_s)));
  if (output_->gif) output_->gif->Add(image, frames * kAnimationFrame_cs);
  for (int frame = 0; output_->video && frame < frames; ++frame) output_->video->Write(image);
}

void BoardAnimation::Slide(const std::string& caption, Move move, std::vector<BoardPanel> panels) {
  std::vector<Transit> transits;
  int longest = 0;
  for (std::size_t index = 0; index < panels.size(); ++index) {
    transits.emplace_back(panels_.at(index).tiles, panels[index].tiles, move);
    longest = std::max(longest, transits.back().longest());
  }
  const int frames = std::min(longest, kMostSlideFrames);
  for (int frame = 1; frame < frames; ++frame) {
    std::vector<BoardPanel> passing;
    for (std::size_t index = 0; index < panels.size(); ++index) {
      passing.push_back({panels[index].title, transits[index].After(longest * frame / frames)});
    }
    Show(caption, std::move(passing), kAnimationFrame_s);
  }
  Show(caption, std::move(panels), kAnimationFrame_s);
}

void BoardAnimation::Close() {
  if (output_->gif) WriteFile(output_->path, output_->gif->Finish());
  if (output_->video) output_->video->Close();
}

void WritePlanAnimation(const std::filesystem::path& path, const Plan& plan, int max_side_px) {
  Simulator simulator(plan.board, plan.bonding);
  BoardAnimation animation(path, plan.board, {{"", plan.board.tiles}}, max_side_px);
  animation.Show("Loaded", {{"", plan.board.tiles}}, kLoadedRest_s);
  int good = 0;
  int wrong = 0;
  for (int step = 1; step <= plan.steps; ++step) {
    const Move move = plan.MoveAt(step);
    const auto caption = [&] {
      return fmt::format("Delivered {}{}   Move {}: {}", good,
                         wrong > 0 ? fmt::format(", {} wrong", wrong) : "", step, Word(move));
    };
    const std::vector<Part> delivered = simulator.Step(move);
    const std::vector<Tile> arrived = WithDelivered(simulator.Tiles(), delivered);
    animation.Slide(caption(), move, {{"", arrived}});
    for (const Part& part : delivered) ++(IsGoodDelivery(plan, part) ? good : wrong);
    if (!delivered.empty()) animation.Show(caption(), {{"", arrived}}, kDeliveryRest_s);
    animation.Show(caption(), {{"", simulator.Tiles()}},
                   step == plan.steps ? kFinalRest_s : kMoveRest_s);
  }
  animation.Close();
}

}  // namespace tiltd
