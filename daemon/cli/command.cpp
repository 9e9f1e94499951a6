#include "daemon/cli/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

[[noreturn]] void RefuseValue(std::string_view name, std::string_view allowed,
                              std::string_view text) {
  throw InputError(fmt::format("{} must be {}, not {}", name, allowed, Quoted(text)));
}

}  // namespace

std::string Arguments::Text(std::string_view name, std::string_view fallback) const {
  const std::vector<std::string> texts = Texts(name);
  return texts.empty() ? std::string(fallback) : texts.back();
}

std::vector<std::string> Arguments::Texts(std::string_view name) const {
  const auto found = given.find(name);
  return found == given.end() ? std::vector<std::string>() : found->second;
}

std::optional<double> Arguments::Number(std::string_view name, double min, double max) const {
  if (!Has(name)) return std::nullopt;
  const std::optional<double> number = ParseNumber(Text(name));
  if (!number || *number < min || *number > max) {
    RefuseValue(name, fmt::format("a number from {} to {}", min, max), Text(name));
  }
  return number;
}

std::optional<int> Arguments::Integer(std::string_view name, int min, int max) const {
  if (!Has(name)) return std::nullopt;
  const std::optional<double> number = ParseNumber(Text(name));
  if (!number || *number < min || *number > max || *number != std::floor(*number)) {
    RefuseValue(name, fmt::format("a whole number from {} to {}", min, max), Text(name));
  }
  return static_cast<int>(*number);
}

std::optional<std::uint64_t> Arguments::Seed(std::string_view name) const {
  if (!Has(name)) return std::nullopt;
  const std::string text = Text(name);
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (error != std::errc() || end != text.data() + text.size()) {
    RefuseValue(name, "a whole number from 0 to 2^64 - 1", text);
  }
  return seed;
}

std::optional<int> Arguments::Choice(std::string_view name,
                                     const std::vector<std::string_view>& choices) const {
  if (!Has(name)) return std::nullopt;
  const auto choice = std::find(choices.begin(), choices.end(), Lowercase(Text(name)));
  if (choice == choices.end()) {
    RefuseValue(name, fmt::format("one of {}", fmt::join(choices, ", ")), Text(name));
  }
  return static_cast<int>(choice - choices.begin());
}

}  // namespace tiltd
