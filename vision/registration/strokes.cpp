#include "vision/registration/strokes.hpp"

#include <opencv2/imgproc.hpp>
#include <optional>
#include <utility>

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kShortestStroke = 3;
constexpr float kSobelPerGreyLevel = 2.7F;  // For an edge blurred over about three pixels.
constexpr std::size_t kSlopesPolled = 60'000;
constexpr double kMostSlantOfSide = 0.6;

// Places among sorted slopes.
constexpr double kStrongSlopes = 0.999;
constexpr double kUsualStrokes = 0.6;
constexpr double kNoisySlopes = 0.25;

// For the least slope of a stroke.
constexpr double kTimesTheNoise = 4;
constexpr double kLeastShareOfStrong = 0.15;
constexpr double kMostShareOfStrong = 0.6;
constexpr double kFaintestSlope = 16;

class Gradients {
 public:
  explicit Gradients(const cv::Mat& grey) { cv::spatialGradient(grey, dx_, dy_); }

  [[nodiscard]] Point At(cv::Point p) const {
    return {1.0 * dx_.at<std::int16_t>(p), 1.0 * dy_.at<std::int16_t>(p)};
  }

  // Above the noise, and not far below the picture's strongest edges.
  [[nodiscard]] double Threshold() const {
    const int stride = 1 + static_cast<int>(dx_.total() / kSlopesPolled) * 2;
    std::vector<float> sizes;
    for (std::size_t index = 0; index < dx_.total(); index += stride) {
      sizes.push_back(Length(At(cv::Point(index % dx_.cols, index / dx_.cols))));
    }
    const double strong = Quantile(sizes, kStrongSlopes);
    const double noisy =
        std::min(kTimesTheNoise * Quantile(sizes, kNoisySlopes), kMostShareOfStrong * strong);
    return std::max({kLeastShareOfStrong * strong, noisy, kFaintestSlope});
  }

  // The crest of the slope, if it passes through this pixel.
  [[nodiscard]] std::optional<Point> CrestAt(cv::Point p) const {
    const Point here = At(p);
    const cv::Point step = std::abs(here.x) > std::abs(here.y) ? cv::Point(1, 0) : cv::Point(0, 1);
    const double before = Dot(At(p - step), here);
    const double middle = Dot(here, here);
    const double after = Dot(At(p + step), here);
    if (middle <= before || middle < after) return std::nullopt;
    const double offset = (after - before) / (2 * (2 * middle - before - after));
    return Point{p.x + offset * step.x, p.y + offset * step.y};
  }

  [[nodiscard]] std::vector<cv::Point> Crests() const {
    const int threshold = static_cast<int>(std::pow(Threshold(), 2));
    std::vector<cv::Point> crests;
    for (int y = 1; y + 1 < dx_.rows; ++y) {
      const auto* dx = dx_.ptr<std::int16_t>(y);
      const auto* dy = dy_.ptr<std::int16_t>(y);
      for (int x = 1; x + 1 < dx_.cols; ++x) {
        if (dx[x] * dx[x] + dy[x] * dy[x] > threshold && CrestAt({x, y})) crests.emplace_back(x, y);
      }
    }
    return crests;
  }

 private:
  cv::Mat dx_;
  cv::Mat dy_;
};

// Four times an edge's angle is the same for all four sides of a square.
double MainAngle(const Gradients& gradients, const std::vector<cv::Point>& crests,
                 cv::Rect2d focus) {
  const auto twice = [](Point p) { return Point{p.x * p.x - p.y * p.y, 2 * p.x * p.y}; };
  Point sum;
  for (const cv::Point crest : crests) {
    if (!focus.contains(crest)) continue;
    const Point slope = gradients.At(crest);
    sum = sum + twice(twice(slope)) * (1 / std::pow(Dot(slope, slope), 1.5));
  }
  return std::atan2(sum.y, sum.x) / 4;
}

// 0 for no side of a square; else 1 + 2 * axis + whether it rises.
std::uint8_t SideFacing(Point slope, Point first_axis) {
  const double along = Dot(slope, first_axis);
  const double across = Cross(first_axis, slope);
  if (std::abs(across) < kMostSlantOfSide * std::abs(along)) return along > 0 ? 2 : 1;
  if (std::abs(along) < kMostSlantOfSide * std::abs(across)) return across > 0 ? 4 : 3;
  return 0;
}

// Collects and erases the crests of one side that are joined to `start`.
std::vector<Point> FollowStroke(const Gradients& gradients, cv::Point start, cv::Mat& sides) {
  const std::uint8_t side = std::exchange(sides.at<std::uint8_t>(start), 0);
  std::vector<Point> points;
  std::vector<cv::Point> pending = {start};
  while (!pending.empty()) {
    const cv::Point pixel = pending.back();
    pending.pop_back();
    if (const auto crest = gradients.CrestAt(pixel)) points.push_back(*crest);
    for (int index = 0; index < 9; ++index) {
      const cv::Point next = pixel + cv::Point(index % 3 - 1, index / 3 - 1);
      if (sides.at<std::uint8_t>(next) != side) continue;
      sides.at<std::uint8_t>(next) = 0;
      pending.push_back(next);
    }
  }
  return points;
}

}  // namespace

Strokes FindStrokes(const cv::Mat& grey, double focus) {
  const Gradients gradients(grey);
  const std::vector<cv::Point> crests = gradients.Crests();
  const cv::Rect2d focused(cv::Point2d(grey.size()) * (1 - focus) / 2,
                           cv::Size2d(grey.size()) * focus);
  Strokes strokes{MainAngle(gradients, crests, focused)};
  const Point first_axis{std::cos(strokes.angle_rad), std::sin(strokes.angle_rad)};
  cv::Mat sides = cv::Mat::zeros(grey.size(), CV_8UC1);
  for (const cv::Point crest : crests) {
    sides.at<std::uint8_t>(crest) = SideFacing(gradients.At(crest), first_axis);
  }
  std::vector<float> slopes;
  for (const cv::Point crest : crests) {
    const int side = sides.at<std::uint8_t>(crest) - 1;
    if (side < 0) continue;
    std::vector<Point> points = FollowStroke(gradients, crest, sides);
    if (points.size() < kShortestStroke) continue;
    const Point middle = points[points.size() / 2];
    const float slope = Length(gradients.At({cvRound(middle.x), cvRound(middle.y)}));
    slopes.insert(slopes.end(), points.size(), slope);
    strokes.across[side / 2].push_back(
        {std::move(points), focused.contains({middle.x, middle.y}), side % 2 == 1});
  }
  strokes.contrast = Quantile(slopes, kUsualStrokes) / kSobelPerGreyLevel;
  return strokes;
}

}  // namespace tiltd
