// Plots as SVG, each fit to be a file or a part of a page. All text is escaped here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

struct RatePoint {
  std::string label;
  double rate = 0;  // This and its interval run from 0 to 1.
  double low = 0;
  double high = 0;
};

struct RatePlot {
  std::string title;  // Say here if the rig was virtual.
  std::string x_label;
  std::vector<RatePoint> points;
};

// If the labels are all different numbers, the points lie on a scale and are joined.
std::string RatePlotSvg(const RatePlot& plot);

// One mark, with a bar from `low` to `high`.
struct Whisker {
  std::string label;
  double middle = 0;
  double low = 0;
  double high = 0;
};

// The whiskers are in seconds.
std::string StepTimesSvg(const std::string& title, std::vector<Whisker> steps);

// The maze, with each counted cell the redder the higher its count.
std::string HeatMapSvg(const Board& board, const std::map<Cell, int>& counts);

}  // namespace tiltd
