// `tiltd import`: turns a maze that a lab already has into a plan.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mazes/boards.hpp"
#include "daemon/cli/commands/mazes/shape_argument.hpp"
#include "daemon/cli/output.hpp"
#include "planner/base/text.hpp"
#include "planner/files/cutter/reading/svg_values.hpp"
#include "planner/files/mazes/maze_file.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/glue_on_step.hpp"

namespace tiltd {
namespace {

constexpr int kWidestDrawnMaze = 120;
constexpr int kTallestDrawnMaze = 80;

// The cells of the rectangle "X,Y" or "X,Y,WIDTH,HEIGHT" that are not wall.
std::vector<Cell> OpenCellsIn(const Board& board, std::string_view option,
                              const std::string& text) {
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
        fmt::format("{} must be X,Y or X,Y,WIDTH,HEIGHT within the {} x {} board, not {}", option,
                    board.width, board.height, Quoted(text)));
  }
  std::vector<Cell> cells;
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      if (!board.IsWall({x, y})) cells.push_back({x, y});
    }
  }
  const auto is_within = [&](const Tile& tile) {
    return std::binary_search(cells.begin(), cells.end(), tile.cell);
  };
  if (cells.empty() || std::ranges::any_of(board.tiles, is_within)) {
    throw InputError(fmt::format("{} {} covers {}; choose empty cells", option, Quoted(text),
                                 cells.empty() ? "only walls" : "a tile"));
  }
  return cells;
}

void LoadTiles(const Arguments& arguments, std::string_view option, Colour colour, Board& board) {
  for (const std::string& text : arguments.Texts(option)) {
    for (const Cell cell : OpenCellsIn(board, option, text)) {
      if (board.IsOutlet(cell)) {
        throw InputError(
            fmt::format("{} {} covers the outlet; choose other cells", option, Quoted(text)));
      }
      board.tiles.push_back({cell, colour});
    }
  }
  std::sort(board.tiles.begin(), board.tiles.end());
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
  if (arguments.Has("--steps") && plan.moves.empty()) {
    throw InputError("--steps needs moves to repeat; add --moves or --script");
  }
  plan.steps = arguments.Integer("--steps", 0, kMaxSteps).value_or(plan.steps);
  LoadTiles(arguments, "--red", Colour::kRed, plan.board);
  LoadTiles(arguments, "--blue", Colour::kBlue, plan.board);
  for (const std::string& text : arguments.Texts("--outlet")) {
    for (const Cell cell : OpenCellsIn(plan.board, "--outlet", text))
      plan.board.Set(cell, Ground::kOutlet);
  }
  if (arguments.Has("--target")) plan.target = ReadShapeArgument(arguments, "--target");
  plan.copies = arguments.Integer("--copies", 1, kMaxCopies).value_or(plan.copies);
  if (const auto bonding =
          arguments.Choice("--bonding", {kBondingNames.begin(), kBondingNames.end()})) {
    plan.bonding = static_cast<Bonding>(*bonding);
  }
}

MazeOptions ReadMazeOptions(const Arguments& arguments) {
  const std::vector<std::string_view> units = {"mm", "cm", "m", "um", "in", "pt", "px", "px90"};
  MazeOptions options{.matrix = arguments.Text("--matrix"),
                      .pixels_per_cell = arguments.Number("--pixels-per-tile", 1, 4096).value_or(0),
                      .invert = arguments.Has("--invert"),
                      .drop_glues = arguments.Has("--drop-glues")};
  options.cut.tile_mm = arguments.Number("--tile", 0.01, 100);
  options.cut.margin_mm = arguments.Number("--margin", 0, 1000);
  if (const auto unit = arguments.Choice("--unit", units))
    options.cut.unit_mm = LengthOfUnit_mm(units[*unit]);
  options.cut.choice.layers = arguments.Texts("--layer");
  options.cut.choice.sheet = Lowercase(arguments.Text("--sheet")) == "all"
                                 ? kAllSheets
                                 : arguments.Integer("--sheet", 1, 1000).value_or(0);
  return options;
}

void WarnOfIdleOptions(const Arguments& arguments, MazeImport& imported) {
  const auto only_if = [&](bool applies, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
      if (applies || !arguments.Has(name)) continue;
      imported.remarks.warnings.push_back(
          fmt::format("{} has no effect on this kind of file", name));
    }
  };
  const MazeFormat format = imported.format;
  only_if(format == MazeFormat::kDxf || format == MazeFormat::kSvg,
          {"--tile", "--margin", "--unit", "--layer", "--sheet"});
  only_if(format == MazeFormat::kMatrix, {"--matrix"});
  only_if(format == MazeFormat::kTumbleTiles, {"--drop-glues"});
  only_if(format != MazeFormat::kTumbleTiles, {"--invert"});
}

// With rulers, since the options count in its cells.
std::string DrawWithRulers(const Board& board) {
  constexpr int kRulerStep = 5;
  std::string ruler;
  for (int x = 0; x < board.width; x += kRulerStep) ruler += fmt::format("{:<{}}", x, kRulerStep);
  std::string text = fmt::format("    {}", Trim(ruler));
  int y = 0;
  for (const std::string& row : DrawBoard(board, board.tiles))
    text += fmt::format("\n{:>3} {}", y++, row);
  return text;
}

// Returns the names of what is missing.
std::vector<std::string_view> TellWhatIsMissing(const Arguments& arguments, const Plan& plan) {
  std::vector<std::string_view> missing;
  std::string text = "To finish the plan, edit it, or import again with:";
  const auto tell = [&](bool is_missing, std::string_view what, std::string_view how) {
    if (!is_missing) return;
    missing.push_back(what);
    text += fmt::format("\n  {:<8}{}", what, how);
  };
  tell(plan.board.tiles.empty(), "tiles",
       "--red X,Y[,W,H] and --blue X,Y[,W,H] (R and B on the board)");
  tell(std::ranges::count(plan.board.ground, Ground::kOutlet) == 0, "outlet",
       "--outlet X,Y[,W,H] (O on the board)");
  tell(!plan.target, "target", "--target SHAPE, and --copies N");
  tell(plan.steps == 0, "moves", "--moves MOVES and --steps N, or let 'tiltd solve' find them");
  if (!missing.empty()) Say(arguments, text);
  return missing;
}

ExitStatus RunImport(const Arguments& arguments) {
  const std::filesystem::path input = arguments.Text("FILE");
  const std::filesystem::path output = arguments.Text("--output");
  if (std::error_code absent; std::filesystem::equivalent(input, output, absent)) {
    throw InputError({DisplayName(output)}, "is the board itself; give the plan another name");
  }
  const MazeOptions options = ReadMazeOptions(arguments);
  MazeImport imported = ParseMaze(ReadBytes(input, kMaxTumbleBytes), DisplayName(input), options);
  WarnOfIdleOptions(arguments, imported);
  Plan& plan = imported.plan;
  std::vector<std::string>& warnings = imported.remarks.warnings;
  ApplyImportOptions(arguments, plan);
  if (imported.format == MazeFormat::kTumbleTiles) {
    if (const auto warning = GlueOnStepWarning(plan)) warnings.push_back(*warning);
    if (plan.moves.empty()) {
      warnings.push_back(fmt::format(
          "the board holds no moves, so the plan has no steps; add --script or --moves{}",
          imported.scripts.empty() ? "" : " (it names " + Quoted(imported.scripts[0]) + ")"));
    }
  }
  // A plan needs moves to be read; with no steps, these are never made.
  if (plan.moves.empty()) plan.moves = {kAllMoves.begin(), kAllMoves.end()};
  WriteFile(output, FormatPlan(plan));

  for (const std::string& note : imported.remarks.notes) Say(arguments, note);
  if (plan.board.width <= kWidestDrawnMaze && plan.board.height <= kTallestDrawnMaze) {
    Say(arguments, DrawWithRulers(plan.board));
  } else {
    Say(arguments, "To see what was read, use 'tiltd export PLAN -o loading.png'.");
  }
  for (const std::string& warning : warnings) Warn(warning);
  const std::string_view bonding = kBondingNames[static_cast<int>(plan.bonding)];
  Say(arguments, fmt::format("Wrote {}: {} x {} cells, {} tiles, bonding {}, {} steps.",
                             DisplayName(output), plan.board.width, plan.board.height,
                             plan.board.tiles.size(), bonding, plan.steps));
  const std::vector<std::string_view> missing = TellWhatIsMissing(arguments, plan);
  if (arguments.json()) {
    PrintJson({{"file", output.string()},
               {"format", kMazeFormatNames[static_cast<int>(imported.format)]},
               {"width", plan.board.width},
               {"height", plan.board.height},
               {"tiles", plan.board.tiles.size()},
               {"bonding", bonding},
               {"steps", plan.steps},
               {"missing", missing},
               {"warnings", warnings}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command ImportCommand() {
  return {
      "import", "Turn a matrix, picture, cutter file or TumbleTiles board into a plan.",
      WithShapeOptions(
          {{"FILE", "", "A matrix, picture, DXF, SVG or TumbleTiles XML; - is standard input.",
            true},
           {"--output", "PLAN", "The plan file to write.", true, false, 'o'},
           {"--red", "X,Y[,W,H]", "Put red tiles on these free cells.", false, true},
           {"--blue", "X,Y[,W,H]", "Put blue tiles on these free cells.", false, true},
           {"--outlet", "X,Y[,W,H]", "Make these free cells an outlet.", false, true},
           {"--target", "SHAPE", "A shape file that gives the target."},
           {"--copies", "N", "How many copies of the target to deliver."},
           {"--moves", "MOVES", "The moves, such as drul."},
           {"--script", "FILE", "A TumbleTiles script of N, E, S and W that gives the moves."},
           {"--steps", "N", "How many moves to make (default: one pass)."},
           {"--bonding", "MODE", "unlike, any or none (default: unlike, or as the glues say)."},
           {"--invert", "", "Swap walls and free cells."},
           {"--tile", "MM", "For a cutter file, a tile's edge: the pitch of its grid."},
           {"--unit", "UNIT", "The unit of its numbers: mm, cm, m, um, in, pt, px or px90."},
           {"--layer", "NAME", "Read only this layer, group or colour of it.", false, true},
           {"--sheet", "N", "Its wall sheet, counted from the left; or all, for the whole page."},
           {"--margin", "MM", "Material around its board, which gives no cells."},
           {"--drop-glues", "", "Ignore TumbleTiles' glues; the plan gets 'bonding: none'."}}),
      RunImport};
}

}  // namespace tiltd
