#include "daemon/results/replay/retracker.hpp"

#include <algorithm>

#include "daemon/results/replay/replay.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

Retracker::Retracker(std::filesystem::path directory, Board board, const VisionSettings& settings)
    : directory_(std::move(directory)), board_(std::move(board)), tracker_(board_, settings) {
  const std::filesystem::path empty_maze = directory_ / kEmptyMazeFile;
  if (std::filesystem::exists(empty_maze)) tracker_.SetEmptyMaze(ReadImage(empty_maze));
}

const Observation* Retracker::TrackUpTo(const StepFinished& step) {
  if (step.video.empty() || !step.video_frame) return nullptr;
  if (step.video != video_name_ || *step.video_frame < frame_.index) {
    const std::filesystem::path name = std::filesystem::path(step.video).lexically_normal();
    if (name.is_absolute() || *name.begin() == "..") {
      throw InputError({directory_},
                       "the log's video " + Quoted(step.video) + " is not in the run");
    }
    video_ = std::make_unique<VideoReader>(directory_ / name);
    video_name_ = step.video;
    frame_.index = -1;
  }
  if (step.step == 1) tracker_.SeedColours(board_.tiles);
  while (frame_.index < *step.video_frame) {
    if (!video_->Read(frame_)) return nullptr;
    observation_ = &tracker_.Track(frame_.image);
  }
  return observation_;
}

bool Retracker::Revise(StepFinished& step) {
  const Observation* seen = TrackUpTo(step);
  if (seen == nullptr) return false;
  const auto hidden = [&](const LoggedTile& tile) { return seen->IsHidden(NearestCell(tile)); };
  if (!seen->HasView() || std::ranges::any_of(step.observed, hidden)) {
    step.verdict = Verdict::kUnseen;
  } else if (step.verdict == Verdict::kUnseen && seen->hidden.empty()) {
    step.verdict = Verdict::kFailed;
  }
  std::erase_if(step.observed,
                [&](const LoggedTile& tile) { return !board_.IsOutlet(NearestCell(tile)); });
  for (const SeenTile& tile : seen->tiles) {
    if (!board_.IsOutlet(tile.NearestCell()))
      step.observed.push_back({tile.x, tile.y, tile.colour, tile.angle_deg});
  }
  return true;
}

}  // namespace tiltd
