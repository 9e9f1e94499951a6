#include "daemon/service/api/first_client.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

std::string_view FirstRigKeys();

namespace {

constexpr double kFirstLongestLoadTimeout_s = 1e6;

std::string KindText(AttemptKind kind) { return fmt::format(R"({{"kind":"{}")", Name(kind)); }

}  // namespace

bool IsFirstClient(const Call& call) {
  return call.on_control_socket && call.request.Header("user-agent").empty();
}

std::string RigTextForFirstClient(RigSettings rig) {
  rig.control.load_timeout_s = rig.control.load_timeout_s.value_or(kFirstLongestLoadTimeout_s);
  const std::vector<std::string_view> known = SplitAt(FirstRigKeys(), " \n");
  FieldList all;
  FieldList kept;
  ListFields(rig, all);
  for (const Field& field : all.fields()) {
    if (!rig.is_virtual() && field.key.starts_with("virtual.")) continue;
    if (std::ranges::count(known, field.key) > 0) kept.Add(field);
  }
  return "format: 1\n" + kept.ToYaml();
}

HttpStream EventsForFirstClient(HttpStream events) {
  return [events = std::move(events)] {
    StreamPiece piece = events();
    for (auto kind = static_cast<std::size_t>(AttemptKind::kSwing); kind < kAttemptNames.size();
         ++kind) {
      const std::string later = KindText(static_cast<AttemptKind>(kind));
      for (std::size_t at = 0; (at = piece.text.find(later, at)) != std::string::npos;) {
        piece.text.replace(at, later.size(), KindText(AttemptKind::kWiggle));
      }
    }
    return piece;
  };
}

}  // namespace tiltd
