// Success rates, counted from events.
#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "daemon/trial/log/events.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

struct Tally {
  int trials = 0;
  int succeeded = 0;
  int rescued = 0;  // The successes that needed a rescue.
  double rig_seconds = 0;
  int no_verdict = 0;  // The trials that the picture could not judge. They are no successes.

  void Add(const TrialFinished& trial);
  Tally& operator+=(const Tally& other);
  [[nodiscard]] double Rate() const { return trials > 0 ? 1.0 * succeeded / trials : 0; }
  // Wilson's interval; [0, 1] with no trials.
  [[nodiscard]] std::array<double, 2> Interval95() const;
};

// Such as "9/10, 90% (95% interval 60-98%), 1 with no verdict".
std::string Describe(const Tally& tally);

struct RunSummary {
  std::filesystem::path directory;
  RunStarted start;
  Tally tally;
  std::optional<RunFinished> finish;  // Empty while it runs, or if its process died.

  void Add(const Event& event);
};

RunSummary ReadRunSummary(const std::filesystem::path& directory);

// The keys that run, sweep and report share.
Json TallyJson(const Tally& tally, bool is_virtual, const std::filesystem::path& directory);

// What `tiltd run --json` prints.
Json SummaryJson(const RunSummary& summary);

// A fault, else a bad result unless every planned trial was run and succeeded.
ExitStatus StatusOf(const RunSummary& summary);

}  // namespace tiltd
