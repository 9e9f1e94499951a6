// Says from a part's path how it left its plan.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "planner/physics/physical_trial.hpp"

namespace tiltd {

enum class FailureCause : std::uint8_t {
  kTopples,
  kJams,
  kDrifts,
  kAttracts,
  kWedges,
  kUnfinished,  // A move of fixed length ended too soon.
  kMisplanned,  // The plan fails in the tilt model too.
};

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 7> kFailureCauseNames = {
    "topples", "jams", "drifts", "attracts", "wedges", "unfinished", "misplanned"};

constexpr std::string_view Word(FailureCause cause) {
  return kFailureCauseNames[static_cast<int>(cause)];
}

// What the tilt model does with a tile in one step.
struct PlannedPath {
  Cell to;
  int part = -1;  // Equal for the tiles that end the step bonded.
  bool delivered = false;
};

// One step as it was planned and as it went.
struct WatchedStep {
  Move move = Move::kUp;
  std::vector<PlannedPath> paths;  // Per tile.
  std::vector<TileStates> frames;  // The first is before the step.
};

struct Departure {
  int frame = 0;
  FailureCause cause = FailureCause::kJams;
  std::string_view detail;  // Goes on from "a part".
  bool wrongly_bonded = false;
};

// `part` holds the tiles of one part at the start of the step. Nothing if it ends as planned.
std::optional<Departure> FindDeparture(const WatchedStep& step, const std::vector<int>& part,
                                       const TrialSetup& setup);

}  // namespace tiltd
