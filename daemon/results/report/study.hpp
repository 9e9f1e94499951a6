// The trials of one or many runs, gathered into groups and counted.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "daemon/results/report/grouping.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

struct Spread {
  int count = 0;
  double least = 0;
  double median = 0;
  double p95 = 0;
  double most = 0;
};

// Percentiles lie between neighbouring values, as in a spreadsheet.
Spread SpreadOf(std::vector<double> values);

// Where the trials on one maze failed.
struct FailureMap {
  std::string plan_name;
  bool is_virtual = false;
  Board board;
  std::map<Cell, int> cells;
  std::map<int, int> steps;
};

struct Group {
  GroupIdentity identity;
  std::string label;  // Its traits or, if the study is numbered, such as "group 2".
  bool is_virtual = false;
  std::set<std::string> directories;  // Of its runs.
  Tally tally;
  // Element k counts the trials that were to deliver copy k + 1, and those that did.
  std::vector<Tally> copies;
  std::map<int, std::vector<double>> step_seconds;
  std::map<std::string, int> causes;
  std::vector<FailureMap> failures;  // One for each maze on which a trial failed.

  void Add(const StudiedRun& run, const TrialBlock& block);
  // All copies together: `trials` counts the planned ones and `succeeded` the delivered ones.
  [[nodiscard]] Tally Yield() const;
  [[nodiscard]] Spread StepSeconds() const;
};

struct Study {
  std::vector<StudiedRun> runs;
  Group all;  // Virtual if any run was.
  std::vector<Group> groups;
  std::vector<std::string> differing;  // These two are as in Grouping.
  std::vector<std::string> pooled_tags;
  bool is_numbered = false;  // The groups' traits are too long for a table or a plot.
};

// Why a trial failed, in a few words; empty for a success.
std::string FailureName(const TrialFinished& trial);

// Where the stray tiles lay or, if there were none, where tiles were lacking.
const std::vector<Cell>& FailureCells(const TrialFinished& trial);

// `keys` are as for AssignGroups.
Study MakeStudy(std::vector<StudiedRun> runs, std::vector<std::string> keys);

}  // namespace tiltd
