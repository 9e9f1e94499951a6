// Small operations on UTF-8 text that every reader needs.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tiltd {

std::string_view Trim(std::string_view text);
std::string Lowercase(std::string_view text);

// A final line end starts no further line.
std::vector<std::string_view> SplitLines(std::string_view text);

// The non-empty pieces between any of `separators`.
std::vector<std::string_view> SplitAt(std::string_view text, std::string_view separators);

// Decimal and finite, whatever the locale.
std::optional<double> ParseNumber(std::string_view text);

// Control characters replaced, so that users' text cannot steer a terminal.
std::string Printable(std::string_view text);

// Users' text for a message: printable, shortened and in quotes.
std::string Quoted(std::string_view text);

// The candidate that `word` is most likely a slip for, if any is close.
std::optional<std::string> ClosestWord(std::string_view word,
                                       const std::vector<std::string>& candidates);

}  // namespace tiltd
