// Commands as data: the parser, the help, the manual page and shell completion all read this.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"

namespace tiltd {

struct Option {
  std::string name;   // "--trials", or "PLAN" for a positional argument.
  std::string value;  // The value's name in the help, such as "N". Empty for a flag or positional.
  std::string help;
  bool required = false;
  bool repeatable = false;
  char letter = 0;  // The short form, such as 'o' for -o.
};

// What the user gave, by Option::name. The getters throw InputError for a bad value.
struct Arguments {
  std::map<std::string, std::vector<std::string>, std::less<>> given;

  [[nodiscard]] bool Has(std::string_view name) const { return given.contains(name); }
  [[nodiscard]] std::string Text(std::string_view name, std::string_view fallback = "") const;
  [[nodiscard]] std::vector<std::string> Texts(std::string_view name) const;
  [[nodiscard]] std::optional<double> Number(std::string_view name, double min, double max) const;
  [[nodiscard]] std::optional<int> Integer(std::string_view name, int min, int max) const;
  [[nodiscard]] std::optional<std::uint64_t> Seed(std::string_view name = "--seed") const;
  // The index of the value among `choices`, in any letter case.
  [[nodiscard]] std::optional<int> Choice(std::string_view name,
                                          const std::vector<std::string_view>& choices) const;

  // Every command takes --json.
  [[nodiscard]] bool json() const { return Has("--json"); }
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::function<ExitStatus(const Arguments&)> run;
};

}  // namespace tiltd
