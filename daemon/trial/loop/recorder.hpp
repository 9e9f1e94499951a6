// Writes a run's events, frames and video on a thread of its own, so that the disk never holds
// up the control loop.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include "daemon/trial/log/run_log.hpp"
#include "drivers/basics/frame.hpp"

namespace tiltd {

class VideoWriter;

// All methods are for the control thread.
class Recorder {
 public:
  Recorder(RunLogWriter log, std::filesystem::path directory, EventHandler on_written);
  ~Recorder();

  // The time of the events that follow.
  void SetTime(double time_s) { time_s_ = time_s; }
  void Add(EventBody body);
  // Keeps the picture of a step that failed, and names the file in the event.
  void AddFailedStep(StepFinished step, const cv::Mat& image);

  [[nodiscard]] const std::filesystem::path& directory() const { return directory_; }

  // These three wait for the disk. StartVideo returns the file's name within the directory.
  void KeepPicture(std::string_view name, const cv::Mat& image);
  std::string StartVideo(int trial, const Frame& sample, double frames_per_second);
  void EndVideo();
  // Returns the frame's number in the video. If the encoder is behind and `may_wait` is false,
  // the frame is left out. Allocates nothing.
  std::optional<std::int64_t> AddVideoFrame(const Frame& frame, bool may_wait);

  // Waits until all that was added is written.
  void Flush();
  // Throws RigFault once anything could not be written: a run that cannot log must stop.
  void ThrowIfFailed();

  // Reports the end to `on_written` even if it cannot be logged.
  void Finish(RunFinished finish);

 private:
  struct Entry {
    Event event;
    cv::Mat image;
  };

  void Work();
  void WriteEntry(const Entry& entry);
  template <class Action>
  void Try(Action action);
  [[nodiscard]] bool IsIdle() const { return entries_.empty() && encoded_ == queued_; }

  RunLogWriter log_;
  std::filesystem::path directory_;
  EventHandler on_written_;
  double time_s_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;
  std::unique_ptr<VideoWriter> video_;
  std::array<Frame, 32> ring_;
  std::int64_t queued_ = 0;
  std::int64_t encoded_ = 0;
  bool closing_ = false;
  std::atomic<bool> failed_ = false;
  std::string failure_;  // Written once, before failed_.
  std::thread thread_;
};

}  // namespace tiltd
