// A field that scripts or buttons set from any thread, and that lapses when they fall silent.
#pragma once

#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/field/drive_model.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"

namespace tiltd {

// How long one Set holds, by the wall clock.
inline constexpr double kLiveHold_s = 0.5;
// From the last Set until no driver puts out a voltage.
inline constexpr double kLiveOffWithin_s = 0.55;

struct LiveSetting {
  std::string text;
  FieldSegment segment;
  Waveform drives;
};

// What the rig's thread is to do.
struct LiveOrder {
  std::shared_ptr<const LiveSetting> setting;  // Null is off.
  double until_s = 0;                          // By the wall clock.
  std::optional<std::string> end;              // As given to End.
};

// PlayLiveField plays it, once.
class LiveField {
 public:
  // The playing ends by itself after `patience_s` without a field.
  explicit LiveField(RigSettings rig, double patience_s = std::numeric_limits<double>::infinity());

  // `text` is "off", or a segment without `seconds`, as YAML or JSON. If it is neither, or the rig
  // cannot give it, this turns the coils off and throws InputError. May return a warning.
  std::optional<std::string> Set(std::string_view text, const Origin& origin);
  void Off();
  // Turns the coils off for good. With a `complaint`, the playing counts as stopped.
  void End(const std::string& complaint = "");
  [[nodiscard]] bool ended() const;

  // For the rig's thread, which never waits here: it keeps its order if another thread is inside.
  void Refresh(LiveOrder& order) const;

  [[nodiscard]] const RigSettings& rig() const { return rig_; }
  [[nodiscard]] const DriveModel& model() const { return model_; }
  [[nodiscard]] double patience_s() const { return patience_s_; }

 private:
  RigSettings rig_;
  DriveModel model_;
  double patience_s_;

  mutable std::mutex mutex_;
  LiveOrder order_;
  double heard_s_ = 0;  // When the call that made the order began.
};

}  // namespace tiltd
