#include "daemon/results/report/plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "daemon/results/pictures/board_picture.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kPlotLeft_px = 64;
constexpr double kPlotRight_px = 700;
constexpr double kPlotTop_px = 44;
constexpr double kPlotFloor_px = 284;
constexpr double kLetterWidth_px = 7.5;

double PlotX(double share) {
  constexpr double kInset_px = 24;
  return kPlotLeft_px + kInset_px + share * (kPlotRight_px - kPlotLeft_px - 2 * kInset_px);
}

double PlotY(double share) { return kPlotFloor_px - share * (kPlotFloor_px - kPlotTop_px); }

std::string PlotText(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     EscapeMarkup(text));
}

// The whiskers by their share of the x axis, and whether that axis is a scale.
std::pair<std::map<double, const Whisker*>, bool> PlaceWhiskers(const std::vector<Whisker>& all) {
  std::map<double, const Whisker*> by_value;
  for (const Whisker& whisker : all) {
    if (const std::optional<double> value = ParseNumber(whisker.label)) by_value[*value] = &whisker;
  }
  std::map<double, const Whisker*> placed;
  if (all.size() > 1 && by_value.size() == all.size()) {
    const double first = by_value.begin()->first;
    const double span = by_value.rbegin()->first - first;
    for (const auto& [value, whisker] : by_value) placed[(value - first) / span] = whisker;
    return {placed, true};
  }
  for (std::size_t i = 0; i < all.size(); ++i) placed[(i + 0.5) / all.size()] = &all[i];
  return {placed, false};
}

struct Axes {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> y_ticks;  // Evenly spaced from the floor to the top.
};

std::string AxesSvg(const Axes& axes) {
  std::string svg =
      R"(<g font-size="15" font-weight="600">)" + PlotText(16, 24, "start", axes.title) + "</g>";
  svg += R"svg(<g transform="rotate(-90)">)svg" +
         PlotText(-PlotY(0.5), 18, "middle", axes.y_label) + "</g>\n";
  for (std::size_t i = 0; i < axes.y_ticks.size(); ++i) {
    const double y = PlotY(static_cast<double>(i) / (axes.y_ticks.size() - 1));
    svg += fmt::format(R"(<path d="M{} {:.1f}H{}" stroke="#dde3ea"/>)", kPlotLeft_px, y,
                       kPlotRight_px);
    svg += PlotText(kPlotLeft_px - 6, y + 4, "end", axes.y_ticks[i]) + '\n';
  }
  return svg;
}

// Heights are shares of the y axis.
std::string WhiskerPlotSvg(const Axes& axes, const std::vector<Whisker>& whiskers) {
  const auto [placed, on_scale] = PlaceWhiskers(whiskers);
  double widest_px = 0;
  for (const Whisker& whisker : whiskers) {
    widest_px = std::max(widest_px, kLetterWidth_px * whisker.label.size());
  }
  const bool upright = !on_scale && widest_px * whiskers.size() > PlotX(1) - PlotX(0);
  std::string marks;
  std::string line;
  double free_from_px = 0;
  for (const auto& [share, whisker] : placed) {
    const double x = PlotX(share);
    line += fmt::format("{:.1f},{:.1f} ", x, PlotY(whisker->middle));
    marks += fmt::format(
        R"(<path d="M{0:.1f} {1:.1f}h8m-4 0V{2:.1f}m-4 0h8" stroke="#0f766e" fill="none"/>)"
        R"(<circle cx="{3:.1f}" cy="{4:.1f}" r="3.5" fill="#0f766e"/>)",
        x - 4, PlotY(whisker->low), PlotY(whisker->high), x, PlotY(whisker->middle));
    const double half_px = upright ? 6 : kLetterWidth_px * whisker->label.size() / 2 + 3;
    if (x - half_px < free_from_px) continue;
    free_from_px = x + half_px;
    marks += upright ? R"svg(<g transform="rotate(-90)">)svg" +
                           PlotText(-kPlotFloor_px - 10, x + 4, "end", whisker->label) + "</g>\n"
                     : PlotText(x, kPlotFloor_px + 20, "middle", whisker->label) + '\n';
  }
  if (on_scale) {
    marks +=
        fmt::format(R"(<polyline points="{}" stroke="#0f766e" fill="none" opacity=".5"/>)", line);
  }
  const double height_px = kPlotFloor_px + 52 + (upright ? std::min(widest_px, 320.0) : 0);
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{0:.0f}" )"
      R"(viewBox="0 0 720 {0:.0f}" font-family="sans-serif" font-size="12" fill="#1f2933">)"
      R"(<rect width="100%" height="100%" fill="#fff"/>{1}{2}{3}</svg>)"
      "\n",
      height_px, AxesSvg(axes), marks,
      PlotText(PlotX(0.5), height_px - 10, "middle", axes.x_label));
}

}  // namespace

std::string RatePlotSvg(const RatePlot& plot) {
  std::vector<Whisker> whiskers;
  whiskers.reserve(plot.points.size());
  for (const RatePoint& point : plot.points) {
    whiskers.push_back({point.label, point.rate, point.low, point.high});
  }
  return WhiskerPlotSvg({plot.title,
                         plot.x_label,
                         "success rate, with 95% interval",
                         {"0%", "25%", "50%", "75%", "100%"}},
                        whiskers);
}

std::string StepTimesSvg(const std::string& title, std::vector<Whisker> steps) {
  constexpr int kIntervals = 4;
  double longest_s = 0.01;
  for (const Whisker& step : steps) longest_s = std::max(longest_s, step.high);
  const double unit_s = std::pow(10, std::floor(std::log10(longest_s / kIntervals)));
  const double tick_s = unit_s * std::ceil(longest_s / kIntervals / unit_s);
  Axes axes{title, "step", "seconds: median and range"};
  for (int i = 0; i <= kIntervals; ++i) axes.y_ticks.push_back(fmt::format("{:g}", i * tick_s));
  for (Whisker& step : steps) {
    for (double* height : {&step.middle, &step.low, &step.high}) *height /= kIntervals * tick_s;
  }
  return WhiskerPlotSvg(axes, steps);
}

std::string HeatMapSvg(const Board& board, const std::map<Cell, int>& counts) {
  const double cell_px = FittingCell_px(std::max(board.width, board.height), 560, 32);
  Picture picture = PictureOfGround(board, cell_px);
  int most = 1;
  for (const auto& entry : counts) most = std::max(most, entry.second);
  for (const auto& [cell, count] : counts) {
    const auto pale = static_cast<Picture::Rgb>(190.0 * (most - count) / most);
    if (board.Contains(cell)) AddCells(picture, {cell}, cell_px, 0xf00000 | pale << 8 | pale);
  }
  const std::string file = ToSvg(picture);
  return file.substr(file.find("<svg"));
}

}  // namespace tiltd
