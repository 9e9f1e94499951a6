#include "daemon/field/live_field.hpp"

#include "daemon/field/program_file.hpp"
#include "daemon/field/segment_check.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

LiveField::LiveField(RigSettings rig, double patience_s)
    : rig_(std::move(rig)),
      model_(rig_.mega, rig_.field, rig_.calibration),
      patience_s_(patience_s) {}

std::optional<std::string> LiveField::Set(std::string_view text, const Origin& origin) {
  const double now_s = WallClockSeconds();
  text = Trim(text);
  if (Lowercase(text) == "off") {
    Off();
    return std::nullopt;
  }
  std::unique_lock lock(mutex_);
  std::shared_ptr<const LiveSetting> setting = order_.setting;
  lock.unlock();
  std::optional<std::string> warning;
  try {
    if (!setting || setting->text != text) {
      const FieldSegment segment = ParseLiveSegment(text, origin);
      warning = CheckSegment(segment, model_, origin);
      setting = std::make_shared<LiveSetting>(
          LiveSetting{std::string(text), segment, model_.DrivesFor(segment)});
    }
  } catch (const InputError&) {
    Off();
    throw;
  }
  lock.lock();
  // Another thread's later word, such as an Off, stands.
  if (order_.end || heard_s_ > now_s) return warning;
  heard_s_ = now_s;
  order_ = {std::move(setting), now_s + kLiveHold_s};
  return warning;
}

void LiveField::Off() {
  const std::scoped_lock lock(mutex_);
  heard_s_ = WallClockSeconds();
  order_.setting.reset();
}

void LiveField::End(const std::string& complaint) {
  const std::scoped_lock lock(mutex_);
  if (!order_.end) order_ = {.end = complaint};
}

bool LiveField::ended() const {
  const std::scoped_lock lock(mutex_);
  return order_.end.has_value();
}

void LiveField::Refresh(LiveOrder& order) const {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock) order = order_;
}

}  // namespace tiltd
