// The trials of one or many runs, gathered into groups and counted.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "daemon/log/summary.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

struct StudiedRun {
  RunSummary summary;
  std::vector<TrialFinished> trials;
  std::map<int, std::vector<double>> step_seconds;  // By step; of good steps in finished trials.
  Board board;
};

struct Spread {
  int count = 0;
  double least = 0;
  double median = 0;
  double p95 = 0;
  double most = 0;
};

// Percentiles lie between neighbouring values, as in a spreadsheet.
Spread SpreadOf(std::vector<double> values);

struct Group {
  Tags tags;  // Those that it is grouped by.
  bool is_virtual = false;
  int runs = 0;
  Tally tally;
  // Element k counts the trials that were to deliver copy k + 1, and those that did.
  std::vector<Tally> copies;
  std::map<int, std::vector<double>> step_seconds;
  std::map<std::string, int> causes;

  void Add(const StudiedRun& run);
  [[nodiscard]] std::string Label() const;
  // All copies together: `trials` counts the planned ones and `succeeded` the delivered ones.
  [[nodiscard]] Tally Yield() const;
  [[nodiscard]] Spread StepSeconds() const;
};

// Where the trials on one maze failed.
struct FailureMap {
  std::string plan_name;
  bool is_virtual = false;
  Board board;
  std::map<Cell, int> cells;
  std::map<int, int> steps;
};

struct Study {
  std::vector<StudiedRun> runs;
  Group all;  // Virtual if any run was.
  std::vector<Group> groups;
  std::vector<FailureMap> failures;
};

// Why a trial failed, in a few words; empty for a success.
std::string FailureName(const TrialFinished& trial);

// Where the stray tiles lay or, if there were none, where tiles were lacking.
const std::vector<Cell>& FailureCells(const TrialFinished& trial);

StudiedRun ReadStudiedRun(const std::filesystem::path& directory);

// Groups by the tags `keys`, among which "plan" and "run" need no tag. With no keys it groups by
// all tags, or by plan if there are none. Virtual and real runs never share a group.
Study MakeStudy(std::vector<StudiedRun> runs, std::vector<std::string> keys);

}  // namespace tiltd
