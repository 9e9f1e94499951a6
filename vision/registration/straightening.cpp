#include "vision/registration/straightening.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr double kProfileBinsPerPixel = 2;
constexpr std::size_t kMostFanPoints = 8000;

constexpr double kSteepestStroke = 0.6;
constexpr std::array kSlopeTolerances = {0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 0.01};
constexpr double kDoubtOfShortStroke = 2.5;
constexpr double kHalfTrustedLength_px = 20;
constexpr double kPullToParallel = 0.01;
constexpr double kWidestSpread = 0.4;
constexpr std::array kSharpeningSteps_px = {2.0, 1.0, 0.5};
constexpr int kMostSharpeningRounds = 8;
constexpr double kFinestBin_px = 0.6;
constexpr double kFurthestPlace_radii = 3;

// Lines that meet in a vanishing point. The one through (x, 0) has dx/dy = lean + spread * x.
struct Fan {
  double lean = 0;
  double spread = 0;

  [[nodiscard]] double FootOf(Point p) const { return (p.x - lean * p.y) / (1 + spread * p.y); }
};

// Makes the strokes that cross `axis` run down the y axis.
Point Upright(Point p, int axis) { return axis == 0 ? p : Point{p.y, p.x}; }

// A robust fit to the strokes' own slopes, of which long strokes know more.
Fan FanFromSlopes(const std::vector<Stroke>& strokes, int axis, double radius_px) {
  struct Line {
    double foot;
    double slope;
    double length;
  };
  std::vector<Line> lines;
  for (const Stroke& stroke : strokes) {
    LeastSquares<2> sums;
    for (const Point point : stroke.points) {
      sums.Add({1, Upright(point, axis).y}, Upright(point, axis).x);
    }
    const auto [foot, slope] = sums.Solve();
    if (std::abs(slope) < kSteepestStroke)
      lines.push_back({foot, slope, 1.0 * stroke.points.size()});
  }
  Fan fan;
  for (const double tolerance : kSlopeTolerances) {
    LeastSquares<2> sums;
    for (const Line& line : lines) {
      const double doubt = tolerance + kDoubtOfShortStroke / std::pow(line.length, 1.5);
      const double miss = (line.slope - fan.lean - fan.spread * line.foot) / doubt;
      const double weight = line.length / (1 + std::pow(kHalfTrustedLength_px / line.length, 2));
      sums.Add({1, line.foot / radius_px}, line.slope, weight / std::pow(1 + miss * miss, 2));
    }
    sums.Prefer(0, 0, kPullToParallel);
    sums.Prefer(1, 0, kPullToParallel);
    const auto [lean, spread] = sums.Solve();
    fan = {lean, std::clamp(spread, -kWidestSpread, kWidestSpread) / radius_px};
  }
  return fan;
}

// High where many points share few lines of the fan.
double Sharpness(const std::array<std::vector<Point>, 2>& points, Fan fan, double radius_px,
                 double bin_px) {
  const int half = static_cast<int>(2 * radius_px / bin_px) + 2;
  double sharpness = 0;
  for (const std::vector<Point>& side : points) {
    std::vector<float> bins(2 * half + 2);
    for (const Point point : side) {
      const double place = std::clamp(fan.FootOf(point) / bin_px + half, 0.0, 2.0 * half);
      const int bin = static_cast<int>(place);
      bins[bin] += 1 - (place - bin);
      bins[bin + 1] += place - bin;
    }
    for (std::size_t bin = 2; bin < bins.size(); ++bin) {
      const double smooth = bins[bin - 2] + 2 * bins[bin - 1] + bins[bin];
      sharpness += smooth * smooth;
    }
  }
  return sharpness;
}

// Lines up distant strokes, which fixes the fan far better than their slopes do.
Fan SharpenFan(const std::vector<Stroke>& strokes, int axis, Fan fan, double radius_px) {
  std::size_t total = 0;
  for (const Stroke& stroke : strokes) total += stroke.points.size();
  std::array<std::vector<Point>, 2> points;
  std::size_t seen = 0;
  for (const Stroke& stroke : strokes) {
    for (const Point point : stroke.points) {
      if (seen++ % (1 + total / kMostFanPoints) != 0) continue;
      points[stroke.rising ? 1 : 0].push_back(Upright(point, axis));
    }
  }
  for (const double step_px : kSharpeningSteps_px) {
    const double bin_px = std::max(step_px / 2, kFinestBin_px);
    double best = Sharpness(points, fan, radius_px, bin_px);
    for (int round = 0; round < kMostSharpeningRounds; ++round) {
      const Fan centre = fan;
      for (const Point way : {Point{1, 0}, Point{-1, 0}, Point{0, 2}, Point{0, -2}}) {
        const Fan next{centre.lean + way.x * step_px / radius_px,
                       centre.spread + way.y * step_px / (radius_px * radius_px)};
        const double sharpness = Sharpness(points, next, radius_px, bin_px);
        if (sharpness <= best) continue;
        best = sharpness;
        fan = next;
      }
      if (fan.lean == centre.lean && fan.spread == centre.spread) break;
    }
  }
  return fan;
}

template <class Visit>
void ForEachStrokePoint(Strokes& strokes, Visit visit) {
  for (std::vector<Stroke>& family : strokes.across) {
    for (Stroke& stroke : family) std::ranges::for_each(stroke.points, visit);
  }
}

}  // namespace

EdgeProfile::EdgeProfile(const std::array<std::vector<double>, 2>& places_px, double px_per_point) {
  for (const std::vector<double>& side : places_px) {
    for (const double place : side) {
      low_px_ = std::min(low_px_, place);
      high_px_ = std::max(high_px_, place);
    }
  }
  for (int side = 0; side < 2; ++side) {
    std::vector<float>& running = running_px_[side];
    running.resize(static_cast<std::size_t>((high_px_ - low_px_) * kProfileBinsPerPixel) + 2);
    for (const double place : places_px[side]) {
      running[static_cast<int>((place - low_px_) * kProfileBinsPerPixel) + 1] += px_per_point;
    }
    for (std::size_t bin = 1; bin < running.size(); ++bin) running[bin] += running[bin - 1];
  }
}

double EdgeProfile::LengthBetween(bool rising, double from_px, double to_px) const {
  const std::vector<float>& running = running_px_[rising ? 1 : 0];
  const auto before = [&](double place_px) {
    const double bin = (place_px - low_px_) * kProfileBinsPerPixel + 0.5;
    return running[static_cast<int>(std::clamp(bin, 0.0, running.size() - 1.0))];
  };
  return before(to_px) - before(from_px);
}

std::optional<Straightened> Straighten(Strokes strokes) {
  if (strokes.across[0].size() < 2 || strokes.across[1].size() < 2) return std::nullopt;
  Point sum;
  int count = 0;
  ForEachStrokePoint(strokes, [&](Point point) {
    sum = sum + point;
    ++count;
  });
  const double cosine = std::cos(strokes.angle_rad);
  const double sine = std::sin(strokes.angle_rad);
  const Homography turn(cosine, -sine, sum.x / count, sine, cosine, sum.y / count, 0, 0, 1);
  const Homography unturn = turn.inv();
  double radius_px = 1;
  ForEachStrokePoint(strokes, [&](Point& point) {
    point = Transform(unturn, point);
    radius_px = std::max({radius_px, std::abs(point.x), std::abs(point.y)});
  });

  std::array<Fan, 2> fans;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<Stroke> family = strokes.across[axis];
    std::erase_if(family, [](const Stroke& stroke) { return !stroke.in_focus; });
    fans[axis] = SharpenFan(family, axis, FanFromSlopes(family, axis, radius_px), radius_px);
  }
  // The first two columns are the vanishing points.
  const Homography tilt(1, fans[0].lean, 0, fans[1].lean, 1, 0, -fans[1].spread, -fans[0].spread,
                        1);
  const Homography untilt = tilt.inv();

  Straightened straightened{.to_picture = turn * tilt, .contrast = strokes.contrast};
  for (int axis = 0; axis < 2; ++axis) {
    std::array<std::vector<double>, 2> places_px;
    for (const Stroke& stroke : strokes.across[axis]) {
      for (const Point point : stroke.points) {
        const double place_px = Upright(Transform(untilt, point), axis).x;
        if (std::abs(place_px) < kFurthestPlace_radii * radius_px)
          places_px[stroke.rising ? 1 : 0].push_back(place_px);
      }
    }
    straightened.profiles[axis] = EdgeProfile(places_px, 1 / cosine);
  }
  return straightened;
}

}  // namespace tiltd
