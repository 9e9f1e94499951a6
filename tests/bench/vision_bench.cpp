// The tracker against the usual OpenCV pipeline, on the same frames of the virtual camera.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "drivers/virtual_rig/optics/renderer.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/paths.hpp"
#include "vision/tracker.hpp"

namespace tiltd {
namespace {

constexpr int kFilmFrames = 32;

// Every tile slides down as far as it can and back again, so that the film can loop.
std::vector<TilePose> PosesInFrame(const Board& board, int frame) {
  const double travel = 0.37 * std::min(frame, kFilmFrames - frame);
  std::vector<TilePose> poses;
  for (const Tile& tile : board.tiles) {
    int room = 0;
    for (Cell ahead = tile.cell + Cell{0, 1}; !board.IsWall(ahead); ++ahead.y) {
      room += std::ranges::count(board.tiles, ahead, &Tile::cell) == 0 ? 1 : 0;
    }
    poses.push_back({1.0 * tile.cell.x, tile.cell.y + std::min<double>(room, travel)});
  }
  return poses;
}

// Warp, threshold, mask the walls and label. It is given the map, warps no more than the board,
// keeps its buffers, and does not part touching tiles.
class UsualPipeline {
 public:
  UsualPipeline(const Board& board, const Observation& seen) {
    const int scale = static_cast<int>(seen.pixels_per_cell);
    cv::Mat free(board.height, board.width, CV_8UC1);
    for (int index = 0; index < std::ssize(board.ground); ++index) {
      free.data[index] = board.ground[index] == Ground::kWall ? 0 : 255;
    }
    cv::resize(free, free_, {}, scale, scale, cv::INTER_NEAREST);
    const double shift = 0.5 / scale - 0.5;
    to_frame_ = seen.map.perspective * ScaleThenShift(1.0 / scale, {shift, shift});
  }

  int CountBlobs(const cv::Mat& frame) {
    cv::warpPerspective(frame, flat_, to_frame_, free_.size(),
                        cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
    cv::threshold(flat_, flat_, 110, 255, cv::THRESH_BINARY_INV);
    cv::bitwise_and(flat_, free_, flat_);
    return cv::connectedComponentsWithStats(flat_, labels_, stats_, centres_) - 1;
  }

 private:
  cv::Matx33d to_frame_;
  cv::Mat free_, flat_, labels_, stats_, centres_;
};

void MeasureVision(const Plan& plan) {
  const Board& board = plan.board;
  Renderer renderer(board, {.clearance_cells = 0.2}, 1);
  std::vector<cv::Mat> film(kFilmFrames);
  for (int frame = 0; frame < kFilmFrames; ++frame) {
    renderer.Render(PosesInFrame(board, frame), frame / 60.0, film[frame]);
  }
  const auto ms_per_frame = [&](const std::function<void(const cv::Mat&)>& work) {
    // Each frame's best time over several showings, since a busy machine disturbs every showing.
    std::vector<double> best_s(film.size(), 1);
    for (int turn = 0; turn < 30 * kFilmFrames; ++turn) {
      const int frame = turn % kFilmFrames;
      best_s[frame] = std::min(best_s[frame], BestSeconds(1, [&] { work(film[frame]); }));
    }
    return std::reduce(best_s.begin(), best_s.end()) * 1000 / kFilmFrames;
  };
  Tracker tracker(board, {});
  cv::Mat empty;
  renderer.Render({}, 0, empty);
  tracker.SetEmptyMaze(empty);
  UsualPipeline usual(board, tracker.Track(film[0]));
  bool all_seen = true;
  const double track_ms = ms_per_frame([&](const cv::Mat& frame) {
    all_seen = tracker.Track(frame).tiles.size() == board.tiles.size() && all_seen;
  });
  const double usual_ms = ms_per_frame(
      [&](const cv::Mat& frame) { benchmark::DoNotOptimize(usual.CountBlobs(frame)); });
  ReportRow(
      {fmt::format("Vision, {}x{} frame of {} (virtual)", film[0].cols, film[0].rows, plan.name),
       "1 ms, and 5x warp + threshold + components",
       fmt::format("{:.3f} ms, {:.1f}x ({:.2f} ms){}", track_ms, usual_ms / track_ms, usual_ms,
                   all_seen ? "" : ", but tiles were missed"),
       all_seen && track_ms <= 1 && usual_ms >= 5 * track_ms});

  const double search_s = BestSeconds(3, [&] { Tracker(board, {}).Track(film[0]); });
  ReportRow({fmt::format("Finding the maze of {} (virtual)", plan.name), "1 s",
             fmt::format("{:.0f} ms", search_s * 1000), search_s < 1});
  const std::vector<TilePose> poses = PosesInFrame(board, 5);
  const double render_ms = 1000 * BestSeconds(200, [&] { renderer.Render(poses, 1, film[0]); });
  ReportRow({fmt::format("Rendering a frame of {}", plan.name), "0.3 ms",
             fmt::format("{:.2f} ms", render_ms), render_ms <= 0.3});
}

void VisionFigures(benchmark::State& state) {
  const int threads = cv::getNumThreads();
  cv::setNumThreads(0);  // One core each.
  while (state.KeepRunning()) {
    MeasureVision(ReadPlanFile(SourcePath("config/examples/column-3.yaml")));
    const std::filesystem::path crowded = OutsideData("mazes/convex-14.yaml");
    if (std::filesystem::exists(crowded)) MeasureVision(ReadPlanFile(crowded));
  }
  cv::setNumThreads(threads);
}
BENCHMARK(VisionFigures)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace tiltd
