#include "daemon/trial/rig_file/idle_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// `key` is in lower case. Empty if it has an effect.
std::string WhyIdle(std::string_view key, TileKind kind, RigUse use, bool is_virtual) {
  const auto is_under = [&](std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts,
                               [&](std::string_view start) { return key.starts_with(start); });
  };
  if (use == RigUse::kPrediction && is_under({"virtual."})) {
    return "is for the virtual rig; a prediction reads the section 'physics'";
  }
  if (use == RigUse::kPrediction && is_under({"control."}) && key != "control.gradient_mt_m") {
    return "is for trials on a rig; a prediction has no camera loop";
  }
  if (use == RigUse::kTrials && is_under({"physics."})) {
    return "is for predictions; the virtual rig reads 'virtual.physics'";
  }
  if (!is_virtual && is_under({"virtual."})) return "is for the virtual rig, and this one is real";

  const auto only_for = [&](std::string_view kinds) {
    return fmt::format("is for {}, and these tiles are {}; see --tiles", kinds, Word(kind));
  };
  if (kind != TileKind::kMagnets &&
      is_under({"physics.dipole", "virtual.physics.dipole", "control.steering.choose_poles"})) {
    return only_for("magnets");
  }
  if (kind == TileKind::kGuided && is_under({"virtual.physics.", "control.steering."})) {
    return only_for("free tiles and magnets");
  }
  if (kind != TileKind::kGuided &&
      is_under({"virtual.particles.speed_", "virtual.particles.friction_",
                "virtual.particles.start_delay_", "control.wiggle"})) {
    return only_for("guided tiles");
  }
  return "";
}

}  // namespace

std::vector<std::string> IdleSettingWarnings(RigSettings rig, TileKind kind, RigUse use,
                                             const std::vector<std::string>& overrides) {
  std::set<std::string> named;
  for (const std::string& text : overrides) named.insert(ParseOverride(text).key);
  RigSettings plain;
  FieldList fields;
  FieldList defaults;
  ListFields(rig, fields);
  ListFields(plain, defaults);

  std::vector<std::string> warnings;
  for (std::size_t index = 0; index < fields.fields().size(); ++index) {
    const Field& field = fields.fields()[index];
    const std::string key = Lowercase(field.key);
    const bool shapes_this_run = use == RigUse::kTrials && rig.is_virtual() &&
                                 key.starts_with("virtual.") &&
                                 field.print() != defaults.fields()[index].print();
    if (!shapes_this_run && !named.contains(key)) continue;
    const std::string why = WhyIdle(key, kind, use, rig.is_virtual());
    if (!why.empty()) warnings.push_back(fmt::format("{} has no effect: it {}", field.key, why));
  }
  return warnings;
}

}  // namespace tiltd
