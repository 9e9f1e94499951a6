#include "daemon/trial/rig_file/rig_settings.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <map>

#include "drivers/field/coil_model.hpp"
#include "drivers/mega/firmware_config.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

void ListRealRigFields(RigSettings& settings, FieldList& fields) {
  fields.AddChoice("kind", settings.kind, {"real", "virtual"},
                   "Nothing ever falls back from a real rig to the virtual one.");
  FieldList workspace = fields.Section("workspace");
  workspace.Add("tile_mm", settings.workspace.tile_mm, 0.001, 1000, "A tile's edge: one cell.");
  workspace.Add("width_mm", settings.workspace.width_mm, 0.1, 10'000, "The room for a maze.");
  workspace.Add("length_mm", settings.workspace.length_mm, 0.1, 10'000, "The room for a maze.");
  fields.AddSection("board", settings.mega);
  fields.AddSection("field", settings.field);
  fields.AddSection("calibration", settings.calibration);
  fields.AddSection("camera", settings.camera);
  fields.AddSection("vision", settings.vision);
  fields.AddSection("control", settings.control);
  fields.AddSection("physics", settings.physics);
}

// A contradiction has no line of its own, so it is laid at the last key of its section.
void SetAndCheck(RigSettings& settings, const std::vector<YamlEntry>& entries,
                 const std::string& source) {
  FieldList fields;
  ListFields(settings, fields);
  for (const YamlEntry& entry : entries) fields.Set(entry);
  const auto check = [&](std::string_view section, auto&& test) {
    try {
      test();
    } catch (const InputError& error) {
      Origin origin{source};
      for (const YamlEntry& entry : entries) {
        if (entry.key.starts_with(section)) origin = entry.origin;
      }
      throw InputError(origin, error.what());
    }
  };
  check("board.", [&] { ToFirmwareConfig(settings.mega); });
  check("field.", [&] { return CoilModel(settings.field); });
  check("calibration.", [&] { CheckCalibration(settings.calibration); });
  check("vision.", [&] { CheckVisionSettings(settings.vision); });
  check("virtual.", [&] { settings.virtual_rig.Check(); });
}

std::string EnvironmentValue(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool IsDirectoryEntry(const std::filesystem::path& path) {
  std::error_code error;
  return std::filesystem::exists(std::filesystem::symlink_status(path, error));
}

}  // namespace

void ListFields(RigSettings& settings, FieldList& fields) {
  ListRealRigFields(settings, fields);
  fields.AddSection("virtual", settings.virtual_rig);
}

RigSettings ParseRigSettings(std::string_view text, const std::string& file) {
  std::vector<YamlEntry> entries = ReadYamlEntries(text, file);
  TakeFormatVersion(entries, kRigFormat, file);
  RigSettings settings;
  SetAndCheck(settings, entries, file);
  return settings;
}

RigSettings ReadRigFile(const std::filesystem::path& path) {
  RigSettings settings = ParseRigSettings(ReadText(path, kMebibyte), DisplayName(path));
  settings.file = path;
  return settings;
}

// A virtual rig that logged no field or coils of its own had those of the controller.
RigSettings ReadLoggedRig(const std::filesystem::path& path) {
  RigSettings settings = ReadRigFile(path);
  std::map<std::string, YamlEntry> logged;
  for (const YamlEntry& entry : ReadYamlEntries(ReadText(path, kMebibyte), DisplayName(path))) {
    logged[entry.key] = entry;
  }
  FieldList fields;
  ListFields(settings, fields);
  for (const auto& [own, borrowed] :
       {std::pair<std::string, std::string>{"virtual.field.", "field."},
        {"virtual.coils.", "board.coils."}}) {
    for (const Field& field : fields.fields()) {
      const std::string key = Lowercase(field.key);
      if (!key.starts_with(own) || logged.contains(key)) continue;
      const auto source = logged.find(borrowed + key.substr(own.size()));
      if (source != logged.end()) field.parse(source->second.value);
    }
  }
  return settings;
}

YamlEntry ParseOverride(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) {
    throw InputError(fmt::format("--set takes KEY=VALUE, not {}", Quoted(text)));
  }
  return {Lowercase(Trim(text.substr(0, equals))), text.substr(equals + 1), {"--set"}};
}

void ApplyOverrides(RigSettings& settings, const std::vector<std::string>& overrides) {
  std::vector<YamlEntry> entries;
  entries.reserve(overrides.size());
  for (const std::string& text : overrides) entries.push_back(ParseOverride(text));
  SetAndCheck(settings, entries, "--set");
}

RigSettings FindRigSettings(const std::string& choice) {
  const std::string named = choice.empty() ? EnvironmentValue("TILTD_RIG") : choice;
  if (!named.empty()) {
    RigSettings settings =
        Lowercase(named) == "virtual" ? RigSettings{.kind = RigKind::kVirtual} : ReadRigFile(named);
    settings.chosen_by = choice.empty() ? kChosenByEnvironment : kChosenByOption;
    return settings;
  }
  const std::string home = EnvironmentValue("HOME");
  const std::string own = home + "/.config/tiltd/rig.yaml";
  if (!home.empty() && IsDirectoryEntry(own)) return ReadRigFile(own);
  // A dangling link, or a folder that this user may not enter, still means a real rig.
  const std::filesystem::path shared = "/etc/tiltd/rig.yaml";
  std::error_code error;
  if (std::filesystem::symlink_status(shared, error).type() !=
      std::filesystem::file_type::not_found) {
    return ReadRigFile(shared);
  }
  return {.kind = RigKind::kVirtual};
}

std::string AbsoluteRigFile(const RigSettings& settings) {
  return settings.file.empty() ? "" : std::filesystem::absolute(settings.file).string();
}

std::string FormatRigSettings(RigSettings settings) {
  FieldList fields;
  if (settings.is_virtual()) {
    ListFields(settings, fields);
  } else {
    ListRealRigFields(settings, fields);
  }
  return fmt::format("format: {}\n{}", kRigFormat, fields.ToYaml());
}

}  // namespace tiltd
