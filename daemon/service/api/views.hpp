// The JSON that the API answers with; docs/api.md describes each key.
#pragma once

#include <string>

#include "daemon/results/replay/replay.hpp"
#include "daemon/service/lab/lab.hpp"

namespace tiltd {

Json StatusJson(const LabState& lab, RunsFolder& runs);

// What to draw over the newest frame, and the frame itself if wanted.
Json LiveJson(const LabState& lab, bool with_image);

Json HeatJson(const HeatHistory& heat);

// How a run has ended. Nothing while it is under way or waits in the queue unbegun.
std::optional<RunFinished> FinishOf(const std::string& id, const RunDigest* digest,
                                    const LabState& lab);

Json RunJson(const RunDigest& digest, const LabState& lab);

// The same keys, over all its points, and the points. The first must have begun.
Json SweepJson(const StudyDigest& study, const std::filesystem::path& directory,
               const LabState& lab);

// The trials after the first `after`, each with the running rate.
Json TrialsJson(const RunDigest& digest, std::size_t after);

Json ReplayJson(const Board& board, const ReplayedTrial& trial);

Json ResumptionsJson(const std::vector<Resumption>& resumptions);

}  // namespace tiltd
