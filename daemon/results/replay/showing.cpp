#include "daemon/results/replay/showing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/results/pictures/animation.hpp"
#include "daemon/trial/log/cell_lists.hpp"
#include "drivers/media/painting.hpp"

namespace tiltd {
namespace {

constexpr Cell kTerminalWindow = {36, 24};
// How long an animation rests on each of these.
constexpr double kTrialStartRest_s = 1;
constexpr double kUsualStepRest_s = 0.3;
constexpr double kTellingStepRest_s = 3;

std::vector<Cell> DifferingCells(const ReplayedStep& step) {
  std::vector<Cell> cells = step.missing;
  cells.insert(cells.end(), step.unexpected.begin(), step.unexpected.end());
  return cells;
}

std::vector<BoardPanel> StepPanels(const Board& board, const ReplayedStep& step) {
  std::vector<Tile> observed;
  for (const LoggedTile& tile : step.observed) {
    const Cell cell = NearestCell(tile);
    if (board.Contains(cell)) observed.push_back({cell, tile.colour.value_or(Colour::kRed)});
  }
  return {{"observed", observed, DifferingCells(step)},
          {"simulated", step.simulated, DifferingCells(step)}};
}

std::vector<BoardPanel> LoadedPanels(const Board& board) {
  return {{"observed", board.tiles}, {"simulated", board.tiles}};
}

std::string StepCaption(const std::string& title, const ReplayedStep& step) {
  return fmt::format("{}, step {} ({}){}", title, step.logged.step, Word(step.logged.move),
                     step.Diverges()  ? ": diverges"
                     : step.WasSeen() ? ""
                                      : ": hidden");
}

}  // namespace

std::string DescribeStep(const ReplayedStep& step) {
  return fmt::format("step {} ({}){}", step.logged.step, Word(step.logged.move),
                     step.Diverges()  ? DescribeCells(step.missing, step.unexpected)
                     : step.WasSeen() ? "; the boards agree"
                                      : "; the board was hidden");
}

std::string DrawStep(const Board& board, const ReplayedStep& step) {
  std::vector<std::string> observed = DrawBoard(board, {});
  const std::vector<std::string> simulated = DrawBoard(board, step.simulated);
  const auto put = [&](Cell cell, char letter) {
    if (board.Contains(cell)) observed[cell.y][cell.x] = letter;
  };
  for (const LoggedTile& tile : step.observed) {
    put(NearestCell(tile), tile.colour ? Letter(*tile.colour) : 'T');
  }
  for (const Cell cell : step.missing) put(cell, '?');
  for (const Cell cell : step.unexpected) put(cell, '!');

  const Cell size = {std::min(board.width, kTerminalWindow.x),
                     std::min(board.height, kTerminalWindow.y)};
  const std::vector<Cell> differing = DifferingCells(step);
  const Cell centre = differing.empty() ? Cell() : differing.front();
  const Cell corner = {std::clamp(centre.x - size.x / 2, 0, board.width - size.x),
                       std::clamp(centre.y - size.y / 2, 0, board.height - size.y)};
  const int pitch = std::max(size.x, 8) + 3;
  std::string text = fmt::format("  {:{}}simulated\n", "observed", pitch);
  for (int y = corner.y; y < corner.y + size.y; ++y) {
    text += fmt::format("  {:{}}{}\n", observed[y].substr(corner.x, size.x), pitch,
                        simulated[y].substr(corner.x, size.x));
  }
  text += "  ? missing, ! unexpected";
  if (size != Cell{board.width, board.height}) {
    text += fmt::format("; the part from ({}, {}) is shown", corner.x, corner.y);
  }
  return text;
}

void WriteTrialPicture(const std::filesystem::path& path, const Board& board,
                       const ReplayedTrial& trial, const std::string& title) {
  const ReplayedStep* step = trial.FirstDivergence();
  if (step == nullptr && !trial.steps.empty()) step = &trial.steps.back();
  WritePicture(path, step == nullptr ? PictureOfBoards(board, title, LoadedPanels(board))
                                     : PictureOfBoards(board, StepCaption(title, *step),
                                                       StepPanels(board, *step)));
}

void WriteTrialAnimation(const std::filesystem::path& path, const Board& board,
                         const ReplayedTrial& trial, const std::string& title) {
  BoardAnimation animation(path, board, LoadedPanels(board));
  animation.Show(title, LoadedPanels(board), kTrialStartRest_s);
  for (const ReplayedStep& step : trial.steps) {
    const std::vector<BoardPanel> panels = StepPanels(board, step);
    std::vector<BoardPanel> unmarked = panels;
    for (BoardPanel& panel : unmarked) panel.marked.clear();
    animation.Slide(StepCaption(title, {step.logged}), step.logged.move, unmarked);
    const bool lingers = step.Diverges() || &step == &trial.steps.back();
    animation.Show(StepCaption(title, step), panels,
                   lingers ? kTellingStepRest_s : kUsualStepRest_s);
  }
  animation.Close();
}

}  // namespace tiltd
