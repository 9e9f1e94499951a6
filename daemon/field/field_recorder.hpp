// Writes a played field's events and video on a thread of its own, so that the disk never holds up
// the waveform.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <variant>
#include <vector>

#include "daemon/field/field_log.hpp"
#include "drivers/basics/coils.hpp"
#include "drivers/basics/frame.hpp"
#include "drivers/field/coil_model.hpp"

namespace tiltd {

class VideoWriter;

using FieldEventHandler = std::function<void(const Json&)>;

// Worked out from the drives, not measured.
struct CoilSample {
  double time_s = 0;
  CoilCurrents currents_A{};  // Per output.
  Vector3 field_mT;
  double warmest_C = 0;
};

// To the millisecond, milliampere or microtesla.
double InThousandths(double value);

Json FieldEvent(std::string_view name, double time_s, const Json& keys);

// All methods are for the control thread.
class FieldRecorder {
 public:
  // Without a log, events are only handed on.
  FieldRecorder(std::optional<FieldLogWriter> log, FieldEventHandler on_written);
  ~FieldRecorder();

  void Add(std::variant<CoilSample, Json> entry);

  // Waits for the codecs to load.
  void StartVideo(const std::filesystem::path& path, const Frame& sample, double frames_per_second);
  // If the encoder is behind and `may_wait` is false, leaves the frame out and returns false.
  bool AddVideoFrame(const Frame& frame, bool may_wait);

  // Writes all that was added, and ends the video and the thread.
  void Drain();
  // Set once anything could not be written.
  [[nodiscard]] std::optional<std::string> failure() const;
  // After Drain. Hands the event on even if it cannot be logged.
  void AddLast(const Json& event);

 private:
  void Work();
  template <class Action>
  void Try(Action action);

  std::optional<FieldLogWriter> log_;
  FieldEventHandler on_written_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::variant<CoilSample, Json>> entries_;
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
