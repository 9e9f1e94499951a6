// Plots as SVG, each fit to be a file or a part of a page.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

// One mark, with a bar from `low` to `high`.
struct Whisker {
  std::string label;
  double middle = 0;
  double low = 0;
  double high = 0;
  std::string series;  // Marks of one series share a colour and a curve.
};

struct RatePlot {
  std::string title;  // Say here if the rig was virtual.
  std::string x_label;
  std::vector<Whisker> points;  // Rates and their intervals, from 0 to 1.
  std::string series_label;     // What the series are values of, if there are several.
};

// If the labels are numbers, all different within each series, the points lie on a scale and are
// joined.
std::string RatePlotSvg(const RatePlot& plot);

// The success rate after each trial, with its interval, over a strip of the single outcomes. It has
// no background, and its colours suit a light page and a dark one.
std::string RunningRateSvg(const std::vector<bool>& successes, int planned_trials, double width_px,
                           double height_px);

// The whiskers are in seconds.
std::string StepTimesSvg(const std::string& title, const std::vector<Whisker>& steps);

// The maze, with each counted cell the redder the higher its count.
std::string HeatMapSvg(const Board& board, const std::map<Cell, int>& counts);

}  // namespace tiltd
