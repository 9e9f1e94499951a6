#include "daemon/results/report/plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <set>

#include "daemon/results/pictures/board_picture.hpp"
#include "daemon/trial/log/summary.hpp"
#include "planner/base/text.hpp"
#include "planner/drawing/svg.hpp"

namespace tiltd {
namespace {

using Anchor = Picture::Anchor;

constexpr int kYIntervals = 4;
constexpr double kPlotWidth_px = 720;
constexpr double kPlotLeft_px = 64;
constexpr double kPlotRight_px = 700;
constexpr double kPlotTop_px = 44;
constexpr double kPlotFloor_px = 284;
constexpr double kPlotMargin_px = 16;
constexpr double kPlotFooter_px = 52;  // For level labels, and the name of the x axis.
constexpr double kPlotTitle_px = 15;
constexpr double kPlotText_px = 12;
constexpr double kPlotTextGap_px = 6;
constexpr double kLongestUprightLabel_px = 320;
constexpr double kWhiskerCap_px = 8;
constexpr double kWhiskerDot_px = 3.5;
constexpr double kSeriesShift_px = 6;  // So that no series' bars hide another's.
constexpr double kWidestSeriesShift_px = 36;
constexpr double kLegendRow_px = 18;
// Told apart with the commonest colour blindness too.
constexpr std::array<HexColour, 7> kSeriesColours = {0x0f766e, 0xd55e00, 0x0072b2, 0xcc79a7,
                                                     0xe69f00, 0x1c2430, 0x56b4e9};
constexpr HexColour kTrendColour = 0x87bab6;
constexpr CellFit kHeatMapFit = {.room_px = 560, .largest_cell_px = 32};

struct PlotArea {
  double left, right, top, floor;

  [[nodiscard]] double Y(double share) const { return floor - share * (floor - top); }
};

constexpr PlotArea kPlotArea = {kPlotLeft_px, kPlotRight_px, kPlotTop_px, kPlotFloor_px};

double PlotX(double share) {
  constexpr double kInset_px = 24;
  return kPlotLeft_px + kInset_px + share * (kPlotRight_px - kPlotLeft_px - 2 * kInset_px);
}

double PlotY(double share) { return kPlotArea.Y(share); }

std::string PercentText(double rate) {
  return fmt::format("{:.4g}%", std::round(1000 * rate) / 10);
}

// From 0 to `y_top`, with a line like `grid` at each number.
void AddYAxis(Picture& picture, const PlotArea& area, double y_top, std::string (*y_text)(double),
              HexColour ink, Picture::Line grid) {
  for (int tick = 0; tick <= kYIntervals; ++tick) {
    const double share = 1.0 * tick / kYIntervals;
    const double y = area.Y(share);
    grid.points = {{area.left, y}, {area.right, y}};
    picture.lines.push_back(grid);
    picture.labels.push_back(
        {area.left - kPlotTextGap_px, y, kPlotText_px, y_text(share * y_top), ink, Anchor::kEnd});
  }
}

// The first of 1, 2, 5, 10, 20... that gives at most `most` ticks.
int TickSpacing(int count, double most) {
  for (int power = 1;; power *= 10) {
    for (const int spacing : {power, 2 * power, 5 * power}) {
      if (count <= most * spacing) return spacing;
    }
  }
}

// The whiskers by their share of the x axis, and whether that axis is a scale.
std::pair<std::multimap<double, const Whisker*>, bool> PlaceWhiskers(
    const std::vector<Whisker>& all) {
  std::set<std::pair<double, std::string>> values;
  for (const Whisker& whisker : all) {
    if (const std::optional<double> value = ParseNumber(whisker.label))
      values.emplace(*value, whisker.series);
  }
  std::multimap<double, const Whisker*> placed;
  if (!all.empty() && values.size() == all.size() &&
      values.rbegin()->first > values.begin()->first) {
    const double first = values.begin()->first;
    const double span = values.rbegin()->first - first;
    for (const Whisker& whisker : all)
      placed.emplace((ParseNumber(whisker.label).value_or(0) - first) / span, &whisker);
    return {placed, true};
  }
  // A label has one place, or as many as it occurs within a series.
  using Place = std::pair<std::string, int>;
  std::map<std::pair<std::string, std::string>, int> repeats;
  std::map<Place, std::size_t> columns;
  std::vector<std::size_t> column_of;
  for (const Whisker& whisker : all) {
    const Place place(whisker.label, repeats[{whisker.label, whisker.series}]++);
    column_of.push_back(columns.emplace(place, columns.size()).first->second);
  }
  for (std::size_t i = 0; i < all.size(); ++i)
    placed.emplace((column_of[i] + 0.5) / columns.size(), &all[i]);
  return {placed, false};
}

struct Axes {
  std::string title;
  std::string x_label;
  std::string y_label;
  double y_top;  // The y axis starts at 0.
  std::string (*y_text)(double value);
  std::string series_label;
};

Picture PictureOfAxes(const Axes& axes) {
  Picture picture{.width = kPlotWidth_px};
  picture.labels = {{.x = kPlotMargin_px,
                     .y = kPlotMargin_px,
                     .size = kPlotTitle_px,
                     .text = axes.title,
                     .is_bold = true},
                    {.x = kPlotMargin_px,
                     .y = PlotY(0.5),
                     .size = kPlotText_px,
                     .text = axes.y_label,
                     .anchor = Anchor::kMiddle,
                     .reads_upward = true}};
  AddYAxis(picture, kPlotArea, axes.y_top, axes.y_text, palette::kInk, {.colour = palette::kGrid});
  return picture;
}

void AddWhisker(Picture& picture, const Axes& axes, const Whisker& whisker, double x,
                HexColour colour) {
  const double low = PlotY(whisker.low / axes.y_top);
  const double high = PlotY(whisker.high / axes.y_top);
  const double left = x - kWhiskerCap_px / 2;
  const double right = x + kWhiskerCap_px / 2;
  picture.lines.push_back(
      {.points = {{left, low}, {right, low}, {x, low}, {x, high}, {left, high}, {right, high}},
       .colour = colour});
  picture.discs.push_back(
      {x, PlotY(whisker.middle / axes.y_top), kWhiskerDot_px, colour,
       fmt::format("{}{}: {} ({} to {})", whisker.label,
                   whisker.series.empty() ? "" : ", " + whisker.series, axes.y_text(whisker.middle),
                   axes.y_text(whisker.low), axes.y_text(whisker.high))});
}

HexColour SeriesColour(std::size_t index) { return kSeriesColours[index % kSeriesColours.size()]; }

// Below the plot, which grows by its rows.
void AddLegend(Picture& picture, const std::string& title, const std::vector<std::string>& series) {
  Picture::Label label{kPlotLeft_px, picture.height + kPlotTextGap_px, kPlotText_px, title + ':'};
  picture.labels.push_back(label);
  for (std::size_t index = 0; index < series.size(); ++index) {
    label.x += label.Length() + kLegendRow_px + kPlotTextGap_px;
    label.text = series[index];
    if (label.x + label.Length() > kPlotRight_px) {
      label.x = kPlotLeft_px + kLegendRow_px;
      label.y += kLegendRow_px;
    }
    picture.discs.push_back(
        {label.x - kWhiskerCap_px, label.y, kWhiskerDot_px, SeriesColour(index)});
    picture.labels.push_back(label);
  }
  picture.height = label.y + kLegendRow_px;
}

std::string WhiskerPlotSvg(const Axes& axes, const std::vector<Whisker>& whiskers) {
  const auto [placed, on_scale] = PlaceWhiskers(whiskers);
  double widest_px = 0;
  std::vector<std::string> series;
  for (const Whisker& whisker : whiskers) {
    widest_px = std::max(widest_px, TextWidth(whisker.label, kPlotText_px) + kPlotTextGap_px);
    if (std::ranges::count(series, whisker.series) == 0) series.push_back(whisker.series);
  }
  const double series_count = std::max<double>(1, series.size());
  const bool upright =
      !on_scale && widest_px * whiskers.size() / series_count > PlotX(1) - PlotX(0);
  const double shift_px = std::min(kSeriesShift_px, kWidestSeriesShift_px / series_count);
  Picture picture = PictureOfAxes(axes);
  std::vector<Picture::Line> trends(series.size());
  double free_from_px = 0;
  for (const auto& [share, whisker] : placed) {
    const double x = PlotX(share);
    const std::size_t index = std::ranges::find(series, whisker->series) - series.begin();
    AddWhisker(picture, axes, *whisker, x + shift_px * (index - (series_count - 1) / 2),
               SeriesColour(index));
    trends[index].colour = series.size() > 1 ? SeriesColour(index) : kTrendColour;
    trends[index].points.push_back({picture.discs.back().x, picture.discs.back().y});
    const Picture::Label label{.x = x,
                               .y = kPlotFloor_px + (upright ? kPlotText_px : kPlotMargin_px),
                               .size = kPlotText_px,
                               .text = whisker->label,
                               .anchor = upright ? Anchor::kEnd : Anchor::kMiddle,
                               .reads_upward = upright};
    const double half_px = (upright ? kPlotText_px : label.Length() + kPlotTextGap_px) / 2;
    if (x - half_px < free_from_px) continue;
    free_from_px = x + half_px;
    picture.labels.push_back(label);
  }
  if (on_scale) picture.lines.insert(picture.lines.end(), trends.begin(), trends.end());
  picture.height = kPlotFloor_px + kPlotFooter_px +
                   (upright ? std::ceil(std::min(widest_px, kLongestUprightLabel_px)) : 0);
  picture.labels.push_back({PlotX(0.5), picture.height - kPlotMargin_px, kPlotText_px, axes.x_label,
                            palette::kInk, Anchor::kMiddle});
  if (!axes.series_label.empty() && !series.empty()) AddLegend(picture, axes.series_label, series);
  return ToSvg(picture);
}

}  // namespace

std::string RatePlotSvg(const RatePlot& plot) {
  return WhiskerPlotSvg({.title = plot.title,
                         .x_label = plot.x_label,
                         .y_label = "success rate, with 95% interval",
                         .y_top = 1,
                         .y_text = PercentText,
                         .series_label = plot.series_label},
                        plot.points);
}

std::string RunningRateSvg(const std::vector<bool>& successes, int planned_trials, double width_px,
                           double height_px) {
  constexpr HexColour kQuiet = 0x7d8899;
  constexpr HexColour kRate = 0x14a394;
  constexpr HexColour kSuccess = 0x2fa55a;
  constexpr double kMarkTop_px = 8;  // These three from the plot's floor.
  constexpr double kMarkBottom_px = 17;
  constexpr double kNumbers_px = 28;
  constexpr double kMarkGap_px = 2;
  constexpr double kLeastNumberSpacing_px = 50;
  constexpr unsigned kFewestTrialsOnAxis = 20;
  const PlotArea area{.left = 44, .right = width_px - 12, .top = 8, .floor = height_px - 36};
  Picture picture{.width = width_px, .height = height_px, .background = std::nullopt};
  AddYAxis(picture, area, 1, PercentText, kQuiet, {.width = 0.3, .colour = kQuiet});

  // A long run grows into its axis, or its first hour would be a sliver.
  const int trials = static_cast<int>(successes.size());
  const int roomy = static_cast<int>(std::max(kFewestTrialsOnAxis, std::bit_ceil(trials + 1U)));
  const int count = std::max({1, trials, std::min(planned_trials, roomy)});
  const double pitch = (area.right - area.left) / count;
  const int spacing = TickSpacing(count, (area.right - area.left) / kLeastNumberSpacing_px);
  for (int trial = spacing; trial <= count; trial += spacing) {
    picture.labels.push_back({area.left + pitch * (trial - 0.5), area.floor + kNumbers_px,
                              kPlotText_px, std::to_string(trial), kQuiet, Anchor::kMiddle});
  }

  std::array<Picture::Line, 3> curves = {
      {{.colour = kTrendColour}, {.colour = kTrendColour}, {.width = 2, .colour = kRate}}};
  // Where trials share a pixel, its mark shows whether any of them failed.
  const int trials_per_mark = static_cast<int>(std::ceil(1 / pitch));
  Tally tally;
  while (tally.trials < trials) {
    const int failed_before = tally.trials - tally.succeeded;
    const double left = area.left + pitch * tally.trials;
    for (int taken = 0; taken < trials_per_mark && tally.trials < trials; ++taken) {
      tally.Add({.success = successes[tally.trials]});
    }
    const double right = area.left + pitch * tally.trials;
    const std::array shares = {tally.Interval95()[0], tally.Interval95()[1], tally.Rate()};
    for (std::size_t curve = 0; curve < curves.size(); ++curve) {
      for (const double x : {left, right})
        curves[curve].points.push_back({x, area.Y(shares[curve])});
    }
    const bool has_failure = tally.trials - tally.succeeded > failed_before;
    picture.boxes.push_back({left, area.floor + kMarkTop_px,
                             std::max(1.0, right - left - kMarkGap_px),
                             kMarkBottom_px - kMarkTop_px, has_failure ? palette::kRed : kSuccess});
  }
  if (trials > 0) picture.lines.insert(picture.lines.end(), curves.begin(), curves.end());
  return ToSvg(picture);
}

std::string StepTimesSvg(const std::string& title, const std::vector<Whisker>& steps) {
  constexpr double kShortestAxis_s = 0.01;
  double longest_s = kShortestAxis_s;
  for (const Whisker& step : steps) longest_s = std::max(longest_s, step.high);
  const double unit_s = std::pow(10, std::floor(std::log10(longest_s / kYIntervals)));
  const double tick_s = unit_s * std::ceil(longest_s / kYIntervals / unit_s);
  return WhiskerPlotSvg({.title = title,
                         .x_label = "step",
                         .y_label = "seconds: median and range",
                         .y_top = kYIntervals * tick_s,
                         .y_text = [](double seconds) { return fmt::format("{:.4g}", seconds); }},
                        steps);
}

std::string HeatMapSvg(const Board& board, const std::map<Cell, int>& counts) {
  constexpr HexColour kDeepestRed = 0xf00000;
  constexpr double kPalestGreenAndBlue = 190;
  const double cell_px = FittingCell_px(std::max(board.width, board.height), kHeatMapFit);
  Picture picture = PictureOfGround(board, cell_px);
  int most = 1;
  for (const auto& entry : counts) most = std::max(most, entry.second);
  for (const auto& [cell, count] : counts) {
    const auto pale = static_cast<HexColour>(kPalestGreenAndBlue * (most - count) / most);
    if (board.Contains(cell)) AddCells(picture, {cell}, cell_px, kDeepestRed | pale << 8 | pale);
  }
  return ToSvg(picture);
}

}  // namespace tiltd
