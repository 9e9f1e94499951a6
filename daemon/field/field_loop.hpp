// Keeps a rig going between drives: its link, its camera, the log and whoever watches.
#pragma once

#include <optional>

#include "daemon/field/current_estimate.hpp"
#include "daemon/field/field_recorder.hpp"
#include "daemon/field/field_run.hpp"
#include "drivers/rig/real_time.hpp"
#include "drivers/rig/rig_session.hpp"

namespace tiltd {

// Any method may throw RigFault; the caller then disarms.
class FieldLoop {
 public:
  // Keeps the figures of `summary` up to date.
  FieldLoop(const RigSettings& rig, RigSession& session, FieldRecorder& recorder,
            const FieldHooks& hooks, FieldSummary& summary);

  // False if it was stopped meanwhile.
  bool Connect(bool record);
  // Lets a few milliseconds pass with these drives, arming first if need be.
  void Drive(const CoilCurrents& drives_A);
  // The same, disarmed.
  void Rest();
  // Disarms, and logs the current as it dies away.
  void Finish();

  void Log(std::string_view event, const Json& keys, double ahead_s = 0);

  [[nodiscard]] bool IsStopping() const { return hooks_.stop != nullptr && *hooks_.stop; }
  // By the rig's clock, since the log began.
  [[nodiscard]] double Now() const { return session_.Now() - start_s_; }
  [[nodiscard]] const DriveModel& model() const { return model_; }
  RigSession& session() { return session_; }
  FieldSummary& summary() { return summary_; }

 private:
  void Pump();
  void TakeFrame(const Frame& frame);
  void FollowCurrents();

  const RigSettings& rig_;
  DriveModel model_;
  RigSession& session_;
  FieldRecorder& recorder_;
  const FieldHooks& hooks_;
  FieldSummary& summary_;
  std::optional<RealTimePriority> priority_;
  double start_s_;

  bool is_recording_ = false;
  double blind_s_ = 0;  // How long Pump has waited in vain for a frame.
  std::optional<double> driven_s_;

  CurrentEstimate estimate_{model_};
  double next_sample_s_ = 0;
  bool was_current_logged_ = false;
};

}  // namespace tiltd
