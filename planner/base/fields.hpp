// One list of a struct's settings, with their limits, that serves reading, writing and --set.
//
//   void ListFields(CameraSettings& settings, FieldList& fields) {
//     fields.Add("shutter_ms", settings.shutter_ms, 0.01, 100, "Exposure time.");
//     fields.AddChoice("kind", settings.kind, {"ieee1394", "v4l2", "file"}, "...");
//     FieldList region = fields.Section("region");
//     region.Add("width_px", ...);
//   }
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/yaml_entries.hpp"

namespace tiltd {

struct Field {
  std::string key;      // With its sections. Matched in any letter case.
  std::string allowed;  // Such as "a number from 0 to 24".
  std::string help;
  std::function<bool(std::string_view)> parse;  // False leaves the value alone.
  std::function<std::string()> print;           // As YAML.
};

// Refers to the values that were added, which must outlive it.
class FieldList {
 public:
  // Adds to this list, under "name.".
  [[nodiscard]] FieldList Section(std::string_view name) const;

  void Add(std::string_view key, double& value, double min, double max, std::string_view help);
  void Add(std::string_view key, int& value, int min, int max, std::string_view help);
  void Add(std::string_view key, bool& value, std::string_view help);
  void Add(std::string_view key, std::string& value, std::string_view help);

  // `count` numbers, or none; any number of them if `count` is 0. Nested lists read as one.
  void AddList(std::string_view key, std::vector<double>& values, std::size_t count, double min,
               double max, std::string_view help);

  // `names` follow the order of the enumeration, from 0.
  template <class Enum>
  void AddChoice(std::string_view key, Enum& value, const std::vector<std::string>& names,
                 std::string_view help) {
    AddIndex(
        key, names, [&value] { return static_cast<int>(value); },
        [&value](int index) { value = static_cast<Enum>(index); }, help);
  }

  // A struct that has a ListFields of its own, under "name.".
  template <class Settings>
  void AddSection(std::string_view name, Settings& settings) {
    FieldList section = Section(name);
    ListFields(settings, section);
  }

  // For a type of the caller's own.
  void Add(Field field);

  // Throws InputError for an unknown key or a value that is not allowed.
  void Set(const YamlEntry& entry) const;

  // Every value, in nested sections.
  [[nodiscard]] std::string ToYaml() const;

  [[nodiscard]] const std::vector<Field>& fields() const { return *fields_; }

 private:
  void AddIndex(std::string_view key, std::vector<std::string> names, std::function<int()> get,
                std::function<void(int)> set, std::string_view help);

  std::string prefix_;
  std::shared_ptr<std::vector<Field>> fields_ = std::make_shared<std::vector<Field>>();
};

}  // namespace tiltd
