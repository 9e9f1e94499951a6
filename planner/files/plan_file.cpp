#include "planner/files/plan_file.hpp"

#include <fmt/core.h>

#include "planner/base/fields.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/moves.hpp"

namespace tiltd {
namespace {

void AppendYamlBlock(std::string& text, std::string_view key,
                     const std::vector<std::string>& rows) {
  text.reserve(text.size() + key.size() + 4 + rows.size() * (rows.front().size() + 3));
  text.append(key).append(": |\n");
  for (const std::string& row : rows) text.append("  ").append(row).append("\n");
}

// Long sequences go in a block, since the rest of the file has a much lower limit.
void AppendMoves(std::string& text, const std::string& letters) {
  constexpr std::size_t kMostMovesOnOneLine = 10'000;
  constexpr std::size_t kMovesPerRow = 80;
  if (letters.size() <= kMostMovesOnOneLine) {
    text += fmt::format("moves: {}\n", letters);
    return;
  }
  std::vector<std::string> rows;
  for (std::size_t at = 0; at < letters.size(); at += kMovesPerRow) {
    rows.push_back(letters.substr(at, kMovesPerRow));
  }
  AppendYamlBlock(text, "moves", rows);
}

}  // namespace

Plan ParsePlan(std::string_view text, const std::string& file, MovesAre moves) {
  std::vector<YamlEntry> entries = ReadYamlEntries(text, file);
  TakeFormatVersion(entries, kPlanFormat, file);

  Plan plan;
  plan.steps = -1;
  Origin here{file};
  FieldList fields;
  const auto add_parsed = [&](const char* key, const char* allowed, auto& value, auto parse) {
    fields.Add({key, allowed, "", [&value, &here, parse](std::string_view written) {
                  value = parse(written, here);
                  return true;
                }});
  };
  fields.Add("name", plan.name, "");
  fields.AddChoice("bonding", plan.bonding, {kBondingNames.begin(), kBondingNames.end()}, "");
  fields.AddChoice("tiles", plan.tile_kind, {kTileKindNames.begin(), kTileKindNames.end()}, "");
  add_parsed("moves", "a sequence of moves", plan.moves, ParseMoves);
  fields.Add("steps", plan.steps, 0, kMaxSteps, "");
  fields.Add("copies", plan.copies, 1, kMaxCopies, "");
  add_parsed("target", "a drawing", plan.target, ParseShapeDrawing);
  add_parsed("board", "a drawing", plan.board, ParseBoardDrawing);
  for (const YamlEntry& entry : entries) {
    const bool is_blank = entry.value.find_first_not_of(" \n") == std::string::npos;
    if (is_blank && entry.key == "moves") continue;
    if ((entry.key == "board" || entry.key == "target") && (is_blank || entry.may_lose_rows)) {
      throw InputError(
          entry.origin,
          fmt::format("the {0} {1}; write '{0}: |' and indent its rows below it", entry.key,
                      is_blank ? "is empty" : "would lose rows in this form"));
    }
    here.line = entry.value_line;
    fields.Set(entry);
  }

  if (plan.moves.empty() && moves == MovesAre::kRequired) {
    throw InputError(
        {file}, "has no moves; add a line such as 'moves: drul', or let 'tiltd solve' find them");
  }
  if (plan.board.height == 0) throw InputError({file}, "has no board; add 'board: |' and its rows");
  if (plan.steps < 0 || plan.moves.empty()) plan.steps = static_cast<int>(plan.moves.size());
  return plan;
}

Plan ReadPlanFile(const std::filesystem::path& path, MovesAre moves) {
  return ParsePlan(ReadText(path, kMaxPlanBytes), DisplayName(path), moves);
}

std::string FormatPlan(const Plan& plan) {
  std::string text = fmt::format("format: {}\n", kPlanFormat);
  if (!plan.name.empty()) text += fmt::format("name: {}\n", YamlScalar(plan.name));
  text += fmt::format("bonding: {}\n", kBondingNames[static_cast<int>(plan.bonding)]);
  if (plan.tile_kind != TileKind::kGuided) text += fmt::format("tiles: {}\n", Word(plan.tile_kind));
  AppendMoves(text, FormatMoves(plan.moves));
  text += fmt::format("steps: {}\ncopies: {}\n", plan.steps, plan.copies);
  if (plan.target) AppendYamlBlock(text, "target", DrawShape(*plan.target));
  AppendYamlBlock(text, "board", DrawBoard(plan.board, plan.board.tiles));
  return text;
}

}  // namespace tiltd
