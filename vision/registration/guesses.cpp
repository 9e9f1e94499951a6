#include "vision/registration/guesses.hpp"

#include <map>
#include <opencv2/imgproc.hpp>

#include "vision/registration/line_match.hpp"

namespace tiltd {
namespace {

constexpr double kSmallestPitch_px = 3.5;
constexpr double kPitchRange = 1.6;  // Ranges overlap, so that both axes' pitches fall in one.
constexpr double kPitchStep = 1.3;
constexpr double kMostStretch = 1.35;
constexpr std::size_t kEdgesPerGuess = 160;
constexpr std::size_t kMostUnusualGuesses = 8;
constexpr std::size_t kMostGuesses = 20;

constexpr double kDepthOfGlance_cells = 0.35;
constexpr float kPlainRise = 0.6F;  // As a share of the contrast.
constexpr int kEdgesOfFirstGlance = 32;
constexpr double kLeastAgreeingAtFirst = 5;
constexpr double kLeastAgreement = 0.25;
constexpr double kLeastUnusualAgreement = 0.5;
constexpr double kShareOfBestAgreement = 0.7;
constexpr double kMostOverfill = 1.25;  // The maze may reach past the frame.
constexpr double kMiddleOfFrame = 0.45;
constexpr double kWorkingPitch_px = 12;

cv::Mat OpennessImage(const FrameView& picture) {
  // The matrix is only read.
  cv::Mat frame(picture.height, picture.width, CV_8UC(picture.channels),
                const_cast<std::uint8_t*>(picture.pixels), picture.row_bytes);
  if (picture.channels == 1) return frame;
  cv::Mat openness(frame.size(), CV_8UC1);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      openness.at<std::uint8_t>(y, x) = picture.OpennessAt(CentreOf({x, y}));
    }
  }
  return openness;
}

// The picture straightened at full size, half size and so on, each when first asked for.
class StraightPyramid {
 public:
  StraightPyramid(const cv::Mat& openness, double focus) : images_{openness}, focus_(focus) {}

  const std::optional<Straightened>& At(int level) {
    while (std::ssize(images_) <= level) {
      cv::Mat half;
      cv::pyrDown(images_.back(), half);
      images_.push_back(half);
    }
    const auto [entry, fresh] = levels_.try_emplace(level);
    if (fresh && std::min(images_[level].cols, images_[level].rows) >= 8) {
      entry->second = Straighten(FindStrokes(images_[level], focus_));
    }
    return entry->second;
  }

 private:
  std::vector<cv::Mat> images_;
  double focus_;
  std::map<int, std::optional<Straightened>> levels_;
};

struct Guess {
  CellMap map;
  double score = 0;
};

// From -1 to 1: how well the edges' contrast agrees. Gives up on a map that starts badly.
double Agreement(const FrameView& picture, const SeenMaze& maze, const MazeEdges& edges,
                 float contrast) {
  double sum = 0;
  int count = 0;
  for (const WallEdge& edge : FirstEdges(edges.certain, kEdgesPerGuess)) {
    const float rise =
        ContrastAcross(picture, maze, edge, kDepthOfGlance_cells) / (kPlainRise * contrast + 1);
    // A tile may be somewhat darker than the wall beside it.
    sum += rise < -1 ? -1 : std::clamp(rise, 0.0F, 1.0F);
    if (++count == kEdgesOfFirstGlance && sum < kLeastAgreeingAtFirst) break;
  }
  return sum / count;
}

// One of the board's axes laid along one of the picture's: pixel = origin + step * cell.
struct AxisMap {
  double origin_px;
  double step_px;
};

std::vector<AxisMap> AxisMaps(const WallLines& lines, const EdgeProfile& profile,
                              double max_pitch_px) {
  std::vector<AxisMap> maps;
  const double min_pitch_px = max_pitch_px / kPitchRange;
  for (const LinePlacement& at : PlaceLines(lines, profile, min_pitch_px, max_pitch_px)) {
    maps.push_back({at.start_px + at.pitch_px / 2, at.pitch_px});
  }
  for (const LinePlacement& at : PlaceLines(Reversed(lines), profile, min_pitch_px, max_pitch_px)) {
    maps.push_back({at.start_px + at.pitch_px * (lines.cells - 0.5), -at.pitch_px});
  }
  return maps;
}

// Every pairing of the two axes' placements, which covers all turns and mirrorings.
std::vector<CellMap> GuessAtPitch(const FrameView& picture, const MazeEdges& edges,
                                  const WallShape& walls, const Straightened& straight,
                                  double scale, double pitch_px) {
  std::array lines = {ListWallLines(edges, 0), ListWallLines(edges, 1)};
  // A dark line rises toward the channel at its rim, and not at its middle.
  lines[0].growth_cells = lines[1].growth_cells =
      walls.growth + (walls.outlined ? kHalfLine_cells : 0);
  const Homography to_picture = ScaleThenShift(scale, {}) * straight.to_picture;
  const Homography swap_axes(0, 1, 0, 1, 0, 0, 0, 0, 1);
  std::vector<Guess> guesses;
  for (const bool swapped : {false, true}) {
    const EdgeProfile& x_profile = straight.profiles[swapped ? 1 : 0];
    const EdgeProfile& y_profile = straight.profiles[swapped ? 0 : 1];
    const double widest_px =
        std::min(WidestPitch(lines[0], x_profile), WidestPitch(lines[1], y_profile));
    if (widest_px * kPitchStep < pitch_px) continue;
    const std::vector<AxisMap> y_maps = AxisMaps(lines[1], y_profile, pitch_px);
    for (const AxisMap& x : AxisMaps(lines[0], x_profile, pitch_px)) {
      for (const AxisMap& y : y_maps) {
        if (std::abs(std::log(std::abs(x.step_px / y.step_px))) > std::log(kMostStretch)) continue;
        const Homography placed(x.step_px, 0, x.origin_px, 0, y.step_px, y.origin_px, 0, 0, 1);
        const CellMap map{to_picture * (swapped ? swap_axes * placed : placed), picture.Centre()};
        guesses.push_back({map, Agreement(picture, {map, walls}, edges, straight.contrast)});
      }
    }
  }
  std::ranges::stable_sort(guesses, std::greater(), &Guess::score);
  // Walls of an unusual shape are accepted only where most of them show, which few guesses offer.
  const bool is_unusual = walls.IsUnusual();
  const std::size_t most = is_unusual ? kMostUnusualGuesses : kMostGuesses;
  std::vector<CellMap> maps;
  for (const Guess& guess : guesses) {
    if (guess.score < std::max(is_unusual ? kLeastUnusualAgreement : kLeastAgreement,
                               kShareOfBestAgreement * guesses[0].score) ||
        maps.size() == most)
      break;
    maps.push_back(guess.map);
  }
  return maps;
}

}  // namespace

bool GuessMaps(const FrameView& picture, const MazeEdges& edges, const WallShape& walls,
               const std::function<bool(const std::vector<CellMap>&)>& convinced) {
  const auto span_cells = [&](int axis) {
    const WallLines lines = ListWallLines(edges, axis);
    return lines.last - lines.first;
  };
  const auto [narrow, wide] = std::minmax({span_cells(0), span_cells(1)});
  const auto [short_px, long_px] = std::minmax(picture.width, picture.height);
  const double widest_px = kMostOverfill * std::min(1.0 * short_px / narrow, 1.0 * long_px / wide);

  const cv::Mat openness = OpennessImage(picture);
  bool has_edges = false;
  // Things around the maze can outvote its directions, so a second sweep heeds the middle only.
  for (const double focus : {1.0, kMiddleOfFrame}) {
    StraightPyramid pyramid(openness, focus);
    for (double pitch_px = widest_px; pitch_px > kSmallestPitch_px * kPitchStep;) {
      // The level at which these cells are 12 to 24 pixels wide, or the full picture.
      const int level = std::max(0, static_cast<int>(std::log2(pitch_px / kWorkingPitch_px)));
      const std::optional<Straightened>& straight = pyramid.At(level);
      const double scale = 1 << level;
      if (straight &&
          convinced(GuessAtPitch(picture, edges, walls, *straight, scale, pitch_px / scale)))
        return true;
      pitch_px /= kPitchStep;
    }
    const std::optional<Straightened>& half = pyramid.At(1);
    has_edges = has_edges || (half && half->contrast > kFaintestContrast);
  }
  return has_edges;
}

}  // namespace tiltd
