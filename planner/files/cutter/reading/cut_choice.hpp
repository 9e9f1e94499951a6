// Chooses, among all that a drawing holds, the outlines that make the maze.
#pragma once

#include "planner/files/cutter/reading/drawn_sheets.hpp"

namespace tiltd {

inline constexpr int kAllSheets = -1;

struct CutChoice {
  std::vector<std::string> layers;  // Names of layers or colours. None leaves it to the reader.
  int sheet = 0;                    // From 1, or kAllSheets. 0 leaves it to the reader.
};

// Its sheets refer to its outlines, which a move leaves in place.
struct ChosenCuts {
  std::vector<DrawnOutline> outlines;
  DrawnSheet walls;
  std::optional<DrawnSheet> base;
  bool has_our_layers = false;
  double widest_closed_gap = 0;
  double widest_pen = 0;
};

// What is left out is added to `remarks`. Throws InputError if nothing is left.
ChosenCuts ChooseCuts(const VectorDrawing& drawing, const CutChoice& choice, MazeRemarks& remarks);

}  // namespace tiltd
