// The part of Lab that plays field programs and live fields.
#include <spdlog/spdlog.h>

#include <random>

#include "daemon/service/lab/field_session.hpp"
#include "daemon/service/lab/lab.hpp"
#include "drivers/basics/wall_clock.hpp"

namespace tiltd {
namespace {

constexpr std::chrono::seconds kWindDownPatience(10);

void NoteFieldEvent(const Json& event, FieldSession& field) {
  const std::string name = event.value("event", "");
  if (name == "field_ready") field.is_ready = true;
  if (name == "field_cooling") field.is_cooling = true;
  if (name != "field_segment") return;
  field.is_cooling = false;
  if (field.playing_since_s == 0) field.playing_since_s = WallClockSeconds();
}

}  // namespace

std::shared_ptr<FieldSession> Lab::StartProgram(const FieldRequest& request) {
  const std::int64_t stops = Stops();
  auto field = std::make_shared<FieldSession>();
  const RigSettings served = RereadRig();
  if (field->program.emplace(PrepareField(request, served)).rig.is_virtual() !=
      served.is_virtual()) {
    throw InputError("a field plays on the service's own kind of rig; do not set 'kind'");
  }
  StartField(field, true, stops);
  return field;
}

std::shared_ptr<FieldSession> Lab::StartLiveField(const LiveFieldRequest& request) {
  const std::int64_t stops = Stops();
  auto field = std::make_shared<FieldSession>();
  field->live.emplace(RereadRig(), request.patience_s);
  field->record = request.record;
  StartField(field, request.log, stops);
  return field;
}

std::shared_ptr<FieldSession> Lab::LiveFieldNamed(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  return last_field_ && last_field_->id == id && last_field_->live ? last_field_ : nullptr;
}

void Lab::RequireFreeForField() const {
  RequireIdle();
  if (state_.paused)
    throw RigFault("the service is paused, so no coil may start; use 'tiltd resume'");
  if (!state_.condition.trouble.empty()) throw RigFault(state_.condition.trouble);
  if (!std::ranges::all_of(state_.queue, &Job::held))
    throw RigFault("a queued run is about to start; wait for it");
}

void Lab::StartField(const std::shared_ptr<FieldSession>& field, bool keeps_log,
                     std::int64_t stops) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, kWindDownPatience, [&] {
    return !last_field_ || last_field_->has_ended || !last_field_->live ||
           !last_field_->live->ended();
  });
  RequireFreeForField();
  lock.unlock();
  if (keeps_log) {
    runs_.Restore();
    field->directory = NewRunDirectory(runs_.path(), field->name() + "-field");
  }
  field->id = keeps_log ? field->directory.filename().string()
                        : fmt::format("live-{:08x}", std::random_device()());
  lock.lock();
  try {
    RequireFreeForField();
    RequireNoStopSince(stops);
  } catch (const RigFault&) {
    rmdir(field->directory.c_str());
    throw;
  }
  controls_.stop = controls_.pause = controls_.holding = false;
  last_field_ = field;
  CurrentRun run{.job = {field->id, field->name()},
                 .id = field->id,
                 .is_virtual = field->rig().is_virtual(),
                 .field = field};
  rig_tasks_.emplace_back([this, field, before = std::exchange(state_.run, std::move(run))] {
    PlayOnRig(*field, before);
  });
  changed_.notify_all();
}

// Unless it ends in a fault, the run `before` is the last one again, with its way back.
void Lab::PlayOnRig(FieldSession& field, const std::optional<CurrentRun>& before) {
  const FieldHooks hooks{&controls_.stop, [&](const Json& event) { NoteFieldEvent(event, field); },
                         &live_, idle_rig_.SessionFor(field.rig()), &coils_};
  if (hooks.session == nullptr) coils_.Forget();
  try {
    const FieldSummary summary =
        field.program ? PlayField(*field.program, field.directory, hooks)
                      : PlayLiveField(field.live.value(), field.directory, field.record, hooks);
    field.finish = {summary.end, summary.message, summary.coils_off};
  } catch (const std::exception& error) {
    field.finish = {RunEnd::kFault, error.what()};
  }
  const bool is_fault = field.finish.end == RunEnd::kFault;
  if (is_fault) {
    spdlog::error("field {}: {}", field.id, field.finish.message);
    RaiseAlert(
        {"fault", fmt::format("Fault in the field {}: {}", field.name(), field.finish.message)},
        field.directory);
  } else if (field.program) {
    RaiseAlert({"end", fmt::format("Field program {} {}", field.name(), Name(field.finish.end))},
               field.directory);
  }
  const std::scoped_lock lock(mutex_);
  if (field.rig().is_virtual()) coils_.Forget();
  state_.run->finish = field.finish;
  if (is_fault) {
    HoldQueue();
  } else {
    state_.run = before;
  }
  field.has_ended = true;
  changed_.notify_all();
}

}  // namespace tiltd
