// `tiltd import`: turns a TumbleTiles board into a plan.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mazes/boards.hpp"
#include "daemon/cli/commands/mazes/shape_argument.hpp"
#include "daemon/cli/output.hpp"
#include "planner/base/text.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {
namespace {

// Turns the free cells of the rectangle "X,Y" or "X,Y,WIDTH,HEIGHT" into outlet.
void MarkOutlet(Board& board, const std::string& text) {
  std::vector<int> numbers;
  for (const std::string_view piece : SplitAt(text, ", x")) {
    int& number = numbers.emplace_back(-1);
    const char* const end = piece.data() + piece.size();
    if (std::from_chars(piece.data(), end, number).ptr != end || number > kMaxBoardSide)
      number = -1;
  }
  if (numbers.size() == 2) numbers.insert(numbers.end(), {1, 1});
  if (numbers.size() != 4) numbers.assign(4, -1);
  const Cell first{numbers[0], numbers[1]};
  const Cell last = first + Cell{numbers[2] - 1, numbers[3] - 1};
  if (!board.Contains(first) || !board.Contains(last) || last.x < first.x || last.y < first.y) {
    throw InputError(
        fmt::format("--outlet must be X,Y or X,Y,WIDTH,HEIGHT within the {} x {} "
                    "board, not {}",
                    board.width, board.height, Quoted(text)));
  }
  bool marked = false;
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      if (board.IsWall({x, y})) continue;
      board.Set({x, y}, Ground::kOutlet);
      marked = true;
    }
  }
  const auto on_outlet = [&](const Tile& tile) { return board.IsOutlet(tile.cell); };
  if (!marked || std::any_of(board.tiles.begin(), board.tiles.end(), on_outlet)) {
    throw InputError(fmt::format("--outlet {} covers {}; choose empty cells", Quoted(text),
                                 marked ? "a tile" : "only walls"));
  }
}

void ApplyImportOptions(const Arguments& arguments, Plan& plan) {
  if (arguments.Has("--script") && arguments.Has("--moves")) {
    throw InputError("--script and --moves both give the moves; use one of them");
  }
  if (arguments.Has("--script") || arguments.Has("--moves")) {
    const std::string script = arguments.Text("--script");
    plan.moves = arguments.Has("--moves")
                     ? ParseMoves(arguments.Text("--moves"), {"--moves"})
                     : ParseTumbleScript(ReadText(script, kMebibyte), DisplayName(script));
    plan.steps = static_cast<int>(plan.moves.size());
  }
  for (const std::string& outlet : arguments.Texts("--outlet")) MarkOutlet(plan.board, outlet);
  if (arguments.Has("--target")) plan.target = ReadShapeArgument(arguments, "--target");
  plan.copies = arguments.Integer("--copies", 1, kMaxCopies).value_or(plan.copies);
}

ExitStatus RunImport(const Arguments& arguments) {
  const std::filesystem::path input = arguments.Text("FILE");
  const std::filesystem::path output = arguments.Text("--output");
  if (std::error_code absent; std::filesystem::equivalent(input, output, absent)) {
    throw InputError({DisplayName(output)}, "is the board itself; give the plan another name");
  }
  TumbleImport imported = ParseTumbleBoard(ReadText(input, kMaxTumbleBytes), DisplayName(input),
                                           arguments.Has("--drop-glues"));
  Plan& plan = imported.plan;
  ApplyImportOptions(arguments, plan);
  if (plan.moves.empty()) {
    // A plan needs moves to be read; with no steps, these are never made.
    plan.moves = {kAllMoves.begin(), kAllMoves.end()};
    imported.warnings.push_back(fmt::format(
        "the board holds no moves, so the plan has no steps; add --script or --moves{}",
        imported.scripts.empty() ? "" : " (it names " + Quoted(imported.scripts[0]) + ")"));
  }
  WriteFile(output, FormatPlan(plan));

  for (const std::string& warning : imported.warnings) Warn(warning);
  const std::string_view bonding = kBondingNames[static_cast<int>(plan.bonding)];
  Say(arguments, fmt::format("Wrote {}: {} x {} cells, {} tiles, bonding {}, {} steps.",
                             DisplayName(output), plan.board.width, plan.board.height,
                             plan.board.tiles.size(), bonding, plan.steps));
  if (arguments.json()) {
    PrintJson({{"file", output.string()},
               {"width", plan.board.width},
               {"height", plan.board.height},
               {"tiles", plan.board.tiles.size()},
               {"bonding", bonding},
               {"steps", plan.steps},
               {"warnings", imported.warnings}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command ImportCommand() {
  return {"import", "Turn a TumbleTiles board into a plan.",
          WithShapeOptions(
              {{"FILE", "", "The board's XML file, or - for standard input.", true},
               {"--output", "PLAN", "The plan file to write.", true, false, 'o'},
               {"--script", "FILE", "A TumbleTiles script of N, E, S and W that gives the moves."},
               {"--moves", "MOVES", "The moves, such as drul."},
               {"--drop-glues", "", "Ignore the glues; the plan gets 'bonding: none'."},
               {"--outlet", "X,Y[,W,H]", "Make these free cells an outlet.", false, true},
               {"--target", "SHAPE", "A shape file that gives the target."},
               {"--copies", "N", "How many copies of the target to deliver."}}),
          RunImport};
}

}  // namespace tiltd
