#include "planner/base/typed_number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

bool SpellsUnit(std::string_view written, std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kOtherSpellings = {
      {{"s", "sec"},
       {"s", "secs"},
       {"s", "second"},
       {"s", "seconds"},
       {"px", "pixel"},
       {"px", "pixels"},
       {"us", "µs"},
       {"deg", "°"},
       {"C", "°c"},
       {"MiB", "m"}}};
  const std::string lower = Lowercase(written);
  return lower == Lowercase(unit) ||
         std::ranges::count(kOtherSpellings,
                            std::pair<std::string_view, std::string_view>(unit, lower)) > 0;
}

}  // namespace

std::string PlainNumber(std::string_view typed, std::string_view unit, std::string_view what) {
  const std::string_view text = Trim(typed.starts_with('+') ? typed.substr(1) : typed);
  std::string number(text);
  std::replace(number.begin(), number.end(), ',', '.');
  double value = 0;
  const char* const end = std::from_chars(number.data(), number.data() + number.size(), value).ptr;
  number.resize(end - number.data());
  const std::string_view written = Trim(text.substr(number.size()));
  const bool is_unit = written.find_first_of("0123456789,.;") == std::string_view::npos;
  if (!ParseNumber(number) || !is_unit) return std::string(typed);
  if (!written.empty() && !SpellsUnit(written, unit)) {
    throw InputError(
        unit.empty() ? fmt::format("{} takes a number without a unit, not {}", what, Quoted(typed))
                     : fmt::format("{} takes a number in {}, not {}; convert it", what, unit,
                                   Quoted(typed)));
  }
  const std::size_t comma = text.find(',');
  if (comma != std::string_view::npos && comma + 4 == number.size() && std::abs(value) >= 1 &&
      number.find_first_of("eE") == std::string::npos) {
    throw InputError(fmt::format("{} {} could mean {} or {}; write one of those", what,
                                 Quoted(typed), number, std::string(number).erase(comma, 1)));
  }
  return number;
}

std::string_view UnitOfKey(std::string_view key) {
  constexpr std::array<std::string_view, 13> kUnits = {"mm", "s", "ms",  "us",  "px", "A", "V",
                                                       "mT", "T", "deg", "ohm", "C",  "H"};
  const auto is_unit = [&](std::string_view word) { return std::ranges::count(kUnits, word) > 0; };
  const std::vector<std::string_view> words = SplitAt(key, "._");
  if (words.size() < 2 || !is_unit(words.back())) return "";
  const std::string_view before = words[words.size() - 2];
  return before == "per" || is_unit(before) ? "" : words.back();
}

}  // namespace tiltd
