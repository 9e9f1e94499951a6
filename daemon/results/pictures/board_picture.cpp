#include "daemon/results/pictures/board_picture.hpp"

#include <algorithm>
#include <cmath>

namespace tiltd {
namespace {

constexpr double kBoardMargin_px = 16;
constexpr double kCaptionSize_px = 15;
constexpr double kCaptionRow_px = 28;
constexpr double kCaptionRoom_px = 340;
constexpr double kLeastCaptionSize_px = 8;
constexpr double kStillPictureSide_px = 1600;
constexpr double kRim_px = 2;
constexpr double kLargestCell_px = 24;
constexpr double kLeastClearCell_px = 3;
constexpr double kLeastSeamedCell_px = 4;
constexpr double kLeastGridCell_px = 8;
constexpr double kLeastLetteredCell_px = 14;
constexpr double kLetterSize_cells = 0.65;

// Leaves a seam between neighbours where there is room for one.
Picture::Box CellBox(Cell cell, double cell_px, HexColour colour) {
  const double side_px = cell_px >= kLeastSeamedCell_px ? cell_px - 1 : cell_px;
  return {cell.x * cell_px, cell.y * cell_px, side_px, side_px, colour};
}

void AddOpenRun(Picture& picture, Cell first, int length, Ground ground, double cell_px) {
  const HexColour colour = ground == Ground::kOutlet ? palette::kOutlet : palette::kFloor;
  const bool has_grid = cell_px >= kLeastGridCell_px;
  picture.boxes.push_back({first.x * cell_px, first.y * cell_px, length * cell_px, cell_px,
                           has_grid ? palette::kGrid : colour});
  for (int x = first.x; has_grid && x < first.x + length; ++x) {
    picture.boxes.push_back(CellBox({x, first.y}, cell_px, colour));
  }
}

void AddMark(Picture& picture, Cell cell, double cell_px) {
  const double width_px = std::clamp(cell_px / 8, 2.0, 4.0);
  const double side_px = cell_px + 2 * width_px - 1;
  const double x = cell.x * cell_px - width_px;
  const double y = cell.y * cell_px - width_px;
  for (const double offset : {0.0, side_px - width_px}) {
    picture.boxes.push_back({x, y + offset, side_px, width_px, palette::kMark});
    picture.boxes.push_back({x + offset, y, width_px, side_px, palette::kMark});
  }
}

}  // namespace

double FittingCell_px(int cells, CellFit fit) {
  const double cell_px = std::min(fit.room_px / cells, fit.largest_cell_px);
  return cell_px >= 1 ? std::floor(cell_px) : cell_px;
}

Picture PictureOfGround(const Board& board, double cell_px) {
  Picture picture{board.width * cell_px, board.height * cell_px};
  // The rim shows that outside the board is wall.
  picture.boxes.push_back({-kRim_px, -kRim_px, picture.width + 2 * kRim_px,
                           picture.height + 2 * kRim_px, palette::kWall});
  for (int y = 0; y < board.height; ++y) {
    const Ground* const row = &board.ground[board.IndexOf({0, y})];
    for (int begin = 0, end = 0; begin < board.width; begin = end) {
      while (end < board.width && row[end] == row[begin]) ++end;
      if (row[begin] == Ground::kWall) continue;
      AddOpenRun(picture, {begin, y}, end - begin, row[begin], cell_px);
    }
  }
  return picture;
}

void AddTiles(Picture& picture, const std::vector<Tile>& tiles, double cell_px) {
  for (const auto& [cell, colour] : tiles) {
    const Picture::Box box =
        CellBox(cell, cell_px, colour == Colour::kRed ? palette::kRed : palette::kBlue);
    picture.boxes.push_back(box);
    if (cell_px < kLeastLetteredCell_px) continue;
    picture.labels.push_back({box.x + box.width / 2, box.y + box.height / 2,
                              kLetterSize_cells * cell_px, std::string(1, Letter(colour)),
                              palette::kPaper, Picture::Anchor::kMiddle});
  }
}

void AddCells(Picture& picture, const std::vector<Cell>& cells, double cell_px, HexColour colour) {
  for (const Cell cell : cells) picture.boxes.push_back(CellBox(cell, cell_px, colour));
}

BoardLayout::BoardLayout(const Board& board, const std::vector<BoardPanel>& panels,
                         double max_side_px) {
  const int count = static_cast<int>(panels.size());
  // A large board may take twice the room, before its tiles shrink to specks.
  const int cells = std::max(board.width * count, board.height);
  cell_px_ = std::max(FittingCell_px(cells, {max_side_px, kLargestCell_px}),
                      FittingCell_px(cells, {2 * max_side_px, kLeastClearCell_px}));
  const Picture ground = PictureOfGround(board, cell_px_);
  double panel_px = ground.width;
  bool has_titles = false;
  for (const BoardPanel& panel : panels) {
    panel_px = std::max(panel_px, TextWidth(panel.title, kCaptionSize_px));
    has_titles |= !panel.title.empty();
  }
  pitch_px_ = std::ceil(panel_px) + 2 * kBoardMargin_px;
  top_px_ = kBoardMargin_px + (has_titles ? 2 : 1) * kCaptionRow_px;
  walls_ = {std::max(count * pitch_px_, kCaptionRoom_px),
            top_px_ + ground.height + kBoardMargin_px};
  for (int index = 0; index < count; ++index) {
    walls_.Insert(ground, kBoardMargin_px + index * pitch_px_, top_px_);
  }
}

Picture BoardLayout::Contents(const std::string& caption,
                              const std::vector<BoardPanel>& panels) const {
  Picture picture;
  const double room_px = walls_.width - 2 * kBoardMargin_px;
  const double shrink = std::min(1.0, room_px / std::max(1.0, TextWidth(caption, kCaptionSize_px)));
  picture.Write({kBoardMargin_px, kBoardMargin_px + kCaptionSize_px / 2,
                 std::max(kLeastCaptionSize_px, kCaptionSize_px * shrink), caption, palette::kInk});
  double left_px = kBoardMargin_px;
  for (const BoardPanel& panel : panels) {
    Picture tiles;
    AddTiles(tiles, panel.tiles, cell_px_);
    for (const Cell cell : panel.marked) AddMark(tiles, cell, cell_px_);
    picture.Insert(tiles, left_px, top_px_);
    if (!panel.title.empty()) {
      picture.Write(
          {left_px, top_px_ - kBoardMargin_px, kCaptionSize_px, panel.title, palette::kFaint});
    }
    left_px += pitch_px_;
  }
  return picture;
}

Picture PictureOfBoards(const Board& board, const std::string& caption,
                        const std::vector<BoardPanel>& panels) {
  const BoardLayout layout(board, panels, kStillPictureSide_px);
  Picture picture = layout.walls();
  picture.Insert(layout.Contents(caption, panels), 0, 0);
  return picture;
}

}  // namespace tiltd
