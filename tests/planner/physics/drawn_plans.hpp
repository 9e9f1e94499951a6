// Small mazes for the tests of the physics.
#pragma once

#include <string>
#include <string_view>

#include "planner/files/plan_file.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {

// The rows of the board and the target are parted by '/'.
inline std::string PlanText(std::string_view keys, std::string_view target, std::string_view rows) {
  const auto block = [](std::string_view drawing) { return Replaced(drawing, "/", "\n  ") + "\n"; };
  return "format: 1\n" + std::string(keys) + "\n" +
         (target.empty() ? "" : "target: |\n  " + block(target)) + "board: |\n  " + block(rows);
}

inline Plan DrawnPlan(std::string_view keys, std::string_view target, std::string_view rows) {
  return ParsePlan(PlanText(keys, target, rows), "drawn");
}

// The first release's default plan for four of an L. At step 3 a domino lands on one of its tiles.
inline std::string ReleasedPlanOfL() {
  return PlanText("moves: uldr\nsteps: 16\ncopies: 4", "#./#./##",
                  "#########/##.....R#/##.####R#/##.####R#/##...B#R#/##.##B###/##.#BB###/"
                  "##.######/##......#/##..O##.#/##..O##.#/##..OO#.#/###.###.#/#R#.#B#.#/"
                  "#RRR#BBB#/#########");
}

// The same for a T.
inline std::string ReleasedPlanOfT() {
  return PlanText("moves: dlur\nsteps: 17\ncopies: 4", "###/.#.",
                  "###############/###RRRR######B#/######.######B#/#...........#B#/"
                  "#.###........B#/#.#R#..#.OOO###/#RRR#..#.#O####/#####..#.######/"
                  "########RRRR###/###############");
}

}  // namespace tiltd
