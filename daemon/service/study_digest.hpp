// A study of the service's as it stands now.
#pragma once

#include "daemon/service/runs_folder.hpp"
#include "daemon/service/sweep/sweep_results.hpp"

namespace tiltd {

struct StudyDigest {
  std::string id;
  std::shared_ptr<const Sweep> sweep;
  std::vector<std::shared_ptr<const RunDigest>> points;  // Null where one has not begun.

  [[nodiscard]] int TrialsLeft() const;
  // The first with trials left.
  [[nodiscard]] std::optional<std::size_t> NextPoint() const;
  [[nodiscard]] SweepResults Results() const;
};

// Nothing unless `id` is a study.
std::optional<StudyDigest> DigestStudy(RunsFolder& runs, const std::string& id);

}  // namespace tiltd
