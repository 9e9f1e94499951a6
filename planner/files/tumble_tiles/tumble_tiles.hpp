// Boards and move scripts of TumbleTiles, the field's board editor.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxTumbleBytes = 128 * kMebibyte;
inline constexpr int kMaxTumbleSide = 4000;
inline constexpr std::size_t kMaxTumbleTiles = 250'000;  // Walls count as tiles there.

// What TumbleTiles has no place for travels in attributes of the root, which it ignores.
inline constexpr const char* kTumbleNameAttribute = "tiltd-name";
inline constexpr const char* kTumbleBondingAttribute = "tiltd-bonding";
inline constexpr const char* kTumbleTileKindAttribute = "tiltd-tiles";
inline constexpr const char* kTumbleMovesAttribute = "tiltd-moves";
inline constexpr const char* kTumbleStepsAttribute = "tiltd-steps";
inline constexpr const char* kTumbleCopiesAttribute = "tiltd-copies";
inline constexpr const char* kTumbleTargetAttribute = "tiltd-target";    // Rows, parted by '/'.
inline constexpr const char* kTumbleOutletsAttribute = "tiltd-outlets";  // "x,y x,y".

// In the order of Move.
inline constexpr std::array<const char*, 4> kTumbleGlueElements = {"NorthGlue", "EastGlue",
                                                                   "SouthGlue", "WestGlue"};
inline constexpr std::string_view kTumbleScriptLetters = "NESW";

struct TumbleImport {
  Plan plan;                         // It may have no moves.
  std::vector<std::string> scripts;  // The files that the board's commands name.
  std::vector<std::string> warnings;
};

// `text` is decoded already. With `drop_glues`, nothing bonds. Throws InputError.
TumbleImport ParseTumbleBoard(std::string_view text, const std::string& file, bool drop_glues);

// Throws InputError for a board past the limits above.
std::string FormatTumbleBoard(const Plan& plan);

std::vector<Move> ParseTumbleScript(std::string_view text, const std::string& file);

// A letter for each of the plan's steps.
std::string FormatTumbleScript(const Plan& plan);

}  // namespace tiltd
