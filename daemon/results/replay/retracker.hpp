// Runs today's vision over a run's recorded video.
#pragma once

#include <filesystem>
#include <memory>

#include "daemon/trial/log/events.hpp"
#include "drivers/media/media.hpp"
#include "vision/tracker.hpp"

namespace tiltd {

class Retracker {
 public:
  Retracker(std::filesystem::path directory, Board board, const VisionSettings& settings);

  // Takes the steps in the log's order, and replaces their observed tiles with those seen now in
  // the same frame. Outlet cells stay as logged, since a delivered part may lie there or be gone.
  // False, with the step left alone, if the video lacks that frame.
  bool Revise(StepFinished& step);

 private:
  const Observation* TrackUpTo(const StepFinished& step);

  std::filesystem::path directory_;
  Board board_;
  Tracker tracker_;
  std::string video_name_;
  std::unique_ptr<VideoReader> video_;
  Frame frame_;
  const Observation* observation_ = nullptr;  // Of frame_.
};

}  // namespace tiltd
