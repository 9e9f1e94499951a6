// The firmware's state machine, without I/O: requests, ticks and inputs in; drives out.
#include "firmware/core/supervisor.hpp"

#include <string.h>

#include "firmware/core/limiter.hpp"
#include "firmware/protocol/bounds.hpp"

namespace tiltd {
namespace firmware {

using protocol::Result;
using protocol::State;
using protocol::Type;

void Supervisor::Boot(const Memory& memory) {
  // Drivers may have held their output after the Mega fell silent: charge a second of that.
  guards_.Restore(memory.rise_cK, memory.armed != 0 ? memory.heating_mK_per_s / 10 : 0);
  config_.heat.heating_mK_per_s = memory.heating_mK_per_s;
  // Until it is configured the Mega only lets its coils cool, at the last known rate.
  config_.heat.cooling_time_s = memory.cooling_time_s != 0
                                    ? memory.cooling_time_s
                                    : static_cast<uint16_t>(protocol::kCoolingTime_s.most);
  trip_ = kNoTrip;
  Latch(memory.trip);
  // The stock bootloader wipes the reset's cause; having been armed is what matters anyway.
  if (memory.armed == 0) return;
  Latch({Fault::kReset, kNoOutput});
  schedule_.OweZeros();
}

protocol::Status Supervisor::Handle(const protocol::Packet& request, const Inputs& inputs) {
  const Result result = Answer(request, inputs);
  return {result,  state(),           trip_.fault,         trip_.output,
          drives_, guards_.rise_cK(), guards_.on_time_ds()};
}

Actions Supervisor::Tick(const Inputs& inputs) {
  // Two samples, because the wire runs past six switching drivers.
  if (inputs.emergency_stop_open && stop_was_open_) Latch({Fault::kEmergencyStop, kNoOutput});
  stop_was_open_ = inputs.emergency_stop_open;

  if (host_ticks_left_ > 0) --host_ticks_left_;
  if (armed_ && host_ticks_left_ == 0) Latch({Fault::kHostTimeout, kNoOutput});
  if (ticks_to_silence_ > 0) --ticks_to_silence_;

  if (settling_ticks_ > 0) {
    --settling_ticks_;
  } else {
    const Trip trip = guards_.Tick(config_, drives_, inputs.readings);
    if (configured_) Latch(trip);
  }

  Actions actions{};
  if (ticks_to_silence_ == 0 && ticks_to_hello_-- == 0) {
    actions.say_hello = true;
    ticks_to_hello_ = Ticks(protocol::kHelloPeriod_ms) - 1;
  }
  if (!configured_) return actions;
  actions.set_up_outputs = outputs_changed_;
  outputs_changed_ = false;
  actions.transmission = schedule_.Tick(armed_);
  if (actions.transmission.frame && enabled()) {
    drives_ = StepToward(drives_, target_, slew_per_frame_, config_.limits.total_drive);
  }
  return actions;
}

void Supervisor::Stop() {
  schedule_.Disable();
  armed_ = false;
  target_ = {};
  drives_ = {};
}

Memory Supervisor::memory() const {
  return {trip_,
          static_cast<uint8_t>(armed_),
          0,
          config_.heat.heating_mK_per_s,
          config_.heat.cooling_time_s,
          guards_.rise_cK(),
          0};
}

State Supervisor::state() const {
  if (!configured_) return State::kUnconfigured;
  if (armed_) return State::kArmed;
  return schedule_.ready() && settling_ticks_ == 0 ? State::kReady : State::kStarting;
}

Result Supervisor::Answer(const protocol::Packet& request, const Inputs& inputs) {
  // A new host waits for a hello, so a Configure amid other requests is not the start of one.
  const bool new_host = request.type == Type::kConfigure && ticks_to_silence_ == 0;
  ticks_to_silence_ = Ticks(protocol::kHostTimeout_ms);
  if (new_host || !configured_) order_.Forget();
  const Novelty novelty = order_.Admit(request);
  if (novelty == Novelty::kOutdated) {
    // Stopping is safe at any age.
    if (request.type == Type::kStop || request.type == Type::kConfigure) Stop();
    const bool harmless = request.type == Type::kStop || request.type == Type::kPing;
    return harmless ? Result::kDone : Result::kOutdated;
  }
  host_ticks_left_ = Ticks(protocol::kHostTimeout_ms);
  // A second copy of these would undo what has happened since the first.
  const bool only_once = request.type == Type::kArm || request.type == Type::kClear;
  if (novelty == Novelty::kNew || !only_once) last_result_ = Execute(request, inputs);
  return last_result_;
}

Result Supervisor::Execute(const protocol::Packet& request, const Inputs& inputs) {
  switch (request.type) {
    case Type::kConfigure:
      return Configure(request);
    case Type::kArm:
      return Arm(inputs);
    case Type::kDrive:
      return Drive(request);
    case Type::kStop:
      Stop();
      return Result::kDone;
    case Type::kClear:
      return Clear(inputs);
    case Type::kPing:
      return Result::kDone;
    default:
      return Result::kMalformed;
  }
}

Result Supervisor::Configure(const protocol::Packet& request) {
  // A host that configures has started afresh, and must not inherit live coils.
  Stop();
  protocol::Config config{};
  if (!ReadPayload(request, config)) return Result::kMalformed;
  if (!IsValid(config)) return Result::kBadConfig;
  if (!configured_ || memcmp(&config.outputs, &config_.outputs, sizeof config.outputs) != 0) {
    schedule_.Start(config.outputs);
    outputs_changed_ = true;
  }
  if (HasSensors(config.sensors)) settling_ticks_ = kSensorRoundTicks;
  config_ = config;
  configured_ = true;
  slew_per_frame_ =
      Max<uint16_t>(1, static_cast<uint16_t>(static_cast<uint32_t>(config.limits.slew_per_s) *
                                             schedule_.frame_ms() / 1000));
  return Result::kDone;
}

Result Supervisor::Arm(const Inputs& inputs) {
  if (inputs.emergency_stop_open) Latch({Fault::kEmergencyStop, kNoOutput});
  if (state() < State::kReady || trip_.fault != Fault::kNone) return Result::kWrongState;
  armed_ = true;
  return Result::kDone;
}

Result Supervisor::Drive(const protocol::Packet& request) {
  Drives wanted{};
  if (!ReadPayload(request, wanted)) return Result::kMalformed;
  if (!armed_) return Result::kWrongState;
  target_ = ScaleIntoLimits(wanted, config_.limits);
  return Result::kDone;
}

Result Supervisor::Clear(const Inputs& inputs) {
  if (state() < State::kReady) return Result::kWrongState;
  if (guards_.Persists(trip_, config_, inputs.readings)) return Result::kCausePersists;
  trip_ = kNoTrip;
  if (inputs.emergency_stop_open) Latch({Fault::kEmergencyStop, kNoOutput});
  return trip_.fault == Fault::kNone ? Result::kDone : Result::kCausePersists;
}

// The one way into a fault. The first cause is kept.
void Supervisor::Latch(Trip trip) {
  if (trip.fault == Fault::kNone) return;
  Stop();
  if (trip_.fault == Fault::kNone) trip_ = trip;
}

}  // namespace firmware
}  // namespace tiltd
