#include "daemon/service/lab/idle_rig.hpp"

#include <spdlog/spdlog.h>

#include "daemon/trial/rig_file/open_rig.hpp"
#include "planner/base/fields.hpp"

namespace tiltd {
namespace {

constexpr double kIdleSlice_s = 0.05;
constexpr double kConnectPeriod_s = 2;

std::string DeviceSettingsText(RigSettings settings) {
  FieldList fields;
  FieldList mega = fields.Section("board");
  FieldList camera = fields.Section("camera");
  ListFields(settings.mega, mega);
  ListFields(settings.camera, camera);
  return fields.ToYaml();
}

}  // namespace

RigCondition IdleRig::Poll(const RigSettings& settings, LiveBuffer& live,
                           const std::function<bool()>& give_up) {
  if (!session_) {
    session_.emplace(OpenRig(settings, {}, 0));
    devices_ = DeviceSettingsText(settings);
    next_connect_s_ = 0;
  }
  const Frame* frame = nullptr;
  try {
    // With all well, this costs nothing.
    if (session_->Now() >= next_connect_s_) {
      session_->Connect(give_up);
      connect_failure_.clear();
      next_connect_s_ = session_->Now() + kConnectPeriod_s;
    }
    frame = session_->Idle(kIdleSlice_s);
  } catch (const std::runtime_error& error) {
    connect_failure_ = error.what();
    next_connect_s_ = session_->Now() + kConnectPeriod_s;
  }
  const MegaLink& link = session_->link();
  live.Offer([&](LiveView& view) {
    if (frame != nullptr) {
      frame->image.copyTo(view.frame.image);
      view.frame.time_s = frame->time_s;
    }
    view = {.frame = view.frame};
  });
  const std::optional<LinkFault> fault = link.fault();
  const bool has_trouble = fault || !connect_failure_.empty();
  if (has_trouble && !had_trouble_ && link.counts().received_bytes > 0) {
    spdlog::info("the link before this fault: {}", FormatLinkRecord(link.Record(session_->Now())));
  }
  had_trouble_ = has_trouble;
  return {link.connected(), fault ? fault->message : connect_failure_, fault && fault->latched};
}

RigSession* IdleRig::SessionFor(const RigSettings& settings) {
  if (settings.is_virtual() || DeviceSettingsText(settings) != devices_) Release();
  return session_ ? &*session_ : nullptr;
}

void IdleRig::ClearFault() {
  if (!session_) throw RigFault("the Mega is not connected yet; try again in a moment");
  ClearLatchedFault(session_->link(), [this](const std::function<bool()>& done) {
    const double until_s = session_->Now() + kClearPatience_s;
    while (!done() && session_->Now() < until_s) session_->Idle(kIdleSlice_s);
  });
}

void ClearLatchedFault(MegaLink& link,
                       const std::function<void(const std::function<bool()>&)>& run_until) {
  // A request must not lie in wait for a Mega that comes back later with another fault.
  if (link.connected()) {
    link.Clear();
    run_until([&] { return !link.busy(); });
  }
  if (const std::optional<LinkFault> fault = link.fault()) throw RigFault(fault->message);
  if (!link.connected() || link.busy())
    throw RigFault("the Mega did not answer; run 'tiltd doctor'");
}

}  // namespace tiltd
