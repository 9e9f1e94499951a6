#include "planner/base/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "planner/base/text.hpp"
#include "planner/base/typed_number.hpp"

namespace tiltd {
namespace {

std::optional<double> NumberWithin(std::string_view text, double min, double max) {
  const std::optional<double> number = ParseNumber(text);
  return number && *number >= min && *number <= max ? number : std::nullopt;
}

[[noreturn]] void ThrowUnknownKey(const YamlEntry& entry, const std::vector<Field>& fields) {
  const std::string section = entry.key.substr(0, entry.key.rfind('.') + 1);
  std::vector<std::string> keys;
  std::vector<std::string> siblings;
  for (const Field& field : fields) {
    const std::string key = Lowercase(field.key);
    if (entry.key.starts_with(key + ".")) {
      throw InputError(entry.origin, fmt::format("'{}' takes {}, not further keys; check the "
                                                 "indentation",
                                                 field.key, field.allowed));
    }
    if (key.starts_with(entry.key + ".")) {
      throw InputError(entry.origin, fmt::format("'{}' is a section; give it keys, such as '{}'",
                                                 entry.key, field.key));
    }
    keys.push_back(field.key);
    if (!key.starts_with(section)) continue;
    const std::string name = field.key.substr(0, field.key.find('.', section.size()));
    if (siblings.empty() || siblings.back() != name) siblings.push_back(name);
  }
  const std::optional<std::string> closest = ClosestWord(entry.key, keys);
  const std::string remedy = closest            ? fmt::format("did you mean '{}'?", *closest)
                             : siblings.empty() ? "check the name of its section"
                                                : fmt::format("use {}", fmt::join(siblings, ", "));
  throw InputError(entry.origin, fmt::format("unknown key {}; {}", Quoted(entry.key), remedy));
}

}  // namespace

FieldList FieldList::Section(std::string_view name) const {
  FieldList section = *this;
  section.prefix_.append(name).append(".");
  return section;
}

void FieldList::Add(Field field) {
  field.key.insert(0, prefix_);
  fields_->push_back(std::move(field));
}

void FieldList::Add(std::string_view key, double& value, double min, double max,
                    std::string_view help) {
  Add({std::string(key), fmt::format("a number from {} to {}", min, max), std::string(help),
       [&value, min, max](std::string_view text) {
         const std::optional<double> number = NumberWithin(text, min, max);
         value = number.value_or(value);
         return number.has_value();
       },
       [&value] { return fmt::format("{}", value); }});
}

void FieldList::Add(std::string_view key, int& value, int min, int max, std::string_view help) {
  Add({std::string(key), fmt::format("a whole number from {} to {}", min, max), std::string(help),
       [&value, min, max](std::string_view text) {
         const std::optional<double> number = NumberWithin(text, min, max);
         // In much of the world "1.000" is a thousand.
         const bool is_ambiguous = Trim(text).ends_with(".000");
         if (!number || *number != std::floor(*number) || is_ambiguous) return false;
         value = static_cast<int>(*number);
         return true;
       },
       [&value] { return std::to_string(value); }});
}

void FieldList::Add(std::string_view key, bool& value, std::string_view help) {
  Add({std::string(key), "true or false", std::string(help),
       [&value](std::string_view text) {
         const std::string word = Lowercase(Trim(text));
         const bool yes = word == "true" || word == "yes" || word == "on" || word == "1";
         const bool no = word == "false" || word == "no" || word == "off" || word == "0";
         if (yes || no) value = yes;
         return yes || no;
       },
       [&value] { return std::string(value ? "true" : "false"); }});
}

void FieldList::Add(std::string_view key, std::string& value, std::string_view help) {
  Add({std::string(key), "one line of text, of at most 4096 bytes", std::string(help),
       [&value](std::string_view text) {
         text = Trim(text);
         if (text.size() > 4096 || text.find('\n') != std::string_view::npos) return false;
         value = text;
         return true;
       },
       [&value] { return YamlScalar(value); }});
}

void FieldList::AddList(std::string_view key, std::vector<double>& values, std::size_t count,
                        double min, double max, std::string_view help) {
  const std::string how_many = count > 0 ? fmt::format("{} ", count) : "";
  Add({std::string(key), fmt::format("a list of {}numbers from {} to {}", how_many, min, max),
       std::string(help),
       [&values, count, min, max](std::string_view text) {
         std::vector<double> numbers;
         for (const std::string_view item : SplitAt(text, "[],; \t\n")) {
           const std::optional<double> number = NumberWithin(item, min, max);
           if (!number) return false;
           numbers.push_back(*number);
         }
         if (count > 0 && !numbers.empty() && numbers.size() != count) return false;
         values = std::move(numbers);
         return true;
       },
       [&values] { return fmt::format("[{}]", fmt::join(values, ", ")); }});
}

void FieldList::AddIndex(std::string_view key, std::vector<std::string> names,
                         std::function<int()> get, std::function<void(int)> set,
                         std::string_view help) {
  Field field{std::string(key), fmt::format("one of {}", fmt::join(names, ", ")),
              std::string(help)};
  field.parse = [names, set = std::move(set)](std::string_view text) {
    const auto name = std::find_if(names.begin(), names.end(), [&](const std::string& each) {
      return Lowercase(each) == Lowercase(Trim(text));
    });
    if (name != names.end()) set(static_cast<int>(name - names.begin()));
    return name != names.end();
  };
  field.print = [names = std::move(names), get = std::move(get)] { return names.at(get()); };
  Add(std::move(field));
}

void FieldList::Set(const YamlEntry& entry) const {
  for (const Field& field : *fields_) {
    const std::string key = Lowercase(field.key);
    if (entry.value.empty() && key.starts_with(entry.key + ".")) return;  // An empty section.
    if (key != entry.key) continue;
    if (field.parse(entry.value)) return;
    const bool has_comma = entry.value.find(',') != std::string::npos;
    const bool wants_number = field.allowed.starts_with("a number");
    const bool was_typed = entry.origin.line == 0;  // Not in a file, where YAML's rules hold.
    if (was_typed &&
        (wants_number || (!has_comma && field.allowed.starts_with("a whole number"))) &&
        field.parse(PlainNumber(entry.value, UnitOfKey(field.key), Quoted(field.key)))) {
      return;
    }
    throw InputError(
        entry.origin,
        fmt::format(
            "'{}' must be {}, not {}{}", field.key, field.allowed,
            entry.value.empty() ? "empty" : Quoted(entry.value),
            has_comma && wants_number && !was_typed ? "; write decimals with a point" : ""));
  }
  ThrowUnknownKey(entry, *fields_);
}

std::string FieldList::ToYaml() const {
  std::string yaml;
  std::vector<std::string_view> open;
  for (const Field& field : *fields_) {
    const std::vector<std::string_view> path = SplitAt(field.key, ".");
    const auto shared = std::mismatch(path.begin(), path.end() - 1, open.begin(), open.end()).first;
    for (auto name = shared; name != path.end(); ++name) {
      yaml.append(2 * (name - path.begin()), ' ').append(*name);
      yaml += name + 1 == path.end() ? ": " + field.print() + "\n" : ":\n";
    }
    open.assign(path.begin(), path.end() - 1);
  }
  return yaml;
}

}  // namespace tiltd
