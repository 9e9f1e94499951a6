#include "daemon/service/study_digest.hpp"

namespace tiltd {

int StudyDigest::TrialsLeft() const {
  int left = 0;
  for (const auto& point : points) left += point ? point->TrialsLeft() : sweep->request.trials;
  return left;
}

std::optional<std::size_t> StudyDigest::NextPoint() const {
  for (std::size_t index = 0; index < points.size(); ++index) {
    if (!points[index] || points[index]->TrialsLeft() > 0) return index;
  }
  return std::nullopt;
}

SweepResults StudyDigest::Results() const {
  SweepResults results(points.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    if (points[index]) results[index] = points[index]->summary;
  }
  return results;
}

std::optional<StudyDigest> DigestStudy(RunsFolder& runs, const std::string& id) {
  StudyDigest study{id, runs.SweepOf(id)};
  if (!study.sweep) return std::nullopt;
  for (const SweepPoint& point : study.sweep->points) {
    study.points.push_back(runs.Digest(PointId(id, point)));
  }
  return study;
}

}  // namespace tiltd
