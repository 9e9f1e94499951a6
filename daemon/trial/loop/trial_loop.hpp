// The control thread: carries frames from the rig to the controller, and its pushes back.
#pragma once

#include "daemon/trial/control/field_sequencer.hpp"
#include "daemon/trial/control/load_check.hpp"
#include "daemon/trial/control/step_controller.hpp"
#include "daemon/trial/loop/go_ahead.hpp"
#include "daemon/trial/loop/latency.hpp"
#include "daemon/trial/loop/recorder.hpp"
#include "daemon/trial/loop/run.hpp"
#include "drivers/rig/rig_session.hpp"
#include "vision/tracker.hpp"

namespace tiltd {

class TrialLoop {
 public:
  TrialLoop(const PreparedRun& run, RigSession& session, Recorder& recorder, const RunHooks& hooks);

  // Completed or stopped, with the coils disarmed. Throws RigFault.
  RunEnd Run(int first_trial);

 private:
  struct TrialState {
    int number = 0;
    int step = 0;  // 0 before the first.
    std::string video;
    LatencyHistogram latency;
  };

  // The newest frame.
  struct Seen {
    const Frame* frame = nullptr;
    const Observation* observation = nullptr;
    std::optional<std::int64_t> video_frame;
    bool awaits_command = false;  // The controller has had it, and Apply has not answered.
  };

  // What the coils were last told.
  struct Sent {
    std::optional<Push> push;
    CoilCurrents currents_A{};
  };

  // Those that return a bool return false once a stop has been asked for.
  bool Connect();
  bool RunTrial();
  bool AwaitLoadedBoard();
  bool HoldWhilePaused();
  bool AwaitViewOfDelivery();
  bool RunStep();
  bool RestIfHot(const CoilCurrents& currents_A, bool at_start);
  void Apply(const std::optional<Push>& push);
  void RecordStep();
  void CoilsOff();
  void Look();
  void AnnounceLoading();
  void AskForGoAhead();
  void PaceSimulatedTime();
  void ThrowIfLatched();
  void Announce(WaitReason reason, std::string message, const Mismatch& cells = {});
  [[nodiscard]] bool IsStopping() const { return controls_.stop; }

  const PreparedRun& run_;
  RigSession& session_;
  Recorder& recorder_;
  RunControls idle_controls_;
  RunControls& controls_;
  TerminalGoAhead terminal_go_ahead_;
  GoAhead& go_ahead_;
  LiveBuffer* live_;
  Tracker tracker_;
  LoadCheck load_check_;
  std::unique_ptr<StepController> own_controller_;
  StepController& controller_;
  FieldSequencer field_;

  double start_s_;
  double next_shift_notice_s_ = 0;
  TrialState trial_;
  Seen seen_;
  Sent sent_;
};

}  // namespace tiltd
