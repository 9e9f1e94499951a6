// Which trials count together, and what each group is called.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "daemon/results/report/studied_run.hpp"

namespace tiltd {

// Names with their values, in the order in which they are shown.
using Traits = std::vector<std::pair<std::string, std::string>>;

// Such as "width=2, timing=closed loop".
std::string TraitsText(const Traits& traits);

struct GroupIdentity {
  Tags tags;              // The values of the keys that it is grouped by.
  Conditions conditions;  // Those in which the groups differ.
  Traits traits;          // Both, without the rig and without saying anything twice.
};

struct Grouping {
  std::vector<GroupIdentity> groups;
  std::vector<std::string> differing;  // The conditions in which they differ.
  std::vector<std::string>
      pooled_tags;  // Tags that differ within a group, as `keys` left them out.
};

// Sets the `group` of every block. Trials share a group if they have the same conditions, and the
// same values for `keys`: tags, conditions or "run". With no keys those are all tags, or the plan
// if there are none. Throws InputError for a key that no run has.
Grouping AssignGroups(std::vector<StudiedRun>& runs, std::vector<std::string> keys);

}  // namespace tiltd
