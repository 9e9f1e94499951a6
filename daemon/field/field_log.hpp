// The directory of a played field, and its append-only log of events.
#pragma once

#include <filesystem>
#include <string_view>

#include "planner/base/descriptor.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

inline constexpr int kFieldLogFormat = 1;
inline constexpr std::string_view kProgramFileName = "program.yaml";
inline constexpr std::string_view kFieldVideoName = "video/field.mkv";

// Holds the log's lock while it lives, as a run's writer does.
class FieldLogWriter {
 public:
  // Live control has no `program_text`. Throws InputError rather than overwrite anything.
  FieldLogWriter(const std::filesystem::path& directory, std::string_view program_text,
                 std::string_view rig_text);

  // Both throw RigFault if they cannot write.
  void Append(const Json& event);
  void Sync();

 private:
  [[noreturn]] void Fail(int error) const;

  std::filesystem::path path_;
  Descriptor file_;
};

}  // namespace tiltd
